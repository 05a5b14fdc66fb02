"""`like`, on made-up series whose truth is known."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

from bridgemin import BridgeminWarning, backtest, estimate, fit
from bridgemin.readings.learned.example import analogues, trust
from bridgemin.readings.learned.example.record import Example
from tests.support import FALSE_ALARM, ignoring

UNREAD = "no reading was ever taken"
LITTLE_USE = "the example is of little use"


def air(start, days, seed):
    """Weather and a daily wave, with a dip of 4 at 3 h that readings by day cannot show."""
    times = pd.date_range(start, periods=24 * days + 1, freq="h")
    weather = lfilter([1], [1, -0.97], np.random.default_rng(seed).normal(0, 0.3, len(times)))
    hours = times.hour.to_numpy()
    return pd.Series(15 + 3 * np.sin((hours - 9) * np.pi / 12) - 4 * np.exp(-((hours - 3) ** 2) / 4) + weather, times)


def by_day(series):
    return series[series.index.hour.isin([7, 13, 19])]


LAST_YEAR, TRUTH = air("2025-03-15", 60, 0), air("2026-04-06", 14, 1)
READ, AT_NIGHT = by_day(TRUTH), TRUTH.index[27:-24:24]


def error_at_night(model):
    return np.abs(model.fill(AT_NIGHT)["median"] - TRUTH[AT_NIGHT]).mean()


def told_by(work):
    with warnings.catch_warnings(record=True, action="always") as told:
        return work(), " ".join(str(warning.message) for warning in told)


@pytest.fixture(scope="module")
def alone():
    return fit(READ)


def test_an_example_shows_the_nights_and_the_warning_about_them_goes(alone):
    model = fit(READ, like=LAST_YEAR)
    assert re.search(r"it is taken to move like the example, which has 5\d similar gaps", model.summary())
    nights = model.estimate_per("day", hours="19:00-07:00")
    lows = np.array([TRUTH[since:until].min() for since, until in zip(nights.since, nights.until, strict=True)])
    assert np.abs(nights["median"] - lows).mean() < 0.6
    assert not nights.in_unread_hours.any()
    with pytest.warns(BridgeminWarning, match=f"{UNREAD}.* given with like"):
        without = alone.estimate_per("day", hours="19:00-07:00")
    assert np.abs(without["median"] - lows).mean() > 1.5
    # Given the readings, the weather at 3 h has an sd of 0.5, so the best possible interval is 2 wide.
    assert (nights.hdi_high - nights.hdi_low).mean() < 3


def test_its_band_holds_and_would_not_with_too_small_residuals(monkeypatch):
    cases = [
        (fit(by_day(truth), like=LAST_YEAR), truth[AT_NIGHT])
        for truth in (air("2026-04-06", 14, seed) for seed in range(2, 12))
    ]

    def holds():
        bands = [(np.quantile(model.paths(AT_NIGHT, 300), [0.2, 0.8], axis=1), true) for model, true in cases]
        held = np.array([(low < true) & (true < high) for (low, high), true in bands])
        return stats.binomtest(int(held.sum()), held.size, 0.6).pvalue > FALSE_ALARM

    assert holds()
    courses = analogues.Analogues.courses
    monkeypatch.setattr(analogues.Analogues, "courses", lambda *given: (courses(*given)[0], courses(*given)[1] / 4))
    assert not holds()


@pytest.mark.parametrize("options", [{"log": True}, {"floor": 0}, {"ceiling": 30}, {"noise": 0.1}], ids=str)
def test_it_works_with_a_logarithm_a_bound_and_noise(options):
    assert error_at_night(fit(READ, like=LAST_YEAR, **options)) < 0.7


def test_the_example_may_have_holes_and_another_step():
    holed = LAST_YEAR.resample("20min").interpolate().drop(pd.date_range("2025-04-01", "2025-04-09", freq="20min"))
    assert error_at_night(fit(READ, like=holed)) < 0.7


def test_it_works_where_weekends_are_closed():
    read, example = (one[one.index.day_of_week < 5] for one in (READ, LAST_YEAR))
    times = AT_NIGHT[AT_NIGHT.day_of_week.isin([1, 2, 3, 4])]
    filled = fit(read, like=example, closed="weekends").fill(times)
    assert np.abs(filled["median"] - TRUTH[times]).mean() < 0.7


def test_paths_pass_through_the_readings_and_stay_within_the_bounds():
    floor = READ.min() - 0.5
    paths = fit(READ, like=LAST_YEAR, floor=floor).paths("20min", count=50)
    assert np.allclose(paths.loc[READ.index].T, READ)
    assert paths.min().min() >= floor


def test_every_question_uses_it():
    found = estimate(READ, like=LAST_YEAR, level=9, lasting="2h", mean=True, between=(9, 20))
    true = TRUTH[READ.index[0] : READ.index[-1]]
    assert found.mean.low < true.mean() < found.mean.high
    assert found.hdi[0] < true.min() < found.hdi[1]
    # Only the dips at night go below 9, so without the example hardly any time would be expected there.
    assert found.time_past[9].mean == pytest.approx((true < 9).sum() / 24, rel=0.3)
    running = estimate(READ, like=LAST_YEAR, running="4h")
    assert running.low < true.rolling(2).mean().rolling(4).mean().min() < running.high


@pytest.mark.parametrize(
    ("example", "cause"),
    [
        (32 + 1.8 * LAST_YEAR + 30, "its values are not like the readings"),
        (15 + 10 * (LAST_YEAR - 15), "it predicts the readings poorly"),
        (LAST_YEAR.shift(12, freq="h"), "it predicts the readings poorly"),
        (LAST_YEAR[:30], "it has too few stretches"),
        (LAST_YEAR[::24], "it has too few stretches"),
    ],
    ids=["other units", "other size", "other hours", "too short", "too coarse"],
)
def test_an_example_that_does_not_suit_changes_nothing_and_the_user_is_told(alone, example, cause):
    with pytest.warns(BridgeminWarning, match=f"{LITTLE_USE}, since {cause}"):
        model = fit(READ, like=example)
    assert model.summary() == alone.summary()
    frames = (told_by(lambda one=one: one.fill(AT_NIGHT))[0] for one in (model, alone))
    pd.testing.assert_frame_equal(*frames, check_exact=True)


def test_analogues_come_from_the_same_season_and_a_missing_season_is_named():
    autumn = air("2025-09-15", 120, 3)
    autumn += 8 * np.exp(-((autumn.index.hour - 3) ** 2) / 4)
    assert error_at_night(fit(READ, like=pd.concat([LAST_YEAR, autumn]))) < 0.7
    with pytest.warns(BridgeminWarning, match="the example has no days in the season of the gap from 2026-04"):
        fit(READ, like=autumn).estimate()


def test_an_example_without_nights_is_not_used_at_night_and_the_user_is_told():
    days_only = LAST_YEAR[(LAST_YEAR.index.hour >= 6) & (LAST_YEAR.index.hour <= 20)]
    every_four_hours = TRUTH[TRUTH.index.hour.isin([7, 11, 15, 19])]
    _, told = told_by(lambda: estimate(every_four_hours, like=days_only))
    assert "too few stretches with the hours" in told
    assert UNREAD in told


def test_a_dense_record_is_the_example_for_its_own_outage():
    """The series rings with a period of 10, which `learned` is not allowed to model."""
    t = np.arange(3000.0)
    x = lfilter([1], [1, -2 * 0.98 * np.cos(2 * np.pi / 10), 0.98**2], np.random.default_rng(0).normal(size=3000))
    lost = np.add.outer(np.arange(100, 2900, 150), np.arange(9)).ravel()
    errors = {}
    for like in (None, "none"):
        model, _ = told_by(lambda like=like: fit(np.delete(t, lost), np.delete(x, lost), like=like, cycle="none"))
        assert ("rest of the record" in model.summary()) == (like is None)
        errors[like] = np.abs(model.fill(t[lost])["median"] - x[lost]).mean()
    assert errors[None] < 0.7 * errors["none"]


def test_a_guide_and_an_example_together_are_refused_and_so_is_another_model():
    with pytest.raises(ValueError, match="a guide and an example cannot be used together"):
        fit(READ, like=LAST_YEAR, guide=TRUTH)
    with pytest.raises(ValueError, match="like: only model='learned'"):
        fit(READ, like=LAST_YEAR, model="local")


def test_the_shell_names_the_file_and_one_example_serves_every_series(shell):
    pd.DataFrame({"air": LAST_YEAR, "wind": 3.0}).rename_axis("time").to_csv("last-year.csv")
    READ.rename("air").rename_axis("time").to_csv("read.csv")
    like = "--like", "last-year.csv", "--like-value", "air"
    assert "taken to move like last-year.csv, which has" in shell("estimate", "read.csv", *like).stdout
    pd.concat({"a": READ, "b": READ + 1}, names=["site", "time"]).rename("air").to_csv("both.csv")
    table = shell.table("estimate", "both.csv", "--by", "site", *like)
    assert table["median"].tolist() == pytest.approx(estimate(READ, like=LAST_YEAR).median + np.arange(2), abs=0.1)


@ignoring("only", "the record has room")
def test_the_backtest_shows_what_an_example_gains(monkeypatch):
    monkeypatch.setattr("bridgemin.readings.backtest.windows.MOST_WINDOWS", 3)
    table = backtest(air("2026-03-20", 30, 5), like=LAST_YEAR, model="learned", at="7,13,19", readings=15).to_frame()
    assert table.model.tolist() == ["learned", "like"]
    assert table.fill_error[1] < 0.6 * table.fill_error[0]


def test_the_score_is_that_of_the_double_sum():
    errors = np.random.default_rng(0).normal(0.3, 1, 50)
    assert trust.crps(errors) == pytest.approx(np.abs(errors).mean() - np.abs(errors - errors[:, None]).mean() / 2)


def test_no_analogue_spans_a_hole():
    t = np.delete(np.arange(200.0), slice(80, 100))
    places = Example(t, np.sin(t), None).places(0, 10)
    assert places.tolist() == [*range(70), *range(100, 190)]
