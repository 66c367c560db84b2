"""`eval` for math: productions and whole formulas, from glyphs and from images."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from docgram.engine.grammar.reader import parse_grammar
from docgram.errors import DocgramError, log
from docgram.evaluation.counts import Tallies, box_ids
from docgram.evaluation.folds import assign_folds
from docgram.evaluation.report import Comparison, Report, Table
from docgram.evaluation.truth_files import Labelled, read_results
from docgram.model.formula.labels import FORMULA, INK, LISTS, ROLES
from docgram.model.page import Page, hull
from docgram.model.tree import Node
from docgram.progress import track
from docgram.tasks import Evaluation
from docgram.tasks.math.ink.scorer_training import image_of
from docgram.tasks.math.model import MathModel
from docgram.tasks.math.training import Training, train_math
from docgram.tasks.math.truth import read_formula_truth, symbols_of

SAME_PLACE = 0.35  # the least overlap, against their union, of one symbol's rectangles in truth and result
Production = tuple[str, Hashable]


def evaluate(request: Evaluation) -> Report:
    """The plain scores are for the truth's own boxes; those that begin with `image_` for its images."""
    truth = read_formula_truth(request.truth)
    with request.model.checked():
        notation = MathModel.from_file(request.model).scheme.notation
    trees = {item.page: notation.true_tree(item.page.trees[0].root) for item in truth} if notation else {}
    if left_out := sum(tree is None for tree in trees.values()):
        if left_out == len(truth):
            raise DocgramError("the model's grammar cannot derive any formula of the truth")
        log.warning(
            "the grammar cannot derive %d of the %d formulas, which are left out", left_out, len(truth)
        )
        truth = [item for item in truth if trees[item.page]]
    if request.predicted:
        return compare(truth, read_results(truth, request.predicted), trees)
    models = _models(request, truth)
    pairs = list(zip(models, truth, strict=True))
    report = compare(
        truth,
        [parsed(model, item, item.page.boxes[0].label == INK) for model, item in track(pairs, "boxes")],
        trees,
    )
    pairs = [
        (model, item) for model, item in pairs if "ink" in model.file.settings and image_of(item) is not None
    ]
    if pairs:
        images = compare(
            [item for _, item in pairs], [parsed(*pair, True) for pair in track(pairs, "images")], trees
        )
        report.scores |= {f"image_{name}": value for name, value in images.scores.items()}
        report.tables += [replace(table, title=f"{table.title}, from images") for table in images.tables]
    return report


def _models(request: Evaluation, truth: list[Labelled]) -> list[MathModel]:
    with request.model.checked():
        if not request.folds:
            return [MathModel.from_file(request.model)] * len(truth)
        grammar = parse_grammar(request.model.settings["grammar"], request.model.name)
        wear = "worn" in request.model.settings.get("ink", ())
        training = replace(Training(*request.model.settings["training"]), seed=request.seed, wear=wear)
    if len(truth) < request.folds:
        raise DocgramError(f"{request.folds} folds need as many formulas, and there are {len(truth)}")
    # One formula, in whatever fonts, is one document.
    sources = [item.page.trees[0].root.attributes.get("latex", item.path) for item in truth]
    folds, models = assign_folds(sources, request.folds, request.seed), []
    for fold in range(request.folds):
        log.info("fold %d of %d", fold + 1, request.folds)
        others = [item for item, own in zip(truth, folds, strict=True) if own != fold]
        models.append(MathModel.from_file(train_math(others, grammar, training)))
    return [models[fold] for fold in folds]


def parsed(model: MathModel, item: Labelled, from_image: bool) -> Page:
    page = replace(item.page, trees=[], attributes={})
    if from_image:
        if (grey := image_of(item)) is None:
            raise DocgramError("its boxes are pieces of ink, so its image must lie beside it", item.path)
        page.boxes, page.pixels = [], lambda: grey
    try:
        model.parse_page(page)
    except DocgramError as error:
        log.warning("%s", error.inside(item.path))
    return page


def productions(root: Node, keys: dict[Node, Hashable], lists: bool = True) -> Iterator[Production]:
    """As the paper counts them: lists step by step, and a production for each symbol.

    `keys` names each symbol, so that trees over different boxes can be compared.
    """
    spans: dict[Node, frozenset[Hashable]] = {}
    for node in reversed(root.nodes()):
        inner = [child for child in node.children if isinstance(child, Node)]
        spans[node] = (
            frozenset().union(*(spans[child] for child in inner)) if inner else frozenset([keys.get(node)])
        )
        if node.label in ROLES:
            yield f"{node.label} -> {node.type}", spans[node]
        elif node.label in LISTS and lists:
            rest = spans[node]
            for child in inner:
                rest -= spans[child]
                yield f"{node.label} -> {child.label}" + f" {node.label}" * bool(rest), (spans[child], rest)
        elif node.label != FORMULA:
            yield (
                f"{node.label} -> {' '.join(c.label for c in inner)}",
                tuple(spans[child] for child in inner),
            )


def _symbol_keys(true: Node, found: Node) -> dict[Node, Hashable]:
    """Over the same boxes, a symbol is its boxes. Otherwise a found symbol is the true one that it covers."""
    wanted, got = symbols_of(true), symbols_of(found)
    ids = box_ids(true) | box_ids(found)
    if ids[true] == ids[found] or not got:
        return {symbol: ids[symbol] for symbol in wanted + got}
    one, two = (np.array([hull(box.rect for box in s.boxes()) for s in side]) for side in (wanted, got))
    one, two = one[:, None] + (-1, -1, 1, 1), two[None] + (-1, -1, 1, 1)  # a rule is thinner than a pixel
    sides = np.minimum(one[..., 2:], two[..., 2:]) - np.maximum(one[..., :2], two[..., :2])
    shared = np.maximum(sides, 0).prod(axis=2)
    overlaps = shared / (sum((r[..., 2:] - r[..., :2]).prod(axis=2) for r in (one, two)) - shared)
    keys: dict[Node, Hashable] = {symbol: symbol for symbol in wanted + got}
    for column, row in enumerate(overlaps.argmax(axis=0).tolist()):
        if overlaps[row, column] >= SAME_PLACE and overlaps[row].argmax() == column:
            keys[got[column]] = wanted[row]
    return keys


def compare(
    truth: Sequence[Labelled], results: Sequence[Page], trees: Mapping[Page, Node | None] = {}
) -> Report:
    """`trees` has the truth again, for a grammar with labels of its own."""
    tallies, comparisons, confidences = Tallies(), [], []
    for item, result in zip(truth, results, strict=True):
        true, found = item.page.trees[0].root, result.trees[0].root if result.trees else Node(FORMULA)
        true = trees.get(item.page) or true
        keys, own = _symbol_keys(true, found), Tallies()
        wanted, got = (list(productions(root, keys, not trees)) for root in (true, found))
        tallies.add(wanted, got)
        own.add((("", one) for one in wanted), (("", one) for one in got))
        comparisons.append(Comparison(item.path, item.page, result, own.kinds[""].f1))
        confidences.append(found.confidence or 0.0)
    exact = np.array([comparison.score == 1 for comparison in comparisons])
    bands = np.digitize(confidences, (0.5, 0.9, 0.99))
    rows = [
        (name, int((bands == band).sum()), float(exact[bands == band].mean()))
        for band, name in enumerate(("under 0.5", "0.5 to 0.9", "0.9 to 0.99", "from 0.99"))
        if (bands == band).any()
    ]
    tables = [
        tallies.table("Productions", "production"),
        Table("Confidence", ("band", "formulas", "exact"), rows),
    ]
    return Report(
        {"formulas": len(truth), "exact": float(exact.mean())} | tallies.scores("production"),
        tables,
        comparisons,
    )
