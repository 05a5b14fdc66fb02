"""Other optimisers, each as a function that spends a budget of evaluations on f over (0, 1)."""

import warnings
from typing import Any

import numpy as np
from scipy.optimize import direct

from benchmarks.search_functions import Function

# Both Gaussian-process tools start from this many points. Their default of 10 would leave them little of 16.
INITIAL_POINTS = 5


def run_direct(f: Function, budget: int, seed: int) -> None:
    direct(lambda t: f(t[0]), [(0, 1)], maxfun=budget, len_tol=0, vol_tol=0)


def run_skopt(f: Function, budget: int, seed: int) -> None:
    from skopt import gp_minimize

    with warnings.catch_warnings(action="ignore"):
        gp_minimize(
            lambda t: f(t[0]),
            [(0.0, 1.0)],
            n_calls=budget,
            n_initial_points=INITIAL_POINTS,
            noise=1e-10,
            random_state=seed,
        )


def recommended_by_skopt(f: Function, budgets: tuple[int, ...], noise_share: float, seed: int) -> list[float]:
    """The lowest point of its posterior mean after each number of values.

    It scales the values to a variance of 1, so it is told of the noise as a share of their variance.
    """
    from skopt import gp_minimize

    with warnings.catch_warnings(action="ignore"):
        settings = {"n_initial_points": INITIAL_POINTS, "noise": noise_share, "random_state": seed}
        models = gp_minimize(lambda t: f(t[0]), [(0.0, 1.0)], n_calls=max(budgets), **settings).models
    grid = np.linspace(0, 1, 4001)
    return [float(grid[models[budget - INITIAL_POINTS].predict(grid[:, None]).argmin()]) for budget in budgets]


def run_optuna_gp(f: Function, budget: int, seed: int) -> None:
    from optuna.samplers import GPSampler

    with warnings.catch_warnings(action="ignore"):
        _run_optuna(f, budget, GPSampler(seed=seed, n_startup_trials=INITIAL_POINTS, deterministic_objective=True))


def run_optuna_tpe(f: Function, budget: int, seed: int) -> None:
    from optuna.samplers import TPESampler

    _run_optuna(f, budget, TPESampler(seed=seed))


def run_optuna_tpe_on_whole_numbers(f: Function, budget: int, seed: int, largest: int, log: bool = False) -> None:
    """Unlike the others, this searches the whole numbers up to `largest`: from 0, or with `log` from 1."""
    from optuna.samplers import TPESampler

    _run_optuna(f, budget, TPESampler(seed=seed), lambda trial: trial.suggest_int("t", int(log), largest, log=log))


def _run_optuna(
    f: Function, budget: int, sampler: Any, suggest: Function = lambda trial: trial.suggest_float("t", 0, 1)
) -> None:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler)
    study.optimize(lambda trial: f(suggest(trial)), n_trials=budget)
