"""Rule files: tree grammars in the language of Baldi, Marinai and Soda, section 2.1."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NoReturn

from docgram.errors import DocgramError
from docgram.files import read_text
from docgram.shipped import find_grammar
from docgram.tasks.classes.mxy import CUTS, LEAVES

DEFAULT_THRESHOLD = 30.0
DEFAULT_COST = 10.0
RARE = "*rare"
MAX_NESTING = 30
MAX_TERMS = 100

_TOKEN = re.compile(r"\s*(->|→|b[+-](?=\s*\()|[LHW](?:dw|up)|[0-9.]+|\w+|\S)")
_LABEL = re.compile(rf"({'|'.join(CUTS + LEAVES)}|x)(\d*)")
_NAME = re.compile(r"\s*([\w.-]+)\s*:")
_SECTION = re.compile(r"\s*\[(.*)\]\s*")
_FUNCTIONS = ("b+", "b-", "+", "/", "rnd")
_PREDICATES = ("Ldw", "Lup", "Hdw", "Hup", "Wdw", "Wup")
_GEOMETRY = {
    "span": 2,
    "size": 1,
    "lines": 1,
    "print": 4,
    "type": 1,
    "aspect": 1,
}  # and how many numbers each takes
_OF_THE_PAGE = {"print", "type", "aspect"}


@dataclass
class Term:
    """A node of a rule's pattern or of its result."""

    label: str  # "x" is any label; "" is any cut
    column: int
    negated: bool = False
    repeat: str = ""  # "*" or "+"
    children: list["Term"] | None = None  # None leaves them open
    predicates: list[tuple[str, float, bool]] = field(default_factory=list)  # name, value, negated
    geometry: dict[str, tuple[float, ...]] = field(default_factory=dict)
    functions: list[tuple[str, list["Term"]]] = field(default_factory=list)
    share: float | None = None  # of its parent, for a new node
    tag: str = ""
    slot: int | None = None  # joins a term of the result to the term of the pattern that it stands for

    def walk(self) -> list["Term"]:
        """This term and all inside it, as they are written."""
        inner = [term for _, terms in self.functions for term in terms] + (self.children or [])
        return [self, *(term for child in inner for term in child.walk())]


@dataclass(frozen=True)
class Rule:
    name: str
    pattern: Term
    result: Term
    cost: float
    classes: frozenset[str] | None  # None: all

    def serves(self, page_class: str) -> bool:
        return self.classes is None or page_class in self.classes


@dataclass(frozen=True)
class RuleSet:
    rules: tuple[Rule, ...]
    thresholds: dict[str, float]  # by class; RARE and "*" for the others
    text: str

    def threshold(self, page_class: str, is_rare: bool = False) -> float:
        keys = (page_class, RARE, "*") if is_rare else (page_class, "*")
        return next((self.thresholds[key] for key in keys if key in self.thresholds), DEFAULT_THRESHOLD)


def read_rules(name: str) -> RuleSet:
    """The rules in the file `name`, or the shipped ones of that name."""
    return parse_rules(read_text(find_grammar(name, ".rules")), name)


def parse_rules(text: str, source: str) -> RuleSet:
    rules: dict[str, Rule] = {}
    thresholds: dict[str, float] = {}
    classes: frozenset[str] | None = None
    for number, raw in enumerate(text.split("\n"), 1):
        content = raw.partition("#")[0]
        line = _Line(content, source, number)
        if not line.peek():
            continue
        if (section := _SECTION.fullmatch(content)) and not re.search("->|→", content):
            names = frozenset(name.strip() for name in section[1].split(","))
            if "" in names:
                line.fail("a section needs class names, as in [title, figure], or [*] for all")
            classes = None if "*" in names else names
        elif not _NAME.match(content) and line.accept("version"):
            if line.number() != 1:
                line.fail("this docgram reads rule files of version 1; upgrade it", 1)
            line.expect("")
        elif not _NAME.match(content) and line.accept("threshold"):
            thresholds.update(dict.fromkeys(classes or "*", line.number()))
            if classes is None and line.accept("rare"):
                thresholds[RARE] = line.number()
            line.expect("")
        else:
            rule = line.rule(f"line-{number}", classes)
            if rule.name in rules:
                line.fail(f"there is a rule named {rule.name} already; rename one", 1)
            rules[rule.name] = rule
    if not rules:
        raise DocgramError("no rules; write one such as `caption: I -> hs[I,T] cost 10`", source, 1, 1)
    return RuleSet(tuple(rules.values()), thresholds, text)


class _Line:
    """A recursive-descent reader of one line."""

    def __init__(self, text: str, file: str, line: int) -> None:
        self.text, self.file, self.line = text, file, line
        self.position = self.terms = 0

    @property
    def column(self) -> int:
        token = _TOKEN.match(self.text, self.position)
        return (token.start(1) if token else len(self.text.rstrip())) + 1

    def fail(self, message: str, column: int | None = None) -> NoReturn:
        raise DocgramError(message, self.file, self.line, column or self.column)

    def unexpected(self, wanted: str) -> NoReturn:
        self.fail(f"expected {wanted}, found {repr(self.peek()) if self.peek() else 'the end of the line'}")

    def peek(self) -> str:
        token = _TOKEN.match(self.text, self.position)
        return token[1] if token else ""

    def accept(self, *choices: str) -> str:
        token = _TOKEN.match(self.text, self.position)
        if not token or token[1] not in choices:
            return ""
        self.position = token.end()
        return token[1]

    def expect(self, token: str) -> None:
        if self.peek() != token:
            self.unexpected(repr(token) if token else "the end of the line")
        self.accept(token)

    def number(self) -> float:
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]*)?|\.[0-9]+", self.peek()):
            self.unexpected("a number from 0, such as 10 or 2.5")
        return float(self.accept(self.peek()))

    def rule(self, name: str, classes: frozenset[str] | None) -> Rule:
        if named := _NAME.match(self.text):
            name, self.position = named[1], named.end()
        pattern = self.term(0)
        if not self.accept("->", "→"):
            self.unexpected("'->'")
        result = self.term(0)
        cost = self.number() if self.accept("cost") else DEFAULT_COST
        self.expect("")
        self.bind(pattern, result)
        return Rule(name, pattern, result, cost, classes)

    def term(self, depth: int) -> Term:
        self.terms += 1
        if depth > MAX_NESTING or self.terms > MAX_TERMS:
            self.fail(f"a rule may have {MAX_TERMS} nodes, {MAX_NESTING} deep; split it")
        term = Term("", self.column, negated=bool(self.accept("!")))
        if label := _LABEL.fullmatch(self.peek()):
            self.accept(label[0])
            term.label, term.tag = label[1], label[2]
        elif term.negated or self.peek() not in ("(", "["):
            self.unexpected(f"a label ({', '.join(CUTS + LEAVES)} or x)")
        if self.accept("@"):
            column, term.share = self.column, self.number()
            if not 0 < term.share < 1:
                self.fail("a share lies between 0 and 1", column)
        while self.accept("("):
            self.modifier(term, depth)
            while self.accept(","):
                self.modifier(term, depth)
            self.expect(")")
        if self.accept("["):
            term.children = self.terms_until("]", depth)
        grows = any(name in ("+", "rnd", "rcb") for name, _ in term.functions)
        if term.label in LEAVES and not term.negated and (term.children or grows):
            self.fail(f"{term.label} is a leaf and has no children", term.column)
        term.repeat = self.accept("*", "+")
        return term

    def terms_until(self, closing: str, depth: int) -> list[Term]:
        terms = [self.term(depth + 1)]
        while self.accept(","):
            terms.append(self.term(depth + 1))
        if not self.accept(closing):
            self.unexpected(f"',' or '{closing}'")
        return terms

    def modifier(self, term: Term, depth: int) -> None:
        negated, column = bool(self.accept("!")), self.column
        if predicate := self.accept(*_PREDICATES):
            term.predicates.append((predicate, self.number(), negated))
        elif not negated and (name := self.accept(*_GEOMETRY)):
            term.geometry[name] = self.measures(name, column)
        elif not negated and self.accept("rcb"):
            term.functions.append(("rcb", []))
        elif not negated and (function := self.accept(*_FUNCTIONS)):
            self.expect("(")
            arguments = self.terms_until(")", depth)
            if function in ("/", "rnd") and len(arguments) > 1:
                self.fail(f"{function} takes one tree", column)
            term.functions.append((function, arguments))
        else:
            functions = ", ".join([*_FUNCTIONS, "rcb", *_GEOMETRY])
            self.unexpected(f"a predicate ({', '.join(_PREDICATES)}) or a function ({functions})")

    def measures(self, name: str, column: int) -> tuple[float, ...]:
        self.expect("(")
        values = [self.number()]
        while self.accept(","):
            values.append(self.number())
        self.expect(")")
        if len(values) != _GEOMETRY[name]:
            self.fail(f"{name} takes {_GEOMETRY[name]} numbers", column)
        starts, ends = (
            ([0.0], values) if len(values) == 1 else (values[: len(values) // 2], values[len(values) // 2 :])
        )
        if not all(start < end <= 1000 for start, end in zip(starts, ends, strict=True)):
            self.fail(f"{name} needs an extent above 0, and numbers up to 1000", column)
        return tuple(values)

    def bind(self, pattern: Term, result: Term) -> None:
        """The n-th `T` of the result is the n-th `T` of the pattern; any further one is a new node."""
        if pattern.repeat:
            self.fail("* and + repeat a child, not the whole pattern", pattern.column)
        slots: dict[tuple[object, ...], list[int]] = {}
        for slot, term in enumerate(pattern.walk()):
            if term.functions or term.share or term.geometry:
                self.fail("functions and shares belong after the ->", term.column)
            term.slot = slot
            slots.setdefault(_spelling(term), []).append(slot)
        used: Counter[tuple[object, ...]] = Counter()
        for term in result.walk():
            if term.repeat and (term.children or term.functions):
                self.fail("repeated trees are copied as they are: give the label alone", term.column)
            if term is not result and term.geometry.keys() & _OF_THE_PAGE:
                self.fail(
                    "print, type and aspect change the page: give them to the outermost node", term.column
                )
            if term.predicates:
                self.fail("predicates belong before the ->", term.column)
            spelling = _spelling(term)
            if used[spelling] < len(slots.get(spelling, [])):
                term.slot = slots[spelling][used[spelling]]
                used[spelling] += 1
                if term.geometry.keys() - _OF_THE_PAGE:
                    self.fail("span, size and lines are for a new node; number it, as in T9", term.column)
            elif term.negated or term.repeat or term.label in ("", "x"):
                self.fail("this wildcard has no counterpart before the ->", term.column)
            elif term.label in CUTS and not term.children:
                self.fail(f"a new {term.label} needs children, as in {term.label}[T,T]", term.column)


def _spelling(term: Term) -> tuple[object, ...]:
    return term.negated, term.label, term.tag, term.repeat
