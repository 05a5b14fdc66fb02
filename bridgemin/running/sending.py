"""Whether a user's function can be sent to other processes. Pickle sends only its name, which they must import."""

import pickle
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from pathlib import Path

import numpy as np

from bridgemin.core.base import Sums
from bridgemin.running.executors import Workers

MAIN = "__main__"
IN_A_MODULE = "define it at the top level of a module that you import"
UNGUARDED = f"the workers run this script again to unpickle it; put the run under if __name__ == {MAIN!r}"
TRIAL_RTOL = 1e-9


def is_from_main(function: object) -> bool:
    """Whether the function, or something that it holds, is defined in the user's own script or notebook."""
    return MAIN.encode() in pickle.dumps(function)


def why_not_sendable(function: object, to_cluster: bool) -> str | None:
    """The reason why a function cannot be sent, with a remedy, or None if this process can see no reason."""
    try:
        from_main = is_from_main(function)
    # Any object may define how it is pickled, and so raise anything.
    except Exception as error:
        return f"it cannot be pickled ({error}); {IN_A_MODULE}"
    if not from_main:
        return None
    script = Path(getattr(sys.modules[MAIN], "__file__", None) or "")
    if to_cluster or not script.is_file():
        return f"it is pickled by its name, and the workers cannot import this notebook or script; {IN_A_MODULE}"
    return None if MAIN.encode() in script.read_bytes() else UNGUARDED


def why_not_the_same(trial: Callable[[], Sums], workers: Workers) -> str | None:
    """Run a small trial here and on a worker. Return why the results are not the same, or None if they are."""
    here = trial()
    try:
        there = workers.executor.submit(_load_and_call, pickle.dumps(trial)).result()
    except BrokenExecutor:
        return UNGUARDED
    if isinstance(there, str):
        return f"the workers cannot unpickle it ({there}); {IN_A_MODULE}"
    if all(np.allclose(here[key], there[key], rtol=TRIAL_RTOL, atol=0) for key in here):
        return None
    return (
        "it gives other results there. The workers import it afresh, so pass its settings with functools.partial, and "
        "take its random numbers from rng"
    )


def _load_and_call(pickled: bytes) -> Sums | str:
    try:
        trial: Callable[[], Sums] = pickle.loads(pickled)
    except Exception as error:
        return str(error)
    return trial()
