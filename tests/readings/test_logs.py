"""Logs whose rows are not instants: held values and the means of periods, against pandas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridgemin import BridgeminWarning, estimate, fit, read_points
from tests.support import ROOT, ignoring

LOGS = ROOT / "tests/readings/logs"
HEATER, OZONE = LOGS / "heater.csv", LOGS / "hourly-means.csv"
DAY = pd.Timedelta(days=1)


def by_minute(log):
    return log.resample("min").ffill()[:-1]


def means_of(periods, freq, start="2026-01-01", seed=0, **zone):
    times = pd.date_range(start, periods=periods, freq=freq, **zone)
    return pd.Series(50 + np.random.default_rng(seed).normal(0, 2, periods).cumsum().round(1), times)


def is_exactly(found, value):
    return list(found) == pytest.approx(3 * [value], rel=1e-9, abs=1e-9)


def test_held_values_give_exact_answers_and_sentences_without_intervals():
    watts = read_points(HEATER)
    minutes = by_minute(watts)
    found = estimate(watts, model="held", maximum=True, level=1000, between=(0, 10), mean=True, area=True)
    assert minutes.mean() == pytest.approx(146, abs=0.5)
    assert is_exactly(found.mean, minutes.mean())
    assert is_exactly(found.total, minutes.sum() / 1440)
    assert is_exactly(found.time_past[1000], (minutes > 1000).sum() / 1440)
    assert is_exactly(found.time_between[0, 10], (minutes <= 10).sum() / 1440)
    assert is_exactly(found.areas[1000], (minutes - 1000).clip(lower=0).sum() / 1440)
    assert found.low == found.high == watts.max()
    assert found.first_past[1000].median == watts.index[watts > 1000][0]
    assert "probability" not in found.summary()


def test_held_values_by_day_by_hours_and_as_a_running_mean():
    watts = read_points(HEATER)
    minutes, held = by_minute(watts), fit(watts, model="held")
    assert held.estimate_per("day", mean=True)["mean"].tolist() == pytest.approx(minutes.resample("D").mean().tolist())
    mornings = minutes.between_time("05:00", "09:00", inclusive="left")
    assert is_exactly(held.estimate(hours="05:00-09:00", mean=True).mean, mornings.mean())
    assert held.estimate(running="1h", maximum=True).median == pytest.approx(minutes.rolling(60).mean().max())
    assert held.fill("1h")["median"].tolist() == watts.resample("h").ffill().tolist()


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(0, 3)), min_size=3, max_size=20), st.integers(1, 8))
@settings(max_examples=25)
@ignoring("")
def test_the_spells_of_held_values_are_counted_exactly(log, least):
    lengths, values = np.transpose(log)
    t, x = np.append(0, lengths.cumsum()), np.append(values, 0)
    is_past = np.repeat(values, lengths) > 1.5
    runs = np.diff(np.flatnonzero(np.diff(is_past, prepend=False, append=False)))[::2]
    spells = estimate(t, x, model="held", maximum=True, level=1.5, lasting=least).spells[1.5]
    assert is_exactly(spells.number, (runs >= least).sum())
    assert is_exactly(spells.longest, runs[runs >= least].max(initial=0))


def test_a_log_of_changes_gets_the_advice_and_an_ordinary_record_does_not(shell):
    advice = shell("estimate", HEATER, "--mean", "--model", "local").stderr
    assert "--model held" in advice
    assert "--missing 0" not in advice
    assert shell("estimate", HEATER, "--mean", "--model", "held").stderr == ""
    assert "held" not in shell("estimate", ROOT / "configs/examples/glucose.csv", "--model", "local").stderr


def test_a_value_that_is_held_through_rows_without_one_gets_a_warning(shell):
    shell.write("plug.csv", "t,w\n0,0\n2,50\n3,unavailable\n7,0\n10,50\n")
    assert "held through 1 outage" in shell("estimate", "plug.csv", "--model", "held").stderr
    assert shell.table("estimate", "plug.csv", "--model", "held").covered[0] == pytest.approx(0.6)


@pytest.mark.parametrize("stamp", ["start", "end"])
@pytest.mark.parametrize(
    ("freq", "periods", "zone", "per", "rule"),
    [
        ("h", 72, None, "day", "D"),
        ("15min", 192, None, "day", "D"),
        ("h", 95, "Europe/Berlin", "day", "D"),
        ("D", 65, None, "month", "MS"),
        ("D", 10, "Europe/Berlin", "week", "W-MON"),
        ("MS", 30, None, "year", "YS"),
    ],
)
def test_complete_periods_give_what_pandas_does(freq, periods, zone, per, rule, stamp):
    with_end = means_of(periods + 1, freq, "2026-03-27" if freq != "MS" else "2024-01-01", tz=zone)
    means, days = with_end[:-1], np.diff(with_end.index) / DAY
    level = float(means.median()) + 0.01
    stamped = means if stamp == "start" else means.set_axis(with_end.index[1:])
    rows = fit(stamped, averaged=stamp).estimate_per(per, mean=True, level=level, area=True)
    of_periods = pd.DataFrame({"days": days, "total": means * days, "below": (means < level) * days}).astype(float)
    of_periods["area"] = (level - means).clip(lower=0) * of_periods.days
    sums = of_periods.resample(rule, closed="left", label="left").sum()
    expected = {
        "median": means.resample(rule, closed="left", label="left").min(),
        "total": sums.total,
        "mean": sums.total / sums.days,
        f"time_below_{level:.15g}": sums.below,
        f"area_below_{level:.15g}": sums.area,
    }
    for name, values in expected.items():
        assert rows[name].tolist() == pytest.approx(values.tolist(), abs=1e-8), name
    assert (rows.low == rows.high).all()
    assert rows.mean_low.tolist() == pytest.approx(rows.mean_high.tolist())


def test_a_window_that_ends_at_midnight_belongs_to_the_day_before_alone(shell):
    ozone = read_points(OZONE)
    words = ["--averaged", "start", "--running", "8h", "--maximum", "--per", "day"]
    highest = ozone.rolling(8).mean().resample("D").max()
    assert shell.table("estimate", OZONE, *words)["median"].tolist() == pytest.approx(highest.tolist())
    evening = pd.Series(1.0, pd.date_range("2026-07-01", periods=48, freq="h"))
    evening["2026-07-01 16:00":"2026-07-01 23:00"] = 9
    rows = fit(evening, averaged="start").estimate_per("day", running="8h", maximum=True)
    assert rows["median"].tolist() == [9, 8]


def test_a_running_mean_that_equals_a_level_does_not_pass_it():
    for options in ({"averaged": "start"}, {"model": "held"}):
        for value in (0.0, 0.7):
            constant = pd.Series(value, pd.date_range("2026-01-01", periods=50, freq="h"))
            found = estimate(constant, running="3h", **options)
            assert found.low == found.high == value


def test_months_may_be_dated_by_their_last_days():
    means = means_of(14, "MS")
    by_last_day = means.set_axis(means.index + pd.offsets.MonthEnd(0))
    assert is_exactly(estimate(by_last_day, averaged="end", mean=True).total, means @ means.index.days_in_month)
    with pytest.raises(ValueError, match="last days of months, so give averaged='end'"):
        fit(by_last_day, averaged="start")


@pytest.mark.parametrize("model", ["learned", "local"])
@ignoring("")
def test_only_the_days_with_missing_periods_have_an_interval(model):
    ozone = read_points(OZONE)[:96]
    rows = fit(ozone.drop(ozone.index[36:40]), averaged="start", model=model).estimate_per("day", mean=True)
    truth = ozone.resample("D").mean().to_numpy()
    assert ((rows.mean_high - rows.mean_low) > 1e-9).tolist() == [False, True, False, False]
    assert rows["mean"][[0, 2, 3]].tolist() == pytest.approx(truth[[0, 2, 3]])
    assert rows["mean"][1] == pytest.approx(truth[1], rel=0.06)
    assert rows.covered.tolist() == pytest.approx([1, 20 / 24, 1, 1])


def test_a_long_record_of_means_is_screened_without_changing_an_answer():
    means = means_of(3000, "h")
    holed = means.drop(means.index[[100, 101, 2000]])
    found = estimate(holed, averaged="start", model="local", maximum=True, running="8h", mean=True)
    running = means.rolling(8).mean()
    assert found.median == pytest.approx(running.max())
    assert found.mean.mean == pytest.approx(running.mean(), abs=0.01)


def test_means_are_weighted_by_the_means_of_a_guide():
    means, flow = means_of(20, "D"), means_of(20, "D", seed=1)
    for stamp in ("start", "end"):
        assert is_exactly(estimate(means, averaged=stamp, guide=flow, weighted=True).total, means @ flow)


def test_uneven_periods_and_windows_are_refused_by_place(shell):
    shell.write("a.csv", "t,x\n0,1\n1,2\n2,4\n3.4,3\n4,1\n5,2\n6,3\n7,2\n")
    assert "is not a whole number of periods" in shell.refusal("estimate", "a.csv", "--averaged", "start")
    assert "a whole number of them" in shell.refusal("estimate", OZONE, "--averaged", "start", "--running", "90min")


def test_times_that_are_periods_get_the_advice(shell):
    rows = [f"2026-07-01 {hour:02}:00-{hour + 1:02}:00,{(hour * 7) % 11}" for hour in range(20)]
    shell.write("a.csv", "\n".join(["time,x", *rows]))
    assert "--averaged start" in shell("estimate", "a.csv", "--model", "local").stderr
    assert "--averaged" not in shell("estimate", "a.csv", "--averaged", "start").stderr
    monthly = means_of(12, "MS").to_period()
    with pytest.warns(BridgeminWarning, match="averaged='start'"):
        fit(monthly, model="local")


def test_periods_that_are_written_out_cannot_be_shifted_and_other_ends_are_spelled_out():
    with pytest.raises(ValueError, match="give averaged='start'"):
        fit(means_of(12, "MS").to_period(), averaged="end")
    assert "The first is from 2025-12-31 until 2026-01-01." in estimate(means_of(5, "D"), averaged="end").summary()


def test_a_short_month_or_day_makes_a_whole_spell():
    months, days = means_of(4, "MS"), means_of(6, "D", "2026-03-27", tz="Europe/Berlin")
    months.iloc[1], days.iloc[1:4] = 0, 0
    for means, lasting, count in [(months, "1month", 1), (months, "2months", 0), (days, "3d", 1), (days, "4d", 0)]:
        assert estimate(means, averaged="start", level=5, lasting=lasting).spells[5].number.mean == count


def test_exact_answers_are_plotted_and_printed_as_they_are():
    found = estimate(read_points(HEATER), model="held", maximum=True)
    assert found.plot().axes[0].get_ylabel() == "watts"
    running = estimate(read_points(HEATER), model="held", running="12h", mean=True, level=[-5, 100], area=True)
    assert (running.median, running.areas[-5].mean) == (0, 0)
    assert "probability" not in running.summary()


def test_a_value_that_is_held_past_the_end_of_its_log_gets_a_warning():
    with pytest.warns(BridgeminWarning, match="the log ends at"):
        estimate(read_points(HEATER), model="held", until="2027-01-01")


def test_fill_has_a_row_for_each_period(shell):
    shell.write("a.csv", means_of(7, "MS").drop("2026-03-01").rename("x").rename_axis("t").to_csv())
    filled = shell.table("fill", "a.csv", "--averaged", "start", "--model", "local")
    assert filled.is_reading.tolist() == [True, True, False, True, True, True, True]
