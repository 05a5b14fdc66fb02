"""Checks that a new model or question needs only one file and one line, with the examples in docs/developing.md."""

import re
import sys
from dataclasses import replace
from types import ModuleType

import numpy as np
import pytest

from bridgemin import backtest, estimate, read_points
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


def register(monkeypatch, name, fit):
    module = ModuleType(name)
    module.fit = fit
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
    register(monkeypatch, "rounded", documented("Adding a model").fit)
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
    register(monkeypatch, "rounded", documented("Adding a model").fit)
    found = estimate(np.arange(6), [20, 20.1, 20, 19.9, 20, 20.1], model="rounded", level=19.9)
    assert "a reading reached it" not in found.summary()
    assert 0 < found.chances[19.9] < 1


@pytest.mark.parametrize("model", ["local", "auto", "rounded"])
def test_the_documented_question_is_answered_by_every_model(shell, monkeypatch, model):
    register(monkeypatch, "rounded", documented("Adding a model").fit)
    monkeypatch.setattr(questions, "QUESTIONS", [*questions.QUESTIONS, documented("Adding a question").DegreeDays])
    levels = read_points(READINGS)
    by_straight_lines = np.trapezoid(levels - 5, (levels.index - levels.index[0]).days)
    found = shell.table("estimate", READINGS, "--model", model)
    assert found.degree_days[0] == pytest.approx(by_straight_lines, abs=0.02 * 28)


def test_the_documented_question_sees_what_happens_between_the_readings(monkeypatch):
    """Most readings miss the peaks, and straight lines through them give too few degree days."""
    monkeypatch.setattr(questions, "QUESTIONS", [*questions.QUESTIONS, documented("Adding a question").DegreeDays])
    t = (np.arange(12)[:, None] + [0, 0.15, 0.3, 0.5]).ravel()
    t = np.union1d(t, [1.65, 4.75, 7.85, 12])
    x = np.random.default_rng(0).normal(5 - 3 * np.sin(2 * np.pi * t), 0.2)
    found = estimate(t, x, cycle=1).to_frame()
    assert np.trapezoid((x - 5).clip(min=0), t) < 0.5 * 12 * 3 / np.pi
    assert found.degree_days[0] == pytest.approx(12 * 3 / np.pi, rel=0.15)
