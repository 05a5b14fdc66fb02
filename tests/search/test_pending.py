"""Evaluations that are still running, and a budget that is spent."""

import numpy as np
import pytest

from bridgemin import Optimizer


def told(count, **options):
    optimizer, t = Optimizer((0, 64), **options), np.linspace(0, 64, count).round()
    optimizer.tell(t, np.sin(t / 9))
    return optimizer


@pytest.mark.parametrize("count", [0, 4, 13], ids=["empty", "Brownian", "smooth"])
@pytest.mark.parametrize("options", [{}, {"integer": True}, {"sigma2": 1, "budget": 16}, {"noise": 0.1}], ids=str)
def test_pending_points_act_as_the_start_of_a_batch(count, options):
    optimizer = told(count, **options)
    batch = optimizer.ask(4)
    assert optimizer.ask(2, pending=batch[:2]).tolist() == pytest.approx(batch[2:])
    assert optimizer.ask(4).tolist() == batch.tolist()


def test_no_second_point_closes_in_beside_a_pending_one():
    optimizer = told(13, budget=15)
    bottom = optimizer.ask()
    assert bottom == pytest.approx(13.5 * np.pi, abs=0.05)
    assert abs(optimizer.ask(pending=[bottom + 0.01]) - bottom) > 0.5


def test_pending_times_are_checked_and_one_that_was_told_is_over():
    assert told(5).ask(pending=[16]) == told(5).ask(pending=[]) == told(5).ask(pending=None)
    assert told(5).ask(pending=[65]) == told(5).ask()
    with pytest.raises(ValueError, match="pending must be finite"):
        told(5).ask(pending=[float("nan")])
    assert Optimizer((1, 2), integer=True, noise=1).ask(pending=[1, 2]) in (1, 2)


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("values", [["", "", ""], ["", "5", "3"], ["4", "NaN", ""]], ids=str)
def test_an_empty_value_is_pending_and_nan_is_a_failure(shell, values, separator):
    rows, optimizer = list(zip([1, 64, 30], values, strict=True)), Optimizer((1, 64))
    shell.write("log.txt", "".join(f"{t}{separator}{x}\n" for t, x in [("t", "x"), *rows]))
    optimizer.tell([t for t, x in rows if x], [float(x) for _, x in rows if x])
    pending = [t for t, x in rows if not x]
    printed = shell("suggest", "--points", "log.txt", "--bounds", 1, 64)
    assert float(printed.stdout.split()[-1]) == optimizer.ask(pending=pending)
    assert f"at t = {', '.join(map(str, sorted(pending)))}, taken as still running" in printed.stderr
    assert ("missing value" in printed.stderr) == ("NaN" in values)


@pytest.mark.parametrize("noise", [[], ["--noise", 1]], ids=str)
def test_a_spent_budget_comes_first_and_counts_what_is_pending(shell, noise):
    def lines(budget):
        return shell("suggest", "--points", "-", "--budget", budget, *noise, stdin="0,1\n4,2\n2,0\n3,").stdout.split(
            "\n"
        )

    assert lines(5)[0] == "Evaluate next"
    assert lines(4)[:2] == ["The budget of 4 evaluations is spent", "Best so far: 0 at t = 2.0"]
