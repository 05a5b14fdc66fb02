import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin.readings.learned.guide.guided import Turns


@given(st.lists(st.floats(-9, 9), min_size=2, max_size=60), st.floats(0.01, 5))
def test_the_line_through_the_turns_is_within_the_tolerance(values, tolerance):
    t, x = np.arange(len(values)) ** 1.5, np.array(values)
    turns = Turns(t, x, t == 8, tolerance, len(t), (0, np.inf))
    assert turns.complete
    assert np.abs(np.interp(t, turns.t, x[t.searchsorted(turns.t)]) - x).max() <= tolerance
    assert (8 in turns.t) == (len(t) > 4)


def test_what_is_left_of_a_brownian_path_has_its_variance():
    t = np.arange(200_001) / 10
    x = np.random.default_rng(0).normal(0, np.sqrt(3 / 10), len(t)).cumsum()
    turns = Turns(t, x, t % 10 == 0, np.inf, len(t), (0, np.inf))
    assert turns.rates(t[1:]).mean() == pytest.approx(3, rel=0.1)
