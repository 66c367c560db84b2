"""The numbers that open section titles: 2, 2.1, IV., B., A.3."""

from functools import cache

from docgram_ext.tasks.label_cues import number_of as number_of
from docgram_ext.tasks.label_cues import wording as wording

ONES = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
ROMAN = ["X" * tens + ones for tens in range(4) for ones in ONES]


@cache
def successor(number: str) -> str:
    parent, dot, last = number.rpartition(".")
    if last.isdigit():
        return f"{parent}{dot}{int(last) + 1}"
    if last in ROMAN[1:-1]:
        return ROMAN[ROMAN.index(last) + 1]
    return chr(ord(last) + 1) if len(last) == 1 else ""
