// Draws the pages of #data, each beside its tree and its text.

const PLAIN = "#0072b2";
const HIDDEN_FACTS = new Set(["number", "width", "height", "image", "graphics", "trees", "boxes", "mxy"]);

let itemOf = new WeakMap(); // from an element to the node or box that it shows
let viewsOf = new Map(); // and from the key of that to all its elements
let lit = [];

// A box has the same key in every tree, so that truth and result light up together.
const keyOf = (item) => (item.children ? item : item.id);

function link(element, item) {
  itemOf.set(element, item);
  if (!viewsOf.has(keyOf(item))) viewsOf.set(keyOf(item), []);
  viewsOf.get(keyOf(item)).push(element);
  if (item.colour) element.style.setProperty("--colour", item.colour);
  element.classList.toggle("doubtful", item.confidence < $("#doubt").valueAsNumber);
  element.classList.toggle("differs", Boolean(item.differs));
  return element;
}

function walk(root, enters = () => true) {
  const found = [];
  for (const stack = [root]; stack.length; ) {
    const item = stack.pop();
    found.push(item);
    if (item.children && enters(item)) stack.push(...[...item.children].reverse());
  }
  return found;
}

const boxesOf = (root) => walk(root).filter((item) => !item.children);
const isRegion = (node) => !node.group && Boolean(node.type || node.mathml || node.children.every((child) => !child.children));
const nameOf = (node) => node.type || node.label;

const groupsOf = (root) => walk(root).filter((item) => item.group);
const fullNameOf = (node) => [node.label, node.type].join(" ").trim();
const isWord = (box) => box.label === "Word";

// The outermost typed nodes that are no groups. A box under none stands for itself.
function regionsOf(root) {
  const found = walk(root, (node) => !isRegion(node)).filter((item) => !item.children || isRegion(item));
  for (const region of found) region.colour ??= PLAIN;
  return found.filter((region) => region !== root || root.type || root.children.length);
}

function rootOf(page, rank = 0) {
  return page.trees?.[rank].root ?? { label: "Page", box: [0, 0, page.width, page.height], children: page.boxes };
}

function overlap([a, b, c, d], [e, f, g, h]) {
  const common = Math.max(Math.min(c, g) - Math.max(a, e), 0) * Math.max(Math.min(d, h) - Math.max(b, f), 0);
  return common / ((c - a) * (d - b) + (g - e) * (h - f) - common);
}

// A region differs unless the other tree has one of its type with the same boxes or, without boxes, in its place.
function markDifferences(root, other) {
  const signature = (region) => JSON.stringify([nameOf(region), boxesOf(region).map((box) => box.id).sort()]);
  const others = other ? regionsOf(other) : [];
  const signatures = new Set(others.map(signature));
  for (const region of regionsOf(root)) {
    const isFound = boxesOf(region).length
      ? signatures.has(signature(region))
      : others.some((zone) => nameOf(zone) === nameOf(region) && overlap(zone.box, region.box) >= 0.5);
    region.differs = Boolean(other) && !isFound;
  }
  const cells = new Set(others.flatMap(cellsOf).map(signature));
  for (const cell of regionsOf(root).flatMap(cellsOf)) cell.differs = Boolean(other) && !cells.has(signature(cell));
  // Truth without groups leaves them open.
  const groups = new Set((other ? groupsOf(other) : []).map(signature));
  for (const group of groupsOf(root)) group.differs = groups.size > 0 && !groups.has(signature(group));
}

function panel(kind, title) {
  const section = add($("main"), "section", { class: kind });
  add(section, "h2", {}, title);
  return section;
}

function drawPicture(title, page, root, scan) {
  const svg = addPaper(panel("picture", title), page, scan);
  const rect = (box, kind) => addRect(svg, box, kind);
  const [regions, boxes, unit] = [regionsOf(root), boxesOf(root), Math.max(page.width, page.height) / 75];
  for (const node of walk(root).filter((item) => item.children)) {
    if (node.group) {
      const [x, top, right, bottom] = node.box;
      const levels = groupsOf(node).length > 1 ? 2 : 1;
      link(rect([x - (levels * unit) / 4, top - unit / 12, right + (levels * unit) / 4, bottom + unit / 12], "named"), node);
      const where = { x: right + (levels * unit) / 3, y: top + (levels - 0.4) * 0.6 * unit, "font-size": 0.6 * unit };
      add(svg, "text", { ...where, class: "name" }, fullNameOf(node));
    } else if (regions.includes(node) && boxesOf(node).some(isWord)) {
      // A run-in region shares its lines with others, so its rectangle would cover them.
      for (const word of boxesOf(node)) link(rect(word.box, "region"), node);
    } else link(rect(node.box, regions.includes(node) ? "region" : "group"), node);
  }
  for (const cell of regions.flatMap(cellsOf)) link(rect(cell.box, "cell"), cell);
  for (const box of boxes) {
    link(rect(box.box, "line"), box);
    if (!scan) addPrint(svg, box);
  }
  const centres = regions.filter((r) => r.ordered !== false).map(({ box }) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
  add(svg, "polyline", { points: centres.join(" "), class: "order" });
  regions.forEach((region, place) => {
    const size = unit * Math.min(1, 6 / regions.length ** 0.5);
    addTag(svg, (boxesOf(region).find(isWord) ?? region).box, size, region.colour, `${place + 1} ${nameOf(region)}`);
  });
}

const confidenceOf = (item) => (typeof item.confidence === "number" ? item.confidence.toFixed(2) : "");

function drawTree(root) {
  const regions = new Set(regionsOf(root));
  const stack = [[root, add(panel("tree", "Tree"), "ul")]];
  while (stack.length) {
    const [item, list] = stack.pop();
    const entry = add(list, "li");
    if (!item.children) {
      link(add(entry, "div", { class: "entry" }, (item.type ? `${item.type}: ` : "") + (item.text || item.id)), item);
      continue;
    }
    const details = add(entry, "details", regions.has(item) && regions.size > 1 ? {} : { open: "" });
    const summary = link(add(details, "summary", { class: "entry" }, fullNameOf(item)), item);
    add(summary, "small", {}, confidenceOf(item));
    const below = add(details, "ul");
    stack.push(...[...item.children].reverse().map((child) => [child, below]));
  }
}

function addFormula(parent, node, display) {
  const math = new DOMParser().parseFromString(node.mathml, "application/xml").documentElement;
  math.setAttribute("display", display);
  add(parent, "span", { title: node.latex ?? "" }).append(document.importNode(math, true));
}

function addPieces(line, box) {
  for (const piece of box.content ?? [box]) {
    if ("space" in piece) line.append(" ");
    const style = `${piece.bold ? "bold" : ""} ${piece.italic ? "italic" : ""}`;
    if (piece.mathml) addFormula(line, piece, box.content.length > 1 ? "inline" : "block");
    else add(line, "span", { class: style }, boxesOf(piece).map((part) => part.text).join(""));
  }
}

// A table's `places` has the row, the column and both spans of each of its cells.
const cellsOf = (table) => (table.places ? table.children.flatMap((row) => row.children) : []);

function addTable(parent, node) {
  const table = add(parent, "table");
  const rows = node.children.map((row) => link(add(table, "tr"), row));
  const takenUntil = [];
  cellsOf(node).forEach((cell, at) => {
    const [row, column, rowspan, colspan] = node.places[at];
    for (let free = 0; free < column; free++) {
      if (!(takenUntil[free] > row)) add(rows[row], "td");
      takenUntil[free] = Math.max(takenUntil[free] ?? 0, row + 1);
    }
    for (let own = column; own < column + colspan; own++) takenUntil[own] = row + rowspan;
    const element = link(add(rows[row], row < node.header ? "th" : "td", { rowspan, colspan }), cell);
    for (const box of boxesOf(cell)) addPieces(link(add(element, "div", { dir: "auto" }), box), box);
  });
}

function drawText(root) {
  const section = panel("text", "Text");
  const parents = new Map(walk(root).flatMap((node) => (node.children ?? []).map((child) => [child, node])));
  const frames = new Map();
  const frameOf = (item) => {
    const group = parents.get(item);
    if (!group?.group) return section;
    if (!frames.has(group)) {
      frames.set(group, link(add(frameOf(group), "div", { class: "named" }), group));
      add(frames.get(group), "small", {}, `${fullNameOf(group)} ${confidenceOf(group)}`);
    }
    return frames.get(group);
  };
  regionsOf(root).forEach((region, place) => {
    const article = link(add(frameOf(region), "article", { "data-type": nameOf(region) }), region);
    add(article, "small", {}, `${place + 1} ${nameOf(region)} ${confidenceOf(region)}`);
    if (region.mathml) return addFormula(article, region, "block");
    if (region.places) return addTable(article, region);
    for (const box of boxesOf(region)) addPieces(link(add(article, "div", { dir: "auto", class: isWord(box) ? "word" : "" }), box), box);
  });
}

const factsOf = (page) =>
  Object.entries(page).filter(([name]) => !HIDDEN_FACTS.has(name)).map((fact) => fact.join(" ")).join(", ");

function draw() {
  const { name, page, truth, scan } = data.views[$("#views").selectedIndex];
  const rank = $("#readings").selectedIndex;
  const root = rootOf(page, rank);
  [itemOf, viewsOf] = [new WeakMap(), new Map()];
  $("main").replaceChildren();
  $("#name").textContent = truth ? name : "";
  $("#facts").textContent = factsOf(page);
  markDifferences(root, truth ? rootOf(truth) : rank ? rootOf(page) : null);
  if (truth) {
    markDifferences(rootOf(truth), root);
    drawPicture(`Truth ${truth.class ?? ""}`, truth, rootOf(truth), scan);
  }
  drawPicture(truth ? `Result ${page.class ?? ""}` : "Page", page, root, scan);
  drawTree(root);
  drawText(root);
}

function turnTo(place) {
  if (!data.views[place]) return;
  const trees = data.views[place].page.trees ?? [{}];
  $("#views").selectedIndex = place;
  $("#previous").disabled = place === 0;
  $("#next").disabled = place === data.views.length - 1;
  $("#readings").replaceChildren();
  $("#readings").hidden = trees.length < 2;
  trees.forEach(({ cost }, rank) => {
    const price = rank && cost !== undefined ? `, cost +${(cost - trees[0].cost).toFixed(2)}` : "";
    add($("#readings"), "option", {}, `Reading ${rank + 1} of ${trees.length}${price}`);
  });
  draw();
}

function light(target) {
  for (const element of lit) element.classList.remove("lit");
  let source = target;
  while (source && !itemOf.has(source)) source = source.parentElement;
  lit = source ? viewsOf.get(keyOf(itemOf.get(source))) : [];
  // A line in a closed branch of the tree lights up that branch.
  lit = lit.map((element) => element.parentElement.parentElement.closest("details:not([open])")?.firstChild ?? element);
  for (const element of lit) {
    element.classList.add("lit");
    if (element.closest("section") !== source.closest("section")) element.scrollIntoView({ block: "nearest" });
  }
}

function start() {
  for (const { name: path, score, page } of data.views) {
    const name = path.split(/[\\/]/).slice(-2).join("/"); // the whole path stands beside the list
    const mark = score === null ? confidenceOf(page) : score.toFixed(2);
    add($("#views"), "option", {}, score === null ? name + (mark && ` (confidence ${mark})`) : `${mark}\u2003${name}`);
  }
  for (const { level, text, page } of data.outline) {
    const place = data.views.findIndex((view) => view.page.number === page);
    if (place >= 0) add($("#outline"), "option", { value: place }, "\u2003".repeat(Math.min(Math.max(level - 1, 0), 9)) + text);
  }
  $("#outline").hidden = $("#outline").length < 2;
  $("#summary").hidden = !data.summary;
  $("#summary pre").textContent = data.summary;
  const step = (by) => turnTo($("#views").selectedIndex + by);
  $("#previous").onclick = () => step(-1);
  $("#next").onclick = () => step(1);
  $("#views").onchange = () => step(0);
  $("#outline").onchange = ({ target }) => turnTo(target.value);
  $("#readings").onchange = $("#doubt").onchange = draw;
  $("#order").onchange = ({ target }) => document.body.classList.toggle("unordered", !target.checked);
  $("main").onmouseover = ({ target }) => light(target);
  $("main").onmouseleave = () => light(null);
  document.onkeydown = ({ key, target }) => {
    if (!target.matches("input, select") && (key === "ArrowLeft" || key === "ArrowRight")) step(key === "ArrowLeft" ? -1 : 1);
  };
  $("#panels").onchange = ({ target }) => document.body.classList.toggle("page-alone", !target.checked);
  startZoomAndPan();
  turnTo(0);
}

start();
