"""Plain twins of what the labels task reads in lines, with patterns, and with values in place of codes."""

import re
import unicodedata
from collections import Counter

import numpy as np

from docgram.tasks.labels.numbering import successor
from docgram.tasks.labels.summary import LANDMARKS

NUMBER = re.compile(
    r"(?:§ ?|(?i:appendix|chapter|section|part) )?([IVX]{1,6}|[A-Z]|[0-9]{1,2})"
    r"((?:\.[0-9]{1,2}){0,4})(?:[.:)]? +(?=\S)|\.(?=[^\W\d]{3}))"
)
OUTER_NUMBER = re.compile(r"^[-– ]*([0-9]{1,4})\b|\b([0-9]{1,4})[-– ]*$")
ENDS_IN_PAGE = re.compile(r"[\W_](\d{1,3}|[ivx]{1,5})$")
DIGIT = re.compile("[1-9]")


def number_of(text):
    found = NUMBER.match(text)
    return found[1] + found[2] if found else ""


def wording(text):
    found = NUMBER.match(text)
    return re.sub(r"[\W\d_]+", "", unicodedata.normalize("NFKD", text[found.end() if found else 0 :]).lower())


def attributes(line, page):
    """In the order of ATTRIBUTES."""
    text, (left, top, _, bottom) = line.text, line.rect
    number = number_of(text)
    outer = OUTER_NUMBER.search(text) if not 0.2 < top < 0.8 else None
    return (
        line.font,
        round(100 * bottom),
        round(150 * left),
        DIGIT.sub("0", text).strip("0 ") if text else None,
        DIGIT.sub("0", number).replace("00", "0") if number else DIGIT.sub("0", text[:4]) or None,
        number or None,
        successor(number) or None,
        number.rpartition(".")[0] or None,
        int(outer[1] or outer[2]) - page if outer else None,
    )


def text_features(summaries):
    """Those of the context that depend on text and fonts, by name."""
    lines = [line for summary in summaries for line in summary.lines]
    pages = [at for at, summary in enumerate(summaries) for _ in summary.lines]
    texts, uses = [line.text for line in lines], Counter()
    for line in lines:
        uses[line.font] += len(line.text) + 1
    body = uses.most_common(1)[0][0]
    words = [DIGIT.sub("0", text).strip("0. ") for text in texts]
    placed = [(own, round(100 * line.rect[3])) for own, line in zip(words, lines, strict=True)]
    counts, last = Counter(placed), dict(zip(words, pages, strict=True))
    is_entry = np.array([bool(ENDS_IN_PAGE.search(text[-6:])) or text.isdigit() for text in texts])
    entries = np.bincount(pages, is_entry)[pages]
    share = entries / np.bincount(pages)[pages]
    listed, known = [], set()
    for at, key in enumerate(wording(text[:60])[:18] for text in texts):
        listed.append(key in known and not is_entry[at])
        if len(key) > 2 and entries[at] >= 4 and share[at] > 0.15 and is_entry[at : at + 3].any():
            known.add(key)
    return {
        "size_in_document": [min(line.font.size / max(body.size, 1e-3), 9) for line in lines],
        "font_in_document": [uses[line.font] / uses.total() for line in lines],
        "body_typeface": [line.font.name == body.name for line in lines],
        "number_depth": [number.count(".") + bool(number) for number in map(number_of, texts)],
        "has_year": [bool(re.search(r"(19|20)\d\d\b", text)) for text in texts],
        "after_references": _since(LANDMARKS[0], texts),
        "after_contents": _since(LANDMARKS[1], texts),
        "after_abstract": _since(LANDMARKS[2], texts),
        "ends_in_number": [text[-1:].isdigit() for text in texts],
        "repeats": [min(counts[key], 4) if text else -1 for key, text in zip(placed, texts, strict=True)],
        "comes_again": [len(own) > 3 and last[own] > page for own, page in zip(words, pages, strict=True)],
        "listed": listed,
        "page_lists": share,
    }


def _since(landmark, texts):
    since = [-1]
    for text in texts:
        since.append(0 if landmark.match(text) else since[-1] + (since[-1] >= 0))
    return since[1:]


def column_order(rects):
    left, _, right, _ = rects.T
    centre, length = (left.min() + right.max()) / 2, right - left
    on_right, across = left > centre - 1, (left < centre - 1) & (right > centre + 1)
    if length[on_right].sum() < 0.2 * length.sum():
        return list(range(len(left)))
    return np.lexsort((on_right, np.cumsum(across))).tolist()
