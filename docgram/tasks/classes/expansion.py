"""Training set expansion (Baldi, Marinai and Soda, algorithms 1 and 2)."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from random import Random

from docgram.errors import log
from docgram.tasks.classes.mxy import Mxy
from docgram.tasks.classes.rewriting import apply_rule
from docgram.tasks.classes.rules import Rule, RuleSet
from docgram.tasks.classes.samples import Sample

MAX_TREES = 200  # from one natural tree
MAX_NODES = 1000
MAX_DEPTH = 40
_SAME_PLACE = 50  # boxes that agree to a fiftieth of the page count as the same


def expand(sample: Sample, rule: Rule, threshold: float, random: Random) -> Sample | None:
    """Algorithm 1. A tree's own threshold is its origin's, less what has been spent on it."""
    if not rule.cost < threshold - sample.cost:
        return None
    tree = apply_rule(rule, sample.tree, random)
    if tree is None:
        return None
    if aspect := rule.result.geometry.get("aspect"):
        sample = replace(sample, size=(aspect[0] * sample.size[1], sample.size[1]))
    return replace(sample, tree=tree, rules=(*sample.rules, rule.name), cost=sample.cost + rule.cost)


def rare_classes(natural: list[Sample]) -> set[str]:
    """Those with fewer than half the mean number of pages. They have the most to gain from expansion."""
    counts = Counter(sample.page_class for sample in natural)
    return {name for name, count in counts.items() if 2 * count * len(counts) < len(natural)}


def expand_tree_set(
    natural: list[Sample], rule_set: RuleSet, seed: int, max_trees: int = MAX_TREES
) -> list[Sample]:
    """Algorithm 2: each natural tree, followed by its dictionary."""
    samples: list[Sample] = []
    cut_short, rare = [], rare_classes(natural)
    seen = {_identity(sample) for sample in natural}
    for origin in natural:
        random = Random(f"{seed} {origin.tree} {origin.tree.box}")
        rules = [rule for rule in rule_set.rules if rule.serves(origin.page_class)]
        threshold = rule_set.threshold(origin.page_class, origin.page_class in rare)
        dictionary, limited = [origin], False
        for sample in dictionary:  # grows while it is walked, as the paper's working set does
            for rule in rules:
                new = expand(sample, rule, threshold, random)
                if new is None or (identity := _identity(new)) in seen:
                    continue
                if len(dictionary) > max_trees or _is_overgrown(new.tree):
                    limited = True
                    continue
                seen.add(identity)
                dictionary.append(new)
            if limited and len(dictionary) > max_trees:
                break
        samples += dictionary
        cut_short += [origin.origin] * limited
    if cut_short:
        limits = f"{max_trees} trees from a page, {MAX_NODES} nodes or {MAX_DEPTH} levels"
        advice = "raise the rules' costs or lower the threshold"
        log.warning(
            "%d pages, such as %s, met the limit of %s; %s", len(cut_short), cut_short[0], limits, advice
        )
    return samples


def _identity(sample: Sample) -> Hashable:
    places = tuple(round(value * _SAME_PLACE) for node in sample.tree.postorder() for value in node.box)
    return sample.page_class, str(sample.tree), places


def _is_overgrown(tree: Mxy) -> bool:
    level, depth, count = [tree], 0, 0
    while level:
        depth, count = depth + 1, count + len(level)
        level = [child for node in level for child in node.children]
    return depth > MAX_DEPTH or count > MAX_NODES
