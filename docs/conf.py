"""The site of `make docs`. Its menu is the list in index.md, so the pages need no markup beyond Markdown."""

import re
import sys
from pathlib import Path

from hcma import __version__

sys.path.insert(0, str(Path(__file__).parent))  # for the extension flag_tables

project, release = "hcma", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "flag_tables"]
html_theme, html_title, html_show_copyright = "furo", f"hcma {release}", False
myst_heading_anchors = 3
default_role = "code"
autodoc_member_order, autodoc_typehints = "bysource", "none"


def add_menu(app, page, source):
    if page != "index":
        return
    for title, text in re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", source[0], re.M):
        if pages := re.findall(r"^- \[.*?\]\(([\w-]+)\.(?:md|rst)\)", text, re.M):
            source[0] += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {title}", *pages, "```\n"])


def setup(app):
    app.connect("source-read", add_menu)
