"""The manual's pages on the command line, on families and on certificates agree with the code."""

import re
import runpy

import pytest
import typer

from hcma.check.certificate import IGNORE_DIRECTIONS
from hcma.check.steps import RULES
from hcma.cli import app
from hcma.graphs.generate.families import FAMILIES
from tests.conftest import ROOT, blocks

COMMANDS = typer.main.get_command(app).commands


def page(name):
    return (ROOT / f"docs/{name}.md").read_text("utf-8")


def flags_of(commands):
    parameters = [parameter for command in commands for parameter in command.params]
    return {flag for each in parameters for flag in each.opts + each.secondary_opts if flag.startswith("--")}


@pytest.mark.parametrize("name", ["cli", "certificates", "toolkit"])
def test_every_flag_on_the_page_exists(name):
    assert set(re.findall(r"--[a-z][a-z-]+", page(name))) <= flags_of(COMMANDS.values()) | {"--help"}


def test_the_site_lists_every_flag():
    extension = runpy.run_path(str(ROOT / "docs/flag_tables.py"))
    assert extension["MARKER"] in page("cli")
    assert flags_of(COMMANDS.values()) <= set(re.findall(r"--[\w-]+", extension["flag_tables"]()))


def test_info_prints_what_the_page_shows(cli):
    examples = re.findall(r"```sh\nhcma (info .*)\n```\n\n```text\n([^`]*)```", page("cli"))
    assert len(examples) == 2
    for command, shown in examples:
        assert cli(command).out == shown


def test_every_family_and_every_kind_of_step_has_its_row():
    assert set(re.findall(r"^\| `([\w-]+) ", page("families"), re.M)) == set(FAMILIES)
    for kind in [*RULES, IGNORE_DIRECTIONS]:
        assert f"`{kind}`" in page("certificates")


def test_the_certificate_on_the_page_is_valid(cli):
    (certificate,) = blocks("docs/certificates.md", "json")
    cli("generate knuth-d 2 -o graph.hcp")
    assert cli("verify graph.hcp - --expect none", stdin=certificate).status == 0
