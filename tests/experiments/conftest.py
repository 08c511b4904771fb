import subprocess

import pytest

from hcma.cli import main


@pytest.fixture
def command(capfd):
    """Runs hcma in this process, and gives its status, output and messages."""

    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            main([str(each) for each in arguments])
        return end.value.code, *capfd.readouterr()

    return run


@pytest.fixture
def start():
    """Starts processes that the end of the test kills."""
    started = []

    def popen(*arguments, **options):
        started.append(subprocess.Popen([str(each) for each in arguments], **options))
        return started[-1]

    yield popen
    for process in started:
        with process:
            process.kill()
