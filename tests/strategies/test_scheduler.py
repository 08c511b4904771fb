import itertools
import math
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from hcma import EngineError, Stage
from hcma.core.protocol import found, refuted, undecided
from hcma.engines import remote
from hcma.engines.gadgets.engine import search_network
from hcma.engines.gadgets.network import network_of
from hcma.engines.remote import in_child
from hcma.engines.sat.engine import sat, sat_in_process
from hcma.graphs.generate.classic import cubic, petersen
from hcma.runtime import memory
from hcma.runtime.deadline import Clock, Deadline, OutOfTime
from hcma.strategies import scheduler
from hcma.strategies.rows import Row
from hcma.strategies.scheduler import race
from tests.brute import agrees, assert_cycle, random_graph
from tests.planted import directed_piece

PIECE = petersen(5, 2)


def worker(name, log, steps=None, answer=None):
    """An engine that logs its name at each of its steps, and then answers."""

    def engine(piece, context):
        for _ in range(steps) if steps is not None else itertools.count():
            context.deadline.check()
            log.append(name)
            time.sleep(0.001)
        return answer or refuted(name, "")

    return engine


def test_a_small_share_gets_its_turns_and_every_row_keeps_its_place(context):
    log, setting = [], context()
    rows = [Row("b", worker("b", log), 1), Row("a", worker("a", log, 200), 8)]
    assert race(rows, PIECE, setting).engines == ("a",)
    assert [name for name, _ in itertools.groupby(log)][:3] == ["a", "b", "a"]
    assert log.count("a") == 200 > 2 * log.count("b")
    assert min(setting.tally.seconds["a"], setting.tally.seconds["b"]) > 0


def test_shares_follow_what_a_row_reports(context):
    def near(piece, context):
        context.progress.reach(3)
        context.progress.reach(5)
        return worker("near", log, 200)(piece, context)

    def shares(row, standing):
        heard.add(standing.defects)
        return 16 if standing.defects < 10 else 1

    log, heard = [], set()
    race([Row("near", near), Row("far", worker("far", log))], PIECE, context(), shares)
    assert heard == {3, math.inf} and log.count("far") < 100


def test_shares_hear_of_the_rows_that_a_survey_adds(context):
    def shares(row, standing):
        heard.add(standing.rivals)
        return 1

    log, heard = [], set()
    added = [Row("a", worker("a", log, 50)), Row("b", worker("b", log))]
    race([Row("survey", lambda *_: added), Row("c", worker("c", log))], PIECE, context(), shares)
    assert heard == {0, 2}


@pytest.mark.parametrize(
    ("done", "limit", "favoured"), [(0.9, 600, True), (1e-6, 600, False), (0.9, 0, False)]
)
def test_a_row_gets_the_core_if_its_end_is_in_sight_and_in_time(done, limit, favoured, context, monkeypatch):
    def ending(piece, context):
        with context.forecasting_end(lambda: done):
            return worker("ending", log, 100)(piece, context)

    log = []
    monkeypatch.setattr(Deadline, "remaining", lambda _: limit)
    race([Row("ending", ending), Row("other", worker("other", log), 2)], PIECE, context())
    assert (log.count("other") < 70) == favoured


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (OSError(28, "No space left on device"), "for lack of a process or a file: .*No space"),
        (ImportError("libx.so: failed to map segment from shared object"), "for lack of memory"),
        (MemoryError(), "at the memory limit"),
    ],
)
def test_a_row_that_lacks_something_drops_out_with_a_note(error, words, context):
    def needy(piece, context):
        raise error

    setting = context()
    assert race([Row("needy", needy, 2), Row("a", worker("a", [], 1))], PIECE, setting).engines == ("a",)
    assert re.match(f"needy dropped out {words}", *setting.tally.notes)


def test_a_row_that_gets_no_thread_drops_out_with_a_note(context, monkeypatch):
    def start(thread, real=threading.Thread.start):
        if next(starts) != 1:
            raise RuntimeError("can't start new thread")
        real(thread)

    starts, setting = itertools.count(), context()
    monkeypatch.setattr(threading.Thread, "start", start)
    rows = [Row(name, worker(name, [], 1)) for name in "ab"]
    assert race(rows, PIECE, setting).engines == ("b",)
    assert setting.tally.notes == ["a dropped out for lack of a thread"]
    assert race(rows, PIECE, setting).reason == "b dropped out for lack of a thread"


def test_without_a_temporary_folder_sat_stays_in_this_process(context, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    setting = replace(context(), shares_process=True, is_copy=True)
    assert sat(PIECE, setting).status == "non-hamiltonian"
    assert "for lack of a process or a file" in setting.tally.notes[0]


@pytest.mark.parametrize(("running", "place"), [(0.9, "here"), (0.1, "child")])
def test_in_company_only_a_minor_search_moves_to_a_child(running, place, context, monkeypatch):
    class Part(Clock):
        def seconds(self):
            return running * super().seconds()

    monkeypatch.setattr(remote, "_IN_COMPANY_SECONDS", 0.002)
    monkeypatch.setattr(remote, "in_child", lambda *_: refuted("child", ""))
    setting = replace(context(), shares_process=True, deadline=Deadline(math.inf, clock=Part()))
    assert remote.apart(worker("here", [], 100), PIECE, setting).engines == (place,)


def test_rows_wait_for_their_test(context):
    then = [Row("late", worker("late", [], 1))]
    assert race([Row("test", lambda *_: then)], PIECE, context()).engines == ("late",)
    assert race([Row("test", lambda *_: [])], PIECE, context()).status == "unknown"


@pytest.mark.parametrize("jobs", [1, 2, 3])
def test_as_many_searches_run_at_once_as_there_are_jobs(jobs, context, monkeypatch):
    monkeypatch.setattr(scheduler, "_MORE_SEEDS_AFTER", 0)
    busy, most = set(), []

    def engine(piece, context):
        for _ in range(60):
            context.deadline.check()
            busy.add(context.seed)
            time.sleep(0.002)
            most.append(len(busy))
            busy.remove(context.seed)
        return refuted("a", "")

    race([Row("a", engine, seeded=True), Row("b", lambda *_: undecided(""))], PIECE, context(jobs=jobs))
    assert max(most) == jobs


def test_the_deadline_and_errors_end_every_search(context):
    def broken(piece, context):
        raise EngineError("broken")

    endless = Row("a", worker("a", []))
    with pytest.raises(OutOfTime):
        race([endless, endless], PIECE, context(time_limit=0.05))
    with pytest.raises(EngineError, match="broken"):
        race([endless, Row("b", broken)], PIECE, context())
    assert not [thread for thread in threading.enumerate() if thread.name == "hcma-search"]


def test_events_reach_the_callers_thread(context):
    def engine(piece, context):
        context.note("hello")
        return found("a", np.arange(3))

    heard = []
    setting = replace(context(), emit=lambda event: heard.append((event, threading.current_thread())))
    race([Row("a", engine)], PIECE, setting)
    assert heard[0][0] == Stage("a", 10, 15) and heard[1][0].text == "hello"
    assert {thread for _, thread in heard} == {threading.current_thread()}


def hoard(piece, context):
    kept = []
    while len(kept) < 100:
        context.deadline.check()
        kept.append(np.ones(memory.MB))
        time.sleep(0.005)
    return refuted("hoard", "")


def hoard_in_a_child(piece, context):
    code = "import time; kept = b'x' * 400 * 2**20; time.sleep(60)"
    context.children.spawn([sys.executable, "-c", code])
    return worker("hoard", [])(piece, context)


@pytest.mark.parametrize("engine", [hoard, hoard_in_a_child])
def test_a_search_drops_out_at_the_memory_limit_and_the_others_go_on(engine, context):
    def modest(piece, context):
        while not context.tally.notes:
            context.deadline.check()
            time.sleep(0.001)
        return worker("modest", [], 30)(piece, context)

    limit = memory.resident() // memory.MB + 100
    setting = context(memory_limit=limit, time_limit=30)
    assert race([Row("modest", modest), Row("hoard", engine)], PIECE, setting).engines == ("modest",)
    assert setting.tally.notes == [f"hoard dropped out at the memory limit of {limit:,} MB"]


def test_a_containers_limit_is_found_in_either_version_of_cgroups(tmp_path):
    for name, text in [
        ("a/b/memory.max", "max"),
        ("a/memory.max", "5"),
        ("memory/memory.limit_in_bytes", "7"),
    ]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert memory.group_limits("0::/a/b\n", tmp_path) == [5]
    assert memory.group_limits("3:cpu:/x\n4:memory:/docker/1\n", tmp_path) == [7]


def test_a_refutation_without_a_proof_waits_for_one_and_stands_if_none_comes(context):
    quick = Row("quick", worker("quick", [], 0))
    slow = Row("slow", worker("slow", [], 50, refuted("slow", "", {"step": "x"})), certifies=True)
    endless = Row("endless", worker("endless", []), certifies=True)
    assert race([quick, slow], PIECE, context()).engines == ("quick",)
    assert race([quick, slow], PIECE, replace(context(), certify=True)).engines == ("slow",)
    assert race([quick, endless], PIECE, replace(context(time_limit=0.2), certify=True)).engines == ("quick",)


def lookahead(piece, context):
    network = network_of(piece, [])
    return search_network(network, piece, context) if network else sat(piece, context)


@pytest.mark.parametrize("make", [random_graph, directed_piece])
@pytest.mark.parametrize("engine", [sat, lookahead])
def test_a_turn_may_end_at_any_stopping_point(engine, make, context, monkeypatch):
    monkeypatch.setattr(scheduler, "_LONGEST_TURN", 0)
    rng, rows = random.Random(0), [Row("one", engine), Row("other", engine)]
    graphs = [make(rng) for _ in range(100)]
    assert sum(agrees(graph, race(rows, graph, context())) for graph in graphs) > 10


def test_a_child_process_is_paused_between_turns_and_goes_on(context):
    graph, states = cubic(200, 0), set()
    children = []

    def remote(piece, context):
        children.append(context.children)
        return in_child(sat_in_process, piece, context)

    def watcher(piece, context):
        while True:
            context.deadline.check()
            time.sleep(0.005)
            for child in children[0]._started:
                states.add(subprocess.getoutput(f"cat /proc/{child.pid}/stat").rpartition(") ")[2][:1])

    assert_cycle(graph, race([Row("sat", remote, 5), Row("watcher", watcher)], graph, context()).cycle)
    assert "T" in states or sys.platform != "linux"


def test_a_killed_child_is_an_error(context):
    setting = context()

    def kill():
        for child in setting.children._started:
            child.kill()

    with pytest.raises(EngineError, match="status -9"):
        in_child(sat_in_process, PIECE, replace(setting, deadline=setting.deadline.unless(kill)))
