"""Several series in one file, and columns of words that are not labels of series."""

from pathlib import Path

import numpy as np
import pytest

from bridgemin.errors import Refusal
from bridgemin.files.reader import FileReading
from bridgemin.options import Dialect
from tests.support import said, warnings_in_stretch

RNG = np.random.default_rng(2)
WALK = np.round(20 + 0.1 * RNG.standard_normal(40).cumsum(), 2)


def long_form(name, rows):
    return f"{name},time,value\n" + "".join(f"{label},{t},{x:.2f}\n" for label, t, x in rows)


def series(label, start=0, shift=0):
    return [(label, start + 10 * step, x + shift) for step, x in enumerate(WALK)]


def by_time(rows):
    return sorted(rows, key=lambda row: row[1])


SPLIT = {
    "in blocks": ("sensor", series("a") + series("b", 3)),
    "in turns": ("Station ID", by_time(series("a") + series("b", 3))),
    "at the same times": ("what", by_time(series("a") + series("b", 0, 0.05))),
    "by numbers": ("station_id", by_time(series(77) + series(78, 3))),
    "under any name, if far apart": ("what", by_time(series("a") + series("b", 3, 5))),
    "under any name, if in blocks": ("what", series("a") + series("b", 3)),
    "one after the other, with a jump": ("ticker", series("a") + series("b", 500, 50)),
    "numbers under any name": ("tank", by_time(series(1) + series(2, 3, 5))),
    "the same times, under the name of a remark": ("state", by_time(series("NY") + series("CA", 0, 1))),
    "one of them short": ("sensor", by_time(series("a") + series("b", 3)[5:6])),
}
ONE = {
    "a flag": ("quality", [("AE"[t % 30 == 0], t, x + 5 * (t % 30 == 0)) for _, t, x in series("")]),
    "words at random": ("sky", [(RNG.choice(["sun", "rain"]), t, x) for _, t, x in series("")]),
    "one kind after another": ("data", [("final" if t < 200 else "provisional", t, x) for _, t, x in series("")]),
    "a name for each reading": ("name", [(f"sample_{t}", t, x) for _, t, x in series("")]),
    "a switch": ("heater", [(t // 50 % 2, t, x + 5 * (t // 50 % 2)) for _, t, x in series("")]),
    "one label": ("sensor", series("a")),
}


@pytest.mark.parametrize("name", SPLIT)
def test_a_label_column_that_splits_the_rows_stops_the_run(read, refusal, name):
    column, rows = SPLIT[name]
    content = long_form(column, rows)
    message = refusal(content, columns=("time", "value"))
    assert all(part in message for part in ("2 series", f"'{rows[0][0]}'", "--where", "--by"))
    assert read(content, where=(f"{column}={rows[0][0]}",)).x.tolist() == WALK.tolist()


@pytest.mark.parametrize("name", ONE)
def test_other_words_do_not(read, name):
    points = read(long_form(*ONE[name]), columns=("time", "value"))
    assert (len(points.x), said(points.logbook.warnings)) == (len(WALK), [])


def test_a_replaced_sensor_is_one_series_with_a_warning(read):
    content = long_form("sensor", [("a" if t < 200 else "b", t, x) for _, t, x in series("")])
    assert "are read as one series" in said(read(content).logbook.warnings)[0]
    both = read(content, where=("sensor=a", "sensor=b"))
    assert (len(both.x), said(both.logbook.warnings)) == (len(WALK), [])


def test_words_in_another_series_point_to_the_labels(refusal):
    assert "--where entity_id=a," in refusal(long_form("entity_id", series("a")) + "switch,5,on\nswitch,9,off\n")


def test_an_unknown_label_lists_the_known(refusal):
    assert "needs one of 'a', 'b'" in refusal(long_form(*SPLIT["in blocks"]), where=("sensor=c",))


def test_a_bad_series_does_not_stop_the_others(shell):
    rows = long_form("s", series("z") + series("coded") + series("worded") + series("a", 0, 1))
    content = rows + "coded,999,-9999\nworded,999,Low\nlone,1,1\n"
    groups = FileReading(Path(shell.write("all.csv", content)), Dialect(), bars=False).groups("s")
    assert list(groups) == ["z", "coded", "worded", "a", "lone"]
    assert [label for label in groups if isinstance(groups[label], Refusal)] == ["coded", "worded", "lone"]
    assert str(groups["coded"]).startswith("s = 'coded': all.csv:162: -9999")
    assert groups["a"].x == pytest.approx(WALK + 1)
    assert groups["a"].place(0).line == 122


def test_one_series_settles_the_dates_and_decimals_of_another(shell):
    content = "s;date;x\na;01/02/2026;1,234\na;02/02/2026;1,235\nb;01/02/2026;0,5\nb;13/02/2026;1\n"
    first = FileReading(Path(shell.write("all.csv", content)), Dialect(), bars=False).groups("s")["a"]
    assert (first.t.tolist(), first.x.tolist()) == ([0, 1], [1.234, 1.235])


BARS = {
    "a broker's": "Date,Open,High,Low,Close,Adj Close,Volume",
    "a portal's": "Date,Open,High,Low,Price,Vol.,Change %",
    "an exchange's": "open_time,o,h,l,c,v,n",
    "with the share's name": "Index,XYZ.Open,XYZ.High,XYZ.Low,XYZ.Close,XYZ.Volume,XYZ.Adjusted",
    "German": "Datum,Erster,Hoch,Tief,Schlusskurs,Stuecke,Volumen",
}


@pytest.mark.parametrize("name", BARS)
def test_bars_give_the_close_with_their_lows_and_highs(read, refusal, name):
    rows = "\n2026-01-03,5,7,0,6,1,1\n2026-01-02,5,8,null,5,1,1\n2026-01-01,5,9,3,4,1,1\n"
    points = read(BARS[name] + rows, bars=True)
    assert (points.x.tolist(), points.lows.tolist(), points.highs.tolist()) == ([4, 5, 6], [3, 5, 6], [9, 8, 7])
    assert "of open, high, low and close" in said(points.logbook.notes)[-1]
    assert read(BARS[name] + rows, bars=True, columns=("1", "2")).lows is None
    assert "--columns" in refusal(BARS[name] + rows)


@pytest.mark.parametrize(("usual", "name"), [("EGV", "kind"), ("", "note")])
def test_an_odd_label_gets_a_warning_when_its_row_decides(read, usual, name):
    values = np.tile(WALK, 12)

    def warnings(odd_value, **dialect):
        rows = [(usual, t, x) for t, x in enumerate(values)] + [("check", len(values), odd_value)]
        return said(read(long_form(name, rows), columns=("time", "value"), **dialect).warnings)

    (warning,) = warnings(values.min() - 0.1)
    assert ":482: " in warning
    assert warning.endswith(f"--where {name}={usual}")
    assert warnings(values.mean()) == warnings(values.min() - 0.1, where=f"{name}={usual}") == []


def test_an_odd_label_gets_a_warning_where_its_row_decides_a_stretch(read):
    rows = [("check" if t in (10, 25, 39) else "EGV", t, 50 - t - 2 * (t == 10)) for t in range(40)]
    points = read(long_form("kind", rows), columns=("time", "value"))
    (of_the_record,) = said(points.warnings)
    assert of_the_record.startswith("data.csv:41: 11 decides the minimum, but")

    (of_a_stretch,) = said(warnings_in_stretch(points, 0, 11, maximum=False))
    assert of_a_stretch.startswith("data.csv:12: 38 decides the minimum from 0 to 11, but its row has 'check'")
    assert warnings_in_stretch(points, 0, 11, maximum=True) == []
    # No warning if a usual row ties, if one is lower, if the whole record has the warning, or if there is no reading.
    for since, until in [(0, 12), (20, 30), (30, 39), (9.2, 9.8)]:
        assert warnings_in_stretch(points, since, until, maximum=False) == []
