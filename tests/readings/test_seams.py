"""Checks that a new model or question needs only one file and one line, with the examples in docs/developing.md."""

import re
import sys
from dataclasses import replace
from types import ModuleType

import numpy as np
import pytest

from bridgemin import backtest, estimate, fit, read_points
from bridgemin.models.base import Derived
from bridgemin.models.brownian import Auto
from bridgemin.names import MODELS
from bridgemin.readings import questions
from bridgemin.readings.filling import band_at
from bridgemin.readings.paths.blocks import PATHS
from tests.support import ROOT, UNEVEN, fits_counts, follows, ignoring, inquire

READINGS = ROOT / "configs/examples/readings.csv"
pytestmark = ignoring("sigma2 is estimated from only")


def documented(heading):
    section = (ROOT / "docs/developing.md").read_text().partition(f"## {heading}\n")[2]
    module = ModuleType("documented")
    exec(re.sub(r"(?m)^   ", "", re.search(r"```python\n(.*?)```", section, re.S)[1]), vars(module))
    return module


def register(monkeypatch, name, model):
    module = ModuleType(name)
    module.fit = model
    monkeypatch.setitem(sys.modules, f"bridgemin.models.{name}", module)
    monkeypatch.setitem(MODELS, name, f"models.{name}:fit")


class PathsAlone(Derived):
    def __init__(self, points, options):
        super().__init__(Auto(points, options))

    def draw(self, times, parameters, rng):
        return self.inner.draw(times, parameters, rng)


class BlindBetweenTimes(PathsAlone):
    def draw(self, times, parameters, rng):
        paths = super().draw(times, parameters, rng)
        return replace(paths, sd=0.9 * paths.sd)


@pytest.mark.parametrize("question", [{}, {"maximum": True, "until": 2.5}], ids=["minimum", "maximum with a free end"])
def test_paths_give_what_the_exact_laws_do_and_wrong_ones_do_not(monkeypatch, question):
    register(monkeypatch, "paths", PathsAlone)
    register(monkeypatch, "blind", BlindBetweenTimes)
    exact, drawn, wrong = (inquire(*UNEVEN, model, **question) for model in ("auto", "paths", "blind"))
    assert follows(drawn.extreme.value.draws, exact.extreme.value.cdf)
    assert follows(drawn.extreme.time.draws, exact.extreme.time.cdf)
    assert fits_counts(np.rint(PATHS * drawn.extreme.chances), exact.extreme.chances)
    assert not follows(wrong.extreme.value.draws, exact.extreme.value.cdf)
    at = np.array([0.1, 0.8, 1.5])
    assert np.array(band_at(drawn.model, at, drawn.question)) == pytest.approx(
        np.array(band_at(exact.model, at, exact.question)), abs=0.08
    )


def test_the_documented_model_answers_everywhere(shell, monkeypatch, few_windows):
    register(monkeypatch, "rounded", documented("Adding a model").Rounded)
    found = estimate(read_points(READINGS), model="rounded", level=39.6)
    assert (
        found.summary()
        == shell("estimate", READINGS, "--model", "rounded", "--level", 39.6, "--plot", "a.png").stdout.rstrip()
    )
    assert (
        backtest(read_points(ROOT / "configs/examples/dense.csv").iloc[:400], model="rounded").to_frame().coverage[0]
        > 0.5
    )


def test_a_noisy_reading_at_a_level_does_not_make_passing_it_certain(monkeypatch):
    register(monkeypatch, "rounded", documented("Adding a model").Rounded)
    found = estimate(np.arange(6), [20, 20.1, 20, 19.9, 20, 20.1], model="rounded", level=19.9)
    assert "a reading reached it" not in found.summary()
    assert 0 < found.chances[19.9] < 1


@pytest.fixture
def with_mean_cube(monkeypatch):
    monkeypatch.setattr(questions, "QUESTIONS", [*questions.QUESTIONS, documented("Adding a question").MeanCube])


@pytest.mark.parametrize("model", [*MODELS, "rounded"])
def test_the_documented_question_is_answered_by_every_model(shell, monkeypatch, with_mean_cube, model):
    register(monkeypatch, "rounded", documented("Adding a model").Rounded)
    on_a_grid = fit(read_points(READINGS), model=model).paths("1h", 1000, rng=1)[:-1] ** 3
    assert shell.table("estimate", READINGS, "--model", model).mean_cube[0] == pytest.approx(
        on_a_grid.mean(axis=None), rel=0.003
    )
    assert "Mean cube:" in shell("estimate", READINGS, "--model", model).stdout


def test_the_documented_question_sees_what_happens_between_the_readings(with_mean_cube):
    """On a level bridge from m to m, the mean cube is m^3 + 3 m sigma2 length / 6."""
    found = estimate([0, 1, 2], [2, 2, 2], sigma2=6, level=0).to_frame()
    assert found.mean_cube[0] == pytest.approx(8 + 6, rel=0.03)
