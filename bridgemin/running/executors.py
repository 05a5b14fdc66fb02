"""`Workers`, on which blocks run, and a pool of them on this machine. `cluster.py` provides them from Dask."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any, NamedTuple

from bridgemin.errors import refusal
from bridgemin.process import collect_garbage_less, uninterrupted
from bridgemin.remarks import Setting

# How long running blocks get to finish at shutdown, since a worker that is ended in mid-reply would hang the pool.
CLOSING_SECONDS = 2
# The largest number of processes that Windows can wait for at once.
MOST_JOBS_ON_WINDOWS = 61
# The main module is swapped while a worker starts, and two threads that did so at once could lose it.
_STARTING = threading.Lock()


class Workers(NamedTuple):
    """Somewhere to run blocks.

    Attributes:
        executor: The executor to which blocks are submitted.
        slots: How many blocks it can run at once.
        check: A function that is called periodically while a block is awaited, and raises if it can never arrive.
        side: An executor on this machine for one long call at a time, which blocks should not have to wait for.
    """

    executor: Executor
    slots: int
    check: Callable[[], None] = lambda: None
    side: Executor | None = None


def _follow_parent() -> None:
    """Make this worker ignore Ctrl-C, which the parent handles, and exit with the parent even if that is killed."""
    collect_garbage_less()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def wait() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _import_core() -> None:
    import_module("bridgemin.core.montecarlo.comparison")


class _RecordingContext(SpawnContext):
    """Spawns processes and lists them, so that a pool can end its own and leave those of other threads alone."""

    def __init__(self) -> None:
        self.processes: list[SpawnProcess] = []

    def Process(self, *args: Any, **kwargs: Any) -> SpawnProcess:  # type: ignore[override]
        self.processes.append(SpawnProcess(*args, **kwargs))
        return self.processes[-1]


class _Pool(ProcessPoolExecutor):
    """A process pool whose workers rerun the parent's main script, as spawned processes do, only if `with_main`."""

    def __init__(self, jobs: int, with_main: bool) -> None:
        self.context = _RecordingContext()
        super().__init__(jobs, self.context, _follow_parent)
        self._with_main = with_main

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Submit a call, which may start a worker. The worker inherits a signal mask that blocks Ctrl-C at start-up."""
        with _STARTING:
            main = sys.modules["__main__"]
            if not self._with_main:
                sys.modules["__main__"] = ModuleType("__main__")
            if sys.platform != "win32":
                signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            try:
                return super().submit(fn, *args, **kwargs)
            finally:
                sys.modules["__main__"] = main
                if sys.platform != "win32":
                    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})


def _shut_down(*pools: Executor) -> None:
    for pool in pools:
        pool.shutdown(cancel_futures=True)


@contextmanager
def local_workers(jobs: int, with_main: bool = False) -> Iterator[Workers]:
    """Start `jobs` processes on this machine, which end with the `with` statement."""
    if sys.platform == "win32":
        jobs = min(jobs, MOST_JOBS_ON_WINDOWS)
    # The second pool starts its process only if it is used.
    pool, side = _Pool(jobs, with_main), _Pool(1, with_main=False)
    try:
        # Workers start up while the main process plans the run.
        for _ in range(min(jobs, os.cpu_count() or 1)):
            pool.submit(_import_core)
        yield Workers(pool, jobs, side=side)
    except BrokenExecutor:
        cause = ("a worker process died, perhaps for lack of memory; try fewer ", Setting("jobs"))
        raise refusal("lost worker", cause) from None
    finally:
        # Blocks still running are of no use, and one can take minutes.
        closing = threading.Thread(target=_shut_down, args=[pool, side], daemon=True)
        with uninterrupted():
            closing.start()
            closing.join(timeout=CLOSING_SECONDS)
            for worker in pool.context.processes + side.context.processes:
                if worker.is_alive():
                    worker.terminate()
            # If Python exits while that thread frees the pool's semaphores, it warns that they have leaked.
            closing.join(timeout=CLOSING_SECONDS)
