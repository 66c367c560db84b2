"use strict";
// What the viewer and the review share. A page's text only ever becomes text nodes, never markup.

const data = JSON.parse(document.getElementById("data").textContent);
const $ = (selector) => document.querySelector(selector);
const SVG = "http://www.w3.org/2000/svg";
const ZOOM_STEP = 1.3;
const MOST_ZOOM = 30;
const DRAG_PIXELS = 4;
let zoom = 1;

function add(parent, tag, attributes = {}, text = "") {
  const isDrawn = tag === "svg" || parent.namespaceURI === SVG;
  const element = isDrawn ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const addRect = (svg, [x, y, right, bottom], kind) => add(svg, "rect", { x, y, width: right - x, height: bottom - y, class: kind });

function addPaper(section, page, scan) {
  const svg = add(section, "svg", { viewBox: `0 0 ${page.width} ${page.height}` });
  addRect(svg, [0, 0, page.width, page.height], "paper");
  if (scan) add(svg, "image", { href: scan, width: page.width, height: page.height, preserveAspectRatio: "none" });
  for (const graphic of page.graphics) addRect(svg, graphic.box, "graphic");
  return svg;
}

function addPrint(svg, box) {
  const [x, top, right, bottom] = box.box;
  if (!box.text.trim()) return;
  const size = Math.min(0.8 * (bottom - top), (2.6 * (right - x)) / box.text.length);
  const fit = { textLength: right - x, lengthAdjust: "spacingAndGlyphs", "font-size": size };
  add(svg, "text", { x, y: (top + bottom) / 2 + 0.3 * size, class: "print", ...fit }, box.text);
}

// A label grows more slowly than the page, so that zooming in uncovers what it hid.
function addTag(svg, [x, top], size, colour, text) {
  const tag = add(svg, "text", { x, y: top - size / 8, class: "tag" }, text);
  tag.style.setProperty("--colour", colour);
  tag.style.fontSize = `calc(${size}px * var(--tag-scale, 1))`;
}

// All pictures zoom and move together. The point under the pointer stays where it is.
function zoomBy(factor, pointer) {
  const section = pointer?.target.closest(".picture") ?? $(".picture");
  const frame = section.getBoundingClientRect();
  const x = pointer?.clientX ?? frame.x + frame.width / 2;
  const y = pointer?.clientY ?? frame.y + frame.height / 2;
  const before = section.querySelector("svg").getBoundingClientRect();
  zoom = factor ? Math.min(Math.max(zoom * factor, 1 / 3), MOST_ZOOM) : 1;
  document.body.style.setProperty("--zoom", zoom);
  document.body.style.setProperty("--tag-scale", zoom ** -0.6);
  const after = section.querySelector("svg").getBoundingClientRect();
  const growth = after.width / before.width;
  panBy(section, after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
}

function panBy(section, right, down) {
  section.scrollBy(right, down);
  for (const other of document.querySelectorAll(".picture")) other.scrollTo(section.scrollLeft, section.scrollTop);
}

function startZoomAndPan() {
  const factors = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 };
  for (const button of document.querySelectorAll("[data-zoom]")) button.onclick = () => zoomBy(factors[button.dataset.zoom]);
  addEventListener("keydown", ({ key, target, ctrlKey, metaKey }) => {
    if (key in factors && !ctrlKey && !metaKey && !target.matches("input, select")) zoomBy(factors[key]);
  });
  const onWheel = (event) => {
    if (!(event.ctrlKey || event.metaKey) || !event.target.closest(".picture")) return;
    event.preventDefault();
    zoomBy(ZOOM_STEP ** -Math.sign(event.deltaY), event);
  };
  addEventListener("wheel", onWheel, { passive: false });
  let grip = null;
  addEventListener("pointerdown", ({ target, clientX, clientY }) => {
    grip = target.closest(".picture svg") && { section: target.closest(".picture"), clientX, clientY, moved: false };
  });
  addEventListener("pointermove", ({ buttons, clientX, clientY }) => {
    if (!grip || buttons !== 1) return;
    const [right, down] = [grip.clientX - clientX, grip.clientY - clientY];
    if (!grip.moved && Math.hypot(right, down) < DRAG_PIXELS) return;
    panBy(grip.section, right, down);
    Object.assign(grip, { clientX, clientY, moved: true });
  });
  addEventListener("click", (event) => grip?.moved && event.stopPropagation(), true); // a drag is no click
}
