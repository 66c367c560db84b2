"""Generated tables as HTML, in the styles of reports, statistics, finance and typescripts."""

import re
from html import escape

from content import Cell, Table, Truth, make_table
from wording import Wording

TINTS = ("#ddd", "#eee", "#cde", "#fdc", "#9bd", "#dfd", "#bbb", "#ffc")


def markup(text: str) -> str:
    text = re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", escape(text)))
    return text.replace("⟨", "<i>").replace("⟩", "</i>").replace("\n", "<br>")


def web_table(w: Wording, truth: Truth, width: float, size: float, most_rows: int = 40) -> str:
    """`width` and `size` are in points."""
    size *= w.pick(1, 1, 0.9, 0.8, 0.7)
    room = width / (0.58 * size)
    if w.chance(0.05):
        return _typescript(w, truth, width / (0.6 * size), size)
    ruling = w.pick(
        *["grid"] * 7,
        "rows",
        "rows",
        "rows",
        *["booktabs"] * 4,
        "columns",
        "columns",
        "shaded",
        "shaded",
        "none",
        "none",
    )
    table = truth.enter(make_table(w, room, ruling, most_rows))
    line = f"{w.pick(0.5, 0.75, 0.75, 1.5)}pt {w.pick(*['solid'] * 12, 'dotted')} {w.pick('#000', '#000', '#888', '#48c')}"
    heavy = w.pick(line, line, "1.5pt solid #000", "2.5pt double #000")
    head_tint = w.choice(TINTS) if w.chance(0.9 if ruling == "shaded" else 0.35) else ""
    tint, tinting = (
        w.choice(TINTS),
        w.pick("zebra", "zebra", "all") if w.chance(0.9 if ruling == "shaded" else 0.15) else "",
    )
    if tinting == "all" and ruling in ("grid", "rows") and w.chance(0.6):
        line = heavy = "1pt solid #fff"
    is_apart = (ruling == "shaded" and tinting == "all") or (ruling == "grid" and w.chance(0.08))
    down, across = w.pick(0, 0, 0.05, 0.1, 0.2, 0.3, 0.5), w.pick(0.2, 0.3, 0.5, 0.5, 0.8, 1.2)
    across = max(across, 0.35 * (ruling not in ("grid", "columns")))
    level, head_level = (
        w.pick("top", "top", "middle", "middle", "bottom"),
        w.pick("bottom", "bottom", "middle", "middle", "top"),
    )
    if not table.parts_rows and level == "middle" and w.chance(0.7):
        level = "top"
    is_boxed = ruling == "grid" or w.chance(0.5 if ruling == "columns" else 0.12)
    rules_breaks, rules_groups, spaces_breaks = w.chance(0.4), w.chance(0.75), w.chance(0.4)
    open_body = (
        ruling == "grid"
        and not any(table.wraps)
        and all("\n" not in c.text for c in table.cells if c.row >= table.header_rows)
        and w.chance(0.2)
    )
    has_leaders = not table.parts_rows and not table.wraps[0] and w.chance(0.15)
    hanging, links, inset = w.chance(0.35), w.chance(0.05), w.pick(0, 0, 0, 1, 2)
    group_bars = w.chance(0.15)

    def styles(cell: Cell) -> list[str]:
        is_head, end = cell.row < table.header_rows, cell.row + cell.row_span
        own = [f"text-align:{cell.align}", f"color:#{cell.colour:06x}", f"padding:{down}em {across}em"]
        own.append(
            "vertical-align:"
            + (
                head_level
                if is_head
                else "middle"
                if cell.row_span > 1 and (level != "top" or not table.parts_rows)
                else level
            )
        )
        own += ["font-weight:bold"] * cell.bold
        if is_head or not table.wraps[cell.column]:
            own.append("white-space:nowrap")
        elif cell.column_span == 1:
            wide = table.widths[cell.column]
            own.append(f"width:{0.52 * wide:.1f}em;min-width:{0.38 * wide:.1f}em")
        is_hung = hanging and not cell.column and not is_head and table.wraps[0] and cell.align == "left"
        own += [f"padding-left:{across + cell.indent + 0.7 * is_hung}em"] + ["text-indent:-0.7em"] * is_hung
        own += [f"padding-right:{across + inset}em"] * (
            cell.align == "right" and not is_head and table.columns < 7
        )
        own += ["text-decoration:underline"] * (
            (links and cell.column == table.columns - 1) or (ruling == "none" and is_head and rules_breaks)
        )
        if table.parts_rows and not (open_body and not is_head):
            own += [f"border-top:{line}", f"border-bottom:{line}"]
        if ruling in ("grid", "columns") or (group_bars and cell.column in table.groups):
            own += [f"border-left:{line}"] * (cell.column > 0)
        if ruling not in ("none", "shaded"):
            own += [f"border-bottom:{line}"] * (
                end == table.header_rows or (is_head and cell.column_span > 1 and rules_groups)
            )
            own += [f"border-top:{line}"] * (rules_breaks and cell.row in table.breaks)
        elif cell.row == table.rows - 1 and cell.row in table.breaks and cell.column:
            own += [f"border-top:{line}", f"border-bottom:{heavy}"]
        own += [f"padding-top:{down + 0.7}em"] * (
            spaces_breaks and cell.row in table.breaks and not table.parts_rows
        )
        is_tinted = tinting == "all" or (tinting == "zebra" and cell.row % 2 and cell.row_span == 1)
        if (
            shade := head_tint
            if is_head or (cell.row in table.sections and rules_breaks)
            else tint * is_tinted
        ):
            own.append(f"background:{shade}")
        return own

    def element(cell: Cell) -> str:
        text = markup(cell.text)
        if cell.currency:
            text = f"<div style='display:flex;justify-content:space-between;gap:{0.3 + inset}em'><span>$</span><span>{text}</span></div>"
        elif (
            has_leaders
            and text
            and not cell.column
            and cell.column_span == 1
            and cell.row >= table.header_rows
            and cell.row not in table.sections
        ):
            text += w.pick(" ", "") + "." * max(int(1.8 * (table.widths[0] - len(cell.text))) + 6, 4)
        return f"<td rowspan={cell.row_span} colspan={cell.column_span} style='{';'.join(styles(cell))}'>{text}</td>"

    frame = [f"font-size:{size:.1f}pt", f"line-height:{w.pick(1.05, 1.15, 1.15, 1.2, 1.3, 1.5)}"]
    frame.append(f"border-spacing:{w.pick(1, 2)}pt" if is_apart else "border-collapse:collapse")
    frame.append(w.pick("width:100%", "width:100%", "margin:auto", "margin:auto", "width:80%", ""))
    frame += (
        [f"border:{heavy}"]
        if is_boxed
        else [f"border-top:{heavy};border-bottom:{heavy}"]
        * (ruling not in ("none", "shaded") and w.chance(0.85))
    )
    rows = "".join(f"<tr>{''.join(map(element, row))}</tr>" for row in table.filled())
    return f"<table style='{';'.join(frame)}'>{rows}</table>"


def _typescript(w: Wording, truth: Truth, room: float, size: float) -> str:
    """Columns made of blanks, as a typewriter or a program prints them."""
    table = _plain(w, room)
    truth.enter(table)
    gap, leaders, dashes = w.pick(1, 1, 2, 3, 5), w.chance(0.4), w.pick("-", "-", "_", "=", "")
    widths = [
        max((len(c.text) for c in table.cells if c.column == at and c.column_span == 1), default=1)
        + (6 if leaders and not at else 0)
        for at in range(table.columns)
    ]
    lines = []
    for number, row in enumerate(table.filled()):
        parts = []
        for cell in row:
            width = sum(widths[cell.column : cell.column + cell.column_span]) + gap * (cell.column_span - 1)
            text = format(cell.text, {"right": ">", "center": "^"}.get(cell.align, "<") + str(width))
            if (
                leaders
                and cell.text
                and not cell.column
                and cell.column_span == 1
                and number >= table.header_rows
            ):
                text = f"{cell.text} ".ljust(width, ".")
            parts.append(f"<span style='color:#{cell.colour:06x}'>{escape(text)}</span>")
        lines.append((" " * gap).join(parts))
        lines += [dashes * (sum(widths) + gap * (table.columns - 1))] * (number + 1 == table.header_rows)
    return f"<pre style='font:{size:.1f}pt/1.15 Liberation Mono'>" + "\n".join(lines) + "</pre>"


def _plain(w: Wording, room: float) -> Table:
    while True:
        table = make_table(w, room - 10, "none")
        if not any(table.wraps) and not any(re.search("[\n{⟨]", cell.text) for cell in table.cells):
            for cell in table.cells:
                cell.row_span = 1
            return table
