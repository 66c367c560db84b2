"""Markdown, LaTeX and plain text from typed regions."""

import lxml.html
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from docgram.model.blocks import LogicalDocument, Paragraph, Quote, Span, plain
from docgram.model.page import Box, Document, Page
from docgram.model.tree import Node, Tree
from docgram.pipeline.assemble import assemble
from docgram.pipeline.assemble.spans import Vocabulary
from docgram.pipeline.dispatch import TextOptions, render
from docgram.truth.tex_runner import run_tex
from docgram.write import write_blocks


def region(kind, *lines, left=0, top=0, indent=0, short=False):
    """Full lines of 200 points; a line is a text, or a list of pieces."""
    boxes = []
    for at, line in enumerate(lines):
        right = left + (80 if short and at == len(lines) - 1 else 200)
        rect = (left + indent * (at == 0), top + 12 * at, right, top + 12 * at + 10)
        text, content = (
            (line, ()) if isinstance(line, str) else ("".join(getattr(p, "text", "x") for p in line), line)
        )
        boxes.append(Box(f"l{left}.{rect[1]}", rect, text, size=10, content=content))
    return Node("Par", boxes, kind)


def piece(text, space=True, style="", **font):
    marks = {"space": "true"} if space else {}
    return Box(
        "s", (0, 0, 1, 1), text, "Text", attributes=marks | ({"style": style} if style else {}), **font
    )


def formula(latex):
    return Node("Formula", [piece("x")], attributes={"latex": latex, "space": "true"})


def document_of(*pages):
    roots = [Node("Page", list(regions)) for regions in pages]
    made = [Page(at, 600, 800, root.boxes(), trees=[Tree(root)]) for at, root in enumerate(roots, 1)]
    return Document("t.pdf", made, "pdf")


def written(*pages, format="markdown"):
    return render(document_of(*pages), format).decode()


@pytest.mark.parametrize(
    ("first", "second", "joined"),
    [
        ("an exam-", "ple here", "an example here"),
        ("a two-fold or two-", "fold gain", "a two-fold or two-fold gain"),
        ("the state-of-", "the art", "the state-of-the art"),
        ("the Navier-", "Stokes flow", "the Navier-Stokes flow"),
        ("rule-", "based tools", "rule-based tools"),
        ("a 3-", "fold gain", "a 3-fold gain"),
        ("both pre-", "and post-war", "both pre- and post-war"),
        ("a non-", "linear map", "a non-linear map"),
        ("nonlinear or non-", "linear", "nonlinear or nonlinear"),
        ("Ge⸗", "ſchichte", "Geſchichte"),
        ("a dash -", "then more", "a dash - then more"),
        ("日本語の", "文章です", "日本語の文章です"),
    ],
)
def test_hyphenation_is_undone_and_real_hyphens_stay(first, second, joined):
    assert written([region("paragraph", first, second)]) == joined + "\n"


def test_a_paragraph_goes_on_over_a_column_a_page_and_a_float():
    one = [
        region("paragraph", "It begins", "and goes", top=700, indent=10),
        region("paragraph", "on in the", "next col-", left=300),
    ]
    two = [
        region("header", "Running head"),
        region("caption", "Figure 1: A plot.", top=100),
        region("paragraph", "umn and", "ends.", top=200, short=True),
        region("paragraph", "A new one", "follows.", top=224, indent=10),
        region("page-number", "2", top=760),
    ]
    assert (
        written(one, two)
        == "It begins and goes on in the next column and ends.\n\nFigure 1: A plot.\n\nA new one follows.\n"
    )


def rich_page():
    return [
        region("title", "A title"),
        region("heading", "1 Start", top=20),
        region(
            "paragraph",
            [piece("Let"), formula("a +")],
            [
                formula("b"),
                piece("be"),
                piece("bold", bold=True),
                piece("or"),
                piece("f(x)", style="code"),
                piece("1", False, "raised"),
            ],
            top=40,
        ),
        region("formula", [formula(r"\frac{1}{2}"), piece("(3)", style="tag")], top=80),
        region("paragraph", "• one", top=100, short=True),
        region("paragraph", "– inner", top=112, left=20, short=True),
        region("paragraph", "2. two", top=124, short=True),
        region("footnote", [piece("1", style="raised"), piece("A note.", False)], top=700),
    ]


def test_markdown_has_styles_formulas_lists_and_footnotes():
    assert written(rich_page()).split("\n\n") == [
        "# A title",
        "## 1 Start",
        "Let $a + b$ be **bold** or `f(x)`[^1]",
        "$$\n\\frac{1}{2} \\tag{3}\n$$",
        "- one",
        "    - inner",
        "2. two",
        "[^1]: A note.\n",
    ]
    assert "Let x x be bold or f(x)[1]\n\nx (3)\n\n• one" in written(rich_page(), format="text")


def test_a_table_stays_together_row_by_row():
    cells = [("Name", 0, 0), ("a|b", 100, 0), ("one", 0, 12), ("1", 100, 12), ("2", 100, 24)]
    table = Node("Par", [Box(text, (x, y, x + 30, y + 10), text) for text, x, y in cells], "table")
    assert written([table]) == "| Name | a\\|b |\n| --- | --- |\n| one | 1 |\n|  | 2 |\n"


@given(st.text("$*#<>\\_`[]()&;!|~=+-.1a ", min_size=1, max_size=14).map(lambda text: " ".join(text.split())))
def test_page_text_stays_text_in_markdown(text):
    markdown = written([region("caption", text)])
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(markdown)
    assert [token.type for token in tokens] == ["paragraph_open", "inline", "paragraph_close"][
        : 3 * bool(text)
    ]
    assert "".join(c.content for t in tokens for c in t.children or () if c.type == "text") == text
    assert "$" not in markdown.replace("\\\\", "").replace("\\$", "")


def test_latex_compiles_whatever_the_page_says(tex):
    hostile = r"100% of $5 & #1_{x} \input{a} ^~ [b] α ≤ é ſ 漢 ש " + "\x07"
    kinds = ("title", "author", "heading", "paragraph", "caption", "code", "table", "figure", "footnote")
    source = written(
        rich_page(),
        [region(kind, hostile, "[c] *", top=30 * at) for at, kind in enumerate(kinds)],
        format="latex",
    )
    run = run_tex(source)
    assert not run.errors and run.pdf
    assert r"\textbf{bold} or \texttt{f(x)}\footnote{A note.}" in source


def test_latex_makes_no_ligature_of_signs(tex):
    import pypdfium2

    text = "--force a<<b c>>d e,,f g---h"
    printed = pypdfium2.PdfDocument(run_tex(written([region("paragraph", text)], format="latex")).pdf)
    assert text in printed[0].get_textpage().get_text_range()


def test_mathml_is_inline_in_text_and_uses_unicode_letters():
    page = [region("paragraph", "x"), region("formula", "x", top=50)]
    for own, name in zip(page, (r"\mathbb{R}", r"\mathbf{x}"), strict=True):
        symbol = Node("Symbol", [Box(f"glyph{name}", (0, 0, 5, 5), size=10)], name)
        own.boxes()[0].content = [Node("Formula", [Node("Row", [symbol])])]
    inline, displayed = written(page, format="mathml").splitlines()
    assert 'display="inline"' in inline and "<mi>ℝ</mi>" in inline
    assert 'display="block"' in displayed and "<mi>𝐱</mi>" in displayed


def test_a_block_that_runs_on_has_every_place_and_the_least_confidence():
    one, two = region("paragraph", "It begins", "and goes", top=700), region("paragraph", "on.")
    one.confidence, two.confidence = 0.9, 0.6
    [block] = assemble(document_of([one], [two])).blocks
    assert (block.places, block.confidence) == ([(1, (0, 700, 200, 722)), (2, (0, 0, 200, 10))], 0.6)


def test_a_list_holds_its_inner_list_and_the_formula_between_its_items():
    page = [
        region("paragraph", "• one", short=True),
        region("formula", [formula("y")], top=12),
        region("paragraph", "– inner", top=24, left=20, short=True),
        region("paragraph", "• two", top=36, short=True),
    ]
    [outer] = assemble(document_of(page)).blocks
    assert [[type(b).__name__ for b in item.blocks] for item in outer.items] == [["Formula", "List"], []]
    html = MarkdownIt().render(written(page))
    assert html.count("<ul>") == 2 and "<code>" not in html


def test_a_caption_goes_to_the_nearer_float_and_keeps_its_place():
    page = [region("figure", "axis"), region("caption", "Table 1", top=100), region("table", "x", top=115)]
    figure, table = assemble(document_of(page)).blocks
    assert figure.caption is None and table.caption.spans == [Span("Table 1")]
    assert written(page, format="text").split() == ["axis", "Table", "1", "x"]


def test_markdown_has_quotations_and_links():
    quote = Quote([Paragraph([Span("see [1]", link="https://example.org/a (b)")])])
    html = MarkdownIt().render(write_blocks(LogicalDocument([quote]), "markdown").decode())
    assert '<blockquote>\n<p><a href="https://example.org/a%20%28b%29">see [1]</a>' in html


WORDS = st.text("a1_&;*.(![]m`", min_size=1, max_size=4) | st.sampled_from(["amp;", " "])
STYLES = st.sampled_from(["", "", "bold", "italic", "bold-italic", "code", "raised"])


@settings(max_examples=400)
@example([Span("b&", "italic"), Span("amp;")])
@given(st.lists(st.builds(Span, WORDS, STYLES), min_size=1, max_size=4))
def test_styled_text_renders_as_its_characters(spans):
    spans = Vocabulary([]).join([[span if span.text != " " else Span(" ") for span in spans]])
    markdown = write_blocks(LogicalDocument([Paragraph(spans)]), "markdown").decode()
    shown = lxml.html.fromstring(f"<div>{MarkdownIt().render(markdown)}</div>").text_content()
    assert shown.split() == plain(spans).split()


def test_a_formula_touches_no_letter():
    spans = [Span("the "), Span("n", "formula", "n"), Span("th root")]
    assert write_blocks(LogicalDocument([Paragraph(spans)]), "markdown") == b"the $n$<!-- -->th root\n"


@pytest.mark.parametrize(
    ("line", "item"),
    [
        ("o one", "- one"),
        ("\uf0b7 one", "- one"),
        ("(iv) one", "- (iv) one"),
        ("2) one", "2) one"),
        ("☒ one", "- ☒ one"),
    ],
)
def test_an_item_keeps_its_number_and_loses_its_bullet(line, item):
    assert written([region("list-item", line)]) == item + "\n"


def test_a_page_mark_stands_between_the_words_of_a_paragraph():
    document = document_of(
        [region("paragraph", "It begins", "and con-", top=700)], [region("paragraph", "tinues here.")]
    )
    marked = render(document, "markdown", TextOptions(marks_pages=True)).decode()
    assert marked == "<!-- page 1 -->\n\nIt begins and continues<!-- page 2 --> here.\n"


def test_a_footnote_goes_on_over_the_page():
    text = region("paragraph", [piece("Some words."), piece("7", False, "raised")])
    pages = [text, region("footnote", "7 It begins and", top=700)], [region("footnote", "ends.", top=700)]
    assert written(*pages) == "Some words.[^1]\n\n[^1]: It begins and ends.\n"
