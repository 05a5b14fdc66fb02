"""Stretches, periods, levels, bounds and fill, as a user meets them. Each test runs under every model."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bridgemin import BridgeminWarning, fit, read_points
from tests.support import RANDOM_MODELS

TIMES = pd.date_range("2026-03-22", periods=14 * 24, freq="h", tz="Europe/Berlin")
TIMES = TIMES[TIMES.hour.isin([7, 13, 19]) & (TIMES.day != 25)].rename("time")
WAVE = np.array([-4, 5, 1] * 13) + np.linspace(4, 22, len(TIMES)) + np.random.default_rng(0).standard_normal(len(TIMES))
AIR = pd.Series(WAVE.round(1), TIMES, name="air")
BERLIN = ["--timezone", "Europe/Berlin"]
pytestmark = pytest.mark.filterwarnings(
    "ignore:(the points do not fit|all values are positive|an interval reaches|.*no reading)"
)


@pytest.fixture(params=RANDOM_MODELS)
def air(shell, request):
    """The command-line arguments that name the file and the model."""
    AIR.to_csv("air.csv")
    return ["air.csv", "--model", request.param]


def model_of(air, **options):
    return fit(read_points("air.csv", timezone="Europe/Berlin"), model=air[-1], **options)


def test_tonight_is_not_answered_from_two_weeks_ago(shell, air):
    words = ["estimate", *air, *BERLIN, "--level", 1, "--until", "2026-04-05T08:00"]
    assert shell.table(*words).chance_below_1[0] == 1
    assert "--since 2026-04-04T19:00:00+02:00" in shell(*words).stderr
    words += ["--from", "2026-04-04T22:00"]
    tonight = shell.table(*words).iloc[0]
    assert (tonight.chance_below_1 < 0.1, tonight.points, np.isnan(tonight.observed)) == (True, 0, True)
    assert tonight.since == "2026-04-04T22:00:00+02:00" <= tonight.t_low < tonight.t_high <= tonight.until
    printed = shell(*words, "--plot", "tonight.png").stdout
    assert "about the stretch from 2026-04-04T22:00:00+02:00 to 2026-04-05T08:00:00+02:00" in printed
    assert (
        printed.rstrip()
        == model_of(air).estimate(level=1, since="2026-04-04T22:00", until="2026-04-05T08:00").summary()
    )


def test_each_night_has_a_row_by_the_clock_also_without_readings(shell, air):
    words = ["estimate", *air, *BERLIN, "--level", 3, "--since", "2026-03-22T12:00"]
    nights = shell.table(*words, "--per", "day")
    assert {since[11:16] for since in nights.since} == {"12:00"}
    assert list(nights.since[1:]) == list(nights.until[:-1])
    assert list(nights.points[:5]) == [3, 3, 2, 1, 3]
    in_python = model_of(air).estimate_per("day", level=3, since="2026-03-22T12:00")
    assert list(in_python) == list(nights) == list(shell.table(*words))
    assert list(in_python.chance_below_3) == pytest.approx(list(nights.chance_below_3))
    assert in_python.until[6] - in_python.since[6] == pd.Timedelta(hours=23)

    alone = model_of(air).estimate(level=3, since=nights.since[2], until=nights.until[2])
    assert alone.chances[3] == pytest.approx(nights.chance_below_3[2], abs=0.06)
    assert nights.time_below_3.sum() == pytest.approx(shell.table(*words).time_below_3[0], rel=0.1)
    assert len(shell(*words, "--per", "day", "--plot", "nights.png").stdout.splitlines()) > len(nights)
    assert shell.table("estimate", *air, *BERLIN, "--per", "day").points[3] == 0


def test_days_are_those_of_the_files_own_offset(shell):
    AIR.tz_localize(None).tz_localize("Asia/Tokyo").to_csv("tokyo.csv")
    days = shell.table("estimate", "tokyo.csv", "--per", "day")
    assert (
        days.since[1]
        == "2026-03-23T00:00:00+09:00"
        == fit(read_points("tokyo.csv")).estimate_per("day").since[1].isoformat()
    )
    AIR.to_csv("berlin.csv")
    assert "several offsets" in shell("estimate", "berlin.csv", "--per", "day").stderr


def test_the_crossing_has_a_line_apart_from_the_extreme(shell, air):
    found = model_of(air).estimate(maximum=True, level=15)
    assert found.first_past[15].high < found.t_low
    assert found.first_past[15].high <= AIR.index[AIR >= 15][0]
    keys = [line.partition(":")[0] for line in found.summary().splitlines()]
    assert keys[-5:] == ["When highest", "Likeliest gap", "Went above 15", "Time above 15", "First above 15"]
    assert found.time_past[15].low < found.time_past[15].mean < found.time_past[15].high


def test_fill_gives_the_same_in_python_and_goes_through_the_readings(shell, air):
    table = shell.table("fill", *air, *BERLIN, "--every", "1h", "--paths", 3)
    assert list(table) == ["t", "median", "low", "high", "path_1", "path_2", "path_3", "is_reading"]
    assert table.pop("is_reading").sum() == len(AIR)
    filled, paths = model_of(air).fill("1h"), model_of(air).paths("1h", count=3)
    assert list(table.t) == [time.isoformat() for time in filled.index]
    assert table.iloc[:, 1:].to_numpy() == pytest.approx(filled.join(paths).to_numpy())
    for column in (filled.low, filled.high, paths.path_2):
        assert list(column[AIR.index]) == pytest.approx(list(AIR))
    backwards = model_of(air).fill(AIR.index[[5, 2, 5]])
    assert list(backwards["median"]) == pytest.approx(list(AIR.iloc[[5, 2, 5]]))
    assert model_of(air).plot(paths=2).axes and model_of(air).plot("week").axes  # noqa: PT018


def test_nothing_crosses_a_bound(shell, air):
    bounds = ["--floor", AIR.min(), "--ceiling", AIR.max() + 0.1]
    filled = shell.table("fill", *air, *bounds, "--paths", 50, "--until", "2026-04-20").iloc[:, 1:-1]
    days = shell.table("estimate", *air, *bounds, "--per", "day", "--maximum")[["low", "median", "high"]]
    for values in (filled, days, shell.table("estimate", *air, *bounds)[["low", "median", "high"]]):
        assert AIR.min() <= values.min().min() <= values.max().max() <= AIR.max() + 0.1
    line = 2 + AIR.argmax()
    assert f"air.csv:{line}: --ceiling needs values of at most" in shell.refusal(
        "fill", *air, "--ceiling", AIR.max() - 0.1
    )


def test_frost_is_never_sent_to_the_logarithm_and_a_ruled_out_level_is_flagged(shell, air):
    (AIR - AIR.min() + 0.3).to_csv("air.csv")
    for command in ("estimate", "fill"):
        assert not re.search("--floor|--log", shell(command, *air).stderr)
    # Readings that crowd against 0 are no temperature.
    (np.exp(AIR / 2) - np.exp(AIR.min() / 2) + 0.01).to_csv("air.csv")
    assert "--floor 0" in shell("estimate", *air).stderr
    assert "--floor 0" in shell("fill", *air).stderr
    for words in (["estimate", *air], ["sim-min", "air.csv", "--sigma2", "local"]):
        assert "--log" not in shell(*words, "--level", 0).stderr
        assert "--log rules out going below 0" in shell(*words, "--level", 0, "--log").stderr
    with pytest.warns(BridgeminWarning, match="floor=0.0 rules out going below -1"):
        found = model_of(air, floor=0).estimate(level=-1)
    assert (found.chances[-1], found.time_past[-1].high, found.first_past[-1].median) == (0, 0, pd.NaT)


@pytest.mark.parametrize(
    "words",
    [["estimate"], ["estimate", "--per", "week", "--level", 9], ["fill", "--every", "day"]],
    ids=["whole", "per week", "fill"],
)
def test_several_series_give_the_same_in_any_number_of_processes_and_every_format(shell, air, words):
    pd.concat({"=a": AIR + 50, "b_": 2 * AIR + 30, "lone": AIR[:1]}, names=["site"]).to_csv("air.csv")
    words = [*words, *air, *BERLIN, "--by", "site", "--log"]
    printed = shell(*words, "--format", "csv")
    assert printed.stdout == shell(*words, "--format", "csv", "--jobs", 2).stdout
    assert "no answer for site = 'lone'" in printed.stderr
    (table,) = json.loads(shell(*words, "--format", "json", "--out", "out").stdout)
    assert {row["series"] for row in table["rows"]} == {"=a", "b_", "lone"}
    # The formats do not depend on the model, so the quickest will do.
    for form in ("table", "markdown", "latex") if "auto" in air else ():
        assert "b" in shell(*words, "--format", form).stdout
    assert Path(f"out/{words[0]}.png").exists()


REFUSED = {
    "--since must be before the last reading": ["estimate", "--since", "2027-01-01"],
    "--until must be after the start": ["estimate", "--since", "2026-03-25", "--until", "2026-03-24"],
    "over the limit of 10,000,000": ["estimate", "--per", "0.01s"],
    "--every: a step of 0.1 seconds": ["fill", "--every", "0.1s"],
    "--paths: 1,000,000 paths": ["fill", "--paths", "1e6"],
    "--floor must be below --ceiling": ["fill", "--floor", 1, "--ceiling", 1],
    "leave out --model": ["estimate", "--model", "auto", "--sigma2", 2],
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_asked_is_refused(shell, message):
    AIR.to_csv("air.csv")
    assert message in shell.refusal(*REFUSED[message], "air.csv")
