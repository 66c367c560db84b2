"""Random text, set by three programs in random fonts, sizes and decorations, comes back word for word."""

import re
import shutil
import subprocess
from html import escape
from random import Random

import pytest
from playwright.sync_api import sync_playwright

import docgram
from docgram.truth.tex_runner import run_tex

SEEDS = range(6)
WORDS = """
    office affluent waffle stiff cliff fjord of if a I Wave AVATAR Tokyo yearly jiffy little minimum illicit
    quay naïve crème Győr Łódź Straße señor 1999 12.5 don’t (aside) well, done. rhythm follow buffer
    valley pygmy
""".split()  # noqa: SIM905
SCRIPTS = {
    "Noto Sans Hebrew": "שלום ספרייה פתוחה בכל יום (ילדים) העירייה, 2021 12.5 חדשים",
    "Noto Naskh Arabic": "السلام مكتبة لا الأطفال (جديدة) في كل يوم، 2021 مَدرسة",
    "DejaVu Sans": "السلام مكتبة لا الأطفال «جديدة» في كل يوم، 2021 50%",
    "NanumGothic": "도서관은 매일 아침 문을 엽니다 어린이 책 새로운 2021",
}
FONTS = ("Liberation Serif", "Liberation Sans", "Liberation Mono", "DejaVu Sans", "DejaVu Serif", "Carlito")
TEX_FONTS = ("lmr", "lmss", "lmtt", "qtm", "qpl", "qhv", "qbk", "qcs")
# Each decoration in CSS and in LaTeX.
DECORATIONS = (
    ("", "%s"),
    ("", "%s"),
    ("font-weight:bold", r"\textbf{%s}"),
    ("font-style:italic", r"\textit{%s}"),
    ("text-decoration:underline", r"\uline{%s}"),
    ("text-decoration:line-through", r"\sout{%s}"),
    ("color:#a02020", r"\textcolor{red}{%s}"),
    ("background:#ffff80", r"\textsl{%s}"),
)


def paragraphs(seed, words=WORDS):
    """Each has a number for its font, a size, whether its letters are spaced out, and decorated phrases."""
    random = Random(seed)
    for at in range(10):
        is_heading = at % 2 == 0
        # In a short line of spaced-out letters, nothing tells "I I" from "II".
        choices = [word for word in words if len(word) > is_heading]
        phrases = [
            (random.choice(DECORATIONS), " ".join(random.choices(choices, k=random.randint(3, 4))))
            for _ in range(1 if is_heading else random.randint(4, 9))
        ]
        size = random.randint(10, 20) if is_heading else random.randint(8, 13)
        yield random.randrange(24), size, is_heading and random.random() < 0.5, phrases


def written(seed, words=WORDS):
    return [
        word for *_, phrases in paragraphs(seed, words) for _, phrase in phrases for word in phrase.split()
    ]


def html(seed, script=""):
    parts, is_leftward = [], script not in ("", "NanumGothic")
    for font, size, is_spaced, phrases in paragraphs(seed, SCRIPTS[script].split() if script else WORDS):
        style = f"font-family:'{script or FONTS[font % len(FONTS)]}';font-size:{size}pt"
        style += ";margin:0;word-break:keep-all"
        style += f";letter-spacing:{0.2 * size:.1f}pt" * (is_spaced and not is_leftward)
        spans = " ".join(f'<span style="{css}">{escape(phrase)}</span>' for (css, _), phrase in phrases)
        parts.append(
            f'<p {"dir=rtl" * is_leftward} {"align=justify" * (font % 2)} style="{style}">{spans}</p>'
        )
    return "<!DOCTYPE html><meta charset=utf-8><body>" + "\n".join(parts)


def latex(seed):
    parts = []
    for font, size, is_spaced, phrases in paragraphs(seed):
        body = " ".join(command % phrase for (_, command), phrase in phrases)
        choice = rf"\fontfamily{{{TEX_FONTS[font % len(TEX_FONTS)]}}}"
        choice += rf"\fontsize{{{size}}}{{{1.15 * size:.1f}}}\selectfont"
        parts.append(
            rf"{{{choice} " + (rf"\textls[150]{{{phrases[0][1]}}}" if is_spaced else body) + r"\par}"
        )
    packages = (
        r"\usepackage[T1]{fontenc}\usepackage{lmodern,color,ulem}\usepackage[expansion=false]{microtype}"
    )
    settings = r"\pagestyle{empty}\hyphenpenalty=10000\sloppy\parindent=0pt"
    return (
        rf"\documentclass{{article}}{packages}{settings}\begin{{document}}{' '.join(parts)}\end{{document}}"
    )


def read_back(data):
    return " ".join(box.text for page in docgram.read(data).pages for box in page.boxes).split()


@pytest.fixture(scope="module")
def chromium():
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=program).new_page()

        def printed(source):
            tab.set_content(source)
            return tab.pdf(margin=dict.fromkeys(("left", "right", "top"), "2cm"))

        yield printed


@pytest.fixture(scope="module")
def libreoffice(tmp_path_factory):
    """It starts slowly, so it converts all documents at once."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("libreoffice")
    sources = [html(seed) for seed in SEEDS] + [html(0, script) for script in SCRIPTS]
    paths = [folder / f"{at}.html" for at in range(len(sources))]
    for path, source in zip(paths, sources, strict=True):
        path.write_text(source, encoding="utf-8")
    command = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    command += ["--infilter=HTML (StarWriter)", "--convert-to"]
    subprocess.run([*command, "pdf", "--outdir", folder, *paths], check=True, timeout=600)
    return lambda source: paths[sources.index(source)].with_suffix(".pdf").read_bytes()


@pytest.mark.parametrize("seed", SEEDS)
def test_latex(tex, seed):
    run = run_tex(latex(seed))
    assert not run.errors
    assert read_back(run.pdf) == written(seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("maker", ["chromium", "libreoffice"])
def test_office_programs(request, maker, seed):
    data = request.getfixturevalue(maker)(html(seed))
    assert read_back(data) == written(seed)
    running = docgram.write(docgram.parse(data), "text").decode()
    assert sorted(running.split()) == sorted(written(seed))


@pytest.mark.parametrize("script", SCRIPTS)
@pytest.mark.parametrize("maker", ["chromium", "libreoffice"])
def test_other_scripts(request, maker, script):
    assert read_back(request.getfixturevalue(maker)(html(0, script))) == written(0, SCRIPTS[script].split())


def test_what_only_looks_like_a_formula_stays_text(chromium):
    prose = "The committee met on Monday and went through the whole list of open items once more. " * 3
    lookalikes = (
        "Add ¼ cup, learn C++, expect ∼1.6% more, call +81 3 1234, or see https://example.org/?q=1&amp;r=2."
    )
    chemistry = "Mix Na<sub>2</sub>CO<sub>3</sub> with Ca<sup>2+</sup> on 25 cm<sup>2</sup> at +15 °C."
    document = docgram.parse(chromium(f"<p>{prose}{lookalikes}<p>{prose}{chemistry}<p>• <tt>x = y + 1</tt>"))
    markdown = docgram.write(document, "markdown").decode()
    assert "$" not in markdown and chemistry in re.sub(r"\s+", " ", markdown)


def test_a_formula_that_tex_did_not_set_is_found(chromium):
    prose = "The mean of the sample follows from all of its values in the usual way. " * 4
    formula = "<mi>y</mi><mo>=</mo><mfrac><mrow><mi>a</mi><mo>+</mo><mi>b</mi></mrow><mi>n</mi></mfrac>"
    page = (
        f"<p>{prose}Then <math style=\"font-family:'DejaVu Math TeX Gyre'\">{formula}</math> holds. {prose}"
    )
    assert (
        r"Then $y = \frac{a + b}{n}$ holds"
        in docgram.write(docgram.parse(chromium(page)), "markdown").decode()
    )
