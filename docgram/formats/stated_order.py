"""The reading order that a PAGE or an ALTO file states, through its nested groups."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from docgram.formats.markup import Element, local_name, number

REFERENCE = {"page": "regionRef", "alto": "REF"}


@dataclass(slots=True)
class StatedOrder:
    ranks: dict[str, int] = field(default_factory=dict)  # by id; where an id stands twice, the first counts
    unordered: set[str] = field(default_factory=set)  # listed, but in no order with the others

    @staticmethod
    def of(tops: Sequence[Element], format: str) -> "StatedOrder":
        """Of the members of an unordered group, only the longest ordered group stays in the order."""
        order, stack = StatedOrder(), [(top, True) for top in reversed(tops)]
        while stack:
            group, is_ordered = stack.pop()
            for name in group.get(REFERENCE[format], "").split():
                if name not in order.ranks:
                    order.ranks[name] = len(order.ranks)
                    order.unordered.update(() if is_ordered else [name])
            members = sorted(filter(_is_member, group.iterchildren("*")), key=lambda e: number(e, "index"))
            kept = set(members)
            if local_name(group).startswith("Unordered") and len(members) > 1:
                longest = max(members, key=lambda member: sum(map(_is_member, member.iterdescendants("*"))))
                kept = {longest} if "Group" in local_name(longest) else set()
            stack += [(member, is_ordered and member in kept) for member in reversed(members)]
        return order

    def others(self, lines: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
        """Each ordered id without lines, such as a picture's, and the line before it; "" at the start."""
        last = ""
        for name in self.ranks:
            if lines.get(name):
                last = lines[name][-1]
            elif name in lines and name not in self.unordered:
                yield name, last


def _is_member(element: Element) -> bool:
    return "Group" in element.tag or "Ref" in element.tag
