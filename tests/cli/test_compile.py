import json
import subprocess
import sys

from hcma.runtime import cache
from tests.conftest import ROOT

AUDIT = """
import json, tests.cli.audit as audit
print(json.dumps(audit.findings()))
"""


def test_after_compile_no_kernel_is_left_and_no_run_compiles(cli):
    assert cli("compile").status == 0
    found = json.loads(subprocess.check_output([sys.executable, "-c", AUDIT], cwd=ROOT))
    assert found["kernels"] > 50
    advice = "add an example to hcma/experiments/warmup/examples.py"
    assert found["unreached"] == found["compiled"] == found["new varieties"] == [], advice


def test_compile_says_where_it_cannot_write(cli, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path / "file" / "cache"))
    ended = cli("compile")
    assert ended.status == 2
    assert f"set {cache.VARIABLE}" in ended.err
