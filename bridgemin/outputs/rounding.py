"""Numbers for sentences, with only the digits that mean something."""

from math import floor, log10

# An interval's ends show this many digits of its width. From draws, a further one would be noise.
EXACT_DIGITS = 3
DRAWN_DIGITS = 2


def rounded(value: float, width: float, digits: int) -> str:
    """`value` to the place of the last of so many `digits` of `width`."""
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
