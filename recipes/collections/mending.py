"""Trains the model that mends OCR lines, on real OCR with drawn regions and on generated damage.

python recipes/collections/mending.py SHARED HOCR_OF_THE_GRID_SCANS
"""

import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from random import Random

import numpy as np

from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.model_file import ModelFile, write_model
from docgram.evaluation.by_geometry import owners
from docgram.evaluation.truth_files import read_truth
from docgram.formats.words import OCR_CONFIDENCE, line_of, words_of
from docgram.model.page import Box, Page
from docgram.read import read_document
from docgram.tasks.layout.ocr.evidence import Surroundings
from docgram.tasks.layout.ocr.mending import (
    MOST_SPECK_WORDS,
    SHIPPED,
    Mender,
    inner_gaps,
    open_lines,
    side_by_side,
)

sys.path.append(str(Path(__file__).parents[1] / "documents"))
from old_print import old_page

CREDITS = [
    "OCR-D/gt_structure_text: Matthias Boenig, OCR-D and Deutsches Textarchiv (CC BY-SA 4.0)",
    "ulb-groundtruth-eval-odem-ger: ULB Sachsen-Anhalt (CC BY-SA 4.0)",
    "UB-Mannheim/reichsanzeiger-gt: Mannheim University Library (CC0)",
    "NULabTMN/PrintedBookLayout, on Deutsches Textarchiv pages",
    "Generated pages",
]


def estimated_words(line: Box, random: Random, space: float) -> list[Box]:
    """Spaces as a compositor sets them: alike within a line, and wider after a full stop."""
    texts, (left, top, right, bottom) = line.text.split(), line.rect
    space *= random.uniform(0.7, 1.6)
    spaces = [
        space * random.uniform(0.8, 1.2) * random.choice([1, 2, 2.6] if t[-1] in ".:?" else [1])
        for t in texts
    ]
    step, words, height = (right - left) / (sum(map(len, texts)) + sum(spaces[:-1]) or 1), [], bottom - top
    for text, gap in zip(texts, spaces, strict=True):
        rect = left, top + height * random.choice([0.1, 0.1, 0.3]), left + step * len(text), bottom
        words.append(Box(line.id, (*rect[:3], bottom - height * random.choice([0.1, 0.25])), text, "Word"))
        left = rect[2] + step * gap
    return words


def with_lists(page: Page, random: Random) -> Page:
    """Some paragraphs become lists, whose numbers or bullets stand in a column and yet belong to their lines.

    Some headings get wide spaces.
    """
    for region in page.trees[0].root.regions():
        lines = region.boxes()
        if region.type == "heading" and random.random() < 0.5:
            lines[0].text = " ".join(lines[0].text.upper().split()[:3])
            lines[0].parts = estimated_words(lines[0], random, 1.4)
        if region.type != "paragraph" or len(lines) < 3 or random.random() > 0.4:
            continue
        first, mark, gap = random.randint(1, 150), random.choice(".....) "), random.uniform(0.3, 1.1)
        bullet, share = (
            random.choice(["", "", *"•©¢*-e°»"[random.randrange(7) :][:2]]),
            random.choice([1, 0.5]),
        )
        start, height = min(line.rect[0] for line in lines), lines[0].rect[3] - lines[0].rect[1]
        for number, line in enumerate(lines, first):
            label, (_, top, right, bottom) = bullet or f"{number}{mark}".strip(), line.rect
            end = start + (0.3 if bullet else 1.6) * height + random.gauss(0, 2)
            text = " ".join(line.text.split()[: random.choice([4, 9] if bullet else [1, 1, 2, 4])]) or "und"
            left = end + gap * height * random.uniform(0.85, 1.15)
            rect = left, top, max(min(left + 0.42 * height * len(text), right), left + height), bottom
            line.parts, line.text = estimated_words(replace(line, rect=rect, text=text), random, 1), text
            if random.random() < share:
                rise = 0.45 if bullet else 0.1
                rect = end - 0.35 * height * len(label), top + rise * height, end, bottom - 0.25 * height
                line.parts, line.text = [Box(line.id, rect, label, "Word"), *line.parts], f"{label} {text}"
    return page


def damaged(page: Page, random: Random) -> tuple[Page, dict[Box, object]]:
    """True lines, some run together with their neighbours and some broken; and the true line of each word."""
    space, sure = random.uniform(0.8, 1.3), random.uniform(0.3, 0.9)
    rows = [own for box in page.boxes if (own := list(words_of(box)) or estimated_words(box, random, space))]
    rows = [
        [replace(w, attributes={OCR_CONFIDENCE: f"{random.uniform(sure, 1) ** 2:.2f}"}) for w in r]
        for r in rows
    ]
    if not rows:
        return replace(page, boxes=[]), {}
    truth = {word: at for at, row in enumerate(rows) for word in row}
    around, chance = Surroundings.of(page, rows), random.choice([0.15, 0.5, 0.9])
    # A page number stands far from its running head, and engines join the two all the same.
    pairs = sorted(
        side_by_side(replace(around, unit=20 * around.unit), rows), key=lambda p: -rows[p[0]][0].rect[0]
    )
    for one, two in pairs:
        if random.random() < chance:
            (_, top, start, bottom), end = rows[one][-1].rect, rows[two][0].rect[0]
            if end - start > 8 and random.random() < 0.25:  # the rule in the gutter, read as a letter
                middle = (start + end) / 2
                rows[one].append(
                    replace(rows[one][-1], rect=(middle - 2, top - 5, middle + 2, bottom + 5), text="|")
                )
                truth[rows[one][-1]] = truth[rows[one][-2]]
            rows[one], rows[two] = rows[one] + rows[two], []
    cuts = [random.randrange(len(row)) if row and random.random() < 0.04 else 0 for row in rows]
    rows = [part for row, cut in zip(rows, cuts, strict=True) for part in (row[:cut], row[cut:]) if part]
    left, top, right, bottom = around.text * around.unit
    for _ in range(random.choice([0, 0, 1, 3])):  # dirt in the margins
        x = random.choice(
            [left - random.uniform(1, 8) * around.unit, right + random.uniform(1, 8) * around.unit]
        )
        y, size = (
            random.uniform(top - 5 * around.unit, bottom + 6 * around.unit),
            around.unit * random.uniform(0.1, 1.3),
        )
        text, doubt = random.choice("'.,;|-—_=~»!i/"), {OCR_CONFIDENCE: f"{random.uniform(0, 0.7):.2f}"}
        rows.append(
            [
                Box(
                    "dirt",
                    (x, y, x + size * random.uniform(0.15, 1), y + size),
                    text,
                    "Word",
                    attributes=doubt,
                )
            ]
        )
        truth[rows[-1][0]] = None
    graphics = page.graphics if random.random() < 0.5 else []
    return replace(
        page, boxes=[line_of(str(at), row) for at, row in enumerate(rows)], graphics=graphics
    ), truth


def examples(page: Page, truth: dict[Box, object]) -> tuple[list, list]:
    """Rows of features and their targets: for gaps, and for specks. A word outside all regions has None."""
    if not (lines := list(open_lines(page).values())):
        return [], []
    around, gaps, rows = Surroundings.of(page, lines), [], []
    for words in lines:
        cuts = []
        for at in inner_gaps(around, words):
            one, two = truth[words[at - 1]], truth[words[at]]
            sides = [side for side, own in ((words[:at], one), (words[at:], two)) if own is None]
            # Outlines are not exact, so only a short end of a line counts as lying outside.
            if len(sides) < 2 and all(len(s) <= 2 and all(truth[w] is None for w in s) for s in sides):
                gaps.append((around.of_gap(words[:at], words[at:], False), one != two))
                cuts += [at] * (one != two)
        rows += [words[start:end] for start, end in pairwise([0, *cuts, len(words)])]
    for one, two in side_by_side(around, rows):
        if ends := {truth[rows[one][-1]], truth[rows[two][0]]} - {None}:
            apart = len(ends) > 1 or None in (truth[rows[one][-1]], truth[rows[two][0]])
            gaps.append((around.of_gap(rows[one], rows[two], True), apart))
    short = [words for words in rows if len(words) <= MOST_SPECK_WORDS]
    # The zones leave some real words out, such as catchwords.
    specks = [
        (around.of_speck(words), all(truth[word] is None for word in words))
        for words in short
        if any(truth[w] is not None for w in words)
        or not any(len(w.text) > 2 and w.text.isalnum() for w in words)
    ]
    return gaps, specks


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, random, found = Path(sys.argv[1], "data"), Random(0), []
    for folder, truths in (
        (data / "ocr/train/hocr", data / "ocr/train/truth"),
        (Path(sys.argv[2]), data / "grid/scans/train"),
    ):
        for path in sorted(folder.glob("*.hocr")):
            page, truth = (read_document(own).pages[0] for own in (path, truths / f"{path.stem}.xml"))
            words = [word for box in page.boxes for word in box.parts]
            if truth.trees:
                found.append(examples(page, dict(zip(words, owners(truth, page, words), strict=True))))
    drawn = [
        item.page for item in read_truth([str(data / f"layout/{name}/train") for name in ("books", "prints")])
    ]
    drawn += [item.page for item in read_truth([str(data / "layout/newspapers/train")])][::4]
    found += [
        examples(*damaged(page, random))
        for page in (*drawn, *(with_lists(old_page(seed), random) for seed in range(150)))
    ]
    scorers = []
    for kind, count in enumerate((150, 60)):
        rows = [row for own in found for row in own[kind]]
        print(len(rows), "examples,", sum(target for _, target in rows), "of them true")
        features, targets = (np.array(column, np.float32) for column in zip(*rows, strict=True))
        settings = {
            "learning_rate": 0.1,
            "num_leaves": 16,
            "lambda_l2": 2,
            "feature_fraction": 0.5,
            "seed": 0,
        }
        scorers.append(fit_trees(features, targets, count, min_data_in_leaf=10, **settings))
    write_model(ModelFile("mending", {}, Mender(*scorers).as_arrays(), {"credits": CREDITS}), SHIPPED)


if __name__ == "__main__":
    main()
