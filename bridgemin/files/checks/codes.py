"""Codes such as -9999 that stand for no value: those that a file declares, and those that lie far from the data."""

import re
from collections.abc import Iterable

import numpy as np

from bridgemin.core.base import Bools, Floats
from bridgemin.series.rows import among

# Runs of nines, such as 99, 999.9 and -99.99.
_NINES = [float(f"{'9' * whole}.{'9' * decimals}") for whole in range(2, 11) for decimals in range(5)]
# The codes of well logs, loggers and agencies, and the ends of 16- and 32-bit integers, also in tenths and hundredths.
_EITHER_SIGN = [
    *_NINES, 999.25, 9999.25, 9998, 888, 888.8, 8888, 88888, 7777, 6999, 7999,
    32767, 32768, 3276.7, 3276.8, 327.67, 327.68, 2**31 - 1, 2**31,
]  # fmt: skip
# A common thermometer chip gives -127 when it is unplugged.
_ONE_SIGN = [-9.9, -9.99, -9.999, -127, -777, 65535, 6553.5, 655.35, 2**32 - 1]
CONVENTIONAL = np.array([*_EITHER_SIGN, *(-code for code in _EITHER_SIGN), *_ONE_SIGN])
# Values from HUGE up, such as 1e20 and 9.97e36, are fill values if few are distinct and the rest are far smaller.
HUGE = 1e20
MOST_HUGE_CODES = 2
LARGEST_BESIDE_HUGE = 1e15
# A code's least distance from the data, as a share of its own size. So 99 among prices from 100 to 101 is no code.
LEAST_GAP_SHARE = 0.2
# That distance must also exceed the range of the data, or FAR_IN_STEPS times the 90% quantile of their steps.
FAR_IN_STEPS = 10
# The fewest other values beside which a code under 100 in size is suspected, since it is an ordinary number too.
FEWEST_BESIDE_A_SMALL_CODE = 4

_DECLARATION = re.compile(r"missing|\bnull|no[ _-]?data|no value|fill[ _]?value|fehl(?:wert|kennung)", re.IGNORECASE)
_NUMBER = re.compile(r"(?<![\w.-])-?\d+(?:\.\d+)?(?:e[+-]?\d+)?(?!\w)", re.IGNORECASE)


def declared_in(lines: Iterable[str]) -> list[float]:
    """Conventional codes that lines such as "Missing data: -999" declare. Another number there may be a count."""
    numbers = [float(number) for line in lines if _DECLARATION.search(line) for number in _NUMBER.findall(line)]
    return [number for number in numbers if number in CONVENTIONAL or abs(number) >= HUGE]


def suspected_codes(x: Floats) -> list[float]:
    """The conventional codes among `x` that lie far outside its other values, in the order of their appearance."""
    conventional = _is_conventional(x)
    candidates: list[float] = list(dict.fromkeys(x[conventional].tolist()))
    if not candidates:
        return []
    others = x[~conventional]
    if not len(others):
        # Only codes, as if the sensor never worked. But a constant 99 may be real, as may pressures of 999.0 and 999.9.
        return [code for code in candidates if code <= -99 or (code >= 999 and len(candidates) == 1)]
    with np.errstate(all="ignore"):
        return [code for code in candidates if _is_far(code, others)]


def _is_conventional(x: Floats) -> Bools:
    # One quick pass finds the few values that are worth a closer look.
    candidates = CONVENTIONAL[(x.min(initial=np.inf) - 1 < CONVENTIONAL) & (x.max(initial=-np.inf) + 1 > CONVENTIONAL)]
    with np.errstate(over="ignore"):
        conventional = np.isin(x.astype(np.float32), candidates.astype(np.float32))
    conventional[conventional] = among(x[conventional], candidates.tolist())
    huge = np.abs(x) >= HUGE
    few_huge = huge.any() and not huge.all() and len(np.unique(x[huge])) <= MOST_HUGE_CODES
    if few_huge and np.abs(x[~huge]).max() < LARGEST_BESIDE_HUGE:
        conventional |= huge
    return conventional


def _is_far(code: float, others: Floats) -> bool:
    gap = max(others.min() - code, code - others.max())
    if gap <= LEAST_GAP_SHARE * abs(code):
        return False
    if abs(code) < 100 and len(others) < FEWEST_BESIDE_A_SMALL_CODE:
        return False
    # A flow or a price is never negative, however widely it ranges.
    if code <= -99 and others.min() >= 0:
        return True
    width = np.ptp(np.quantile(others, [0.01, 0.99]))
    if gap > width:
        return True
    steps = np.abs(np.diff(others))
    return bool(gap > FAR_IN_STEPS * np.quantile(steps[steps > 0], 0.9))
