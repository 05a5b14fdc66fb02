import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bridgemin import BridgeminWarning, ConditionedBridge, estimate, read_points
from bridgemin.names import DEFAULT_MODEL
from tests.support import ROOT, Oracle

READINGS = ROOT / "configs/examples/readings.csv"
COLUMNS = ["series", "points", "t_first", "t_last", "observed", "median", "low", "high", "t_low", "t_high"]
COIN = "date,price\n" + "".join(
    f"2020-{month:02}-01,{price}\n" for month, price in enumerate([300, 900, 7000, 19000, 6000, 3500, 11000, 40000], 1)
)


def test_the_numbers_are_the_quantiles_of_the_papers_law(shell):
    t, x = [0, 1, 3, 4], [2.0, 1.0, 1.5, 3.0]
    text = "".join(f"{time},{value}\n" for time, value in zip(t, x, strict=True))
    row = shell.table("estimate", "-", "--sigma2", 0.5, "--confidence", 0.8, "--level", 0.5, stdin=text).iloc[0]
    oracle = Oracle(t, x, 0.5)
    assert list(row.index[:10]) == COLUMNS
    assert [float(oracle.survival(row[name])) for name in ("low", "median", "high")] == pytest.approx([0.9, 0.5, 0.1])
    assert row["chance_below_0.5"] == pytest.approx(1 - float(oracle.survival(0.5)))
    assert ConditionedBridge(t, x, 0.5).argmin.cdf([row.t_low, row.t_high]) == pytest.approx([0.1, 0.9])
    assert [row.points, row.t_first, row.t_last, row.observed, row.next_from, row.next_to] == [4, 0, 4, 1, 1, 3]


@pytest.mark.parametrize(
    ("words", "arguments"),
    [
        ([], {}),
        (["--maximum", "--log", "--level", 43], {"maximum": True, "log": True, "level": 43}),
        (["--until", "2026-04-15"], {"until": "2026-04-15"}),
    ],
    ids=["plain", "maximum", "until"],
)
def test_python_gives_the_same_answer(shell, words, arguments):
    found, row = estimate(read_points(READINGS), **arguments), shell.table("estimate", READINGS, *words).iloc[0]
    assert shell("estimate", READINGS, *words).stdout.rstrip() == found.summary()
    assert list(found.to_frame()) == list(row.index)
    assert [found.low, found.median, found.high] == pytest.approx([row.low, row["median"], row.high], rel=1e-14)
    assert found.t_low.round("s") == pd.Timestamp(row.t_low)
    assert found.plot().axes[0].get_ylabel() == "level"


def test_a_coin_needs_log_and_is_told_so(shell):
    shell.write("coin.csv", COIN)
    assert shell.table("estimate", "coin.csv").low[0] < 0
    assert "--log" in shell("estimate", "coin.csv").stderr
    assert "--log" in shell("estimate", "coin.csv", "--sigma2", 1e6).stderr
    assert 0 < shell.table("estimate", "coin.csv", "--log").low[0] < 300
    assert shell("estimate", "coin.csv", "--log").stderr == ""


@pytest.mark.parametrize("command", ["estimate", "sim-min", "prob-interval"])
def test_a_value_without_a_logarithm_is_refused_with_its_line(shell, command):
    shell.write("a.csv", "t,x\n3,2\n1,0\n2,5\n")
    assert "a.csv:3: --log needs values above 0" in shell.refusal(command, "a.csv", "--log")


@pytest.mark.parametrize(
    ("values", "words"), [([1, 2], "2 points say little"), ([5] * 9 + [6] + [5] * 9, "rounded")], ids=["two", "rounded"]
)
def test_scant_readings_get_an_interval_and_a_warning(values, words):
    with pytest.warns(BridgeminWarning) as caught:
        found = estimate(range(len(values)), values)
    assert words in str(caught[0].message)
    assert -np.inf < found.low < found.median < found.high <= min(values)
    assert found.t_low < found.t_high


def test_equal_values_need_a_variance(shell):
    shell.write("flat.csv", "0,5\n1,5\n2,5\n")
    assert "flat.csv: --sigma2 cannot be estimated, since all values" in shell.refusal("estimate", "flat.csv")
    assert shell.table("estimate", "flat.csv", "--sigma2", 1).high[0] < 5


def test_an_interval_of_no_width_is_refused(shell):
    assert "too narrow" in shell.refusal("estimate", "-", "--sigma2", 1e-40, stdin="0,5\n1,6\n")


def test_by_answers_for_each_series_and_a_bad_one_does_not_stop_the_others(shell):
    good = {"kitchen": [20.5, 19.0, 21.0, 20.0, 22.0], "=cellar": [9.0, 8.5, 9.5, 8.0, 9.1]}
    rows = [f"{t},{name},{values[t]}" for t in range(5) for name, values in (good | {"stuck": [3.0] * 5}).items()]
    shell.write("rooms.csv", "\n".join(["t,room,x", *rows]))
    table = shell.table("estimate", "rooms.csv", "--by", "room")
    assert list(table.series) == ["kitchen", "'=cellar", "stuck"]
    assert list(table.low[:2]) == pytest.approx([estimate(range(5), values).low for values in good.values()])
    assert table.low.isna()[2]
    printed = shell("estimate", "rooms.csv", "--by", "room", "--plot", "rooms.png", "--out", "out")
    assert "no answer for room = 'stuck'" in printed.stderr
    assert "kitchen" in printed.stdout


def test_price_bars_say_that_their_lows_answer_the_question(shell):
    bars = [
        f"2026-01-0{day},{close},{close + 2},{close - day},{close}" for day, close in enumerate([50, 48, 51, 49], 1)
    ]
    shell.write("bars.csv", "\n".join(["Date,Open,High,Low,Close", *bars]))
    assert "the lowest is 45, at 2026-01-04" in shell("estimate", "bars.csv").stderr
    assert "the highest is 53, at 2026-01-03" in shell("estimate", "bars.csv", "--maximum").stderr


def test_files_and_formats(shell):
    shell("estimate", READINGS, "--out", "out", "--plot", "answer.pdf")
    assert Path("answer.pdf").read_bytes().startswith(b"%PDF")
    run = json.loads(Path("out/manifest.json").read_text())["runs"]["estimate"]
    assert sorted(run["files"]) == ["estimate.csv", "estimate.pdf", "estimate.png", "estimate.tex"]
    assert run["config"]["model"] == DEFAULT_MODEL
    assert run["used"]["sigma2"] == list(shell.table("estimate", READINGS).sigma2)
    assert json.loads(shell("estimate", READINGS, "--format", "json").stdout)[0]["rows"][0]["observed"] == 39.54
    for form in ("latex", "markdown"):
        assert "39.54" in shell("estimate", READINGS, "--format", form).stdout


@pytest.mark.parametrize("command", ["estimate", "sim-argmin"])
def test_a_date_that_no_axis_can_show_is_still_plotted(shell, command):
    shell(command, READINGS, "--until", "9999-12-31", "--out", "out")
    assert Path(f"out/{command}.png").exists()


def test_a_small_job_loads_no_heavy_library():
    script = (
        "import sys; from bridgemin.cli import main; main(['estimate', sys.argv[1]], standalone_mode=False);"
        "print({'pandas', 'pydantic', 'matplotlib', 'scipy.optimize', 'scipy.stats'} & set(sys.modules))"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script, READINGS], capture_output=True, text=True, check=True
    ).stdout
    assert printed.endswith("set()\n")


def test_a_column_that_never_changes_is_not_suggested(shell):
    rows = [f"2026-03-01 {hour:02}:00,0,{130 + hour % 3},{hour % 2}" for hour in range(24)]
    shell.write("meter.csv", "\n".join(["Timestamp,Record Type,Glucose,Scans", *rows]))
    assert re.findall(r"--value (\S+)", shell.refusal("estimate", "meter.csv")) == ["Glucose", "Scans"]


def test_python_names_what_it_takes():
    with pytest.raises(TypeError, match="read_points"):
        estimate("readings.csv")
    with pytest.raises(ValueError, match="sigma2 must be"):
        estimate([0, 1], [0, 1], sigma2=-1)
