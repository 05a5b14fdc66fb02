"""`verify --thorough`, with fewer draws. `make check` runs it whole, and `make faults` measures what it catches."""

import json
from functools import partial

import pytest

from benchmarks.faults import FAULTS, faulty_source
from bridgemin.core.simulators import markov
from bridgemin.paper.verify import run as verification
from bridgemin.paper.verify.comparison import RERUN_FALSE_ALARMS, settle
from bridgemin.paper.verify.path_laws import path_comparisons
from bridgemin.paper.verify.reruns import rerun_samplers
from tests.paper.support import RESULTS


@pytest.fixture
def paths_too_wide(monkeypatch):
    """Plant a fault: each sampled value lies 5% too far from the straight line between the ends."""
    reveal = markov.MarkovPaths.at
    monkeypatch.setattr(markov.MarkovPaths, "at", lambda paths, t: t + 1.05 * (reveal(paths, t) - t))


def test_thorough_fails_a_wrong_sampler_and_only_that(shell, monkeypatch, paths_too_wide):
    monkeypatch.setattr(verification, "rerun_samplers", partial(rerun_samplers, effort=0.05))
    printed = shell("verify", RESULTS, "--against", RESULTS, "--thorough", "--format", "json", status=1).stdout
    statuses = {check["name"]: check["status"] for check in json.loads(printed)["checks"]}
    assert statuses["Rerun, paths with beta = 0, at fixed times"] == "failed"
    assert statuses["Rerun, Table 2, eqd"] == "failed"
    for sound in ("Figure 2", "Figure 4", "Table 1, simulation", "paths of Figure 1", "minima of paths with beta = 4"):
        assert statuses[f"Rerun, {sound}"] == "passed"


def test_the_right_paths_pass():
    comparisons = settle(list(path_comparisons("Rerun", seed=1, effort=0.05)), RERUN_FALSE_ALARMS)
    assert {comparison.verdict for comparison in comparisons} == {"agrees"}


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_each_fault_of_the_benchmark_still_has_its_target(fault):
    """If this fails, the code that the fault alters was rewritten: update its entry in benchmarks/faults.py."""
    assert compile(faulty_source(fault), fault.file, "exec")
