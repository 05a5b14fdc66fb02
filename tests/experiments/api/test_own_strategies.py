"""A user's Python function as one of the strategies."""

import json
import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from bridgemin import BridgeminWarning, expected_error, run
from bridgemin.core.simulators import markov
from bridgemin.core.simulators.ou import bridge_law, one_value_law
from tests.support import FALSE_ALARM

pytestmark = pytest.mark.filterwarnings("ignore:.*(skewed|grid):bridgemin.BridgeminWarning")
compare = partial(run, "compare-strategies", exact=False)
MODELS = [
    "brownian",
    {"name": "ou", "beta": 2},
    {"name": "ou-grid", "beta": 2, "grid": 8},
    {"name": "fractional", "hurst": 0.3, "grid": 8},
    {"name": "integrated", "grid": 8},
]
# Times and values that are not those of the unit bridge.
BRIDGE = {"interval": [2, 6], "bridges": [10, 11], "sigma2": 0.7}
SHUFFLED = [4, 2.5, 5.5, 3, 2.75]


def evenly(f, n, rng):
    f(np.linspace(*f.bounds, n + 2)[1:-1])


def at_random(f, n, rng):
    for _ in range(n):
        f(rng.uniform(*f.bounds))


def shuffled(f, n, rng):
    for t in SHUFFLED:
        f(t)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_it_meets_the_same_paths_as_the_others(model):
    report = compare(strategies=["eqd", "adaptive", evenly], baseline="eqd", model=model, n=[3, 7], paths=200, **BRIDGE)
    means = report.table.pivot(index="n", columns="strategy", values="mean")
    assert means.evenly.tolist() == means.eqd.tolist()
    assert report.tables["quotients"].query("strategy == 'evenly'").quotient.tolist() == [1, 1]


def deviations(beta):
    """The distance of the mean error from the exact one, in standard errors, when only the function samples."""
    model = {"name": "ou", "beta": beta} if beta else "brownian"
    bridge = BRIDGE | {"bridges": [0.5, -0.2]}
    # The function leaves two of its seven calls unused.
    row = compare(strategies=[shuffled], model=model, n=7, paths=8000, **bridge).table.iloc[0]
    exact = expected_error(sorted(SHUFFLED), start=(2, 0.5), end=(6, -0.2), sigma2=0.7, beta=beta)
    return abs(row["mean"] - exact) / row["se"]


@pytest.mark.parametrize("beta", [0, 1.5])
def test_its_error_is_the_exact_one_and_not_that_of_wrong_paths(monkeypatch, beta):
    assert deviations(beta) < norm.isf(FALSE_ALARM / 2)
    monkeypatch.setattr(markov, "sqrt", lambda variance: (0.3 * variance) ** 0.5)
    assert deviations(beta) > norm.isf(FALSE_ALARM / 2)


@given(st.floats(1e-12, 1), st.floats(1e-12, 1), st.floats(-9, 9), st.floats(-9, 9), st.floats(0, 1e6))
def test_the_law_of_one_value_is_that_of_many(before, after, left, right, beta):
    law = bridge_law(np.array([before]), np.array([after]), beta)
    expected = law.mean(left, right)[0], law.variance[0]
    assert one_value_law(before, after, left, right, beta) == pytest.approx(expected, rel=1e-12, abs=1e-14)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_f_answers_in_the_users_units(model):
    def look(f, n, rng):
        assert (f.bounds, f.ends, f.sigma2, f.calls_left) == ((2, 6), (10, 11), 0.7, 4)
        assert [f(np.nextafter(2, 0)), f(np.float32(6))] == pytest.approx([10, 11])
        assert (f(3.3) == f([3.3])[0], f.calls_left) == (True, 0)

    assert compare(strategies=[look], model=model, n=4, paths=3, **BRIDGE).table["mean"].item() >= 0


def too_often(f, n, rng):
    f([0.5] * (n + 1))


def hiding_it(f, n, rng):
    with suppress(ValueError):
        too_often(f, n, rng)


FAULTS = {
    "called f more than n = 2 times": too_often,
    "called f more than": hiding_it,
    "called f at t = 1.5, which is not between 0 and 1": lambda f, n, rng: f(1.5),
    "called f at t = nan": lambda f, n, rng: f(np.nan),
    "raised ZeroDivisionError": lambda f, n, rng: 1 / 0,
    "raised SystemExit": lambda f, n, rng: sys.exit(0),
    "returned a list, and never called f": lambda f, n, rng: [0.2, 0.4],
    "raised TypeError": lambda f: f(0.5),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_names_the_strategy(fault):
    with pytest.raises(ValueError, match=f"^the strategy 'mine' {fault}"):
        compare(strategies=["eqd", {"name": "mine", "function": FAULTS[fault]}], n=2)


def test_names():
    class Annealing:
        __call__ = staticmethod(at_random)

    strategies = [partial(evenly), Annealing(), lambda *given: None, lambda *given: None]
    assert compare(strategies=strategies, n=1, paths=2).table.strategy.tolist() == [
        "evenly",
        "Annealing",
        "own1",
        "own2",
    ]
    with pytest.raises(ValueError, match="eqp is a built-in strategy"):
        compare(strategies=[{"name": "eqp", "function": evenly}])
    with pytest.raises(ValueError, match="two strategies are named 'evenly'; name them"):
        compare(strategies=[evenly, partial(evenly)])


def test_processes_change_no_number():
    in_one, in_two = (compare(strategies=["eqd", at_random], n=[4, 8], paths=600, jobs=jobs) for jobs in (1, 2))
    assert in_one.table.equals(in_two.table)


def test_what_cannot_be_pickled_runs_here_and_says_so():
    with pytest.warns(BridgeminWarning, match="as 'own' cannot be sent to the workers: it cannot be pickled"):
        assert len(compare(strategies=[lambda f, n, rng: f(0.5)], n=1, paths=900, jobs=2).table) == 1


SCRIPT = """
import bridgemin
AT = {at}
def mine(f, n, rng): f(AT)
if {guard}:
    AT = 0.5
    print(len(bridgemin.run("compare-strategies", strategies=[{strategy}], n=1, paths=900, jobs=2).table))
"""
SCRIPTS = {
    "guarded": ("script.py", "__name__ == '__main__'", "mine", 0.5, ""),
    "changed under its guard": ("script.py", "__name__ == '__main__'", "mine", 0.1, "other results there"),
    "unguarded, with no function": ("script.py", "True", "'eqd'", 0.5, ""),
    "unguarded": ("script.py", "True", "mine", 0.5, "under if __name__ == '__main__'"),
    "as in a notebook": ("-", "True", "mine", 0.5, "cannot import this notebook"),
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_runs_once_whatever_its_form(shell, name):
    file, guard, strategy, at, warning = SCRIPTS[name]
    shell.write("script.py", script := SCRIPT.format(guard=guard, strategy=strategy, at=at))
    done = subprocess.run([sys.executable, file], input=script, capture_output=True, text=True, check=True)
    assert (done.stdout, warning in done.stderr, bool(done.stderr)) == ("1\n", True, bool(warning))
    assert "Traceback" not in done.stderr


def test_the_manifest_owns_up_and_its_config_runs_no_code(shell):
    compare(strategies=["eqd", evenly], n=2, paths=50).save("out")
    entry = json.loads(Path("out/manifest.json").read_text())["runs"]["compare-strategies"]
    assert (entry["repeatable"], "cannot be repeated from its config alone" in entry["notes"][0]) == (False, True)
    assert entry["config"]["strategies"][1] == {"name": "evenly", "function": f"{__name__}.evenly"}
    assert "never runs code" in shell.refusal(
        "compare-strategies", shell.write("again.yaml", json.dumps(entry["config"]))
    )
