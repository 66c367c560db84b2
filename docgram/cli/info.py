"""`docgram info`."""

from pathlib import Path

import click

from docgram.engine.grammar.binary import binarise
from docgram.engine.grammar.reader import read_grammar
from docgram.engine.learning.model_file import is_model, read_model
from docgram.files import read_bytes
from docgram.shipped import GRAMMARS, MODELS
from docgram.tasks import task_of


@click.command("info")
@click.argument("name", metavar="MODEL|GRAMMAR", type=click.Path(readable=False))
def command(name: str) -> None:
    """Say what a model or a grammar is, what it was trained on and what it learned.

    \b
    Example:
      docgram info historical
      docgram info layout.grammar
    """
    if Path(name).is_file():
        is_grammar = not is_model(read_bytes(name)) and not name.endswith(".model")
    else:
        shipped_model = (MODELS / f"{name}.model").exists()
        is_grammar = name.endswith(".grammar") or (
            not shipped_model and (GRAMMARS / f"{name}.grammar").exists()
        )
    click.echo("\n".join(_grammar_lines(name) if is_grammar else _model_lines(name)))


def _grammar_lines(name: str) -> list[str]:
    grammar = read_grammar(name)
    counts = f"{len(grammar.productions)} productions, {len(binarise(grammar).rules)} rules when binarised"
    return [f"# A grammar of {counts}", grammar.as_text().rstrip()]


def _model_lines(name: str) -> list[str]:
    model = read_model(name)
    lines = [f"task: {model.task}"]
    for key, value in model.provenance.items():
        if isinstance(value, list):
            lines += [f"{key}:", *(f"  {entry}" for entry in value)] if value else []
        else:
            lines.append(f"{key}: {value}")
    with model.checked():
        return [*lines, "", *task_of(model).describe(model)]
