"""Settings of the whole process: protection from interrupts, and the pace of garbage collection."""

import atexit
import gc
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# By default Python collects garbage every 700 new objects, and importing the libraries makes hundreds of thousands.
OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_garbage_less() -> None:
    """For a process of our own. Collecting while it starts and ends would take a fifth of a small job's time."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the end of the `with` statement."""
    # Only the main thread gets signals, and only it may set their handlers.
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []

    def hold(number: int, frame: object) -> None:
        received.append(number)

    earlier_handlers = {number: signal.signal(number, hold) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in earlier_handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
