"""The examples in the README and the manual run as they are written."""

import re
import shlex

import pytest

import hcma
from hcma.cli import main
from tests.conftest import ROOT, blocks
from tests.docs.transcript import matches


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    """A folder that looks like the checkout, in which examples may write."""
    for name in ["instances", "vendor"]:
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)


def pages(*names):
    return pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in names)])


@pages("library", "toolkit", "families", "certificates", "counting", "longest", "streams")
def test_python_examples(page):
    namespace, examples = {}, blocks(page, "python")
    assert examples
    for example in examples:
        exec(compile(example, page, "exec"), namespace)


@pages("cli", "toolkit", "certificates", "longest")
def test_commands_on_the_examples(page):
    """A command must end with status 0, or with the one that a comment such as `# status 1` gives."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    commands = [
        line for line in lines if re.match(r"(\.venv/bin/)?hcma [^|<>#]*instances/[^|<>#]*(#|$)", line)
    ]
    assert commands
    for line in commands:
        if "vendor/build/LKH" in line and not (ROOT / "vendor/build/LKH").exists():
            continue
        with pytest.raises(SystemExit) as end:
            main(shlex.split(line, comments=True)[1:])
        stated = re.search(r"#.*status (\d+)", line)
        assert end.value.code == (int(stated[1]) if stated else 0), line


def test_make_run_is_the_readmes_run(capfd):
    """The generations do the work, and all but the seconds is as the README shows it."""
    command, shown = blocks("README.md", "console")[0].split("\n", 1)
    assert re.search(r"^EXAMPLE := (.*)", (ROOT / "Makefile").read_text(), re.M)[1] in command
    with pytest.raises(SystemExit) as end:
        main(command.split()[2:])
    printed = capfd.readouterr().out
    assert end.value.code == 0 and int(re.search(r"found in +generation (\d+): ", printed)[1]) >= 2
    assert matches(shown, printed)


@pytest.mark.parametrize("page", ["README.md", "CONTRIBUTING.md", "instances/README.md"])
def test_links_of_the_pages_outside_the_site(page):
    links = re.findall(r"\]\(([^)#:]+)(?:#([^)]+))?\)", (ROOT / page).read_text("utf-8"))
    assert links
    for file, anchor in links:
        titles = re.findall(r"^#+ (.*)", ((ROOT / page).parent / file).read_text("utf-8"), re.M)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles)]


def test_the_citation_and_the_changelog_have_this_version():
    assert f"\nversion: {hcma.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"\n## {hcma.__version__}\n" in (ROOT / "CHANGELOG.md").read_text()
