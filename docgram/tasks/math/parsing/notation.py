"""A math grammar with labels of its own. Its `latex` notes write its trees, and find them for the truth."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any

from docgram.engine.grammar.model import Grammar, Item, Production, Symbol
from docgram.errors import DocgramError
from docgram.model.formula.labels import FORMULA, INK, LISTS, PARTS, ROLES, SYMBOL
from docgram.model.formula.phrases import parts
from docgram.model.tree import Node
from docgram.patterns import lazy_pattern
from docgram.records import record
from docgram_ext.formula.items import alone

TOKEN = lazy_pattern(r"#\d|\\[a-zA-Z]+|\\.|\S")
# How the truth's nodes are spelled. A bar and a radical sign are printed by their command.
SPELLINGS = {
    "Sub": "#1_{#2}", "Sup": "#1^{#2}", "SubSup": "#1#2", "Scripts": "^{#1}_{#2}", "PreSub": "{}_{#1}#2",
    "PreSup": "{}^{#1}#2", "PreSubSup": "{}#1#2", "Fraction": r"\frac{#1}{#3}", "Sqrt": r"\sqrt{#2}",
    "Root": r"\sqrt[#1]{#2}", "Accent": "#1{#2}", "Underaccent": "#2{#1}", "Under": r"\underset{#2}{#1}",
    "Over": r"\overset{#1}{#2}", "Stack": r"\begin{matrix}#1\\#2\end{matrix}",
}  # fmt: skip
LOWER_FIRST = SPELLINGS | {"Scripts": "_{#2}^{#1}"}
Token = tuple[
    str, Node | None
]  # a symbol's role and itself; or markup, and the bar or radical that it prints


def has_own_labels(grammar: Grammar) -> bool:
    heads = {p.head.name for p in grammar.productions if not p.head.name.startswith("_")}
    is_usual = heads <= {FORMULA, *LISTS, *PARTS} and grammar.start.name == FORMULA
    return not is_usual or any(p.latex is not None for p in grammar.productions)


def over_ink(grammar: Grammar) -> Grammar:
    """From `Formula` down to pieces of ink. A terminal is a symbol: `BAR` a Bar, `RawItem` any."""
    rules = [p for p in grammar.productions if p.head.name not in ROLES]
    used = dict.fromkeys(symbol for p in rules for symbol in p.symbols())
    if grammar.typed or any(symbol.type or symbol.name in (FORMULA, INK) for symbol in used):
        raise DocgramError(f"a production of a math grammar cannot have types, {FORMULA} or {INK} as parts")
    for terminal in (symbol for symbol in used if symbol in grammar.terminals and symbol.name not in ROLES):
        role = terminal.name.title() if terminal.name.title() in ROLES else SYMBOL
        rules.append(Production.of(terminal, [Symbol(role)]))
    roles = dict.fromkeys(symbol for p in rules for symbol in p.symbols() if symbol.name in ROLES)
    rules += [Production(role, (Item((Symbol(INK),), "+"),)) for role in roles]
    if grammar.start.name != FORMULA:
        rules.insert(0, Production.of(Symbol(FORMULA), [grammar.start]))
    return replace(grammar, productions=tuple(rules), start=Symbol(FORMULA), terminals=(Symbol(INK),))


@record(frozen=True)
class Notation:
    """A production without a note is written as its parts, one after the other."""

    grammar: Grammar  # as `over_ink` gives it

    def __post_init__(self) -> None:
        for rule in (p for p in self.grammar.productions if p.latex is not None):
            places = [
                int(token[1]) for token in TOKEN.findall(rule.latex or "") if re.fullmatch(r"#\d", token)
            ]
            names = [symbol.name for symbol in (rule.head, *rule.symbols())]
            if any(item.repeat for item in rule.body) or any(name.startswith("_") for name in names):
                raise DocgramError(f"`{rule}` has a latex note, so it cannot repeat a part or hide one")
            if len(set(places)) < len(places) or not all(0 < place <= len(rule.body) for place in places):
                raise DocgramError(f"the note of `{rule}` may name each of #1 to #{len(rule.body)} once")
            for item in (item for at, item in enumerate(rule.body, 1) if at not in places):
                if not self._silent(item):
                    raise DocgramError(
                        f"the note of `{rule}` leaves out {item}; only a bar or a radical may go"
                    )

    def _silent(self, item: Item) -> list[str]:
        """The labels from the item down to its bar or radical; none if it is anything else."""
        name = item.choices[0].name
        below = [str(p.body[0]) for p in self.grammar.productions if p.head.name == name and len(p.body) == 1]
        labels = [name] if name in ROLES else [name, *below]
        return labels if len(labels) <= 2 and labels[-1] in ("Bar", "Radical") else []

    @cached_property
    def _notes(self) -> dict[tuple[str, ...], str]:
        return {
            tuple(symbol.name for symbol in (rule.head, *body)): rule.latex
            for rule in self.grammar.productions
            if rule.latex is not None
            for body in product(*(item.choices for item in rule.body))
        }

    def latex(self, root: Node) -> str:
        texts: dict[Node, str] = {}
        for node in reversed(root.nodes()):
            if node.label in ROLES:
                texts[node] = node.type if node.label in ("Mark", "Undermark") else alone(node.type)
                continue
            own = [texts[child] for child in parts(node)]
            if (note := self._notes.get((node.label, *(child.label for child in parts(node))))) is not None:
                pieces = re.split(r"#(\d)", note)
                own = [own[int(piece) - 1] if at % 2 else piece for at, piece in enumerate(pieces)]
            texts[node] = ""
            for text in own:  # a letter must not run into a command
                texts[node] += (
                    " " * bool(text[:1].isalpha() and re.search(r"\\[a-zA-Z]+$", texts[node])) + text
                )
        return texts[root]

    def true_tree(self, root: Node) -> Node | None:
        """The grammar's tree that is written as the true `root` is, over its symbols; or None."""
        from lark import UnexpectedInput

        for spellings in SPELLINGS, LOWER_FIRST:
            tokens = list(_spelled(root, spellings))
            try:
                found = self._parser.parse("".join(self._letters.get(name, "?") for name, _ in tokens))
            except UnexpectedInput:
                continue
            return next(iter(self._nodes(found, tokens)), None)
        return None

    @cached_property
    def _rules(self) -> list[Production]:
        return [rule for rule in self.grammar.productions if rule.head.name not in ROLES]

    @cached_property
    def _letters(self) -> dict[str, str]:
        """A character for each role and each token of the notes, since Lark parses text."""
        names = [*ROLES, *(token for rule in self._rules for token in TOKEN.findall(rule.latex or ""))]
        return {name: chr(0xE000 + at) for at, name in enumerate(dict.fromkeys(names))}

    @cached_property
    def _parser(self) -> Any:
        """For the language of all that the grammar writes."""
        from lark import Lark

        heads = {
            name: f"n{at}" for at, name in enumerate(dict.fromkeys(rule.head.name for rule in self._rules))
        }

        def spelled(item: Item) -> str:
            names = (heads.get(symbol.name) or f'"{self._letters[symbol.name]}"' for symbol in item.choices)
            return f"({' | '.join(names)}){item.repeat}"

        bodies: dict[str, list[str]] = {head: [] for head in heads.values()}
        for at, rule in enumerate(self._rules):
            items = {f"#{place}": spelled(item) for place, item in enumerate(rule.body, 1)}
            tokens = list(items) if rule.latex is None else TOKEN.findall(rule.latex)
            body = " ".join(items.get(token) or f'"{self._letters[token]}"' for token in tokens)
            bodies[heads[rule.head.name]].append(f"{body} -> p{at}")
        text = "".join(f"{head}: {' | '.join(own)}\n" for head, own in bodies.items())
        return Lark(text, start=heads[FORMULA], lexer="basic", keep_all_tokens=True)

    def _nodes(self, found: Any, tokens: list[Token]) -> list[Node]:
        """A hidden symbol gives its parts in its place."""
        if isinstance(found, str):
            return [replace(node) for node in [tokens[found.start_pos][1]] if node]  # type: ignore[attr-defined]
        rule = self._rules[int(found.data[1:])]
        inner = [self._nodes(child, tokens) for child in found.children]
        if rule.latex is not None:
            written = list(zip(TOKEN.findall(rule.latex), inner, strict=True))
            printed = [node for token, own in written if not token.startswith("#") for node in own]
            inner = [
                dict(written).get(f"#{place}") or self._wrapped(item, printed)
                for place, item in enumerate(rule.body, 1)
            ]
        children = [node for own in inner for node in own]
        return children if rule.head.name.startswith("_") else [Node(rule.head.name, [*children])]

    def _wrapped(self, item: Item, printed: list[Node]) -> list[Node]:
        *outer, role = self._silent(item) or [""]
        signs = [node for node in printed if node.label == role][:1]
        return [Node(outer[0], [*signs])] if outer and signs else signs


def _spelled(node: Node, spellings: dict[str, str]) -> Iterator[Token]:
    inner = parts(node)
    if node.label in ROLES:
        yield node.label, node
        return
    if node.label == "Root" and inner[1].label == "Sqrt":
        inner = [inner[0], *parts(inner[1])[::-1]]
    sign = next((child for child in inner if child.label in ("Bar", "Radical")), None)
    places = [f"#{at}" for at in range(1, len(inner) + 1)]
    joint = {"Table": [r"\\"], "TableRow": ["&"]}.get(node.label, [])
    tokens = (
        TOKEN.findall(spellings.get(node.label, "")) or [t for p in places for t in (*joint, p)][len(joint) :]
    )
    if node.label == "Table":
        tokens = [*TOKEN.findall(r"\begin{matrix}"), *tokens, *TOKEN.findall(r"\end{matrix}")]
    for token in tokens:
        yield from _spelled(inner[int(token[1:]) - 1], spellings) if token in places else [(token, sign)]
