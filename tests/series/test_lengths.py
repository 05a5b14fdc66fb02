from datetime import timedelta

import pandas as pd
import pytest

from bridgemin.errors import Refusal
from bridgemin.series.calendar import Calendar
from bridgemin.series.lengths import Length, marks

READ = {
    "day": "day",
    "2 Weeks": "2 weeks",
    "90min": "90 minutes",
    "1.5h": "1.5 hours",
    "5 mins": "5 minutes",
    "0.25": "0.25",
}


@pytest.mark.parametrize("given", READ)
def test_a_length_is_read_and_its_text_reads_back(given):
    assert Length.read(given).text == READ[given]
    assert Length.read(READ[given]) == Length.read(given)


@pytest.mark.parametrize("given", ["", "0", "-1", "5m", "5ms", "1.5 months", "fortnight", "1e999", True, timedelta()])
def test_what_is_no_length_is_refused(given):
    with pytest.raises(ValueError, match="must be a positive number"):
        Length.read(given)


CASES = [
    ("day", "2026-03-27 07:00", "2026-04-01 07:00", False, "D"),
    ("day", "2026-10-23 12:00", "2026-10-28 12:00", True, "D"),
    ("week", "2026-03-04 07:00", "2026-04-20", False, "W-MON"),
    ("month", "2025-11-15", "2026-05-01", False, "MS"),
    ("3 months", "2025-11-15", "2027-01-01", False, "QS"),
    ("year", "2020-10-01", "2026-01-01", True, "YS-OCT"),
    ("90min", "2026-03-29 00:00", "2026-03-30", True, "90min"),
]


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize(("length", "since", "until", "anchored", "frequency"), CASES)
def test_marks_are_those_of_pandas(zone, length, since, until, anchored, frequency):
    t, calendar = Calendar.measure(pd.DatetimeIndex([since, until], tz=zone))
    expected = pd.date_range(since, until, freq=frequency, tz=zone, normalize=not anchored)
    found = calendar.dates(marks(Length.read(length), calendar, *t, anchored, "per"))
    assert list(found) == [time for time in expected if time >= pd.Timestamp(since, tz=zone)]


def test_a_short_month_ends_its_period_on_its_last_day():
    t, calendar = Calendar.measure(pd.DatetimeIndex(["2026-01-31", "2026-04-01"]))
    assert list(calendar.labels(marks(Length(1, "month"), calendar, *t, True, "per"))) == [
        "2026-01-31",
        "2026-02-28",
        "2026-03-31",
    ]


def test_marks_on_numbers_are_round_and_not_too_many():
    assert marks(Length(0.1), None, 0.05, 0.3, False, "every").tolist() == [0.1, 0.2, 0.3]
    assert marks(Length(0.1), None, 0.05, 0.3, True, "every").tolist() == [0.05, 0.15, 0.25]
    with pytest.raises(Refusal, match="over the limit of 10,000,000"):
        marks(Length(1e-300), None, 0, 1e300, False, "every")
    with pytest.raises(Refusal, match="plain number"):
        marks(Length(1, "day"), None, 0, 9, False, "per")
