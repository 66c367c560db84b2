"""What is aligned like a table and is none: lists, contents, forms, side headings, code and charts."""

from collections.abc import Callable
from math import cos, sin, tau

from web_tables import TINTS, markup
from wording import Wording


def paragraphs(w: Wording, most: int = 3) -> str:
    return "".join(f"<p>{markup(w.sentences(1, 5))}</p>" for _ in range(w.randint(1, most)))


def heading(w: Wording) -> str:
    number = f"<span style='display:inline-block;width:{w.pick(2, 3, 4)}em'>{w.randint(1, 9)}.{w.pick('', 1, 2)}</span>"
    look = w.pick("", "", "", "border-bottom:1px solid", f"background:{w.choice(TINTS)}", "text-align:center")
    return f"<h3 style='font-size:{w.pick(1, 1.1, 1.3, 1.7)}em;{look}'>{number * w.chance(0.5)}{w.title(1, 7)}</h3>"


def _side_by_side(rows: list[list[str]], columns: str, gaps: str, look: str = "") -> str:
    cells = "".join(f"<div>{cell}</div>" for row in rows for cell in row)
    return f"<div style='display:grid;grid-template-columns:{columns};gap:{gaps};margin:.6em 0;{look}'>{cells}</div>"


def items(w: Wording) -> str:
    label = w.pick(
        "•",
        "•",
        "–",
        "o",
        "▪",
        "➢",
        "☐",
        "{}.",
        "{}.",
        "({})",
        "[{}]",
        "2.{}",
        "{}",
        "{a})",
        "({a})",
        "^{{{}}}",
    )
    longest, first, nests = w.pick(3, 6, 12, 30, 50), w.pick(1, 1, 14), w.chance(0.3)
    gaps, indent = f"{w.pick(0, 0, 0.3, 0.8)}em 0", w.pick(1.5, 2, 3, 4)
    rows = []
    for at in range(w.randint(2, 10)):
        text = markup(w.sentence(1, longest) if longest > 6 else w.title(1, longest))
        if nests and w.chance(0.4):
            text += _side_by_side(
                [["–", w.title(1, longest)] for _ in range(w.randint(1, 4))], "2em 1fr", gaps
            )
        rows.append([markup(label.format(first + at, a="abcdefghij"[at])), text])
    return _side_by_side(
        rows, f"{indent}em 1fr", gaps, f"margin-left:{w.pick(0, 1, 3)}em;font-size:{w.pick(1, 1, 1, 0.8)}em"
    )


def slide(w: Wording) -> str:
    body = _side_by_side([[items(w), items(w)]], "1fr 1fr", "1em") if w.chance(0.4) else items(w)
    return f"<div style='font-size:1.2em;text-align:left;background:{w.pick('none', *TINTS)}'>{heading(w)}{body}</div>"


def contents(w: Wording) -> str:
    leader, page, rows = w.pick(".", ".", ". ", ""), 1, []
    is_numbered, gap = w.chance(0.7), w.pick(0, 0.3, 0.7)
    for at in range(w.randint(5, 22)):
        page, depth = page + w.randint(0, 9), w.pick(0, 1, 1)
        number = f"<span style='flex:0 0 2.7em'>{1 + at // 4}{f'.{at % 4 + 1}' * depth}</span>" * is_numbered
        title = w.title(1, 6)
        dots = f"<span class=leader data-mark='{leader}' style='flex:1'></span>"
        look = f"display:flex;white-space:pre;margin:{gap}em 0 0 {1.5 * depth}em;font-weight:{400 if depth else 700}"
        rows.append(f"<div style='{look}'>{number}<span>{title}</span>{dots}<span>{page}</span></div>")
    return f"<h3>{w.pick('Contents', 'Table of Contents', w.title(1, 2))}</h3>" + "".join(rows)


def side_headings(w: Wording) -> str:
    bold = w.pick("b", "b", "i", "span")
    rows = [
        [
            f"<{bold}>{w.pick(w.title(1, 4), w.title(1, 2))}</{bold}>",
            paragraphs(w, w.pick(1, 2)) if w.chance(0.8) else items(w),
        ]
        for _ in range(w.randint(1, 4))
    ]
    return _side_by_side(rows, f"{w.randint(18, 32)}% 1fr", "0.6em 1.5em", "align-items:baseline")


def short_columns(w: Wording) -> str:
    count, has_titles = w.pick(2, 2, 3, 4), w.chance(0.6)
    make = w.pick(
        lambda: markup(w.sentences(1, 3)),
        lambda: paragraphs(w, 2),
        lambda: items(w) if count < 4 else w.sentence(),
    )
    row = [f"<b>{w.title(1, 3)}</b><br>" * has_titles + make() for _ in range(count)]
    return _side_by_side([row], "1fr " * count, f"{w.pick(1, 1.5, 3)}em")


def addresses(w: Wording) -> str:
    def address() -> str:
        lines = (
            w.title(1, 4),
            f"{w.randint(1, 400)} {w.coined().title()} Street",
            f"{w.coined()}@{w.coined()}.org",
            f"Tel. {w.randint(100, 999)} {w.randint(1000, 99999)}",
        )
        return "<br>".join([w.name(), *lines[w.pick(0, 0, 1) : w.randint(2, 4)]])

    count = w.pick(2, 2, 3)
    rows = [[address() for _ in range(count)] for _ in range(w.pick(1, 1, 2))]
    return _side_by_side(rows, "1fr " * count, "1em 2em", f"text-align:{w.pick('left', 'center')}")


def form(w: Wording) -> str:
    def entry() -> str:
        value = w.pick("", "", w.name(), str(w.year()), w.title(1, 4))
        blank = w.pick(
            f"<span style='display:inline-block;min-width:{w.randint(5, 12)}em;border-bottom:1px solid'>&nbsp;{value}</span>",
            "_" * w.randint(8, 20),
        )
        return f"{w.title(1, 3)}: " + w.pick(blank, blank, "&emsp;☐ Yes &emsp;☐ No")

    if w.chance(0.3):
        labels = w.sample(
            ["To", "From", "Date", "Subject", "Re", "Cc", "Keywords", "Present"], w.randint(2, 4)
        )
        return _side_by_side([[f"<b>{label}:</b>", w.title(2, 9)] for label in labels], "6em 1fr", "0.4em")
    rows = ("&emsp;&emsp;".join(entry() for _ in range(w.pick(1, 1, 2, 3))) for _ in range(w.randint(2, 8)))
    return "".join(f"<div style='margin:.6em 0;text-align:left'>{row}</div>" for row in rows)


def code(w: Wording) -> str:
    lines, depth, is_numbered, comments = [], 0, w.chance(0.3), w.pick(0, 0.2, 0.8)
    for at in range(w.randint(3, 18)):
        a, b, c = w.noun(), w.coined(), w.noun()
        text = "    " * depth + w.pick(
            f"{a} = {b}({c});",
            f"if ({a} > {at}) {{",
            "}",
            f"return {b}",
            f'"{a}": {at},',
            f"int {b:8} = {at};",
            f"{a}.{c}()",
        )
        depth = min(max(depth + text.endswith("{") - text.endswith("}"), 0), 3)
        lines.append(
            f"{at + 1:2}  " * is_numbered + (f"{text:34} # {w.title(1, 3)}" if w.chance(comments) else text)
        )
    look = w.pick("", "background:#eee", "border:1px solid", "border-top:1px solid;border-bottom:1px solid")
    return (
        f"<pre style='font:.8em Liberation Mono;white-space:pre-wrap;padding:.4em;{look}'>"
        + "\n".join(lines)
        + "</pre>"
    )


def numbered_lines(w: Wording) -> str:
    rows = [[str(at + 1), w.title(7, 9)] for at in range(w.randint(8, 25))]
    return _side_by_side(rows, "3em 1fr", f"{w.pick(0, 1)}em 0")


def index(w: Wording) -> str:
    pages = w.pick(
        lambda: f", {w.randint(1, 400)}",
        lambda: f" {w.randint(1, 99)}, {w.randint(100, 400)}–{w.randint(1, 9)}",
    )
    entries = sorted(w.title(1, 3) + pages() for _ in range(w.randint(15, 70)))
    return f"<div style='columns:{w.pick(2, 3)};text-align:left'>{'<br>'.join(entries)}</div>"


def equations(w: Wording) -> str:
    rows = [
        [
            f"<div style='text-align:right'>{markup(w.formula())}</div>",
            "=",
            markup(" + ".join(w.formula() for _ in range(w.randint(1, 3)))),
            f"({at + 1})",
        ]
        for at in range(w.randint(1, 4))
    ]
    return _side_by_side(rows, "2fr 1em 4fr 2em", "0.4em")


def box(w: Wording) -> str:
    look = w.pick(
        "border:1px solid",
        f"background:{w.choice(TINTS)}",
        "border:1px solid;background:#eee",
        "border-top:1px solid;border-bottom:1px solid",
    )
    return f"<div style='{look};padding:.5em;margin:.5em 0'>{heading(w)}{w.pick(paragraphs, items)(w)}</div>"


def chart(w: Wording) -> str:
    width, height, size = w.randint(330, 520), w.randint(130, 260), w.pick(8, 9, 11)
    parts: list[str] = []

    def text(x: float, y: float, words: object, anchor: str = "middle") -> None:
        parts.append(f"<text x={x:.0f} y={y:.0f} text-anchor={anchor}>{words}</text>")

    def rect(x: float, y: float, across: float, down: float, fill: str, stroke: str = "none") -> None:
        parts.append(
            f"<rect x={x:.1f} y={y:.1f} width={across:.1f} height={down:.1f} fill='{fill}' stroke='{stroke}' />"
        )

    def line(*points: float, colour: str = "#777") -> None:
        parts.append(
            f"<polyline points='{' '.join(f'{p:.1f}' for p in points)}' fill=none stroke='{colour}' />"
        )

    kind = w.pick("bars", "bars", "stacked", "level", "level", "lines", "lines", "pie", "diagram", "image")
    count, series, ticks = w.randint(3, 13), w.pick(1, 2, 3, 4), w.randint(4, 9)
    left, right, bottom = 130 if kind == "level" else 50, width - w.pick(10, 45, 100), height - 45
    unit, mark, has_values, has_grid = (
        w.pick(1, 5, 10, 0.5, 2000),
        w.pick("", "", "%"),
        w.chance(0.55),
        w.chance(0.6),
    )
    name, edge = (
        w.pick(w.labels(), lambda: str(w.year()), lambda: w.coined()[:5].title()),
        w.pick("none", "#000"),
    )
    colours = w.sample(TINTS, 4)
    if w.chance(0.5):
        rect(1, 1, width - 2, height - 2, w.pick("none", "none", "#eee"), "#000")
    if kind == "pie":
        x, y, radius, angle = width / 2, height / 2, height / 3, 0.0
        for at in range(count):
            end = angle + tau / count * w.uniform(0.4, 1.3)
            rim = [f"{x + radius * cos(a):.1f},{y + radius * sin(a):.1f}" for a in (angle, end)]
            parts.append(
                f"<path d='M{x},{y} L{rim[0]} A{radius},{radius} 0 0 1 {rim[1]}Z' fill='{colours[at % 4]}' />"
            )
            text(
                x + 1.2 * radius * cos(end),
                y + 1.3 * radius * sin(end),
                f"{w.title(1, 2)} {w.randint(1, 40)}%",
                "start" if cos(end) > 0 else "end",
            )
            angle = end
    elif kind == "diagram":
        across, down = w.randint(2, 4), w.randint(2, 4)
        for at in range(across * down):
            x, y = (at % across + 0.15) * width / across, (at // across + 0.15) * height / down
            if w.chance(0.8):
                rect(x, y, 0.7 * width / across, 0.6 * height / down, w.pick("none", colours[0]), "#000")
                text(x + 0.35 * width / across, y + 0.35 * height / down, w.title(1, 2))
                line(x + 20, y + 0.6 * height / down, x + w.pick(20, 70), y + height / down)
                line(x + 17, y - 5, x + 20, y, x + 23, y - 5)
    else:
        if w.chance(0.5):
            rect(left, 15, right - left, bottom - 15, w.pick("none", "#ddd"), "#000")
        line(left, 15, left, bottom, right, bottom)
        for at in range(ticks + 1):
            value = f"{at * unit:,}{mark}"
            if kind == "level":
                text(x := left + at * (right - left) / ticks, bottom + 14, value)
                line(x, 15 if has_grid else bottom, x, bottom + 3)
            else:
                text(left - 6, (y := bottom - at * (bottom - 15) / ticks) + 3, value, "end")
                line(left - 3, y, right if has_grid else left, y)
                if width - right == 45:
                    text(right + 6, y + 3, at * 20, "start")
        step = (bottom - 15 if kind == "level" else right - left) / count
        for at in range(count):
            base = 0.0
            if kind == "level":
                text(left - 5, 18 + (at + 0.5) * step, w.title(1, 3)[:24], "end")
            else:
                for row, word in enumerate(name().replace("⟨", "").replace("⟩", "").split()[:2]):
                    text(left + (at + 0.5) * step, bottom + 13 + row * size, word[: int(step / size * 1.8)])
            for own in range(series * (kind not in ("lines", "image"))):
                share = w.uniform(0.1, 0.9) / (1 if kind == "bars" else series)
                if kind == "level":
                    rect(
                        x := left + base * (right - left),
                        15 + (at + 0.2) * step,
                        across := share * (right - left),
                        0.6 * step,
                        colours[own],
                        edge,
                    )
                    place = x + (across / 2 if series > 1 else across + 12), 18 + (at + 0.5) * step
                else:
                    across, down = 0.7 * step / (series if kind == "bars" else 1), share * (bottom - 15)
                    x, y = (
                        left + (at + 0.15) * step + own * across * (kind == "bars"),
                        bottom - base * (bottom - 15) - down,
                    )
                    rect(x, y, across, down, colours[own], edge)
                    place = x + across / 2, y + (-3 if kind == "bars" else down / 2 + 3)
                base += share * (kind != "bars")
                if has_values:
                    text(*place, f"{share * 90:.{int(unit == 5)}f}{mark}")
        for own in range(series * (kind == "lines")):
            points = [
                (left + (at + 0.5) * step, 20 + (own + w.random()) * (bottom - 25) / series)
                for at in range(count)
            ]
            line(*(value for point in points for value in point), colour="#36a")
            for x, y in points * has_values:
                text(x, y - 4, f"{w.uniform(0, 99):.1f}")
    for own in range(series * (kind != "diagram")):
        x, y = (right + 12, 40 + 15 * own) if width - right == 100 else (60 + own * 85, height - 10)
        rect(x, y - 7, w.pick(7, 7, 14), 7, colours[own], edge)
        text(x + 17, y, w.title(1, 2)[:14], "start")
    picture = f"<svg viewBox='0 0 {width} {height}' style='width:{width}px;max-width:100%;font-size:{size}px'>{''.join(parts)}</svg>"
    caption = f"<p><b>{w.caption('Figure')}</b></p>"
    return (
        f"<div style='break-inside:avoid'>{w.pick(caption + picture, picture + caption, picture * 2)}</div>"
    )


LOOKALIKES: tuple[Callable[[Wording], str], ...] = (
    *[items] * 4, *[chart] * 5, slide, contents, side_headings, side_headings, short_columns, short_columns,
    addresses, form, code, numbered_lines, index, equations, box,
)  # fmt: skip
