"""Writes generated PDFs with Chromium and LibreOffice: ordinary text, and what only looks like formulas.

python recipes/documents/office.py FOLDER COUNT

As in the documents of `docgram boxes`, each formula has a colour of its own.
"""

import shutil
import subprocess
import sys
import tempfile
from html import escape
from pathlib import Path
from random import Random

from playwright.sync_api import sync_playwright
from prose import WORDS, Prose

from docgram.truth.tex_instrument import INLINE

FONTS = (
    "Liberation Serif", "Liberation Serif", "Liberation Sans", "Liberation Sans", "Carlito", "Carlito",
    "Caladea", "DejaVu Sans", "DejaVu Serif", "EB Garamond", "Lato", "Open Sans", "Roboto", "Noto Serif",
    "Linux Libertine O", "Liberation Sans Narrow", "Liberation Mono", "URW Gothic", "P052", "Nimbus Roman",
)  # fmt: skip
KOREAN_FONTS = ("NanumGothic", "NanumMyeongjo", "NanumBarunGothic")
SYMBOL_FONTS = ("OpenSymbol", "Standard Symbols PS", "DejaVu Sans", "Noto Sans Math")
# In a pattern, N is a number, D a digit, W a word, U a capital, L a small letter, and S[...] a symbol's font.
LOOKALIKES = (
    "¼", "D½", "¾ W", "C++", "C#", "∼D.D%", "~N", "+N N N", "+DD (0)DD N-N", "+D", "+D.D%", "−N", "-D.DD",
    "N%", "N %", "%", "(%)", "$N.DD", "€N", "£D", "N ± D.D", "±D", "S[±] D", "≥ DD.D%", "S[≥]N", "≤N",
    "&lt;D", "&gt; N", "&lt;= DD%", "=", "W = W", "UU = W W", "D × D", "N x N", "DD°C", "+DD °C", "−DD°F",
    "DD<sup>o</sup>C", "N µm", "N S[μ]g/ml", "N mg/kg", "(w/w)", "km/h", "N m<sup>2</sup>", "cm<sup>3</sup>",
    "s<sup>−1</sup>", "N g mol<sup>-1</sup>", "H<sub>2</sub>O", "CO<sub>2</sub>",
    "Na<sub>2</sub>CO<sub>3</sub>", "UL<sup>D+</sup>", "UU<sub>D</sub><sup>−</sup>",
    "U<sub>D</sub>U<sub>DD</sub>U<sub>D</sub>", "[H<sup>+</sup>]", "PM<sub>2.5</sub>", "D<sup>th</sup>",
    "W<sup>D</sup>", "W<sup>D,DD</sup>", "W.<sup>D–D</sup>", "W<sup>[L],[L]</sup>", "W*", "W†",
    "UUUU<sup>®</sup>", "W™", "©", "§ N", "¶", "#N", "No. N", "D/DD/N", "D:DD", "D.D.D", "N–N", "(D)", "(L)",
    "[N]", "https://W.org/W?L=N&amp;W=ULULD", "www.W.com/~W/W_W", "W@W.org", "doi:10.N/W.N", "W/W",
    "W &amp; W", "W + W", "W | W", "W → W", "W &gt; W", "S[•]", "·", "S[√]", "✓", "☐", "■", "S[→]", "*", "**",
    "______", ". . . . .", "…", "<i>W</i>", "<i>UUUD</i>", "<i>LLL</i>", "<i>U. W</i>", "<b>U</b>",
    "(<b>L</b>)", "U", "UD", "U-N", "UUD/UUD", "S[α]-W", "UUU-β", "<code>L = W(L[D], L+D);</code>",
    "<code>W == D</code>", "<code>--W=N</code>", "L=N", "n/a", "<u>W W</u>", "<u>W W W W</u>", "<b>W W</b>",
    "<s>W W</s>", "<i>of W if</i>", "“W”", "W’s", "W—W", "W – W", "I a", "Łódź", "(W W)", "U.U.U.", "U. U. W",
    "W :", "W ?", "« W »", "N,DDD", "(N)", "D D D D", "U U U",
)  # fmt: skip
TYPED_FORMULAS = (
    "V = V + D", "V<sub>V</sub> = V<sup>2</sup>", "V(V) S[≤] V",
    "V<sup>2</sup> + V<sup>2</sup> = V<sup>2</sup>", "V = S[α]V<sub>D</sub> S[−] S[β]V",
    "V<sub>V</sub> S[∈] V", "V = V/(V + V<sub>D</sub>)",
)  # fmt: skip
SIGNS = "+−=+−=≤×∈"
BULLETS = ("•", "S[•]", "◦", "▪", "–", "*", "o", "➢", "S[⇒]", "+", "D.", "L)", "S[∙]", "S[♦]")


class Writer:
    def __init__(self, seed: int, has_mathml: bool):
        self.random = random = Random(seed)
        self.prose = Prose(random, random.choice(["english"] * 3 + [*WORDS]), (), ())
        self.is_korean, self.has_mathml = seed % 13 == 0, has_mathml
        self.maths = random.choice([0, 0, 0, 0.06])
        self.ornate = random.choice([0.03, 0.1, 0.25])
        self.size, self.formulas = random.uniform(8, 13), 0

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def word(self) -> str:
        if self.is_korean and self.chance(0.9):
            count = self.random.randint(1, 5)
            return "".join(chr(0xAC00 + 28 * self.random.randrange(399)) for _ in range(count))
        return escape(self.prose.word())

    def filled(self, pattern: str) -> str:
        choose, text, at = self.random.choice, "", 0
        slots = {
            "N": lambda: str(self.random.randint(1, 10 ** choose([2, 3, 4]))),
            "D": lambda: choose("123456789"),
            "W": self.word,
            "U": lambda: choose("ABCDEFHIKMNOPRSTX"),
            "L": lambda: choose("abcdehikmnprstxy"),
            "V": lambda: f"<i>{choose('abcfknptxyzAEFT')}</i>",
        }
        while at < len(pattern):
            if pattern.startswith("S[", at):
                text += f"<span style=\"font-family:'{choose(SYMBOL_FONTS)}'\">{pattern[at + 2]}</span>"
                at += 4
            else:
                is_slot = pattern[at] in slots and pattern[at : at + 2] not in ("Na", "No")
                text += slots[pattern[at]]() if is_slot else pattern[at]
                at += 1
        return text

    def term(self, depth: int) -> str:
        choose = self.random.choice
        letter = f"<mi>{choose('abcfiknpxyzAEFTαβλπσ')}</mi>"
        if not depth or self.chance(0.35):
            return choose([letter, letter, f"<mn>{self.random.randint(1, 12)}</mn>"])
        one, two, small = self.row(depth - 1), self.row(depth - 1), self.term(0)
        return choose([
            f"<mfrac>{one}{two}</mfrac>", f"<msub>{letter}{small}</msub>", f"<msup>{letter}{small}</msup>",
            f"<msubsup>{letter}{small}{self.term(0)}</msubsup>", f"<msqrt>{one}</msqrt>",
            f"<mrow>{letter}<mo>(</mo>{one}<mo>)</mo></mrow>",
            f"<mrow><mi>{choose(['sin', 'log'])}</mi>{small}</mrow>",
            f"<mrow><munderover><mo>{choose('∑∏∫')}</mo>{self.row(0)}{small}</munderover>{two}</mrow>",
        ])  # fmt: skip

    def row(self, depth: int, most: int = 2) -> str:
        terms = [self.term(depth) for _ in range(self.random.randint(1, most))]
        return "<mrow>" + f"<mo>{self.random.choice(SIGNS)}</mo>".join(terms) + "</mrow>"

    def formula(self, is_displayed: bool = False) -> str:
        self.formulas += 1
        colour = f"color:#{INLINE + self.formulas:06x}"
        if self.has_mathml and (is_displayed or self.chance(0.7)):
            font = self.random.choice(["Latin Modern Math", "DejaVu Math TeX Gyre"])
            display, row = ("block", self.row(2, 4)) if is_displayed else ("inline", self.row(1, 3))
            return f"<math display='{display}' style=\"{colour};font-family:'{font}'\">{row}</math>"
        return f"<span style='{colour}'>{self.filled(self.random.choice(TYPED_FORMULAS))}</span>"

    def phrase(self, least: int, most: int) -> str:
        parts = []
        for _ in range(self.random.randint(least, most)):
            is_odd = self.chance(self.ornate)
            part = self.filled(self.random.choice(LOOKALIKES)) if is_odd else self.word()
            parts.append((self.formula() if self.chance(self.maths) else part) + "," * self.chance(0.06))
        return " ".join([self.word().capitalize(), *parts])

    def sentences(self, most: int) -> str:
        return " ".join(self.phrase(3, 16) + "." for _ in range(self.random.randint(1, most)))

    def look(self, tracking: float) -> str:
        choose, uniform = self.random.choice, self.random.uniform
        options = [
            (0.25, f"font-family:'{choose(KOREAN_FONTS if self.is_korean else FONTS)}'"),
            (0.15, "font-style:italic"),
            (0.1, "text-decoration:underline"),
            (0.1, "font-weight:bold"),
            (0.25, "text-align:justify"),
            (0.05, "font-variant:small-caps"),
            (tracking, "text-transform:uppercase"),
            (tracking, f"letter-spacing:{self.size * choose([uniform(0.05, 0.3), uniform(0.1, 0.8)]):.2f}pt"),
            (0.12, f"letter-spacing:{self.size * uniform(-0.05, 0.15):.2f}pt"),
            (0.12, f"word-spacing:{self.size * uniform(-0.12, 0.3):.2f}pt"),
            (0.3, f"line-height:{uniform(90, 130):.0f}%"),
            (0.5, "margin-top:0;margin-bottom:0"),
        ]
        return ";".join(style for share, style in options if self.chance(share))

    def heading(self) -> str:
        size = self.size * self.random.choice([0.8, 1, 1, 1.2, 1.5, 2, 3])
        text = self.phrase(0, 5)
        text = f"<u>{text}</u>" if self.chance(0.3) else text
        align = self.random.choice(["left", "left", "center", "right"])
        return f'<p style="font-size:{size:.1f}pt;text-align:{align};{self.look(0.45)}">{text}</p>'

    def table(self) -> str:
        choose = self.random.choice
        kinds = [
            choose(
                ["W", "W W W", "N", "D", "U", "D.DD", "<u>W W</u>", choose(LOOKALIKES), choose(LOOKALIKES)]
            )
            for _ in range(self.random.randint(2, 6))
        ]
        rows = "".join(
            "<tr>" + "".join(f"<td>{self.filled(kind)}</td>" for kind in kinds)
            for _ in range(self.random.randint(2, 7))
        )
        form = f"border={choose('01')} cellspacing=0 cellpadding={choose('235')} {choose(['', 'width=100%'])}"
        return f"<table {form} style='font-size:inherit'>{rows}</table>"

    def block(self) -> str:
        choose = self.random.choice
        kind = self.random.choices(range(8), [8, 8, 2, 3, 1, 1, 1, 50 * self.maths])[0]
        if kind == 1:
            return self.heading()
        if kind == 2:
            return self.table()
        if kind == 3:
            bullet = choose(BULLETS)
            items = [f"{self.filled(bullet)} {self.phrase(1, 9)}" for _ in range(self.random.randint(2, 5))]
            return f"<p>{'<br>'.join(items)}</p>"
        if kind == 4:
            lines = (
                "W = W(L, D) * L[L] + N;",
                "if (L &lt;= D &amp;&amp; W != L) {",
                "  L += L / D",
                "W: W",
                "}",
            )
            return "<pre>" + "\n".join(self.filled(choose(lines)) for _ in range(5)) + "</pre>"
        if kind == 5:
            side, size = choose(["left", "none"]), self.size * choose([2, 3, 5])
            initial = f"float:{side};font-size:{size}pt;line-height:0.85"
            return f"<p><span style='{initial}'>{self.filled('U')}</span>{self.sentences(4).lower()}</p>"
        if kind == 6:
            sizes = [self.size * choose([0.7, 1, 1, 2, 4]) for _ in range(4)]
            lines = [f"<span style='font-size:{size:.1f}pt'>{self.phrase(0, 2)}</span>" for size in sizes]
            return (
                f"<p style='line-height:95%;text-align:{choose(['left', 'center'])}'>{'<br>'.join(lines)}</p>"
            )
        if kind == 7:
            return f"<p align=center>{self.formula(True)}</p>"
        return f'<p style="{self.look(0.03)}">{self.sentences(4)}</p>'

    def document(self) -> str:
        font = self.random.choice(KOREAN_FONTS if self.is_korean else FONTS)
        style = f"font-family:'{font}';font-size:{self.size:.1f}pt"
        columns = f"body{{columns:{self.random.choice([1, 1, 2, 3])}}}" * self.has_mathml
        blocks = "\n".join(self.block() for _ in range(36))
        return (
            f"<!DOCTYPE html><meta charset=utf-8><style>body,p,td{{{style}}}{columns}</style><body>{blocks}"
        )


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    folder, count = Path(sys.argv[1]), int(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for seed in (seed for seed in range(count) if seed % 3):
            tab.set_content(Writer(seed, True).document())
            tab.pdf(path=folder / f"chromium{seed:03}.pdf", margin=dict.fromkeys(("left", "right"), "2cm"))
    with tempfile.TemporaryDirectory() as scratch:
        sources = {seed: Path(scratch, f"writer{seed:03}.html") for seed in range(0, count, 3)}
        for seed, path in sources.items():
            path.write_text(Writer(seed, False).document(), encoding="utf-8")
        command = ["soffice", f"-env:UserInstallation=file://{scratch}/profile", "--headless", "--convert-to"]
        subprocess.run(
            [*command, "pdf:writer_web_pdf_Export", "--outdir", folder, *sources.values()], check=True
        )


if __name__ == "__main__":
    main()
