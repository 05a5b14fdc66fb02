from math import pi, sqrt
from pathlib import Path

import pandas as pd
import pytest
from scipy.special import zeta

from tests.support import ROOT

EXACT = ["compare-strategies", "--paths", 0, "--set", "strategies=[eqd, rnd]"]


def test_the_fit_finds_calvins_limit_of_eqd_over_rnd(shell):
    """eqd/rnd is the only quotient whose limit is proved, and the proof holds for any bridge."""
    settings = ["--set", "n=[4096, 256, 512, 1024, 2048]", "--set", "bridges=[[0, 1], [0, 0]]"]
    table = shell.table(*EXACT, *settings, "--set", "show=[limit, limit-plot]", "--out", "fit")
    assert list(table["n_first"]) == [256, 512, 256, 512]
    assert list(table["limit"]) == pytest.approx([-zeta(0.5) / sqrt(pi)] * 4, abs=1e-5)
    assert list(table["known_limit"]) == pytest.approx([0.823917] * 4, abs=1e-6)
    assert set(table["form"]) == {"limit + a/sqrt(n) + b/n"}
    assert table["turning_n"].isna().all()
    assert Path("fit/compare-strategies.png").exists()


def test_the_committed_fit_follows_the_committed_quotients():
    fit = pd.read_csv(ROOT / "results/beyond/eqp-fit.csv").iloc[-1]
    quotients = pd.read_csv(ROOT / "results/beyond/eqp-limit.csv").query("n >= 256")
    curve = quotients.eval(f"{fit['limit']} + ({fit['a']} + {fit['b']} * log(n)) / sqrt(n)")
    # The coefficients are rounded to three digits.
    assert list(curve) == pytest.approx(list(quotients["exact"]), abs=5e-5)


@pytest.mark.parametrize("output", ["limit", "limit-plot"])
def test_three_sizes_give_a_warning_and_the_quotients_alone(shell, output):
    result = shell(*EXACT, "--set", "n=[2, 4, 8]", "--set", f"show={output}")
    assert "no limit is fitted, since that needs exact quotients at 4 or more values of n" in result.stderr
    assert result.stdout.startswith("Quotients of expected errors")


def test_the_limits_with_a_free_end(shell):
    settings = ["--set", "n=[32, 64, 128, 256]", "--set", "bridges=[0, free]", "--set", "strategies=[eqd, eqp, rnd]"]
    eqd, eqp = shell.table(*EXACT, *settings, "--set", "show=limit").itertuples()
    assert (eqd.limit, eqd.known_limit) == pytest.approx((0.823917, 0.823917), abs=1e-4)
    assert (eqp.limit, eqp.conjectured_limit) == pytest.approx((0.823917 * 0.956,) * 2, abs=2e-3)
    assert pd.isna(eqp.known_limit)
