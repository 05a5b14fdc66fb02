"""Switches off one mechanism at a time, in a copy of the package, and reports whether a test then fails.

A mechanism that no test misses needs a test, or should go. Give words to try only the mechanisms that contain one:

    python -m benchmarks.mechanisms tempering
"""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
# The tests that must notice, by the start of a file's path. The quickest come first, since one failure is enough.
LEARNED_TESTS = [
    "tests/readings/learned/test_mechanisms.py",
    "tests/core/gaussian",
    "tests/readings/learned",
    "tests/readings/test_where_features_meet.py",
]
TESTS = {
    "readings/learned": LEARNED_TESTS,
    "core/gaussian": LEARNED_TESTS,
    "search": ["tests/search/test_mechanisms.py", "tests/search"],
    "readings": ["tests/readings/test_mechanisms.py", "tests/readings", "--ignore=tests/readings/learned"],
}


class Mechanism(NamedTuple):
    """`switch` is a line that is added to the end of the file, where it replaces a constant or a function."""

    name: str
    file: str
    switch: str


def in_file(file: str, switches: dict[str, str]) -> list[Mechanism]:
    return [Mechanism(name, f"{file}.py", switch) for name, switch in switches.items()]


INFERENCE = "readings/learned/inference"
MECHANISMS = [
    *in_file(
        f"{INFERENCE}/volatility",
        {
            "local volatility": "SHARED = (1,)",
            "heavy tails in a gap": "DEGREES = (1000,)",
            "volatility that falls with the cycles' share": "ROUGHER = -ROUGHER",
            "any dependence on the cycles' share": "ROUGHER = 0",
            "a random volatility for each path": "LOG_VARIANCE = 0",
        },
    ),
    *in_file(
        f"{INFERENCE}/posterior",
        {"tempering": "MOST_COUNTED = 1e99", "heavier tails after spikes": "spikiness = lambda rows: 0 * rows[:, 0]"},
    ),
    *in_file(
        f"{INFERENCE}/drawing",
        {
            "antithetic paths": "MIRRORED_FROM = 1e99",
            "doubting a guide past its range": "MEDIAN_REACH = 1e99",
            "the correction for curvature": "Curving.lift = lambda self, mean: 0 * mean",
        },
    ),
    *in_file(
        f"{INFERENCE}/prior",
        {
            "the smooth part": "SMOOTH_MEDIAN = 1e-12",
            "the pull towards a mean": "ROUGH_TIMES = (1e4, 1e4)",
            "harmonics": "HARMONICS = (1, 1)",
            "more harmonics for a sharp cycle": "SHARP = 1",
            "a cycle's drifting shape": "MEMORIES = (1e6, 1e7)",
            "a cycle's shortest memory": "SHORTEST_MEMORY = 0",
            "an unknown variance under noise": "LOG_SIZE_SD = 0",
        },
    ),
    *in_file(
        f"{INFERENCE}/scales",
        {
            "soft bounds": "NEAR_A_BOUND = 1e99",
            "skewed scales": "SKEW = 1 + 1e-6",
            "the margin beside a bound": "LARGEST_FACTOR = np.inf",
        },
    ),
    *in_file(
        f"{INFERENCE}/periodogram",
        {
            "the periodogram": "FEWEST_READINGS = 1e99",
            "its red background": "BACKGROUNDS = (1e-3,)",
            "taking out known harmonics": "HARMONICS_TAKEN_OUT = 1",
        },
    ),
    *in_file(
        f"{INFERENCE}/readings",
        {
            "errors for crowded readings": "SHORTEST_STEP = 0",
            "longer lags for noisy readings": "LAGS = (1,)",
            "more neighbours for noisy readings": "FEWEST_NEARBY_WITH_NOISE = FEWEST_NEARBY",
        },
    ),
    *in_file(
        f"{INFERENCE}/mean",
        {"a guide's events": "LARGEST_GUST = 1e99", "a guide near a logarithm's origin": "STRAIGHT_FROM = 1e-12"},
    ),
    *in_file(f"{INFERENCE}/jumps", {"jumps": "TIMES_LARGER = 1e99"}),
    *in_file(f"{INFERENCE}/spectrum", {"the spectrum of a long record": "LOG_ODDS = np.inf"}),
    *in_file("readings/learned/guide/coverage", {"a stuck guide": "STUCK_CHANCE = 1e-300"}),
    *in_file("core/gaussian/sampling", {"adaptive sampling": "ENOUGH_EFFECTIVE = 0"}),
    *in_file(
        "readings/learned/model",
        {
            "a first fit for percentage errors": "LARGE_SHARE = inf",
            "errors in the outline": "SLACK = 0",
            "cycles in the outline": "SHARE_THAT_HIDES_A_CYCLE = inf",
        },
    ),
    *in_file(
        "readings/learned/model",
        {
            "steps within a gap": "TIMES_A_GAP = 1",
            "steps within a cycle": "TIMES_A_CYCLE = 1e-9",
            "steps within the time of the pull": "TIMES_A_PULL = 1e-9",
        },
    ),
    *in_file(
        "readings/learned/fitting",
        {
            "dropping a useless guide": "PRIOR_ODDS = 1e99",
            "averaging a guide": "AVERAGED_OVER = ()",
            "dropping an example at another level": "FARTHEST_LEVEL = 1e99",
            "a record as its own example": "SHORTEST_OUTAGE = 1e99",
        },
    ),
    *in_file(
        "readings/learned/example/model",
        {"judging an example": "trust_in = lambda *given: 1.0", "ignoring a ripple": "MINOR_SWING = 0"},
    ),
    *in_file(
        "readings/learned/example/record",
        {
            "an example's time of day": "DAILY_SHARE = 1e99",
            "an example's season": "FEWEST_IN_SEASON = 1e99",
            "an example without its spikes": "without_spikes = lambda y: y",
        },
    ),
    *in_file(
        "readings/learned/guide/guided",
        {
            "a guide's turns": "SMALLEST_TURN = 1e99",
            "a guide's own uncertainty": "with_guide_uncertainty = lambda posterior, paths, *others: paths",
        },
    ),
    *in_file("readings/learned/guide/coverage", {"giving up on long holes": "LONGEST_BRIDGED = 1e99"}),
    *in_file(
        "search/rule/next_points",
        {
            "closing in at the end of a budget": "CLOSING_ROUNDS = -1e99",
            "taking turns to close in": "FIRST_TURN = FIRST_TURN_WITH_BUDGET = 1e99",
            "a wider look at what may be smooth": "WIDER_LOOK = 1",
            "raising a collapsed variance": "LARGEST_RAISE = FIRST_RAISE = 1",
            "approaching the edge of failures": "EDGE_PRECISION = 1e99",
            "trying a neighbour that rounding hides": "UNRESOLVED_HEIGHT = UNRESOLVED_AT_A_BOUND = 0",
            "polishing a kink": "tip_of_kink = lambda known: None",
            "polishing a jump": "foot_of_jump = lambda known: None",
            "polishing a dip far from the best point": "bottom_of_deepest_dip = lambda spline: None",
            "polishing the best dip": "bottom_of_best_dip = lambda known: None",
        },
    ),
    *in_file(
        "search/rule/plan",
        {
            "exploring by the spline": "Plan.fill_by_spline = lambda self, count, spline: "
            "self.fill_by_brownian_rule(count, 1.0, None)",
            "keeping away from failures": "FAILURE_PENALTY = 0",
        },
    ),
    *in_file(
        "search/problem",
        {
            "proposing whole numbers": "SearchProblem.axis = Axis()",
            "ending when every whole number is tried": "SearchProblem.times_left = np.inf",
            "keeping away from pending points": "Evaluations = lambda *given, made=Evaluations: made(*given[:4], "
            "axis=given[5])",
        },
    ),
    *in_file(
        "search/state",
        {
            "a Brownian interval for whole numbers": "MOST_DRAWN = 0",
            "a smooth interval for whole numbers": "SplineLaw = lambda spline, integer, known, law=SplineLaw: "
            "law(spline, False, known)",
            "an expected gain within the bounds": "Search._room = np.inf",
        },
    ),
    *in_file("search/rule/noise", {"telling noise from a cusp": "FEWEST_TURNS = 0"}),
    *in_file(
        "search/noisy/rule",
        {
            "an even grid first": "FEWEST_ON_THE_GRID = MOST_ON_THE_GRID = 2",
            "candidates near the best point": "NEAR = np.empty(0)",
            "keeping away from failures, with noise": "AFTER_A_FAILURE = 1",
            "recognising penalties": "PENALTY = 1e300",
            "warping a steep function": "STEEP = inf",
        },
    ),
    *in_file(
        "search/noisy/posterior",
        {
            "a rough part under noise": "ROUGH_SDS = (1e-9, 2e-9)",
            "heavier tails under noise": "LOG_FACTOR_VARIANCE = 0",
            "expecting some noise": "RISE = 0",
            "allowing for a flat function": "PRIOR_OF_FLAT = 1e-300",
        },
    ),
    *in_file(
        "readings/paths/inquiry",
        {"drawing more gaps until the extreme settles": "SETTLED_SHIFT = 1e99"},
    ),
    *in_file("readings/paths/blocks", {"more paths for a higher confidence": "PATHS_OUTSIDE = 0"}),
    *in_file("readings/paths/screening", {"a safe bound without readings": "SURE_SD = -100"}),
    *in_file("readings/paths/levels", {"halving a step that spans a range": "RARELY_BOTH = 2"}),
    *in_file(
        "readings/questions/passing",
        {
            "no time for a rare passing": "RAREST_DRAWN = 1e-300",
            "drawing more gaps until a passing settles": "SETTLED_SHARE = 1",
        },
    ),
    *in_file("readings/questions/within", {"drawing more gaps until a range settles": "SETTLED_CHANCE = 2"}),
    *in_file("readings/unread_hours", {"the warning of unread hours": "MOSTLY = 2"}),
]


def failing_test(mechanism: Mechanism) -> str | None:
    """The first test that fails once the mechanism is switched off."""
    tests = next(tests for start, tests in TESTS.items() if mechanism.file.startswith(start))
    with TemporaryDirectory() as folder:
        for part in ("benchmarks", "bridgemin", "configs", "docs", "tests"):
            shutil.copytree(ROOT / part, Path(folder, part))
        shutil.copy(ROOT / "pyproject.toml", folder)
        with Path(folder, "bridgemin", mechanism.file).open("a") as source:
            source.write(f"{mechanism.switch}\n")
        command = [sys.executable, "-m", "pytest", "--exitfirst", "--quiet", "--tb=no", "--keep-duplicates", *tests]
        printed = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    failure = re.search(r"^FAILED (.+?)(?: - |$)", printed, re.MULTILINE)
    return failure and failure[1]


def main(words: list[str]) -> None:
    chosen = [one for one in MECHANISMS if not words or any(word in one.name for word in words)]
    missed = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for mechanism, test in zip(chosen, pool.map(failing_test, chosen), strict=True):
            print(f"{mechanism.name}: {test or 'NO TEST FAILS'}", flush=True)
            missed += test is None
    print(f"A test fails for {len(chosen) - missed} of {len(chosen)} mechanisms.")
    sys.exit(missed > 0)


if __name__ == "__main__":
    main(sys.argv[1:])
