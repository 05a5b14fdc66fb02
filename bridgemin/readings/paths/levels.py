"""When and for how long a Brownian bridge of unit length and variance passes a level, or stays in a range.

a and b are the heights of its ends above the level, so they are negative below it. All functions take arrays.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, ndtr

from bridgemin.core.base import TINY, Bools, Floats, Ints

# A bridge is taken never to reach a level if the probability of that is under exp(-OUT_OF_REACH).
OUT_OF_REACH = 40.0
# For an area, a bridge has an sd of at least this share of its distance from the level, so that nothing overflows.
FLATTEST = 1e-9
# The narrowest range in which a bridge can stay. For a width w the probability is about exp(-pi^2/(2 w^2)), so for a
# narrower range it is under 1e-12 and is taken to be 0.
NARROWEST_KEPT = 0.4
# A bridge is taken to pass at most one level if the product of its two probabilities of passing is under RARELY_BOTH.
RARELY_BOTH = 1e-3
# The most times that a bridge is halved. Even for a very narrow range, the drawn share then has 90% of its variance.
MOST_HALVINGS = 7


def reaches(a: Floats, b: Floats) -> Floats:
    """The chance of touching the level: exp(-2 max(ab, 0))."""
    return np.asarray(np.exp(-2 * np.maximum(a * b, 0)))


def passes(a: Floats, b: Floats) -> Floats:
    """The chance of being at or below the level at some time."""
    return reaches(np.maximum(a, 0), np.maximum(b, 0))


def passed_by(a: Floats, b: Floats, s: Floats) -> Floats:
    """The chance of having reached the level by the time s in (0, 1), from a > 0.

    The bridge is below the level at s, or else it is above and the part up to s has touched it. With p and r =
    (a(1 - s) +- bs)/sqrt(s(1 - s)) that is Phi(-p) + exp(-2ab) Phi(-r). For r > 0 the second term is
    exp(-p^2/2) erfcx(r/sqrt 2)/2, which cannot overflow.
    """
    spread = np.sqrt(s * (1 - s)) + TINY
    with np.errstate(over="ignore"):
        p, r = (a * (1 - s) + b * s) / spread, (a * (1 - s) - b * s) / spread
        touched = np.where(r > 0, np.exp(-p * p / 2) * erfcx(np.abs(r) / sqrt(2)) / 2, reaches(a, b) * ndtr(-r))
    return np.asarray(ndtr(-p) + touched)


def mean_share_below(a: Floats, b: Floats) -> Floats:
    """The expected share of its time that the bridge spends below the level.

    With M(z) = sqrt(pi/2) erfcx(z/sqrt 2) it is exp(-2 max(ab, 0)) (1 - (a + b) M(|a| + |b|))/2. If both ends are
    below, it is 1 less the share above, which is the same formula mirrored.
    """
    both_below = (a < 0) & (b < 0)
    share = both_below.astype(float)
    near = a * b < OUT_OF_REACH / 2
    a, b, mirrored = a[near], b[near], both_below[near]
    lean = np.where(mirrored, -(a + b), a + b) * sqrt(pi / 2) * erfcx((np.abs(a) + np.abs(b)) / sqrt(2))
    on_the_other_side = reaches(a, b) * np.maximum(1 - lean, 0) / 2
    share[near] = np.where(mirrored, 1 - on_the_other_side, on_the_other_side)
    return share


def draw_share_below(a: Floats, b: Floats, rng: np.random.Generator) -> Floats:
    """An exact draw of the share of its time that the bridge spends below the level.

    A bridge that touches the level is on the side of a until the first touch, and on that of b after the last. Between
    the two it runs from the level to the level, and by Levy's theorem such a bridge has a uniform share below.
    """
    share = (a < 0).astype(float)
    touches = 2 * a * b <= rng.standard_exponential(a.shape)
    a, b = a[touches], b[touches]
    first = draw_first_touch(np.abs(a), np.abs(b), rng)
    # Seen backwards, the last touch is the first of a bridge that ends on the level.
    rest = 1 - first
    after_last = rest * b * b / (b * b + rest * rng.standard_normal(len(b)) ** 2 + TINY)
    share[touches] = first * (a < 0) + after_last * (b < 0) + rng.random(len(b)) * (rest - after_last)
    return share


def draw_first_touch(a: Floats, b: Floats, rng: np.random.Generator) -> Floats:
    """Draw the time of the first touch, given that there is one. Here a and b are the ends' distances from the level.

    It is U/(1 + U), where U is inverse Gaussian with mean a/b and shape a^2. With g = (|N| + sqrt(N^2 + 4ab))/2, U is
    a^2/g^2 with the chance g^2/(g^2 + ab), and otherwise g^2/b^2.
    """
    half = np.abs(rng.standard_normal(len(a))) / 2
    g2 = (half + np.sqrt(half * half + a * b)) ** 2
    early = rng.random(len(a)) * (g2 + a * b) <= g2
    return np.where(early, a * a / (a * a + g2), g2 / (g2 + b * b))


class Room(NamedTuple):
    """The distances of a bridge's two ends above the lower level (a and b) and below the upper level (c and d)."""

    a: Floats
    b: Floats
    c: Floats
    d: Floats

    def where(self, chosen: Bools) -> "Room":
        return Room(*(distances[chosen] for distances in self))


def stays_within(room: Room) -> Floats:
    """The chance of touching neither level, by the method of images. With the width w = a + c, it is

        the sum over all whole k of  exp(-2kw(kw + b - a)) - exp(-2(a + kw)(b + kw)).

    The terms are written in the distances to both levels, so that one level may be very far away.
    """
    possible = (np.minimum.reduce(room) > 0) & (room.a + room.c > NARROWEST_KEPT)
    a, b, c, d = room.where(possible)
    width, total = a + c, np.ones(len(a))
    live, k = np.arange(len(a)), 0
    while len(live):
        w, shift = width[live], k * width[live]
        for left, right in ((a, b), (c, d)):
            total[live] -= np.exp(-2 * (left[live] + shift) * (right[live] + shift))
        for left, right in ((c, b), (a, d)):
            total[live] += np.exp(-2 * (shift + w) * (shift + left[live] + right[live]))
        k += 1
        live = live[2 * (k * w) ** 2 < OUT_OF_REACH]
    chance = np.zeros(room.a.shape)
    chance[possible] = np.clip(total, 0, 1)
    return chance


def mean_share_within(room: Room) -> Floats:
    return np.asarray(np.maximum(1 - mean_share_below(room.a, room.b) - mean_share_below(room.c, room.d), 0))


def draw_share_within(room: Room, rng: np.random.Generator, halvings: int = MOST_HALVINGS) -> Floats:
    """A draw of the share of its time that the bridge spends in the range.

    If the bridge passes at most one level, this is 1 minus exact draws of the shares beyond each level. Otherwise those
    shares are dependent, so it is halved at a drawn midpoint. After the last halving, each piece gives its mean share.
    """
    if not halvings:
        return mean_share_within(room)
    may_pass_both = passes(room.a, room.b) * passes(room.c, room.d) > RARELY_BOTH
    share = np.empty(room.a.shape)
    a, b, c, d = room.where(~may_pass_both)
    share[~may_pass_both] = np.maximum(1 - draw_share_below(a, b, rng) - draw_share_below(c, d, rng), 0)
    if may_pass_both.any():
        # Each half has the sd 1/sqrt(2), which becomes the new unit. In the old unit, the midpoint has the sd 1/2.
        a, b, c, d = (sqrt(2) * distances for distances in room.where(may_pass_both))
        deviation = rng.standard_normal(len(a)) / sqrt(2)
        above, below = (a + b) / 2 + deviation, (c + d) / 2 - deviation
        first, second = Room(a, above, c, below), Room(above, b, below, d)
        share[may_pass_both] = sum(draw_share_within(half, rng, halvings - 1) for half in (first, second)) / 2
    return share


def mean_area_below(left: Floats, right: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """The expected area between a level and the part of a bridge below it, and the expected share of its time there.

    `left` and `right` are the heights of its ends above the level. In units of sd they are a and b, and the expected
    time at a depth z is M(c) exp(((b - a)^2 - c^2)/2) dz, with c = |a + z| + |b + z| and M as in `mean_share_below`.
    Multiply by z and integrate. With c = |a| + |b|, and p the depth of an end that is below, the area is

        exp(-2 max(ab, 0)) (p^2 M/2 + p (1 - cM)/2 + ((1 + c^2) M - c)/8).

    If both ends are below, it is the area of the straight line plus the area above, which is the formula mirrored.
    """
    unit = np.maximum(sd, FLATTEST * (np.abs(left) + np.abs(right))) + TINY
    a, b, both_below = left / unit, right / unit, (left < 0) & (right < 0)
    c, p = np.abs(a) + np.abs(b), np.where(both_below, 0, np.maximum(-np.minimum(a, b), 0))
    mills = sqrt(pi / 2) * erfcx(c / sqrt(2))
    of_crossing = unit * p * (p * mills + 1 - c * mills) / 2
    of_roughness = sd * np.maximum((1 + c * c) * mills - c, 0) / 8
    return reaches(a, b) * (of_crossing + of_roughness) - both_below * (left + right) / 2, mean_share_below(a, b)


def runs_among(start: Floats, end: Floats, is_past: Bools) -> tuple[Ints, Ints, Ints]:
    """The path, the first piece and the last piece of each run of adjoining pieces of time that are past a level.

    `is_past` has a row for each piece, and a column for each path.
    """
    follows = np.zeros((len(start) + 1, is_past.shape[1]), dtype=bool)
    follows[1:-1] = is_past[:-1] & is_past[1:] & (start[1:] == end[:-1])[:, None]
    (path, first), (_, last) = (np.nonzero((is_past & ~side).T) for side in (follows[:-1], follows[1:]))
    return path, first, last
