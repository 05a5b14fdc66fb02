"""The outputs `distribution`, `location` and `draws` of a comparison, and paths with a free end."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bridgemin import BridgeminWarning, limits, run
from bridgemin.running import runner
from tests.support import ROOT, Z, has_mean

pytestmark = pytest.mark.filterwarnings("ignore:too few paths:bridgemin.BridgeminWarning")
COMPARE = {"experiment": "compare-strategies"}
WHOLE = ["errors", "distribution", "location", "draws"]
REFERENCE = pd.read_csv(ROOT / "tests/reference/error-law.csv", na_values="free")


def walk(t, x0, x1, count, rng):
    x = x0 + np.insert(rng.normal(0, np.sqrt(np.diff(t)), (count, len(t) - 1)).cumsum(axis=1), 0, 0, axis=1)
    return x if x1 is None else x + (x1 - x[:, -1:]) * (t - t[0]) / (t[-1] - t[0])


def evenly(f, n, rng):
    times = np.linspace(*f.bounds, n + 1 if f.ends[1] is None else n + 2)
    f(times[1 : n + 1])


MODELS = ["brownian", {"name": "ou", "beta": 2}, {"name": "ou-grid", "beta": 2, "grid": 8}]
MODELS += [{"name": "fractional", "hurst": 0.6, "grid": 8}, {"name": "integrated", "grid": 6}]
MODELS += [{"function": walk, "grid": 8}]
EVERYTHING = COMPARE | {"model": MODELS, "bridges": [[1, 2], [1, "free"]], "interval": [3, 7], "sigma2": 0.5, "n": 3}
EVERYTHING |= {"strategies": ["eqd", "rnd", "eqp", "adaptive", evenly, [4, 5, 6.5]], "paths": 150}
EVERYTHING |= {"tolerance": [0.3, 0.6], "quantiles": [0.2, 0.9], "show": WHOLE}
CELL = ["model", "x1", "strategy"]


@pytest.fixture(scope="module")
def everything():
    with pytest.warns(BridgeminWarning):
        return run(EVERYTHING).tables


def test_draws_are_measured_from_the_paths_own_minimum():
    draws = run(COMPARE, bridges=[0, 0], strategies=["eqd", "rnd"], n=16, paths=20_000, show="draws").table
    assert has_mean(draws.query("strategy == 'eqd'").error > 0.25, REFERENCE["above_0.25"][0])


@pytest.mark.parametrize(
    "row", REFERENCE.to_dict("records"), ids=lambda row: f"{row['strategy']}{row['n']} {row['x1']}"
)
def test_the_tables_agree_with_the_reference_in_any_units(row):
    """The bridge lasts 4 and has the sd 3. The reference's distances are simulated too."""
    ends = [5, "free" if np.isnan(row["x1"]) else 5 + 3 * row["x1"]]
    keys = {"bridges": ends, "interval": [-1, 3], "sigma2": 9 / 4, "strategies": row["strategy"], "n": row["n"]}
    tables = run(COMPARE, **keys, paths=30_000, tolerance=0.75, confidence=1 - 1e-7, show=WHOLE[:3]).tables
    errors, location = tables["errors"].iloc[0], tables["location"].iloc[0]
    assert errors.exact == pytest.approx(3 * row["mean"], abs=2e-6)
    assert errors.ci_low < errors.exact < errors.ci_high
    assert abs(location["mean"] - 4 * row["location"]) < Z * np.hypot(location.se, 4 * row["location_se"])
    table = tables["distribution"].set_index("statistic")
    assert list(table.index) == ["std", "rms", "median", "q0.95", "above_0.75"]
    expected = [3 * row["std"], 3 * row["rms"], 3 * row["q0.95"], row["above_0.25"]]
    assert table.exact.drop("median").tolist() == pytest.approx(expected, abs=2e-6)
    assert table.eval("ci_low < exact < ci_high").all()


def test_the_intervals_hold_as_often_as_they_say():
    keys = {"strategies": "eqp", "n": 3, "paths": 600, "tolerance": 0.3, "confidence": 0.8, "show": "distribution"}
    tables = run(COMPARE, **keys, bridges=[[k, k + 1] for k in range(300)]).table
    held = tables.eval("ci_low <= exact <= ci_high").groupby(tables.statistic).sum()
    # Those that come from counts are conservative, by up to 3% at so many paths.
    assert held.between(stats.binom.ppf(1e-6, 300, 0.8), stats.binom.isf(1e-6, 300, 0.83)).all(), held


def test_every_table_is_a_summary_of_the_draws(everything):
    draws = everything["draws"].groupby(CELL, dropna=False, sort=False)
    assert draws.ngroups == 72
    table = everything["distribution"].groupby("statistic").estimate
    plain = {
        "std": draws.error.std(),
        "rms": draws.error.agg(lambda errors: np.sqrt(np.mean(errors**2))),
        "median": draws.error.median(),
        "q0.2": draws.error.quantile(0.2),
        "q0.9": draws.error.quantile(0.9),
        "above_0.3": draws.error.agg(lambda errors: np.mean(errors > 0.3)),
    }
    for name, values in plain.items():
        assert table.get_group(name).tolist() == pytest.approx(values.tolist(), rel=5e-4), name
    assert everything["location"]["mean"].tolist() == pytest.approx(draws.location_error.mean().tolist())
    assert everything["draws"].error.min() >= 0
    assert everything["draws"].location_error.between(0, 4).all()


def test_a_strategy_of_ones_own_gets_what_the_built_in_one_gets(everything):
    draws = everything["draws"].groupby("strategy")[["error", "location_error"]]
    # On a grid, a time halfway between two nodes could go to either, and these times are not such.
    assert draws.get_group("evenly").to_numpy() == pytest.approx(draws.get_group("eqd").to_numpy(), abs=1e-6)


def test_only_fixed_times_on_brownian_paths_have_an_exact_law(everything):
    table = everything["distribution"]
    expected = (table.model == "brownian") & table.strategy.isin(["eqd", "eqp", "own"])
    assert table.exact.notna().tolist() == expected.tolist()


@pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")
def test_asking_for_them_changes_no_other_table(everything):
    pd.testing.assert_frame_equal(run(EVERYTHING, show="errors").table, everything["errors"], check_exact=True)
    alone = run(EVERYTHING, show="location", exact=False).table
    pd.testing.assert_frame_equal(alone, everything["location"], check_exact=True)


def test_workers_and_resuming_give_the_same_files(shell, monkeypatch):
    config = "bridges: [[0, free]]\nn: 200\npaths: 1500\nexact: false\ntolerance: 0.05\n"
    words = ["compare-strategies", shell.write("a.yaml", config + "show: [distribution, location, draws]")]
    shell(*words, "--out", "whole", "--jobs", 2)
    run_block = runner.run_block

    def stopping(job, index):
        if index == 2:
            raise KeyboardInterrupt
        return run_block(job, index)

    with monkeypatch.context() as patch:
        patch.setattr(runner, "run_block", stopping)
        shell(*words, "--out", "parts", status=130)
    assert "another config" in shell.refusal(*words, "--out", "parts", "--resume", "--set", "tolerance=0.06")
    assert "resuming after 2 blocks" in shell(*words, "--out", "parts", "--resume").stderr
    for file in Path("whole").glob("*.csv"):
        assert file.read_bytes() == Path("parts", file.name).read_bytes()


def test_without_paths_the_exact_column_stands_alone(tmp_path):
    with pytest.warns(BridgeminWarning, match="no exact distribution is known for rnd"):
        result = run(COMPARE, n=2, paths=0, show=["distribution", "distribution-plot"])
    assert result.table.estimate.isna().all()
    assert result.table.exact.notna().tolist() == [True] * 4 + [False] * 4
    result.save(tmp_path)
    with pytest.raises(ValueError, match="cannot give 'location'"):
        run(COMPARE, paths=0, show="location")


def test_the_plot_has_the_chances_of_the_draws():
    result = run(COMPARE, strategies=["eqd", "adaptive"], sigma2=4, n=4, show=["draws", "distribution-plot"])
    (axes,) = result.plot().axes
    for name, marks in zip(("eqd", "adaptive"), axes.lines[1::2], strict=True):
        errors = result.table.query(f"strategy == '{name}'").error.to_numpy()
        assert marks.get_ydata() == pytest.approx([np.mean(errors > size) for size in marks.get_xdata()], abs=0.003)


def test_errors_on_another_scale_than_sigma2_have_no_quantiles_but_a_warning():
    def huge(t, x0, x1, count, rng):
        return 1e9 * walk(t, 0, 0, count, rng)

    keys = {"model": {"function": huge, "grid": 10}, "bridges": [0, 0], "n": 2, "paths": 20, "show": "distribution"}
    with pytest.warns(BridgeminWarning) as caught:
        table = run(COMPARE, **keys).table
    assert table.estimate.isna().tolist() == [False, False, True, True] * 2
    assert any("set sigma2 near" in str(warning.message) for warning in caught)


def test_the_number_of_simulated_distributions_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "SKETCHED_CELLS", 2)
    assert len(run(COMPARE, n=2, show="distribution").table) == 8
    with pytest.raises(ValueError, match="simulated in 4 cells, and the limit is 2"):
        run(COMPARE, n=[2, 3], show="distribution")


def test_with_a_free_end_every_exact_mean_is_the_simulated_one():
    strategies = ["eqd", "rnd", "eqp", {"name": "short", "points": [0.1, 0.5]}]
    table = run(COMPARE, bridges=[3, "free"], strategies=strategies, n=[1, 2, 9], paths=30_000).table
    assert table.x1.isna().all()
    assert table.eval(f"abs(mean - exact) < {Z} * se").all()
    assert table.query("n == 1").exact.tolist() == pytest.approx([stats.norm.pdf(0)] * 3)


def test_a_search_spends_its_first_sample_on_a_free_end():
    draws = run(COMPARE, bridges=[0, "free"], strategies=["eqd", "adaptive"], n=[1, 16], show="draws").table
    errors = draws.pivot(index=["n", "path"], columns="strategy").error
    assert errors.loc[1].adaptive.tolist() == pytest.approx(errors.loc[1].eqd.tolist(), abs=1e-12)
    assert errors.loc[16].adaptive.mean() < errors.loc[16].eqd.mean() / 2


@pytest.mark.parametrize("against", ["n", "x1", "sigma2", "model"])
@pytest.mark.parametrize("bridges", [[[0, "free"]], [[0, 1], [0, "free"]]])
def test_a_free_end_is_called_so_everywhere(tmp_path, bridges, against):
    show = [*WHOLE, "quotients", "limit", "error-plot", "quotient-plot", "distribution-plot", "limit-plot"]
    result = run(COMPARE, bridges=bridges, n=[1, 2, 3, 4], paths=40, against=against, show=show[:6])
    result.save(tmp_path)
    texts = [repr(result), *(file.read_text() for file in tmp_path.glob("*.tex"))]
    plots = run(COMPARE, bridges=bridges, n=[1, 2, 3, 4], paths=40, against=against, show=show[6:])
    for name in show[6:]:
        labels = (label for axes in plots.plot(name).axes for label in (axes.title, *axes.get_xticklabels()))
        texts.append(" ".join(label.get_text() for label in labels))
    assert all("free" in text and not re.search(r"\bnan\b", text, re.I) for text in texts)
    assert len(result.tables["limit"]) == len(bridges)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bridges": [[0, "free"]], "strategies": "optimal"}, "strategies: optimal needs a bridge"),
        ({"bridges": [[0, "free"]], "also_sample": "optimal"}, "optimal needs a bridge"),
        ({"bridges": [["free", 0]]}, "only the last value may be free"),
        ({"bridges": [[0, "open"]]}, "must be a number or free, not 'open'"),
        ({"bridges": [[0, None]]}, "must be a number or free"),
        ({"bridges": [[0, float("nan")]]}, "finite"),
        ({"bridges": [[0, "free"]], "model": lambda t, x0, x1, count, rng: x1 - x0}, "for a free end, its x1 is None"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(ValueError, match=message):
        run(COMPARE, **keys)


def test_a_search_on_a_grid_has_only_bounds_which_hold_the_brownian_error():
    models = ["brownian", {"name": "fractional", "hurst": 0.5, "grid": 10}]
    keys = {"model": models, "strategies": ["eqd", "adaptive"], "n": [4, 48], "paths": 2000, "subtract": "path"}
    with pytest.warns(BridgeminWarning) as caught:
        result = run(COMPARE, **keys, show=["errors", "error-plot", "quotient-plot"])
    (warning,) = (str(one.message) for one in caught if "only bounds" in str(one.message))
    assert "the samples of adaptive at n = 48 are" in warning

    true_error = result.table.query("model == 'brownian' and strategy == 'adaptive' and n == 48")["mean"].item()
    on_grid = result.plot("error-plot").axes[1]
    (_, low), (_, high) = on_grid.collections[1].get_segments()[1]
    assert low < true_error < high
    for plot in ("error-plot", "quotient-plot"):
        (line,) = (line for line in result.plot(plot).axes[1].lines if line.get_marker() == "v")
        assert np.isnan(line.get_ydata()).tolist() == [False, True]


def test_a_drawn_time_has_its_own_minimum():
    """On a level bridge, the minimum m at the time t has m^2/(t (1 - t)) with a chi-square law of 3 degrees."""
    keys = {"points": [[0, 2], [1, 2]], "samples": 5000, "show": "draws"}
    for name in ("minimum", "maximum"):
        table = run("sim-argmin", **keys, maximum=name == "maximum").table
        assert list(table) == ["t", name]
        assert ((table[name] > 2) == (name == "maximum")).all()
        assert has_mean((table[name] - 2) ** 2 / (table.t * (1 - table.t)), 3)
