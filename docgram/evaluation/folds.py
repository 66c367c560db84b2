"""Cross-validation that keeps the pages of one document together."""

import random
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

PAGE_NUMBER = re.compile(r"[-_. ]*(p|page|seite)?[-_. ]*\d+[rv]?$", re.IGNORECASE)


def document_of(path: str, pages: int = 1) -> str:
    """A file of several pages is a document; single pages whose paths differ in a final number share one."""
    file = Path(path)
    return path if pages > 1 else str(file.parent / PAGE_NUMBER.sub("", file.stem))


def assign_folds(documents: Sequence[str], folds: int, seed: int = 0) -> list[int]:
    """A fold for each item, given its document. With fewer documents than folds, items go singly."""
    if len(set(documents)) < folds:
        documents = [str(index) for index in range(len(documents))]
    sizes = Counter(documents)
    names = sorted(sizes)
    random.Random(seed).shuffle(names)
    filled = [0] * folds
    fold_of = {}
    for name in sorted(names, key=lambda name: -sizes[name]):
        fold_of[name] = filled.index(min(filled))
        filled[fold_of[name]] += sizes[name]
    return [fold_of[name] for name in documents]
