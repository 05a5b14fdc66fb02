"""Several processes give the same bytes as one, and none outlives its command."""

import os
import signal
import time
from pathlib import Path

import psutil
import pytest

from bridgemin.running.executors import local_workers
from tests.running.support import FIGURE_2, start, wait_until

# Twenty blocks, so that most are still to come when the first is saved.
LONG = ["sim-min", FIGURE_2, "--samples", "2e7", "--set", "show=summary", "--format", "csv"]
SAVED = Path("out/.bridgemin-resume-figure2.npz")
TWO_MODELS = ["--set", "model=[{name: ou, beta: 2}, integrated]", "--set", "n=[3, 900]", "--set", "exact=false"]


def all_ended(processes):
    try:
        return not any(one.is_running() and one.status() != psutil.STATUS_ZOMBIE for one in processes)
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    "words",
    [
        pytest.param(["sim-argmin", "--samples", "2.2e6"], id="draws"),
        pytest.param(["compare-strategies", *TWO_MODELS, "--paths", 300], id="paths"),
    ],
)
def test_any_number_of_jobs_gives_the_same_bytes(shell, words):
    assert shell(*words, "--format", "json", "--jobs", 3).stdout == shell(*words, "--format", "json").stdout


@pytest.fixture(scope="module")
def unbroken():
    return start(*LONG).communicate()[0]


@pytest.mark.parametrize("stop", [pytest.param(signal.SIGINT, id="Ctrl-C"), pytest.param(signal.SIGKILL, id="killed")])
def test_a_stopped_run_leaves_no_worker_and_resumes_to_the_same_bytes(shell, unbroken, stop):
    process = start(*LONG, "--out", "out", "--jobs", "2")
    wait_until(SAVED.exists)
    workers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(stop)
    said = process.communicate()[1]
    if stop == signal.SIGINT:
        assert (process.returncode, said) == (130, b"Interrupted. Finished work is saved; add --resume to go on.\n")
    assert len(workers) >= 2
    wait_until(lambda: all_ended(workers))
    assert not Path("out/figure2.csv").exists()

    resumed = shell(*LONG, "--out", "out", "--resume")
    assert "resuming after" in resumed.stderr
    assert Path("out/figure2.csv").read_bytes() == unbroken
    assert not SAVED.exists()


def test_a_second_ctrl_c_still_ends_workers_that_are_in_long_blocks():
    process = start("ou-sensitivity", "--set", "models={beta: 1e8}", "--set", "n=2", "--jobs", "2")
    parent = psutil.Process(process.pid)
    # Wait until the workers are past their imports, or the first Ctrl-C ends all and the second hits Python's exit.
    wait_until(lambda: sum(child.cpu_times().user > 3 for child in parent.children()) == 2)
    workers = parent.children()
    for _ in range(2):
        process.send_signal(signal.SIGINT)
        time.sleep(0.5)
    assert (process.communicate(timeout=60)[1], process.returncode) == (b"Interrupted.\n", 130)
    wait_until(lambda: all_ended(workers))


def test_a_pool_ends_only_its_own_workers():
    first = local_workers(1)
    first.__enter__()
    with local_workers(1) as second:
        worker = second.executor.submit(os.getpid).result()
        first.__exit__(None, None, None)
        assert second.executor.submit(os.getpid).result() == worker
    assert not psutil.pid_exists(worker)
