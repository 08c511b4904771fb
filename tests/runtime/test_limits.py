"""`auto` under the limits that a cluster may set."""

import subprocess
import sys

import pytest

PROGRAM = """
import hcma
from hcma.graphs.generate.obstructed import hidden_cut
from hcma.runtime import memory
print(hcma.solve(hidden_cut(30, 12, 0), jobs=2).status, memory.allowed())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these limits")
@pytest.mark.parametrize("limit", ["-v 900000", "-f 0"])
def test_a_limit_leaves_the_answer(limit):
    command = ["sh", "-c", f'ulimit {limit}; exec "$0" -c "$1"', sys.executable, PROGRAM]
    status, allowed = subprocess.check_output(command, text=True).split()
    assert status == "non-hamiltonian"
    assert limit == "-f 0" or int(allowed) <= 900_000 * 1024
