"""Follows a page of the manual as a reader would, and compares what happens with what the page shows.

The fenced blocks of a page are taken in order, in the current folder.

- A `python` block whose first line is a comment such as `# ideas.py` is saved as that file.
- Any other `python` block is run. A `text` or `latex` block right after it shows what it prints.
- In a `console` block, each line that begins with `$` is run by the shell, and is followed by what it prints.
  It must end with status 0, or with the one that a comment such as `# status 1` gives.

Times differ from run to run, and so does all that is computed from them. So any decimal fraction matches any
other, and so does any number in a column of a table. Three dots match any text.
"""

import io
import os
import re
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

from tests.conftest import ROOT

BLOCK = re.compile(r"^```(python|console)\n(.*?)^```\n(?:\n```(?:text|latex)\n(.*?)^```)?", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)


def follow(page):
    """Run all of the page, and return the number of outputs that were compared."""
    compared = 0
    for shown, printed in outputs(page):
        assert matches(shown, printed), f"{page} shows\n{shown}\nbut the output is\n{printed}"
        compared += 1
    return compared


def outputs(page):
    """Yield each output that the page shows, with the real one."""
    namespace = {}
    for language, code, shown in BLOCK.findall((ROOT / page).read_text("utf-8")):
        file_name = re.match(r"# (\w+\.py)\n", code)
        if language == "console":
            for command, shown_output in COMMAND.findall(code):
                yield shown_output, run_command(command)
        elif file_name:
            Path(file_name[1]).write_text(code)
        else:
            with redirect_stdout(io.StringIO()) as printed:
                exec(compile(code, page, "exec"), namespace)
            yield shown, printed.getvalue()


def run_command(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT), "COLUMNS": "120"}
    ended = subprocess.run(
        command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    stated_status = re.search(r"# status (\d)", command)
    assert ended.returncode == (int(stated_status[1]) if stated_status else 0), (command, ended.stdout)
    return ended.stdout


def matches(shown, printed):
    pattern = ".*".join(re.escape(part.strip()) for part in normalised(shown).split("..."))
    return re.fullmatch(pattern, normalised(printed), re.S) is not None


def normalised(text):
    """The text without the numbers that vary, and without the spaces and rules that align columns."""
    # Notes about compiling appear only in a first run, and the engines' times only if they are long enough.
    lines = [line for line in text.splitlines() if "compil" not in line and not line.startswith("  time ")]
    text = re.sub(r"(< ?)?\d+\.\d+|(?<=  )\d+(?=  )", "X", " ".join(lines))
    return " ".join(re.sub(r"[-─]{3,}", "-", text).split())
