"""Writes generated LaTeX documents in many classes, fonts, languages and column counts.

python recipes/documents/generate.py SHARED FORMULAS FOLDER COUNT

FORMULAS is a list from recipes/math/generate.py.
"""

import re
import sys
from pathlib import Path
from random import Random

from prose import WORDS, Prose

from docgram.truth.formulas.families import FAMILIES

CLASSES = (
    "[{size}]{{article}}", "[{size}]{{article}}", "[{size}]{{article}}", "[{size},twocolumn]{{article}}",
    "[{size},twocolumn]{{article}}", "[{size},twoside]{{article}}", "[{size}]{{scrartcl}}",
    "[{size}]{{amsart}}", "[reqno,{size}]{{amsart}}", "[reprint,aps]{{revtex4-2}}",
    "[preprint,aps]{{revtex4-2}}", "[journal]{{IEEEtran}}", "[conference]{{IEEEtran}}", "{{llncs}}",
    "[3p,twocolumn]{{elsarticle}}", "[preprint,12pt]{{elsarticle}}",
)  # fmt: skip
HEADING_FONTS = (
    (r"\large\bfseries", r"\normalsize\bfseries", r"\normalsize\itshape"),
    (r"\normalsize\bfseries", r"\normalsize\itshape", r"\normalsize\itshape"),
    (r"\large\scshape\centering", r"\normalsize\scshape", r"\normalsize\itshape"),
    (r"\Large\sffamily\bfseries", r"\large\sffamily", r"\normalsize\sffamily"),
    (r"\normalsize\bfseries\centering", r"\normalsize\bfseries", r"\normalsize\bfseries\itshape"),
)
USUAL_HEADINGS = ("Introduction", "Results", "Related work", "Discussion", "Conclusions", "Methods")
PLAIN_COMMANDS = re.compile(
    r"frac|left|right|sum|int|prod|sqrt|partial|infty|cdots?|ldots|hat|bar|tilde|vec|dot|mathrm|mathcal|mathbf|cal|bf"
    r"|q?quad|prime|pm|times|equiv|sim|[lr]angle|to|rightarrow|in|leq|geq|nabla|dagger|overline|operatorname"
    r"|(?i:gamma|delta|lambda|omega|phi|psi|sigma|theta|pi|xi)|alpha|beta|(var)?epsilon|mu|nu|rho|tau|eta|chi|kappa"
)


def printed_formulas(shared: Path) -> list[str]:
    """Those of im2latex's training formulas that compile anywhere."""
    lines = (shared / "data/math/im2latex/train/more-formulas.txt").read_text(encoding="utf-8").splitlines()
    usable = [t for t in lines if all(map(PLAIN_COMMANDS.fullmatch, re.findall(r"\\([a-zA-Z]+)", t)))]
    usable = [
        t
        for t in usable
        if not re.search(
            r"[&#%$\"']|\\\\|\\[^a-zA-Z,;{}]|\\$|Object|left\s*[<>]|\^ \{[^{}]*\} \^|_ \{[^{}]*\} _", t
        )
    ]
    return [t.replace(r"\cal ", r"\mathcal ").replace(r"\bf ", r"\mathbf ") for t in usable]


class Writer:
    def __init__(self, seed: int, printed: list[str], made: list[str]):
        self.random = random = Random(seed)
        self.is_plain = seed % 3 == 0  # no title and no headings: text and formulas alone
        self.declaration = random.choice(CLASSES[:7] if self.is_plain else CLASSES).format(
            size=f"{random.randint(10, 12)}pt"
        )
        self.is_standard = self.declaration.endswith("{article}")
        self.is_narrow = bool(
            re.search("twocolumn|reprint,aps|IEEE", self.declaration.replace("preprint", ""))
        )
        self.language = random.choice([*WORDS] if self.is_plain else ["english"] * 9 + [*WORDS])
        self.prose = Prose(random, self.language, printed, made)
        self.displays = random.choice([0.03, 0.3, 0.6])
        self.is_terse = not self.is_plain and random.random() < 0.3  # as mathematicians write
        if self.is_terse:
            self.prose.maths, self.displays = random.choice([0.1, 0.2, 0.3]), 0.55
        if self.is_plain:
            self.prose.maths, self.prose.between = random.choice([(0, 0.5), (0, 0.5), (0.1, 0)])
            self.prose.ornate, self.displays = random.choice([0.05, 0.4]), 0.5

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def preamble(self) -> list[str]:
        choose, uniform = self.random.choice, self.random.uniform
        family = choose(
            [*FAMILIES]
            if self.is_plain or self.chance(0.4)
            else ["computer-modern"] * 3 + ["times-text", "mathptmx"]
        )
        lines = [rf"\documentclass{self.declaration}", r"\usepackage{amsmath,booktabs}", FAMILIES[family]]
        if self.language != "english" and self.is_standard:
            lines.append(
                rf"\usepackage[{self.language}]{{babel}}"
                + r"\spanishplainpercent" * (self.language == "spanish")
            )
        if "llncs" not in self.declaration:
            lines.append(
                r"\newtheorem{theorem}{Theorem}\newtheorem{lemma}{Lemma}\newtheorem{definition}{Definition}"
            )
        if not self.is_standard:
            return lines
        options = [
            (
                0.8,
                rf"\usepackage[{choose(['a4paper', 'letterpaper'])},"
                rf"margin={uniform(1.8, 3.6):.1f}cm,marginparwidth=1.3cm]{{geometry}}",
            ),
            (0.35, rf"\linespread{{{choose([1.05, 1.1, 1.25, 1.5, 1.7])}}}"),
            (0.2, rf"\setlength\parindent{{0pt}}\setlength\parskip{{{uniform(0.4, 1.2):.1f}em}}"),
            (0.15, rf"\setlength\parskip{{{uniform(0.2, 1):.1f}em}}"),
            (0.2, r"\usepackage[expansion=false]{microtype}"),
            (0.15, r"\pagestyle{headings}"),
            (0.5, rf"\setlength\columnsep{{{uniform(12, 28):.0f}pt}}"),
            (0.05, r"\AtBeginDocument{\raggedright\setlength\parindent{1.5em}}"),
            (
                0.1,
                r"\usepackage{lineno}\linenumbers" + choose(["", r"\modulolinenumbers[5]"])
                if not self.is_narrow
                else "",
            ),
            (0.3, r"\numberwithin{equation}{section}"),
            (0.08, r"\setcounter{secnumdepth}{0}"),
            (
                0.25,
                rf"\usepackage[{choose(['font=small', 'labelfont=bf,labelsep=period', 'font=it'])}]"
                "{caption}",
            ),
            (0.4, self.running_heads()),
            (0.45, self.heading_styles()),
        ]
        return lines + [line for share, line in options if self.chance(share)]

    def running_heads(self) -> str:
        places = self.random.sample(["head[L]", "head[R]", "head[C]", "foot[L]", "foot[C]", "foot[R]"], 3)
        texts = [
            self.random.choice([r"\thepage"] * 3 + [r"-- \thepage{} --"]),
            self.random.choice([r"\small ", "", r"\itshape ", r"\bfseries "]) + self.prose.title(1, 6),
            self.random.choice([rf"\textsc{{{self.prose.name()}}}", ""]),
        ]
        fields = "".join(rf"\fancy{place}{{{text}}}" for place, text in zip(places, texts, strict=True))
        rule = rf"\renewcommand\headrulewidth{{{self.random.choice([0, 0.4])}pt}}"
        return r"\usepackage{fancyhdr}\pagestyle{fancy}\fancyhf{}" + fields + rule

    def heading_styles(self) -> str:
        dot, fonts = self.random.choice(["", "."]), self.random.choice(HEADING_FONTS)
        return r"\usepackage{titlesec}" + "".join(
            rf"\titleformat{{\{name}}}{{{font}}}{{\the{name}{dot}}}{{0.6em}}{{}}"
            for name, font in zip(("section", "subsection", "subsubsection"), fonts, strict=True)
        )

    def front(self) -> list[str]:
        prose, names = self.prose, ", ".join(self.prose.name() for _ in range(self.random.randint(1, 4)))
        place = f"{prose.title(2, 4)}, {prose.title(1, 2)}".replace("$", "")
        place = re.sub(r"[\\^_{}].*", "", place)
        title = rf"\title{{{self.random.choice(['', chr(92) + 'bfseries '])}{prose.title(4, 16)}}}"
        abstract = rf"\begin{{abstract}}{prose.sentences(3, 8)}\end{{abstract}}"
        if "revtex" in self.declaration or "elsarticle" in self.declaration:
            return [
                title,
                rf"\author{{{names}}}",
                rf"\affiliation{{{place}}}" * ("revtex" in self.declaration),
                abstract,
                r"\maketitle",
            ]
        if "amsart" in self.declaration:
            return [title, rf"\author{{{names}}}", abstract, r"\maketitle"]
        if "llncs" in self.declaration:
            return [
                r"\pagestyle{headings}",
                title,
                rf"\author{{{names}}}\institute{{{place}}}\maketitle",
                abstract,
            ]
        author = rf"{names}\\ \small {place}" + rf"\\ \texttt{{{prose.coined()}@example.org}}" * self.chance(
            0.5
        )
        if not self.is_narrow and self.chance(0.35):
            author = r" \and ".join(
                rf"{prose.name()}\\ {place[:30]}" for _ in range(self.random.randint(2, 3))
            )
        thanks = rf"\thanks{{{prose.sentence()}}}" * self.chance(0.3)
        date = self.random.choice(["", r"\today"])
        return [
            title,
            rf"\author{{{author}{thanks}}}\date{{{date}}}\maketitle",
            abstract,
            r"\tableofcontents" * self.chance(0.35),
        ]

    def display(self) -> str:
        longest = (90 if self.is_narrow else 170) * self.random.choice([1, 1, 2])
        end = "" if self.is_plain else self.random.choice(["", ",", "."])
        if self.chance(0.06 if self.is_plain else 0.25):
            rows = [
                rf"{self.prose.short_formula()} &= {self.prose.long_formula(True, longest - 20)}"
                for _ in range(self.random.randint(2, 4))
            ]
            rows = [rows[0], *(row[row.index("&") :] if self.chance(0.5) else row for row in rows[1:])]
            body = " \\\\\n".join(rows) + end
            name = (
                "align*"
                if self.is_plain
                else self.random.choice(["align", "align*", "split", "eqnarray", "eqnarray*"])
            )
            if name.startswith("eqnarray") and r"\begin" not in body:
                body = body.replace("&=", "&=&")
            inner = rf"\begin{{{name}}}{body}\end{{{name}}}"
            return rf"\begin{{equation}}{inner}\end{{equation}}" if name == "split" else inner
        body = (
            self.prose.short_formula() if self.chance(0.04) else self.prose.long_formula(False, longest + 60)
        ) + end
        while self.is_terse and not self.is_narrow and len(body) < 130 and self.chance(0.6):
            body = self.prose.long_formula(False, 110) + self.random.choice(["=", "+", r"\le "]) + body
        if not self.is_plain and len(body) < longest and self.chance(0.15):
            joint = self.random.choice([r",\qquad ", r"\quad\text{and}\quad ", r"\qquad\text{for all }"])
            body = body.rstrip(",.") + joint + self.prose.short_formula() + end
        if self.is_plain or self.chance(0.4):
            return self.random.choice([rf"\[{body}\]", f"$${body}$$"])
        return rf"\begin{{equation}}{body}\end{{equation}}"

    def paragraph(self) -> str:
        text = self.prose.sentences(
            1, 2 if self.is_terse else 3 if self.displays > 0.5 else 7, footnotes=not self.is_plain
        )
        if self.is_plain:
            while self.chance(self.displays):
                text += self.random.choice(["\n\n", "\n\n", "\n"]) + self.display()
            return text
        while self.chance(self.displays):
            lead = self.random.choice(["", ":", ",", " " + self.prose.phrase(1, 5)])
            text = f"{text.removesuffix('.')}{lead}\n{self.display()}\n"
            if self.chance(0.2):
                break
            text += self.random.choice(
                [
                    self.prose.phrase(1, 3) + ".",
                    self.prose.word() + " " + self.prose.sentences(1, 2),
                    self.prose.sentences(1, 3),
                ]
            )
        return text

    def floating(self) -> str:
        prose, star = self.prose, "*" * (self.is_narrow and self.chance(0.2))
        caption, where = (
            rf"\caption{{{prose.title(2, 6) if self.chance(0.4) else prose.sentences(1, 3)}}}",
            self.random.choice(["t", "htb", "b"]),
        )
        if self.chance(0.55):
            width, height = self.random.uniform(0.4, 0.95), self.random.randint(50, 190)
            picture = rf"\rule{{{width:.2f}\linewidth}}{{{height}pt}}"
            return rf"\begin{{figure{star}}}[{where}]\centering{picture}{caption}\end{{figure{star}}}"
        columns, rules = (
            self.random.randint(2, 4 if self.is_narrow else 6),
            self.random.choice(
                [(r"\toprule", r"\midrule", r"\bottomrule"), (r"\hline",) * 3, ("", r"\hline", "")]
            ),
        )
        head = " & ".join(prose.coined().title() for _ in range(columns))
        rows = [
            " & ".join([prose.word(), *(f"{self.random.uniform(0, 99):.1f}" for _ in range(columns - 1))])
            + r"\\"
            for _ in range(self.random.randint(2, 8))
        ]
        cells = rf"{rules[0]} {head}\\{rules[1]} {' '.join(rows)}{rules[2]}"
        table = rf"\begin{{tabular}}{{l{'c' * (columns - 1)}}}{cells}\end{{tabular}}"
        both = self.random.choice([caption + table, table + caption])
        return rf"\begin{{table{star}}}[{where}]\centering {both}\end{{table{star}}}"

    def block(self) -> str:
        prose, choose = self.prose, self.random.choice
        kind = self.random.choices(range(7), [50, 8, 6, 25 * self.displays + 25 * self.is_terse, 1, 5, 0.7])[
            0
        ]
        if kind == 1:
            return self.floating()
        if kind == 2:
            name = choose(["itemize", "enumerate"])
            items = "\n".join(
                rf"\item {choose([prose.phrase(2, 8), prose.sentences(1, 2)])}"
                for _ in range(self.random.randint(2, 5))
            )
            return f"{prose.sentence()[:-1]}:\n\\begin{{{name}}}\n{items}\n\\end{{{name}}}"
        if kind == 3:
            name = choose(["theorem", "lemma", "definition"])
            proof = choose(["", rf"\noindent\emph{{Proof.}} {self.paragraph()}"])
            proof += r"\hfill$\square$" * (proof.endswith(".") and self.chance(0.5))
            return f"\\begin{{{name}}}{self.paragraph()}\\end{{{name}}}\n\n{proof}"
        if kind == 4:
            lines = [
                " " * choose([0, 2, 4]) + f"{prose.coined()} = {prose.coined()}({prose.coined()})"
                for _ in range(self.random.randint(2, 7))
            ]
            return "\n".join([r"\begin{verbatim}", *lines, r"\end{verbatim}"])
        if kind == 5:
            return rf"\medskip\noindent\textbf{{{prose.title(1, 4)}.}} {self.paragraph()}"
        if kind == 6 and self.is_standard:
            before, note = prose.sentence(), prose.phrase(1, 4)
            return rf"{before}\marginpar{{\raggedright\footnotesize {note}}} {prose.sentences(2, 4)}"
        return self.paragraph()

    def body(self) -> list[str]:
        if self.is_plain:
            return [self.paragraph() for _ in range(36 if self.is_narrow else 26)]
        blocks, level = self.front(), -1
        for _ in range(self.random.randint(6, 12) * (3 if self.is_narrow else 2) // 2):
            level = self.random.randint(0, min(level + 1, self.random.choice([1, 1, 2])))
            heading = (
                self.random.choice(USUAL_HEADINGS)
                if self.chance(0.2)
                else self.prose.title(1, self.random.choice([3, 6, 12]))
            )
            blocks.append(rf"\{'sub' * level}section{'*' * self.chance(0.04)}{{{heading}}}")
            if level or self.chance(0.8):
                blocks += [self.paragraph(), *(self.block() for _ in range(self.random.randint(0, 4)))]
        if self.chance(0.7):
            labels = self.chance(0.7) or not self.is_standard
            items = [
                rf"\bibitem{'' if labels else '[]'}{{k{at}}} {self.prose.reference()}"
                for at in range(self.random.randint(5, 24))
            ]
            unlabelled = r"\makeatletter\def\@biblabel#1{}\makeatother" * (not labels)
            hanging = r"\itemindent-1em\leftskip1em" * (not labels)
            blocks.append(
                "\n".join(
                    [unlabelled, r"\begin{thebibliography}{99}" + hanging, *items, r"\end{thebibliography}"]
                )
            )
        if self.chance(0.3):
            blocks += [rf"\appendix\section{{{self.prose.title(2, 6)}}}", self.paragraph(), self.block()]
        return blocks

    def document(self) -> str:
        return "\n".join(
            [*self.preamble(), r"\begin{document}", "\n\n".join(self.body()), r"\end{document}", ""]
        )


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    printed, folder = printed_formulas(Path(sys.argv[1])), Path(sys.argv[3])
    made = Path(sys.argv[2]).read_text(encoding="utf-8").splitlines()
    made = [text for text in made if not re.search(r"\\(jmath|amalg|coprod)", text)]  # Times lacks these
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(int(sys.argv[4])):
        (folder / f"generated{seed:03}.tex").write_text(
            Writer(seed, printed, made).document(), encoding="utf-8"
        )


if __name__ == "__main__":
    main()
