"""Generated tables, before any program has set them: their cells, and the kind of their ruling."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from wording import MISSING, SHORT_HEADS, UNITS, Wording

FIRST_COLOUR = 0x100001  # each cell's text has a colour of its own, which is how its truth is found again


@dataclass
class Cell:
    text: str  # a newline breaks the line
    row: int
    column: int
    row_span: int = 1
    column_span: int = 1
    align: str = "left"
    bold: bool = False
    indent: int = 0
    currency: str = ""  # stands apart, at the cell's left edge
    colour: int = 0


@dataclass
class Table:
    """`ruling` is grid, rows, booktabs, columns, shaded or none."""

    ruling: str
    columns: int = 0
    rows: int = 0
    header_rows: int = 0
    cells: list[Cell] = field(default_factory=list)
    breaks: set[int] = field(default_factory=set)  # rows that begin a group
    sections: set[int] = field(default_factory=set)  # rows that only name one
    groups: set[int] = field(default_factory=set)  # columns that begin one
    widths: list[float] = field(default_factory=list)  # in characters
    wraps: list[bool] = field(default_factory=list)

    @property
    def parts_rows(self) -> bool:
        return self.ruling in ("grid", "rows")

    def filled(self) -> list[list[Cell]]:
        """The cells that begin in each row, with empty ones in the gaps."""
        taken = {
            (c.row + down, c.column + right): c
            for c in self.cells
            for down in range(c.row_span)
            for right in range(c.column_span)
        }
        slots = [
            [taken.get((row, column), Cell("", row, column)) for column in range(self.columns)]
            for row in range(self.rows)
        ]
        return [
            [c for column, c in enumerate(own) if (c.row, c.column) == (row, column)]
            for row, own in enumerate(slots)
        ]


@dataclass
class Truth:
    """The cells of one file, by their colours."""

    cells: list[tuple[int, ...]] = field(default_factory=list)
    tables: int = 0

    def enter(self, table: Table) -> Table:
        for cell in table.cells:
            cell.colour = FIRST_COLOUR + len(self.cells)
            place = cell.row, cell.column, cell.row_span, cell.column_span
            self.cells.append((self.tables, *place, cell.row < table.header_rows))
        self.tables += 1
        return table


@dataclass
class _Column:
    make: Callable[[], str]
    align: str
    width: float
    wraps: bool = False
    is_number: bool = False


def make_table(w: Wording, room: float, ruling: str, most_rows: int = 40) -> Table:
    """`room` is the width in characters."""
    table = Table(ruling)
    is_text = w.chance(0.2 if w.is_scientific else 0.3)
    if room > 50 and w.chance(0.2 if ruling == "none" else 0.01):
        return _timeline(w, table)
    columns = _text_columns(w, room, table) if is_text else _number_columns(w, room)
    is_grouped = len(columns) > 2 and w.chance(0.22)
    if is_grouped:
        columns[1] = _column(w.labels(), w.pick("left", "left", "center"))
        while len(columns) > 3 and sum(column.width + 2 for column in columns) > room:
            columns.pop()
    table.columns, table.widths = len(columns), [column.width for column in columns]
    table.wraps = [column.wraps for column in columns]
    if w.chance(0.65 if len(columns) == 2 else 0.96):
        _add_header(w, table, columns, 1 + is_grouped)
    rows = (
        w.pick(2, 3, 3, 4, 5, 6, 8) if is_text else w.pick(1, 2, 3, 3, 4, 4, 5, 6, 7, 8, 10, 12, 16, 22, 36)
    )
    _add_body(w, table, columns, max(min(rows, most_rows), 3 - table.header_rows * 2), is_grouped)
    return table


def _timeline(w: Wording, table: Table) -> Table:
    year, step = w.year(), w.pick(1, 1, 3)
    table.columns, table.rows, table.widths, table.wraps = 2, w.randint(4, 16), [4, 50], [False, False]
    for row in range(table.rows):
        year += w.randint(1, step)
        table.cells += [Cell(str(year), row, 0), Cell(w.title(3, 7), row, 1)]
    return table


def _column(make: Callable[[], str], align: str, is_number: bool = False) -> _Column:
    return _Column(make, align, max(len(make()) for _ in range(8)), is_number=is_number)


def _number_columns(w: Wording, room: float) -> list[_Column]:
    columns = [_column(w.labels(), w.pick("left", "left", "left", "left", "center"))]
    if w.chance(0.08 if w.is_scientific else 0.3):
        longest = w.pick(5, 8, 14)
        columns = [_Column(lambda: w.title(1, longest), "left", min(w.uniform(14, 45), room / 2), True)]
    align = (
        w.pick("center", "center", "center", "right", "left")
        if w.is_scientific
        else w.pick("right", "right", "center")
    )
    kinds = [w.numbers() for _ in range(w.pick(1, 1, 1, 2, 2, 3, 9))]
    marks = w.pick(("✓", ""), ("✓", "×"), ("Yes", "No"), ("X", "", ""), ("•", ""))
    marked = w.pick(0, 0, 0, 0, 0, 0, 0, 0, 0.4, 0.9)
    for at in range(w.pick(1, 2, 2, 3, 3, 4, 4, 5, 6, 6, 8, 9, 12, 16)):
        if w.chance(marked):
            column = _column(lambda: w.choice(marks), "center")
        elif w.chance(0.1):
            column = _column(w.labels(), w.pick("left", align))
        else:
            column = _column(kinds[at % len(kinds)], align, True)
        column.width = max(column.width, 4)
        if at and sum(own.width + 2 for own in (*columns, column)) > room:
            break
        columns.append(column)
    return columns


def _text_columns(w: Wording, room: float, table: Table) -> list[_Column]:
    def prose() -> Callable[[], str]:
        longest, bullet = w.pick(5, 8, 14, 25, 45), w.pick("• ", "– ", "") if w.chance(0.2) else None
        if bullet is not None and table.parts_rows:
            return lambda: "\n".join(bullet + w.title(1, min(longest, 12)) for _ in range(w.randint(1, 4)))
        return w.pick(lambda: w.title(1, longest), lambda: w.sentence(2, longest))

    if table.parts_rows and w.chance(0.04):
        return [_column(w.labels(), w.pick("left", "center"))]
    if table.ruling != "none" and room > 60 and w.chance(0.2):  # a phrase in each cell, on one line
        phrases = [_column(lambda: w.title(2, 5), "left") for _ in range(1 + (room > 100))]
        return [_column(w.labels(), "left"), *phrases]
    count = max(min(w.pick(2, 2, 2, 3, 3, 3, 4, 4, 5, 6), int(room / 16)), 2)
    # Two unruled columns, with running text in the second, are side headings or a list.
    has_prose = count > 2 or table.ruling != "none"
    wrapping = {at for at in range(count) if has_prose and w.chance(0.55 if at else 0.25)}
    columns = [
        _Column(prose(), w.pick("left", "left", "left", "justify", "center"), 0, True)
        if at in wrapping
        else _column(w.labels() if w.chance(0.8) or not at else w.numbers(), w.pick("left", "left", "center"))
        for at in range(count)
    ]
    for column in columns:
        if column.width > room / count:
            column.width, column.wraps = room / count - 2, True
    left = room * w.uniform(0.8, 1) - sum(column.width + 2 for column in columns)
    shares = {at: w.uniform(1, 3) for at in sorted(wrapping)}
    for at, share in shares.items():
        columns[at].width = max(left * share / sum(shares.values()), 11)
    return columns


def _folded(text: str, width: float) -> str:
    lines = [""]
    for word in text.split(" "):
        if lines[-1] and len(lines[-1]) + len(word) >= width and text.count("⟨") == 0:
            lines.append(word)
        else:
            lines[-1] = f"{lines[-1]} {word}".strip()
    return "\n".join(lines)


def _add_header(w: Wording, table: Table, columns: list[_Column], stubs: int) -> None:
    count, bold = len(columns), w.chance(0.6)
    levels = 1 if count - stubs < 2 else w.pick(1, 1, 1, 1, 2, 2, 2, 3 if count > 5 else 1)
    centred, year = w.chance(0.5), w.year()
    style = w.pick("short", "word", "word", "word" if w.is_scientific else "long", "long", "year", "unit")
    spans_down = w.chance(0.55 if w.is_scientific else 0.85)

    def head(column: int) -> str:
        if style == "year" and columns[column].is_number:
            return str(year + column)
        if style == "short" and column:
            return (
                w.pick(w.formula(), w.acronym()[:7].strip() + " ↑")
                if w.is_scientific and w.chance(0.5)
                else w.choice(SHORT_HEADS)
            )
        text = w.title(1, w.pick(2, 4, 7) if style == "long" else w.pick(1, 1, 2))
        unit = (
            w.pick(" ", "\n") + w.choice(UNITS)
            if column and w.chance(0.8 if style == "unit" else 0.08)
            else ""
        )
        is_folded = style == "long" or not w.is_scientific
        return (_folded(text, max(columns[column].width, w.pick(9, 12, 15))) if is_folded else text) + unit

    def fill(row: int, start: int, end: int) -> None:
        if row < levels - 1 and end - start > 1:
            size = w.pick(2, 2, 3, 3, 4, 6, end - start)
            edges = [start + w.pick(0, 0, 0, 1) * (end - start > 2)]
            while edges[-1] < end:
                edges.append(min(edges[-1] + (size if w.chance(0.85) else w.randint(1, 4)), end))
            for left, right in pairwise(sorted({start, *edges})):
                if right - left > 1:
                    room = sum(column.width + 2 for column in columns[left:right])
                    text = _folded(w.pick(w.title(1, 2), w.title(1, 5), str(w.year()), w.acronym()), room + 4)
                    table.cells.append(Cell(text, row, left, 1, right - left, "center", bold))
                    table.groups |= {left, right}
                fill(row + (right - left > 1), left, right)
            return
        for column in range(start, end):
            if column >= stubs or count == 1 or w.chance(0.75):
                first = row if spans_down else levels - 1
                align = "center" if centred and column else columns[column].align.replace("justify", "left")
                table.cells.append(Cell(head(column), first, column, levels - first, 1, align, bold))

    for column in range(stubs):
        fill(0, column, column + 1)
    fill(0, stubs, count)
    table.rows = levels
    if count > 2 and w.chance(0.07):
        table.cells += [
            Cell(w.choice(UNITS) if table.parts_rows else f"({at})", levels, at, align="center")
            for at in range(stubs, count)
        ]
        table.rows += 1
    if count > 1 and w.chance(0.05):
        for cell in table.cells:
            cell.row += 1
        table.cells.append(Cell(w.title(1, 4), 0, 0, 1, count, "center", bold))
        table.rows += 1
    table.header_rows = table.rows


def _add_body(w: Wording, table: Table, columns: list[_Column], rows: int, is_grouped: bool) -> None:
    count = len(columns)
    has_sections = count > 1 and rows > 3 and w.chance(0.25)
    section_align = w.pick("left", "center") if w.is_scientific else w.pick("left", "left", "left", "center")
    section_spans = section_align == "center" or (table.ruling == "grid" and w.chance(0.7))
    indent, bold_stub = w.pick(0, 1, 1) * has_sections, w.chance(0.15)
    empty, missing, mark = w.pick(0, 0, 0, 0, 0.05, 0.15, 0.45), w.pick(0, 0, 0.05, 0.3), w.choice(MISSING)
    currency = "$" * (columns[-1].align == "right" and not w.is_scientific and w.chance(0.2))
    has_errors, is_merged = w.chance(0.05) and not is_grouped, w.chance(0.08)
    stacks = table.parts_rows and w.chance(0.06)
    spans_group = w.chance(0.75)
    size = w.pick(2, 2, 3, 3, 4, 5, 8)
    last = table.rows + rows
    while table.rows < last:
        if has_sections or is_grouped or w.chance(0.1):
            table.breaks.add(table.rows)
        if has_sections and w.chance(0.9):
            text = w.title(1, 4) + w.pick("", "", ":")
            text = text if section_spans else _folded(text, max(columns[0].width, 16))
            table.cells.append(
                Cell(text, table.rows, 0, 1, count if section_spans else 1, section_align, w.chance(0.7))
            )
            table.sections.add(table.rows)
            table.rows += 1
        own = size if w.chance(0.6) else w.randint(1, 6)
        spanning = {0} if is_grouped else set()
        if is_grouped and spans_group and count > 3 and w.chance(0.15):
            spanning.add(w.pick(1, count - 1))
        for at in sorted(spanning):
            text = _folded(columns[at].make(), w.pick(12, 40) if spans_group and own > 2 else 99)
            table.cells.append(
                Cell(text, table.rows, at, own if spans_group else 1, 1, columns[at].align, bold_stub)
            )
        for _ in range(own):
            at, is_first = 0, table.rows <= table.header_rows + has_sections
            while at < count:
                column, span = columns[at], 1
                if is_merged and at > 1 and not spanning - {0} and w.chance(0.15):
                    span = min(w.randint(2, 4), count - at)
                if at not in spanning and not (at > is_grouped and w.chance(empty)):
                    text = mark if column.is_number and w.chance(missing) else column.make()
                    text += f"\n({w.uniform(0, 9):.2f})" * (stacks and column.is_number)
                    cell = Cell(text, table.rows, at, 1, span, "center" if span > 1 else column.align)
                    cell.bold, cell.indent = (w.chance(0.05) if at else bold_stub), indent * (at == 0)
                    cell.currency = currency * (column.is_number and span == 1 and (is_first or size == 2))
                    table.cells += [cell] * bool(text)
                at += span
            table.rows += 1
            if has_errors and columns[-1].is_number and not table.parts_rows:
                table.cells += [
                    Cell(f"({w.uniform(0, 2):.3f})", table.rows, at, align=columns[at].align)
                    for at in range(1, count)
                ]
                table.rows += 1
    if columns[-1].is_number and w.chance(0.3):
        span = 2 if is_grouped and (table.ruling == "grid" or w.chance(0.3)) else 1
        text = w.pick("Total", "Total", "Average", "Total " + w.noun())
        table.cells.append(
            Cell(
                text,
                table.rows,
                0,
                1,
                span,
                "center" if span > 1 and table.ruling != "grid" else columns[0].align,
                True,
            )
        )
        table.cells += [
            Cell(column.make(), table.rows, at, align=column.align, bold=True, currency=currency)
            for at, column in enumerate(columns)
            if at >= span and column.is_number
        ]
        table.breaks.add(table.rows)
        table.rows += 1
