"""What a whole document tells of a line: the run of lines that it lies in, its style, and the contents."""

import re
from collections.abc import Sequence

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.lines.features import COLUMN, columns
from docgram.tasks.labels.numbering import wording
from docgram.tasks.labels.summary import LineSummary

OF_FIRST = (
    "pitch_up", "label", "first_character", "opens_section", "first_gap", "indent", "lines_above",
    "opens_raised", "rule_between_up",
)  # fmt: skip
OF_LAST = ("pitch_down", "last_character", "column_fill", "leader", "lines_below")
BEFORE_RUN = ("last_character", "column_fill", "label")
AFTER_RUN = ("first_character", "column_fill", "label", "indent_up", "font_share")
NAMES = (
    "run_lines", *(f"run_first.{name}" for name in OF_FIRST), *(f"run_last.{name}" for name in OF_LAST),
    *(f"before_run.{name}" for name in BEFORE_RUN), *(f"after_run.{name}" for name in AFTER_RUN),
    "style_opens_runs", "style_ends_sentences", "style_pitch_up", "listed", "has_contents", "page_lists",
)  # fmt: skip
CLOSE = 1.25  # the pitch within a run, in that of the page or of the line's type size
ENDS_IN_PAGE = re.compile(r"[\W_](\d{1,3}|[ivx]{1,5})$")
FEWEST_ENTRIES, KEY_LENGTH = 4, 18


def context_features(lines: Sequence[LineSummary], pages: Ints, features: Floats) -> list[Floats]:
    """A column for each of NAMES. `features` has the lines' own, in its first columns."""
    codes: dict[tuple[object, ...], int] = {}
    is_underlined = (features[:, COLUMN["underlined"]] > 0.7).tolist()
    style = np.array(
        [
            codes.setdefault((*line.font[1:], own), len(codes))
            for line, own in zip(lines, is_underlined, strict=True)
        ]
    )
    pitch = features[:, COLUMN["pitch_up"]]
    begins = (np.diff(style, prepend=-1) != 0) | (np.diff(pages, prepend=-1) != 0)
    begins |= pitch > CLOSE * np.maximum(features[:, COLUMN["font_size"]], 1)
    starts = np.flatnonzero(begins)
    run = np.cumsum(begins) - 1
    first, last = starts[run], np.append(starts[1:], len(lines))[run] - 1
    ends_sentence = np.array([line.text.endswith((".", ",", ";")) for line in lines])[last]
    uses, of_style = np.bincount(style), (begins, ends_sentence, np.minimum(pitch[first], 4))
    listed, page_lists = _listed(lines, pages)
    return [
        last - first + 1,
        *features[:, columns(*OF_FIRST)][first].T, *features[:, columns(*OF_LAST)][last].T,
        *features[:, columns(*BEFORE_RUN)][np.maximum(first - 1, 0)].T,
        *features[:, columns(*AFTER_RUN)][np.minimum(last + 1, len(lines) - 1)].T,
        *((np.bincount(style, own) / uses)[style] for own in of_style),
        np.maximum(listed, listed[first] * (last - first < 4)),
        np.full(len(lines), listed.sum() >= FEWEST_ENTRIES), page_lists,
    ]  # fmt: skip


def _listed(lines: Sequence[LineSummary], pages: Ints) -> tuple[Floats, Floats]:
    """Whether each line opens as an entry of printed contents before it; and its page's share of entries."""
    is_entry = np.array([bool(ENDS_IN_PAGE.search(line.text[-6:])) or line.text.isdigit() for line in lines])
    entries = np.bincount(pages, is_entry)
    share = (entries / np.maximum(np.bincount(pages), 1))[pages]
    may_list = ((entries[pages] >= FEWEST_ENTRIES) & (share > 0.15)).tolist()
    listed, known = np.zeros(len(lines), np.float32), set[str]()
    for at, line in enumerate(lines):
        if (known or may_list[at]) and len(key := wording(line.text[:60])[:KEY_LENGTH]) > 2:
            listed[at] = key in known and not is_entry[at]
            if may_list[at] and is_entry[at : at + 3].any():
                known.add(key)
    return listed, share
