"""Writes generated formulas, one a line: what reference works print and physics preprints lack.

python recipes/math/generate.py COUNT SEED            formulas
python recipes/math/generate.py COUNT SEED --charts   rows that go through every symbol in turn
"""

import random
import string
import sys
from collections.abc import Callable, Iterator

from docgram.model.formula.symbols import FUNCTIONS, FUNCTIONS_WITH_LIMITS, SYMBOLS, UNREADABLE

WORDS = """max min eff eff off fin field flux tot
if for all and or otherwise where with in out net const mass rate loss true else
is odd even area speed total ref avg rad kg mol Var Cov Tr sgn rank Hom diag span Re Im erf id op Pr GL SO
Aut div curl grad supp argmax such that when on of the time Length Price Hz mod res crit obs T d e i H O C"""
FENCES = [("(", ")")] * 12 + [("[", "]")] * 4 + [("|", "|")] * 3 + [(r"\{", r"\}")] * 2 + [
    (r"\langle", r"\rangle"), (r"\|", r"\|"), (r"\lfloor", r"\rfloor"), (r"\lceil", r"\rceil"), ("[", ")"),
]  # fmt: skip
ACCENTS = r"""\hat \hat \hat \bar \bar \tilde \tilde \vec \vec \dot \dot \ddot \overline \overline \widehat
\widetilde \check \breve \acute \grave \mathring \underline"""
WIDE_ACCENTS = r"""\overline \overline \overline \overline \widehat \widetilde \overrightarrow \underline
\overleftarrow \overleftrightarrow"""
SIZES = ["", r"\big", r"\Big", r"\bigg", r"\Bigg"]


def of_kind(*kinds: str) -> list[str]:
    return [s.name for s in SYMBOLS.values() if s.kind in kinds and s.name not in (UNREADABLE, r"\not")]


LETTERS = [name for name in of_kind("letter") if not SYMBOLS[name].alphabet]
GREEK = [name for name in LETTERS if len(name) > 1]
STYLED = [name for name in of_kind("letter", "upright") if SYMBOLS[name].alphabet]
BINARY, RELATIONS, OPERATORS, ORDINARY = map(of_kind, ("binary", "relation", "operator", "ordinary"))
ORDINARY.remove(r"\prime")


class Writer(random.Random):
    def one_of(self, *options: tuple[float, Callable[[], str]]) -> str:
        return self.choices([make for _, make in options], [weight for weight, _ in options])[0]()

    def maybe(self, chance: float, text: str, otherwise: str = "") -> str:
        return text if self.random() < chance else otherwise

    def word(self) -> str:
        return self.choice(WORDS.split())

    def letter(self) -> str:
        capital, small = self.choice(string.ascii_uppercase), self.choice(string.ascii_lowercase)
        return self.one_of(
            (30, lambda: self.choice("xyzntijkabfp")),
            (22, lambda: small),
            (18, lambda: capital),
            (17, lambda: self.choice(GREEK) + " "),
            (4, lambda: rf"\mathbf{{{self.choice([small, capital])}}}"),
            (4, lambda: rf"\{self.choice(['mathcal', 'mathbb'])}{{{capital}}}"),
            (4, lambda: self.choice(STYLED)),
        )

    def number(self) -> str:
        if self.random() < 0.75:
            return self.choice("0011122234")
        return str(self.randrange(10 ** self.randint(1, 4))) + self.maybe(0.25, f".{self.randrange(100)}")

    def script(self, depth: int) -> str:
        return self.one_of(
            (30, self.letter),
            (30, self.number),
            (9, lambda: self.letter() + self.maybe(0.3, ",") + self.letter()),
            (8, lambda: self.letter() + self.choice("+-/") + self.number()),
            (5, lambda: "-" + self.choice([self.number(), self.letter()])),
            (6, lambda: rf"\mathrm{{{self.word()}}}"),
            (4, lambda: self.choice(["*", "+", "-", r"\dagger", r"\circ", r"\infty", r"\top", r"\perp"])),
            (3, lambda: f"({self.letter()})"),
            (1.5, lambda: rf"\{self.choice(['bar', 'dot', 'hat', 'underline'])}{{{self.letter()}}}"),
            (
                1.5,
                lambda: self.choice([r"\ldots ", r"\cdots "]).join(
                    [f"{self.letter()}_1", f"{self.letter()}_n"]
                ),
            ),
            (12 * (depth > 0), lambda: self.sum(depth - 1, 2)),
            (4 * (depth > 0), lambda: self.letter() + self.scripts(depth - 1, 1)),
        )

    def scripts(self, depth: int, chance: float = 0.38) -> str:
        if self.random() > chance:
            return ""
        lower, upper = f"_{{{self.script(depth)}}}", f"^{{{self.script(depth)}}}"
        primes = self.choice(["'", "'", "'", "''"]) + self.choice(["", "", "", lower, upper])
        staggered = self.choice([upper + "{}" + lower, lower + "{}" + upper])
        return self.choices([lower, upper, lower + upper, primes, staggered], [46, 32, 14, 7, 1])[0]

    def fenced(self, depth: int) -> str:
        opening, closing = self.choice(FENCES)
        inner = ",".join(self.sum(depth - 1, 2) for _ in range(self.choice([1, 1, 1, 2, 2, 3])))
        size = self.choice(SIZES)
        left, right = self.choice([("", ""), (r"\left", r"\right")] * 4 + [(size, size)])
        return f"{left}{opening} {inner}{right}{closing} " + self.scripts(depth - 1, 0.25)

    def fraction(self, depth: int) -> str:
        command = self.choices(["frac", "tfrac", "dfrac", "binom"], [30, 3, 1, 2])[0]
        upper, lower = (self.maybe(0.25, self.number(), self.sum(depth - 1, 2)) for _ in range(2))
        return rf"\{command}{{{upper}}}{{{lower}}}"

    def operator(self, depth: int) -> str:
        name = self.choice([r"\sum"] * 5 + [r"\int"] * 4 + [r"\prod", self.choice(OPERATORS)] * 2)
        start = self.letter() + self.choice(["=", "=", r"\in ", "<", r"\neq ", r"\geq "]) + self.script(0)
        lower = self.maybe(0.15 if "int" in name else 0.7, start, self.script(depth - 1))
        lower = self.maybe(0.04, rf"\substack{{{start}\\{self.sum(0, 2)}}}", lower)
        upper = self.maybe(0.3, r"\infty", self.script(depth - 1))
        limits = self.choice(["", f"_{{{lower}}}", f"_{{{lower}}}", *[f"_{{{lower}}}^{{{upper}}}"] * 4])
        return name + self.maybe(0.08, r"\limits") + limits + " " + self.product(depth - 1)

    def function(self, depth: int) -> str:
        if self.random() < 0.25:
            name = self.choice([*sorted(FUNCTIONS_WITH_LIMITS), "lim", "lim", "lim", "max", "min"])
            limit = self.letter() + self.maybe(0.8, self.choice([r"\to ", r"\in "]) + self.script(depth - 1))
            return rf"\{name}_{{{limit}}}" + self.product(depth - 1)
        name = self.choice([*sorted(FUNCTIONS), *["sin", "cos", "log", "ln", "exp"] * 5])
        name = self.maybe(0.35, f"operatorname{{{self.word()}}}", name)
        return f"\\{name} " + self.scripts(0, 0.15) + self.maybe(0.6, self.fenced(depth), self.letter())

    def annotated(self, depth: int) -> str:
        body, note = self.sum(depth - 1, 3), self.script(0)
        return self.choice(
            [
                rf"\underbrace{{{body}}}_{{{note}}}",
                rf"\overbrace{{{body}}}^{{{note}}}",
                rf"\underset{{{note}}}{{\operatorname{{{self.word()}}}}}",
                rf"\left.{self.fraction(depth)}\right|_{{{note}}}",
                rf"{self.letter()}\!\!\!/",
                rf"{{}}^{{{self.number()}}}{self.letter()}",
                rf"{{}}_{{{self.number()}}}^{{{note}}}{self.letter()}",
                rf"{{}}_{{{note}}}{self.letter()}{self.scripts(0)}",
            ]
        )

    def factor(self, depth: int) -> str:
        deep = depth > 0
        index = self.maybe(0.15, f"[{self.choice(['3', 'n', '4', '12'])}]")
        return self.one_of(
            (60, lambda: self.letter() + self.scripts(depth)),
            (4, lambda: f"{self.choice(ACCENTS.split())}{{{self.letter()}}}" + self.scripts(depth)),
            (2, lambda: rf"\mathrm{{{self.word()}}}" + self.scripts(0)),
            (2, lambda: self.choice(ORDINARY) + " "),
            (2, lambda: self.choice([r"\partial ", r"\nabla ", r"\,d", r"\,\mathrm{d}"]) + self.letter()),
            (9 * deep, lambda: self.letter() + self.scripts(0, 0.25) + self.fenced(depth)),
            (6 * deep, lambda: self.fenced(depth)),
            (11 * deep, lambda: self.fraction(depth)),
            (3 * deep, lambda: rf"\sqrt{index}{{{self.sum(depth - 1, 2)}}}"),
            (4 * deep, lambda: self.operator(depth)),
            (5 * deep, lambda: self.function(depth)),
            (1.2 * deep, lambda: f"{self.choice(WIDE_ACCENTS.split())}{{{self.sum(depth - 1, 2)}}}"),
            (1.2 * deep, lambda: self.annotated(depth)),
        )

    def product(self, depth: int) -> str:
        if self.random() < 0.12:
            return self.number() + self.scripts(0, 0.1)
        factors = [self.factor(depth) for _ in range(self.choice([1, 1, 1, 1, 2, 2]))]
        return self.maybe(0.12, self.number()) + self.maybe(0.05, r"\,").join(factors)

    def sum(self, depth: int, most: int) -> str:
        text = self.maybe(0.08, "-") + self.product(depth)
        for _ in range(min(self.randrange(most), self.randrange(most + 1))):
            common = self.choice([*"++++---/", r"\cdot ", r"\times ", r"+\cdots+", r",\ldots,"])
            text += self.maybe(0.12, self.choice(BINARY) + " ", common) + self.product(depth)
        return text

    def relation(self) -> str:
        note = self.maybe(0.5, self.script(0), rf"\text{{{self.word()}}}")
        note = self.maybe(0.25, self.letter() + r"\to " + self.script(0), note)
        arrows = [rf"\xrightarrow{{{note}}}", rf"\stackrel{{{note}}}{{\longrightarrow}}"]
        marked = self.choice([rf"\overset{{{note}}}{{=}}", *arrows])
        common = self.choice(
            [r"\leq", r"\geq", "<", ">", r"\in", r"\to", r"\neq", r"\approx", ":=", r"\mapsto"]
        )
        return self.choices(["=", common, self.choice(RELATIONS), marked], [60, 22, 16, 2])[0] + " "

    def statement(self, depth: int) -> str:
        return self.sum(depth - 1, 2) + self.relation() + self.sum(depth, 3)

    def phrase(self) -> str:
        return rf"\text{{{' '.join(self.word() for _ in range(self.choice([1, 1, 2, 3])))} }}"

    def matrix(self) -> str:
        name = self.choice(["pmatrix", "pmatrix", "bmatrix", "bmatrix", "vmatrix", "matrix", "Vmatrix"])
        columns, depth = self.randint(1, 4), self.choice([0, 0, 1])
        dots = [r"\vdots", r"\ddots", r"\cdots"]

        def cell() -> str:
            return self.maybe(0.05, self.choice(dots), self.maybe(0.4, self.number(), self.sum(depth, 2)))

        rows = ["&".join(cell() for _ in range(columns)) for _ in range(self.choice([2, 2, 2, 3, 3, 4, 6]))]
        return self.environment(name, rows) + self.scripts(0, 0.1 * (name != "matrix"))

    def cases(self) -> str:
        rows = [
            self.sum(1, 2) + self.maybe(0.3, ",") + "&" + self.maybe(0.6, self.phrase()) + self.statement(0)
            for _ in range(self.randint(2, 3))
        ]
        return self.environment(
            "cases", rows if self.random() < 0.8 else [self.statement(1), self.statement(1)]
        )

    def lines(self) -> str:
        rows = [
            self.maybe(0.5 + (at == 0), self.sum(1, 2)) + "&" + self.relation() + self.sum(2, 3)
            for at in range(self.randint(2, 4))
        ]
        if self.random() < 0.3:  # a long line, broken at an operator
            rows[1:] = [
                "&" + self.maybe(0.5, r"\quad") + self.choice("+-") + self.sum(2, 3) for _ in rows[1:]
            ]
        return self.environment("aligned", [row + self.maybe(0.15, self.choice(",.")) for row in rows])

    @staticmethod
    def environment(name: str, rows: list[str]) -> str:
        return rf"\begin{{{name}}}" + r"\\ ".join(rows) + rf"\end{{{name}}}"

    def formula(self) -> str:
        start = self.sum(1, 1) + "="
        text = self.one_of(
            (22, lambda: self.sum(2, 3)),
            (50, lambda: self.statement(self.choice([1, 2, 2, 3]))),
            (5, lambda: self.statement(1) + r",\quad " + self.maybe(0.5, self.phrase()) + self.statement(1)),
            (
                5,
                lambda: start + self.matrix() + self.maybe(0.3, self.choice([self.matrix(), self.sum(0, 2)])),
            ),
            (2.5, lambda: start + self.cases()),
            (4, self.lines),
        )
        return text + self.maybe(0.15 * ("aligned" not in text), self.choice(",.;"))

    def charts(self) -> Iterator[str]:
        """Each symbol and each size of each delimiter, again and again, in changing company."""
        plain = of_kind("letter", "upright", "digit", "ordinary", "punctuation", "binary", "relation")
        plain.remove(r"\prime")
        plain += [rf"\text{{{c}}}" for c in string.ascii_letters + string.digits + "(),.:"]
        plain += [rf"\mathit{{{c}}}" for c in string.ascii_letters]
        plain += [rf"{{\{style}style{name}}}" for name in OPERATORS for style in ("text", "display")]
        plain += [f"{accent}{{x}}" for accent in dict.fromkeys(ACCENTS.split())]
        plain += [f"{a}{{{'xyzw'[:n]}}}" for a in dict.fromkeys(WIDE_ACCENTS.split()) for n in (2, 3, 4)]
        fences = [*of_kind("open", "close", "fence"), "/"]
        plain += [size + name for size in SIZES for name in fences]
        struts = [r"\vphantom{" + self.environment("matrix", ["x"] * rows) + "}" for rows in (3, 4, 6)]
        plain += [rf"\left{name}{strut}x\right." for strut in struts for name in fences]
        plain += [rf"\sqrt{{{inner}x}}" for inner in struts + [rf"\vphantom{{{size}(}}" for size in SIZES]]
        while True:
            self.shuffle(plain)
            for start in range(0, len(plain), 8):
                row = plain[start : start + 8]
                yield " ".join(f"{{{name}}}" + self.scripts(0, 0.1 * (len(name) < 12)) for name in row)


def main() -> None:
    count, writer = int(sys.argv[1]), Writer(int(sys.argv[2]))
    source = (
        writer.charts() if "--charts" in sys.argv else (f for f in iter(writer.formula, "") if len(f) < 420)
    )
    for _ in range(count):
        print(next(source))


if __name__ == "__main__":
    main()
