"""A function as the `model` of a comparison."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.special import zeta

from bridgemin import BridgeminWarning, expected_error, run
from bridgemin.core.montecarlo.comparison import ErrorSimulation, grid_bias
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.core.simulators.own import OwnProcess
from bridgemin.core.strategies import Design
from tests.support import Z

COMPARE = {"experiment": "compare-strategies", "strategies": "eqd", "n": 3, "paths": 200}

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")


def brownian(t, x0, x1, count, rng, sigma2=1.0):
    free = np.zeros((count, len(t)))
    free[:, 1:] = (np.sqrt(sigma2 * np.diff(t)) * rng.standard_normal((count, len(t) - 1))).cumsum(axis=1)
    return x0 + free + (x1 - x0 - free[:, -1:]) * (t - t[0]) / (t[-1] - t[0])


def parabolas(t, x0, x1, count, rng):
    """Smooth paths from 0 to 0 that reach -1, and whose curvature there is 2 on average."""
    vertex = rng.uniform(0.3, 0.7, (count, 1))
    paths = (t - vertex) ** 2 - 1
    paths[:, [0, -1]] = 0
    return paths


def on_grid(function, grid=6, **keys):
    return {"function": function, "grid": grid, **keys}


@pytest.mark.parametrize(("sigma2", "is_right"), [(4, True), (5.5, False)])
def test_brownian_paths_of_ones_own_have_the_exact_error_once_the_bias_is_added(sigma2, is_right):
    model = on_grid(partial(brownian, sigma2=sigma2), 8)
    tables = run(COMPARE, model=model, interval=[2, 5], bridges=[10, 11], sigma2=4, paths=20_000).tables
    errors, grid = tables["errors"].iloc[0], tables["grid"].iloc[0]
    exact = expected_error("eqd", n=3, start=(2, 10), end=(5, 11), sigma2=4)
    assert (abs(errors["mean"] + grid.minimum_bias - exact) < Z * (errors.se + grid.minimum_bias_se)) == is_right
    assert abs(errors["mean"] - exact) > Z * errors.se


@pytest.mark.parametrize(
    ("function", "bias"),
    [(brownian, -zeta(0.5) / np.sqrt(2 * np.pi) * 2**-5), (parabolas, 2**-20 / 12)],
    ids=["rough", "smooth"],
)
def test_the_bias_is_measured_whatever_its_order_and_its_standard_error_is_right(function, bias):
    """A grid of step h misses a Brownian minimum by -zeta(1/2) sqrt(h/2 pi), and that of t^2 by h^2/12."""
    process = OwnProcess(name="mine", function=function, bounds=(0, 1), ends=(0, 0), sd=1, grid=10)
    simulation, rng = ErrorSimulation(process, UnitBridge(0, 0), (Design.of("eqd", 1, 0),)), np.random.default_rng(0)
    values, errors = np.transpose([grid_bias(simulation(500, rng)) for _ in range(40)])
    assert values.mean() == pytest.approx(bias, rel=0.15)
    assert 0.5 < values.std() / errors.mean() < 1.6


def test_paths_that_no_grid_resolves_get_a_warning():
    def noise(t, x0, x1, count, rng):
        return np.column_stack([np.full(count, x0), rng.standard_cauchy((count, len(t) - 2)), np.full(count, x1)])

    with pytest.warns(BridgeminWarning, match="too coarse"):
        run(COMPARE, model=on_grid(noise))


def test_workers_give_the_same_tables_and_the_manifest_names_the_function(tmp_path, recwarn):
    keys = {"model": on_grid(brownian, 12), "paths": 600, "show": ["errors", "draws"]}
    alone, shared = run(COMPARE, **keys), run(COMPARE, **keys, jobs=2)
    pd.testing.assert_frame_equal(alone.tables["draws"], shared.tables["draws"])
    assert not [one for one in recwarn if "one process" in str(one.message)]
    shared.save(tmp_path, name="mine")
    entry = json.loads((tmp_path / "manifest.json").read_text())["runs"]["mine"]
    assert entry["repeatable"] is False
    assert entry["config"]["model"][0]["function"] == f"{__name__}.brownian"


def test_a_process_that_cannot_be_sent_runs_here():
    with pytest.warns(BridgeminWarning, match="one process"):
        run(COMPARE, model=on_grid(lambda *arguments: brownian(*arguments)), jobs=2)


def test_a_function_with_the_name_of_a_built_in_model_does_not_pass_for_it():
    table = run(COMPARE, model=["brownian", brownian], paths=4).table
    assert table.model.tolist() == ["brownian", "own brownian"]
    assert table.exact.isna().tolist() == [False, True]


def spoiled(change):
    return on_grid(lambda *arguments: change(brownian(*arguments)))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (spoiled(np.transpose), r"shape \(count, len\(t\)\) = \(200, 65\), not float64 of shape \(65, 200\)"),
        (spoiled(lambda paths: None), "not NoneType"),
        (spoiled(lambda paths: paths + 0j), "real numbers"),
        (spoiled(lambda paths: [[0], [0, 1]]), "different lengths"),
        (spoiled(lambda paths: paths * np.nan), "not finite"),
        (spoiled(lambda paths: paths + 0.5), "starts at 0.5, and not at x0 = 0"),
        (spoiled(lambda paths: paths * 2), "ends at 2, and not at x1 = 1"),
        (spoiled(lambda paths: 1 // 0), "raised ZeroDivisionError"),
        (on_grid(parabolas, beta=1), "a function has no beta"),
        (on_grid(parabolas, name="ou"), "built-in model"),
        ([partial(brownian, sigma2=one) for one in (1, 2)], "two models are named 'own brownian'"),
        ({"name": "mine", "function": "os.system"}, "never runs code"),
    ],
)
def test_a_faulty_process_is_refused_with_the_cause(model, message):
    with pytest.raises(ValueError, match=message):
        run(COMPARE, model=model)
