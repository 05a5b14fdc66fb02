"""Intervals in LaTeX. Both ends have the same decimals, which suit the interval's width."""

from collections.abc import Iterable
from math import floor, inf, isfinite, isnan, log10

from bridgemin.outputs.view import RELIABLE_DIGITS, number

# The significant digits of a width to which the ends are shown. A column's decimals give its narrowest interval at
# least the first, and its widest at least the second; no interval gets more than the third.
NARROWEST_DIGITS = 2
WIDEST_DIGITS = 3
MOST_DIGITS = 4
# The decimals where no interval has a width, which are the paper's.
USUAL_DECIMALS = 4
# The number of decimals, or of digits before the point, from which a number is written with a power of ten.
TOO_MANY_PLACES = 12


def decimals_for(value: float, digits: int) -> int:
    """The decimals at which a positive value has so many significant digits."""
    return digits - 1 - floor(log10(value))


def interval_decimals(widths: Iterable[float], digits: int | None) -> list[int]:
    """The decimals of each interval in a column. `digits`, if the user chose it, overrides them all."""
    widths = list(widths)
    usable = [width for width in widths if 0 < width < inf]
    if digits is not None or not usable:
        return [USUAL_DECIMALS if digits is None else digits] * len(widths)
    common = max(decimals_for(min(usable), NARROWEST_DIGITS), decimals_for(max(usable), WIDEST_DIGITS))
    return [min(common, decimals_for(width, MOST_DIGITS)) if 0 < width < inf else common for width in widths]


def to_decimals(value: float, decimals: int) -> str:
    """A number rounded at this decimal place, or "" for NaN. A very large or very small one gets a power of ten."""
    if not isfinite(value):
        return number(value)
    is_very_small = decimals >= TOO_MANY_PLACES and 0 < abs(value) < 10.0**-USUAL_DECIMALS
    if is_very_small or abs(value) >= 10.0**TOO_MANY_PLACES:
        return f"{value:.{min(max(0, decimals + floor(log10(abs(value)))), RELIABLE_DIGITS)}e}"
    if value == 0 and decimals >= TOO_MANY_PLACES:
        return "0"
    return f"{value:z.{max(0, decimals)}f}"


def interval(low: float, high: float, decimals: int) -> str:
    """The text of an interval, for math mode. An end that is not known is a question mark."""
    if isnan(low) and isnan(high):
        return ""
    return f"[{to_decimals(low, decimals) or '?'}, {to_decimals(high, decimals) or '?'}]"
