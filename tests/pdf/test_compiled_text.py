"""The compiled joining of lines and their spelling in Markdown, against plain twins."""

import pickle
import random

import pytest

from docgram.model.blocks import Span
from docgram.model.page import Box
from docgram.pipeline.assemble.spans import Vocabulary
from docgram_ext.pipeline.running_text import SPACE, lines_of
from docgram_ext.write.markdown_spans import paragraph
from tests.twins import running_text as twin

WORDS = ["well", "known", "wellknown", "Self", "and", "é", "字", "12", "http:", *"----  ‐\u00ad¬_/–—."]
MARKUP = ["word", "1", "23", "amp", "é", *"  \\`*$#<|~_&;[]^(:>=-+.)!"]
STYLES = ["", "", "", "bold", "italic", "code", "raised", "formula", "note"]


def random_spans(rng, pieces):
    spans = []
    for style in rng.choices(STYLES, k=rng.randrange(4)):
        text, link = (
            "".join(rng.choices(pieces, k=rng.randint(1, 4))),
            rng.choice(["", "", "http:/well-known"]),
        )
        spans += [SPACE] * bool(spans and rng.random() < 0.5)
        spans += [Span("", "page", "2")] * (rng.random() < 0.05)
        spans.append(Span(text, style, "x" * (style == "formula"), link))
    return spans


@pytest.mark.parametrize("always_spaced", [False, True])
def test_lines_are_joined_as_by_the_twin(always_spaced):
    rng = random.Random(0)
    for _ in range(3000):
        lines = [random_spans(rng, WORDS) for _ in range(4)]
        fast, plain = Vocabulary(lines), twin.Vocabulary(lines)
        words = {word for line in lines for span in line for word in twin.WORD.findall(span.text.lower())}
        assert {word for word in words | plain.words if word in fast.words} == plain.words
        assert fast.join(lines, always_spaced) == plain.join(lines, always_spaced)


def test_spans_are_spelled_as_by_the_twin():
    rng = random.Random(0)
    for _ in range(20_000):
        spans = random_spans(rng, MARKUP)
        assert paragraph(spans) == twin.paragraph(spans)


@pytest.mark.parametrize("text", ["a b", " a", "a ", "a  b", "a\tb", "a\u00a0b", " ", ""])
def test_a_line_has_single_spaces_and_survives_pickling(text):
    [line] = pickle.loads(pickle.dumps(lines_of([Box("l", (0, 0, 9, 9), text, bold=True)])))
    assert line.spans == [Span(" ".join(text.split()), "bold")] * bool(text.strip())
    assert (line.text, line.rect, line.opens_boldly) == (text, (0, 0, 9, 9), True)
