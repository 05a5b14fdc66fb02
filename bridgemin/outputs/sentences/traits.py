"""What a model has learned, in one line."""

from math import isclose

from bridgemin.analysis.models.base import Model
from bridgemin.outputs.sentences.rounding import DRAWN_DIGITS, rough_duration, rounded
from bridgemin.series.lengths import DAYS

HOW_OFTEN = {"day": "daily", "week": "weekly", "month": "monthly", "year": "yearly"}


def traits_in_words(model: Model) -> str:
    """Empty for a model that learns no more than a variance."""
    traits, calendar = model.traits, model.points.calendar
    if traits is None:
        return ""
    found = []
    if traits.period and traits.swing:
        words = (word for unit, word in HOW_OFTEN.items() if calendar and isclose(traits.period, DAYS[unit]))
        how_often = next(words, f"every {rough_duration(traits.period, calendar)}")
        found.append(f"repeats {how_often}, by about {rounded(traits.swing, traits.swing, DRAWN_DIGITS)} either way")
    if traits.pull:
        found.append(f"returns to its mean in about {rough_duration(traits.pull, calendar)}")
    if traits.proportional and not model.options.log:
        found.append("moves more when it is higher")
    if not found:
        return "The readings show no clear cycle, and no clear pull towards a mean."
    return f"It {'; '.join(found)}."
