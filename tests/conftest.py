import re
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from hcma.core.protocol import Context
from hcma.core.settings import Settings
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")

# A shell starts a background job with SIGINT ignored, and the tests of Ctrl-C would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)


@pytest.fixture
def shared():
    """The folder of other people's graphs beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "fhcp").is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture
def context():
    """Makes an engine's context from options."""
    with Children() as children:

        def make(**options):
            chosen = Settings.of(**options)
            return Context(chosen, Deadline.after(chosen.time_limit), chosen.seed, children)

        yield make
