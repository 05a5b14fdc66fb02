"""bridgemin beside a peer or a plain version of the same job, timed in one run. Arguments pick parts by name."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import timeit
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks import baselines
from benchmarks.harness import (
    BRIDGEMIN,
    MOST_STANDARD_ERRORS,
    command,
    duration,
    path,
    print_table,
    race,
    require,
    require_mean,
)
from bridgemin import BridgeminWarning, ConditionedBridge, bridge_minimum, design, expected_error, run
from bridgemin.core.base import Floats
from bridgemin.core.bridge.draws import draw_minima
from bridgemin.core.bridge.pieces import Pieces
from bridgemin.core.expected_error.ou_minimum import expected_minimum
from bridgemin.core.montecarlo.multinomial import sison_glaz
from bridgemin.core.simulators.markov import Markov
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.core.strategies import Design

RNG = np.random.default_rng(0)
# The strongest pull in the paper.
BETA = 4
# A grid's minimum is too high by -zeta(1/2)/sqrt(2 pi) times the root of its step.
GRID_BIAS = 0.5826 / np.sqrt(baselines.GRID)
# Table 5 has 18 cells of 1,000 paths. So many grids take minutes, and their time is extrapolated from a few.
PAPER_GRIDS = 18_000
TIMED_GRIDS = 100


class Row(NamedTuple):
    """A job, what it is held against, and the seconds that each takes."""

    job: str
    against: str
    ours: float
    theirs: float

    def cells(self) -> list[str]:
        speed_up = self.theirs / self.ours
        if speed_up >= 100:
            ratio = f"{speed_up:,.0f}x faster"
        elif speed_up >= 1:
            ratio = f"{speed_up:.1f}x faster"
        else:
            ratio = f"{1 / speed_up:.2f}x the time"
        return [self.job, self.against, duration(self.ours), duration(self.theirs), ratio]


def _bridge(t: Floats, x: Floats) -> ConditionedBridge:
    return ConditionedBridge(t, x, sigma2=1.0)


def _probabilities(t: Floats, x: Floats) -> Floats:
    return _bridge(t, x).interval_probabilities()


def probabilities() -> Iterator[Row]:
    for points in (50, 1000):
        # The cost depends on how many intervals contend, so it is a mean over paths.
        seconds = []
        for seed in range(5):
            t, x = path(points, seed)
            ours, theirs = race(partial(_probabilities, t, x), partial(baselines.quad_probabilities, t, x))
            require(np.abs(ours.result - theirs.result).max() < 1e-6, "interval probabilities")
            seconds.append((ours.seconds, theirs.seconds))
        yield Row(f"interval probabilities, {points:,} points", "one `quad` an interval", *np.mean(seconds, axis=0))


def million_points() -> Iterator[Row]:
    large, small = race(partial(_probabilities, *path(1_000_000)), partial(_probabilities, *path(100_000)))
    for timed in (large, small):
        require(abs(timed.result.sum() - 1) < 1e-10, "the sum of the probabilities")
    yield Row("the same, 1,000,000 points", "100,000 points", large.seconds, small.seconds)


def _minima(t: Floats, x: Floats, size: int) -> Floats:
    pieces = Pieces.between(t, x, 1.0)
    depth, _ = draw_minima(pieces[pieces.contenders()], size, RNG)
    return x.min() - depth


def level_draws() -> Iterator[Row]:
    """Every level piece can hold the minimum, so a draw needs at least one exponential for each."""
    draws, pieces = 500_000, 16
    t, x = np.linspace(0, 1, pieces + 1), np.zeros(pieces + 1)
    buffer = np.empty(2**16)

    def exponentials() -> None:
        # Into a buffer that stays in the cache: the fastest that NumPy makes them.
        for _ in range(pieces * draws // len(buffer)):
            RNG.standard_exponential(out=buffer)

    ours, floor = race(partial(_minima, t, x, draws), exponentials)
    require_mean(ours.result, _bridge(t, x).minimum.mean(), "the minimum of level pieces")
    job = f"a draw of the minimum, {pieces} level pieces"
    yield Row(job, f"{pieces} `standard_exponential`", ours.seconds / draws, floor.seconds / draws)


def path_draws() -> Iterator[Row]:
    draws, points = 10_000, 100_000
    t, x = path(points)
    ours, plain = race(partial(_minima, t, x, draws), partial(baselines.every_piece, t, x, draws, RNG), rounds=2)
    for timed in (ours, plain):
        require_mean(timed.result, _bridge(t, x).minimum.mean(), "the minimum of a path")
    yield Row(f"{draws:,} draws of it, {points:,} points", "one draw for every piece", ours.seconds, plain.seconds)


def pairs() -> Iterator[Row]:
    draws = 1_000_000
    slopes = (0, 1, -30, 1e6)
    job = f"a (minimum, location) pair, worst of {len(slopes)} slopes"
    rows = []
    for slope in slopes:
        bridge = _bridge(np.array([0, 1]), np.array([0, slope]))
        ours, floor = race(partial(bridge.sample, draws, RNG), partial(RNG.standard_normal, draws))
        require_mean(ours.result.minimum, bridge.minimum.mean(), "the minimum of one bridge")
        require_mean(ours.result.argmin, bridge.argmin.mean(), "its location")
        rows.append(Row(job, "one `standard_normal`", ours.seconds / draws, floor.seconds / draws))
    yield max(rows, key=lambda row: row.ours / row.theirs)


def _best_cpu_seconds(*contenders: Callable[[], object], rounds: int = 50) -> Floats:
    """The best processor time of each, which a busy machine disturbs less than the time on the clock."""
    seconds = [[timeit(call, timer=time.process_time, number=1) for call in contenders] for _ in range(rounds)]
    return np.min(seconds, axis=0)


def many_bridges() -> Iterator[Row]:
    """Building the law, which checks the arguments, is timed too unless a row says otherwise."""
    count, length, sigma2, level = 1_000_000, 1 / 12, 0.5, 0.0
    # Every end is above the level, so the plain formula needs no case for the others.
    x0, x1 = RNG.uniform(0.01, 0.5, (2, count))
    law = partial(bridge_minimum, x0, x1, length, sigma2)

    def plain_cdf() -> Floats:
        return np.exp(-2 * (x0 - level) * (x1 - level) / (sigma2 * length))

    def plain_rvs() -> Floats:
        return (x0 + x1 - np.sqrt((x1 - x0) ** 2 - 2 * sigma2 * length * np.log(RNG.random(count)))) / 2

    require(np.abs(law().cdf(level) / plain_cdf() - 1).max() < 1e-12, "the chances of many bridges")
    for draws in (law().rvs(random_state=RNG), plain_rvs()):
        require_mean(law().cdf(draws), 0.5, "the minima of many bridges")
    built = law()
    jobs = {
        "`bridge_minimum(...).cdf`, a million bridges": (lambda: law().cdf(level), plain_cdf),
        "the same, with the law already built": (lambda: built.cdf(level), plain_cdf),
        "`bridge_minimum(...).rvs`, a million bridges": (lambda: law().rvs(random_state=RNG), plain_rvs),
    }
    for job, contenders in jobs.items():
        yield Row(job, "the formula in NumPy", *_best_cpu_seconds(*contenders))


def ou_minimum() -> Iterator[Row]:
    bridge = UnitBridge(0, 1, BETA)
    paths = 4000
    numpy_grid, quantlib_grid = baselines.NumpyGrid(BETA), baselines.QuantLibGrid(BETA)
    ours, plain, peer = race(
        lambda: Markov().draw(bridge, paths, RNG).minimum(), lambda: numpy_grid.path(RNG).min(), quantlib_grid.generate
    )
    exact = expected_minimum(bridge)
    require_mean(ours.result, exact, "the OU minimum")
    # QuantLib's paths are slow to copy, so fewer are checked. A grid's path leaves out its start, which is 0.
    for grid, checked in ((numpy_grid, 200), (quantlib_grid, 30)):
        minima = np.array([min(0, grid.path(RNG).min()) for _ in range(checked)])
        require_mean(minima, exact + GRID_BIAS, "a grid's minimum")
    against = f"2^20 grid: NumPy ({duration(plain.seconds)}) or QuantLib ({duration(peer.seconds)})"
    yield Row(f"an OU path's minimum, beta = {BETA}", against, ours.seconds / paths, min(plain.seconds, peer.seconds))


def simultaneous_intervals() -> Iterator[Row]:
    from statsmodels.stats.proportion import multinomial_proportions_confint

    # The counts behind the paper's section 4.
    counts = np.array([3607, 1061, 2468, 2864])
    ours, peer = race(
        lambda: sison_glaz(counts, 0.95), lambda: multinomial_proportions_confint(counts, 0.05, "sison-glaz"), rounds=2
    )
    require(np.abs(np.transpose(ours.result) - peer.result).max() < 1e-7, "Sison-Glaz intervals")
    yield Row("Sison-Glaz, 4 cells, 10,000 draws", "statsmodels", ours.seconds, peer.seconds)

    cells = 1000
    many_counts = RNG.multinomial(10**6, np.full(cells, 1 / cells))
    many, few = race(lambda: sison_glaz(many_counts, 0.95), lambda: sison_glaz(counts, 0.95))
    low, high = many.result
    require(np.mean((low < 1 / cells) & (high > 1 / cells)) > 0.995, "Sison-Glaz coverage")
    yield Row(f"the same, {cells:,} cells, a million draws", "4 cells", many.seconds, few.seconds)


def _seconds_for_a_grid() -> float:
    grid = baselines.NumpyGrid(BETA)
    (timed,) = race(lambda: [grid.path(RNG).min() for _ in range(TIMED_GRIDS)], rounds=3)
    return timed.seconds / TIMED_GRIDS


def _exact_errors(reference: pd.DataFrame) -> list[float]:
    expected_minimum.cache_clear()
    errors = []
    for row in reference.itertuples():
        bridge = {"end": (1, row.x1), "sigma2": row.sigma2, "beta": row.beta}
        if row.strategy == "rnd":
            errors.append(expected_error("rnd", n=row.n, **bridge))
        else:
            errors.append(expected_error(design(row.n, strategy=row.strategy), **bridge))
    return errors


def exact_errors() -> Iterator[Row]:
    reference = pd.read_csv(Path(__file__).parents[1] / "tests/reference/errors.csv")
    (ours,) = race(partial(_exact_errors, reference), rounds=3)
    require(np.abs(ours.result - reference["exact"]).max() < 1e-7, "the exact errors")
    job = f"the paper's {len(reference)} expected errors, exactly"
    yield Row(job, f"{TIMED_GRIDS} NumPy grids of 2^20", ours.seconds, TIMED_GRIDS * _seconds_for_a_grid())


def error_laws() -> Iterator[Row]:
    """Both are cached, so each is timed once, on a rise that no other part uses."""
    bridge = UnitBridge(0.0, 1 + 1e-9)
    designs = [Design.of("eqp", n, bridge.rise) for n in (2, 4, 8, 16, 32, 64)]
    random = [Design.of("rnd", design.n, bridge.rise) for design in designs]
    began = time.perf_counter()
    means = [design.exact_error(bridge) for design in designs + random]
    between = time.perf_counter()
    laws = [design.error_law(bridge) for design in designs]
    ended = time.perf_counter()
    require(np.allclose([law.mean for law in laws], means[: len(laws)], rtol=0, atol=1e-7), "first moments")
    yield Row("The exact laws of Table 4's errors", "its exact means", ended - between, between - began)


def reproduce() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        ours = min(command(BRIDGEMIN, "reproduce", "--out", folder).seconds for _ in range(3))
        command(BRIDGEMIN, "verify", folder)
    against = f"{PAPER_GRIDS:,} NumPy grids, extrapolated from {TIMED_GRIDS}"
    yield Row("`bridgemin reproduce`", against, ours, PAPER_GRIDS * _seconds_for_a_grid())


def start_up() -> Iterator[Row]:
    ours, floor = [], []
    for _ in range(15):
        ours.append(command(BRIDGEMIN, "--help").seconds)
        floor.append(command(sys.executable, "-c", "import click").seconds)
    yield Row("`bridgemin --help`", '`python -c "import click"`', min(ours), min(floor))


def own_strategy() -> Iterator[Row]:
    """A whole run over its calls of f, beside the plainest way to reveal a Brownian bridge a value at a time."""
    paths, n = 2000, 32
    times = RNG.random(n).tolist()

    def mine(f: Callable[[float], float], n: int, rng: np.random.Generator) -> None:
        for t in times:
            f(t)

    def plainly() -> None:
        for _ in range(paths):
            t, x = np.array([0.0, 1.0]), np.array([0.0, 1.0])
            for new in times:
                at = t.searchsorted(new)
                sd = np.sqrt((new - t[at - 1]) * (t[at] - new) / (t[at] - t[at - 1]))
                t, x = np.insert(t, at, new), np.insert(x, at, RNG.normal(np.interp(new, t, x), sd))

    comparison = partial(run, "compare-strategies", strategies=[mine], n=n, paths=paths)
    ours, theirs = race(comparison, plainly, rounds=3)
    row = ours.result.table.iloc[0]
    require(abs(row["mean"] - expected_error(sorted(times))) < MOST_STANDARD_ERRORS * row["se"], "a strategy's error")
    calls = paths * n
    yield Row(
        "a call of `f` by your own strategy", "one NumPy `insert` a call", ours.seconds / calls, theirs.seconds / calls
    )


def two_jobs() -> Iterator[Row]:
    words = [BRIDGEMIN, "ou-sensitivity", "--paths", "60000", "--set", "exact=false", "--format", "csv"]
    seconds = []
    for _ in range(5):
        two, one = command(*words, "--jobs", "2"), command(*words, "--jobs", "1")
        require(two.output == one.output, "--jobs 2 and --jobs 1")
        seconds.append((two.seconds, one.seconds))
    # Medians: on shared cores, a lucky spell on one is far likelier than on both, and would bias the best times.
    yield Row("`ou-sensitivity --paths 60000 --jobs 2`", "`--jobs 1`", *np.median(seconds, axis=0))


PARTS = {
    part.__name__: part
    for part in (
        probabilities,
        million_points,
        level_draws,
        path_draws,
        pairs,
        many_bridges,
        ou_minimum,
        simultaneous_intervals,
        exact_errors,
        error_laws,
        own_strategy,
        reproduce,
        start_up,
        two_jobs,
    )
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(PARTS)
    if unknown := [name for name in names if name not in PARTS]:
        raise SystemExit(f"There is no part {unknown[0]}; choose from {', '.join(PARTS)}.")
    # Level and steep points are made up, and need not look like a Brownian path.
    warnings.simplefilter("ignore", BridgeminWarning)
    print_table(["job", "against", "ours", "theirs", "ratio"], (row.cells() for name in names for row in PARTS[name]()))
