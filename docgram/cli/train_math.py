"""`docgram train math`."""

import gc

import click

from docgram.cli.options import training_options
from docgram.engine.grammar.reader import read_grammar
from docgram.engine.learning.learners import DEFAULT_LEARNER, LEARNERS
from docgram.engine.learning.model_file import read_model, write_model
from docgram.errors import log
from docgram.files import write_whole
from docgram.tasks.math.training import Training, extend_math, induce_grammar, train_math
from docgram.tasks.math.truth import read_formula_truth


@click.command("math")
@training_options
@click.option("-g", "--grammar", help="A grammar file, or a shipped name. Default: induced from the truth.")
@click.option("--save-grammar", type=click.Path(dir_okay=False), help="Also write the grammar to this file.")
@click.option("--base", metavar="MODEL", help="Only add the truth's symbols and fonts to this model.")
@click.option("--learner", type=click.Choice(list(LEARNERS)), default=DEFAULT_LEARNER, show_default=True)
@click.option("--rounds", type=click.IntRange(1, 1000), help="Default: what suits the learner.")
@click.option("--rectangles", is_flag=True, help="Let the costs for images see rectangle features too.")
@click.option("--wear", is_flag=True, help="Also learn to read scans, from the images with generated wear.")
def command(
    truth: tuple[str, ...],
    output: str,
    seed: int,
    credits: tuple[str, ...],
    grammar: str | None,
    save_grammar: str | None,
    base: str | None,
    learner: str,
    rounds: int | None,
    rectangles: bool,
    wear: bool,
) -> None:
    """Learn to read formulas from what `docgram boxes` made of LaTeX.

    \b
    Example:
      docgram train math truth/ -o mine.model
      docgram train math new-symbol/ --base math -o mine.model
    """
    if base and (grammar or save_grammar or rounds or rectangles or wear or learner != DEFAULT_LEARNER):
        raise click.UsageError("--base keeps its model's grammar and costs; leave out the options for those")
    rules = read_grammar(grammar) if grammar else None
    gc.set_threshold(200_000)  # the truth is millions of small objects, and none is garbage
    formulas = read_formula_truth(truth)
    if base:
        model = extend_math(read_model(base), formulas, seed)
    else:
        rules = rules or induce_grammar(formulas)
        model = train_math(formulas, rules, Training(learner, rounds, rectangles, seed, wear))
        if save_grammar:
            write_whole(save_grammar, rules.as_text().encode())
    model.provenance["credits"] = [*model.provenance.get("credits", []), *credits]
    write_model(model, output)
    log.info("wrote %s", output)
