"""Training the costs for images: the true trees, put over the pieces that the reader itself finds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docgram.errors import DocgramError
from docgram.evaluation.truth_files import Labelled
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.progress import track
from docgram.tasks.math.ink.candidates import InkReading, measured_ink
from docgram.tasks.math.ink.components import Darkness
from docgram.tasks.math.ink.samples import worn
from docgram.tasks.math.ink.scorer_training import image_of
from docgram.tasks.math.ink.symbol_scorer import SymbolScorer
from docgram.tasks.math.ink.truth import InkTruth, main_size
from docgram.tasks.math.parsing.cost_training import Example


def tree_over_ink(root: Node, reading: InkReading, printed: Darkness) -> Node | None:
    """`root` with the reading's boxes in place of its own; None if some symbol or some ink is left over."""
    truth, pieces = InkTruth.of(root, printed), reading.ink.pieces
    owned: defaultdict[Node, list[Box]] = defaultdict(list)

    def masses_of(number: int) -> dict[int, int]:
        return {
            owner: int(pieces[number].patch[mask].sum())
            for owner, mask in truth.shares(pieces[number]).items()
        }

    for group, boxes in zip(reading.terminals, reading.candidates.boxes, strict=True):
        for number, box in zip(group, boxes, strict=True):
            if not (masses := masses_of(number) or masses_of(reading.hosts.get(number, group)[0])):
                return None
            owned[truth.symbols[max(masses, key=masses.__getitem__)]].append(box)

    def moved(node: Node) -> Node:
        inner = [moved(child) for child in node.children if isinstance(child, Node)]
        return Node(node.label, [*(inner or owned[node])], node.type)

    return moved(root) if len(owned) == len(truth.symbols) else None


def ink_examples(
    truth: Sequence[Labelled], scorer: SymbolScorer, seed: int, keep_pictures: bool, wear: bool = False
) -> list[Example]:
    rng, examples = np.random.default_rng(seed), []
    for item in track(truth, "images"):
        grey, root = image_of(item), item.page.trees[0].root
        if grey is None or (darkness := Darkness.of(grey)) is None:
            continue
        darkness, printed = worn(darkness, main_size(root), rng, wear)
        try:
            ink, size = measured_ink(darkness, scorer)
        except DocgramError:  # too many pieces
            continue
        if ink.darkness is not darkness:
            printed = printed.scaled(ink.darkness.scale / darkness.scale)
        if ink.pieces and (tree := tree_over_ink(root, reading := InkReading(ink, size, scorer), printed)):
            pictures = reading.candidates.pictures if keep_pictures else ()
            examples.append((replace(reading.candidates, rivals=None, pictures=pictures), tree))
    return examples
