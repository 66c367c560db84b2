"""The numbers of displayed formulas: (3), (2.1a), (A.4), (iv), (*)."""

from docgram.patterns import lazy_pattern

EQUATION_NUMBER = lazy_pattern(
    r"\((?:[A-Z]{0,4}[.\-]?\d[\d.\-]*[a-z′']?|[A-Z]{1,4}|[ivx]{1,4}|[∗*†⋆]{1,3})\)"
)
ENDS_IN_EQUATION_NUMBER = lazy_pattern(EQUATION_NUMBER.pattern + "$")
