"""Each command that reads a graph takes --columns, and two of them say how they read it."""

from pathlib import Path

import pytest

ROADS = "road,here,there\nx,a,b\ny,b,c\nz,c,a\n"


@pytest.mark.parametrize("command", ["run", "info"])
def test_how_the_file_was_read(command, cli):
    line, reading = f"{command} - --columns here,there", "edgelist, columns 'here' and 'there'"
    assert reading in cli(line, stdin=ROADS).out
    assert cli(line, "--json", stdin=ROADS).objects[0]["read_as"] == reading


@pytest.mark.parametrize("command", ["count", "list", "verify", "export"])
def test_columns(command, cli):
    Path("roads.csv").write_text(ROADS)
    Path("tour").write_text("a b c\n")
    line = f"{command} roads.csv" + " tour" * (command == "verify")
    assert cli(line, "--columns", "here,there").status == 0
    assert "'where'" in cli(line, "--columns", "here,where").err
