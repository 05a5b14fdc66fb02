"""The command line's reader, from Python."""

import pandas as pd
import pytest

from bridgemin import BridgeminWarning, read_points
from tests.files.test_exports import EXPORTS


def test_a_dated_file_gives_a_series_in_its_zone():
    series = read_points(EXPORTS / "clock-change.csv", timezone="Europe/Berlin")
    assert (series.name, series.index.name, len(series)) == ("temperature", "time", 30)
    assert series.index[12].isoformat() == "2026-10-25T02:11:00+01:00"
    assert series.iloc[12] == 10.58


def test_numbers_and_times_of_day_as_the_index(shell):
    assert read_points(shell.write("a.csv", "2,5\n1,4\n")).to_dict() == {1: 4, 2: 5}
    assert read_points(shell.write("b.csv", "06:00,5\n07:30,4\n")).index[1] == pd.Timedelta(hours=7.5)


def test_arguments_take_python_values():
    with pytest.warns(BridgeminWarning, match="skipped 1 row"):
        assert read_points(str(EXPORTS / "one-code.csv"), missing=[-9999], columns=(1, 2)).min() == 8.07
    assert len(read_points(EXPORTS / "two-sensors.csv", where={"entity_id": "sensor.kitchen"})) == 15


def test_a_wild_value_is_a_warning():
    with pytest.warns(BridgeminWarning, match=r"real-crash.csv:14: .*missing='-36.98'"):
        read_points(EXPORTS / "real-crash.csv")


HINTS = {
    "one-code.csv": "give missing='-9999' to skip such rows, or missing='none' if",
    "below-range.csv": "give missing='Low'",
    "two-sensors.csv": "where='entity_id=sensor.kitchen'",
    "clock-change.csv": "timezone='Europe/Berlin'",
    "epoch-unit-changes.csv": "time_format='unix'",
    "terminal.tsv": "value='<CLOSE>' (column 6: ",
}


@pytest.mark.parametrize("name", HINTS)
def test_a_refusal_speaks_of_arguments(name):
    with pytest.raises(ValueError, match=name) as refused:
        read_points(EXPORTS / name)
    assert HINTS[name] in str(refused.value)
    assert "--" not in str(refused.value)


def test_two_codes_are_one_argument(shell):
    with pytest.raises(ValueError, match=r"missing=\['-999', '9999'\] to skip"):
        read_points(shell.write("a.csv", "0,1\n1,-999\n2,9999\n3,2\n"))
