"""`docgram train layout`."""

from dataclasses import replace

import click

from docgram.cli.options import (
    erosion_option,
    keep_lines_option,
    lines_option,
    regions_option,
    training_options,
)
from docgram.engine.grammar.reader import read_grammar
from docgram.engine.learning.learners import DEFAULT_LEARNER, LEARNERS
from docgram.engine.learning.model_file import write_model
from docgram.errors import log
from docgram.tasks.layout.training import Training, train_layout
from docgram.tasks.layout.truth_reading import read_layout_truth
from docgram.truth.box_data import mark_formulas


@click.command("layout")
@training_options
@click.option(
    "-g", "--grammar", default="layout", show_default=True, help="A grammar file, or a shipped name."
)
@click.option("--learner", type=click.Choice(list(LEARNERS)), default=DEFAULT_LEARNER, show_default=True)
@click.option("--rounds", type=click.IntRange(1, 1000), help="Default: what suits the learner.")
@click.option(
    "--k-best", type=click.IntRange(1), metavar="K", help="Draw the examples from the K-best chart."
)
@lines_option
@keep_lines_option
@regions_option
@erosion_option
def command(
    truth: tuple[str, ...],
    output: str,
    seed: int,
    credits: tuple[str, ...],
    grammar: str,
    learner: str,
    rounds: int | None,
    k_best: int | None,
    lines: str | None,
    keep_lines: bool,
    regions: str | None,
    erosion: float | None,
) -> None:
    """Learn regions, their types and their order from pages with lines.

    \b
    Example:
      docgram train layout truth/ -o mine.model
    """
    rules = read_grammar(grammar)
    rules = replace(
        rules, regions=regions or rules.regions, erosion=rules.erosion if erosion is None else erosion
    )
    labelled = read_layout_truth(truth, lines, not keep_lines)
    mark_formulas(item.page for item in labelled)
    model = train_layout(labelled, rules, Training(learner, rounds, k_best, seed))
    model.provenance["credits"] = list(credits)
    write_model(model, output)
    log.info("wrote %s", output)
