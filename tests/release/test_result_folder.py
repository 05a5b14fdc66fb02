"""A result folder that a release wrote can still be checked, compared and added to."""

import json
import shutil
import tarfile
from pathlib import Path

import pytest

from tests.release import RELEASES
from tests.support import ROOT


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def stored(shell, request):
    with tarfile.open(request.param / "results.tar.xz") as archive:
        archive.extractall(filter="data")
    return Path("stored")


def test_verify_passes_it_and_fails_it_once_edited(shell, stored):
    shell("verify", stored)
    (stored / "table2.tex").write_text("edited")
    assert "table2.tex" in shell("verify", stored, status=1).stdout


def test_a_fresh_run_agrees_with_it(shell, stored, reproduced):
    shutil.copytree(reproduced.folder, "fresh", ignore=shutil.ignore_patterns("beyond", "*.kept-*"))
    if (stored / "estimate.csv").exists():
        data = RELEASES[1] / "configs"
        shell("estimate", data / "readings.csv", "--level", 39, "--sigma2", "local", "--out", "fresh")
        shell("backtest", data / "dense.csv", "--sigma2", "local", "--sigma2", "auto", "--out", "fresh")
    shell("verify", "fresh", "--against", stored, "--rtol", 1e-7, "--atol", 1e-10)
    shell("verify", stored, "--against", "fresh")


def test_a_run_can_be_added_to_it(shell, stored):
    before = {path.name: path.read_bytes() for path in stored.iterdir() if path.name != "manifest.json"}
    runs_before = json.loads((stored / "manifest.json").read_text())["runs"]

    shell("sim-min", "--set", "points=[[0, 0], [1, 1]]", "--set", "show=summary", "--out", stored)

    runs = json.loads((stored / "manifest.json").read_text())["runs"]
    assert runs.keys() == {*runs_before, "sim-min"}
    assert {name: runs[name] for name in runs_before} == runs_before
    assert {name: (stored / name).read_bytes() for name in before} == before
    shell("verify", stored)


def test_a_run_can_be_repeated_into_it(shell, stored):
    names = {path.name for path in stored.iterdir()}
    shell("sim-min", ROOT / "configs/figure2.yaml", "--out", stored, "--resume")
    assert {path.name for path in stored.iterdir() if not path.name.startswith(".")} == names
    shell("verify", stored)


@pytest.mark.parametrize("stored", RELEASES[1:2], indirect=True)
def test_a_table_that_has_gained_columns_is_still_compared_in_the_others(shell, stored):
    shutil.copytree(stored, "fresh")
    shell("estimate", RELEASES[1] / "configs/readings.csv", "--level", 39, "--sigma2", "auto", "--out", "fresh")
    assert "estimate.csv, row #1, median:" in shell("verify", "fresh", "--against", stored, status=1).stdout


def test_a_study_passes_and_agrees_with_a_new_run_whose_tables_have_gained_columns(shell):
    with tarfile.open(RELEASES[4] / "study.tar.xz") as archive:
        archive.extractall(filter="data")
    shell("verify", "study")
    configs = RELEASES[4] / "configs"
    shell("ou-sensitivity", configs / "pulls.yaml", "--out", "fresh")
    shell("ou-sensitivity", configs / "assumed.yaml", "--set", "show=[errors, quotients]", "--out", "fresh")
    shell("sim-argmin", configs / "times.yaml", "--out", "fresh")
    shell("compare-strategies", configs / "limit.yaml", "--out", "fresh")
    # The fit of the run `known` has been corrected, so that run is not repeated.
    assert shell("verify", "fresh", "--against", "study", "--partial").stderr.count("has more columns") >= 1
