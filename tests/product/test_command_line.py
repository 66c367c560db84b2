import os
import shlex

import click
import pytest

from docgram import __version__
from docgram.cli.main import main


def commands(command=main, path=()):
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), (*path, name))


def test_version(docgram):
    assert docgram("--version").stdout == f"docgram, version {__version__}\n"


def test_each_help_has_an_example_with_options_that_exist():
    known = dict(commands())
    assert {("parse",), ("train", "grid"), ("train", "math")} <= set(known)
    for path, command in known.items():
        rows = [row.strip() for row in command.help.partition("Example")[2].splitlines()]
        examples = [shlex.split(row)[1:] for row in rows if row.startswith("docgram ")]
        assert examples, path
        for words in examples:
            depth = max(len(own) for own in known if tuple(words[: len(own)]) == own)
            parser = known[tuple(words[:depth])].make_parser(click.Context(command))
            parser.parse_args(words[depth:])


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("pa", "plain,parse"),
        ("train gr", "plain,grid"),
        ("parse -f al", "plain,alto"),
        ("eval tr", "file,tr"),
    ],
)
def test_the_shell_completes(typed, offered, docgram):
    asked = {"COMP_WORDS": f"docgram {typed}", "COMP_CWORD": str(len(typed.split()))}
    assert docgram(env=os.environ | asked | {"_DOCGRAM_COMPLETE": "bash_complete"}).stdout == offered + "\n"


@pytest.mark.parametrize("wrong", ["-f doc", "--pages 3-1", "--skip-existing", "--k-best 0"])
def test_wrong_usage_has_status_2(wrong, docgram):
    assert wrong.split()[0] in docgram("parse", "a.xml", *wrong.split(), status=2).stderr
