"""From an image to candidates. Sure groups become one piece; the chart decides about the others."""

from __future__ import annotations

import math

import numpy as np

from docgram.arrays import Floats
from docgram.model.formula.labels import INK, ROLES
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.page import Box
from docgram.tasks.math.ink import noise
from docgram.tasks.math.ink.components import SIZES, Darkness, Group, Ink, flatten
from docgram.tasks.math.ink.grouping import Grouping
from docgram.tasks.math.ink.symbol_scorer import NO_SYMBOLS, SymbolScorer
from docgram.tasks.math.parsing.candidates import AXIS_HEIGHT, Candidates, kind_of
from docgram.tasks.math.parsing.rectangles import Picture

UNLIKELY = 1e-3  # a set of several pieces that is less likely a symbol is no candidate
SURE_GAIN = 9.0  # of cost, from joining pieces that then cannot be parted again
DEAREST = 12.0  # what one piece costs at most as a symbol, and a flat one as a bar or mark
LEGIBLE = 0.001
RIVALS = 3
MOST_VARIANTS = 4  # of a symbol with some of the specks around it, that take in another
_FLAT_ROLES = [ROLES.index(role) for role in ("Bar", "Mark", "Undermark")]


def measured_ink(darkness: Darkness, scorer: SymbolScorer, expected: float = 0) -> tuple[Ink, float]:
    """The pieces at a handy scale, and the font size there, which the pieces vote on.

    `expected` is the size of the text around the formula, in pixels of the darkness.
    """
    if expected:
        ink = Ink(darkness.suited_to(expected))
        return ink, expected * ink.darkness.scale / darkness.scale
    ink = Ink(darkness)
    if not ink.pieces:
        return ink, SIZES[1]
    size = _voted_size(ink, scorer, ink.rough_size(), True)
    if (suited := darkness.suited_to(size)) is not darkness and (other := Ink(suited)).pieces:
        ink, size = other, size * suited.scale / darkness.scale
    return ink, _voted_size(ink, scorer, size, False)


def _voted_size(ink: Ink, scorer: SymbolScorer, size: float, is_rough: bool) -> float:
    voters = range(0, len(ink.pieces), 1 + len(ink.pieces) // 40)
    scores = scorer.score(ink, [(piece,) for piece in voters], size, is_rough)
    order = np.argsort(scores.formula_sizes)
    sure = scores.chances[:, NO_SYMBOLS:].max(axis=1)
    # A script cannot tell how deep it stands, so the largest symbols have most say.
    largest = np.percentile(
        scores.sizes[sure >= np.median(sure[scores.noise <= max(scores.noise.min(), 0.5)])], 90
    )
    weights = np.cumsum(
        ((sure + 0.05 * (1 - scores.noise)) * np.minimum(scores.sizes / largest, 1) ** 8)[order]
    )
    return max(float(scores.formula_sizes[order[weights.searchsorted(weights[-1] / 2)]]), 4.0)


class InkReading:
    """`candidates` are in the image's own pixels; `terminals` has the pieces of ink behind each of theirs."""

    def __init__(self, ink: Ink, size: float, scorer: SymbolScorer):
        self.ink, self.scorer = ink, scorer
        grouping = Grouping(ink, scorer, size)
        self._guesses, self._pieces = grouping.guesses, grouping.pieces
        self.hosts: dict[
            int, Group
        ] = {}  # for each piece that may be a speck, the symbol that would take it in
        self.doubt = 1.0  # the chance that all that was left out is noise
        best = self._without_specks(size) if len(scorer.noise) else self._best_partition()
        sure = [group for group in best if len(group) > 1 and self._is_sure(group)]
        joined = {piece for group in sure for piece in group}
        alone: list[Group] = [(piece,) for piece in self._pieces if piece not in joined]
        self.terminals = sorted(
            sure + alone, key=lambda group: min(ink.pieces[piece].rect for piece in group)
        )
        others = [g for g, guess in self._guesses.items() if guess.symbol > UNLIKELY and joined.isdisjoint(g)]
        best, others = self._with_specks(best, others)
        self._groups = list(dict.fromkeys([*best, *sorted(others, key=self._cost), *alone]))
        self._chances = np.array([self._guesses[group].chances for group in self._groups])
        self.candidates = self._candidates()

    def _cost(self, group: Group) -> float:
        return -math.log(max(self._guesses[group].symbol, math.exp(-DEAREST)))

    def _gain(self, group: Group) -> float:
        alone = (self._guesses[piece,] for piece in group)
        costs = (-math.log(max(guess.symbol + guess.noise, math.exp(-DEAREST))) for guess in alone)
        return sum(costs) - self._cost(group)

    def _without_specks(self, size: float) -> list[Group]:
        """The best partition of the pieces that are left."""
        guesses = self._guesses
        for piece in noise.crumbs_among(self.ink, self._pieces, size):
            guesses[piece,] = noise.as_crumb(guesses[piece,])
        best = self._best_partition()
        specks = {group[0] for group in best if len(group) == 1 and noise.is_surely_noise(guesses[group])}
        if len(specks) == len(self._pieces):
            return best
        self.doubt = math.prod(1 - guesses[speck,].symbol for speck in specks)
        self._pieces = [piece for piece in self._pieces if piece not in specks]
        self._guesses = {group: guess for group, guess in guesses.items() if specks.isdisjoint(group)}
        return [group for group in best if specks.isdisjoint(group)]

    def _with_specks(self, best: list[Group], others: list[Group]) -> tuple[list[Group], list[Group]]:
        """Both lists again, with each symbol that may take in a speck."""
        guesses = self._guesses
        specks = [group[0] for group in best if len(group) == 1 and guesses[group].noise > noise.MAY_BE]
        self.hosts = noise.hosts_of(self.ink, specks, [group for group in best if group[0] not in specks])
        grown = {host: [host] for host in self.hosts.values()}
        likeliest = {group: group for group in best}
        for speck, host in self.hosts.items():
            for group in grown[host][:MOST_VARIANTS]:
                both = tuple(sorted((*group, speck)))
                guesses[both] = noise.with_noise(guesses[group], guesses[speck,].noise, guesses.get(both))
                grown[host].append(both)
                if group == likeliest[host] and guesses[speck,].noise > guesses[speck,].symbol:
                    likeliest[host] = both
                    del likeliest[speck,]
        return list(likeliest.values()), others + [group for own in grown.values() for group in own]

    def _best_partition(self) -> list[Group]:
        free, chosen = set(self._pieces), []
        likely = [
            group for group, guess in self._guesses.items() if len(group) > 1 and guess.symbol > UNLIKELY
        ]
        for group in sorted(likely, key=lambda group: self._cost(group) - len(group)):
            if self._gain(group) > 0 and free.issuperset(group):
                chosen.append(group)
                free.difference_update(group)
        return chosen + [(piece,) for piece in sorted(free)]

    def _is_sure(self, group: Group) -> bool:
        rivals = (g for g, guess in self._guesses.items() if guess.symbol > 0.05 and not set(g) <= set(group))
        is_plain = self._guesses[group].symbol > 0.97 and self._gain(group) > SURE_GAIN
        return is_plain and all(set(group).isdisjoint(other) for other in rivals)

    def _printed(self, group: Group) -> Group:
        """Without its specks."""
        return tuple(piece for piece in group if piece not in self.hosts) or group

    def _candidates(self) -> Candidates:
        ink, darkness, names = self.ink, self.ink.darkness, self.scorer.names
        terminal_of = {piece: at for at, group in enumerate(self.terminals) for piece in group}
        members = [tuple(sorted({terminal_of[piece] for piece in group})) for group in self._groups]
        hulls = ink.hulls([self._printed(group) for group in self._groups])
        totals = self._chances @ self.scorer.roles.T.astype(np.float32)
        best = np.column_stack(
            [np.where(role, self._chances, -1).argmax(axis=1) for role in self.scorer.roles]
        )
        tops = np.take_along_axis(self._chances, best, 1)
        costs = np.where(totals > 1e-4, -np.log(np.maximum(totals, 1e-9)), np.inf).astype(np.float32)
        is_single = np.array([len(own) == 1 for own in members])
        is_flat = is_single & (hulls[:, 2] - hulls[:, 0] > 3 * (hulls[:, 3] - hulls[:, 1]))
        for rows, roles in (is_single, [0]), (is_flat, _FLAT_ROLES):
            for role in (role for role in roles if self.scorer.roles[role].any()):
                costs[rows, role] = np.minimum(costs[rows, role], DEAREST)
        read = [[names[at] for at in row] for row in best.tolist()]
        for row in np.flatnonzero(totals.sum(axis=1) < LEGIBLE).tolist():
            read[row][0] = UNREADABLE
        chances = (
            tops / np.maximum(totals, 1e-9) * np.sqrt(np.minimum(2 * totals.sum(axis=1, keepdims=True), 1))
        )
        chances[[row[0] == UNREADABLE for row in read], 0] = 0
        shapes: list[tuple[float, ...]] = []
        for hull, group in zip(hulls.tolist(), self._groups, strict=True):
            guess = self._guesses[group]
            axis, size = guess.axis / darkness.scale + darkness.top, guess.size / darkness.scale
            shapes.append((*darkness.in_image(hull), axis, size, kind_of(names[guess.chances.argmax()])))
        rects = np.array([darkness.in_image(hull) for hull in ink.hulls(self.terminals).tolist()], np.float32)
        formulas = np.zeros(len(rects), np.int32)
        return Candidates(
            self._boxes(shapes), rects, formulas, *flatten(members), np.array(shapes, np.float32), costs,
            chances, read, _Rivals(self._chances, self.scorer), [Picture(ink, self.terminals)], is_ink=True,
        )  # fmt: skip

    def _boxes(self, shapes: list[tuple[float, ...]]) -> list[list[Box]]:
        """A box has the size and baseline of its likeliest symbol."""
        likeliest = {
            piece: shape
            for group, shape in zip(self._groups[::-1], shapes[::-1], strict=True)
            for piece in group
        }
        boxes: list[list[Box]] = []
        count = 0
        for group in self.terminals:
            boxes.append([])
            for piece in group:
                rect, (*_, axis, size, _) = (
                    self.ink.darkness.in_image(self.ink.pieces[piece].rect),
                    likeliest[piece],
                )
                y = round(float(axis + AXIS_HEIGHT * size), 1)
                count += 1
                boxes[-1].append(
                    Box(f"i{count}", rect, "", INK, (), (rect[0], y, rect[2], y), size=round(size, 1))
                )
        return boxes


class _Rivals:
    def __init__(self, chances: Floats, scorer: SymbolScorer):
        self.chances, self.scorer = chances, scorer

    def __call__(self, candidate: int, role: int) -> list[tuple[float, str]]:
        own = np.where(self.scorer.roles[role], self.chances[candidate], 0)
        best, *others = np.argsort(-own, kind="stable")[: 1 + RIVALS].tolist()
        return [(math.log(own[best] / own[at]), self.scorer.names[at]) for at in others if own[at] > 0]
