"""How the lines of a paragraph become one run of spans, and cuts in such a run."""

from collections.abc import Iterable, Sequence

from docgram.model.blocks import Span
from docgram_ext.pipeline.running_text import SPACE, Words, joined

HYPHENATED_PREFIXES = {"non", "self", "well", "quasi", "cross", "half"}
HYPHENATED_ENDINGS = {"based", "dependent", "driven", "specific", "valued", "dimensional", "free"}
SUFFIXES = {
    "able", "ally", "less", "ment", "ness", "some", "ward", "wise", "tion", "line", "ever", "fore", "over",
}  # fmt: skip


class Vocabulary:
    """The words of a document tell a hyphen that only ends a line from one that belongs to the word."""

    def __init__(self, lines: Iterable[Sequence[Span]]):
        self.words = Words(lines)

    def keeps_hyphen(self, before: str, after: str) -> bool:
        if not before.replace("-", "").isalpha() or not after or len(before) < 2:
            return True
        one, two = before.lower(), after.lower()
        if one + two in self.words or f"{one}-{two}" in self.words:
            return one + two not in self.words
        if "-" in one or "-" in two or after[0].isupper() != before[-1].isupper():
            return True  # TeX breaks a compound at its hyphens only
        are_words = (
            one in self.words and two in self.words and min(len(one), len(two)) > 3 and two not in SUFFIXES
        )
        return are_words or one in HYPHENATED_PREFIXES or (two in HYPHENATED_ENDINGS and len(one) > 3)

    def join(self, lines: Iterable[Sequence[Span]], always_spaced: bool = False) -> list[Span]:
        """With `always_spaced`, a space parts the lines even in a script that has none between words."""
        return joined(lines, always_spaced, self._close_hyphen)

    def _close_hyphen(self, spans: list[Span], before: str, after: str) -> None:
        text, style, latex, link = spans[-1]
        if after in ("and", "or", "und", "oder") and before.lower() + after not in self.words:
            spans.append(SPACE)
        elif text[-1] in "\u00ad¬" or not self.keeps_hyphen(before, after):
            spans[-1] = Span(text[:-1], style, latex, link)


def without(line: Sequence[Span], count: int) -> list[Span]:
    """Less its first characters, and the space after them."""
    line = list(line)
    while line and (len(line[0].text) <= count or line[0].text == " "):
        count -= len(line.pop(0).text)
    if line and line[0].style != "formula":
        line[0] = line[0]._replace(text=line[0].text[max(count, 0) :].lstrip())
    return line


def with_page_mark(line: Sequence[Span], page: int, ends_a_word: bool) -> list[Span]:
    """The first line of a page. The mark stands before its first whole word."""
    mark, text = Span("", "page", str(page)), line[0].text
    if not ends_a_word:
        return [mark, *line]
    cut = len(text) if line[0].style == "formula" else len(text.partition(" ")[0])
    rest = [line[0]._replace(text=text[cut:])] * (cut < len(text))
    return [line[0]._replace(text=text[:cut]), mark, *rest, *line[1:]]
