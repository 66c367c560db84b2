"""Generated pages for LibreOffice, as flat OpenDocument text."""

import re
from html import escape

from content import Cell, Truth, make_table
from web_pages import FONTS
from web_tables import TINTS
from wording import Wording

SPACES = {name: name for name in ("office", "style", "text", "table")} | {"fo": "xsl-fo-compatible"}
WIDTH = 480  # of the text, in points


class OfficeDocument:
    def __init__(self, w: Wording, truth: Truth):
        self.w, self.truth = w, truth
        self.styles: dict[tuple[str, str], str] = {}
        self.font, self.size = FONTS[0], 10.0

    def write(self, count: int) -> str:
        w, blocks = self.w, []
        for _ in range(count):
            self.font, self.size = w.choice(FONTS), w.pick(9, 10, 11, 12)
            blocks.append(self._paragraph(w.title(1, 6) * w.chance(0.5), 'fo:break-before="page"', bold=True))
            blocks += [
                w.pick(self._table, self._table, self._table, self._prose, self._list)()
                for _ in range(w.randint(2, 4))
            ]
        spaces = " ".join(
            f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in SPACES.items()
        )
        styles = "".join(
            f'<style:style style:name="{name}" style:family="{family}">{body}</style:style>'
            for (family, body), name in self.styles.items()
        )
        return (
            f'<?xml version="1.0" encoding="UTF-8"?><office:document {spaces} office:version="1.2" '
            'office:mimetype="application/vnd.oasis.opendocument.text">'
            f"<office:automatic-styles>{styles}</office:automatic-styles>"
            f"<office:body><office:text>{''.join(blocks)}</office:text></office:body></office:document>"
        )

    def _style(self, family: str, properties: str, more: str = "") -> str:
        body = f"<style:{family}-properties {properties}/>{more}"
        return self.styles.setdefault((family, body), f"s{len(self.styles)}")

    def _paragraph(self, text: str, look: str, bold: bool = False, colour: int = 0, scale: float = 1) -> str:
        font = (
            f'fo:font-family="{self.font}" fo:font-size="{self.size * scale:.1f}pt" fo:color="#{colour:06x}"'
        )
        font += ' fo:font-weight="bold"' * bold
        name = self._style("paragraph", look, f"<style:text-properties {font}/>")
        plain = escape(re.sub("[⟨⟩^_{}]", "", text)).replace("\t", "<text:tab/>")
        return "".join(f'<text:p text:style-name="{name}">{line}</text:p>' for line in plain.split("\n"))

    def _prose(self) -> str:
        look = f'fo:margin-top="6pt" fo:margin-bottom="6pt" fo:text-align="{self.w.pick("left", "justify")}"'
        return self._paragraph(self.w.sentences(1, 6), look)

    def _list(self) -> str:
        w = self.w
        label, indent, longest = w.pick("•", "-", "{}.", "({})", "1.{}"), w.pick(18, 36), w.pick(4, 12, 40)
        text = "\n".join(f"{label.format(at + 1)}\t{w.sentence(1, longest)}" for at in range(w.randint(2, 8)))
        return self._paragraph(text, f'fo:margin-left="{indent + 18}pt" fo:text-indent="-{indent}pt"')

    def _table(self) -> str:
        w, scale = self.w, self.w.pick(1, 0.9, 0.8)
        ruling = w.pick("grid", "grid", "grid", "grid", "rows", "booktabs", "none")
        table = self.truth.enter(make_table(w, WIDTH / (0.68 * scale * self.size), ruling, 22))
        widths = [
            max([width, *(len(word) for c in table.cells if c.column == at for word in c.text.split())]) + 3
            for at, width in enumerate(table.widths)
        ]
        unit = min(WIDTH / sum(widths), scale * self.size * w.pick(0.62, 0.8, 2))
        line, tint = f"{w.pick(0.25, 0.5, 1)}pt solid #000000", w.choice(TINTS) * w.chance(0.5)
        level, padding = w.pick("top", "top", "middle", "bottom"), w.pick(0, 0, 1, 3, 5)

        justifies = w.chance(0.25)

        def element(cell: Cell) -> str:
            end = cell.row + cell.row_span
            sides = ["left", "right"] * (ruling == "grid")
            sides += ["top"] * (table.parts_rows or (ruling == "booktabs" and not cell.row))
            sides += ["bottom"] * (
                table.parts_rows
                or (ruling == "booktabs" and (end in (table.header_rows, table.rows) or cell.column_span > 1))
            )
            look = "".join(f'fo:border-{side}="{line}" ' for side in sides)
            look += f'fo:padding-left="4pt" fo:padding-right="4pt" fo:padding-top="{padding}pt" fo:padding-bottom="{padding}pt" '
            look += (
                f'style:vertical-align="{"middle" if cell.row_span > 1 and not table.parts_rows else level}"'
            )
            if tint and cell.row < table.header_rows:
                look += f' fo:background-color="#{"".join(2 * digit for digit in tint[1:])}"'
            align = "justify" if justifies and table.wraps[cell.column] else cell.align
            own = f'fo:text-align="{align}" fo:margin-left="{8 * cell.indent}pt"'
            return (
                f'<table:table-cell table:style-name="{self._style("table-cell", look)}" '
                f'table:number-rows-spanned="{cell.row_span}" table:number-columns-spanned="{cell.column_span}">'
                f"{self._paragraph(cell.text, own, cell.bold, cell.colour, scale)}</table:table-cell>"
            )

        names = [
            self._style("table-column", f'style:column-width="{unit * width:.1f}pt"') for width in widths
        ]
        parts = [f'<table:table-column table:style-name="{name}"/>' for name in names]
        for row in table.filled():
            made = {cell.column: element(cell) for cell in row}
            slots = "".join(made.get(at, "<table:covered-table-cell/>") for at in range(table.columns))
            parts.append(f"<table:table-row>{slots}</table:table-row>")
        name = self._style(
            "table",
            f'style:width="{unit * sum(widths):.1f}pt" table:align="{w.pick("left", "center")}" style:may-break-between-rows="false"',
        )
        caption = self._paragraph(
            w.caption(),
            f'fo:margin-top="{w.pick(0, 4, 10)}pt" fo:margin-bottom="{w.pick(0, 4, 10)}pt"',
            w.chance(0.6),
        )
        note = self._paragraph(w.note() * w.chance(0.5), f'fo:margin-bottom="{w.pick(0, 8)}pt"', scale=0.8)
        return f'{caption * w.chance(0.65)}<table:table table:style-name="{name}">{"".join(parts)}</table:table>{note}'
