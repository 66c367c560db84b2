// Saving: to the browser's own storage after every edit, and to docgram's XML on request.

const NOT_STORED = new Set(["children", "content", "parts", "text", "trees", "graphics", "boxes", "confidence"]);

function addElement(parent, tag, fields) {
  const element = parent.appendChild(parent.ownerDocument.createElementNS(null, tag));
  for (const [name, value] of Object.entries(fields)) {
    if (!NOT_STORED.has(name) && value !== undefined && value !== "") element.setAttribute(name, [value].flat().join(" "));
  }
  return element;
}

function addBox(parent, tag, box) {
  // What the model took a line for counts only while its region agrees.
  const kind = (parent.closest('node[type="table"]') ?? parent).getAttribute("type");
  const guesses = { type: undefined, aside: box.aside === kind ? kind : undefined };
  const element = addElement(parent, tag, { ...box, ...guesses, within: /^(table|figure)$/.test(kind) ? box.within : undefined });
  element.append(box.text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd"));
  for (const part of box.parts ?? []) addBox(element, "part", part);
}

function addNode(parent, item, boxes) {
  parent.append("\n");
  if (isLine(item)) return addBox(parent, "box", boxes.get(item));
  const node = isTable(item) ? storedTable(item) : item;
  const element = addElement(parent, "node", node);
  for (const child of node.children) addNode(element, child, boxes);
}

function asXml(sheets) {
  const root = document.implementation.createDocument(null, "docgram").documentElement;
  root.setAttribute("version", "1");
  sheets.forEach(({ source, page, boxes, state }, index) => {
    root.append("\n");
    const element = addElement(root, "page", { ...page, number: index + 1, source, "source-page": page.number });
    for (const graphic of page.graphics) addElement(element, "graphic", graphic);
    addNode(addElement(element, "tree", { rank: 1 }), state.root, boxes);
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(root)}\n`;
}

function download(name, text) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([text], { type: "application/xml" }));
  link.click();
}

// Each page has an entry of its own, so that two tabs on one file do not undo each other's pages.
function remember(index, state) {
  try {
    localStorage.setItem(`${data.key}-${index}`, JSON.stringify(state));
    return true;
  } catch {
    return false;
  }
}

function recall(index) {
  try {
    return JSON.parse(localStorage.getItem(`${data.key}-${index}`));
  } catch {
    return null;
  }
}
