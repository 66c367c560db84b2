"""Rules from the edit scripts between pages of one class: the step that the paper leaves to its user.

The script is Selkow's, from the root down: it changes the page's format, and inserts, deletes and replaces
runs of blocks. Each step becomes a rule, with the block before it as context.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import permutations
from random import Random

import numpy as np

from docgram.tasks.classes.mxy import LONG, Mxy, extent
from docgram.tasks.classes.rules import RuleSet, parse_rules
from docgram.tasks.classes.samples import Sample

FORMATS, EDITS = 12, 8  # the most rules of each kind for a class
PAGES = 30  # of a class, whose pairs are compared
LONGEST_RUN = 3
WIDE = 0.8
COST = 14


@dataclass(frozen=True)
class Induced:
    name: str
    page_class: str
    text: str
    model: Sample  # the page that the rule leads towards; its document cannot vouch for it


def induce(natural: list[Sample], seed: int) -> list[Induced]:
    classes: defaultdict[str, list[Sample]] = defaultdict(list)
    for sample in natural:
        classes[sample.page_class].append(sample)
    rules: list[Induced] = []
    for name, pages in sorted(classes.items()):
        some = Random(seed).sample(pages, min(len(pages), PAGES))
        for kind, found in (("format", _formats(pages)), ("edit", _edits(some))):
            for text, model in found:
                rules.append(Induced(f"induced-{kind}-{len(rules) + 1}", name, text, model))
    return rules


def with_induced(rule_set: RuleSet, induced: list[Induced]) -> RuleSet:
    """Any name can be a class's, but not any can head a section."""
    parsed = [
        replace(
            parse_rules(f"{rule.name}: {rule.text} cost {COST}", "rules").rules[0],
            classes=frozenset([rule.page_class]),
        )
        for rule in induced
    ]
    return replace(rule_set, rules=(*rule_set.rules, *parsed))


def as_rule_text(rules: list[Induced]) -> str:
    lines, section = [], None
    for rule in rules:
        if section != rule.page_class:
            section = rule.page_class
            lines += ["", f"[{section}]"]
        lines.append(f"{rule.name}: {rule.text} cost {COST}  # as on {' '.join(rule.model.origin.split())}")
    return "\n".join(lines) + "\n"


def _formats(pages: list[Sample]) -> Iterator[tuple[str, Sample]]:
    """Each next format is the one least like those before it."""
    pages = [
        page
        for page in pages
        if page.tree.line_height > 1e-3 and min(extent(page.tree.box, 0), extent(page.tree.box, 1)) > 0.01
    ]
    if len(pages) < 2:
        return
    values = np.array(
        [[*page.tree.box, page.tree.line_height, page.size[0] / page.size[1]] for page in pages]
    )
    points = values / (values.std(axis=0) + 1e-3)
    distances = 1e6 - abs(points - np.median(points, axis=0)).sum(axis=1)
    for _ in range(min(FORMATS, len(pages))):
        chosen = int(distances.argmax())
        distances = np.minimum(distances, abs(points - points[chosen]).sum(axis=1))
        *box, line_height, aspect = values[chosen].clip(0, 1000)
        if box[0] < box[2] - 0.01 and box[1] < box[3] - 0.01 and aspect > 0.01:
            edges = ", ".join(f"{edge:.3f}" for edge in box)
            result = f"print({edges}), type({line_height:.4f}), aspect({aspect:.3f})"
            yield f"x(Ldw0) -> x({result})", pages[chosen]


def _edits(pages: list[Sample]) -> list[tuple[str, Sample]]:
    """The steps that the scripts of most pairs of documents have."""
    support: defaultdict[tuple[str, ...], set[tuple[str, str]]] = defaultdict(set)
    examples: dict[tuple[str, ...], tuple[str, Sample]] = {}
    kinds = [[_kind(child, page.tree) for child in page.tree.children] for page in pages]
    for (one, ours), (other, theirs) in permutations(zip(pages, kinds, strict=True), 2):
        if one.tree.label != "hs" or other.tree.label != "hs":
            continue
        for step, start, end, first, last in SequenceMatcher(None, ours, theirs).get_opcodes():
            new = other.tree.children[first:last]
            if step == "equal" or max(end - start, len(new)) > LONGEST_RUN or any(n.children for n in new):
                continue
            before, after = (["x*", ours[start - 1]] if start else []), ["x+"] * (end < len(ours))
            kept = [term.replace("T(", "T1(").partition("(")[0] for term in before]
            pattern = [*(term.replace("T(", "T1(") for term in before), *ours[start:end], *after]
            result = [*kept, *(_new(node, other.tree) for node in new), *after]
            if result:
                key = (*pattern, "->", *theirs[first:last])
                support[key].add((one.document, other.document))
                examples.setdefault(
                    key, (f"hs(Ldw0)[{', '.join(pattern)}] -> hs[{', '.join(result)}]", other)
                )
    counts = Counter({key: len(pairs) for key, pairs in support.items()})
    return [examples[key] for key, _ in counts.most_common(EDITS)]


def _kind(node: Mxy, root: Mxy) -> str:
    """The pattern that a block fits."""
    if node.label != "T":
        return node.label
    return (
        f"T(Hup{LONG})"
        if node.lines > LONG
        else f"T(Hdw{LONG}, W{'up' if node.width_in(root) > WIDE else 'dw'}{WIDE})"
    )


def _new(node: Mxy, root: Mxy) -> str:
    left, right = (
        min(max((edge - root.box[0]) / max(extent(root.box, 0), 1e-9), 0), 1) for edge in node.box[::2]
    )
    line_height = node.line_height or root.line_height or 0.02
    measures = [
        f"span({left:.2f}, {max(right, left + 0.02):.2f})",
        f"lines({min(max(extent(node.box, 1) / line_height, 0.1), 999):.1f})",
    ]
    if node.line_height and root.line_height:
        measures.append(f"size({min(max(node.line_height / root.line_height, 0.1), 99):.1f})")
    return f"{node.label}9({', '.join(measures)})"
