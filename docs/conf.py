"""The settings of the site that `make docs` builds.

The site's menu is made from the lists in index.md. So the pages need no markup beyond Markdown, and read just
as well in the repository.
"""

import re
import sys
from pathlib import Path

from hcma import __version__

sys.path.insert(0, str(Path(__file__).parent))  # The extension flag_tables is in this folder.

project = "hcma"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "flag_tables"]

html_theme = "furo"
html_title = f"hcma {release}"
html_show_copyright = False
myst_heading_anchors = 3
default_role = "code"

# A parameter shows the type that its docstring gives, or else the type of its annotation.
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_use_ivar = True


def add_menu(app, page, source):
    """Give the menu a section for each heading of index.md that has a list of links to pages."""
    if page != "index":
        return
    for title, text in re.findall(r"^### (.*)\n((?:(?!##).*\n)*)", source[0], re.M):
        pages = re.findall(r"^- \[.*?\]\(([\w/-]+)\.(?:md|rst)\)", text, re.M)
        if pages:
            source[0] += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {title}", *pages, "```\n"])


def setup(app):
    app.connect("source-read", add_menu)
