"""Runs jobs block by block, merges their sums in order, and saves them as it goes."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from bridgemin.core.base import Sums
from bridgemin.errors import UserError
from bridgemin.progress import progress_bar
from bridgemin.running.blocks import Job, Tally, run_block

if TYPE_CHECKING:
    from bridgemin.running.checkpoint import Checkpoint
    from bridgemin.running.executors import Workers

SAVE_SECONDS = 1.0
# The largest fraction of the run's time that is spent saving. On a slow disk the saves are spaced out to meet it.
MOST_TIME_SAVING = 0.05
# The blocks submitted ahead for each slot: enough that no worker waits, and a fixed number so that memory is bounded.
BLOCKS_IN_FLIGHT_PER_SLOT = 3
# How long to wait for a block before asking whether any worker is left.
CHECK_SECONDS = 2
# `map` sends items in batches: enough for the workers to finish together, and small enough to move the progress bar.
BATCHES_PER_SLOT = 8
LARGEST_BATCH = 16
T = TypeVar("T")


@dataclass
class Runner:
    """Runs all the simulations of one command.

    Attributes:
        workers: Where blocks run. Without them, they run in this process.
        checkpoint: Where to save finished work, if anywhere.
        tallies: The finished work of each job, by the order in which the jobs were started.
    """

    workers: "Workers | None" = None
    checkpoint: "Checkpoint | None" = None
    tallies: dict[int, Tally] = field(default_factory=dict)
    _jobs_started: int = 0
    _next_save: float = field(default_factory=lambda: time.monotonic() + SAVE_SECONDS)

    def run(self, jobs: Sequence[Job]) -> list[Sums]:
        """The sums of each job over all its blocks. Blocks that the tallies already hold are not run again."""
        numbered = dict(enumerate(jobs, self._jobs_started))
        self._jobs_started += len(jobs)
        for number in numbered:
            self.tallies.setdefault(number, Tally(0, {}))
        done = {number: self.tallies[number].done for number in numbered}
        pending = (
            (number, partial(run_block, job, position))
            for number, job in numbered.items()
            for position in range(done[number], job.blocks)
        )
        with progress_bar(total=sum(job.blocks for job in jobs), done=sum(done.values())) as advance:
            for number, sums in self._in_order(pending):
                # This is one assignment, so that an interrupt cannot leave the count and the sums out of step.
                self.tallies[number] = self.tallies[number].plus(sums)
                advance()
                if time.monotonic() > self._next_save:
                    self.save()
        return [self.tallies[number].sums for number in numbered]

    def save(self) -> bool:
        """Save the finished work. Return False if there is none, or no checkpoint to save it in."""
        if self.checkpoint is None or not any(tally.done for tally in self.tallies.values()):
            return False
        began = time.monotonic()
        self.checkpoint.save(self.tallies)
        ended = time.monotonic()
        self._next_save = ended + max(SAVE_SECONDS, (ended - began) / MOST_TIME_SAVING)
        return True

    def save_quietly(self) -> bool:
        """Call `save`, but ignore a failure to write. This is for use while another exception is being handled."""
        with suppress(UserError):
            return self.save()
        return False

    def map(self, work: Callable[[Any], T], items: Sequence[Any]) -> Iterator[T]:
        """Yield `work(item)` for each item, in order. Items go to the workers in batches, and nothing is saved."""
        slots = self.workers.slots if self.workers else len(items)
        size = int(np.clip(len(items) // (BATCHES_PER_SLOT * slots), 1, LARGEST_BATCH))
        calls = ((0, partial(_for_each, work, items[start : start + size])) for start in range(0, len(items), size))
        with progress_bar(total=-(-len(items) // size)) as advance:
            for _, results in self._in_order(calls):
                yield from results
                advance()

    def start(self, call: Callable[[], T]) -> Callable[[], T]:
        """Start a call beside local workers, or else make it now. The returned function gives its result."""
        if self.workers and self.workers.side:
            return self.workers.side.submit(call).result
        result = call()
        return lambda: result

    def _in_order(self, calls: Iterable[tuple[int, Callable[[], T]]]) -> Iterator[tuple[int, T]]:
        """Yield the number and the result of each call in the order given, whatever the order in which they finish."""
        if self.workers is None:
            for number, call in calls:
                yield number, call()
            return
        in_flight: deque[tuple[int, Future[T]]] = deque()
        for number, call in calls:
            in_flight.append((number, self.workers.executor.submit(call)))
            if len(in_flight) >= BLOCKS_IN_FLIGHT_PER_SLOT * self.workers.slots:
                yield _await_oldest(in_flight, self.workers)
        while in_flight:
            yield _await_oldest(in_flight, self.workers)


def _for_each(work: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    return [work(item) for item in items]


def _await_oldest(in_flight: deque[tuple[int, Future[T]]], workers: "Workers") -> tuple[int, T]:
    job_number, future = in_flight.popleft()
    while not future.done():
        wait([future], timeout=CHECK_SECONDS)
        if not future.done():
            workers.check()
    return job_number, future.result()
