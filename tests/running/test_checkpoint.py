"""Resuming goes on from the saved work, and refuses work that does not fit."""

from pathlib import Path

import numpy as np
import pytest

from bridgemin.running import checkpoint
from bridgemin.running import runner as runner_module
from bridgemin.running.blocks import Tally
from tests.running.support import FIGURE_2

SHORT = ["sim-min", FIGURE_2, "--samples", "4e6", "--set", "show=summary", "--out", "out"]
SAVED = Path("out/.bridgemin-resume-figure2.npz")


@pytest.fixture
def interrupted(shell, monkeypatch):
    """A run that was stopped after two of its four blocks."""
    plus = Tally.plus

    def stop_at_two(tally, sums):
        if tally.done == 2:
            raise KeyboardInterrupt
        return plus(tally, sums)

    with monkeypatch.context() as patch:
        patch.setattr(Tally, "plus", stop_at_two)
        shell(*SHORT, status=130)


def test_resuming_runs_only_the_blocks_that_are_left(shell, interrupted, monkeypatch):
    with np.load(SAVED, allow_pickle=False) as saved:
        assert saved["0-powers"][0] == 2**21
    run_block, ran = runner_module.run_block, []
    monkeypatch.setattr(runner_module, "run_block", lambda job, index: ran.append(index) or run_block(job, index))
    monkeypatch.setattr("bridgemin.__version__", "9.9")
    shell(*SHORT, "--resume")
    assert ran == [2, 3]


def test_saved_work_that_does_not_fit_is_refused_and_kept(shell, interrupted, monkeypatch):
    before = SAVED.read_bytes()
    assert "another config" in shell.refusal(*SHORT, "--resume", "--seed", 2)
    assert "another config" in shell.refusal("sim-argmin", "--out", "out", "--resume")
    with monkeypatch.context() as patch:
        patch.setattr(checkpoint, "DRAWS_VERSION", "2")
        assert "other versions" in shell.refusal(*SHORT, "--resume")
    assert SAVED.read_bytes() == before
    SAVED.write_bytes(before[:1000])
    assert "damaged" in shell.refusal(*SHORT, "--resume")
