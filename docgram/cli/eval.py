"""`docgram eval`."""

import math
import sys

import click

from docgram.cli.options import claim_outputs, lines_option, parse_options, seed_option, truth_argument
from docgram.engine.learning.model_file import read_model
from docgram.errors import log
from docgram.files import write_whole
from docgram.tasks import Evaluation, ParseOptions, task_of


def _floors(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> dict[str, float]:
    floors = {}
    for text in texts:
        name, _, value = text.partition("=")
        try:
            floors[name] = float(value)
        except ValueError:
            floors[name] = math.nan
        if math.isnan(floors[name]):
            raise click.BadParameter(f"{text!r} should be NAME=VALUE, such as region_f1=0.9")
    return floors


@click.command("eval")
@truth_argument
@click.option(
    "-m",
    "--model",
    type=click.Path(),
    default="layout",
    show_default=True,
    help="It also tells the task and its settings.",
)
@click.option(
    "--predicted",
    metavar="PATH",
    type=click.Path(),
    help="Score these results, of the same names, instead of parsing.",
)
@click.option("--folds", type=click.IntRange(2), metavar="K", help="Cross-validate by document instead.")
@click.option("--compare", is_flag=True, help="Add the task's table of alternative methods.")
@click.option(
    "--html", metavar="FILE", type=click.Path(dir_okay=False), help="Write a view of truth against result."
)
@click.option("--json", "as_json", is_flag=True, help="Write JSON.")
@click.option(
    "--fail-under", multiple=True, metavar="NAME=VALUE", callback=_floors, help="Exit with 1 below it."
)
@lines_option
@seed_option
@parse_options
def command(
    truth: tuple[str, ...],
    model: str,
    predicted: str | None,
    folds: int | None,
    compare: bool,
    html: str | None,
    as_json: bool,
    fail_under: dict[str, float],
    lines: str | None,
    seed: int,
    options: ParseOptions,
) -> None:
    """Score a model, or stored results, against truth.

    \b
    Example:
      docgram eval truth/ -m mine.model --fail-under region_f1=0.9
    """
    if predicted and folds:
        raise click.UsageError("choose --predicted or --folds, not both")
    if html:
        claim_outputs({"--html": html}, [*truth, *filter(None, (predicted, lines)), model])
    file = read_model(model)
    if lines and file.task != "layout":
        raise click.UsageError("--lines is for layout models")
    report = task_of(file).evaluate(
        Evaluation(truth, file, predicted, folds, options, seed, compare, bool(html), lines)
    )
    if unknown := sorted(fail_under.keys() - report.scores.keys()):
        raise click.UsageError(f"there is no score {unknown[0]!r}; there are {', '.join(report.scores)}")
    click.echo(report.as_json() if as_json else report.as_text(), nl=False)
    if html:
        from docgram.evaluation.view import comparison_view

        write_whole(html, comparison_view(report))
    missed = {name: floor for name, floor in fail_under.items() if report.scores[name] < floor}
    for name, floor in missed.items():
        log.error("%s is %.4f, under %g", name, report.scores[name], floor)
    sys.exit(int(bool(missed)))
