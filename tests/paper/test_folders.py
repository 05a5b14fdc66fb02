"""`verify --against`."""

import json
import shutil

import pandas as pd
import pytest

from tests.paper.support import RESULTS, edit


def test_against_another_run(shell, copy):
    edit(copy / "table1-costs.csv", 0, "time_ratio", 50)
    edit(copy / "table2.csv", 0, "mean", 1e-12)
    shell("verify", copy, "--against", RESULTS)
    edit(copy / "beyond/adaptive.csv", 1, "mean", 1e-5)
    assert "strategy = eqp, n = 16, mean:" in shell("verify", copy, "--against", RESULTS, status=1).stdout
    shell("verify", copy, "--against", RESULTS, "--rtol", 1e-3)

    shutil.rmtree(copy / "beyond")
    assert "beyond/ is only in" in shell("verify", copy, "--against", RESULTS).stderr
    (copy / "table3.tex").unlink()
    pd.read_csv(copy / "figure2.csv").drop(index=2).to_csv(copy / "figure2.csv", index=False)
    printed = shell("verify", copy, "--against", RESULTS, status=1).stdout
    assert "table3.tex: the file is missing from copy" in printed
    assert "statistic = median: the row is missing from copy" in printed


def test_nothing_to_compare_is_no_pass(shell):
    shell("verify", ".", "--against", ".", status=1)


def test_strict_fails_a_missing_subfolder(shell, copy):
    shell("verify", copy, "--against", RESULTS, "--strict")
    shutil.rmtree(copy / "beyond")
    assert "FAIL beyond/ is only in" in shell("verify", copy, "--against", RESULTS, "--strict", status=1).stdout


def as_first_release(folder):
    """Remove the files that the first release did not write, and their records in the manifest."""
    for part in (folder, folder / "beyond"):
        manifest = json.loads((part / "manifest.json").read_text())
        del manifest["pages"]
        manifest["runs"].pop("eqp-fit", None)
        (part / "manifest.json").write_text(json.dumps(manifest))
    for path in [folder / "report.tex", *folder.glob("beyond/eqp-fit.*")]:
        path.unlink()


@pytest.mark.parametrize("older_first", [True, False], ids=["older first", "newer first"])
def test_files_that_an_older_release_lacks_fail_only_under_strict(shell, copy, older_first):
    as_first_release(copy)
    one, other = (copy, RESULTS) if older_first else (RESULTS, copy)
    warnings = shell("verify", one, "--against", other).stderr
    assert "report.tex is only in" in warnings
    assert "beyond/eqp-fit.csv is only in" in warnings
    assert "FAILED: 5 problems" in shell("verify", one, "--against", other, "--strict", status=1).stdout


@pytest.mark.parametrize("name", ["report.tex", "beyond/eqp-fit.csv"])
def test_a_newer_file_that_was_written_and_lost_fails(shell, copy, name):
    (copy / name).unlink()
    assert f"{name}: the file is missing from copy" in shell("verify", copy, "--against", RESULTS, status=1).stdout


def test_compiling_the_report_in_the_folder_changes_nothing(shell, copy):
    (copy / "report.pdf").write_bytes(b"%PDF")
    shell("verify", copy, "--against", RESULTS, "--strict")
