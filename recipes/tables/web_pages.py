"""Generated pages for Chromium."""

from content import Truth
from web_lookalikes import LOOKALIKES, heading, paragraphs
from web_tables import markup, web_table
from wording import Wording

FONTS = (
    "Liberation Serif", "Liberation Serif", "Liberation Sans", "Liberation Sans", "Carlito", "Caladea",
    "DejaVu Sans", "Liberation Sans Narrow", "Open Sans", "Lato", "Roboto",
)  # fmt: skip
STYLE = """@page{size:595pt 842pt;margin:30pt 0} body{margin:0;print-color-adjust:exact} p{margin:var(--gap) 0}
section{break-after:page;overflow-x:clip} figure{break-inside:avoid} h3{margin:.7em 0 .3em} td{text-indent:0}"""
# A table that is too wide shrinks. A leader is filled with real characters, as a word processor does it.
SCRIPT = """const tables = [...document.querySelectorAll('table')];
tables.map(e => e.parentElement.clientWidth / e.offsetWidth)
  .forEach((share, at) => { if (share < 1) tables[at].style.zoom = 0.95 * share; });
const all = [...document.querySelectorAll('.leader')], widths = all.map(e => e.offsetWidth);
all.forEach((e, at) => e.textContent = e.dataset.mark.repeat(
  widths[at] / parseFloat(getComputedStyle(e).fontSize) / 0.33 / e.dataset.mark.length));"""


def web_pages(w: Wording, truth: Truth, count: int) -> str:
    body = "".join(_section(w, truth) for _ in range(count))
    return f"<!doctype html><meta charset=utf-8><style>{STYLE}</style>{body}<script>{SCRIPT}</script>"


def _section(w: Wording, truth: Truth) -> str:
    w.is_scientific = w.chance(0.15)
    size, margin, columns = w.pick(8, 9, 10, 10, 11, 12), w.pick(30, 50, 70, 90), w.pick(1, 1, 1, 1, 2, 2, 3)
    size = min(size, 10 if columns == 2 else 8 if columns == 3 else 12)
    whole = 595 - 2 * margin
    gutter, share = w.pick(10, 14, 24), w.pick(0, 0.3, 0.45, 0.45, 0.7)

    def block(width: float) -> str:
        if w.chance(share) and width > 140:
            return _figure(w, truth, width, size)
        return (
            w.choice(LOOKALIKES)(w)
            if w.chance(0.5) and width > 180
            else heading(w) * w.chance(0.4) + paragraphs(w, 2)
        )

    if w.chance(0.06):  # the rest of a table, at the very top of its page
        body = web_table(w, truth, whole, size) + paragraphs(w) * w.chance(0.5)
        return f"<section style='font:{size}pt {w.choice(FONTS)};padding:0 {margin}pt'>{body}</section>"
    if columns == 1:
        body = "".join(block(whole) for _ in range(w.randint(2, 4)))
    else:
        flow = "".join(block((whole - gutter) / columns) for _ in range(w.randint(4, 7)))
        rule = w.pick("none", "none", "1px solid")
        body = (
            block(whole) * w.chance(0.4)
            + f"<div style='columns:{columns};gap:{gutter}pt;column-rule:{rule}'>{flow}</div>"
        )
    look = f"font:{size}pt/{w.pick(1.1, 1.15, 1.2, 1.3, 1.5, 1.9 if columns == 1 else 1.2)} {w.choice(FONTS)};width:{whole}pt;padding:0 {margin}pt"
    look += f";text-align:{w.pick('left', 'justify')};--gap:{w.pick(0.1, 0.5, 1)}em"
    return f"<section style='{look}'>{_furniture(w, 'bottom')}{body}{_furniture(w, 'top')}</section>"


def _furniture(w: Wording, side: str) -> str:
    if w.chance(0.4):
        return ""
    parts = [
        w.title(1, 5),
        str(w.randint(1, 300)),
        w.pick("", f"May {w.year()}", f"{w.title(1, 3)}<br>{w.title(1, 3)}"),
    ]
    w.shuffle(parts)
    look = f"display:flex;justify-content:space-between;font-size:.85em;margin-{side}:{w.pick(1, 2, 4)}em;border-{side}:{w.pick(0, 1)}px solid"
    return f"<div style='{look}'>{''.join(f'<span>{part}</span>' for part in parts)}</div>"


def _figure(w: Wording, truth: Truth, width: float, size: float) -> str:
    gap, align = w.pick(0.1, 0.3, 0.6, 1), w.pick("left", "left", "center")
    caption = w.caption().replace(": ", ":&emsp;&emsp;" if w.chance(0.4) else ": ")
    caption = f"<div style='margin:{gap}em 0;text-align:{align};font-weight:{w.pick(400, 700, 700)}'>{caption}</div>"
    unit = (
        f"<div style='font-size:.85em;text-align:{w.pick(align, 'right')}'>({w.title(1, 6)})</div>"
        * w.chance(0.15)
    )
    notes = "".join(
        markup(w.note()).replace(" ", "&emsp;&emsp;", w.pick(0, 0, 1)) + "<br>"
        for _ in range(w.pick(0, 0, 1, 1, 2, 4))
    )
    notes = (
        f"<div style='font-size:{w.pick(0.7, 0.8, 0.9)}em;line-height:1.15;margin-top:{gap}em'>{notes}</div>"
    )
    look = f"margin:{w.pick(0.5, 1, 1, 2)}em 0"
    if width > 400 and w.chance(0.12):
        pair = [web_table(w, truth, width / 2 - 20, size, 12), w.pick(paragraphs, w.choice(LOOKALIKES))(w)]
        pair[1] = web_table(w, truth, width / 2 - 20, size, 12) if w.chance(0.5) else pair[1]
        w.shuffle(pair)
        table = f"<div style='display:grid;grid-template-columns:47% 47%;gap:6%'><div>{pair[0]}</div><div>{pair[1]}</div></div>"
    else:
        table = web_table(w, truth, width, size)
    if w.chance(0.06):
        look += ";border:1.5px solid;padding:.4em"
    parts = w.pick(
        [caption, unit, table, notes],
        [caption, unit, table, notes],
        [table, notes, caption],
        [table],
        [table, notes],
    )
    return f"<figure style='{look}'>{''.join(parts)}</figure>"
