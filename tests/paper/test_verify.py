import pandas as pd
import pytest

from bridgemin.paper.report.pages import comparison_page
from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.folders import read_folder
from tests.paper.support import RESULTS, edit
from tests.support import ROOT


def failures(folder):
    return [comparison.failure() for comparison in compare_with_paper(read_folder(folder)) if comparison.problems]


def test_the_committed_results_pass_and_show_the_errata(shell):
    printed = shell("verify", RESULTS).stdout
    assert "Erratum: Table 1, set 3, result: paper 0.003053658531871728, ours 0.00184952164395" in printed
    assert "6 show known errata and 0 fail" in printed
    assert "Of 11 pools of cells, 11 agree" in printed
    assert (RESULTS / "README.md").read_text() == comparison_page(compare_with_paper(read_folder(RESULTS)))


# The command, its config, what is changed, and the failure that must follow.
WRONG_RUNS = {
    "too much variance in the paths": (
        "compare-strategies",
        "table2",
        ["--sigma2", 1.3],
        "Table 2, x1 = 1, eqd, n = 2: the centre is not the paper's",
    ),
    "another minimum subtracted": (
        "compare-strategies",
        "table2",
        ["--set", "subtract=path"],
        "eqd, n = 2: the width is not the paper's",
    ),
    "too few paths": ("compare-strategies", "table4", ["--paths", 250], "eqp, n = 2: the width is not the paper's"),
    "too much variance in the minimum": (
        "sim-min",
        "figure2",
        ["--sigma2", 1.3],
        "Figure 2, mean: the centre is not the paper's",
    ),
    "too few draws": ("sim-min", "section4", ["--samples", 5000], "Section 4, set 2, interval from 0: the width"),
    "other points": (
        "sim-argmin",
        "figure4",
        ["--set", "points=[[0, 0], [1, 0]]"],
        "Figure 4, bar from 0 to 0.1: the count",
    ),
    "an exact value off in its last digits": (
        "prob-interval",
        "section3.2a",
        ["--sigma2", 1.01],
        "Section 3.2, first example, interval from 0: it does not",
    ),
}


@pytest.mark.parametrize(("command", "config", "words", "message"), WRONG_RUNS.values(), ids=WRONG_RUNS)
def test_a_wrong_model_or_procedure_fails_by_cell(shell, copy, command, config, words, message):
    shell(command, ROOT / f"configs/{config}.yaml", *words, "--out", copy)
    assert any(message in failure for failure in failures(copy))


def test_edits_and_losses_are_named(shell, copy):
    edit(copy / "table2.csv", 1, "mean", 1e-4)
    edit(copy / "table5b.csv", 0, "exact", 1e-5)
    edit(copy / "figure2.csv", 1, "estimate", 1e-6)
    pd.read_csv(copy / "table5a.csv").drop(index=7).to_csv(copy / "table5a.csv", index=False)
    (copy / "table3.csv").write_bytes(b"\xff\x00junk")
    (copy / "table4.tex").write_text("edited")
    (copy / "report.tex").write_text("edited")
    (copy / "README.md").write_text("a page of the user's own")
    (copy / "figure3.pdf").unlink()
    edit(copy / "beyond/adaptive.csv", 0, "mean", 1e-6)
    manifest = copy / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"table1.tex"', '"other.tex"'))
    (copy / "figure4.csv").unlink()
    printed = shell("verify", copy, status=1).stdout
    for message in (
        "Table 2, x1 = 1, eqd, n = 4: the mean is not the middle of its interval",
        "strategy = eqp, n = 2, exact: 0.21220",
        "figure2.csv: it is not the file",
        "Table 5a, beta = 4, sigma2 = 1, eqd, n = 4: its row in table5a.csv is missing",
        "table3.csv cannot be read",
        "table4.tex: it is not the file",
        "report.tex: it is not the file",
        "beyond/adaptive.csv: it is not the file",
        "table1.tex: it is not the file",
        "figure3.pdf: the file is missing",
        "the file figure4.csv is missing",
    ):
        assert message in printed
    assert "README" not in printed
