"""A Sphinx extension that fills in the tables of flags at the end of cli.md.

The tables are made from the commands themselves, so they cannot differ from what `--help` says.
"""

import re

import typer

from hcma.cli import app as command_line

MARKER = "<!-- The site puts the tables of flags here. -->"


def flag_tables() -> str:
    """Return Markdown with a table for each command. A flag that several share is described at the first."""
    described = set()
    lines = []
    for name, command in typer.main.get_command(command_line).commands.items():
        flags = [each for each in command.params if each.param_type_name == "option" and not each.hidden]
        if not flags:
            continue
        new = [flag for flag in flags if _row(flag) not in described]
        shared = [flag for flag in flags if flag not in new]
        described.update(map(_row, new))

        lines += [f"### hcma {name}", ""]
        if new:
            lines += ["| flag | meaning | default |", "|---|---|---|", *map(_row, new), ""]
        if shared:
            names = ", ".join(f"`{flag.opts[0]}`" for flag in shared)
            lines += [f"It takes these flags, which are described above: {names}.", ""]
    return "\n".join(lines)


def _row(flag) -> str:
    spelling = ", ".join([*flag.opts, *flag.secondary_opts])
    if flag.metavar and not flag.is_flag:
        spelling += f" {flag.metavar}"

    default = flag.show_default if isinstance(flag.show_default, str) else flag.default
    if default is None or default is False:
        default = ""

    # Markdown would turn the two hyphens of a flag in running text into a dash.
    meaning = re.sub(r"(`[^`]*`)|(--[\w-]+)", lambda match: match[1] or f"`{match[2]}`", flag.help or "")
    cells = [f"`{spelling}`", meaning, str(default)]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _fill_in(app, page, source):
    if MARKER in source[0]:
        source[0] = source[0].replace(MARKER, flag_tables())


def setup(app):
    app.connect("source-read", _fill_in)
