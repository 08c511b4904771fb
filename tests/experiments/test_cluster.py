import json
import os
import shutil
import signal
import subprocess
import sys

import hcma
from hcma.graphs.generate.classic import knight, petersen
from tests.experiments.tools import HCMA, alive, descendants, load, runs_under, until, write_graphs

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def test_a_campaign_outlives_a_worker_and_its_runs_do_not_outlive_it(tmp_path, start):
    client, remote = tmp_path / "client", tmp_path / "remote"
    client.mkdir()
    remote.mkdir()
    there = {"cwd": remote, "env": {**os.environ, "TMPDIR": str(remote)}}
    scheduler = start(*DASK, "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", "at.json", **there)
    text = until(lambda: (file := remote / "at.json").exists() and file.read_text())
    address = json.loads(text)["address"]
    workers = [
        start(*DASK, "worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny", **there) for _ in range(2)
    ]

    graphs = [petersen(101, 2), petersen(107, 2), knight(6, 6)]
    write_graphs(client / "graphs", *graphs)
    (client / "mine.par").write_text("MOVE_TYPE = 3\n")
    flags = ["--strategy", "lkh", "--scheduler", address, "-o", "results.jsonl"]
    campaign = start(
        *HCMA, "bench", "graphs", "--lkh-params", "mine.par", "--time-limit", 1.5, *flags, cwd=client
    )

    victim = until(lambda: next((worker for worker in workers if runs_under(worker.pid)), None))
    shutil.rmtree(client / "graphs")  # from here on, no worker could read the client's files if it tried
    (client / "mine.par").unlink()
    family = descendants(victim.pid)
    victim.kill()
    assert campaign.wait(180) == 0
    rows = sorted(load(client / "results.jsonl"), key=lambda each: each["name"])
    assert [each["status"] for each in rows] == ["timeout", "timeout", "hamiltonian"]
    assert all(each["lkh_parameters"] == ["MOVE_TYPE = 3"] for each in rows)
    hcma.verify(graphs[2], rows[2]["cycle"])
    assert not alive(family)

    (survivor,) = set(workers) - {victim}
    setups = {"mine": {"strategy": "guided", "mutation": lambda tour, search: 1 / 0, "mutation_rate": 1}}
    study = hcma.benchmark(petersen(5, 2), setups, scheduler=address, calls=1, max_generations=2)
    assert "the mutation <lambda> raised ZeroDivisionError" in study.frame().reason[0]

    write_graphs(client / "graphs", graphs[0])
    campaign = start(*HCMA, "bench", "graphs", "--time-limit", 600, *flags, cwd=client)
    runs = until(lambda: runs_under(survivor.pid))
    campaign.send_signal(signal.SIGINT)
    assert campaign.wait(60) == 130
    until(lambda: not alive(runs), 20)
    assert len(load(client / "results.jsonl")) == 3

    campaign = start(*HCMA, "bench", "graphs", *flags, cwd=client, stderr=subprocess.PIPE, text=True)
    runs = until(lambda: runs_under(survivor.pid))
    scheduler.kill()
    messages = campaign.communicate(timeout=60)[1]
    assert (campaign.returncode, "connection was lost" in messages, "Traceback" in messages) == (
        4,
        True,
        False,
    )
    until(lambda: not alive(runs), 20)
