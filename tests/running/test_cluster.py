"""A Dask cluster gives the same bytes as one process, or a clear message. Every cluster here is on 127.0.0.1."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from distributed import Client

from bridgemin.errors import UserError
from bridgemin.running.blocks import Tally
from bridgemin.running.cluster import cluster_workers
from tests.running.support import FIGURE_2, start, wait_until

# A run of eight blocks, which is more than are submitted to two workers at once.
RUN = ["sim-min", FIGURE_2, "--samples", 2**23, "--set", "show=summary", "--format", "csv"]
WITHOUT_BRIDGEMIN = "import sys; sys.modules['bridgemin'] = None"
OTHER_BRIDGEMIN = "import bridgemin; bridgemin.__version__ = '9.9'"
OTHER_DASK = """
import distributed.versions as versions
real = versions.get_package_info
versions.get_package_info = lambda packages: real(packages) | {"distributed": "1999.1.0"}
"""
# A scheduler that expects other arguments in the client's first request, as happens between real releases of Dask.
OLDER_SCHEDULER = "import distributed; distributed.Scheduler.identity = lambda self, needed: {}"
SERVE = """
import asyncio, sys
from distributed import Scheduler, Worker

async def serve():
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Worker(sys.argv[1], nthreads=1, **local) if sys.argv[1:] else Scheduler(port=0, **local) as server:
        print(server.address, flush=True)
        await server.finished()

asyncio.run(serve())
"""


class Servers(ExitStack):
    """Starts parts of a cluster, each in a process of its own, and ends them all."""

    def start(self, *scheduler, preamble=""):
        """Start a worker of the scheduler, or a scheduler if none is given. The code in `preamble` runs first."""
        words = [sys.executable, "-c", preamble + SERVE, *scheduler]
        process = self.enter_context(subprocess.Popen(words, stdout=subprocess.PIPE, text=True))
        self.callback(process.kill)
        process.address = process.stdout.readline().strip()
        assert process.address.startswith("tcp://127.0.0.1:")
        return process


@pytest.fixture(scope="module")
def scheduler():
    """The address of a scheduler that cannot import bridgemin, and does not need to."""
    with Servers() as servers:
        yield servers.start(preamble=WITHOUT_BRIDGEMIN).address


@pytest.fixture
def servers(scheduler):
    with Servers() as started:
        yield started
    with Client(scheduler, set_as_default=False) as client:
        wait_until(lambda: not client.nthreads())


def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(shell, scheduler, servers, monkeypatch):
    plain = shell(*RUN).stdout
    servers.start(scheduler)
    victim = servers.start(scheduler)
    plus = Tally.plus

    def kill_after_the_first_block(tally, sums):
        if tally.done == 0:
            victim.kill()
        return plus(tally, sums)

    monkeypatch.setattr(Tally, "plus", kill_after_the_first_block)
    assert shell(*RUN, "--scheduler", scheduler).stdout == plain
    assert victim.poll() is not None


@pytest.mark.parametrize(
    ("preamble", "if_late", "if_early"),
    [
        pytest.param(OTHER_BRIDGEMIN, "has bridgemin 9.9", "has bridgemin 9.9", id="another version"),
        pytest.param(WITHOUT_BRIDGEMIN, "late cannot import bridgemin", "cannot import this version", id="none"),
    ],
)
def test_an_unfit_worker_is_refused_whenever_it_joins(shell, scheduler, servers, preamble, if_late, if_early):
    fit = servers.start(scheduler)

    def replace_the_worker_and_submit():
        with cluster_workers(scheduler) as workers:
            fit.kill()
            servers.start(scheduler, preamble=preamble)
            workers.executor.submit(os.getpid).result(timeout=60)

    with pytest.raises(UserError, match=if_late):
        replace_the_worker_and_submit()
    assert if_early in shell.refusal(*RUN, "--scheduler", scheduler)


def test_a_worker_with_another_dask_is_refused(shell, scheduler, servers):
    worker = servers.start(scheduler, preamble=OTHER_DASK)
    assert f"worker {worker.address} has distributed 1999.1.0" in shell.refusal(*RUN, "--scheduler", scheduler)


def test_a_scheduler_that_does_not_understand_the_client_gives_one_line():
    with Servers() as servers:
        process = start(*map(str, RUN), "--scheduler", servers.start(preamble=OLDER_SCHEDULER).address)
        _, said = process.communicate(timeout=60)
    assert (process.returncode, said.count(b"\n")) == (2, 1), said
    assert b"same version of Dask?" in said


def test_a_scheduler_without_workers_is_refused(shell, scheduler, monkeypatch):
    monkeypatch.setattr("bridgemin.running.cluster.WORKER_SECONDS", 0.2)
    assert "has no workers" in shell.refusal(*RUN, "--scheduler", scheduler)


def test_an_unreachable_scheduler_is_a_clear_error(shell, monkeypatch):
    monkeypatch.setattr("bridgemin.running.cluster.CONNECT_SECONDS", 1)
    with socket.socket() as ours:
        # Bound but not listening, so the port is this test's own and refuses.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert "cannot reach a Dask scheduler" in shell.refusal("sim-min", "--scheduler", address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "extra 'cluster'" in shell.refusal("sim-min", "--scheduler", address)
