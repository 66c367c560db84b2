// Fills pages with blocks. A paragraph may break between two words, and its footnotes go to the page of their marks.
({ blocks, furniture, most, first }) => {
  const heads = { chapter: "", section: "" };
  let count = 0, text, notes;
  const overflows = () => text.scrollHeight > text.clientHeight + 1 || text.scrollWidth > text.clientWidth + 1;

  function turnPage(opens) {
    const number = first + count++;
    const fill = (part) => part.replace("{page}", number).replace(/\{(\w+)\}/, (_, name) => heads[name].slice(0, 60));
    const row = (name) => {
      const parts = furniture[name][number % 2].map((part) => `<span>${fill(part)}</span>`);
      return parts.length ? `<div class=${name} aria-hidden=true>${parts.join("")}</div>` : "";
    };
    const html = `<div class=page>${opens ? "" : row("head")}<div class=text></div><div class=notes></div>${row("foot")}</div>`;
    document.body.insertAdjacentHTML("beforeend", html);
    [text, notes] = [".text", ".notes"].map((name) => document.body.lastChild.querySelector(name));
  }

  // Whether it fits. It stays only if it does, and if `stays`.
  function put(html, noted = [], stays = true) {
    const before = [text.children.length, notes.children.length];
    text.insertAdjacentHTML("beforeend", html);
    notes.insertAdjacentHTML("beforeend", noted.join(""));
    const fits = !overflows();
    if (!fits || !stays)
      [text, notes].forEach((part, at) => [...part.children].slice(before[at]).forEach((child) => child.remove()));
    return fits;
  }

  // Some of a paragraph's words, or of a list's items.
  function putPart(block, start, end, stays) {
    if (block.items) return put(`${block.opening}${block.items.slice(start, end).join("")}</ul>`, [], stays);
    const look = (start ? "class=rest " : "") +
      (end < block.words.length && getComputedStyle(text.querySelector("p") ?? text).textAlign == "justify"
        ? "style='text-align-last:justify'" : "");
    const noted = Object.entries(block.notes).filter(([at]) => start <= at && at < end).map(([, note]) => note);
    return put(`<p ${look}>${block.words.slice(start, end).join(" ")}</p>`, noted, stays);
  }

  turnPage(Math.abs(first) % 3 > 0);
  let kept = []; // headings, which go to the next page with what follows them
  for (const block of blocks) {
    heads.chapter = block.chapter || heads.chapter;
    heads.section = block.section || block.chapter || heads.section;
    if (block.opens) {
      if (count == most) return;
      turnPage(true);
    }
    if (!put(block.html, Object.values(block.notes ?? {}))) {
      const length = (block.words ?? block.items ?? []).length;
      let [fitting, failing] = [0, length];
      while (failing - fitting > 1) {
        const middle = (fitting + failing) >> 1;
        if (putPart(block, 0, middle, false)) fitting = middle;
        else failing = middle;
      }
      if (fitting) putPart(block, 0, fitting, true);
      else kept.forEach((heading) => heading.remove());
      if (count == most) return;
      turnPage(false);
      if (!fitting) text.append(...kept);
      if (length) putPart(block, fitting, length, true);
      else put(block.html);
    }
    kept = block.keep && text.lastChild ? [...kept, text.lastChild] : [];
  }
}
