"""Pretrains the layout task's graph network. Needs PyTorch, on the CPU.

python recipes/collections/network.py SHARED [--without COLLECTION] [--epochs N] [-o FILE]
"""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import click
import numpy as np
import torch
from torch import nn

from docgram.engine.learning.model_file import ModelFile, write_model
from docgram.engine.lines import features as line
from docgram.engine.lines.geometry import measure_page
from docgram.evaluation.folds import assign_folds, fingerprint
from docgram.model.page import Box, Page
from docgram.model.tree import Node, Tree
from docgram.tasks.layout.augment import as_from_an_engine, varied
from docgram.tasks.layout.format_1 import GENERAL_TYPES
from docgram.tasks.layout.guess import FeatureNames, Inputs
from docgram.tasks.layout.lines import ENGINE, Lines
from docgram.tasks.layout.network import LAYERS, PRETRAINED, Network, Ramps
from docgram.tasks.layout.truth import Brackets, Truth, flow_of, true_regions
from docgram.tasks.layout.truth_reading import read_layout_truth

sys.path.append(str(Path(__file__).parents[1] / "documents"))
from old_print import old_page

WIDTH, NETWORKS, COPIES, GENERATED, LINES_A_BATCH = 64, 4, 7, 900, 350
DOUBT = 0.004  # that a link of the truth is wrong; people do not agree on where a region ends
TYPES = (*GENERAL_TYPES, "cell")
# A collection's folders, and the chance that one of its pages is drawn in an epoch.
COLLECTIONS = {
    "books": (["layout/books/train", "ocr/train/truth", "ocr/train/hocr"], 1.5),
    "prints": (["layout/prints/train"], 1.0),
    "newspapers": (["layout/newspapers/train"], 0.6),
    "papers": (["layout/papers/train"], 0.5),
    "registers": (["tables/registers/train"], 0.02),
    "generated": ([], 0.2),
}
CREDITS = [
    "OCR-D/gt_structure_text: Matthias Boenig, OCR-D and Deutsches Textarchiv (CC BY-SA 4.0)",
    "ulb-groundtruth-eval-odem-ger: ULB Sachsen-Anhalt (CC BY-SA 4.0)",
    "UB-Mannheim/reichsanzeiger-gt: Mannheim University Library (CC0)",
    "Examples of HRDoc (Ma et al., AAAI 2023)",
    "Parish registers: Archive of the Diocese of Passau and the READ project (BSD 3-Clause)",
    "Generated pages",
]


@dataclass
class Example:
    of_lines: np.ndarray
    of_links: np.ndarray
    near: np.ndarray
    links: np.ndarray
    types: np.ndarray
    weights: np.ndarray
    joined: np.ndarray
    head: int


def example_of(page: Page, head: int) -> Example:
    lines = Lines.of(measure_page(page))
    regions = Brackets.of(page.trees[0].root).regions
    kinds = [(kind.removesuffix("-continued"), region) for kind, region in regions]
    inputs, truth = Inputs.of(lines), Truth.flat(Brackets(kinds, [], []), lines, TYPES)
    weights = np.bincount(truth.region)[truth.region] ** -0.5
    near, joined = lines.geometry.near, truth.joined(lines)
    return Example(inputs.of_lines, inputs.of_links, near, lines.links, truth.type, weights, joined, head)


def in_cells(page: Page) -> Page:
    nodes = [node for node in page.trees[0].root.nodes() if any(isinstance(c, Box) for c in node.children)]
    cells = [Node("Par", [c for c in node.children if isinstance(c, Box)], "cell") for node in nodes]
    return replace(page, trees=[Tree(Node("Page", [*cells]))])


def variants(page: Page, head: int, count: int, random: Random) -> list[Example]:
    copies = [varied(page, random, keep_text=at != 5) for at in range(count)]
    is_read = any(box.engine for box in page.boxes)
    copies = [
        as_from_an_engine(c, random) if at % 3 == 1 and not is_read else c for at, c in enumerate(copies)
    ]
    return [example_of(own, head) for own in (page, *copies)]


class Model(nn.Module):
    """The twin of `Network`, for one of its members."""

    def __init__(self, of_lines: int, of_links: int):
        super().__init__()
        heads = 1 + len(COLLECTIONS)
        shapes = {"first": (of_lines, WIDTH), "pair": (2 * WIDTH + of_links, WIDTH)}
        shapes |= {f"layer{at}": (6 * WIDTH, WIDTH) for at in range(LAYERS)}
        shapes |= {"types": (WIDTH, heads * len(TYPES)), "links": (WIDTH, heads)}
        self.parts = nn.ModuleDict({name: nn.Linear(*shape) for name, shape in shapes.items()})
        self.drop = nn.Dropout(0.2)

    def forward(self, of_lines, of_links, near, links, pages):
        # Whole features drop out for a batch, which costs far less than a mask for each line.
        state = self.parts["first"](
            of_lines * nn.functional.dropout(torch.ones(of_lines.shape[1]), 0.15)
        ).relu()
        sizes = torch.bincount(pages)[:, None]
        for layer in range(LAYERS):
            seen = self.drop(state)
            padded = torch.cat([seen, 0 * seen[:1]])
            means = torch.zeros(len(sizes), WIDTH).index_add(0, pages, seen) / sizes
            heard = padded.index_select(0, near).reshape(len(state), -1)
            both = torch.cat([seen, heard, means.index_select(0, pages)], 1)
            state = state + self.parts[f"layer{layer}"](both).relu()
        state = self.drop(state)
        ends = state.index_select(0, links).reshape(len(of_links), 2 * WIDTH)
        odds = self.parts["links"](self.parts["pair"](torch.cat([ends, of_links], 1)).relu())
        return self.parts["types"](state).reshape(len(state), -1, len(TYPES)), odds

    def arrays(self, centre: np.ndarray) -> dict[str, np.ndarray]:
        """A collection's head is the first one plus its own difference."""
        found = {
            name: torch.cat([part.weight.T, part.bias[None]]).detach().numpy()
            for name, part in self.parts.items()
        }
        found["first"][-1] -= centre @ found["first"][:-1]
        for name in "types", "links":
            heads = found[name].reshape(WIDTH + 1, 1 + len(COLLECTIONS), -1).copy()
            heads[:, 1:] += heads[:, :1]
            found[name] = heads.reshape(WIDTH + 1, -1)
        return found


def loss_of(model: Model, batch: list[Example]) -> torch.Tensor:
    starts = np.cumsum([0, *(len(own.types) for own in batch)])
    near = [
        np.where(e.near < len(e.types), e.near + at, starts[-1]).T
        for e, at in zip(batch, starts, strict=False)
    ]
    links = [e.links.T + at for e, at in zip(batch, starts, strict=False)]

    def joined(name: str) -> torch.Tensor:
        return torch.from_numpy(np.concatenate([getattr(own, name) for own in batch]))

    pages = torch.from_numpy(np.repeat(np.arange(len(batch)), np.diff(starts)))
    near, links = (torch.from_numpy(np.concatenate(own).ravel()) for own in (near, links))
    types, odds = model(joined("of_lines").float(), joined("of_links").float(), near, links, pages)
    heads = torch.tensor([own.head for own in batch])[pages]
    own_types = types[:, 0] + types[torch.arange(len(heads)), heads]
    own_odds = odds[:, 0] + odds[torch.arange(len(odds)), heads[links[::2]]]
    total = torch.zeros(())
    for kinds, same in (types[:, 0], odds[:, 0]), (own_types, own_odds):
        of_types = nn.functional.cross_entropy(
            kinds, joined("types"), reduction="none", label_smoothing=0.002
        )
        total = total + (of_types * joined("weights").float()).sum()
        total = total + nn.functional.binary_cross_entropy_with_logits(
            same, (1 - 2 * DOUBT) * joined("joined") + DOUBT, reduction="sum"
        )
    return total / LINES_A_BATCH


def fit(pages: list[tuple[list[Example], float]], epochs: int, seed: int) -> Model:
    random, first = Random(seed), pages[0][0][0]
    torch.manual_seed(seed)
    model = Model(first.of_lines.shape[1], first.of_links.shape[1])
    batches, size = [], LINES_A_BATCH
    for _ in range(epochs):
        drawn = [random.choice(own) for own, chance in pages for _ in range(int(chance + random.random()))]
        for example in random.sample(drawn, len(drawn)):
            if size >= LINES_A_BATCH:
                batches.append([])
                size = 0
            batches[-1].append(example)
            size += len(example.types)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.25, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=len(batches), pct_start=0.1)
    for batch in batches:
        optimiser.zero_grad()
        loss_of(model, batch).backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1)
        optimiser.step()
        schedule.step()
    return model


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.option("--without", multiple=True, type=click.Choice(list(COLLECTIONS)))
@click.option("--epochs", default=30)
@click.option("-o", "--output", default=PRETRAINED)
def main(shared: Path, without: tuple[str, ...], epochs: int, output: str) -> None:
    torch.set_num_threads(1)
    random, pages, folds, left_out = Random(0), [], [], {}
    for head, (name, (folders, chance)) in enumerate(COLLECTIONS.items(), 1):
        if name == "generated":
            pages += [(variants(old_page(seed), head, 2, random)[1:], chance) for seed in range(GENERATED)]
            folds += [-1] * GENERATED
        elif name not in without:
            labelled = read_layout_truth([str(shared / "data" / folder) for folder in folders])
            labelled = [item for item in labelled if true_regions(item.page)]
            documents = [Path(item.document).name for item in labelled]
            for item, fold in zip(labelled, assign_folds(documents, NETWORKS), strict=True):
                page = in_cells(item.page) if name == "registers" else flow_of(item.page)
                pages.append((variants(page, head, COPIES * (name != "registers"), random), chance))
                folds.append(fold)
                left_out[fingerprint(page)] = fold
    names = FeatureNames.of()
    sample = [random.choice(own) for own, chance in pages if random.random() < chance]
    seen = [
        at
        for at, name in enumerate(names.lines)
        if name in (*line.NAMES, *ENGINE) or name.startswith("block.")
    ]
    of_lines = Ramps.fit(np.vstack([own.of_lines for own in sample]), seen)
    pairs = [at for at, name in enumerate(names.links) if name.startswith("pair.")]
    of_links = Ramps.fit(np.vstack([own.of_links for own in sample]), pairs)
    centre = of_lines(np.vstack([own.of_lines for own in sample])).mean(axis=0)
    for example in (example for own, _ in pages for example in own):
        example.of_lines, example.of_links = of_lines(example.of_lines) - centre, of_links(example.of_links)
    members = [
        fit([page for page, fold in zip(pages, folds, strict=True) if fold != at], epochs, at).arrays(centre)
        for at in range(NETWORKS)
    ]
    weights = {name: np.stack([member[name] for member in members]) for name in members[0]}
    arrays = Network(TYPES, of_lines, of_links, weights, left_out).as_arrays(names)
    write_model(ModelFile("network", {}, arrays, {"pages": len(pages), "credits": CREDITS}), output)


if __name__ == "__main__":
    main()
