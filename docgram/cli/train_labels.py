"""`docgram train labels`."""

import click

from docgram.cli.options import training_options
from docgram.engine.learning.model_file import write_model
from docgram.errors import log
from docgram.tasks import INFERENCES
from docgram.tasks.labels.graph import LINE_FEATURES
from docgram.tasks.labels.learners import DEFAULT_LEARNER, LEARNERS
from docgram.tasks.labels.network import StackInputs
from docgram.tasks.labels.templates import read_templates
from docgram.tasks.labels.training import LabelsTraining, train_labels
from docgram.tasks.labels.truth import read_labelled


@click.command("labels")
@training_options
@click.option(
    "-g", "--grammar", default="document", show_default=True, help="Link templates, or a shipped name."
)
@click.option("--learner", type=click.Choice(list(LEARNERS)), default=DEFAULT_LEARNER, show_default=True)
@click.option("--levels", type=click.IntRange(1, 10), default=2, show_default=True, help="Of the stack.")
@click.option(
    "--stack-on",
    type=click.Choice(["predictions", "features"]),
    default="predictions",
    show_default=True,
    help="What a level of the stack sees of the node itself.",
)
@click.option(
    "--conjoin",
    metavar="FEATURE",
    multiple=True,
    help="Multiply each link feature by this one of the line's.",
)
@click.option("--all-templates", is_flag=True, help="Keep every template, without validating it.")
@click.option(
    "--inference",
    type=click.Choice(INFERENCES),
    default="stacked",
    show_default=True,
    help="The model's default.",
)
def command(
    truth: tuple[str, ...],
    output: str,
    seed: int,
    credits: tuple[str, ...],
    grammar: str,
    learner: str,
    levels: int,
    stack_on: str,
    conjoin: tuple[str, ...],
    all_templates: bool,
    inference: str,
) -> None:
    """Learn the labels of lines from whole documents: typed regions, or PDFs with bookmarks.

    \b
    Example:
      docgram train labels papers/ -o mine.model
    """
    if unknown := sorted(set(conjoin) - set(LINE_FEATURES)):
        raise click.BadParameter(
            f"{unknown[0]!r} is none of {', '.join(LINE_FEATURES)}", param_hint="--conjoin"
        )
    inputs = StackInputs(stack_on == "features", sorted(set(conjoin)))
    pool = read_templates(grammar)
    training = LabelsTraining(learner, levels, not all_templates, inference, seed, inputs)
    model = train_labels(read_labelled(truth), pool, training)
    model.provenance["credits"] = list(credits)
    write_model(model, output)
    log.info("wrote %s", output)
