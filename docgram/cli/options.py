"""Arguments that several subcommands share."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any

import click

from docgram.engine.grammar.region_choice import REGION_TYPES, RegionChoice
from docgram.errors import DocgramError
from docgram.files import find_inputs
from docgram.model.page import DIRECTIONS
from docgram.outputs import Outputs
from docgram.tasks import INFERENCES, ParseOptions

Command = Callable[..., None]


def _region_type(context: click.Context, parameter: click.Parameter, text: str | None) -> str | None:
    try:
        return text and str(RegionChoice.parse(text))
    except DocgramError as error:
        raise click.BadParameter(error.cause) from None


regions_option = click.option(
    "--regions",
    metavar="TYPE",
    callback=_region_type,
    help=f"Region type: {', '.join(REGION_TYPES)}; add +graph to keep only connected regions.",
)
erosion_option = click.option(
    "--erosion",
    type=click.FloatRange(0, 1),
    help="Shrink boxes before splitting: 0 not at all, 1 to a point.",
)
direction_option = click.option(
    "--direction",
    type=click.Choice(DIRECTIONS),
    help="Of the writing. Default: from the input or its script.",
)
keep_lines_option = click.option("--keep-lines", is_flag=True, help="Do not split or join the lines of OCR.")
lines_option = click.option(
    "--lines",
    metavar="PATH",
    type=click.Path(),
    help="OCR under the truth's names. The truth labels its lines.",
)
truth_argument = click.argument("truth", nargs=-1, required=True, type=click.Path(readable=False))
seed_option = click.option(
    "--seed", type=click.IntRange(0, 2**31 - 1), default=0, help="For all random choices."
)


def parse_options(command: Command) -> Command:
    """Adds the options of a parse, and hands them over as one `options` argument."""

    @click.option(
        "--k-best", type=click.IntRange(1, 10_000), default=1, metavar="K", help="Give the K best trees."
    )
    @regions_option
    @erosion_option
    @direction_option
    @click.option("--exact", is_flag=True, help="Search all admissible regions, without pruning.")
    @click.option("--inference", type=click.Choice(INFERENCES), help="How a labels model uses its links.")
    @keep_lines_option
    @wraps(command)
    def gather(**arguments: Any) -> None:
        chosen = {name: arguments.pop(name) for name in ParseOptions.__slots__ if name in arguments}
        command(options=ParseOptions(**chosen), **arguments)

    return gather


def training_options(command: Command) -> Command:
    """TRUTH..., -o MODEL, --seed and --credit, which every `train` takes."""

    @truth_argument
    @click.option(
        "-o", "--output", required=True, type=click.Path(dir_okay=False), help="The model to write."
    )
    @seed_option
    @click.option("--credit", "credits", multiple=True, help="Name a source of the truth in the model.")
    @wraps(command)
    def check(**arguments: Any) -> None:
        chosen = {"-o": arguments["output"], "--save-grammar": arguments.get("save_grammar")}
        read = [
            *arguments["truth"],
            *filter(None, map(arguments.get, ("grammar", "lines", "rules", "links"))),
        ]
        claim_outputs(chosen, read)
        command(**arguments)

    return check


def claim_outputs(files: Mapping[str, str | None], inputs: Sequence[str]) -> None:
    """Before the work: each option's file can be written, and is no input and no other option's file."""
    paths = {os.path.realpath(path) for path in inputs}
    inside = [
        file.path for file in find_inputs(filter(os.path.isdir, inputs)) if file.relative.suffix != ".model"
    ]
    paths.update(map(os.path.realpath, inside))
    outputs = Outputs()
    for option, path in files.items():
        if path and os.path.realpath(path) in paths:
            raise click.UsageError(f"{option} names an input; choose another file")
        if path:
            outputs.claim(path, option)
