"""The names of the region types, as grammar files and `--regions` write them."""

from docgram.errors import DocgramError
from docgram.records import record

REGION_TYPES = ("sequence", "rectangle", "convex", "graph", "partial-order", "partial-order-weak")


@record(frozen=True, slots=True)
class RegionChoice:
    """A region type, perhaps filtered by the neighbour graph: `rectangle+graph`."""

    kind: str = "rectangle"
    connected: bool = False

    @staticmethod
    def parse(text: str) -> "RegionChoice":
        kind = text.removesuffix("+graph")
        if kind not in REGION_TYPES:
            names = ", ".join(REGION_TYPES)
            raise DocgramError(
                f"{text!r} is no region type; write one of {names}, or one of them with +graph"
            )
        return RegionChoice(kind, kind != text and kind != "graph")

    def __str__(self) -> str:
        return self.kind + "+graph" * self.connected
