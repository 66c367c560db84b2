"""Lines of text go into the zones that they lie in. One that runs across zones is cut between its words."""

from dataclasses import replace
from itertools import groupby

from docgram.formats.ids import Ids
from docgram.formats.relining import replace_lines
from docgram.formats.words import line_of, words_of
from docgram.model.floats import put_back
from docgram.model.page import Box, Page, hull
from docgram.model.rows import in_rows
from docgram.model.tree import Node
from docgram.tasks.grid.results import ZONE
from docgram.tasks.grid.zones import area, overlap

LEAST_SHARE = 0.3  # of a word or a line, in its zone


def take_in_lines(page: Page, format: str, may_cut: bool = True) -> None:
    """A line that lies in no zone becomes a region of its own."""
    root = page.trees[0].root
    zones = {node: node.rect for node in root.nodes() if node.label == ZONE and node.rect}

    def zone_of(box: Box) -> Node | None:
        """Where zones overlap, the smaller one wins."""
        shares = {zone: overlap(rect, box.rect) / (area(box.rect) or 1) for zone, rect in zones.items()}
        best = max(shares, key=lambda zone: (round(shares[zone], 1), -area(zones[zone])), default=None)
        return best if best and shares[best] > LEAST_SHARE else None

    ids, changes = Ids(box.id for box in page.boxes), dict[Box, list[Box]]()
    for line in page.boxes if may_cut else ():
        owners, last = {}, zone_of(line)
        for word in words_of(line):
            owners[word] = last = zone_of(word) or last
        if len(runs := [list(words) for _, words in groupby(owners, owners.get)]) > 1:
            names = [line.id, *(ids.unique(f"{line.id}_part") for _ in runs[1:])]
            changes[line] = [
                replace(line_of(name, own), size=line.size) for name, own in zip(names, runs, strict=True)
            ]
    replace_lines(format, changes)
    page.boxes = [new for old in page.boxes for new in changes.get(old, [old])]
    held: dict[Node | None, list[Box]] = {}
    for line in page.boxes:
        held.setdefault(zone_of(line), []).append(line)
    for zone, lines in held.items():
        if zone:
            zone.children = [line for row in in_rows(lines) for line in row]
            zone.rect = hull([zones[zone], *(line.rect for line in lines)])
    for line in held.get(None, ()):
        put_back(root, Node("Par", [line], "paragraph", ordered=False))
