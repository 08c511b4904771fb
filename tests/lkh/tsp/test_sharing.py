"""One `hcma.LKH` that threads and processes share, and how it ends."""

import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest

import hcma

POINTS = np.random.default_rng(0).random((200, 2))
WEAK = {"MAX_TRIALS": 1, "MOVE_TYPE": 2, "GAIN23": False}
ENDLESS = {"MAX_TRIALS": 10**9}


def one_by_one(count):
    with hcma.LKH.from_coordinates(POINTS, params=WEAK) as lkh:
        tours = [lkh.run(seed=seed) for seed in range(count)]
    assert len({tour.cost for tour in tours}) > count / 2
    return tours


def test_threads_get_what_they_get_one_by_one(either_lkh):
    with hcma.LKH.from_coordinates(POINTS, params=WEAK) as lkh, ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda seed: lkh.run(seed=seed), range(16))) == one_by_one(16)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forked_processes_get_what_they_get_one_by_one_and_leave_the_parent_its_files(either_lkh):
    def work(seed):
        with lkh:
            tours.put((seed, lkh.run(seed=seed), lkh._workspace().folder))

    forking = multiprocessing.get_context("fork")
    tours = forking.SimpleQueue()
    with hcma.LKH.from_coordinates(POINTS, params=WEAK) as lkh:
        first = lkh.run(seed=0)
        workers = [forking.Process(target=work, args=(seed,)) for seed in (1, 2, 3)]
        for worker in workers:
            worker.start()
        for worker in workers:
            worker.join()
        assert [worker.exitcode for worker in workers] == [0, 0, 0]

        _, theirs, folders = zip(*sorted(tours.get() for _ in workers), strict=True)
        assert [first, *theirs, lkh.run(seed=4)] == one_by_one(5)
        assert not any(folder.exists() for folder in folders)


def test_a_forked_child_that_exits_normally_leaves_the_parent_its_files():
    script = """
import os, sys, hcma
lkh = hcma.LKH.from_coordinates([(0, 0), (3, 4), (3, 0), (0, 4)])
if os.fork() == 0:
    sys.exit()
os.wait()
print(lkh.run().cost)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "14.0\n"


def test_a_pickled_copy_has_files_of_its_own():
    with hcma.LKH.from_coordinates(POINTS, params=WEAK) as lkh:
        tour = lkh.run(seed=3)
        copy = pickle.loads(pickle.dumps(lkh))
    assert copy.run(seed=3) == tour

    folder = copy._workspace().folder
    del copy
    gc.collect()
    assert not folder.exists()


def test_closing_from_another_thread_ends_the_calls(either_lkh):
    before = set(psutil.Process().children())
    lkh = hcma.LKH.from_coordinates(POINTS, params=ENDLESS)
    folder = lkh._workspace().folder
    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(lkh.run, seed=seed) for seed in range(2)]
        while not all((folder / f"{name}.par").exists() for name in ("call", "call-2")):
            time.sleep(0.005)
        lkh.close()
        for call in calls:
            with pytest.raises(hcma.InputError, match="closed"):
                call.result()
    assert set(psutil.Process().children()) <= before and not folder.exists()


def test_ctrl_c_stops_lkh_and_its_files_go():
    before = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt), hcma.LKH.from_coordinates(POINTS, params=ENDLESS) as lkh:
        folder = lkh._workspace().folder
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        lkh.run()
    assert set(psutil.Process().children()) <= before and not folder.exists()
