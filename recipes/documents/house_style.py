"""A random house style for a generated document: its paper, fonts, spacing, headings and lists, as CSS."""

from dataclasses import dataclass
from random import Random

SERIF = (
    "Liberation Serif", "Liberation Serif", "Caladea", "EB Garamond", "Noto Serif", "Linux Libertine O",
    "P052", "Nimbus Roman", "DejaVu Serif",
)  # fmt: skip
SANS = (
    "Liberation Sans",
    "Liberation Sans",
    "Carlito",
    "Carlito",
    "DejaVu Sans",
    "Lato",
    "Open Sans",
    "Roboto",
)
MONOSPACE = ("Liberation Mono", "DejaVu Sans Mono", "Nimbus Mono PS")
COLOURS = ("#1f3864", "#2e74b5", "#4f81bd", "#c00000", "#007a5e", "#595959", "#e36c0a", "#5b2c83")
SHADES = ("#eeeeee", "#deeaf6", "#fff2cc", "#e2efd9", "#f5f5f5")
BULLETS = ("disc", "circle", "square", *(f"'{mark}'" for mark in "••••◦▪–-o➢✓*■·❖"))
COUNTERS = ("1.", "1.", "1.", "1)", "(1)", "a.", "a)", "(a)", "i.", "(i)", "A.", "I.")
NUMBERINGS = (("1", "1.1", "1.1.1", ""), ("1.", "1.1.", "1.1.1.", ""), ("1.", "1.1", "", ""))
OUTLINES = (
    ("I.", "A.", "1.", "a)"),
    ("A.", "I.", "1.", "a."),
    ("I.", "1.", "a)", "(1)"),
    ("1.", "a.", "i.", ""),
    ("1.", "a)", "(1)", "(a)"),
)


@dataclass(frozen=True)
class Genre:
    papers: tuple[tuple[int, int], ...]  # in points
    sizes: tuple[float, float]
    columns: tuple[int, ...]
    indents: float  # the chance that paragraphs are indented, and not spaced
    pages: int
    blocks: dict[str, float]  # how often each kind turns up


OFFICE = (595, 842), (612, 792)
USUAL = {"paragraph": 10, "short": 3, "items": 4, "lead_in": 1, "figure": 0.5, "table": 0.5, "quote": 0.4}
PRINTED = {"paragraph": 14, "items": 0.8, "lead_in": 2, "figure": 1.5}
GENRES = {
    "report": Genre(OFFICE, (10, 12), (1,), 0.1, 4, USUAL | {"box": 0.6, "fields": 0.5, "columns": 0.3}),
    "minutes": Genre(
        OFFICE, (10, 12), (1,), 0.1, 2,
        {"paragraph": 5, "short": 6, "items": 4, "lead_in": 3, "fields": 2, "lines": 1},
    ),
    "letter": Genre(OFFICE, (10, 12), (1,), 0.25, 1, {"paragraph": 10, "short": 3, "items": 2, "lines": 1}),
    "manual": Genre(
        (*OFFICE, (504, 661)), (9, 11), (1, 1, 1, 2), 0, 3, USUAL | {"code": 4, "box": 1.5, "short": 5}
    ),
    "datasheet": Genre(
        OFFICE, (8, 11), (1, 1, 2), 0, 2, USUAL | {"columns": 5, "lines": 2, "fields": 2, "paragraph": 4}
    ),
    "journal": Genre(
        (*OFFICE, (595, 782)), (8.5, 10.5), (1, 2, 2, 2), 0.8, 2, PRINTED | {"table": 0.4, "box": 0.4}
    ),
    "magazine": Genre(OFFICE, (9, 10.5), (2, 3, 3), 0.8, 1, PRINTED | {"pull_quote": 1.2, "box": 1}),
    "book": Genre(
        ((434, 643), (439, 652), (499, 709), (420, 595)), (9.5, 12), (1,), 0.65, 11,
        PRINTED | {"items": 1.3, "quote": 2, "lead_in": 0.3, "short": 0.5, "figure": 0.2, "pull_quote": 0.1},
    ),
    "web": Genre(OFFICE, (10, 13), (1,), 0, 2, USUAL | {"code": 1.5, "columns": 2, "lines": 1, "box": 1}),
    "form": Genre(
        OFFICE, (9, 11), (1,), 0, 2, {"fields": 5, "short": 3, "questions": 5, "paragraph": 2, "items": 2}
    ),
    "slides": Genre(
        ((720, 540), (960, 540)), (17, 28), (1,), 0, 6,
        {"items": 10, "short": 3, "columns": 1.5, "figure": 1, "code": 0.5},
    ),
}  # fmt: skip


class HouseStyle:
    def __init__(self, random: Random, name: str):
        self.random, self.name, self.genre = random, name, GENRES[name]
        choose, uniform = random.choice, random.uniform
        self.is_printed = name in ("journal", "magazine", "book")
        self.paper, self.size = choose(self.genre.papers), round(2 * uniform(*self.genre.sizes)) / 2
        self.columns, self.colour = choose(self.genre.columns), choose(COLOURS)
        self.font = choose(SERIF if self.chance(0.9 if self.is_printed else 0.4) else SANS)
        self.other_font = choose(SANS) if self.chance(0.45) else self.font
        self.leading = uniform(1.13, 1.35) if self.is_printed or self.chance(0.75) else uniform(1.35, 1.9)
        self.indent = uniform(0.9, 1.6 if self.is_printed else 3.3) * self.chance(self.genre.indents)
        spaced = choose([self.leading, uniform(0.35, 1), uniform(0.5, 1.2)])
        self.gap = spaced * (not self.indent or self.chance(0.1 if self.is_printed else 0.6))
        self.gap *= not self.chance(0.08 * (not self.is_printed))  # only short lines part the paragraphs
        self.is_justified = self.chance(0.85 if self.is_printed else 0.2)
        self.has_side_headings = (
            name in ("manual", "report", "datasheet") and self.columns == 1 and self.chance(0.22)
        )
        is_numbered = self.chance({"book": 0.65, "slides": 0, "magazine": 0, "web": 0.1}.get(name, 0.4))
        outlines = OUTLINES if self.chance(0.65 if name in ("book", "minutes") else 0.15) else NUMBERINGS
        self.numbering = choose(outlines) if is_numbered else ("",) * 4
        self.bullets = [choose(BULLETS) for _ in range(3)]
        self.hang = uniform(1.2, 3.2)  # from a heading's number to its words, in ems

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def some(self, *options: tuple[float, str]) -> str:
        return "".join(f"{style};" for share, style in options if self.chance(share))

    def headings(self) -> list[str]:
        """The CSS of four levels. Each differs from the text in its type, or has a number and space."""
        choose, uniform = self.random.choice, self.random.uniform
        is_modest = self.chance(
            {"minutes": 0.85, "form": 0.7, "journal": 0.6, "book": 0.5, "slides": 0}.get(self.name, 0.25)
        )
        top = choose([1, 1, uniform(1, 1.2)]) if is_modest else uniform(1.2, 1.75)
        tint = f"color:{self.colour};" * self.chance(0.1 if self.name in ("book", "minutes") else 0.45)
        is_plain = self.name == "book" and self.chance(0.55)
        before, styles = self.gap + uniform(0.2, 1.2) + 0.7 * (not self.gap), []
        after = choose([0, 0.2, 0.4, max(self.gap, 0.5), self.leading])
        least_after = choose([0.3, 0.6, 1.2])
        for level in range(4):
            size = 1 + (top - 1) * (1, 0.5, 0.15, 0)[level]
            bold, italic, capitals, line = (
                "font-weight:bold;",
                "font-style:italic;",
                "text-transform:uppercase;",
                "text-decoration:underline;",
            )
            looks = [bold] * 5 + [bold + capitals] * (3 - level) + [bold + italic, italic] * level
            looks += (
                [bold + line, line, line + capitals, bold + line + capitals]
                * (1 + (self.name == "minutes"))
                * (not self.is_printed and size < 1.1)
            )
            looks += [capitals, "font-variant:small-caps;"] * (level < 2) + [""] * 4 * (size > 1.15)
            if is_plain:
                looks = [italic] * 2 + [""] * 2 * bool(self.numbering[level] or size > 1.12)
                before, after = max(before, 1.4), max(after, least_after)
            font, above = self.font if is_plain else self.other_font, before * (1 - 0.12 * level)
            style = f"font-family:'{font}';font-size:{size * self.size:.1f}pt;{choose(looks)}{tint}"
            style += f"margin:{above * self.size:.1f}pt 0 {after * self.size:.1f}pt;"
            if level == 0 and not self.has_side_headings:
                style += self.some(
                    (0.15, "text-align:center"), (0.015, "text-align:right"),
                    (0.1 * (not is_plain), "border-bottom:0.7pt solid;padding-bottom:2pt"),
                    (0.06 * (not is_plain), f"background:{self.colour};color:white;padding:2pt 4pt"),
                )  # fmt: skip
            styles.append(style)
        return styles

    def css(self) -> str:
        choose, uniform, some = self.random.choice, self.random.uniform, self.some
        width, height = self.paper
        side = uniform(36, 55) if self.columns > 1 or self.name == "slides" else uniform(0.08, 0.15) * width
        top, bottom = uniform(50, 85), uniform(50, 85)
        top = uniform(20, 50) if self.name == "slides" else top
        small, item_gap = uniform(0.75, 0.92), choose([0, 0, 0.25, self.gap / 2, self.gap])
        step, hang = uniform(0.8, 3.2), uniform(0.9, 2.2)
        align = choose(["left", "left", "center", "center", "center", "right"][: 5 + self.chance(0.3)])
        display = f"font-family:'{self.other_font}';text-align:{align};"
        display += some((0.65, "font-weight:bold"), (0.25, f"color:{self.colour}"))
        title = (
            uniform(1, 1.4)
            if self.name in ("minutes", "form")
            else uniform(1.5, 4 if self.name == "magazine" else 2.5)
        )
        is_modest = title < 1.4
        return f"""
        @page{{size:{width}pt {height}pt;margin:0}} *{{box-sizing:border-box}}
        body{{margin:0;font:{self.size}pt/{self.leading:.2f} '{self.font}';orphans:1;widows:1}}
        .page{{width:{width}pt;height:{height - 1}pt;padding:{top:.0f}pt {side:.0f}pt {bottom:.0f}pt;
          position:relative;
          break-after:page;display:flex;flex-direction:column;overflow:hidden}}
        .text{{flex:1;min-height:0;
          {
            f"columns:{self.columns};column-fill:auto;column-gap:{uniform(10, 24):.0f}pt" * (self.columns > 1)
        }}}
        .text>:first-child:not(.chapter,.title){{margin-top:0}}
        .head,.foot{{position:absolute;left:{side:.0f}pt;right:{side:.0f}pt;display:flex;
          justify-content:space-between;
          font-size:{min(self.size, 12) * uniform(0.7, 1.15):.1f}pt;line-height:1.2;
          {
            some(
                (0.3, "font-style:italic"),
                (0.25, "font-weight:bold"),
                (0.15, "text-transform:uppercase"),
                (0.2, "color:#666"),
                (0.4, f"font-family:'{self.other_font}'"),
            )
        }}}
        .head{{bottom:{height - top + uniform(8, 22):.0f}pt;{some((0.25, "border-bottom:0.5pt solid"))}}}
        .foot{{top:{height - bottom + uniform(8, 24):.0f}pt;{some((0.15, "border-top:0.5pt solid"))}}}
        p{{margin:0 0 {self.gap:.2f}em;text-align:{"justify" if self.is_justified else "left"};
          text-indent:{self.indent:.1f}em}}
        {
            "h2+p,h3+p,h4+p,h5+p,h1+p," * self.chance(0.7)
        }p.rest,li p,.tight p,.notes p,blockquote p,p.flush{{text-indent:0}}
        h1,h2,h3,h4,h5{{font-weight:normal;line-height:{min(self.leading, 1.25):.2f};break-after:avoid;
          break-inside:avoid}}
        {"".join(f"h{level}{{{style}}}" for level, style in enumerate(self.headings(), 2))}
        .numbered{{padding-left:{self.hang:.1f}em;text-indent:-{self.hang:.1f}em}}
        .number{{display:inline-block;min-width:{self.hang:.1f}em;padding-right:0.4em;text-indent:0}}
        .title,.chapter{{font-size:{title:.2f}em;margin:0 0 0.6em;column-span:all;
          {display}{"font-weight:bold" * is_modest}}}
        .chapter{{font-size:{uniform(1.1, 2.1):.2f}em;
          margin:{choose([0, 0, 30, 70])}pt 0 {uniform(20, 60):.0f}pt}}
        .chapter .label{{display:block;font-size:{choose([0.7, 1, 1, 1.6])}em;
          margin-bottom:{uniform(0, 1):.1f}em}}
        .front{{column-span:all;text-align:{align};text-indent:0;margin-bottom:{uniform(0.4, 1.5):.1f}em}}
        .author{{font-size:{uniform(1, 1.25):.2f}em;
          {some((0.3, "font-weight:bold"), (0.25, "font-style:italic"), (0.15, "font-variant:small-caps"))}}}
        .standfirst{{font-size:{uniform(1, 1.5):.2f}em;
          {some((0.3, "font-style:italic"), (0.25, "font-weight:bold;font-size:1em"))}}}
        .small{{font-size:{small:.2f}em;line-height:1.2}} .tight p{{margin:0;text-align:left}}
          .tight{{margin-bottom:{max(self.gap, 0.6):.2f}em}}
        ul,ol{{list-style:none;margin:{0.5 * (not self.gap)}em 0 {max(self.gap, 0.5):.2f}em;
          padding-left:{hang + choose([0, step, step / 2]):.1f}em;--hang:{hang:.1f}em}}
        li ul,li ol{{margin:{item_gap:.2f}em 0 0;padding-left:{max(step, hang):.1f}em;
          {"font-size:0.87em" * (self.name == "slides")}}}
        li{{margin-bottom:{item_gap:.2f}em;text-align:{"justify" if self.is_justified else "left"}}}
          li p{{margin:{max(self.gap, 0.3):.2f}em 0}}
        .mark{{display:inline-block;min-width:var(--hang);margin-left:calc(-1*var(--hang));
          padding-right:0.3em;text-align:left}}
        .unhung{{padding-left:{choose([0, step]):.1f}em}} .unhung>li>.mark{{margin:0;min-width:0}}
        .references{{--hang:{uniform(1.6, 2.6):.1f}em;padding-left:var(--hang)}}
          .references li{{margin-bottom:{choose([0, 0, 0.4])}em}}
        p.hanging{{padding-left:1.5em;text-indent:-1.5em;margin-bottom:{choose([0, 0.4])}em}}
        blockquote{{margin:0.7em {choose([0, step]):.1f}em 0.7em {max(step, 1.3):.1f}em;
          {
            some(
                (0.6, f"font-size:{max(small, 0.86):.2f}em"),
                (0.3, "font-style:italic"),
                (0.4 * (self.name == "web"), "border-left:2pt solid #aaa;padding-left:1em"),
            )
        }}}
        blockquote.pull{{margin:1em 0;font-size:{uniform(1.2, 1.7):.2f}em;line-height:1.15;
          break-inside:avoid;{display}{some((0.5, "font-style:italic"))}}} .pull p{{text-align:inherit}}
        .listing{{white-space:pre-wrap;text-indent:0;text-align:left;
          margin:0.6em 0 0.8em {choose([0, 0, step]):.1f}em;line-height:1.25;
          {some((0.5, "background:#f0f0f0;padding:5pt"), (0.2, "border:0.5pt solid #999;padding:5pt"))}}}
        .listing,code{{font-family:'{choose(MONOSPACE)}';font-size:{self.size * uniform(0.8, 1):.1f}pt}}
        .box{{padding:0.7em;margin:0.8em 0;break-inside:avoid;
          {choose([f"background:{choose(SHADES)}", "border:0.7pt solid"])};
          {some((0.5, f"font-family:'{self.other_font}';font-size:0.92em"))}}}
        .box>:first-child,.row>div>:first-child{{margin-top:0}} .box>:last-child{{margin-bottom:0}}
        .row{{display:flex;gap:{uniform(1.3, 3):.1f}em;margin:0.9em 0;break-inside:avoid}} .row>div{{flex:1;
          min-width:0}}
        .row>.side{{flex:0 0 {uniform(17, 28):.0f}%;text-align:{choose(["left", "left", "right"])}}}
          .side>*{{font-size:{self.size * uniform(1, 1.15):.1f}pt}}
        .figure{{margin:0.8em 0 1em;break-inside:avoid}} .wide{{column-span:all}} svg{{display:block;
          margin:auto}}
        .caption{{text-indent:0;margin:0.4em 0;
          {
            some(
                (0.7, f"font-size:{small:.2f}em;line-height:1.2"),
                (0.3, "font-style:italic"),
                (0.2, "font-weight:bold"),
                (0.3, "text-align:center"),
                (0.4, f"font-family:'{self.other_font}'"),
            )
        }}}
        p.panel{{text-align:center;text-indent:0;margin:0.5em 0 0}}
        table{{border-collapse:collapse;width:100%;font-size:0.9em}} td{{border:0.5pt solid;padding:1pt 4pt}}
        .notes{{font-size:{choose([small] * 5 + [1]):.2f}em;line-height:1.2}} .notes p{{margin:0 0 {
            choose([0, 0, 0.3])
        }em}}
        .notes:not(:empty)::before{{content:'';display:block;width:{choose([25, 35, 100])}%;
          margin:1em 0 0.4em;{some((0.75, "border-top:0.5pt solid"))}}}
        .notes p.hung,.endnote .hung{{padding-left:2em;text-indent:-2em}}
        .endnote p{{font-size:{small:.2f}em;line-height:1.2;margin:0 0 0.2em}} .hung .number{{min-width:2em}}
        .entry{{font:inherit;display:flex;align-items:last baseline;text-indent:0;text-align:left;
          margin:0 0 {choose([0, 0.2, 0.5])}em}}
        .leader{{flex:1;overflow:hidden;white-space:nowrap;min-width:2em;width:0}}
        sup{{line-height:0;font-size:0.68em}} a{{color:#0563c1}}
        """
