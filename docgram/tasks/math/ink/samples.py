"""Samples for the symbol scorer from a formula's image: symbols, and sets of pieces that are none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from docgram.arrays import Array, Floats
from docgram.errors import DocgramError
from docgram.imaging.paper import darkness_of
from docgram.imaging.wear import recut, scanned
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.page import hull
from docgram.model.tree import Node
from docgram.tasks.math.ink.components import INKED, Darkness, Group, Ink, Piece
from docgram.tasks.math.ink.features import Views, view
from docgram.tasks.math.ink.grouping import DOWN, gaps_between, neighbours
from docgram.tasks.math.ink.seams import halves
from docgram.tasks.math.ink.symbol_scorer import FRAGMENT, MIXTURE, NOISE, TOUCHING
from docgram.tasks.math.ink.truth import InkTruth, main_size

ROUGH_SHARE = 0.15
MOST_FRAGMENTS = 6
SCANNED_SHARE, LEAST_SCANNED_SIZE = 0.65, 19
Label = str | int  # a symbol's name, or FRAGMENT, TOUCHING or MIXTURE


@dataclass(frozen=True, slots=True)
class Samples:
    views: Views
    labels: list[Label]
    targets: Floats  # see MEASUREMENTS
    sides: Floats  # in the font size that the views were taken at


def worn(clean: Darkness, size: float, rng: np.random.Generator, wear: bool) -> tuple[Darkness, Darkness]:
    """The ink as the reader may get it, and as it was printed. Without `wear`, it is never a scan."""
    if not wear or rng.random() > SCANNED_SHARE or size < LEAST_SCANNED_SIZE:
        return _rendered_anew(clean, size, rng), clean
    margin = round(0.4 * size)
    printed = np.pad(clean.pixels, margin)
    printed = recut(printed, size, rng) if rng.random() < 0.5 else printed
    clean = Darkness(
        printed, clean.left - margin / clean.scale, clean.top - margin / clean.scale, clean.scale
    )
    return replace(clean, pixels=darkness_of(scanned(printed, size, rng))), clean


def _rendered_anew(darkness: Darkness, size: float, rng: np.random.Generator) -> Darkness:
    """As another renderer or a compressor might leave it."""
    pixels = darkness.pixels / np.float32(255)
    if rng.random() < 0.25:
        pixels = ndimage.gaussian_filter(pixels, min(rng.uniform(0.005, 0.022) * size, 0.9))
    pixels **= np.float32(np.exp(rng.normal(0, 0.28)))
    if rng.random() < 0.5:  # crisper, up to black and white
        steep, middle = (
            1 + rng.exponential(0.5) + 8 * (rng.random() < 0.12 and size > 24),
            rng.uniform(0.3, 0.5),
        )
        pixels = np.where(pixels > 0.02, (pixels - middle) * steep + middle, 0)
    if rng.random() < 0.5:
        pixels += (
            rng.standard_normal(pixels.shape, np.float32) * rng.uniform(0, 0.09) * np.minimum(4 * pixels, 1)
        )
    pixels = np.clip(pixels / min(max(pixels.max(), 0.1), 1), 0, 1)
    return Darkness((255 * pixels).astype(np.uint8), darkness.left, darkness.top, darkness.scale)


def samples_of(
    grey: Array, root: Node, names: list[str], rng: np.random.Generator, wanted: Callable[[Label], bool],
    vary: bool = True, wear: bool = False,
) -> Samples | None:  # fmt: skip
    """`names` are those of the tree's symbols. `wanted` thins out the common classes."""
    if (darkness := Darkness.of(grey)) is None:
        return None
    size, is_rough = main_size(root), vary and rng.random() < ROUGH_SHARE
    darkness, printed = worn(darkness, size, rng, wear) if vary else (darkness, darkness)
    if not is_rough:
        guessed = size * np.exp(vary * rng.normal(0, 0.06))
        darkness, printed = darkness.suited_to(guessed), printed.suited_to(guessed)
    try:
        ink, truth = Ink(darkness), InkTruth.of(root, printed)
    except DocgramError:  # too many pieces
        return None
    if not ink.pieces:
        return None
    found = [
        (group, label)
        for group, label in _labelled(ink, truth, rng, vary)
        if (wear or label != NOISE) and wanted(_name(label, names))
    ]
    if not found:
        return None
    size = (
        ink.rough_size() * np.exp(rng.normal(0, 0.1))
        if is_rough
        else truth.size * np.exp(vary * 0.035 * rng.standard_t(4))
    )
    groups = [group for group, _ in found]
    hulls, targets = ink.hulls(groups), np.full((len(found), 3), np.nan, np.float32)
    targets[:, 2] = np.log(truth.size / size)
    for row, (_, label) in enumerate(found):
        if isinstance(label, tuple):
            middle = (hulls[row, 1] + hulls[row, 3]) / 2
            targets[row, :2] = (truth.axes[label[0]] - middle) / size, np.log(truth.sizes[label[0]] / size)
    labels = [_name(label, names) for _, label in found]
    return Samples(view(ink, groups, size, is_rough), labels, targets, (hulls[:, 2:] - hulls[:, :2]) / size)


def _name(label: Label | tuple[int], names: list[str]) -> Label:
    return names[label[0]] if isinstance(label, tuple) else label


def _labelled(
    ink: Ink, truth: InkTruth, rng: np.random.Generator, vary: bool
) -> list[tuple[Group, Label | tuple[int]]]:
    """A true symbol is labelled with its number, in a tuple."""
    found: list[tuple[Group, Label | tuple[int]]] = []
    owned: defaultdict[int, list[int]] = defaultdict(list)
    specks = []
    for number, piece in enumerate(list(ink.pieces)):
        shares = truth.shares(piece)
        if not shares:
            specks.append(number)
        elif len(shares) > 1:
            found.append(((number,), TOUCHING))
            found += _bad_cuts(ink, truth, piece, rng, 2)
        elif vary and rng.random() < 0.02:
            found += _bad_cuts(ink, truth, piece, rng, 1)
        for owner, mask in shares.items():
            if len(shares) == 1:
                owned[owner].append(number)
            elif part := Piece.of(piece.patch * mask, piece.left, piece.top):
                owned[owner].append(ink.add(part))
    owner_of = {piece: owner for owner, pieces in owned.items() for piece in pieces}
    for owner, pieces in owned.items():
        if _fills(ink, truth, tuple(pieces), owner):
            found.append((tuple(pieces), (owner,)))
        for one in pieces[:MOST_FRAGMENTS] if len(pieces) > 1 else ():
            for group in {(one,), tuple(other for other in pieces if other != one)}:
                if not _is_nearly_whole(ink, group, pieces):
                    found.append((group, FRAGMENT))
    found += _with_specks(ink, specks, list(owned.values()), truth.size, rng)
    pieces = list(owner_of)
    near = neighbours(ink.rects(pieces), truth.size) if pieces else []
    for one, others in zip(pieces, near, strict=True):
        for two in (pieces[at] for at in others):
            if one < two and owner_of[one] != owner_of[two]:
                first, second = owned[owner_of[one]], owned[owner_of[two]]
                a, b = ink.pieces[one].rect, ink.pieces[two].rect
                is_stacked = min(a[2], b[2]) > max(a[0], b[0])
                if (
                    vary
                    and rng.random() < 0.05
                    and (both := _pushed_together(ink.pieces[one], ink.pieces[two]))
                ):
                    found.append(((ink.add(both),), TOUCHING))
                if rng.random() < (0.25 if is_stacked else 0.06) * (1 + (len(first) > 1) + (len(second) > 1)):
                    found.append(((*(first if rng.random() < 0.4 else [one]), two), MIXTURE))
            elif one < two and len(owned[owner_of[one]]) > 3:
                found.append(((one, two), FRAGMENT))
    if (
        vary
        and rng.random() < 0.1
        and pieces
        and (blot := _blot(ink.pieces[rng.choice(pieces)], truth.size, rng))
    ):
        found.append(((ink.add(blot),), UNREADABLE))
    return found


def _with_specks(
    ink: Ink, specks: list[int], symbols: list[list[int]], size: float, rng: np.random.Generator
) -> list[tuple[Group, Label]]:
    """A speck is noise, and makes no symbol with its neighbour: an l under one is no i."""
    found: list[tuple[Group, Label]] = [((speck,), NOISE) for speck in specks]
    if specks and symbols:
        gaps = gaps_between(ink.rects(specks), ink.hulls([*map(tuple, symbols)])).max(axis=2) / size
        for speck, own in zip(specks, gaps, strict=True):
            if 0.06 < own.min() < DOWN and rng.random() < 0.6:
                found.append(((*symbols[own.argmin()], speck), MIXTURE))
    return found


def _fills(ink: Ink, truth: InkTruth, group: Group, owner: int) -> bool:
    """The pieces are about as large as the symbol's true boxes."""
    own, limit = hull([ink.pieces[piece].rect for piece in group]), 0.16 * truth.size + truth.slack
    return all(abs(one - two) < limit for one, two in zip(own, truth.hulls[owner], strict=True))


def _is_nearly_whole(ink: Ink, group: Group, pieces: list[int]) -> bool:
    """A glyph that has lost a crumb is still that glyph; a speck then counts as its fragment."""
    masses = {piece: int(ink.pieces[piece].patch.sum()) for piece in pieces}
    return sum(masses[piece] for piece in group) > 0.96 * sum(masses.values())


def _bad_cuts(
    ink: Ink, truth: InkTruth, piece: Piece, rng: np.random.Generator, count: int
) -> list[tuple[Group, Label | tuple[int]]]:
    """The halves of some seams that the reader would try, as what they really are."""
    found: list[tuple[Group, Label | tuple[int]]] = []
    cuts = halves(piece, truth.size, 4)
    masses = {owner: int(piece.patch[mask].sum()) for owner, mask in truth.shares(piece).items()}
    for at in rng.permutation(len(cuts))[:count]:
        for half in cuts[at]:
            shares = {
                o: int(half.patch[mask].sum()) / masses[o]
                for o, mask in truth.shares(half).items()
                if masses.get(o)
            }
            large = [owner for owner, share in shares.items() if share > 0.2]
            group = (ink.add(half),)
            if len(large) > 1:
                found.append((group, TOUCHING if min(shares[owner] for owner in large) > 0.85 else MIXTURE))
            elif not large or shares[large[0]] < 0.8:
                found.append((group, FRAGMENT))
            elif len(masses) > 1 and shares[large[0]] > 0.9 and _fills(ink, truth, group, large[0]):
                found.append((group, (large[0],)))
    return found


def _pushed_together(one: Piece, two: Piece) -> Piece | None:
    """Side by side, just touching: real cases are too rare to learn from."""
    one, two = sorted((one, two), key=lambda piece: piece.left)
    top = min(one.top, two.top)
    height = max(piece.top + len(piece.patch) for piece in (one, two)) - top
    first, second = (np.zeros((height, one.patch.shape[1] + two.patch.shape[1]), np.uint8) for _ in range(2))
    first[one.top - top : one.top - top + len(one.patch), : one.patch.shape[1]] = one.patch
    second[two.top - top : two.top - top + len(two.patch), one.patch.shape[1] :] = two.patch
    rows = (first >= INKED).any(axis=1) & (second >= INKED).any(axis=1)
    if not rows.any():
        return None
    ends = first.shape[1] - (first[rows, ::-1] >= INKED).argmax(axis=1)
    shift = min(int(((second[rows] >= INKED).argmax(axis=1) - ends).min()), one.patch.shape[1] // 2)
    return Piece.of(np.maximum(first, np.roll(second, -max(shift, 0), axis=1)), one.left, top)


def _blot(near: Piece, size: float, rng: np.random.Generator) -> Piece | None:
    """A scribble or a smudge."""
    width, height = (int(size * np.exp(rng.uniform(-0.6, 0.8))) + 4 for _ in range(2))
    canvas = Image.new("L", (2 * width, 2 * height))
    points = [(float(x), float(y)) for x, y in rng.random((rng.integers(6, 16), 2)) * canvas.size]
    draw = ImageDraw.Draw(canvas)
    draw.line(points, 255, max(1, int(size * rng.uniform(0.05, 0.4))), "curve")
    if rng.random() < 0.3:
        draw.polygon(points, int(rng.uniform(120, 255)))
    return Piece.of(np.asarray(canvas.reduce(2)), near.left, near.top)
