"""What every command says of its own use."""

import re
import shlex
from importlib import import_module

import pytest

from cocotbext.packguard._cli import _COMMANDS


@pytest.mark.parametrize("command", _COMMANDS)
def test_each_help_has_an_example_that_can_be_pasted(cli, capsys, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "40")
    with pytest.raises(SystemExit, match="0"):
        cli(command, "--help")
    examples = capsys.readouterr().out.rpartition("\n\n")[2].splitlines()
    assert examples
    monkeypatch.setattr(import_module(f"cocotbext.packguard._cli.{command}"), "run", lambda _: 0)
    for line in examples:
        words = re.fullmatch(f"example: packguard ({command} [^>]+)(> .*)?", line)[1]
        assert cli(*shlex.split(words)) == (0, "", "")


@pytest.mark.parametrize(
    ("word", "hint"),
    [
        ("--jsno", " (did you mean --json?)"),
        ("--limit=full", " (did you mean --limits?)"),
        ("-x", ""),
    ],
)
def test_an_unknown_flag_is_refused_with_the_nearest(cli, word, hint):
    status, _, err = cli("parts", word)
    assert status == 2
    assert f"unrecognized arguments: {word}{hint}; see `packguard parts --help`" in err
