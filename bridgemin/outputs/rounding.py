"""Numbers for sentences, rounded to the digits that are meaningful."""

from math import floor, log10

# The significant digits of an interval's width to which its ends are shown. From draws, a third would be noise.
EXACT_DIGITS = 3
DRAWN_DIGITS = 2


def rounded(value: float, width: float, digits: int) -> str:
    """`value` as text, rounded to the decimal place at which `width` has `digits` significant digits."""
    if not (width > 0 and value):
        return f"{value:z.15g}"
    decimals = digits - 1 - floor(log10(width))
    if -6 < decimals <= 0:
        return f"{round(value, decimals if digits < EXACT_DIGITS else 0):z.0f}"
    if 0 < decimals < 10:
        return f"{value:z.{decimals}f}"
    return f"{value:.{min(17, max(1, decimals + floor(log10(abs(value))) + 1))}g}"


def rough_number(value: float) -> str:
    return rounded(value, abs(value), EXACT_DIGITS)
