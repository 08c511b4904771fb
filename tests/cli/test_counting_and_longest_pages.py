"""The pages on counting and on longest cycles show what the commands print."""

import pytest

from tests.conftest import blocks

# These rows of a summary depend on the timing.
VARYING_ROWS = ("  search", "  cycle", "  path", "  to add")


def steady_lines(text):
    return [line for line in text.splitlines() if not line.startswith(VARYING_ROWS)]


@pytest.mark.parametrize("page", ["docs/counting.md", "docs/longest.md"])
def test_the_shown_output_is_real(page, cli):
    sessions = "".join(blocks(page, "console")).split("$ hcma ")[1:]
    assert sessions
    for session in sessions:
        command, _, shown = session.partition("\n")
        status, printed = cli(command)[:2]
        assert (status, steady_lines(printed)) == (0, steady_lines(shown))
