"""`guide`, on made-up series whose truth is known."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

from bridgemin import BridgeminWarning, backtest, estimate, fit
from bridgemin.readings.learned.guide import guided
from bridgemin.readings.paths import inquiry
from tests.support import FALSE_ALARM, ignoring

HOURS = pd.date_range("2026-03-02", periods=481, freq="h")


def weather(seed, kept=0.95, times=HOURS):
    return pd.Series(lfilter([1], [1, -kept], np.random.default_rng(seed).standard_normal(len(times))), times)


STATION = 20 + weather(0)
TRUTH = 3 + 0.8 * STATION + 0.15 * weather(1, 0.8)
READ = TRUTH[::10]
BETWEEN = HOURS[5::10]


def width(model, times):
    filled = model.fill(times)
    return (filled.high - filled.low).mean()


@pytest.fixture(scope="module")
def led():
    return fit(READ, guide=STATION)


def test_it_learns_the_slope_and_finds_the_dips_between_the_readings(led):
    assert led._model.facts.traits.following == (pytest.approx(0.8, abs=0.05), pytest.approx(0.98, abs=0.02))
    assert "When the guide rises by 1, it rises by about 0." in led.summary()
    errors = [np.abs(model.fill(BETWEEN)["median"] - TRUTH[BETWEEN]).mean() for model in (led, fit(READ))]
    assert errors[0] < errors[1] / 3
    days = led.estimate_per("day")
    lows = [TRUTH[since:until].min() for since, until in zip(days.since, days.until, strict=True)]
    assert np.abs(days["median"] - lows).mean() < np.abs(days.observed - lows).mean() / 2


@ignoring("an interval reaches")
def test_its_intervals_hold_and_would_not_if_the_guide_were_taken_as_straight(monkeypatch):
    """The guide is read every 6 steps, and the series is judged halfway between two of its readings."""
    rng, t, cases = np.random.default_rng(0), np.arange(361.0), []
    for _ in range(40):
        guide = rng.standard_normal(len(t)).cumsum()
        x = 2 * guide + 0.15 * rng.standard_normal(len(t)).cumsum()
        cases.append((fit(t[::24], x[::24], guide=(t[::6], guide[::6]), cycle="none"), x))

    def holds():
        at = np.array([9, 105, 207, 303])
        bands = [(np.quantile(model.paths(at, 200), [0.1, 0.9], axis=1), x[at]) for model, x in cases]
        held = np.array([(low < true) & (true < high) for (low, high), true in bands])
        return stats.binomtest(int(held.sum()), held.size, 0.8).pvalue > FALSE_ALARM

    assert holds()
    monkeypatch.setattr(guided, "with_guide_uncertainty", lambda posterior, paths, *rest: paths)
    assert not holds()


@pytest.mark.parametrize("options", [{}, {"log": True}, {"floor": 0}, {"noise": 0.1}], ids=str)
def test_a_shift_or_a_scale_of_the_guide_changes_nothing(options):
    first, second = (estimate(READ, guide=guide, **options) for guide in (STATION, 7 - 1e6 * STATION))
    assert (second.low, second.median, second.high) == pytest.approx((first.low, first.median, first.high), rel=1e-3)
    assert first.low - 0.3 < TRUTH.min() < first.high + 0.3
    assert first.high - first.low < 2.5


def test_an_unrelated_guide_changes_nothing_and_the_user_is_told():
    alone, unused, weights = estimate(READ).to_frame(), 0, 0
    for seed in range(10, 22):
        with warnings.catch_warnings(record=True, action="always") as told:
            found = estimate(READ, guide=weather(seed)).to_frame()
        if any("do not show that the series follows the guide" in str(warning.message) for warning in told):
            unused += 1
            pd.testing.assert_frame_equal(found, alone, check_exact=True)
        else:
            (weight,) = re.findall(r"a weight of (\d+)%", " ".join(str(warning.message) for warning in told))
            weights += int(weight) / 100
    assert unused >= 6
    assert weights < 1


@pytest.mark.parametrize(
    ("guide", "cause"),
    [
        (STATION[:31], "too few different readings"),
        (0 * STATION, "the same value at every reading"),
        (STATION[::10], "too few values of its own between the readings"),
    ],
    ids=["short", "constant", "no denser"],
)
def test_a_guide_that_cannot_help_is_left_out(guide, cause):
    with pytest.warns(BridgeminWarning, match=cause):
        assert fit(READ, guide=guide).estimate().median == estimate(READ).median


def test_a_copy_of_the_series_gives_the_series():
    model = fit(READ, guide=TRUTH)
    assert model.fill(BETWEEN).to_numpy() == pytest.approx(np.tile(TRUTH[BETWEEN], (3, 1)).T, abs=1e-3)
    assert model.estimate().high <= TRUTH.min() + 1e-3


def test_the_intervals_widen_where_the_guide_has_a_hole_or_has_ended(led):
    patchy = STATION.drop(HOURS[101:160]).drop(HOURS[203:207])[: HOURS[402]]
    model, alone = fit(READ, guide=patchy), fit(READ)
    assert width(model, BETWEEN[:9]) < width(alone, BETWEEN[:9]) / 3
    for times in (BETWEEN[10:16], BETWEEN[41:], HOURS[-1:] + pd.Timedelta("9h")):
        with pytest.warns(BridgeminWarning, match="the guide has no values from"):
            assert width(model, times) == pytest.approx(width(alone, times), rel=0.1)
    with pytest.warns(BridgeminWarning, match="from 2026-03-10T13:00:00 to 2026-03-10T13:00:00"):
        assert width(model, BETWEEN[20:21]) > 1.5 * width(led, BETWEEN[20:21])
    with pytest.warns(BridgeminWarning, match="from 2026-03-18T18:00:00 to 2026-03-22T00:00:00 or in 2 shorter gaps"):
        assert model.estimate(level=READ.min()).chances[READ.min()] == 1


@ignoring("the guide has no values", r"at \S+ the guide goes far")
@pytest.mark.parametrize("hole", [slice(0, 0), slice(236, 244), slice(225, 260)], ids=["none", "short", "long"])
def test_a_flood_in_the_guide_outlives_averaging_and_a_hole_at_the_next_reading(hole):
    t, rng = np.arange(1201.0), np.random.default_rng(0)
    river = 0.3 * rng.standard_normal(len(t)).cumsum() + 40 * np.exp(-(((t - 215) / 3) ** 2))
    gauge = pd.Series(river + rng.normal(0, 0.7, len(t)), t).drop(t[hole])
    model = fit(t[::40], 0.8 * river[::40], guide=gauge)
    assert model.estimate(maximum=True).median == pytest.approx(0.8 * river.max(), rel=0.15)
    with pytest.warns(BridgeminWarning, match="at 215 the guide goes far beyond"):
        model.fill([214, 216])


def test_a_guide_whose_steps_point_the_wrong_way_is_turned_over():
    """A strong shared cycle hides that the rest of the series is negatively correlated with the guide."""
    wave = pd.Series(np.sin(2 * np.pi * HOURS.hour / 24), HOURS)
    series = np.exp(wave - STATION / 10 + weather(1, 0.8) / 50)
    model = fit(series[::7], guide=STATION + 6 * wave, log=True)
    assert model._model.facts.traits.following.slope < 0 < model._model._led.posterior.coefficient
    hidden = HOURS[3:470:7]
    assert np.abs(np.log(model.fill(hidden)["median"] / series[hidden])).mean() < 0.2


@ignoring("all values are positive", "an interval")
def test_a_guide_near_the_origin_of_a_logarithm_does_not_blow_up():
    """Where the guide is next to 0, its sd between its own readings is many times its value."""
    t = np.arange(401.0)
    guide = np.abs(np.random.default_rng(1).standard_normal(len(t)).cumsum())
    x = guide = np.maximum(guide - guide[::16].min(), 0) + 0.01
    model = fit(t[::16], (x * np.exp(np.sin(t) / 50))[::16], guide=(t[::4], guide[::4]), log=True, cycle="none")
    assert model.fill(t).high.max() < 2 * x.max()
    assert model.estimate(maximum=True).high < 2 * x.max()


def test_each_periods_table_tells_of_the_whole_hole():
    with pytest.warns(BridgeminWarning, match="no values from 2026-03-18T16:00:00 to 2026-03-22T00:00:00"):
        fit(READ, guide=STATION[:401]).estimate_per("day")


def test_a_gusty_guide_on_the_right_clock_gets_no_warning():
    for seed in range(4):
        assert (
            "When the guide rises"
            in fit(READ, guide=STATION + np.random.default_rng(seed + 20).normal(0, 1, 481)).summary()
        )


def test_a_guide_that_goes_on_leads_the_forecast():
    model, later = fit(READ[:-5], guide=STATION), HOURS[-45:]
    assert np.abs(model.fill(later)["median"] - TRUTH[later]).mean() < 0.5
    assert width(model, later) < width(fit(READ[:-5]), later) / 3


def test_gusts_of_the_guides_own_are_averaged_out():
    gusty = STATION + np.random.default_rng(5).normal(0, 1.5, len(HOURS))
    lost = HOURS[200:260]
    filled = fit(TRUTH.drop(lost), guide=gusty).fill(lost)["median"]
    regression = np.polyval(np.polyfit(gusty.drop(lost), TRUTH.drop(lost), 1), gusty[lost])
    assert np.abs(filled - TRUTH[lost]).mean() < np.abs(regression - TRUTH[lost]).mean()


@ignoring("the readings do not show")
@pytest.mark.parametrize(("hours", "words"), [(-1, "1 hour later"), (5, "5 hours earlier"), (-13, "13 hours later")])
def test_a_guide_on_another_clock_is_pointed_out(hours, words):
    with pytest.warns(BridgeminWarning, match=f"if its times were {words}"):
        fit(READ, guide=STATION.shift(hours, freq="h"))


def test_zones_are_matched_and_never_guessed(led):
    found = estimate(READ.tz_localize("UTC").tz_convert("Asia/Tokyo"), guide=STATION.tz_localize("UTC"))
    assert found.median == pytest.approx(led.estimate().median)
    with pytest.raises(ValueError, match="guide's times are dates with a time zone, and the series' are dates without"):
        fit(READ, guide=STATION.tz_localize("UTC"))
    with pytest.raises(ValueError, match="guide's times are plain numbers"):
        fit(READ, guide=STATION.reset_index(drop=True))
    with pytest.raises(ValueError, match="covers none of the readings"):
        fit(READ, guide=STATION.shift(30, freq="D"))
    with pytest.raises(TypeError, match=r"^guide: give t and x"):
        fit(READ, guide="station.csv")


def test_on_a_closed_market_the_guides_weekends_are_left_out():
    days = pd.date_range("2026-01-05", periods=200)
    index = np.exp(weather(2, 1, days) / 100)
    share = (50 * index**1.2 * np.exp(weather(3, 1, days) / 500))[days.day_of_week < 5]
    options = {"closed": "weekends", "dated": "end", "log": True}
    with_weekends, without = (fit(share[::7], guide=own, **options) for own in (index, index[share.index]))
    assert with_weekends.estimate().median == without.estimate().median
    days = share.index[:134]
    assert np.abs(without.fill(days)["median"] / share[days] - 1).mean() < 0.004


def test_a_long_record_does_not_lose_a_dip_that_only_the_guide_shows(monkeypatch):
    times = pd.date_range("2026-01-01", periods=1201, freq="h")
    guide = weather(4, times=times)
    guide.iloc[600:605] -= [0, 9, 18, 9, 0]
    with warnings.catch_warnings(action="ignore"):
        model = fit((guide + 0.2 * weather(5, 0.8, times))[::4], guide=guide)
    screened = model.estimate()
    monkeypatch.setattr(inquiry, "MOST_GAPS", 1000)
    whole = model.estimate()
    assert screened.median == pytest.approx(whole.median, abs=(whole.high - whole.low) / 10)
    assert screened.median == pytest.approx(guide.min(), abs=2)


def test_leaving_out_small_turns_changes_little_and_leaving_out_large_ones_is_told(monkeypatch):
    t = np.arange(2001.0)
    guide, own = np.random.default_rng(6).standard_normal((2, len(t))).cumsum(axis=1)

    def answer():
        found = estimate(t[::100], (guide + 0.3 * own)[::100], guide=(t, guide), level=np.median(guide))
        return np.array([found.low, found.median, found.high]), found.time_past[np.median(guide)][0]

    thinned, time = answer()
    monkeypatch.setattr(guided, "SMALLEST_TURN", 0)
    full, full_time = answer()
    assert thinned == pytest.approx(full, abs=np.ptp(full) / 10)
    assert time == pytest.approx(full_time, rel=0.02)
    monkeypatch.setattr(guided, "TURNS_GRANTED", 0)
    with pytest.warns(BridgeminWarning, match="more turns than can be drawn"):
        answer()


def test_the_command_reads_a_file_or_a_column_and_agrees_with_python(shell, led):
    table = pd.concat([READ.rename("mine"), STATION.rename("station")], axis=1, sort=True).rename_axis("time")
    table.to_csv("both.csv")
    table.mine.dropna().to_csv("mine.csv")
    table.station.to_csv("station.csv", sep=";", decimal=",", date_format="%d.%m.%Y %H:%M")
    expected = led.estimate().median
    for words in (
        ("mine.csv", "--guide", "station.csv"),
        ("mine.csv", "--guide", "both.csv", "--guide-value", "station"),
        ("both.csv", "--guide-value", "station"),
    ):
        assert shell.table("estimate", *words)["median"][0] == pytest.approx(expected)
    piped = shell("estimate", "-", "--guide-value", "station", "--plot", "plot.svg", stdin=table.to_csv())
    assert "Warning" not in piped.stderr
    assert "--guide-value station" in shell.refusal("estimate", "mine.csv", "--guide", "both.csv")
    assert shell.table("estimate", "both.csv", "--guide", "./both.csv", "--guide-value", "station").points[0] == 49
    assert "cannot read" in shell.refusal("estimate", "mine.csv", "--guide", "")
    assert "series itself" in shell.refusal("fill", "both.csv", "--value", "mine", "--guide-value", "mine")
    assert "only --model learned" in shell("fill", "mine.csv", "--guide", "station.csv", "--model", "local").stderr

    pd.concat([table.assign(site="a"), table.assign(site="b", mine=2 * table.mine)]).to_csv("sites.csv")
    by_site = shell.table("estimate", "sites.csv", "--guide-value", "station", "--by", "site")
    assert list(by_site["median"]) == pytest.approx([expected, 2 * expected])


def test_the_plots_show_the_guide(led):
    for figure in (led.plot(), led.plot("day"), led.estimate().plot()):
        (line,) = (line for line in figure.axes[0].lines if line.get_label() == "the guide, rescaled")
        assert np.corrcoef(line.get_ydata(), STATION)[0, 1] == pytest.approx(1)


@ignoring("only", "the guide has no values")
def test_a_backtest_sets_the_guided_model_beside_the_one_without(monkeypatch):
    monkeypatch.setattr("bridgemin.readings.backtest.windows.MOST_WINDOWS", 5)
    table = backtest(TRUTH, every=6, readings=15, model="learned", guide=STATION[:380]).to_frame().set_index("model")
    assert list(table.index) == ["learned", "guided"]
    assert table.fill_error.guided < 0.6 * table.fill_error.learned
