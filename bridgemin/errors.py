"""Failures that the user can mend. The command line prints them in one message and exits with status 2."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from bridgemin.remarks import NOWHERE, Place, Remark, Setting, Words, as_argument, once_each, some_of

# Matching takes time that grows with the square of the length, and no name of ours is longer.
LONGEST_COMPARED = 100
# The share of letters in common from which a name is offered as what was meant.
LEAST_LIKENESS = 0.6
MOST_NAMES_LISTED = 20
UNREADABLE = "unreadable field"
GUIDE_ELSEWHERE = "guide elsewhere"


class UserError(Exception):
    """A failure whose message names its place and its cause."""


class BridgeminWarning(UserWarning):
    """An answer was given, but it may be unreliable. The command line prints the same text as a warning."""


class Refusal(UserError, ValueError):
    """Input that cannot be used. The text names options as Python's arguments; the command line shows them as flags."""

    def __init__(self, remark: Remark) -> None:
        super().__init__(remark)
        self.remark = remark

    def __repr__(self) -> str:
        return f"ValueError({str(self)!r})"


class BadField(Refusal):
    """The entry at `index` of a column cannot be used. Whoever knows where the column came from adds the place."""

    def __init__(self, index: int, cause: Words, remedy: Words = "", kind: str = UNREADABLE) -> None:
        super().__init__(Remark(kind, cause, remedy))
        self.index = index

    def at(self, place: Place) -> Refusal:
        return Refusal(self.remark.at(place))


class UnreadFile(Refusal):
    """A data file that was opened and then refused. `settings` are the options that it was read with."""

    def __init__(self, remark: Remark, file: str = "", settings: Sequence[Setting] = ()) -> None:
        super().__init__(remark)
        self.file = file
        self.settings = settings


def refusal(kind: str, cause: Words, place: Place = NOWHERE, remedy: Words = "") -> Refusal:
    return Refusal(Remark(kind, cause, remedy, place))


def bad_value(cause: Words, *key: str | int) -> Refusal:
    """Refuse the value of an option or a config key. The config's loader adds the file and the line."""
    return refusal("bad value", cause, Place(key=key))


def quoted(value: object, most: int = 60) -> str:
    """A user's value for a message: short, and with control characters made visible."""
    text = "an empty value" if value is None else repr(value)
    if len(text) <= most:
        return text
    return text[: most - len("...")] + "..."


def listed(names: Sequence[str]) -> str:
    """Some of a user's names, for a message."""
    return some_of([quoted(name, 40) for name in names[: MOST_NAMES_LISTED + 1]], MOST_NAMES_LISTED)


def nearest_hint(wrong: object, names: Iterable[str]) -> str:
    """The end of a message on an unknown name: the name that was probably meant, or else all of them."""
    from difflib import get_close_matches

    choices = list(names)
    close = get_close_matches(str(wrong)[:LONGEST_COMPARED].lower(), choices, n=1, cutoff=LEAST_LIKENESS)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"


def warn_of(remarks: Iterable[Remark]) -> None:
    """Raise Python warnings that point at the caller's own line, however deep in the package they arise."""
    for text in once_each(remarks, as_argument):
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("bridgemin."):
            frame, level = frame.f_back, level + 1
        warnings.warn(text, BridgeminWarning, stacklevel=level)


@contextmanager
def needing_celerite(what: str | Setting, *otherwise: str | Setting) -> Iterator[None]:
    """Turn a failed import of celerite2 into a refusal that says `what` needs it, and what to do `otherwise`."""
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name != "celerite2":
            raise
        remedy = ("run 'pip install celerite2==0.3.2', which may need a C++ compiler", *otherwise)
        raise refusal(
            "missing library", (what, " needs the library celerite2, which is not installed"), remedy=remedy
        ) from None
