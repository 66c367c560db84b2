"""What an evaluation found, for people and for scripts."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from docgram.model.page import Page

Cell = str | int | float


@dataclass(slots=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def as_text(self) -> str:
        cells = [list(self.columns), *([_show(cell) for cell in row] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
            for row in cells
        ]
        return "\n".join([self.title, *lines])


@dataclass(slots=True)
class Comparison:
    """One page's truth beside its result."""

    name: str
    truth: Page
    result: Page
    score: float  # from 0, all wrong, to 1


@dataclass(slots=True)
class Report:
    scores: dict[str, float]  # the names that `--fail-under` knows
    tables: list[Table] = field(default_factory=list)
    pages: list[Comparison] = field(default_factory=list)

    def as_text(self) -> str:
        summary = Table("Scores", ("name", "value"), list(self.scores.items()))
        return "\n\n".join(table.as_text() for table in [*self.tables, summary]) + "\n"

    def as_json(self) -> str:
        tables = {
            table.title: [dict(zip(table.columns, map(_rounded, row), strict=True)) for row in table.rows]
            for table in self.tables
        }
        scores = {name: _rounded(value) for name, value in self.scores.items()}
        return json.dumps(scores | {"tables": tables}, indent=1, ensure_ascii=False) + "\n"


def _rounded(cell: Cell) -> Cell:
    return round(float(cell), 4) if isinstance(cell, float) else cell


def _show(cell: Cell) -> str:
    return f"{cell:.4f}" if isinstance(cell, float) else str(cell)
