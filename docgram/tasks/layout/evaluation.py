"""`eval` for layout: a model's results, stored results, or cross-validation, against truth."""

from collections.abc import Sequence
from dataclasses import replace

from docgram.engine.grammar.reader import parse_grammar
from docgram.errors import DocgramError, log
from docgram.evaluation.by_geometry import has_same_lines, on_lines_of
from docgram.evaluation.counts import Tallies
from docgram.evaluation.folds import assign_folds, fingerprint
from docgram.evaluation.productions import productions
from docgram.evaluation.report import Comparison, Report
from docgram.evaluation.truth_files import Labelled, read_results
from docgram.model.page import Page
from docgram.model.tree import Node, Tree
from docgram.progress import track
from docgram.tasks import Evaluation, ParseOptions
from docgram.tasks.layout.as_given import comparable, node_items
from docgram.tasks.layout.metrics import LayoutScores
from docgram.tasks.layout.model import LayoutModel
from docgram.tasks.layout.training import Training, train_layout
from docgram.tasks.layout.tree_copy import with_boxes
from docgram.tasks.layout.truth import DEFAULT_TYPE, flow_of, true_regions
from docgram.tasks.layout.truth_reading import NO_LINES, read_layout_truth
from docgram.tasks.layout.words import in_words


def evaluate(request: Evaluation) -> Report:
    drawn = read_layout_truth(request.truth, request.lines, not request.options.keep_lines)
    drawn = [item for item in drawn if item.page.trees and item.page.trees[0].root.children]
    truth = [item for item in drawn if request.predicted or true_regions(item.page)]
    if not truth:
        raise DocgramError(
            NO_LINES if drawn else "the truth has no lines in regions, so there is nothing to score"
        )
    with request.model.checked():
        model = LayoutModel.from_file(request.model)
        grammar = parse_grammar(request.model.settings["grammar"], request.model.name)
        training = replace(Training(*request.model.settings["training"]), seed=request.seed)
    if model.scheme.has_words:
        truth = [replace(item, page=in_words(item.page)) for item in truth]
    if request.predicted:
        pairs = map(_on_the_same_lines, truth, read_results(truth, request.predicted))
        truth, results = map(list, zip(*pairs, strict=True))
    elif request.folds:
        if len(truth) < request.folds:
            raise DocgramError(f"{request.folds} folds need as many pages, and there are {len(truth)}")
        folds = assign_folds([item.document for item in truth], request.folds, request.seed)
        models = []
        for fold in range(request.folds):
            log.info("fold %d of %d", fold + 1, request.folds)
            others = [item for item, own in zip(truth, folds, strict=True) if own != fold]
            models.append(LayoutModel.from_file(train_layout(others, grammar, training)))
        results = [
            _parsed(models[fold], item, request.options) for item, fold in zip(truth, folds, strict=True)
        ]
    else:
        trained_on = set(request.model.settings.get("fingerprints", ()))
        if seen := sum(fingerprint(flow_of(item.page)) in trained_on for item in truth):
            advice = "so the scores are too good; use other pages, or --folds"
            log.warning("the model was trained on %d of these %d pages, %s", seen, len(truth), advice)
        results = [_parsed(model, item, request.options) for item in track(truth, "parsing")]
    return _report(truth, results, bool(model.scheme.grammar.hidden), any(model.scheme.types))


def _on_the_same_lines(item: Labelled, result: Page) -> tuple[Labelled, Page]:
    """A result on other lines is scored on those of its lines that lie in a true region."""
    if has_same_lines(item.page, result) or not result.boxes:
        return item, result
    try:
        truth = on_lines_of(item.page, result)
    except DocgramError as error:
        raise error.inside(item.path) from None
    trees = [Tree(with_boxes(tree.root, {box: [box] for box in truth.boxes})) for tree in result.trees[:1]]
    return replace(item, page=truth), replace(result, boxes=truth.boxes, trees=trees)


def _parsed(model: LayoutModel, item: Labelled, options: ParseOptions) -> Page:
    page = replace(item.page, trees=[], attributes={})
    try:
        prepared = model.prepare(page, options, fingerprint(flow_of(item.page)))
        model.finish(page, prepared, options, item.path)
    except DocgramError as error:
        raise error.inside(item.path) from error
    return page


def _report(truth: Sequence[Labelled], results: Sequence[Page], has_lists: bool, has_types: bool) -> Report:
    scores, of_productions, of_nodes, comparisons = LayoutScores(), Tallies(), Tallies(), []
    for item, result in zip(truth, results, strict=True):
        root = result.trees[0].root if result.trees else Node("Page")
        own = LayoutScores()
        for pooled in scores, own:
            pooled.add(item.page, root)
        true, found = comparable(item.page.trees[0].root, root)
        if not has_types:  # as in the paper's Table 2, whose productions cannot be wrong in type
            for node in (*true.nodes(), *found.nodes()):
                node.type = node.type and DEFAULT_TYPE
        of_productions.add(productions(true, has_lists), productions(found, has_lists))
        of_nodes.add(node_items(true), node_items(found))
        comparisons.append(Comparison(item.path, item.page, result, own.typed.f1))
    tables = [of_productions.table("Productions", "production"), scores.types.table("Regions", "type")]
    of_groups = {
        "node_f1": of_nodes.average("f1", weighted=True),
        "worst_node_f1": min((tally.f1 for tally in of_nodes.kinds.values()), default=0),
    }
    if len(of_nodes.kinds) > len(scores.types.kinds):
        tables.append(of_nodes.table("Nodes", "node"))
    return Report(scores.as_dict() | of_groups | of_productions.scores("production"), tables, comparisons)
