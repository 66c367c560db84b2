"""Plain NumPy twins of the Cython routines that read a PDF page."""

from collections import namedtuple

import numpy as np

from docgram.pipeline.tokens import (
    ACCENTED,
    COMMA,
    DIGIT,
    FUNCTIONS,
    GREEK,
    LOWER,
    MARGIN,
    OWN,
    SIGNS,
    SYMBOL_FONT,
    UPPER,
    _class_of,
)
from docgram.read.pdf.characters import UNKNOWN
from docgram.read.pdf.glyph_table import LIGATURE_TAIL, PRINTED_SPACE_BEFORE, UNMAPPED

Tokens = namedtuple("Tokens", "starts lines words table doubtful")
_LATIN = np.array([_class_of(code) for code in range(256)], np.int8)
_POWERS = 257 ** np.append(np.arange(6), 0)
_FUNCTION_KEYS = np.sort([_POWERS[: len(name)] @ [ord(c) for c in name] for name in FUNCTIONS.split()])
_SIGN_CODES, _SIGN_GROUPS = np.array(sorted((ord(c), at) for at, own in enumerate(SIGNS) for c in own)).T


def visible(glyphs):
    """False for glyphs off the page, and for the second print of text that is drawn twice."""
    boxes, (x, y) = (glyphs.boxes, glyphs.origins.T)
    shown = (
        (boxes[:, 2] >= 0)
        & (boxes[:, 0] <= glyphs.width)
        & (boxes[:, 3] >= 0)
        & (boxes[:, 1] <= glyphs.height)
    )
    shown &= (glyphs.sizes > 0) & ((glyphs.flags & UNMAPPED == 0) | (boxes[:, 3] > boxes[:, 1]))
    is_tail = glyphs.flags & LIGATURE_TAIL > 0
    for offset in (0, 0.5):
        heads = np.flatnonzero(shown & ~is_tail)
        rows = np.floor(y[heads] / 2 + offset)
        order = heads[np.argsort((glyphs.codes[heads] * 4096.0 + rows) * 8192 + x[heads], kind="stable")]
        one, two = (order[:-1], order[1:])
        near = np.minimum(0.07 * glyphs.sizes[one], 0.5 * (boxes[one, 2] - boxes[one, 0]))
        twins = (glyphs.codes[one] == glyphs.codes[two]) & (np.abs(x[one] - x[two]) <= near)
        twins &= np.abs(y[one] - y[two]) <= np.minimum(near, 0.3 * (boxes[one, 3] - boxes[one, 1]))
        twins &= np.abs(glyphs.sizes[one] - glyphs.sizes[two]) < 0.1
        shown[np.maximum(one, two)[twins]] = False
    return shown[np.maximum.accumulate(np.where(is_tail, 0, np.arange(len(shown))))]


def main_level(sizes, baselines, hanging, starts):
    """The font size and the baseline of each run of glyphs, leaving scripts and big symbols aside."""
    lengths = np.diff(starts, append=len(sizes))
    usual = np.repeat(np.add.reduceat(sizes, starts) / lengths, lengths)
    weights = np.where((sizes >= 0.97 * usual) & ~hanging, np.float32(1), np.float32(0.001))
    total = np.add.reduceat(weights, starts)
    return (
        np.add.reduceat(weights * sizes, starts) / total,
        np.add.reduceat(weights * baselines, starts) / total,
    )


def tokenise(lines):
    """The page must have a glyph."""
    glyphs, order, codes = (lines.glyphs, lines.order, lines.codes)
    classes = _LATIN[codes & 255]
    rare = np.flatnonzero(codes > 255)
    classes[rare] = [_class_of(code) for code in codes[rare].tolist()]
    fonts, sizes, levels = (glyphs.font_indexes[order], glyphs.sizes[order], glyphs.origins[order, 1])
    opens_line = np.zeros(len(order), bool)
    opens_line[lines.starts[:-1]] = True
    runs = np.maximum(classes, ACCENTED)
    begins = opens_line | lines.spaced | (runs > DIGIT)
    begins[1:] |= (
        (runs[1:] != runs[:-1]) | (fonts[1:] != fonts[:-1]) | (np.abs(np.diff(levels)) > 0.1 * sizes[1:])
    )
    starts = np.flatnonzero(begins)
    lengths = np.diff(starts, append=len(order))
    first, last, font, opens = (
        classes[starts],
        classes[starts + lengths - 1],
        fonts[starts],
        opens_line[starts],
    )
    line, word = (np.cumsum(opens) - 1, np.cumsum(opens | lines.spaced[starts]) - 1)
    hanging = glyphs.boxes[order, 3] - levels > 0.4 * sizes
    line_size, baseline = main_level(sizes, levels, hanging, lines.starts[:-1])
    size, shift = (sizes[starts] / line_size[line], (baseline[line] - levels[starts]) / line_size[line])
    in_words = lengths * ((lengths > 3) & (last == LOWER))
    styles = np.array([(f.maths - (not f.name), f.italic, f.bold, f.monospace) for f in glyphs.fonts])
    maths_font, italic, bold, monospace = styles[font].T
    is_sign, in_maths_font = (first >= GREEK, lengths * (maths_font > 0))

    def share(groups, part):
        shares = (np.bincount(groups, part) / np.maximum(np.bincount(groups, lengths), 1))[groups]
        return shares

    gaps = np.where(opens, -1, np.minimum(lines.gaps[starts], 3))
    between_words = lines.spaced[starts] & (first <= ACCENTED) & (lengths > 1) & (maths_font <= 0)
    between_words[1:] &= (first[:-1] <= ACCENTED) & (lengths[:-1] > 1) & (maths_font[:-1] <= 0)
    usual_gap = (np.bincount(line, gaps * between_words) + 0.003) / (np.bincount(line, between_words) + 0.01)
    keys = np.add.reduceat(
        codes * _POWERS.take(np.arange(len(order)) - np.repeat(starts, lengths), mode="clip"), starts
    )
    function = _FUNCTION_KEYS.take(_FUNCTION_KEYS.searchsorted(keys), mode="clip") == keys
    font_words, left = (share(font, in_words), glyphs.boxes[order[lines.starts[:-1]], 0])
    neighbours = np.minimum(np.append(left[0], left[:-1]), np.append(left[1:], left[-1]))
    code = codes[starts]
    sign = _SIGN_CODES.searchsorted(code).clip(max=len(_SIGN_CODES) - 1)
    symbol_font = np.array([bool(SYMBOL_FONT.search(f.name)) for f in glyphs.fonts])[font]
    is_variable = (lengths == 1) & ((first <= UPPER) & (italic > 0) | (first == GREEK))
    columns = [
        first,
        maths_font,
        lengths,
        size,
        shift,
        gaps,
        np.where(opens, -1, gaps - usual_gap[line]),
        font_words,
        italic,
        np.bincount(font, lengths)[font] / len(order),
        function,
        opens,
        last,
        bold,
        share(line * len(styles) + font, in_words) > 0,
        monospace,
        share(font, is_sign),
        (lengths == 1) & ((keys == ord("a")) | (keys == ord("A")) | (keys == ord("I"))),
        share(word, in_maths_font),
        share(word, is_sign),
        share(word, lengths * (size < 0.88)),
        np.bincount(word, lengths)[word],
        share(line, in_words),
        share(line, in_maths_font),
        np.diff(lines.starts)[line],
        ((left - neighbours) / line_size)[line],
        np.full(len(starts), in_maths_font.any()),
        share(font, lengths * (first == DIGIT)),
        np.where(_SIGN_CODES[sign] == code, _SIGN_GROUPS[sign], -1),
        symbol_font,
        np.full(len(starts), in_maths_font @ ~symbol_font / len(order)),
        np.full(len(starts), np.mean(glyphs.flags & PRINTED_SPACE_BEFORE > 0) > 0.02),
        np.full(len(starts), is_variable.mean()),
        share(line, is_variable),
        np.bincount(word, lengths * (first <= ACCENTED))[word],
    ]
    table = np.full((len(starts) + 2 * MARGIN, len(OWN)), -2, np.float32)
    table[MARGIN:-MARGIN] = np.array(columns, np.float32).T
    plain = (
        (first <= COMMA)
        & (first != DIGIT)
        & (maths_font <= 0)
        & (font_words > 0.4)
        & (size > 0.9)
        & ~function
    )
    plain &= (lengths > 1) | (first > DIGIT)
    around = np.concatenate([[True], plain, [True]])
    foreign = (
        (code >= 1424) & (code < 7424) | (code >= 11904) & (code < 57344) | (code >= 63744) & (code < 65520)
    )
    foreign |= (code == UNKNOWN) & (maths_font == 0) & ~in_maths_font.any()
    doubtful = np.flatnonzero(~(plain & around[:-2] & around[2:] | foreign))
    return Tokens(np.append(starts, len(order)), line, word, table, doubtful)


def with_context(tokens, features, alone):
    odds = np.full(len(tokens.table), -8.0, np.float32)
    rows = tokens.doubtful + MARGIN
    odds[rows] = alone.score(features)[:, 0]
    chances = 1 / (1 + np.exp(-odds[MARGIN:-MARGIN]))
    means = [
        np.bincount(group, chances)[group] / np.bincount(group)[group]
        for group in (tokens.words, tokens.lines)
    ]
    own, is_sure = (np.arange(len(chances)), chances > 0.9)
    before = own - np.maximum.accumulate(np.append(-99, np.where(is_sure, own, -99)[:-1]))
    after = np.minimum.accumulate(np.append(np.where(is_sure, own, 10**9)[1:], 10**9)[::-1])[::-1] - own
    page = [np.full(len(chances), own.mean()) for own in (chances, chances > 0.98)]
    wider = np.array([*means, np.minimum(before, 20), np.minimum(after, 20), *page]).T[tokens.doubtful]
    return np.hstack(
        [features, odds[rows[:, None] + np.arange(-MARGIN, MARGIN + 1)], wider], dtype=np.float32
    )
