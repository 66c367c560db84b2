"""What the labels know enters the chart, so the best tree, the K best and the confidences agree."""

import numpy as np

from docgram.model.page import Box, Page
from docgram.pipeline.evidence import LineLabels, with_evidence
from docgram.tasks import ParseOptions, load_recogniser
from docgram.tasks.labels.summary import PageSummary

NAMES = ["paragraph", "heading", "header"]


def parsed(labels):
    """Nine lines that look alike; `labels` gives some of them another label than paragraph."""
    text = "the harbour was quiet all day and the boats lay still"
    page = Page(
        1, 600, 400, [Box(f"l{at}", (50, 130 + 14 * at, 500, 141 + 14 * at), text) for at in range(9)]
    )
    model, options = load_recogniser("layout"), ParseOptions(k_best=3)
    chances = np.eye(3, dtype=np.float32)[[NAMES.index(labels.get(at, "paragraph")) for at in range(9)]]
    known = LineLabels(PageSummary.of(page), chances, NAMES)
    model.finish(page, with_evidence(model.prepare(page, options), model.scheme.types, known), options)
    return [[(region.type, len(region.boxes())) for region in tree.root.regions()] for tree in page.trees]


def test_a_sure_label_cuts_a_region_in_all_trees():
    assert parsed({})[0] == [("paragraph", 9)]
    trees = parsed({4: "heading"})
    assert trees[0] == [("paragraph", 4), ("heading", 1), ("paragraph", 4)]
    assert all(len(tree) >= 3 for tree in trees)


def test_no_line_amid_the_text_becomes_furniture():
    assert {kind for kind, _ in parsed({4: "header"})[0]} == {"paragraph"}
