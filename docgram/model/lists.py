"""The labels of list items, and the types of the regions that are kinds of running text."""

from docgram.patterns import lazy_pattern

ITEM, QUOTE, CONTENTS = "list-item", "quote", "contents"
# Symbol fonts often give their bullets codes for private use.
BULLETS = "•∙◦▪▫■█□●○◆◇♦❖‣⁃►▶▸➢➤➔⇒✓✔❑❒☐\uf020-\uf0ff"
BULLET = lazy_pattern(rf"[{BULLETS}] ?|[–—−∗*·-] (?![–—∗*·-])")
_COUNTER = r"(?:\d{1,3}|[a-zA-Z]|[ivx]{2,5}|[IVX]{2,5}|aa|bb|cc|dd)"
COUNTER = lazy_pattern(rf"({_COUNTER}[.)]|\({_COUNTER}\)|\d\d?(?:\.\d\d?)+\.?)(?: |$)")
# Only a line that is known to be an item loses one of these.
DOUBTFUL_BULLET = lazy_pattern(r"[o+>§Øü→] |[-–·](?=[^\W\d])")


def label_kind(text: str) -> int:
    """None, a decimal number, a letter or a roman number, a plain number, a doubtful bullet, or a bullet."""
    if text[:3].isalpha() and len(text) > 2 and text[2] not in "ivxIVX":  # most lines begin with a word
        return 0
    if BULLET.match(text):
        return 5
    if found := COUNTER.match(text):
        label = found[1].strip("(.)")
        return 3 if label.isdigit() else 1 if "." in label else 2
    return 4 if DOUBTFUL_BULLET.match(text) else 0
