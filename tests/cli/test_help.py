"""Each command's help ends with an example, which works."""

import re

import pytest
import typer

from hcma.cli import app

ROOT = typer.main.get_command(app)
TOO_MUCH = {"tune", "compile", "download"}  # their examples are only parsed


def example(cli, command):
    shown = " ".join(re.sub(r"\x1b\[[\d;]*m", "", cli(f"{command} --help").out).split())
    return re.fullmatch(rf".* Example: hcma ({command} [^│]*)", shown)[1]


def test_the_examples_follow_each_other(cli):
    for name in ["generate", *ROOT.commands]:
        line = example(cli, name)
        if name in TOO_MUCH:
            ROOT.commands[name].make_context(name, line.split()[1:])
        else:
            assert cli(line).status == 0, line


@pytest.mark.parametrize("family", ROOT.commands["generate"].commands)
def test_the_example_of_each_family(cli, family):
    assert cli(example(cli, f"generate {family}")).status == 0
    assert cli("info graph.txt").status == 0


@pytest.mark.parametrize("command", ["", *ROOT.commands, "generate grinberg"])
def test_help_shows_no_python_types(cli, command):
    shown = cli(f"{command} --help").out
    assert "--help" in shown
    assert not re.search(r"<(bool|str|int|list)|default: \(|x>=|<=x|\{[A-Z]", shown)


def test_help_shows_the_defaults(cli):
    shown = " ".join(cli("run --help").out.replace("│", " ").split())
    assert "[default: auto]" in shown
    assert "[default: 600]" in shown
