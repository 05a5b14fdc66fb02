"""A progress bar on the terminal for work that takes over a second. Nested work shows no bar of its own."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
FORMAT = "{percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
_wanted = False


@contextmanager
def showing(wanted: bool) -> Iterator[None]:
    """Turn progress bars on or off for the body of the `with` statement."""
    global _wanted
    before, _wanted = _wanted, wanted
    try:
        yield
    finally:
        _wanted = before


@contextmanager
def progress_bar(total: int, done: int = 0) -> Iterator[Callable[[], object]]:
    """Yield the function that advances the bar. Call it after each piece of the work."""
    if not _wanted or total < 2:
        yield lambda: None
        return
    from tqdm import tqdm

    # Pieces differ in cost, so the time left is averaged over many.
    with (
        showing(False),
        tqdm(total=total, initial=done, delay=1, leave=False, smoothing=0.05, bar_format=FORMAT) as bar,
    ):
        yield bar.update


def tracked(pieces: Iterable[T], total: int) -> Iterator[T]:
    with progress_bar(total) as advance:
        for piece in pieces:
            yield piece
            advance()
