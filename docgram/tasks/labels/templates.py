"""Link template files: a name, a node type, an XPath and an aggregate on each line.

Only the part of XPath that can be answered from an index is accepted; a fault names its line and column.
"""

from __future__ import annotations

from pathlib import Path

from docgram.errors import DocgramError
from docgram.files import read_text
from docgram.patterns import lazy_pattern
from docgram.records import record
from docgram.shipped import find_grammar

LINE, PAGE = "LINE", "PAGE"
ATTRIBUTES = {
    LINE: ("font", "row", "left", "text", "opening", "number", "successor", "parent", "offset"),
    PAGE: ("parity",),
}
AGGREGATES = ("mean", "any", "count")
ANYWHERE, LAST = "//", -1
TOKEN = lazy_pattern(r"\s*(last\(\)|current\(\)/@|[\w-]+|//|::|\.\.|\S)")
POSITION = lazy_pattern(r"[1-9][0-9]{0,5}|last\(\)")
# From each node type: the axes, and the node type that each reaches.
AXES = {
    LINE: dict.fromkeys(("preceding", "following", "preceding-sibling", "following-sibling"), LINE)
    | dict.fromkeys(("parent", "ancestor"), PAGE),
    PAGE: dict.fromkeys(("preceding", "following", "preceding-sibling", "following-sibling"), PAGE)
    | dict.fromkeys(("child", "descendant"), LINE),
}


@record(frozen=True, slots=True)
class Step:
    axis: str
    kind: str
    equal: tuple[tuple[str, str], ...] = ()  # an attribute of the node reached, and one of the path's start
    position: int | None = None  # from 1, or LAST

    @property
    def is_single(self) -> bool:
        return self.position is not None or self.axis in ("parent", "ancestor")


@record(frozen=True, slots=True)
class Template:
    name: str
    source: str
    path: str
    steps: tuple[Step, ...]
    aggregate: str

    @property
    def target(self) -> str:
        return self.steps[-1].kind

    def __str__(self) -> str:
        return f"{self.name}: {self.source}, {self.path}, {self.aggregate}"


def read_templates(name: str | Path) -> list[Template]:
    """From the file `name`, or from the shipped one of that name."""
    return parse_templates(read_text(find_grammar(name, ".links")), str(name))


def parse_templates(text: str, file: str = "") -> list[Template]:
    templates: dict[str, Template] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if (statement := line.partition("#")[0].rstrip()).strip():
            reader = _Reader(statement, file, number)
            template = reader.template()
            if templates.setdefault(template.name, template) is not template:
                raise DocgramError(f"there is a template {template.name!r} already", file, number, 1)
    return list(templates.values())


class _Reader:
    def __init__(self, text: str, file: str, line: int):
        self.text, self.file, self.line = text, file, line
        self.at = self.latest = 0  # where reading goes on, and where the latest token began

    def peek(self) -> str:
        found = TOKEN.match(self.text, self.at)
        return found[1] if found else ""

    def advance(self) -> str:
        token = self.peek()
        self.latest = len(self.text) - len(self.text[self.at :].lstrip())
        self.at = self.latest + len(token)
        return token

    def take(self, token: str) -> bool:
        return self.peek() == token and bool(self.advance())

    def expect(self, choices: tuple[str, ...], what: str) -> str:
        if (token := self.advance()) not in choices:
            raise self.fault(f"expected {what}")
        return token

    def one_of(self, choices: tuple[str, ...], what: str) -> str:
        return self.expect(choices, f"{what}: {', '.join(choices)}")

    def fault(self, cause: str) -> DocgramError:
        return DocgramError(cause, self.file, self.line, self.latest + 1)

    def template(self) -> Template:
        if not (name := self.advance()).replace("-", "a").replace("_", "a").isalnum():
            raise self.fault("expected a template such as `next_line: LINE, following::LINE[1]`")
        self.expect((":",), "a colon after the template's name")
        source = self.one_of((LINE, PAGE), "a node type")
        self.expect((",",), "a comma, then an XPath")
        start, steps = self.at, [self.step(source, source, is_first=True)]
        while self.take("/"):
            if not steps[-1].is_single:
                raise self.fault("only the last step may reach several nodes; add [1] to this one")
            steps.append(self.step(source, steps[-1].kind, is_first=False))
        path = self.text[start : self.at].strip()
        aggregate = self.one_of(AGGREGATES, "an aggregate") if self.take(",") else AGGREGATES[0]
        if self.advance():
            raise self.fault("expected the end of the line")
        return Template(name, source, path, tuple(steps), aggregate)

    def step(self, source: str, context: str, is_first: bool) -> Step:
        axes = AXES[context]
        if is_first and self.take(ANYWHERE):
            axis, kind = ANYWHERE, self.one_of((LINE, PAGE), "a node type")
        elif context == LINE and self.take(".."):
            return Step("parent", PAGE)
        elif context == PAGE and self.take(LINE):
            axis, kind = "child", LINE
        else:
            axis = self.one_of(tuple(axes), f"an axis from a {context}")
            self.expect(("::",), "`::` after the axis")
            kind = self.one_of((axes[axis],), "the node type that this axis reaches")
        equal: list[tuple[str, str]] = []
        position = None
        while position is None and axis not in ("parent", "ancestor") and self.take("["):
            if axis != ANYWHERE and POSITION.fullmatch(self.peek()):
                position = LAST if (token := self.advance()) == "last()" else int(token)
            else:
                equal.append(self.comparison(source, kind))
                while self.take("and"):
                    equal.append(self.comparison(source, kind))
            self.expect(("]",), "`]`")
        if position is None and axis.startswith(("preceding", "following")):
            raise self.fault(f"{axis}:: needs a position at its end, such as [1]")
        return Step(axis, kind, tuple(equal), position)

    def comparison(self, source: str, kind: str) -> tuple[str, str]:
        self.expect(("@",), "a comparison such as `@font = current()/@font`")
        theirs = self.one_of(ATTRIBUTES[kind], f"an attribute of a {kind}")
        for token in "=", "current()/@":
            self.expect((token,), "`= current()/@` and an attribute")
        return theirs, self.one_of(ATTRIBUTES[source], f"an attribute of a {source}")
