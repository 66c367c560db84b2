"""Training must find out which measure tells the classes apart."""

import numpy as np

from docgram.model.page import Box, Page
from docgram.tasks.classes.samples import sample_of
from docgram.tasks.classes.summary import summary
from docgram.tasks.classes.training import Settings, train


def pages(count, seed):
    """Only the top margin depends on the class; all else varies freely."""
    random = np.random.default_rng(seed)
    for number in range(count):
        kind = ("high", "low")[number % 2]
        top, left, right, height = 60 + 20 * (number % 2), *random.integers([20, 350, 8], [150, 580, 16])
        page = Page(1, int(random.integers(600, 900)), 800)
        for block in range(random.integers(1, 6)):
            for line in range(random.integers(2, 6)):
                page.boxes.append(Box(f"l{block}_{line}", (left, top, right, top + height)))
                top += height + 4
            top += 30
        yield sample_of(page, kind, f"{kind}{'abcdefgh'[number // 8]}{'abcdefgh'[number % 8]}")


def test_the_measure_that_tells_the_classes_apart_gets_the_weight():
    classifier, held_out = train(list(pages(24, 0)), Settings(None)), list(pages(40, 1))
    weights = dict(zip(summary(held_out[0]), classifier.metric.weights, strict=True))
    assert weights.pop("top margin") > 2 * max(weights.values())
    assert sum(classifier.classify(page).page_class == page.page_class for page in held_out) >= 37
