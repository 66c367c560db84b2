"""`docgram train table`."""

import click

from docgram.cli.options import training_options
from docgram.engine.learning.model_file import write_model
from docgram.errors import log
from docgram.tasks.table.training import train_tables
from docgram.tasks.table.truth import read_truth


@click.command("table")
@training_options
def command(truth: tuple[str, ...], output: str, seed: int, credits: tuple[str, ...]) -> None:
    """Learn to find and parse tables from PAGE tables, tagged PDFs or docgram's XML.

    \b
    Example:
      docgram train table registers/ -o mine.model
    """
    pages = read_truth(truth)
    model = train_tables([example for _, examples in pages for example in examples], seed)
    write_model(model.as_file({"pages": len(pages), "seed": seed, "credits": list(credits)}), output)
    log.info("wrote %s", output)
