"""What a model has learned, in one line."""

from math import isclose

from bridgemin.models.base import Model
from bridgemin.models.facts import Jump, Likeness, Traits
from bridgemin.outputs.rounding import DRAWN_DIGITS, rough_number, rounded
from bridgemin.readings.rounding import rough_duration, unit_for
from bridgemin.remarks import printable
from bridgemin.series.lengths import Length
from bridgemin.series.points import Points

HOW_OFTEN = {"day": "daily", "week": "weekly", "month": "monthly", "year": "yearly"}
# The largest share that a guide is said to explain. From there on, the residual is too small to describe.
NEARLY_ALL = 0.99


def traits_in_words(model: Model) -> str:
    """Describe a model's jumps, cycles, mean reversion and guide. The text is empty if it learns only a variance."""
    traits = model.facts.traits
    if traits is None:
        return ""
    jumps, likeness = _jumps_in_words(traits.jumps, model.points), _likeness_in_words(traits.likeness)
    return " ".join(filter(None, [jumps, _movement_in_words(traits, model), likeness]))


def _likeness_in_words(likeness: Likeness | None) -> str:
    if likeness is None:
        return ""
    if likeness.name is None:
        where, example = "In long gaps", "the rest of the record"
    else:
        where, example = "Between readings", printable(likeness.name)
    return f"{where} it is taken to move like {example}, which has {likeness.gaps:,} similar gaps."


def _jumps_in_words(jumps: list[Jump], points: Points) -> str:
    if not jumps:
        return ""
    start, end, size = max(jumps, key=lambda jump: abs(jump.size))
    largest = f"by {rounded(size, abs(size), DRAWN_DIGITS)} between {points.label(start)} and {points.label(end)}"
    if len(jumps) == 1:
        return f"It jumped once, {largest}."
    return f"It jumped {len(jumps):,} times, at most {largest}."


def _movement_in_words(traits: Traits, model: Model) -> str:
    calendar, found = model.points.calendar, []
    for period, height in traits.swings:
        of_calendar = HOW_OFTEN.items() if calendar else ()
        words = (word for unit, word in of_calendar if isclose(period, Length(1, unit).on_axis(calendar, "cycle")))
        size, unit = unit_for(period, calendar)
        how_often = next(words, f"every {rough_number(period / size)}{unit}")
        found.append(f"repeats {how_often}, by about {rounded(height, height, DRAWN_DIGITS)} either way")
    if traits.pull:
        found.append(f"returns to its mean in about {rough_duration(traits.pull, calendar)}")
    if traits.side and not (model.options.log or traits.following):
        found.append(f"moves more when it is {'higher' if traits.side > 0 else 'lower'}")
    if traits.following:
        slope, share = traits.following
        follows = (
            f"When the guide rises by 1, it {'rises' if slope > 0 else 'falls'} by about {abs(slope):.2g}; "
            f"that explains {min(share, NEARLY_ALL):.0%} of its moves."
        )
        return f"{follows} Apart from that, it {'; '.join(found)}." if found and share < NEARLY_ALL else follows
    if not found:
        return "The readings show no clear cycle, and no clear pull towards a mean."
    return f"It {'; '.join(found)}."
