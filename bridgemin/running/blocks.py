"""A simulation cut into blocks, each with a random stream of its own."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from hashlib import sha256

import numpy as np

from bridgemin.core.base import DRAWS, Sums

# A function that makes a given number of draws with a generator, and reduces them to sums.
Work = Callable[[int, np.random.Generator], Sums]
# Just under 32 MiB, the largest allocation from which glibc learns to keep freed memory.
LARGE_ALLOCATION_BYTES = 30_000_000


def stream(seed: int, identity: str, index: int = 0) -> np.random.Generator:
    """The random stream of block `index` of the simulation that `identity` describes.

    It depends on what is simulated, never on its position in a config or on which process runs it.
    """
    words = np.frombuffer(sha256(identity.encode()).digest(), dtype="<u4").tolist()
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(*words, index))))


@dataclass(frozen=True)
class Job:
    """`total` draws of `work`, in blocks of `block` draws. `seed` and `identity` decide its random streams."""

    work: Work
    total: int
    block: int
    seed: int
    identity: str

    @property
    def blocks(self) -> int:
        """The number of blocks, of which the last may be short."""
        return (self.total + self.block - 1) // self.block


@cache
def _keep_freed_memory() -> None:
    """Allocate and free a large array, after which glibc keeps twice that much freed memory for reuse.

    Otherwise every block pays page faults for its temporary arrays, which costs a worker a fifth of its time.
    """
    np.empty(LARGE_ALLOCATION_BYTES, dtype=np.uint8)


def run_block(job: Job, index: int) -> Sums:
    """The sums of one block, which are the same wherever it runs."""
    _keep_freed_memory()
    size = min(job.block, job.total - index * job.block)
    return job.work(size, stream(job.seed, job.identity, index))


@dataclass(frozen=True)
class Tally:
    """The sums of a job's first `done` blocks. Adding in order makes rounding the same for any executor."""

    done: int
    sums: Sums

    def plus(self, sums: Sums) -> "Tally":
        """The tally once the next block's sums are added."""
        if self.done == 0:
            return Tally(1, sums)
        merged = {key: self.sums[key] + sums[key] for key in sums if key != DRAWS}
        if DRAWS in sums:
            merged[DRAWS] = np.concatenate([self.sums[DRAWS], sums[DRAWS]], axis=-1)
        return Tally(self.done + 1, merged)
