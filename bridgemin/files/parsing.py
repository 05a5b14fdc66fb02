"""Parsing the cells of one series into points, and refusing those that look misread."""

import re
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import UNREADABLE, BadField, quoted
from bridgemin.files.censored import Censoring, how_to_take, limits_of
from bridgemin.files.checks.codes import suspected_codes
from bridgemin.files.checks.labels import blame_other_series, check_one_series, find_odd_labels, warn_of_invalid_rows
from bridgemin.files.checks.order import refuse_jumping_time, refuse_restarts, warn_of_rows_out_of_order
from bridgemin.files.checks.packed import note_serial_dates, packed_dates
from bridgemin.files.columns.advice import BY_COLUMNS
from bridgemin.files.columns.bars import columns_of_extremes
from bridgemin.files.columns.column import Column
from bridgemin.files.columns.selection import Selection
from bridgemin.files.columns.time_signs import has_ends
from bridgemin.files.syntax.cells import Cells, text_at
from bridgemin.files.syntax.missing import NO_CODES, beyond_range, is_missing, missing_cells, numbers_among
from bridgemin.files.syntax.numbers import Numbers, is_number, numbers_in, read_numbers
from bridgemin.files.syntax.stamps import FORMAT_HINT
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.files.table.rows import is_text, is_value
from bridgemin.files.table.splitting import CellTable
from bridgemin.files.time_cells import read_times, rows_with_a_time, times_a_step_apart, with_zones
from bridgemin.files.times import are_skipped, measure_stamps
from bridgemin.logbook import Logbook
from bridgemin.names import NUMBER, UNIX, Decimal
from bridgemin.options import Dialect
from bridgemin.remarks import Setting, Words, counted, listed_lines
from bridgemin.series.calendar import Calendar
from bridgemin.series.odd_labels import OddLabels
from bridgemin.series.points import Points
from bridgemin.series.rows import Rows, among
from bridgemin.series.stamps import Stamps

_DURATION = re.compile(r"[-+]?\d+(?::\d\d){1,2}(?:[.,]\d+)?|(?:\d+ ?(?:h|hrs?|m|min|s|sec) ?){2,3}|PT[\dHMS.]+")
CELLS_TRIED = 400
MOST_WORDS_TO_SKIP = 5


@contextmanager
def _blaming(lines: Ints, logbook: Logbook) -> Iterator[None]:
    """Turn a bad field into a refusal that names its line."""
    try:
        yield
    except BadField as error:
        raise error.at(logbook.at(int(lines[error.index]))) from None


def parse_points(
    table: CellTable,
    selection: Selection,
    logbook: Logbook,
    fewest: int = 2,
    in_order: bool = True,
    blanks: list[float] | None = None,
) -> Points:
    dialect, declared = selection.dialect, selection.layout.declared
    codes = numbers_among(dialect.missing)
    table = rows_with_a_time(table, selection, logbook)
    if not len(table.lines):
        return Rows(np.empty(0), np.empty(0)).as_points(logbook, fewest=fewest)

    censoring = Censoring(table.cells[selection.value], dialect.censored, table.lines, logbook)
    with _blaming(table.lines, logbook):
        try:
            with_limits = replace(table, cells=table.cells | {selection.value: censoring.cells})
            times, x, mark = _parse(with_limits, selection, logbook)
        except BadField as error:
            for column in selection.watched:
                blame_other_series(column, table.labels[column], error.index)
            raise
        time_format = dialect.time_format
        if not isinstance(times, Stamps) and time_format is None and selection.time:
            times, time_format = _unpacked(times, logbook)
    valued = ~(np.isnan(x) | among(x, [*codes, *declared]))
    if isinstance(times, Stamps) and dialect.zone and not valued.all():
        # A table with a row for every hour has an empty one for the hour that the clocks skip in spring.
        never_came = ~valued & are_skipped(times, dialect.zone)
        if never_came.any():
            logbook.skipped(table.lines[never_came], "with a missing value, at a time that the clocks skipped")
            return parse_points(table.take(~never_came), selection, logbook, fewest, in_order, blanks)
    others = [column for column in selection.layout.columns if column not in selection.time]
    if dialect.censored or selection.marking:
        x, valued = _with_substitutes(censoring, x, valued, table, selection.marking, others)
        selection = selection.without_labels(censoring.remarking)
    odd_labels: list[OddLabels] = []
    with _blaming(table.lines[valued], logbook):
        if selection.marking:
            odd_labels = _check_labels(table.take(valued), selection, times, x[valued], valued, logbook)
        if NO_CODES not in map(str.lower, dialect.missing):
            _refuse_suspected_codes(x[valued], {limit.taken for limit in censoring.limits.values()})
    with _blaming(table.lines, logbook):
        if isinstance(times, Stamps):
            times = with_zones(times, table, selection)
        t, calendar = _on_one_axis(times, dialect, time_format, table.lines, logbook)
    limits = {float(t[row]): limit for row, limit in censoring.limits.items()}
    if blanks is not None:
        filled = valued | (table.cells[selection.value] != b"")
        blanks += t[~filled].tolist()
        table, t, x, valued = table.take(filled), t[filled], x[filled], valued[filled]
    with _blaming(table.lines, logbook):
        rows = Rows(t, x, calendar, selection.names, table.lines)
        if in_order and calendar is None and selection.time_is_a_guess:
            refuse_jumping_time(t, selection.time[0], selection.value)
        if in_order:
            refuse_restarts(rows, dialect.repeats is not None, logbook)
            warn_of_rows_out_of_order(rows, logbook)
        if selection.bars:
            rows.lows, rows.highs = (
                _ends_of_bars(table.cells[end], mark, x[valued], [*codes, *declared])
                for end in (selection.bars.low, selection.bars.high)
            )
        points = rows.as_points(logbook, codes, declared, fewest, dialect.repeats)
    points.odd_labels, points.censored = odd_labels, limits_of(points, limits)
    points.columns_of_extremes = columns_of_extremes(others, selection.value)
    if isinstance(times, Stamps) and (times.are_periods or has_ends(selection.layout.columns)):
        points.of_periods = "end" if has_ends(list(selection.time)) and not times.are_periods else "start"
    return points


def _with_substitutes(
    censoring: Censoring, x: Floats, valued: Bools, table: CellTable, marking: list[Column], others: list[Column]
) -> tuple[Floats, Bools]:
    """The values with those of censored rows put in, and which rows have one. `others` are all but the time."""
    x_or_nan = np.where(valued, x, np.nan)
    of_numbers = [one for one in others if one.may_be_read and not one.holds_times and one not in marking]
    for column in marking:
        censoring.read_remarks(x_or_nan, column, table.labels[column], has_rivals=len(of_numbers) > 1)
    censoring.substitute(x_or_nan)
    valued = ~np.isnan(x_or_nan)
    return np.where(valued, x_or_nan, x), valued


def settled_on_all(table: CellTable, selection: Selection) -> Selection:
    """The selection with the date order and decimal mark of the whole table, for parsing some of its rows."""
    dialect = selection.dialect
    timed = rows_with_a_time(table, selection, Logbook())
    if len(timed.lines) and selection.time:
        with suppress(BadField):
            times = read_times(timed, selection, Logbook())
            if isinstance(times, Stamps):
                dialect = replace(dialect, date_order=times.order or dialect.date_order)
    with suppress(BadField):
        cells = table.cells[selection.value]
        marks = list(read_numbers(cells[~missing_cells(cells, dialect.missing)], dialect.decimal).by_mark)
        if len(marks) == 1:
            dialect = replace(dialect, decimal=marks[0])
    return replace(selection, dialect=dialect)


def _parse(table: CellTable, selection: Selection, logbook: Logbook) -> tuple[Floats | Stamps, Floats, Decimal]:
    """The times, the values and their decimal mark, before any check of what they mean. Raises BadField."""
    dialect, semicolons = selection.dialect, selection.layout.separator == ";"
    try:
        times = (
            times_a_step_apart(dialect.step, table.lines, logbook)
            if dialect.step
            else read_times(table, selection, logbook)
        )
    except BadField as error:
        raise _why_not_a_time(error, table, selection) from None
    if selection.across and isinstance(times, Stamps):
        times = selection.across.shifted(times, table)
    cells = table.cells[selection.value]
    missing = missing_cells(cells, dialect.missing)
    try:
        values = read_numbers(np.where(missing, b"0", cells) if missing.any() else cells, dialect.decimal)
    except BadField as error:
        raise (error if error.remark.remedy else _why_not_a_value(error, table, selection)) from None
    if values.unit:
        logbook.note("unit", f"the values are read without their {quoted(values.unit)}")
    if len(values.flagged):
        example, lines = quoted(text_at(cells, values.flagged[0])), listed_lines(table.lines[values.flagged])
        logbook.note("flags", f"values such as {example} are read without their flag ({lines})")

    time_marks: set[Decimal] = set(times.by_mark) if isinstance(times, Numbers) else set()
    t = times.settle(set(values.by_mark), semicolons) if isinstance(times, Numbers) else times
    x = values.settle(time_marks, semicolons)
    mark = next(mark for mark, reading in values.by_mark.items() if reading is x)
    x[missing] = np.nan
    return t, x, mark


def _has_many_texts(cells: Cells, is_readable: Callable[[str], bool]) -> bool:
    """Whether the first cells hold too many different unreadable words for the user to list under `missing`."""
    texts = {cell.decode(errors="replace") for cell in cells[:CELLS_TRIED].tolist()}
    return sum(not (is_readable(text) or is_missing(text) or beyond_range(text)) for text in texts) > MOST_WORDS_TO_SKIP


def _why_not_a_time(error: BadField, table: CellTable, selection: Selection) -> BadField:
    """The error with advice. A fault in the first row is likely the whole column's; a later row can be skipped."""
    if error.remark.kind != UNREADABLE:
        return error
    cells = [text_at(table.cells[column], error.index) for column in selection.time]
    remedy: Words = error.remark.remedy or FORMAT_HINT
    if "-W53" in str(error.remark.cause):
        remedy = ("if these are not ISO weeks, take the rows as evenly spaced with ", Setting("step", "7d"))
    elif error.index == 0 and selection.dialect.time_format:
        remedy = ("give another ", Setting("time_format"), ", or ", *BY_COLUMNS)
    elif any(_has_many_texts(table.cells[column][error.index :], is_value) for column in selection.time):
        remedy = FORMAT_HINT
    elif error.index > 0 and (words := [cell for cell in cells if not is_number(cell)]):
        word = next(filter(is_text, words), words[0])
        remedy = ("to skip such rows, give ", Setting("missing", word))
    elif error.index > 0:
        remedy = ("put a # before the line to skip it, or ", *FORMAT_HINT)
    return BadField(error.index, error.remark.cause, remedy)


def _why_not_a_value(error: BadField, table: CellTable, selection: Selection) -> BadField:
    cells = table.cells[selection.value]
    word = text_at(cells, error.index)
    side = beyond_range(word)
    if side is None and _DURATION.fullmatch(word):
        cause = f"{quoted(word)} is a duration or a time of day, and values must be plain numbers"
        return BadField(error.index, cause, "turn that column into seconds or minutes first")
    if side is None and _has_many_texts(cells, is_number):
        remedy = (
            "many other cells are not either, so name another column with ",
            Setting("value"),
            ", or make them numbers",
        )
        return BadField(error.index, error.remark.cause, remedy)
    if side is None:
        return BadField(error.index, error.remark.cause, ("if it stands for no value, give ", Setting("missing", word)))
    rows = np.flatnonzero(cells == cells[error.index])
    first, last = (
        " ".join(text_at(table.cells[part], row) for part in selection.time) or f"line {table.lines[row]}"
        for row in rows[[0, -1]]
    )
    when = f"at {first}" if len(rows) == 1 else f"in {len(rows):,} readings from {first} to {last}"
    extreme = "minimum" if side == "below" else "maximum"
    return BadField(
        error.index,
        f"{quoted(word)}: the series went {side} what the sensor reads, {when}, so its {extreme} is probably there "
        "and cannot be estimated",
        (*how_to_take(word), "; to skip them, give ", Setting("missing", word)),
        kind="beyond the range",
    )


def _ends_of_bars(cells: Cells, mark: Decimal, closes: Floats, codes: list[float]) -> Floats:
    """The lows or the highs, with NaN for a word, for a code, or for a 0 among prices."""
    ends = numbers_in(cells, mark)
    codes = [*codes, *suspected_codes(ends[~np.isnan(ends)])]
    if not np.any(closes <= 0):
        codes.append(0.0)
    return np.where(among(ends, codes), np.nan, ends)


def _unpacked(numbers: Floats, logbook: Logbook) -> tuple[Floats | Stamps, str | None]:
    """The numbers as stamps, with their format, if they are packed dates. Otherwise they are returned as they are."""
    packed = packed_dates(numbers)
    if packed is None:
        note_serial_dates(numbers, logbook)
        return numbers, None
    otherwise = ("if the times are plain numbers, give ", Setting("time_format", NUMBER))
    try:
        stamps = read_in_format(packed.cells, packed.time_format)
    except BadField as error:
        cause = f"{quoted(text_at(packed.cells, error.index))} is not a valid date, as the other times are"
        raise BadField(error.index, cause, otherwise) from None
    cause = f"times such as {numbers[0]:.0f} are read as dates, in the format {packed.time_format}"
    logbook.note("packed times", cause, remedy=otherwise)
    return stamps, packed.time_format


def _check_labels(
    table: CellTable, selection: Selection, times: Floats | Stamps, x: Floats, valued: Bools, logbook: Logbook
) -> list[OddLabels]:
    """Check the label columns, and return their odd labels. `table` and `x` have the `valued` rows, `times` all."""
    for column in selection.watched:
        t = times.seconds + times.nanoseconds / 1e9 if isinstance(times, Stamps) else times
        check_one_series(column, table.labels[column], t[valued], x, logbook)
    for column in selection.marking:
        warn_of_invalid_rows(column, table.labels[column], x, table.lines, logbook)
    found = [find_odd_labels(column, table.labels[column], table.lines) for column in selection.marking]
    odd_labels = [odd for odd in found if odd]
    for odd in odd_labels:
        for maximum in (False, True):
            logbook.warnings += odd.warnings(x, table.lines, maximum, logbook.origin)
    return odd_labels


def _refuse_suspected_codes(x: Floats, substitutes: Container[float]) -> None:
    codes = [code for code in suspected_codes(x) if code not in substitutes]
    if not codes:
        return
    coded = np.isin(x, codes)
    written = [repr(code).removesuffix(".0") for code in codes]
    cause = f"{written[0]} looks like a code for no value ({counted(int(np.sum(x == codes[0])), 'row')})"
    if not coded.all():
        cause += f", since the other values lie between {x[~coded].min():.6g} and {x[~coded].max():.6g}"
    skip = Setting("missing", written if len(written) > 1 else written[0])
    remedy = ("give ", skip, " to skip such rows, or ", Setting("missing", NO_CODES), " if it is real")
    raise BadField(int(coded.argmax()), cause, remedy, kind="suspected code")


def _on_one_axis(
    times: Floats | Stamps, dialect: Dialect, time_format: str | None, lines: Ints, logbook: Logbook
) -> tuple[Floats, Calendar | None]:
    if isinstance(times, Stamps):
        return measure_stamps(times, dialect.zone, time_format, logbook, lines)
    if dialect.zone is not None:
        remedy = ("if these numbers are Unix times, add ", Setting("time_format", UNIX))
        raise BadField(0, (Setting("timezone"), " needs dates"), remedy, kind="zone without dates")
    return times, None
