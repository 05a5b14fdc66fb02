"""The paper's ways to compute the chance that an interval holds the minimum (its Table 1 and section 3.2).

That chance is the integral (4): over all depths z, the density of the piece's own depth times the chance that no other
piece goes as deep. The default, `shared-nodes`, integrates for all pieces at once. The others take one piece at a time,
and are here to be compared with it. Where the variances are uncertain, they integrate once for each scenario.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import ceil, fsum, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx

from bridgemin.core.base import AccuracyError, Floats, Ints, tiles
from bridgemin.core.bridge.draws import draw_from_mixture
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.bridge.pieces import Pieces

DEFAULT_METHOD = "shared-nodes"
# The absolute error that the default method stays under.
DEFAULT_ACCURACY = 1e-12
# The limit on work, which is counted in evaluations of one piece at one depth. It amounts to about a minute.
MOST_WORK = 3e9

# The exact sum holds 2^(pieces - 1) terms in memory. They cancel, which costs it some digits.
MOST_EXACT_PIECES = 22
EXACT_ACCURACY = 1e-10
# QUADPACK and Romberg's method get far tighter tolerances than they must meet, as their error estimates are rough.
ADAPTIVE_ACCURACY = 1e-9
QUADPACK_ABSOLUTE = 1e-14
QUADPACK_RELATIVE = 1e-12
QUADPACK_PANELS = 200
ROMBERG_RELATIVE = 1e-11
# Romberg's method tries 2^level steps.
ROMBERG_LEVELS = range(6, 17)
# Roughly how often QUADPACK calls the integrand, and the overhead of one call into NumPy in units of work.
QUADPACK_CALLS = 300
CALL_WORK = 1000
# The integrand's total variation, unless it is a spike. A Riemann sum errs by about that over the number of cells.
RIEMANN_VARIATION = 10
# A frequency has an sd of at most 0.5/sqrt(draws), so SIMULATION_MARGIN/sqrt(draws) is at least six sd.
SIMULATION_MARGIN = 3
DRAWS_PER_EVALUATION = 4
# The stand-in for u = 0, where the depth is infinite. The integrand is 0 at both.
LEAST_U = 1e-30


@dataclass(frozen=True)
class MethodOptions:
    """The config keys that some methods use, and the random generator of one run."""

    samples: int
    subintervals: int
    tolerance: float
    rng: np.random.Generator


@dataclass(frozen=True)
class Method:
    """A way to compute the chances of the pieces at the positions `wanted`.

    Attributes:
        compute: `compute(mixture, wanted, options)` gives those chances.
        work: With the same arguments, roughly how many evaluations that takes. It raises AccuracyError, with the cause,
            if the method does not apply.
        promise: `promise(options)` is the error bound that a correct run meets.
        random: Whether the method uses random numbers.
    """

    compute: Callable[[Mixture, Ints, MethodOptions], Floats]
    work: Callable[[Mixture, Ints, MethodOptions], float]
    promise: Callable[[MethodOptions], float]
    random: bool = False


def integrand(pieces: Pieces, piece: int, z: Floats) -> Floats:
    """The integrand of (4) for one piece, at the depths z."""
    own = pieces[piece : piece + 1]
    result = np.empty(len(z))
    for rows in tiles(len(z), len(pieces)):
        depth = z[rows, None]
        with np.errstate(over="ignore"):
            q = pieces.exponent(depth)
        # The factor of `piece` is its density. Every other piece has 1 - exp(-q), its chance of staying above z.
        factors = -np.expm1(-q)
        factors[:, piece] = np.exp(-q[:, piece]) * own.exponent_slope(depth)[:, 0]
        result[rows] = factors.prod(axis=1)
    return result


def _on_unit_interval(pieces: Pieces, piece: int) -> Callable[[Floats], Floats]:
    """The integrand as a function of u in [0, 1], where z = c(1 - u)/u.

    The paper has c = 1. Taking the sd of the whole path for c makes it work at any scale.
    """
    scale = float(np.hypot.reduce(pieces.sd))

    def transformed(u: Floats) -> Floats:
        u = np.maximum(u, LEAST_U)
        return np.asarray(integrand(pieces, piece, scale * (1 - u) / u) * scale / u**2)

    return transformed


def _piece_by_piece(
    integrate: Callable[[Pieces, int, MethodOptions], float], mixture: Mixture, wanted: Ints, options: MethodOptions
) -> Floats:
    """Integrate for each wanted piece in each scenario, and average over the scenarios."""
    chances = np.zeros(len(wanted))
    for weight, pieces in mixture.scenarios:
        chances += weight * np.clip([integrate(pieces, int(piece), options) for piece in wanted], 0, 1)
    return np.minimum(chances, 1)


def _integrals(mixture: Mixture, wanted: Ints) -> int:
    """How many integrals `_piece_by_piece` takes."""
    return len(mixture.weights) * len(wanted)


def _shared_nodes(mixture: Mixture, wanted: Ints, options: MethodOptions) -> Floats:
    return mixture.interval_probabilities()[wanted]


def _shared_nodes_work(mixture: Mixture, wanted: Ints, options: MethodOptions) -> float:
    return len(mixture)


def _exact_sum(pieces: Pieces, piece: int, options: MethodOptions) -> float:
    """Multiply out the product of the other pieces' 1 - exp(-q), and integrate each term in closed form.

    Every q is a quadratic in z, so a term is +-exp(-(c0 + c1 z + c2 z^2)) times this piece's dq/dz = d1 + 2 d2 z. With
    share = d2/c2, its integral is +-exp(-c0) (share + (d1 - share c1) sqrt(pi/(4 c2)) erfcx(c1/(2 sqrt c2))).
    """
    left, right = pieces.heights(0.0)
    # Depths are measured in this piece's sd. Each piece has a column: the coefficients of 1, z and z^2 in its q.
    unit = pieces.sd[piece] / pieces.sd
    coefficients = np.stack([2 * left * right, 2 * (left + right) * unit, 2 * unit**2])

    # Each other piece doubles the terms: those without its exp(-q), and those with it and the opposite sign.
    terms = coefficients[:, [piece]]
    sign = np.ones(1)
    for other in np.delete(coefficients, piece, axis=1).T:
        terms = np.hstack([terms, terms + other[:, None]])
        sign = np.concatenate([sign, -sign])

    c0, c1, c2 = terms
    _, d1, d2 = coefficients[:, piece]
    share = d2 / c2
    gaussian = np.sqrt(pi / (4 * c2)) * erfcx(c1 / (2 * np.sqrt(c2)))
    return fsum((sign * np.exp(-c0) * (share + (d1 - share * c1) * gaussian)).tolist())


def _exact_work(mixture: Mixture, wanted: Ints, options: MethodOptions) -> float:
    if mixture.pieces.any_free:
        raise AccuracyError("it has no closed form when the end is free")
    if len(mixture) > MOST_EXACT_PIECES:
        raise AccuracyError(f"it sums 2^{len(mixture) - 1} terms; the limit is {MOST_EXACT_PIECES} intervals")
    return 2.0 ** len(mixture) * _integrals(mixture, wanted)


def _quadpack(pieces: Pieces, piece: int, options: MethodOptions) -> float:
    # This import is slow, and the default method does not need it.
    from scipy.integrate import quad

    function = _on_unit_interval(pieces, piece)
    # full_output suppresses QUADPACK's warnings. The result is checked against the default method instead.
    value, *_ = quad(
        lambda u: function(np.array([u]))[0],
        0,
        1,
        epsabs=QUADPACK_ABSOLUTE,
        epsrel=QUADPACK_RELATIVE,
        limit=QUADPACK_PANELS,
        full_output=1,
    )
    return float(value)


def _quadpack_work(mixture: Mixture, wanted: Ints, options: MethodOptions) -> float:
    return QUADPACK_CALLS * (CALL_WORK + len(mixture)) * _integrals(mixture, wanted)


def _romberg(pieces: Pieces, piece: int, options: MethodOptions) -> float:
    from scipy.integrate import romb

    function = _on_unit_interval(pieces, piece)
    previous = np.inf
    for level in ROMBERG_LEVELS:
        value = float(romb(function(np.linspace(0, 1, 2**level + 1)), dx=2.0**-level))
        if abs(value - previous) <= ROMBERG_RELATIVE * abs(value):
            break
        previous = value
    return value


def _romberg_work(mixture: Mixture, wanted: Ints, options: MethodOptions) -> float:
    """The work up to the last level but one, since Romberg's method mostly stops before the last."""
    return 2.0 ** (max(ROMBERG_LEVELS) - 1) * len(mixture) * _integrals(mixture, wanted)


def _riemann_sum(pieces: Pieces, piece: int, cells: int, offsets: Callable[[int], Floats]) -> float:
    """A Riemann sum over u. `offsets(count)` gives the point to evaluate in each of `count` cells, as a fraction."""
    function = _on_unit_interval(pieces, piece)
    groups = (np.arange(part.start, part.stop) for part in tiles(cells))
    return fsum(function((group + offsets(len(group))) / cells).sum() for group in groups) / cells


def _riemann_left(pieces: Pieces, piece: int, options: MethodOptions) -> float:
    return _riemann_sum(pieces, piece, options.subintervals, offsets=np.zeros)


def _riemann_random(pieces: Pieces, piece: int, options: MethodOptions) -> float:
    return _riemann_sum(pieces, piece, options.subintervals, offsets=options.rng.random)


def _riemann_work(mixture: Mixture, wanted: Ints, options: MethodOptions) -> float:
    return options.subintervals * len(mixture) * _integrals(mixture, wanted)


def _riemann_promise(options: MethodOptions) -> float:
    return RIEMANN_VARIATION / options.subintervals


class RectanglePlan(NamedTuple):
    """The depth at which the integral is cut off, and the number of steps down to there."""

    depth: float
    steps: float


def _rectangle_plan(pieces: Pieces, piece: int, tolerance: float) -> RectanglePlan:
    """The rigorous rule of section 3.2: the tail that is cut off and the rectangles each err by half the tolerance.

    Down to the depth L, the rule needs C L^2/tolerance steps, where C bounds the slope of the integrand.
    """
    sd = pieces.sd[piece]
    depth = max(0.0, sd * sqrt(log(2 / tolerance) / 2) - min(pieces.a[piece], pieces.b[piece]))
    with np.errstate(over="ignore"):
        growth = depth * pieces.exponent_slope(depth)
        return RectanglePlan(depth, float(4 * (depth / sd) ** 2 + growth[piece] * growth.sum()) / tolerance)


def _rectangle(pieces: Pieces, piece: int, options: MethodOptions) -> float:
    plan = _rectangle_plan(pieces, piece, options.tolerance)
    steps = max(1, ceil(plan.steps))
    groups = (np.arange(part.start, part.stop) * (plan.depth / steps) for part in tiles(steps))
    return fsum(integrand(pieces, piece, z).sum() for z in groups) * plan.depth / steps


def _rectangle_work(mixture: Mixture, wanted: Ints, options: MethodOptions) -> float:
    if mixture.pieces.any_free:
        raise AccuracyError("its error bound does not cover a free end")
    # Each plan evaluates every piece, so planning counts as work too. It stops once the total exceeds MOST_WORK.
    work = float(len(mixture)) * _integrals(mixture, wanted)
    for piece in wanted:
        if work > MOST_WORK:
            break
        for _, pieces in mixture.scenarios:
            work += len(pieces) * _rectangle_plan(pieces, piece, options.tolerance).steps
    return work


def _simulation(mixture: Mixture, wanted: Ints, options: MethodOptions) -> Floats:
    """How often each piece holds the minimum in `samples` draws."""
    contenders = mixture.down_to(0)
    counts = np.zeros(len(mixture))
    for part in tiles(options.samples):
        drawn = draw_from_mixture(contenders, part.stop - part.start, options.rng, locate=None)
        counts[mixture.contenders] += np.bincount(drawn.holder, minlength=len(contenders))
    return counts[wanted] / options.samples


def _simulation_work(mixture: Mixture, wanted: Ints, options: MethodOptions) -> float:
    return options.samples * len(mixture.contenders) / DRAWS_PER_EVALUATION


METHODS = {
    DEFAULT_METHOD: Method(_shared_nodes, _shared_nodes_work, promise=lambda options: DEFAULT_ACCURACY),
    "exact": Method(partial(_piece_by_piece, _exact_sum), _exact_work, promise=lambda options: EXACT_ACCURACY),
    "quadpack": Method(partial(_piece_by_piece, _quadpack), _quadpack_work, promise=lambda options: ADAPTIVE_ACCURACY),
    "romberg": Method(partial(_piece_by_piece, _romberg), _romberg_work, promise=lambda options: ADAPTIVE_ACCURACY),
    "riemann-left": Method(partial(_piece_by_piece, _riemann_left), _riemann_work, _riemann_promise),
    "riemann-random": Method(partial(_piece_by_piece, _riemann_random), _riemann_work, _riemann_promise, random=True),
    "simulation": Method(
        _simulation, _simulation_work, promise=lambda options: SIMULATION_MARGIN / sqrt(options.samples), random=True
    ),
    "rectangle": Method(
        partial(_piece_by_piece, _rectangle), _rectangle_work, promise=lambda options: options.tolerance
    ),
}
