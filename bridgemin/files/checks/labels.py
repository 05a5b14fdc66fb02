"""What a column of labels says about its rows: that they are of several series, invalid, or beyond a limit."""

import re

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import BadField, listed, quoted, refusal
from bridgemin.files.columns.column import Column
from bridgemin.files.columns.joining import names_a_part_of_a_date
from bridgemin.files.columns.names import names_a_flag, names_a_remark, words_of
from bridgemin.files.syntax.cells import plain
from bridgemin.files.syntax.missing import beyond_range
from bridgemin.files.table.splitting import Labels
from bridgemin.logbook import Logbook
from bridgemin.remarks import Place, Setting, ShellOnly, Words, counted, listed_lines, typed
from bridgemin.series.odd_labels import Meaning, OddLabels, advice_to_leave_out, keeping, range_left
from bridgemin.series.zones import MEANINGS

# Labels split the rows into series if the steps between labels are this many times larger than those within one.
JAGGED = 3
# The least evidence of several series: a number of changes of label, and the share of rows with a change or a clash.
FEWEST_CHANGES = 4
LEAST_SHARE = 0.05
# The share of rows that one label must have for the other labels to count as odd.
LEAST_USUAL_SHARE = 0.75
MOST_LABELS_ADVISED = 8
# An index has over MOST_LABELS_ADVISED values and this correlation with the series. Its commonest value has
# UNEVEN_COUNTS times the rows of its rarest, whereas series that take turns have about as many rows each.
LEAST_CORRELATION, UNEVEN_COUNTS = 0.8, 3
# Classes of a value do not overlap, and lie at most this many times further apart than neighbouring values do.
MOST_BETWEEN_CLASSES = 4
_PART_OF_A_TIME = re.compile(rf"(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day)?|[ap]m|{'|'.join(MEANINGS)}", re.I)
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


def may_split(column: Column) -> bool:
    """Whether a column may hold labels that split the rows into several series."""
    if column.identifies_a_series:
        return column.holds_words or len(set(column.sample)) == 1 or not column.counts_rows
    if (
        names_a_flag(column.name)
        or names_a_part_of_a_date(column)
        or all(map(_PART_OF_A_TIME.fullmatch, column.sample))
    ):
        return False
    return column.holds_words or column.holds_few_whole_numbers


def may_mark(column: Column) -> bool:
    """Whether a column may mark a few rows as being of another kind, even if its first rows show none."""
    is_named_so = names_a_remark(column.name) or names_a_verdict(column)
    return is_named_so and (not column.sample or column.holds_words or column.holds_few_whole_numbers)


def rows_labelled(labels: Labels, column: Column, wanted: list[str], header: Place) -> Bools:
    """Which rows have one of the `wanted` labels. A label that no row has is refused."""
    codes = []
    for label in wanted:
        exact = [code for code, name in enumerate(labels.names) if name == label]
        alike = exact or [code for code, name in enumerate(labels.names) if _loosely(name) == _loosely(label)]
        if not np.isin(labels.codes, alike).any():
            remedy = (Setting("where"), f" needs one of {listed(_present(labels))}")
            raise refusal("unknown label", f"no row has {quoted(label)} in the column {column.shown}", header, remedy)
        codes += alike
    return np.isin(labels.codes, codes)


def _loosely(label: str) -> str:
    """A label in a form for loose comparison: in lower case, and with 00077 or 77.0 as 77."""
    number = re.fullmatch(r"(\d+)(?:\.0*)?", plain(label))
    return number[1].lstrip("0") or "0" if number else plain(label).casefold()


def _present(labels: Labels) -> list[str]:
    return [labels.names[code] for code in np.unique(labels.codes)]


def check_one_series(column: Column, labels: Labels, t: Floats, x: Floats, logbook: Logbook) -> None:
    """Raise BadField if the labels split the rows into several series. Warn if they only might."""
    if not len(t) or np.all(labels.codes == labels.codes[0]):
        return
    names = _present(labels)
    if column.identifies_a_series and "" in names and np.all(labels.codes[1:] == labels.names.index("")):
        # The name is given once, on the first row.
        return
    with np.errstate(all="ignore"):
        are_series = _are_series(column, labels, len(names), t, x)
    if not are_series and not (column.identifies_a_series and len(t) >= 2 * len(names)):
        return
    # If no label has many rows, and no two rows share a time, then picking one label would throw the record away.
    may_pick = np.bincount(labels.codes).max() >= LEAST_SHARE * len(t) or len(np.unique(t)) < len(t)
    advice = _advice_to_pick(column, labels, x) if may_pick else ("split the file by it", _for_each(column))
    if are_series and (may_pick or column.identifies_a_series):
        raise _several_series(column, labels, advice)
    cause = f"{listed(names)} in the column {column.shown} are read as one series"
    logbook.warn("labels as one series", cause, remedy=("if they are several, ", *advice))


def find_odd_labels(column: Column, labels: Labels, lines: Ints) -> OddLabels | None:
    """The rows without the column's usual label, or None unless one label has most of the rows but not all."""
    counts = np.bincount(labels.codes)
    if not len(lines) or not LEAST_USUAL_SHARE * len(lines) <= counts.max() < len(lines):
        return None
    usual = labels.names[counts.argmax()]
    odd = np.flatnonzero(labels.codes != counts.argmax())
    if odd[-1] == 0 and not usual:
        # The first row alone describes the series.
        return None
    meanings = [meaning_of(name, column) for name in labels.names]
    return OddLabels(
        column.shown, usual, int(counts.max()), column.handle, lines[odd], labels.codes[odd], labels.names, meanings
    )


def warn_of_invalid_rows(column: Column, labels: Labels, x: Floats, lines: Ints, logbook: Logbook) -> None:
    """Warn of rows that are labelled invalid. Even if they are not extreme, they distort the fitted model."""
    # A column of numbers may have a great many labels, and none of several digits is invalid.
    invalid = [
        code
        for code, name in enumerate(labels.names)
        if not name[1:].isdigit() and meaning_of(name, column) == "invalid"
    ]
    if not invalid or not (rows := np.isin(labels.codes, invalid)).any():
        return
    kept = [labels.names[code] for code in np.unique(labels.codes[~rows])]
    cause = (
        f"{counted(int(rows.sum()), 'row')} with {quoted(labels.names[labels.codes[rows][0]])} in the column "
        f"{column.shown} {'is' if rows.sum() == 1 else 'are'} among the readings ({listed_lines(lines[rows])})"
    )
    remedy: Words = ""
    if kept:
        remedy = advice_to_leave_out(x[~rows], column.handle, kept if len(kept) <= MOST_LABELS_ADVISED else ["LABEL"])
    logbook.warn("invalid rows", cause, remedy=remedy)


def blame_other_series(column: Column, labels: Labels, unreadable: int) -> None:
    """Raise BadField if an unreadable row, such as a switch's "on", may belong to another series than the first."""
    repeating = len(labels.codes) >= 2 * len(_present(labels))
    if column.identifies_a_series and repeating and np.any(labels.codes[: unreadable + 1] != labels.codes[0]):
        raise _several_series(column, labels, _advice_to_pick(column, labels))


def _advice_to_pick(column: Column, labels: Labels, x: Floats | None = None) -> tuple[Setting | str, ...]:
    """The option that picks one series, with the range of its values. `x` is None if those could not be read."""
    counts = np.bincount(labels.codes)
    named = [code for code in np.flatnonzero(counts) if labels.names[code]]
    code = next((code for code in named if counts[code] >= LEAST_SHARE * len(labels.codes)), named[0])
    left = "" if x is None else f" (then {range_left(x[labels.codes == code])})"
    return "pick one, as in ", keeping(column.handle, [labels.names[code]]), left, _for_each(column)


def _for_each(column: Column) -> ShellOnly:
    return ShellOnly(f", or answer for each with estimate --by {typed(column.handle)}")


def _mark_readings(column: Column, labels: Labels) -> bool:
    """Whether the labels describe single readings, as high, low or invalid, instead of naming series."""
    names = _present(labels)
    if column.identifies_a_series or len(names) > MOST_LABELS_ADVISED:
        return False
    unexplained = [name for name in names if meaning_of(name, column) not in ("below", "above", "invalid")]
    return len(unexplained) < 2 or marks_turning_points(names)


def _several_series(column: Column, labels: Labels, advice: Words) -> BadField:
    names = _present(labels)
    cause = f"the column {column.shown} splits the rows into {len(names):,} series ({listed(names)})"
    return BadField(int(np.argmax(labels.codes != labels.codes[0])), cause, advice, kind="several series")


def _are_series(column: Column, labels: Labels, count: int, t: Floats, x: Floats) -> bool:
    """Whether the labels split the rows into series. The less its name suggests so, the more evidence is needed."""
    named_so = column.identifies_a_series
    by_time = np.argsort(t, kind="stable")
    changes = np.diff(labels.codes[by_time]) != 0
    steps = np.abs(np.diff(x[by_time]))
    clashes = int(np.sum(changes & (np.diff(t[by_time]) == 0) & (steps > 0)))
    enough = LEAST_SHARE * len(t)
    # A clash is two values at one time. If the labels explain the clashes, few are left within any one label.
    by_label = by_time[np.argsort(labels.codes[by_time], kind="stable")]
    same_label = np.diff(labels.codes[by_label]) == 0
    clashes_left = int(np.sum(same_label & (np.diff(t[by_label]) == 0)))
    if (named_so and clashes) or clashes >= max(2, enough, 2 * clashes_left):
        return True
    # Labels that are nearly all different are remarks, or the names of single readings.
    if len(t) < 2 * count or names_a_remark(column.name) or _mark_readings(column, labels):
        return False

    steps_within = np.abs(np.diff(x[by_label]))[same_label]
    overlapping = np.count_nonzero(changes) >= count
    if named_so:
        # One label after another with no jump between them may be one series, as when a sensor is replaced.
        return bool(overlapping or steps[changes].max() > JAGGED * steps_within.max())
    # A column of 0 and 1 may be a switch that moves the values, but that does not flip at every other row.
    least_changes = enough if column.holds_words else len(t) / 2
    if np.count_nonzero(changes) < max(FEWEST_CHANGES, count, least_changes):
        return False
    one_block_each = column.holds_words and np.count_nonzero(np.diff(labels.codes)) == count - 1
    is_jagged = np.median(steps[changes]) > JAGGED * steps_within.mean()
    return bool(one_block_each or is_jagged) and not _follow_the_values(labels, x)


def _follow_the_values(labels: Labels, x: Floats) -> bool:
    """Whether the labels seem to be computed from the values, as an index or a class of air quality is."""
    codes, first_rows, label_of, counts = np.unique(
        labels.codes, return_index=True, return_inverse=True, return_counts=True
    )
    names = [labels.names[code] for code in codes]
    if len(names) > MOST_LABELS_ADVISED and all(name.lstrip("-").isdecimal() for name in filter(None, names)):
        numbers = np.array([float(name or "nan") for name in names])[label_of]
        correlation = np.corrcoef(numbers[~np.isnan(numbers)], x[~np.isnan(numbers)])[0, 1]
        if abs(correlation) > LEAST_CORRELATION and counts.max() >= UNEVEN_COUNTS * counts.min():
            return True
    lows, highs = x[first_rows], x[first_rows]
    np.minimum.at(lows, label_of, x)
    np.maximum.at(highs, label_of, x)
    between, spacings = np.sort(lows)[1:] - np.sort(highs)[:-1], np.diff(np.unique(x))
    if len(spacings) < 2 * len(names):
        return False
    return bool(between.min() >= 0 and np.median(between) <= MOST_BETWEEN_CLASSES * np.median(spacings))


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
