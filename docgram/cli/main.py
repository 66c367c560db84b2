"""The `docgram` command: finds the subcommand, and turns errors into one line and an exit status."""

import atexit
import gc
import logging
import os
import sys
from importlib import import_module
from typing import Any

import click

from docgram import __version__
from docgram.errors import DocgramError, log, unforeseen


class LazyGroup(click.Group):
    """Imports a subcommand's module, which has a `command`, only when it runs."""

    def __init__(self, *args: Any, modules: dict[str, str], **options: Any):
        super().__init__(*args, **options)
        self.modules = {name: f"docgram.cli.{module}" for name, module in modules.items()}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*self.modules, *self.commands]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.modules:
            return self.commands.get(cmd_name)
        command: click.Command = import_module(self.modules[cmd_name]).command
        return command


@click.group(
    cls=LazyGroup,
    modules={name: name for name in ("parse", "review", "eval", "boxes", "regions", "expand", "info")},
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="docgram")
def main() -> None:
    """Turn the boxes on a page into structure, with grammars learned from a few labelled pages.

    \b
    Example:
      docgram parse paper.pdf -f markdown
    """


@main.group(
    cls=LazyGroup,
    modules={task: f"train_{task}" for task in ("layout", "table", "math", "grid", "labels", "classes")},
)
def train() -> None:
    """Learn a model from labelled pages.

    \b
    Example:
      docgram train layout truth/ -o mine.model
    """


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        level = "" if record.levelno < logging.WARNING else f"docgram: {record.levelname.lower()}: "
        message = record.getMessage()
        click.echo(
            level + message.replace("\n", "\\n") if level else message, err=True
        )  # as in a file's name


def run() -> None:
    # Small products only: a pool of BLAS threads costs more to start than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # imports and models make many objects, and no garbage
    atexit.register(gc.freeze)  # nor need Python look for any as it ends
    log.addHandler(_Messages())
    log.setLevel(logging.INFO)
    try:
        main(prog_name="docgram")
    except DocgramError as error:
        log.error("%s", error)
        sys.exit(1)
    except Exception as error:
        if isinstance(error, OSError):  # or Python tries a full standard output again as it ends
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        log.error("%s", unforeseen(error))
        sys.exit(1)
