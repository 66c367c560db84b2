"""`eval` for layout: a model's results, stored results, or cross-validation, against truth."""

from collections.abc import Sequence
from dataclasses import replace

from docgram.engine.grammar.binary import binarise
from docgram.engine.grammar.reader import parse_grammar
from docgram.engine.lines.geometry import measure_page
from docgram.errors import DocgramError, log
from docgram.evaluation.counts import Tallies
from docgram.evaluation.folds import assign_folds
from docgram.evaluation.productions import productions
from docgram.evaluation.report import Comparison, Report
from docgram.evaluation.truth_files import Labelled, read_results, read_truth
from docgram.model.page import Page
from docgram.model.tree import Node
from docgram.progress import track
from docgram.tasks import Evaluation, ParseOptions
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.metrics import LayoutScores
from docgram.tasks.layout.model import LayoutModel, name_plain_regions
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.training import Training, train_layout
from docgram.tasks.layout.truth import DEFAULT_TYPE, full_tree, true_regions


def evaluate(request: Evaluation) -> Report:
    truth = [item for item in read_truth(request.truth) if true_regions(item.page)]
    if not truth:
        raise DocgramError("the truth has no lines in regions, so there is nothing to score")
    with request.model.checked():
        model = LayoutModel.from_file(request.model)
        grammar = parse_grammar(request.model.settings["grammar"], request.model.name)
        training = replace(Training(*request.model.settings["training"]), seed=request.seed)
    if request.predicted:
        results = read_results(truth, request.predicted)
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
        results = [_parsed(model, item, request.options) for item in track(truth, "parsing")]
    pages = [*(item.page for item in truth), *results]
    types = {region.type or DEFAULT_TYPE for page in pages for region in true_regions(page)}
    return _report(truth, results, Scheme(binarise(grammar.with_types(types))), model.search)


def _parsed(model: LayoutModel, item: Labelled, options: ParseOptions) -> Page:
    page = replace(item.page, trees=[], attributes={})
    try:
        model.parse_page(page, options)
    except DocgramError as error:
        raise error.inside(item.path) from error
    return page


def _report(truth: Sequence[Labelled], results: Sequence[Page], scheme: Scheme, search: Search) -> Report:
    scores, tallies, comparisons = LayoutScores(), Tallies(), []
    has_lists = bool(scheme.grammar.hidden)

    def completed(page: Page) -> Node:
        """A result's own tree; for regions and an order alone, the grammar's tree over them."""
        root = page.trees[0].root if page.trees else Node("Page")
        if not true_regions(page) or page.trees[0].cost is not None:
            return root
        root = full_tree(scheme, search, page, Lines.of(measure_page(page))) or root
        if scheme.types == [""]:
            name_plain_regions(root)
        return root

    for item, result in zip(truth, results, strict=True):
        root = result.trees[0].root if result.trees else Node("Page")
        own = LayoutScores()
        for pooled in scores, own:
            pooled.add(item.page, root)
        tallies.add(productions(completed(item.page), has_lists), productions(completed(result), has_lists))
        comparisons.append(Comparison(item.path, item.page, result, own.typed.f1))
    tables = [tallies.table("Productions", "production"), scores.types.table("Regions", "type")]
    return Report(scores.as_dict() | tallies.scores("production"), tables, comparisons)
