// A page's tree while it is edited: nodes { label, type, children }, whose leaves are the ids of boxes.
// Each edit changes the tree in place and returns what is selected afterwards, or a text that says why it cannot.

const isLine = (item) => typeof item === "string";
const isTable = (node) => node.label === "Table" && Boolean(node.cells);
const isLeaf = (node) => isTable(node) || node.children.every(isLine);
const nodesOf = (node) => [node, ...node.children.filter((child) => !isLine(child)).flatMap(nodesOf)];
const linesOf = (item) => (isLine(item) ? [item] : item.children.flatMap(linesOf));
const parentOf = (root, item) => nodesOf(root).find((node) => node.children.includes(item));
const regionsOf = (root) => nodesOf(root).filter((node) => node !== root && isLeaf(node));
const selects = (node, line = linesOf(node)[0]) => ({ nodes: [node], line });

// Sections and columns follow from the regions and their order, so a person need not keep them right.
function editable(stored, boxes) {
  const convert = (item) => {
    if (item.id) {
      boxes.set(item.id, item);
      return [item.id];
    }
    const children = item.children.flatMap(convert);
    if (item.label === "Table" && item.type === "table" && item.children.every((child) => child.label === "Row")) return [editableTable(item)];
    const isSection = !item.type && data.plain.includes(item.label) && item.label !== "Par";
    if (isSection || !children.length) return children;
    return [{ label: item.label, type: item.type ?? "", ordered: item.ordered, confidence: item.confidence, children }];
  };
  return { label: stored.label, type: stored.type ?? "", children: stored.children.flatMap(convert) };
}

function hullOf(item, boxes) {
  const rects = linesOf(item).map((id) => boxes.get(id).box);
  return [0, 1, 2, 3].map((side) => rects.reduce((most, rect) => (side < 2 ? Math.min : Math.max)(most, rect[side]), rects[0][side]));
}

function withoutEmpty(node) {
  node.children = node.children.filter((child) => isLine(child) || withoutEmpty(child).children.length);
  return node;
}

function replaceIn(root, node, parts) {
  const { children } = parentOf(root, node);
  children.splice(children.indexOf(node), 1, ...parts.filter((part) => isLine(part) || part.children.length));
}

const partOf = (region, children) => ({ ...region, confidence: undefined, children });

function inRows(lines, boxes, isLeftward) {
  const rect = (id) => boxes.get(id).box;
  const rows = [];
  for (const id of [...lines].sort((a, b) => rect(a)[1] + rect(a)[3] - rect(b)[1] - rect(b)[3])) {
    const middle = (rect(id)[1] + rect(id)[3]) / 2;
    if (rows.at(-1)?.every((other) => middle < 0.75 * rect(other)[3] + 0.25 * rect(other)[1])) rows.at(-1).push(id);
    else rows.push([id]);
  }
  return rows.flatMap((row) => row.sort((a, b) => (rect(a)[0] - rect(b)[0]) * (isLeftward ? -1 : 1)));
}

function cutAt(root, line, isAlone) {
  const region = parentOf(root, line);
  if (isTable(region)) return "In a table, split a row or a column.";
  if (region === root || !isLeaf(region)) {
    const made = { label: "Par", type: data.types[0]?.[0] ?? "paragraph", children: [line] };
    replaceIn(root, line, [made]);
    return selects(made);
  }
  const [at, lines] = [region.children.indexOf(line), region.children];
  if (isAlone ? lines.length < 2 : at === 0) return "Mark the line at which the new region begins.";
  const made = partOf(region, isAlone ? [line] : lines.slice(at));
  const rest = partOf(region, isAlone ? lines.filter((id) => id !== line) : lines.slice(0, at));
  replaceIn(root, region, at ? [rest, made] : [made, rest]);
  return selects(made);
}

function shift(root, nodes, step) {
  const parent = parentOf(root, nodes[0]);
  if (!nodes.every((node) => parent.children.includes(node))) return "Select within one group.";
  const beside = parent.children[parent.children.indexOf(nodes.at(step < 0 ? 0 : -1)) + step];
  if (beside === undefined && parent === root) return `It is already ${step < 0 ? "first" : "last"}.`;
  return moveTo(root, nodes, beside ?? parent, step > 0);
}

function moveTo(root, nodes, target, isAfter) {
  if (nodes.some((node) => nodesOf(node).includes(target))) return "It cannot move into itself.";
  for (const node of nodes) replaceIn(root, node, []);
  for (const node of nodes) node.ordered = undefined; // it now has a place in the order
  const { children } = parentOf(root, target);
  children.splice(children.indexOf(target) + isAfter, 0, ...nodes);
  withoutEmpty(root);
  return { nodes };
}

const EDITS = {
  retype({ nodes }, type) {
    if (nodes.some(isTable)) return "Ungroup the table first.";
    for (const node of nodes) Object.assign(node, { type, confidence: undefined });
    return { nodes };
  },
  split: ({ root, line }) => cutAt(root, line, false),
  detach: ({ root, line }) => cutAt(root, line, true),
  merge({ root, nodes, boxes, isLeftward }) {
    const alike = nodesOf(root).filter((node) => node !== root && (isLeaf(nodes[0]) ? isLeaf(node) : node.label === nodes[0].label));
    const parts = nodes.length > 1 ? nodes : [alike[alike.indexOf(nodes[0]) - 1], nodes[0]];
    if (!parts[0]) return "Nothing stands before it.";
    if (parts.some((part) => !alike.includes(part) || isTable(part))) return "Merge regions, or groups of one name.";
    const [first, ...others] = parts;
    for (const other of others) {
      const [[left, top, right, bottom], rect] = [hullOf(first, boxes), hullOf(other, boxes)];
      const isNextColumn = (rect[0] >= right || rect[2] <= left) && Math.min(first.children.length, other.children.length) > 1;
      const isRunIn = boxes.get(linesOf(first)[0]).label === "Word" && (rect[3] < top || isNextColumn || rect[1] > bottom);
      first.children = [...first.children, ...other.children];
      if (isLeaf(first) && !isNextColumn && !isRunIn) first.children = inRows(first.children, boxes, isLeftward);
      other.children = [];
    }
    first.confidence = undefined;
    withoutEmpty(root);
    return { nodes: [first] };
  },
  earlier: ({ root, nodes }) => shift(root, nodes, -1),
  later: ({ root, nodes }) => shift(root, nodes, 1),
  drop: ({ root, nodes }, target, isAfter) => moveTo(root, nodes, target, isAfter),
  group(context, label) {
    const { root, nodes } = context;
    if (!label) return "Give the group a name, as your grammar has it.";
    if (label === "Table") return makeTable(context);
    const made = { label, type: "", children: nodes };
    replaceIn(root, nodes[0], [made]);
    for (const node of nodesOf(root).filter((node) => node !== made)) node.children = node.children.filter((child) => !nodes.includes(child));
    withoutEmpty(root);
    return { nodes: [made] };
  },
  ungroup({ root, nodes }) {
    if (isTable(nodes[0])) return unmakeTable(root, nodes[0]);
    const group = isLeaf(nodes[0]) ? parentOf(root, nodes[0]) : nodes[0];
    if (group === root) return "It is in no group.";
    replaceIn(root, group, group.children);
    return { nodes: group.children.filter((child) => !isLine(child)) };
  },
};
