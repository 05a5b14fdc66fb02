"""Where to take samples between two known ends, and how close to the minimum they can be expected to come."""

from numpy.typing import ArrayLike

from bridgemin.core.base import Estimate, Floats
from bridgemin.core.strategies import MOST_POINTS, STRATEGIES, Design
from bridgemin.core.strategies.planning import FIXED, ScaledBridge
from bridgemin.errors import warn_of
from bridgemin.files.arrays import finite_vector
from bridgemin.option_values import checked, short_strategy_name, whole
from bridgemin.remarks import Remark


def design(
    n: int,
    *,
    start: tuple[float, float] = (0.0, 0.0),
    end: tuple[float, float] = (1.0, 1.0),
    strategy: str = "optimal",
    sigma2: float = 1.0,
) -> Floats:
    """The times at which to sample a path between two known points, so that some sample comes close to its minimum.

    All the times are chosen before any value is seen, and the path is taken for a Brownian bridge. If each sample can
    wait for the one before it, `Optimizer` comes far closer.

    Args:
        n: The number of samples, from 1 to 10 million. The two ends do not count.
        start: The first known point, as (t, x).
        end: The last known point, as (t, x). Its t must be the later one.
        strategy: "optimal" makes the expected error as small as we can. "eqp", or "equiprobable", gives every interval
            between samples the same chance of holding the minimum. "eqd", or "equidistant", spaces them equally.
        sigma2: The path's variance per unit of t. The smaller it is beside the difference of the two ends, the more
            the times crowd towards the lower end.

    Returns:
        The n times, in increasing order and strictly between the two ends.

    Raises:
        ValueError: An argument is out of range.
        AccuracyError: The times lie too close together for double precision to tell them apart.

    Warns:
        BridgeminWarning: With over 128 samples, "optimal" gives good times but does not optimise them.

    Examples:
        >>> design(2).round(4).tolist()
        [0.087, 0.2578]
        >>> design(3, start=(10, 5), end=(14, 5)).tolist()
        [11.0, 12.0, 13.0]
    """
    strategy = short_strategy_name(strategy)
    if strategy not in FIXED:
        raise ValueError(f"strategy must be one of {', '.join(FIXED)}, not {strategy!r}")
    bridge = ScaledBridge.of(start, end, sigma2)
    return bridge.times(_named_design(strategy, n, bridge))


def expected_error(
    points: ArrayLike | str,
    *,
    n: int | None = None,
    start: tuple[float, float] = (0.0, 0.0),
    end: tuple[float, float] = (1.0, 1.0),
    sigma2: float = 1.0,
    beta: float = 0.0,
) -> Estimate:
    """How far the lowest sampled value lies above the path's minimum, on average.

    The two ends count as sampled. The answer is computed without random numbers, to 1e-7 of the path's standard
    deviation, sqrt(sigma2 * length).

    Args:
        points: The times of the samples, in any order. Or the name of a strategy: "optimal", "eqp" or "eqd", as in
            `design`, or "rnd" for independent uniform times.
        n: The number of samples. Give it with the name of a strategy, and not with times.
        start: The first known point, as (t, x).
        end: The last known point, as (t, x). Its t must be the later one.
        sigma2: The path's variance per unit of t.
        beta: The strength of a pull towards x = 0, per unit of t. At 0 the path is a Brownian bridge, and above 0 an
            Ornstein-Uhlenbeck bridge. A named strategy places its times as if there were no pull.

    Returns:
        The expected error in the units of x. It is a float, whose attribute `error` estimates its numerical error.

    Raises:
        ValueError: An argument is out of range, or no formula is known: for "adaptive", and for "rnd" under a pull.
        AccuracyError: The accuracy is out of reach, as with many thousands of uneven times or a very strong pull.

    Warns:
        BridgeminWarning: With over 128 samples, "optimal" gives good times but does not optimise them.

    Examples:
        >>> round(expected_error([1 / 3, 2 / 3]), 7)
        0.2529169
        >>> round(expected_error("rnd", n=64), 7)
        0.0801836
        >>> expected_error([0.1, 0.4], beta=4).error < 1e-7
        True
    """
    bridge = ScaledBridge.of(start, end, sigma2, beta)
    if isinstance(points, str):
        name = short_strategy_name(points)
        if name not in STRATEGIES or n is None:
            raise ValueError(f"give a list of times, or n and one of {', '.join(STRATEGIES)}")
        chosen = _named_design(name, n, bridge)
    elif n is None:
        chosen = bridge.own_design("points", finite_vector(points, "points"))
    else:
        raise ValueError("n goes with the name of a strategy, not with a list of times")
    error = bridge.error(chosen)
    if error is None:
        raise ValueError(f"no exact error is known for {chosen.name} on this bridge; simulate it instead")
    return error


def _named_design(strategy: str, n: int, bridge: ScaledBridge) -> Design:
    n = checked("n", whole(1, MOST_POINTS), n)
    if caveat := STRATEGIES[strategy].caveat(n):
        warn_of([Remark("caveat", caveat)])
    return Design.of(strategy, n, bridge.unit.rise)
