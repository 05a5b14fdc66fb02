"""`run` gives what the command does."""

import json
from pathlib import Path
from threading import Thread

import numpy as np
import pandas as pd
import pytest

from bridgemin import BridgeminWarning, read_points, run
from tests.support import ROOT

READINGS = ROOT / "configs/examples/readings.csv"
COMMANDS = {
    "table2": ("compare-strategies", {"paths": 400, "n": [2, 4]}),
    "table5a": ("ou-sensitivity", {"paths": 400, "n": 2}),
    "section3.2a": ("prob-interval", {}),
    "example3.1": ("prob-interval", {}),
    "figure2": ("sim-min", {"samples": 500, "seed": 7}),
    "figure3": ("sim-argmin", {"samples": 500}),
}


def words_for(name):
    command, keys = COMMANDS[name]
    return [command, ROOT / f"configs/{name}.yaml", *(f"--set={key}={value}" for key, value in keys.items())]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_table_has_the_numbers_of_the_command(shell, name):
    report = run(name, **COMMANDS[name][1])
    printed = json.loads(shell(*words_for(name), "--format", "json").stdout)
    assert len(printed) == len(report.tables)
    for table, frame in zip(printed, report.tables.values(), strict=True):
        assert table["rows"] == frame.astype(object).where(frame.notna(), None).to_dict("records")
    assert report.table is next(iter(report.tables.values()))
    assert repr(report) == shell(*words_for(name)).stdout.rstrip()


def test_pairs_and_targets_are_there():
    assert ("pairs" in run("section3.2a").tables, list(run("example3.1").tables)) == (True, ["targets"])


def test_save_writes_the_folder_of_the_command(shell):
    report = run("figure2", **COMMANDS["figure2"][1])
    report.table.iloc[:, -1] = 0
    report.save("saved")
    shell(*words_for("figure2"), "--out", "out")
    saved, out = ({path.name: path.read_bytes() for path in Path(folder).iterdir()} for folder in ("saved", "out"))
    manifests = [json.loads(files.pop("manifest.json"))["runs"]["figure2"] | {"seconds": 0} for files in (saved, out)]
    assert (saved, manifests[0]) == (out, manifests[1])


def test_save_loses_nothing_and_works_in_a_thread(shell):
    report = run("example3.1")
    thread = Thread(target=report.save, args=["out"])
    thread.start()
    thread.join()
    shell.write("out/example3.1.csv", "mine")
    with pytest.warns(BridgeminWarning, match="kept as example3.1.csv.kept-1"):
        report.save(Path("out"))
    with pytest.raises(OSError, match="a file has this name"):
        report.save("out/manifest.json")


def test_the_input_is_safe_from_wherever_it_is_saved(shell, monkeypatch):
    report = run("sim-min", points=shell.write("sim-min.csv", "0,0\n1,1\n"), sigma2=1)
    Path("below").mkdir()
    monkeypatch.chdir("below")
    with pytest.raises(OSError, match="could overwrite the input"):
        report.save("..")


def test_the_warnings_are_those_of_the_command(shell):
    with pytest.warns(BridgeminWarning) as caught:
        run("table2", paths=5, n=2)
    told = shell("compare-strategies", ROOT / "configs/table2.yaml", "--paths", 5, "--set", "n=2").stderr
    assert [(f"Warning: {warning.message}\n", warning.filename) for warning in caught] == [(told, __file__)]


def test_a_config_comes_in_any_form_and_is_left_as_it_was(shell):
    config = {"experiment": "compare-strategies", "n": np.array([2, 3]), "bridges": ((0, np.float64(2)),), "paths": 0}
    shell.write("mine.yaml", "experiment: compare-strategies\nn: [2, 3]\nbridges: [0, 2]\n")
    tables = [
        run(config).table,
        run("mine.yaml", paths=0).table,
        run(Path("mine.yaml"), paths=0).table,
        run("compare-strategies", n=range(2, 4), bridges=[0, 2], paths=0).table,
        run(config | {"bridges": [[0, 1]]}, **{"bridges.0.1": 2}).table,
    ]
    assert all(table.equals(tables[0]) for table in tables)
    assert config["bridges"] == ((0, 2),)
    assert run("beyond/eqp-fit", n=4, show="errors").table.equals(run("eqp-fit", n=4, show="errors").table)


@pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")
def test_points_may_be_a_series_or_columns():
    series = read_points(READINGS)
    forms = [READINGS, series, {"t": series.index.to_series(), "x": series}]
    tables = [run("prob-interval", points=points, sigma2="local").table for points in forms]
    for table in tables:
        pd.testing.assert_frame_equal(table, tables[0])


@pytest.mark.parametrize(
    ("config", "keys", "message"),
    [
        ("tabel2", {}, "did you mean 'table2'"),
        ("table2", {"path": 5}, "^path: unknown key; did you mean 'paths'"),
        ("table2", {"paths": -1}, "^paths: must be"),
        ("table2", {"jobs": 0}, "^jobs must be at least 1"),
        ("table2", {"jobs": 2, "scheduler": "x"}, "give jobs or scheduler"),
        ("table2", {"models.0.beta": 1}, "^the config has no models"),
        ({"n": 2}, {}, "^experiment: this key is required"),
        ("sim-min", {}, "no points are given"),
    ],
)
def test_a_refusal_speaks_of_arguments(config, keys, message):
    with pytest.raises(ValueError, match=message) as refused:
        run(config, **keys)
    assert "--" not in str(refused.value)


def test_a_notebook_shows_tables_and_plots_with_names_as_text():
    report = run("compare-strategies", strategies=["eqd", {"name": "<b>&", "points": [0.5]}], n=1, paths=0)
    shown = report._repr_html_()
    assert (shown.count("<table"), shown.count("<img"), "&lt;b&gt;&amp;" in shown, "<b>&" in shown) == (
        2,
        1,
        True,
        False,
    )
    assert report.plot("error-plot").axes[0].get_xlabel() == report.plot().axes[0].get_xlabel() != ""
    with pytest.raises(ValueError, match="has the plots 'error-plot'"):
        report.plot("histogram")
