"""What a row's label says about its value, which decides what may be advised."""

import re

from bridgemin.files.columns.column import Column
from bridgemin.files.columns.names import names_a_flag, names_a_remark, words_of
from bridgemin.files.syntax.missing import beyond_range
from bridgemin.series.odd_labels import Meaning

_INVALID = re.compile(
    r"(?:in|not[ _-]?)valid\w*|bad|err(?:or|oneous)?|fault\w*|fail\w*|missing|no[ _-]?data|void|rejected|discard\w*"
    r"|offline|ung[üu]e?ltig|fehler\w*"
)
_NO = {"false", "no", "n", "0"}
_OTHER_KIND = re.compile(r"cal|calibrat\w*|test\w*|maintenance|service|check|control|blank|reference|standard")
_UNDER = re.compile(r"l|<|bdl|nd|non[ _-]?detect\w*|(?:less|lower) than.*|too low")
_OVER = re.compile(r"h|>|(?:greater|more|higher) than.*|too high")
# Words in the name of a column that says what kind of thing each row is.
_KINDS = {"type", "kind", "event"}
_TURNS = {"h", "l", "hh", "ll", "lh", "hl", "hw", "lw", "nw", "high", "low", "hi", "lo", "min", "max", "peak", "trough"}
_FILLERS = {"tide", "water"}


def meaning_of(label: str, column: Column) -> Meaning:
    word = label.strip().casefold()
    side = beyond_range(word)
    if side == "below" or _UNDER.fullmatch(word):
        return "below"
    if side == "above" or _OVER.fullmatch(word):
        return "above"
    if _INVALID.fullmatch(word) or (names_a_verdict(column) and word in _NO):
        return "invalid"
    says_the_kind = not _KINDS.isdisjoint(words_of(column.name)) and word != ""
    return "other series" if _OTHER_KIND.fullmatch(word) or says_the_kind or column.identifies_a_series else "unknown"


def names_a_verdict(column: Column) -> bool:
    return words_of(column.name) in (["valid"], ["is", "valid"], ["ok"])


def marks_turning_points(labels: list[str]) -> bool:
    """Whether the labels mark the highs and lows of one series, as H and L do in a tide table."""
    return all((words := set(words_of(label)) - _FILLERS) and words <= _TURNS for label in labels)


def belongs_to_another(flag: Column, value: Column, columns: list[Column]) -> bool:
    """Whether a column of flags is named after some other column than the value, as `snow flag` is."""

    def subject(column: Column) -> set[str]:
        return {word for word in words_of(column.name) if not names_a_remark(word)}

    if not names_a_remark(flag.name) or not (own := subject(flag)) or own <= subject(value):
        return False
    measured = (column for column in columns if column is not flag and not names_a_flag(column.name))
    return any(
        own <= subject(column) and not column.holds_times and not names_a_remark(column.name) for column in measured
    )
