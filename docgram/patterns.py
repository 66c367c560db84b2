"""Regular expressions that are compiled when they are first used. Most runs use few of them."""

import re
from typing import Any, AnyStr, cast


def lazy_pattern(text: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """It has the methods of a pattern, but the functions of `re` do not take it."""
    return cast(re.Pattern[AnyStr], _LazyPattern(text, flags))


class _LazyPattern:
    def __init__(self, pattern: str | bytes, flags: int):
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> Any:
        value = getattr(re.compile(self.pattern, self._flags), name)
        setattr(self, name, value)  # so that later calls cost nothing more
        return value
