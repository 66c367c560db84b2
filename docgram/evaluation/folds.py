"""Cross-validation that keeps the pages of one document together."""

import random
import re
import zlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from docgram.model.page import Page
from docgram.patterns import lazy_pattern

PAGE_NUMBER = lazy_pattern(r"[-_. ]*(p|page|seite)?[-_. ]*\d+[rv]?$", re.IGNORECASE)


def document_of(path: str, pages: int = 1) -> str:
    """A file of several pages is a document; single pages whose paths differ in a final number share one."""
    file = Path(path)
    return path if pages > 1 else str(file.parent / PAGE_NUMBER.sub("", file.stem))


def assign_folds(documents: Sequence[str], folds: int, seed: int = 0, kinds: Sequence[str] = ()) -> list[int]:
    """A fold for each item, given its document. With fewer documents than folds, items go singly.

    Given the items' `kinds`, each kind is spread over the folds as far as the documents allow.
    """
    if len(set(documents)) < folds:
        documents = [str(index) for index in range(len(documents))]
    sizes = Counter(documents)
    names = sorted(sizes)
    random.Random(seed).shuffle(names)
    filled = [0] * folds
    held, totals = [Counter[str]() for _ in range(folds)], Counter(kinds)
    fold_of = {}
    for name in sorted(names, key=lambda name: -sizes[name]):
        own = Counter(kind for document, kind in zip(documents, kinds, strict=False) if document == name)
        crowding = [sum(count * has[kind] / totals[kind] for kind, count in own.items()) for has in held]
        fold_of[name] = fold = min(range(folds), key=lambda fold: (crowding[fold], filled[fold]))
        filled[fold] += sizes[name]
        held[fold] += own
    return [fold_of[name] for name in documents]


def fingerprint(page: Page) -> int:
    """The same for any file with these lines, whatever their ids and order."""
    return zlib.crc32(repr(sorted(tuple(map(round, box.rect)) for box in page.boxes)).encode()) + (
        len(page.boxes) << 32
    )
