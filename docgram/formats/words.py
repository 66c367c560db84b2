"""What the OCR formats say of words and of units, in the terms of a box."""

from collections.abc import Sequence

from docgram.errors import log
from docgram.model.page import Box, Document, hull

OCR_CONFIDENCE = "ocr-confidence"  # an attribute of a word, from 0 to 1
UNIT = "unit"  # an attribute of a page that is not measured in pixels


def ocr_confidence(text: str | None, scale: float = 1) -> dict[str, str]:
    """A word's attributes. A value out of range, such as Tesseract's -1, says that there is none."""
    try:
        value = float((text or "").replace(",", ".")) / scale
    except ValueError:
        return {}
    return {OCR_CONFIDENCE: f"{value:.4g}"} if 0 <= value <= 1 else {}


def line_type(name: str) -> dict[str, str]:
    """A line's attributes. eScriptorium calls each line `default` or `DefaultLine`, which says nothing."""
    return {"type": name} if name and not name.lower().startswith("default") else {}


def line_of(name: str, words: Sequence[Box]) -> Box:
    text = " ".join([word.text for word in words if word.text])
    return with_style_of_words(Box(name, hull([word.rect for word in words]), text, parts=words))


def with_style_of_words(line: Box) -> Box:
    """A line is bold, or italic, if most of its letters are."""
    letters = sum(len(word.text) for word in line.parts)
    line.bold |= 2 * sum(len(word.text) for word in line.parts if word.bold) > letters
    line.italic |= 2 * sum(len(word.text) for word in line.parts if word.italic) > letters
    return line


def words_of(line: Box) -> Sequence[Box]:
    """For a format whose text stands in words: the line's words if they spell its text, or else none."""
    spell_it = line.parts and " ".join([word.text for word in line.parts]).split() == line.text.split()
    return line.parts if spell_it else ()


def warn_of_unit(document: Document) -> None:
    if unit := next(filter(None, (page.attributes.get(UNIT) for page in document.pages)), None):
        log.warning("%s: its coordinates stay in %s, as it does not state its pixels", document.name, unit)
