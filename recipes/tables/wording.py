"""Generated words, sentences and numbers. `^{a}` is raised, `_{a}` is lowered, and `⟨a⟩` is a formula."""

from collections.abc import Callable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")

COMMON = """the of and a in to is that for with as on by this are be it an from at which or can not if has
have all any each where when such its one two both also only no may will was were than into per other"""
NOUNS = """model value result method system number case order time point field data problem energy state form
group limit error rate share total income cost price year country region age health school service market
product sample estimate level type source area average growth population employment education percentage
change amount assets revenue expenses net gross annual public private national general other capital tax
accuracy score size training test baseline parameter description status name date category requirement
response management development information assessment environmental transport water activities companies"""
ONSETS = "b c d f g h j l m n p qu r s st t tr v w z"
SYLLABLES = [a + b + c for a in ONSETS.split() for b in "aeiou" for c in ("", "", "n", "r", "l", "s")]
UNITS = ("(%)", "%", "(n)", "(kg)", "(s)", "(ms)", "(EUR m)", "($)", "(000)", "(95% CI)", "kg/year", "(in %)")
SHORT_HEADS = (
    "N",
    "n",
    "No.",
    "%",
    "Mean",
    "SD",
    "Min",
    "Max",
    "Total",
    "F1",
    "Acc.",
    "p",
    "SE",
    "Yes",
    "No",
)
MISSING = ("-", "–", "—", "n/a", "N/A", "...", "*", "x", "0", "NA", "(X)", "n.a.", ":", "†", "Ref.")


class Wording(Random):
    is_scientific = False

    def chance(self, share: float) -> bool:
        return self.random() < share

    def pick(self, *choices: T) -> T:
        return self.choice(choices)

    def coined(self) -> str:
        return "".join(self.choices(SYLLABLES, k=self.pick(1, 2, 2, 3, 3, 4)))

    def noun(self) -> str:
        return self.coined() if self.chance(0.25) else self.choice(NOUNS.split())

    def word(self) -> str:
        return self.choice(COMMON.split()) if self.chance(0.4) else self.noun()

    def title(self, least: int, most: int) -> str:
        count = self.randint(least, most)
        text = " ".join(self.word() if 0 < at < count - 1 else self.noun() for at in range(count))
        return text.title() if self.chance(0.2) else text.capitalize()

    def name(self) -> str:
        return f"{self.pick(self.coined().title(), self.coined()[0].upper() + '.')} {self.coined().title()}"

    def acronym(self) -> str:
        stem = self.pick(self.coined().upper()[:5], self.coined().title(), self.coined().title() + "Net")
        return stem + self.pick("", "", "", f"-{self.randint(1, 70)}B", f" [{self.randint(1, 60)}]", " (ours)",
            f"-{self.coined()[:4]}", f" + {self.coined()[:3].upper()}", f" et al. ({self.year()})")  # fmt: skip

    def year(self) -> int:
        return self.randint(1950, 2024)

    def formula(self) -> str:
        a, b, c = self.choices("abcdfkmnpqrtxyzABDLNRTαβγδλμσθ", k=3)
        digit = self.randint(1, 9)
        shapes = (a, f"{a}_{{{b}}}", f"{a}^{{2}}", f"{a} = {digit}", f"{a}({b})", f"{a}_{{{b}}} + {c}",
            f"{a} = 0.{digit}", f"{a}/{b}", f"({a}, {b})", f"{a} < {digit}{c}", f"{a}_{{{digit}}}({b}) = {c}^{{{b}}}")  # fmt: skip
        return f"⟨{self.choice(shapes)}⟩"

    def sentence(self, least: int = 5, most: int = 24) -> str:
        words = [self.word() for _ in range(self.randint(least, most))]
        for at in range(1, len(words)):
            if self.chance(0.05):
                words[at] = self.pick(str(self.year()), f"{self.randint(1, 99)}%", f"({self.noun()})",
                    f"{self.uniform(0, 99):.1f}", self.coined().title(), self.coined().upper()[:4])  # fmt: skip
            elif self.is_scientific and self.chance(0.04):
                words[at] = self.formula()
            elif self.chance(0.06):
                words[at - 1] += ","
        return " ".join([words[0].capitalize(), *words[1:]]) + "."

    def sentences(self, least: int, most: int) -> str:
        return " ".join(self.sentence() for _ in range(self.randint(least, most)))

    def caption(self, kind: str = "Table") -> str:
        kind = self.pick(kind, kind, kind, kind.upper(), "Exhibit", kind[:3] + ".", "")
        number = self.pick("", "", "A-", "3.") + str(self.randint(1, 25)) + self.pick(".", ":", "", " –")
        return f"{kind} {number} " * bool(kind) + self.title(2, self.pick(5, 10, 25))

    def note(self) -> str:
        opening = self.pick(
            "Source: ", "Source: ", "Note: ", "NOTES: ", "* ", "^{a} ", "^{1} ", "(1) ", "† ", ""
        )
        return opening + self.sentence(2, self.pick(5, 12, 40))

    def numbers(self) -> Callable[[], str]:
        """Makes the numbers of one column."""
        digits, places = self.pick(1, 2, 2, 2, 2, 3, 3, 4, 5, 7), self.pick(0, 0, 1, 1, 1, 2, 2, 3, 4)
        places, spread = places * (digits + places < 8), self.pick(0.3, 1, 1, 3)
        marks = str.maketrans(
            self.pick({}, {}, {}, {",": ""}, {",": ""}, {",": "\xa0"}, {",": ".", ".": ","})
        )
        minus = self.pick("{}", "{}", "{}", "-{}", "−{}", "({})")

        def number() -> str:
            value = 10 ** self.uniform(max(digits - spread, -1), digits) / (
                10 if digits == 1 and places > 1 else 1
            )
            return f"{value:,.{places}f}".translate(marks)

        def small() -> str:
            return f"{self.uniform(0, 12):.{max(places, 1)}f}"

        def signed() -> str:
            return (minus if self.chance(0.3) else "{}").format(number())

        sign, blank = self.pick("$", "$", "€", "£"), self.pick("", " ")
        forms: Sequence[tuple[float, Callable[[], str]]] = (
            (14, signed),
            (2, lambda: f"{small()}{blank}%"),
            (1, lambda: f"{sign}{blank}{number()}"),
            (1 + 2 * self.is_scientific, lambda: f"{number()}{blank}±{blank}{small()}"),
            (1.2, lambda: f"{number()} ({small()})"),
            (0.5, lambda: f"({small()}{blank}–{blank}{small()})"),
            (0.3, lambda: f"{small()} [{small()}, {small()}]"),
            (0.4, lambda: f"({small()})"),
            (0.6, lambda: signed() + self.pick("", "", "*", "**", "^{***}", "^{a}", " ^{1}")),
            (self.is_scientific, lambda: f"⟨{small()} × 10^{{−{self.randint(1, 9)}}}⟩"),
            (0.5 * self.is_scientific, lambda: f"{number()}_{{±{small()}}}"),
            (0.4, lambda: f"{number()} / {number()}"),
            (0.6, lambda: number() + blank + "MKGsm"[digits % 5]),
            (0.3, lambda: f"{small()} - {number()}"),
        )
        return self.choices([form for _, form in forms], [weight for weight, _ in forms])[0]

    def labels(self) -> Callable[[], str]:
        """Makes the short texts of one column."""
        few = [self.title(1, 2) for _ in range(3)]
        count = iter(range(self.pick(1, 1, self.year()), 10**6))
        forms: Sequence[tuple[float, Callable[[], str]]] = (
            (3, lambda: self.title(1, 2)),
            (3, lambda: self.title(1, 5)),
            (2, lambda: self.coined().title()),
            (0.5 + 5 * self.is_scientific, self.acronym),
            (2 * self.is_scientific, self.formula),
            (1.5, lambda: str(next(count))),
            (0.5, lambda: f"{few[0]} {next(count)}"),
            (0.5, lambda: f"{self.randint(1, 60)} - {self.randint(20, 99)} years"),
            (0.5, lambda: f"{self.randint(1, 28)} {self.pick('Jan', 'May', 'October')} {self.year()}"),
            (
                0.3,
                lambda: (
                    f"{self.randint(8, 12)}:{self.pick('00', 30)} – {self.randint(1, 12)}:{self.pick(15, 45)}"
                ),
            ),
            (0.7, self.name),
            (1.2, lambda: self.title(1, 3).lower()),
            (0.6, lambda: self.title(1, 2).lower().replace(" ", "-")),
            (0.6, lambda: self.choice("ABCDabcx") + self.pick("", "", "1", "2")),
            (1, lambda: self.choice(few)),
        )
        return self.choices([form for _, form in forms], [weight for weight, _ in forms])[0]
