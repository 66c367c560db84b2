// Draws the page under review, and turns clicks and keys into edits.

const DOUBT = 0.8;
const MOST_READINGS = 8;
const KEYS = {
  ArrowLeft: "previous", ArrowRight: "next", ArrowUp: "up", ArrowDown: "down", Enter: "accept", z: "undo", Z: "redo",
  y: "redo", s: "split", x: "detach", m: "merge", "[": "earlier", "]": "later", g: "group", u: "ungroup", w: "widen",
  t: "name", a: "alternative", r: "splitRow", R: "mergeRows", c: "splitColumn", C: "mergeColumns", h: "moveLeft",
  j: "moveDown", k: "moveUp", l: "moveRight",
};

const colours = new Map(data.types);
const sheets = data.pages.map(({ source, page, scan }, index) => {
  const boxes = new Map();
  // Trees that differ only in their sections look alike here.
  const all = page.trees.map(({ root, cost }) => ({ root: editable(root, boxes), cost }));
  const looks = all.map(({ root }) => JSON.stringify(root, (name, value) => (name === "confidence" ? undefined : value)));
  const readings = all.filter((_, at) => looks.indexOf(looks[at]) === at).slice(0, MOST_READINGS);
  const state = recall(index) ?? { root: structuredClone(readings[0].root), isChecked: false };
  return { index, source, page, scan, boxes, readings, state, past: [], future: [], reading: 0 };
});
let sheet = sheets[0];
let selection = { nodes: [], line: null };
let isAtRisk = false; // of losing edits, where the browser stores none

function colourOf(type) {
  if (type && !colours.has(type)) colours.set(type, `hsl(${(colours.size * 137) % 360} 70% 35%)`);
  return colours.get(type) ?? "#333";
}

const nameOf = (node) => (node.label === "Par" || isTable(node) ? node.type || node.label : `${node.label} ${node.type}`.trim());

function drawPicture() {
  const { page, scan, boxes, state } = sheet;
  const section = $(".picture");
  const [left, top] = [section.scrollLeft, section.scrollTop];
  section.replaceChildren();
  const svg = addPaper(section, page, scan);
  const regions = regionsOf(state.root);
  const size = (Math.max(page.width, page.height) / 90) * Math.min(1, 6 / regions.length ** 0.5);
  for (const node of nodesOf(state.root).slice(1)) {
    const isRunIn = isLeaf(node) && !isTable(node) && boxes.get(node.children[0]).label === "Word";
    const margin = isLeaf(node) ? 0 : size / 3;
    for (const rect of (isRunIn ? node.children : [node]).map((item) => hullOf(item, boxes))) {
      const shape = addRect(svg, rect.map((side, at) => side + (at < 2 ? -margin : margin)), isLeaf(node) ? "region" : "named");
      shape.style.setProperty("--colour", colourOf(node.type));
      shape.classList.toggle("selected", selection.nodes.includes(node));
      shape.classList.toggle("doubtful", !state.isChecked && node.confidence < DOUBT);
    }
    if (isTable(node)) drawTable(svg, node, boxes, size);
  }
  for (const id of linesOf(state.root)) {
    const shape = addRect(svg, boxes.get(id).box, id === selection.line ? "line marked" : "line");
    shape.dataset.id = id;
    if (!scan) addPrint(svg, boxes.get(id));
  }
  const centres = regions.map((region) => hullOf(region, boxes)).map(([a, b, c, d]) => [(a + c) / 2, (b + d) / 2]);
  add(svg, "polyline", { points: centres.join(" "), class: "order" });
  regions.forEach((region, at) => addTag(svg, boxes.get(region.children[0]).box, size, colourOf(region.type), `${at + 1} ${nameOf(region)}`));
  section.scrollTo(left, top);
}

function drawOrder(parent, nodes, numbers) {
  for (const node of nodes.filter((item) => !isLine(item))) {
    const item = add(parent, "div", { class: selection.nodes.includes(node) ? "item selected" : "item", draggable: "true" });
    item.style.setProperty("--colour", colourOf(node.type));
    add(item, "b", {}, `${numbers.get(node) ?? ""} ${nameOf(node)}`);
    if (isLeaf(node)) add(item, "bdi", {}, node.children.slice(0, 9).map((id) => sheet.boxes.get(id).text).join(" "));
    else drawOrder(add(parent, "div", { class: "inside" }), node.children, numbers);
    item.onclick = ({ shiftKey }) => select(node, linesOf(node)[0], shiftKey);
    item.ondragstart = () => selection.nodes.includes(node) || (selection = selects(node));
    item.ondragover = (event) => event.preventDefault();
    item.ondrop = ({ offsetY }) => edit("drop", node, offsetY > item.offsetHeight / 2);
  }
}

function draw() {
  const { root } = sheet.state;
  drawPicture();
  const scrolled = $("#order").scrollTop;
  $("#order").replaceChildren();
  drawOrder($("#order"), root.children, new Map(regionsOf(root).map((region, at) => [region, at + 1])));
  $("#order").scrollTop = scrolled;
  $("#types").replaceChildren();
  [...colours].forEach(([type, colour], at) => {
    const button = add($("#types"), "button", { "data-type": type }, type);
    button.style.setProperty("--colour", colour);
    if (at < 9) add(button, "kbd", {}, at + 1);
  });
  $("#readings").replaceChildren();
  sheet.readings.forEach(({ cost }, at, [best]) => {
    const price = at ? `+${(cost - best.cost).toFixed(1)}` : "best";
    add($("#readings"), "button", { "data-reading": at, title: "A takes the next one" }, `${at + 1} (${price})`);
  });
  $("#table-tools").hidden = !nodesOf(root).some(isTable);
  for (const [at, { source, page, state }] of sheets.entries()) {
    const name = source.split(/[\\/]/).at(-1) + (page.number > 1 ? `, page ${page.number}` : "");
    $("#views").options[at].textContent = `${state.isChecked ? "✓" : page.confidence.toFixed(2)}\u2003${name}`;
  }
  $("#views").selectedIndex = sheet.index;
  $("#name").textContent = `${sheet.source}, page ${sheet.page.number}`;
  $("#save").textContent = `Save ${sheets.filter(({ state }) => state.isChecked).length} checked of ${sheets.length}`;
  for (const shown of document.querySelectorAll(".marked, #order .selected")) shown.scrollIntoView({ block: "nearest" });
}

const say = (text) => ($("#status").textContent = text);

function select(node, line, adds) {
  const chosen = new Set(adds ? [...selection.nodes, node] : [node]);
  const outermost = (own) => ![...chosen].some((other) => other !== own && nodesOf(other).includes(own));
  selection = { nodes: nodesOf(sheet.state.root).slice(1).filter((own) => chosen.has(own) && outermost(own)), line };
  say("");
  draw();
}

const selectLine = (line, adds) => select(parentOf(sheet.state.root, line), line, adds);

function setState(state, history) {
  history.push(JSON.stringify(sheet.state));
  sheet.state = state;
  changed({ nodes: [], line: selection.line });
}

function changed({ nodes, line = selection.line }) {
  const parent = line && parentOf(sheet.state.root, line);
  selection = { nodes: nodes.length ? nodes : [parent].filter((node) => node && node !== sheet.state.root), line };
  isAtRisk = !remember(sheet.index, sheet.state);
  say(isAtRisk ? "This browser stores no edits: save before you close the tab." : "");
  draw();
}

function edit(name, ...details) {
  if (!selection.line || (!selection.nodes.length && !["split", "detach"].includes(name))) return say("Click a line first.");
  const [before, { state, boxes, page }] = [JSON.stringify(sheet.state), sheet];
  const result = EDITS[name]({ ...selection, root: state.root, boxes, isLeftward: page.direction === "right-to-left" }, ...details);
  if (typeof result === "string") return say(result);
  sheet.past.push(before);
  [sheet.future, state.isChecked] = [[], true];
  changed(result);
}

function turnTo(index) {
  if (!sheets[index]) return draw();
  [sheet, selection] = [sheets[index], { nodes: [], line: null }];
  say("");
  draw();
  $(".picture").scrollTo(0, 0);
}

function step(by, adds) {
  const lines = linesOf(sheet.state.root);
  const line = lines[selection.line ? lines.indexOf(selection.line) + by : 0];
  if (line) selectLine(line, adds);
}

function takeReading(at) {
  [sheet.reading, sheet.future] = [at % sheet.readings.length, []];
  setState({ root: structuredClone(sheet.readings[sheet.reading].root), isChecked: true }, sheet.past);
}

const COMMANDS = {
  previous: () => turnTo(sheet.index - 1),
  next: () => turnTo(sheet.index + 1),
  up: (event) => step(-1, event.shiftKey),
  down: (event) => step(1, event.shiftKey),
  undo: () => sheet.past.length && setState(JSON.parse(sheet.past.pop()), sheet.future),
  redo: () => sheet.future.length && setState(JSON.parse(sheet.future.pop()), sheet.past),
  alternative: () => takeReading(sheet.reading + 1),
  name: () => $("#type").focus(),
  group: () => (edit("group", $("#group").value.trim()), $("#group").value || $("#group").focus()),
  widen: () => selection.nodes.length && select(parentOf(sheet.state.root, selection.nodes[0]), selection.line),
  accept() {
    setState({ ...sheet.state, isChecked: true }, sheet.past);
    turnTo(sheet.index + 1);
  },
  save() {
    const checked = sheets.filter(({ state }) => state.isChecked);
    if (!checked.length) return say("No page is checked yet: correct one, or press Enter if it is right.");
    download(data.name.replace(/(\.html?)?$/i, ".xml"), asXml(checked));
    isAtRisk = false;
  },
};

const run = (name, event) => (name in COMMANDS ? COMMANDS[name](event) : edit(name));

function onKey(event) {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  let name = ctrlKey || metaKey ? { s: "save", z: "undo", Z: "redo", y: "redo" }[key] : KEYS[key];
  if (target.matches("input") && name !== "save") {
    if (key === "Enter" || key === "Escape") target.blur();
    if (key === "Enter" && target.value.trim()) edit(target.id === "type" ? "retype" : "group", target.value.trim());
    if (key === "Enter" && target.id === "type") target.value = "";
    return;
  }
  if (altKey && !"[]".includes(key)) return;
  if (target.matches("select") || (key === "Enter" && target.matches("button"))) name = ctrlKey || metaKey ? name : null;
  const type = !ctrlKey && !metaKey && /^[1-9]$/.test(key) && [...colours.keys()][key - 1];
  if (name || type) event.preventDefault();
  if (type) edit("retype", type);
  else if (name) run(name, event);
}

function onClick(event) {
  const source = event.target.closest("[data-do], [data-type], [data-reading], [data-id]");
  if (event.detail) document.activeElement.closest("button")?.blur(); // or Enter would press it again
  if (!source) return;
  const { dataset } = source;
  if (dataset.id) selectLine(dataset.id, event.shiftKey);
  else if (dataset.type) edit("retype", dataset.type);
  else if (dataset.reading) takeReading(Number(dataset.reading));
  else run(dataset.do, event);
}

for (const { state } of sheets) {
  add($("#views"), "option");
  for (const node of nodesOf(state.root)) colourOf(node.type);
}
for (const name of data.groups) add($("#groups"), "option", { value: name });
$("#group").value = data.groups[0] ?? "";
$("#views").onchange = ({ target }) => (turnTo(target.selectedIndex), target.blur());
document.onkeydown = onKey;
document.onclick = onClick;
addEventListener("beforeunload", (event) => isAtRisk && event.preventDefault());
startZoomAndPan();
draw();
