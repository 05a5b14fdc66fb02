import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bridgemin.paper.verify import comparison as comparisons
from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.pooled import compare_pooled
from tests.support import follows


def table(files, name):
    return pd.read_csv(io.BytesIO(files[name]))


def as_file(frame):
    return frame.to_csv(index=False).encode()


def failing(found):
    return [comparison.cell for comparison in found if comparison.problems]


def pool(files, name):
    return next(comparison for comparison in compare_pooled(files) if comparison.cell == name)


def test_the_families_of_tests_share_one_false_alarm_in_a_thousand():
    shares = comparisons.CELL_FALSE_ALARMS, comparisons.POOLED_FALSE_ALARMS, comparisons.RERUN_FALSE_ALARMS
    assert sum(shares) == pytest.approx(0.001)


@pytest.mark.parametrize("name", ["table2", "table5a", "table5b"])
def test_a_common_shift_passes_each_cell_and_fails_the_pool(files, name):
    frame = table(files, f"{name}.csv")
    shift = frame["exact"] + 1.5 * frame["se"] - frame["mean"]
    for column in ("mean", "ci_low", "ci_high"):
        frame[column] += shift
    files[f"{name}.csv"] = as_file(frame)
    assert failing(compare_with_paper(files)) == []
    assert any(cell.lower().replace(" ", "").startswith(name) for cell in failing(compare_pooled(files)))


def test_bars_that_each_pass_can_fail_together(files):
    frame = table(files, "figure4.csv")
    expected = 10_000 * frame["exact"]
    frame["count"] = (expected + 2.3 * np.sqrt(expected) * np.array([1, -1, -1, 1, -1, 1, -1, 1, 1, -1])).round()
    files["figure4.csv"] = as_file(frame.assign(frequency=frame["count"] / 10_000))
    assert failing(compare_with_paper(files)) == []
    assert failing(compare_pooled(files)) == ["Figure 4"]


def test_the_chi_square_is_pearsons(files):
    frame = table(files, "figure3.csv")
    expected = stats.chisquare(frame["count"], 10_000 * frame["exact"] / frame["exact"].sum()).pvalue
    assert pool(files, "Figure 3").p_values["the bars do not follow the exact law"] == pytest.approx(expected)


def test_p_values_of_a_histogram_with_sparse_bars_and_outliers_are_uniform(files):
    frame = table(files, "figure2-histogram.csv")
    rng = np.random.default_rng(1)
    p_values = []
    for _ in range(200):
        counts = rng.multinomial(10_000, [*frame["exact"], 1 - frame["exact"].sum()])[:-1]
        drawn = {"figure2-histogram.csv": as_file(frame.assign(count=counts, frequency=counts / 10_000))}
        p_values.append(list(pool(drawn, "Figure 2").p_values.values()))
    for of_one_test in np.transpose(p_values):
        assert follows(of_one_test, "uniform")


@pytest.mark.parametrize(
    ("name", "column", "value", "problem"),
    [
        pytest.param("table4.csv", "exact", 0, "not positive", id="exact errors of 0"),
        pytest.param("table4.csv", "se", np.nan, "has no se", id="no simulation"),
        pytest.param("figure3.csv", "count", 0, "no draws", id="empty bars"),
        pytest.param("figure3.csv", "exact", 0, "too few draws", id="impossible bars"),
    ],
)
def test_a_pool_that_cannot_be_tested_fails(files, name, column, value, problem):
    files[name] = as_file(table(files, name).assign(**{column: value}))
    assert any(problem in comparison.failure() for comparison in compare_pooled(files))
