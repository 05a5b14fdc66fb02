"""Blocks on a Dask cluster, whose workers must have the same software as this process."""

import logging
import pickle
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from bridgemin.errors import Refusal, refusal
from bridgemin.remarks import Setting, Words
from bridgemin.running.executors import Workers
from bridgemin.running.versions import differences, versions

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 5
# How long to wait for a worker. It is long enough for Dask to restart one that has died.
WORKER_SECONDS = 10
DASK_PACKAGES = ("dask", "distributed")
# The loggers to silence, since they print a traceback for each failure that the messages here explain.
DASK_LOGGERS = ("distributed", "distributed.client", "distributed.batched", "tornado.application")


class ClusterError(Exception):
    """The cluster cannot do this run. `cluster_workers` adds its address to the message."""


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """The workers of the Dask scheduler at `address`. Every failure of the cluster becomes a Refusal."""
    try:
        from distributed import KilledWorker
    except ImportError:
        cause: Words = (Setting("scheduler"), " needs Dask: install bridgemin with its extra 'cluster'")
        raise refusal("no Dask", cause) from None
    try:
        with _connected(address) as client:
            _wait_for_a_worker(client)
            _check_dask(client)
            _check_workers(client)
            executor = _CheckingExecutor(client.get_executor(pure=False))
            yield Workers(executor, sum(client.nthreads().values()), partial(_wait_for_a_worker, client))
    except ClusterError as error:
        raise _failure(address, str(error)) from None
    except ImportError as error:
        raise _failure(address, f"a worker that joined late cannot import bridgemin ({error})") from None
    except (CancelledError, KilledWorker, OSError) as error:
        raise _failure(address, f"the cluster failed during the run; its logs should say why ({error!r})") from None


def _failure(address: str, cause: str) -> Refusal:
    return refusal("cluster", (Setting("scheduler", address), f": {cause}"))


@contextmanager
def _connected(address: str) -> Iterator["Client"]:
    from distributed import Client
    from distributed.versions import VersionMismatchWarning

    class ExplicitlyClosedClient(Client):
        def __del__(self) -> None:
            """Do nothing. Dask's finaliser would hang, then print a traceback, if the client failed to connect."""

    connect: Callable[..., Client] = ExplicitlyClosedClient
    for name in DASK_LOGGERS:
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        # Dask warns of a difference in any of a dozen packages. Those that matter are checked here.
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, AssertionError) as error:
        raise ClusterError(f"cannot reach a Dask scheduler there ({error})") from None
    except (TypeError, KeyError, ImportError) as error:
        raise ClusterError(f"cannot talk to the scheduler; does it have the same version of Dask? ({error})") from None
    try:
        yield client
    finally:
        client.close(timeout=CONNECT_SECONDS)


def _wait_for_a_worker(client: "Client") -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise ClusterError("the scheduler has no workers") from None


def _check_dask(client: "Client") -> None:
    """Require one version of Dask everywhere. Its protocol varies, and a misread message silently drops the work."""
    found: Any = client.get_versions()
    ours = {name: found["client"]["packages"][name] for name in DASK_PACKAGES}
    parts = {"the scheduler": found["scheduler"]}
    parts |= {f"worker {worker}": theirs for worker, theirs in found["workers"].items()}
    for part, theirs in parts.items():
        if different := differences(theirs["packages"], ours):
            raise ClusterError(f"{part} has {different}; install one version of Dask everywhere")


def _check_workers(client: "Client") -> None:
    """Refuse a worker with other versions before any work is done. Those that join later are checked in each block."""
    for worker, theirs in client.run(versions, on_error="return").items():
        if isinstance(theirs, Exception):
            raise ClusterError(f"worker {worker} cannot import this version of bridgemin ({theirs})")
        _require_same(worker, theirs, versions())


def _require_same(worker: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    if different := differences(theirs, ours):
        raise ClusterError(f"worker {worker} has {different}; every worker needs the same versions")


class _CheckingExecutor(Executor):
    """An executor that wraps each call, so that only a worker with our versions will run it."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        # The scheduler unpickles every task, and so would need bridgemin too. It sees only a function of the standard
        # library and some bytes. The worker unpickles those, which makes the call.
        return self._executor.submit(pickle.loads, pickle.dumps(_CheckedCall(partial(fn, *args, **kwargs))))


class _CheckedCall:
    """Unpickling this runs `_check_and_call`, and gives its result."""

    def __init__(self, call: Callable[[], Any]) -> None:
        self._call = call

    def __reduce__(self) -> tuple[Any, ...]:
        return _check_and_call, (versions(), pickle.dumps(self._call))


def _check_and_call(needed: dict[str, str], pickled_call: bytes) -> Any:
    """Check this worker's versions, and only then unpickle and make the call, as other versions may not read it."""
    from distributed import get_worker

    _require_same(get_worker().address, versions(), needed)
    return pickle.loads(pickled_call)()
