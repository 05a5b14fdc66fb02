import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin.core.expected_error.limit_fit import LimitFit

N = 2.0 ** np.arange(6, 12)


@given(limit=st.floats(0.1, 2), a=st.floats(0.1, 0.5), b=st.floats(-0.1, -0.03))
def test_it_recovers_a_curve_of_its_own_form_and_its_lowest_point(limit, a, b):
    def curve(n):
        return limit + (a + b * np.log(n)) / np.sqrt(n)

    fit = LimitFit.of(N, curve(N))
    assert (fit.limit, fit.a, fit.b, fit.largest_residual) == pytest.approx((limit, a, b, 0), abs=1e-10)
    n = np.geomspace(1, 1e9, 5000)
    assert fit.turning_n == pytest.approx(n[curve(n).argmin()], rel=0.01)


@pytest.mark.parametrize(("a", "b"), [(0.3, -0.4), (0, 0)])
def test_it_recovers_a_curve_without_a_logarithm_and_invents_no_turn(a, b):
    fit = LimitFit.of(N, 0.8 + a / np.sqrt(N) + b / N)
    assert (fit.limit, fit.a, fit.b, fit.form) == pytest.approx((0.8, a, b, "limit + a/sqrt(n) + b/n"))
    assert np.isnan(fit.turning_n)


def test_another_form_leaves_a_residual():
    assert LimitFit.of(N, 1 + 100 / N**2).largest_residual > 1e-4


@pytest.mark.parametrize("b", [0, -1e-9, 0.01], ids=["no logarithm", "beyond any float", "before n = 1"])
def test_a_curve_that_never_turns_has_no_turning_point(b):
    assert np.isnan(LimitFit(1, 0.3, b, 0, has_log=True).turning_n)
