"""Wild values: single outliers or runs of them, which may be faults of the sensor or may be real."""

import numpy as np

from bridgemin.core.base import Floats

# The fewest points that show what an ordinary step between neighbouring values is.
FEWEST_POINTS = 8
# A value is wild if it lies WILD_IN_STEPS large steps beyond all others. A large step is the 99% quantile of steps.
WILD_IN_STEPS = 5
LARGE_STEP = 0.99
# The largest share of readings that a fault may have, as when a sensor drops to 0. More make it the usual state.
MOST_REPEATS_SHARE = 0.4
SAMPLED_STEPS = 1000
# The longest wild run, in readings and as a share of all readings.
LONGEST_RUN = 12
LONGEST_RUN_SHARE = 0.25
# A run is compared with the STEPS_BESIDE steps on each side of it, and with the ORDINARY_STEP quantile of all steps.
STEPS_BESIDE = 4
ORDINARY_STEP = 0.9
# The number of readings on each side with which the extreme of a stretch is compared.
READINGS_AROUND = 100
# A change of unit is a jump by more than LEAST_FACTOR. A record with over MOST_JUMPS of them jumps by nature.
LEAST_FACTOR = 1.5
MOST_JUMPS = 4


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
    """The position `lowest` and those around it, if the series drops abruptly into them and jumps straight back.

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
    # A single reading may have caught the peak of a flood, so it is held to a higher threshold than a run.
    ordinary = max(np.quantile(steps[steps > 0], ORDINARY_STEP if end - start > 1 else LARGE_STEP), beside.max())
    # At an end of the record nothing shows a way back, so the run must be far from all the others.
    rim = min(x[start - 1], x[end]) if start > 0 and end < len(x) else others.min()
    # A series moves further over a long gap, so the threshold grows with the square root of the gap.
    gaps = np.diff(t[max(0, start - 1) : end + 1])
    allowance = np.sqrt(max(1, gaps[[0, -1]].max() / np.median(np.diff(t))))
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
    jumps = np.flatnonzero((ratios > LEAST_FACTOR) | (ratios < 1 / LEAST_FACTOR))
    if not 0 < len(jumps) <= MOST_JUMPS:
        return []
    start = int(jumps[jumps < extreme].max(initial=-1)) + 1
    end = int(jumps[jumps >= extreme].min(initial=len(x) - 1)) + 1
    if len(jumps) > 1 and (start == 0 or end == len(x)):
        return []
    steps = np.log(ratios)
    # The log of the factor by which the run lies beyond its neighbour, at each end that has one.
    heights = sign * np.concatenate([-steps[max(start - 1, 0) : start], steps[end - 1 : end]])
    ordinary = WILD_IN_STEPS * float(np.quantile(np.abs(np.delete(steps, jumps)), ORDINARY_STEP))
    expected = heights.mean() if len(heights) == 2 else np.log(10) * np.rint(heights / np.log(10))
    # As in `_wild_run`, the threshold grows with the square root of the gap.
    gaps = np.diff(t)
    allowance = np.sqrt(max(1, gaps[jumps].max() / np.median(gaps)))
    is_a_unit = heights.min() > 2 * ordinary * allowance and np.abs(heights - expected).max() <= ordinary / 2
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
