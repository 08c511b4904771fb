"""Starting LKH, as a program or by a fork of the wheel's server."""

import time
from contextlib import closing

import psutil
import pytest

from hcma.graphs.generate.classic import petersen
from hcma.lkh.driver import Call, open_driver
from hcma.lkh.locate import require
from hcma.lkh.problem import CheckedProblem, Problem
from hcma.lkh.processes import Launcher, ProcessQueue
from hcma.runtime.errors import EngineError

GRAPH = petersen(11, 2)
PROBLEM = CheckedProblem.of(Problem(), GRAPH)


def test_a_child_that_a_pause_reaps_keeps_its_output(context, program, tmp_path):
    """A signal to a child that has ended sets its return code, before anyone has read its pipe."""
    made = context()
    launcher = Launcher(require(program('echo "$1"')), tmp_path, made.children)
    with ProcessQueue() as queue:
        queue.add(launcher.start("first"))
        while made.children.pids():
            made.children.pause(False)
            time.sleep(0.001)
        while queue.running():
            queue.wait(made.deadline)
        assert queue.take_finished().output() == b"first.par\n"


def test_one_server_of_the_wheel_makes_all_calls_and_then_ends(only_wheel, context):
    made = context()
    with open_driver(GRAPH, made, "memetic") as driver:
        calls = (Call("call", seed, 1, None, PROBLEM) for seed in range(5))
        servers = {tuple(made.children.pids()) for _ in driver.run(calls)}
    assert [len(pids) for pids in servers] == [1]
    assert made.children.pids() == []


def test_a_forked_call_is_paused_and_killed_with_the_children(only_wheel, context):
    made = context()
    with open_driver(GRAPH, made, "memetic") as driver:
        (_,) = driver.run([Call("call", 0, 1, None, PROBLEM)])
        parameters = driver.folder / "call.par"
        parameters.write_text(parameters.read_text() + "MAX_TRIALS = 1000000000\n")

        with closing(Launcher(driver.lkh, driver.folder, made.children)) as launcher, ProcessQueue() as queue:
            queue.add(launcher.start("call"))
            fork = psutil.Process(made.children.pids()[-1])
            assert fork.ppid() in made.children.pids()
            made.children.pause(True)
            while fork.status() != psutil.STATUS_STOPPED:
                time.sleep(0.001)
        assert not fork.is_running()


def test_a_server_that_has_died_is_an_engine_error(only_wheel, context):
    made = context()
    with open_driver(GRAPH, made, "memetic") as driver:
        (_,) = driver.run([Call("call", 0, 1, None, PROBLEM)])
        psutil.Process(*made.children.pids()).kill()
        with pytest.raises(EngineError, match="has ended"):
            list(driver.run([Call("call", 0, 1, None, PROBLEM)]))
