"""The numbers that open section titles: 2, 2.1, IV., B., A.3."""

import re
import unicodedata
from functools import cache

ONES = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
ROMAN = ["X" * tens + ones for tens in range(4) for ones in ONES]
NUMBER = re.compile(
    r"(?:§ ?|(?i:appendix|chapter|section|part) )?([IVX]{1,6}|[A-Z]|[0-9]{1,2})"
    r"((?:\.[0-9]{1,2}){0,4})(?:[.:)]? +(?=\S)|\.(?=[^\W\d]{3}))"
)
NO_LETTERS = re.compile(r"[\W\d_]+")


def number_of(text: str) -> str:
    """Without a final stop; empty if the text opens with none."""
    found = NUMBER.match(text)
    return found[1] + found[2] if found else ""


def wording(text: str) -> str:
    """Only the letters, and not those of its number: the same for a heading and its entry in the contents."""
    found = NUMBER.match(text)
    return NO_LETTERS.sub("", unicodedata.normalize("NFKD", text[found.end() if found else 0 :]).lower())


@cache
def successor(number: str) -> str:
    parent, dot, last = number.rpartition(".")
    if last.isdigit():
        return f"{parent}{dot}{int(last) + 1}"
    if last in ROMAN[1:-1]:
        return ROMAN[ROMAN.index(last) + 1]
    return chr(ord(last) + 1) if len(last) == 1 else ""
