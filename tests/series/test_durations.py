"""A timedelta64 in any unit is taken for what it is, or refused."""

import numpy as np
import pandas as pd
import pytest

from bridgemin.files.arrays import read_arrays
from bridgemin.files.times import on_axis
from bridgemin.option_values import length, positive


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (np.timedelta64(1, "M"), "month"),
        (np.timedelta64(2, "3M"), "6 months"),
        (np.timedelta64(2, "Y"), "2 years"),
        (np.timedelta64(90 * 10**9, "ns"), "90 seconds"),
        (pd.Timedelta(1500, "ns"), "1.5e-06 seconds"),
    ],
)
def test_a_duration_as_a_length(given, text):
    assert length(given) == text


@pytest.mark.parametrize("unit", ["M", "Y", "ns"])
def test_a_duration_is_no_plain_number(unit):
    with pytest.raises(ValueError, match="must be a positive number"):
        positive(np.timedelta64(5, unit))


@pytest.mark.parametrize("unit", ["M", "Y"])
def test_months_and_years_are_no_elapsed_times(unit):
    with pytest.raises(ValueError, match="no fixed length"):
        read_arrays(np.arange(3).astype(f"timedelta64[{unit}]"), [1, 3, 2])
    elapsed = read_arrays((np.arange(3) * 86400 * 10**9).astype("timedelta64[ns]"), [1, 3, 2])
    assert elapsed.t.tolist() == [0, 1, 2]
    with pytest.raises(ValueError, match="no fixed length"):
        on_axis(np.timedelta64(1, unit), elapsed.calendar, "until")
