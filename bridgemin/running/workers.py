"""The choice of workers from the options `jobs` and `scheduler`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from bridgemin.errors import refusal
from bridgemin.progress import showing
from bridgemin.remarks import Setting
from bridgemin.running.runner import Runner


@contextmanager
def runner_with_workers(jobs: int, scheduler: str | None, quiet: bool, with_main: bool = False) -> Iterator[Runner]:
    """A runner on the chosen workers. `with_main` says that the work needs something from the user's own script."""
    if scheduler and jobs > 1:
        raise refusal("two kinds of workers", ("give ", Setting("jobs"), " or ", Setting("scheduler"), ", not both"))
    with showing(not quiet and sys.stderr is not None and sys.stderr.isatty()):
        if not scheduler and jobs == 1:
            yield Runner()
            return
        # These are imported late, since most runs have one process.
        from bridgemin.running.cluster import cluster_workers
        from bridgemin.running.executors import local_workers

        with cluster_workers(scheduler) if scheduler else local_workers(jobs, with_main) as workers:
            yield Runner(workers)
