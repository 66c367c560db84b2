"""Reading grammar files. Every fault is reported with its line and column."""

from __future__ import annotations

from dataclasses import field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from docgram.engine.grammar.checks import first_fault
from docgram.engine.grammar.model import NAME, RELATIONS, Grammar, Item, Production, Symbol
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.errors import DocgramError
from docgram.files import read_text
from docgram.records import record
from docgram.shipped import find_grammar

if TYPE_CHECKING:
    from lark import Lark, Token

SYNTAX = rf"""
start: _NEWLINE* (_statement _NEWLINE+)*
_statement: directive | rule | "(" rule ")"
directive: DIRECTIVE (symbol | NUMBER | PLUS)*
rule: symbol ("->" | "→") alternative (_OR alternative)*
alternative: item+ ("[" note ("," note)* "]")?
item: (symbol | "(" symbol (_OR symbol)* ")") (PLUS | STAR | MAYBE)?
note: NAME ("=" (NUMBER | QUOTED))?
symbol: (NAME | QUOTED) (":" (NAME | QUOTED))?

NAME: /{NAME}/
QUOTED: /"([^"\n]|"")+"/
DIRECTIVE: /%[\w-]+/
NUMBER: /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/
PLUS: "+"
STAR: "*"
MAYBE: "?"
_OR.2: /(\n[ \t]*(#[^\n]*)?)*\|/
_NEWLINE: "\n"
%ignore /[^\S\n]+/
%ignore /#[^\n]*/
"""
DEFAULT_TERMINALS = (Symbol("Line"),)


def read_grammar(name: str | Path) -> Grammar:
    """The grammar in the file `name`, or the shipped one of that name."""
    return parse_grammar(read_text(find_grammar(name)), str(name))


def parse_grammar(text: str, file: str = "") -> Grammar:
    from lark import UnexpectedInput

    try:
        statements: Any = _parser().parse(text + "\n").children
    except UnexpectedInput as error:
        found = text.split("\n")[error.line - 1][error.column - 1 :].split()
        what = repr(found[0][:20]) if found else "the end of the line"
        cause = f"did not expect {what}; a production looks like `Col -> Par+ [above]`"
        raise DocgramError(cause, file, error.line, error.column) from None
    reading = _Reading(file)
    for statement in statements:
        (reading.rule if statement.data == "rule" else reading.directive)(*statement.children)
    return reading.finish()


@cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(SYNTAX, parser="lalr")


@record()
class _Reading:
    file: str
    productions: list[Production] = field(default_factory=list)
    terminals: list[Symbol] = field(default_factory=list)
    typed: dict[str, tuple[str, ...]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    mentions: dict[Symbol, Token] = field(default_factory=dict)  # its first rule, or else its first use
    heads: set[Symbol] = field(default_factory=set)

    def fault(self, token: Token, cause: str) -> DocgramError:
        return DocgramError(cause, self.file, token.line, token.column)

    def symbol(self, tree: Any) -> Symbol:
        symbol = Symbol(
            *(t[1:-1].replace('""', '"') if t.type == "QUOTED" else str(t) for t in tree.children)
        )
        self.mentions.setdefault(symbol, tree.children[0])
        return symbol

    def rule(self, head_tree: Any, *alternatives: Any) -> None:
        head = self.symbol(head_tree)
        if head not in self.heads:
            self.heads.add(head)
            self.mentions[head] = head_tree.children[0]
        for alternative in alternatives:
            body = tuple(self.item(*c.children) for c in alternative.children if c.data == "item")
            notes: dict[str, Any] = {}
            for note in (c for c in alternative.children if c.data == "note"):
                key, value = self.note(*note.children)
                if notes.setdefault(key, value) != value:
                    raise self.fault(note.children[0], f"a production has only one {key}")
            self.productions.append(Production(head, body, **notes))

    def item(self, *parts: Any) -> Item:
        repeat = str(parts[-1]) if isinstance(parts[-1], str) else ""
        return Item(tuple(self.symbol(part) for part in parts if not isinstance(part, str)), repeat)

    def note(self, name: Token, value: Token | None = None) -> tuple[str, str | float]:
        if name == "p" and value is not None and value.type == "NUMBER":
            return "probability", self.share(value)
        if name == "latex" and value is not None and value.type == "QUOTED":
            return "latex", value[1:-1].replace('""', '"')
        if name in RELATIONS and value is None:
            return "direction", str(name)
        raise self.fault(
            name,
            f"""{str(name)!r} is no direction; write one of {", ".join(RELATIONS)}, p=0.5 or latex="#1\"""",
        )

    def share(self, number: Token) -> float:
        if not 0 <= float(number) <= 1:
            raise self.fault(number, f"{number} is not between 0 and 1")
        return float(number)

    def directive(self, name: Token, *values: Any) -> None:
        named = bool(values) and not any(isinstance(value, str) for value in values)
        if name == "%start" and named and len(values) == 1:
            self.settings["start"] = self.symbol(values[0])
        elif name == "%terminals" and named:
            self.terminals += map(self.symbol, values)
        elif name == "%typed" and named:
            symbol, *types = map(self.symbol, values)
            self.typed[symbol.name] = tuple(dict.fromkeys(kind.name for kind in types))
        elif name == "%erosion" and len(values) == 1 and getattr(values[0], "type", "") == "NUMBER":
            self.settings["erosion"] = self.share(values[0])
        elif name == "%regions":
            words = "".join(value if isinstance(value, str) else ":".join(value.children) for value in values)
            try:
                self.settings["regions"] = str(RegionChoice.parse(words))
            except DocgramError as error:
                raise self.fault(name, error.cause) from None
        else:
            usage = (
                "%start SYMBOL, %terminals SYMBOL..., %typed SYMBOL TYPE..., %regions TYPE, %erosion NUMBER"
            )
            raise self.fault(name, f"cannot read this directive; there are {usage}")

    def finish(self) -> Grammar:
        if not self.productions:
            raise DocgramError("no productions; write one such as `Page -> Line+`", self.file, 1, 1)
        settings: dict[str, Any] = {"start": self.productions[0].head} | self.settings
        terminals = tuple(dict.fromkeys(self.terminals)) or DEFAULT_TERMINALS
        grammar = Grammar(tuple(self.productions), terminals=terminals, typed=self.typed, **settings)
        if fault := first_fault(grammar):
            symbol, cause = fault
            raise self.fault(self.mentions[symbol], cause)
        return grammar
