"""Generated running text for training documents: nonsense with the habits of scientific prose."""

import re
from collections.abc import Sequence
from random import Random

WORDS = {
    "english": """
        the of and a in to is that for we with as on by this are be it an from at which or can not if then
        let has have all any each where when there such its our one two both also only so no may will was
        were than into model function value result method system set number case order time point field
        theory space data problem energy state form term group graph limit bound error proof solution
        structure parameter distribution operator sequence condition equation algorithm measure network
        sample estimate approximation coefficient transformation show follows given define consider assume
        obtain denote holds satisfies implies observe compute suppose choose large small first second linear
        finite positive different general constant following respectively sufficiently independent
        corresponding efficient particular well-known non-trivial two-dimensional log sum rank mean max
    """,
    "ngerman": """
        der die das und in zu den von mit sich auf für ist im dem nicht ein eine als auch es an er so da aus
        bei nach wie über um Größe Lösung Fläche Menge Zahl Beweis Wert Straße Gleichung Abbildung Verfahren
        Raum Übergang Bedingung Ergebnis Zeit Weg Haus können müssen zeigen gilt folgt führen nächste groß
        schön früh später
    """,
    "french": """
        de la le et les des en un du une que est pour qui dans a par plus pas au sur ne se où à y il on ou
        méthode résultat système équation propriété théorème valeur fenêtre façon modèle côté idée être déjà
        très après démontrer considérer écrire élément intérêt général première différent nécessaire
        l'espace d'abord qu'il œuvre
    """,
    "spanish": """
        de la que el en y a los se del las un por con no una su para es al lo como más o e u si sin ya
        función solución número método análisis ecuación espacio valor año señal tamaño país según también
        después demostrar obtener único mínimo teoría límite día está será pequeño además través relación
        sistema parte orden
    """,
}
ONSETS = "b c d f g h j l m n p qu r s st t tr v w z"
SYLLABLES = [a + b + c for a in ONSETS.split() for b in "aeiou" for c in ("", "n", "r", "l", "s")]
GREEK = "alpha beta gamma delta epsilon lambda mu pi rho sigma tau phi theta omega Omega Gamma Delta"
LETTERS = [*"abcdfghijkmnpqrstuvwxyzABCDEFGHKLMNPRSTUVXY", *(rf"\{name}" for name in GREEK.split())]
SHORT_FORMULAS = (
    "A", "A", "A", "A", "A", "A_B", "A_B", "A^B", "A_1", "A_0", "A^2", "A'", "A(B)", "A(B,C)", "A=B", "A=D",
    "A>0", r"A\le D", r"A\in B", r"A_B\to\infty", r"\mathcal{U}", r"\mathbb{U}^A", r"\mathbf{U}", r"\hat A",
    r"\bar A_B", "O(A)", "(A,B)", "[0,1]", r"A=1,\dots,B", r"10^{-D}", r"D\times D", r"\pm 0.D", r"\sim D",
    "A+1", "A-B", "DA", "A/D", "|A|", r"\{A_B\}", r"\log A", r"A_{\mathrm{W}}", r"\mathrm{SU}(D)", r"A=D.DD",
    r"\ell_D", "-D", r"D^\circ", r"A\ne B", r"\operatorname{W}(A)", r"A:B\to C", r"A_B\colon B\to C",
    r"\{A:B\in C\}", r"A_1,A_2,\dots,A_B", r"A=D,D,D,D", r"A=(D,D),\;B=(A_1,A_2)", r"\langle A_1,\,B\rangle",
    r"A\left(B_C\right)", r"A=\Omega(B^2C)", r"A\equiv D\pmod{B}", r"\mathrm{W}=A_B+C", r"A=B=\text{W}",
    r"\operatorname{W}A=B", r"A\approx D.DDD\times10^{D}\,\mathrm{W}", r"\text{W}(DD)", r"A_D(\text{W})",
    r"DDDD_D",
)  # fmt: skip


class Prose:
    def __init__(self, random: Random, language: str, printed: Sequence[str], made: Sequence[str]):
        self.random, self.words, self.printed, self.made = random, WORDS[language].split(), printed, made
        self.maths = random.choice([0.0, 0.02, 0.06, 0.12])  # the share of words that are formulas
        self.between = random.choice([0, 0, 0.1])  # the chance of a long formula between two sentences
        self.ornate = random.choice([0.3, 1, 1, 1.5])  # how often citations, numbers and styles turn up

    def coined(self) -> str:
        return "".join(self.random.choices(SYLLABLES, k=self.random.choice([1, 2, 2, 3])))

    def word(self) -> str:
        return self.coined() if self.random.random() < 0.15 else self.random.choice(self.words)

    def phrase(self, least: int, most: int) -> str:
        return " ".join(self.word() for _ in range(self.random.randint(least, most)))

    def name(self) -> str:
        first = self.random.choice([self.coined().title(), self.coined()[0].upper() + "."])
        return f"{first} {self.coined().title()}"

    def title(self, least: int, most: int) -> str:
        text = self.phrase(least, most)
        text = text.title() if self.random.random() < 0.4 else text[0].upper() + text[1:]
        return f"{text} ${self.short_formula()}$" if self.random.random() < self.maths else text

    def short_formula(self) -> str:
        def fill(slot: re.Match[str]) -> str:
            if slot[0] in "ABC":
                return "{" + self.random.choice(LETTERS) + "}"
            return {"D": str(self.random.randint(1, 9)), "U": self.random.choice("ABCFHLNORZ")}.get(
                slot[0]
            ) or self.coined()[:3]

        return re.sub(r"(?<![\\S])[ABCDUW]", fill, self.random.choice(SHORT_FORMULAS))

    def wordy_formula(self) -> str:
        """With words for its quantities."""
        one, two, three = (rf"\text{{{self.phrase(1, 3)}}}" for _ in range(3))
        letter, index = self.random.choice(LETTERS), rf"\mathrm{{{self.coined()}}}"
        return self.random.choice([
            rf"{self.random.choice([one, letter])}=\frac{{{two}}}{{{three}}}",
            rf"\frac{{{one}}}{{{two}}}\geq {letter}",
            rf"{letter}=\frac{{{letter}_{{{index}}}}}{{{letter}_{{{index}\max}}}}",
            rf"{letter}_1=2\cdot\frac{{{one}\cdot{two}}}{{{one}+{three}}}",
        ])  # fmt: skip

    def long_formula(self, inline: bool, longest: int = 400) -> str:
        if self.random.random() < 0.04:
            return self.wordy_formula()
        while True:
            use_printed = self.printed and self.random.random() < (0.15 if inline else 0.4)
            text = self.random.choice(self.printed if use_printed else self.made).strip()
            text = re.sub(r"(?<!\\)(?<!right)(?<!right )[,.;]$", "", text)
            if len(text.replace(" ", "")) < longest and not (inline and r"\begin" in text):
                return text

    def ornament(self) -> str:
        choose, number = self.random.choice, self.random.randint
        return choose([
            f"[{number(1, 60)}]", f"[{number(1, 9)}, {number(10, 40)}]",
            f"({self.coined().title()} et al., {number(1950, 2020)})", str(number(1, 20)),
            str(number(10, 5000)), f"{number(0, 99)}.{number(0, 99)}{choose(['', chr(92) + '%'])}",
            f"{choose(['Fig.', 'Table', 'Section', 'Lemma'])}~{number(1, 9)}{choose(['', '.2', '(a)'])}",
            f"{choose(['', 'Eq.~'])}({choose(['', '2.', 'A.'])}{number(1, 30)})", f"({self.phrase(1, 4)})",
            f"``{self.phrase(1, 2)}''", rf"\emph{{{self.phrase(1, 3)}}}", rf"\emph{{{self.phrase(1, 3)}}}",
            rf"\textbf{{{self.phrase(1, 2)}}}",
            rf"\texttt{{{self.coined()}{choose(['', '()', '.py', chr(92) + '_x'])}}}",
            rf"\textsc{{{self.coined()}}}", self.coined().upper()[:4] + choose(["", "", "-2", "s"]),
            self.coined().title(), choose(["e.g.,", "i.e.", "cf.", "etc."]),
            choose(["--", "---", "(i)", "(b)", "I", "A", "and/or", "3D", r"\&", "2--5"]), choose("abcdjmxyz"),
            choose([
                "C++", f"+{number(1, 99)}", rf"\textsuperscript{{{number(1, 40)}}}", r"cm\textsuperscript{2}",
                rf"CO\textsubscript{{{number(2, 4)}}}", rf"\texttt{{{self.coined()} = {number(0, 99)}}}",
                rf"\texttt{{https://{self.coined()}.example/?{choose('qpv')}={number(1, 999)}}}",
                rf"{number(2, 30)}\textsuperscript{{th}}", rf"{number(1, 99)}\,mg/kg",
            ]),
        ])  # fmt: skip

    def sentence(self, footnotes: bool = False) -> str:
        parts, chance = [], self.random.random
        for at in range(self.random.randint(3, 7) if self.between > 0.2 else self.random.randint(4, 22)):
            if at and chance() < self.maths and not parts[-1].endswith("$"):
                is_long = chance() < 0.3
                part = f"${self.long_formula(True, 90) if is_long else self.short_formula()}$"
                part += "-" + self.word() if chance() < 0.04 else ""
                part = f"({part})" if chance() < 0.03 else part
            else:
                part = self.ornament() if at and chance() < 0.06 * self.ornate else self.word()
            parts.append(part + (self.random.choice(",,,,;:") if chance() < 0.06 * self.ornate else ""))
        text = " ".join(parts).rstrip(",;:")
        text = text[0].upper() + text[1:]
        if footnotes and chance() < 0.035:
            address = rf"\texttt{{https://{self.coined()}.example/{self.coined()}}}"
            note = rf"\footnote{{{address if chance() < 0.3 else self.sentences(1, 2)}}}"
            return self.random.choice(
                [f"{text}.{note}", f"{text.rstrip()}.{note}" if text.endswith("$") else f"{text}{note}."]
            )
        return text + "."

    def sentences(self, least: int, most: int, footnotes: bool = False) -> str:
        parts = [self.sentence(footnotes)]
        for _ in range(self.random.randint(least, most) - 1):
            if self.random.random() < self.between:
                parts.append(f"${self.long_formula(True, 200)}$")
            parts.append(self.sentence(footnotes))
        return " ".join(parts)

    def reference(self) -> str:
        authors = ", ".join(self.name() for _ in range(self.random.randint(1, 4)))
        year, volume, page = (
            self.random.randint(1950, 2020),
            self.random.randint(1, 120),
            self.random.randint(1, 900),
        )
        title, coined = self.title, self.coined
        styles = [
            rf"{authors}. {title(4, 12)}. \emph{{{title(2, 5)}}}, "
            rf"{volume}({page % 9}):{page}--{page + 14}, {year}.",
            rf"{authors}, \emph{{{title(4, 10)}}}, {coined().title()}. \textbf{{{volume}}} ({year}) {page}.",
            rf"{authors}. {year}. {title(4, 12)}. In \emph{{{title(3, 8)}}}, pages {page}--{page + 9}.",
            rf"{authors}, {coined().title()}. {coined().title()}. \textbf{{{volume}}}, {page} ({year}).",
        ]
        return self.random.choice(styles)
