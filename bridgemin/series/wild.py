"""A lone value or a run of them far from the others, which may be a fault of the sensor or may be real."""

import numpy as np

from bridgemin.core.base import Floats

# Fewer points do not show what an ordinary step is.
FEWEST_POINTS = 8
# A value is wild if it lies this many large steps beyond all the others. A large step is one that 1% exceed.
WILD_IN_STEPS = 5
LARGE_STEP = 0.99
# A fault may repeat its value, as a sensor that drops to 0 does. Beyond this share, it is the usual state.
MOST_REPEATS_SHARE = 0.4
SAMPLED_STEPS = 1000
# A run is short up to this length, and up to this share of all points.
LONGEST_RUN = 12
LONGEST_RUN_SHARE = 0.25
# The steps that a run is held against: this many on each side of it, and one that this share of all steps is under.
STEPS_BESIDE = 4
ORDINARY_STEP = 0.9
# A run that is the extreme of a stretch only is judged among this many readings on each side of it.
READINGS_AROUND = 100
# Two units differ by more than this factor, and a record with more such jumps than this moves in that way by itself.
LEAST_FACTOR = 1.5
MOST_CLIFFS = 4


def wild_values(t: Floats, x: Floats) -> dict[str, list[int]]:
    """The positions of the values that are wild "below" the others and "above" them, with the extreme first."""
    if len(x) < FEWEST_POINTS:
        return {}
    stride = max(1, len(x) // SAMPLED_STEPS)
    wild = {}
    with np.errstate(all="ignore"):
        sampled = np.sort(np.abs(x[1::stride] - x[:-1:stride]))
        least_jump = WILD_IN_STEPS * sampled[len(sampled) // 2]
        for side, sign, index in (("below", 1, int(x.argmin())), ("above", -1, int(x.argmax()))):
            if run := _run_in_another_unit(t, x, index, sign):
                wild[side] = run
                continue
            # Nearly always the steps nearby are ordinary, which spares a long record the full tests.
            nearby = x[max(0, index - LONGEST_RUN) : index + LONGEST_RUN + 1]
            if 0 < np.abs(np.diff(nearby)).max() <= least_jump:
                continue
            beside = np.abs(x[max(0, index - 2) : index + 3] - x[index])
            if run := _wild_run(t, sign * x, index):
                wild[side] = run
            elif not np.any((beside > 0) & (beside <= least_jump)) and _lowest_is_wild(sign * x):
                wild[side] = [index]
    return wild


def wild_run_at(t: Floats, x: Floats, index: int, maximum: bool) -> list[int]:
    """The positions of the wild run that a reading is part of, if any. It need not be the extreme of the record."""
    if len(x) < FEWEST_POINTS:
        return []
    around = slice(max(0, index - READINGS_AROUND), index + READINGS_AROUND + 1)
    with np.errstate(all="ignore"):
        run = _wild_run(t[around], -x[around] if maximum else x[around], index - around.start)
    return [around.start + own for own in run]


def _wild_run(t: Floats, x: Floats, lowest: int) -> list[int]:
    """That row and those around it, if the series falls off a cliff into them and climbs straight back.

    A flood or a crash is no such run: it builds up or ebbs away, so the steps beside it are large too.
    """
    longest = min(LONGEST_RUN, int(LONGEST_RUN_SHARE * len(x)))
    nearby = x[max(0, lowest - 2 * longest) : lowest + 2 * longest + 1]
    low = x < (x[lowest] + np.median(nearby)) / 2
    start, end = lowest, lowest + 1
    while start > 0 and low[start - 1] and end - start <= longest:
        start -= 1
    while end < len(x) and low[end] and end - start <= longest:
        end += 1
    if end - start > longest or np.count_nonzero(low) > MOST_REPEATS_SHARE * len(x):
        return []

    others = x[~low]
    steps = np.abs(np.diff(others))
    if not steps.any():
        return []
    place = int(np.count_nonzero(~low[:start]))
    beside = steps[max(0, place - 1 - STEPS_BESIDE) : place + STEPS_BESIDE]
    # One reading may have caught the peak of a flood, so it takes more to doubt that.
    ordinary = max(np.quantile(steps[steps > 0], ORDINARY_STEP if end - start > 1 else LARGE_STEP), beside.max())
    # At an end of the record nothing shows a way back, so the run must be far from all the others.
    rim = min(x[start - 1], x[end]) if start > 0 and end < len(x) else others.min()
    # Over a long wait, a series moves further.
    waits = np.diff(t[max(0, start - 1) : end + 1])
    allowance = np.sqrt(max(1, waits[[0, -1]].max() / np.median(np.diff(t))))
    if rim - x[start:end].max() > WILD_IN_STEPS * ordinary * allowance:
        return [lowest, *range(start, lowest), *range(lowest + 1, end)]
    return []


def _run_in_another_unit(t: Floats, x: Floats, extreme: int, sign: int) -> list[int]:
    """The rows around the extreme, if the series jumps by some factor into them and by the same factor out again.

    At an end of the record there is only one jump, which must then be the record's only one, and by a power of ten.
    """
    lowest = x[extreme] if sign > 0 else x.min()
    if lowest <= 0 or x.max() < LEAST_FACTOR * lowest:
        return []
    ratios = x[1:] / x[:-1]
    cliffs = np.flatnonzero((ratios > LEAST_FACTOR) | (ratios < 1 / LEAST_FACTOR))
    if not 0 < len(cliffs) <= MOST_CLIFFS:
        return []
    start = int(cliffs[cliffs < extreme].max(initial=-1)) + 1
    end = int(cliffs[cliffs >= extreme].min(initial=len(x) - 1)) + 1
    if len(cliffs) > 1 and (start == 0 or end == len(x)):
        return []
    steps = np.log(ratios)
    # How far the run lies beyond its neighbours, at each of its ends that has one.
    jumps = sign * np.concatenate([-steps[max(start - 1, 0) : start], steps[end - 1 : end]])
    ordinary = WILD_IN_STEPS * float(np.quantile(np.abs(np.delete(steps, cliffs)), ORDINARY_STEP))
    expected = jumps.mean() if len(jumps) == 2 else np.log(10) * np.rint(jumps / np.log(10))
    # Over a long wait, a series moves further.
    waits = np.diff(t)
    allowance = np.sqrt(max(1, waits[cliffs].max() / np.median(waits)))
    is_a_unit = jumps.min() > 2 * ordinary * allowance and np.abs(jumps - expected).max() <= ordinary / 2
    if is_a_unit and 1 < end - start <= len(x) / 2 and np.ptp(x[start:end]):
        return [extreme, *range(start, extreme), *range(extreme + 1, end)]
    return []


def _lowest_is_wild(x: Floats) -> bool:
    lowest = x == x.min()
    if np.count_nonzero(lowest) > MOST_REPEATS_SHARE * len(x):
        return False
    others = x[~lowest]
    # The highest value is left out, since a wild one there would pass for an ordinary step.
    steps = np.abs(np.diff(np.delete(others, others.argmax())))
    return bool(steps.any() and others.min() - x.min() > WILD_IN_STEPS * np.quantile(steps[steps > 0], LARGE_STEP))
