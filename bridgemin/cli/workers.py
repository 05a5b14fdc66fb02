"""What --jobs and --scheduler do."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from bridgemin.running.runner import Runner


@contextmanager
def runner_with_workers(jobs: int, scheduler: str | None, quiet: bool) -> Iterator[Runner]:
    if scheduler and jobs > 1:
        raise click.UsageError("Give --jobs or --scheduler, not both.")
    progress = not quiet and sys.stderr.isatty()
    if not scheduler and jobs == 1:
        yield Runner(progress=progress)
        return
    # Imported only now, since most runs have one process.
    from bridgemin.running.cluster import cluster_workers
    from bridgemin.running.executors import local_workers

    with cluster_workers(scheduler) if scheduler else local_workers(jobs) as workers:
        yield Runner(workers, progress=progress)
