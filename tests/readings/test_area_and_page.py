"""The area past a level, how much of a period was seen, and the page for an auditor."""

from pathlib import Path

import mpmath as mp
import numpy as np
import pandas as pd
import pytest

from bridgemin import estimate, fit
from bridgemin.readings.paths.levels import mean_area_below
from tests.support import UNEVEN, Z, fine_paths, ignoring


def area_by_quadrature(left, right, sd):
    def at(u):
        mean, spread = left + u * (right - left), sd * mp.sqrt(u * (1 - u))
        return spread * mp.npdf(mean / spread) - mean * mp.ncdf(-mean / spread)

    return float(mp.quad(at, np.linspace(0, 1, 21).tolist()))


@pytest.mark.parametrize(
    "step", [(0, 0, 1), (1, 0, 2), (-1, 0, 1), (0.5, 0.7, 1), (-1, 2, 0.5), (2, -1, 3), (-1, -2, 1), (2, 3, 1)]
)
def test_the_expected_area_of_a_step_is_the_integral_of_normal_shortfalls(step):
    area, _ = mean_area_below(*np.array(step, dtype=float)[:, None])
    assert area[0] == pytest.approx(area_by_quadrature(*step), rel=1e-8)


@pytest.mark.parametrize("maximum", [False, True])
def test_readings_at_the_level_give_the_closed_form(maximum):
    found = estimate(np.arange(5), np.full(5, 5.0), sigma2=9, level=5, area=True, maximum=maximum)
    assert found.areas[5].mean == pytest.approx(4 * 3 * np.sqrt(2 * np.pi) / 16)


def test_the_interval_for_an_area_is_that_of_fine_paths_and_a_wrong_variance_fails():
    times, paths = fine_paths(*map(np.array, UNEVEN), 1.0)
    areas = np.trapezoid(np.maximum(0.1 - paths, 0), times)

    def agrees(sigma2):
        _, low, high = estimate(*UNEVEN, sigma2=sigma2, level=0.1, area=True, confidence=0.8).areas[0.1]
        margin = Z * np.sqrt(0.09 * (1 / len(areas) + 1 / 3072))
        return np.mean(areas < low) == pytest.approx(0.1, abs=margin) == np.mean(areas > high)

    assert agrees(1.0)
    assert not agrees(1.6)


def test_an_area_needs_a_level(shell):
    assert "--level" in shell.refusal("estimate", shell.write("a.csv", "t,x\n0,1\n1,2\n2,0\n"), "--area")


def test_a_year_that_stops_in_june_is_marked_and_the_passings_are_counted(shell):
    days = pd.date_range("2024-01-01", "2026-07-01", freq="4D")
    river = pd.Series(10 + 3 * np.sin(np.arange(len(days)) / 5) + np.random.default_rng(0).normal(size=len(days)), days)
    shell.write("a.csv", river.rename("x").rename_axis("t").to_csv())
    words = ["estimate", "a.csv", "--model", "local", "--per", "year", "--mean", "--level", 4]
    rows, printed = shell.table(*words), shell(*words).stdout
    assert rows.covered.tolist() == pytest.approx([1, 1, (days[-1].day_of_year - 1) / 365])
    assert [line.endswith("!") for line in printed.splitlines() if line.startswith("202")] == [False, False, True]
    assert f"Expected number of periods that went below 4: {round(rows.chance_below_4.sum(), 1):g} of 3." in printed


def cold_store():
    times = pd.date_range("2026-07-07", "2026-07-09", freq="10min")
    store = pd.Series(-18 + np.random.default_rng(0).normal(0, 0.3, len(times)).round(1), times)
    store["2026-07-07 09:00":"2026-07-07 09:30"] = [-9, -4, -2.5, -8]
    return store.drop(store["2026-07-08 06:10":"2026-07-08 11:50"].index)


def test_the_page_has_the_answer_then_the_outages_then_the_spells(shell):
    shell.write("a.csv", cold_store().rename("x").rename_axis("t").to_csv())
    shell("estimate", "a.csv", "--model", "local", "--maximum", "--level", -10, "--out", "out")
    page = Path("out/estimate.md").read_text()
    in_order = [
        "How high it went",
        "It has 1 outage, 6",
        "2026-07-08T06:00:00 | 2026-07-08T12:00:00",
        "The readings show 1 spell",
        "2026-07-07T09:00:00 | 2026-07-07T09:40:00",
    ]
    places = [page.index(words) for words in in_order]
    assert places == sorted(places)
    assert "hdi_low" not in page
    assert pd.read_csv("out/estimate.csv").covered[0] == pytest.approx(42 / 48)


@pytest.mark.parametrize("name", ["1. close", "# x", "- x", "> x"])
def test_a_name_stays_text_on_the_page(shell, name):
    shell.write("a.csv", f't,"{name}"\n0,1\n1,3\n2,2\n3,2.5\n4,1.5\n')
    shell("estimate", "a.csv", "--model", "local", "--out", "out")
    (line,) = (line for line in Path("out/estimate.md").read_text().splitlines() if "5 readings from" in line)
    assert line.replace("\\", "").startswith(f"- {name}")
    assert not line.startswith(f"- {name}")


@pytest.mark.parametrize(("mean", "shown"), [(False, "minimum"), (True, "mean")])
@ignoring(".*a run of 4 readings")
def test_the_plot_shades_the_outage_and_shows_what_was_asked(mean, shown):
    figure = fit(cold_store(), model="local").estimate(mean=mean).plot()
    legend = " ".join(text.get_text() for one in figure.legends for text in one.get_texts())
    assert "outage" in legend
    assert shown in legend
    assert ("minimum" in legend) != mean
