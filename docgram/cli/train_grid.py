"""`docgram train grid`."""

import click

from docgram.cli.options import training_options
from docgram.errors import log


@click.command("grid")
@training_options
@click.option(
    "-g", "--grammar", help="A file, or `register` or `book-page`. Default: induced from the truth."
)
@click.option(
    "--learner",
    type=click.Choice(["boosted", "mixture"]),
    default="boosted",
    show_default=True,
    help="Of the cells: boosted trees, or Gaussian mixtures over Gabor features alone.",
)
@click.option(
    "--location/--no-location", default=None, help="Relative location features. Default: with mixtures."
)
@click.option("--decoder", type=click.Choice(["grammar", "crf"]), default="grammar", show_default=True)
@click.option("--cell-size", type=click.IntRange(4), metavar="PIXELS", help="Default: 6,400 cells to a page.")
def command(
    truth: tuple[str, ...],
    output: str,
    seed: int,
    credits: tuple[str, ...],
    grammar: str | None,
    learner: str,
    location: bool | None,
    decoder: str,
    cell_size: int | None,
) -> None:
    """Learn to segment scans, from images with PAGE regions beside them.

    \b
    Example:
      docgram train grid labelled/ -g register -o register.model
    """
    from docgram.engine.grammar.reader import read_grammar
    from docgram.engine.learning.model_file import write_model
    from docgram.tasks.grid.segmenter import Settings
    from docgram.tasks.grid.training import train
    from docgram.tasks.grid.truth import read_labelled_scans

    if grammar and decoder == "crf":
        raise click.UsageError("the CRF uses no grammar; leave out -g or --decoder")
    text = read_grammar(grammar).as_text() if grammar else None
    settings = Settings(
        learner, learner == "mixture" if location is None else location, decoder, cell_size, text
    )
    scans = read_labelled_scans(truth)
    provenance = {"pages": len(scans), "learner": learner, "seed": seed, "credits": list(credits)}
    write_model(train(scans, settings, seed).as_model(provenance), output)
    log.info("Wrote %s, trained on %d pages.", output, len(scans))
