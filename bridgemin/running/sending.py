"""Whether a user's function can be sent to other processes. Pickle sends only its name, which they must import."""

import pickle
import sys
from concurrent.futures import BrokenExecutor
from pathlib import Path

from bridgemin.running.executors import Workers

MAIN = "__main__"


def is_from_main(function: object) -> bool:
    """Whether it, or something that it holds, is defined in the user's own script or notebook."""
    return MAIN.encode() in pickle.dumps(function)


def why_not_sendable(function: object, to_cluster: bool) -> str | None:
    """As far as that can be told here."""
    try:
        from_main = is_from_main(function)
    # Any object may define how it is pickled, and so raise anything.
    except Exception as error:
        return f"it cannot be pickled ({error})"
    script = getattr(sys.modules[MAIN], "__file__", None)
    if from_main and (to_cluster or script is None or not Path(script).is_file()):
        return "it is pickled by its name, and other processes cannot import this notebook or script to find it"
    return None


def why_not_received(function: object, workers: Workers) -> str | None:
    """By a trial on one of the workers."""
    try:
        return workers.executor.submit(_failure_to_load, pickle.dumps(function)).result()
    except BrokenExecutor:
        return f"they run this script again to unpickle it, so the run must stand under if __name__ == {MAIN!r}"


def _failure_to_load(pickled: bytes) -> str | None:
    try:
        pickle.loads(pickled)
    except Exception as error:
        return f"they cannot unpickle it ({error})"
    return None
