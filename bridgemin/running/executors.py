"""Where blocks run, and the choice of several processes on this machine. `cluster.py` has the other choice."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from bridgemin.errors import refusal
from bridgemin.remarks import Setting
from bridgemin.signals import uninterrupted

# A worker that is ended in the middle of a reply would hang the pool, so short blocks get this long to finish.
CLOSING_SECONDS = 2
# Windows cannot wait for more processes at once.
MOST_JOBS_ON_WINDOWS = 61


class Workers(NamedTuple):
    """Somewhere to run blocks.

    Attributes:
        executor: Takes the blocks.
        slots: How many blocks it can run at once.
        check: Is called now and then while a block is awaited, and raises if that block can never come.
    """

    executor: Executor
    slots: int
    check: Callable[[], None] = lambda: None


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def wait() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _import_core() -> None:
    import_module("bridgemin.core.montecarlo.comparison")


class _Pool(ProcessPoolExecutor):
    """A new process first runs the parent's main script again, unless it is told of none."""

    def __init__(self, jobs: int, with_main: bool) -> None:
        super().__init__(jobs, multiprocessing.get_context("spawn"), _follow_parent)
        self._with_main = with_main

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Workers start here. They inherit the mask, so that Ctrl-C cannot reach one before it has begun."""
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


@contextmanager
def local_workers(jobs: int, with_main: bool = False) -> Iterator[Workers]:
    """`jobs` processes on this machine, which end with the `with` statement."""
    if sys.platform == "win32":
        jobs = min(jobs, MOST_JOBS_ON_WINDOWS)
    not_ours = set(multiprocessing.active_children())
    pool = _Pool(jobs, with_main)
    try:
        # Workers start up while the main process plans the run.
        for _ in range(min(jobs, os.cpu_count() or 1)):
            pool.submit(_import_core)
        yield Workers(pool, jobs)
    except BrokenExecutor:
        cause = ("a worker process died, perhaps for lack of memory; try fewer ", Setting("jobs"))
        raise refusal("lost worker", cause) from None
    finally:
        # Blocks still running are of no use, and one can take minutes.
        closing = threading.Thread(target=pool.shutdown, kwargs={"cancel_futures": True}, daemon=True)
        with uninterrupted():
            closing.start()
            closing.join(timeout=CLOSING_SECONDS)
            for child in set(multiprocessing.active_children()) - not_ours:
                child.terminate()
