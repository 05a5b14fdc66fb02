"""Every question under every kind of model, against a plain computation on that model's own fine paths.

A model in `MODELS` is tested without being named here. A column that has no plain computation below fails the test, and
so does a question that the options below do not ask.
"""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

from bridgemin import fit
from bridgemin.names import MODELS
from bridgemin.options import Question
from bridgemin.readings.paths.blocks import PATHS
from bridgemin.readings.questions import QUESTIONS
from bridgemin.readings.reports.estimate import answer_for
from tests.support import Z

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")

# The fine grid has a row every 3 minutes. A spell is checked at every tenth row, and a window has 60 rows.
STEP, ROWS_TO_A_CHECK, ROWS_IN_A_WINDOW, SIMULATED = 1 / 480, 10, 60, 1500
START, DAY = pd.Timestamp("2026-03-02"), pd.Timedelta(days=1)
LEVEL, RANGE, FLOOR, CONFIDENCE = 7.6, (7.2, 13.4), 7.0, 0.8
ASKED = {"level": LEVEL, "between": RANGE, "mean": True, "lasting": "150min", "area": True, "confidence": CONFIDENCE}
SHARES = {"_low": 0.1, "": 0.5, "_high": 0.9}
# The columns that describe the input or the choice of a next reading, and so have no law.
DESCRIPTIVE = re.compile(
    r"series|points|t_first|t_last|(t_)?observed|next_.*|confidence|sigma2|since|until|model|in_unr.*|covered"
)


def weather(days, seed, start=START):
    times = pd.date_range(start, periods=48 * days + 1, freq="30min")
    shocks = pd.Series(np.random.default_rng(seed).normal(0, 2.5, len(times)), times)
    return 10 + 2.2 * np.sin(2 * np.pi * np.arange(len(times)) / 48) + shocks.ewm(alpha=0.1, adjust=False).mean()


DENSE = weather(2, 7).clip(lower=7.3)
READ = DENSE[::4].round(2)
HOURLY = DENSE[:-1].resample("h").mean().round(2)
JUMPING = (7.8 + 0.1 * np.sin(np.arange(len(READ)) * 2.2) + 6 * (np.arange(len(READ)) < 15)) + 0 * READ
KINDS = {name: (READ, {"model": name}) for name in MODELS} | {
    "given": (READ, {"sigma2": 12}),
    "averaged": (HOURLY.drop(HOURLY.index[[16, 17, 18, 42, 43]]), {"averaged": "start"}),
    "jump": (JUMPING, {}),
    "guide": (READ, {"guide": DENSE + np.random.default_rng(1).normal(0, 0.2, len(DENSE))}),
    "example": (READ, {"like": weather(40, 2, START - 50 * DAY)}),
}
# The options of the model, and those of the question.
VARIANTS = {
    "plain": ({}, {}),
    "log": ({"log": True}, {}),
    "floor": ({"floor": FLOOR}, {}),
    "hours": ({}, {"hours": "14:00-22:00"}),
    "per": ({}, {}),
    "running": ({}, {"running": "3h"}),
}


@cache
def fitted(kind, variant):
    readings, options = KINDS[kind]
    return fit(readings, **options, **VARIANTS[variant][0])


@cache
def fine_paths(kind, variant):
    """The times in days, and the paths with a row for each time."""
    paths = fitted(kind, variant).paths("3min", SIMULATED, rng=5)
    return np.asarray((paths.index - START) / DAY), paths.to_numpy()


def rows_asked_about(kind, variant):
    """The times, the values of what is asked about, and whether the step after each time is asked about."""
    t, values = fine_paths(kind, variant if VARIANTS[variant][0] else "plain")
    asked = t < fitted(kind, "plain")._model.facts.span[1] - STEP / 2
    if variant == "hours":
        asked &= (np.round(24 * t, 6) % 24 >= 14) & (np.round(24 * t, 6) % 24 < 22)
    if variant == "running" and kind == "averaged":
        # Each hour has the mean of itself and the two before.
        rows = ROWS_IN_A_WINDOW // 3
        values = sum(np.roll(values, hours * rows, axis=0) for hours in range(3)) / 3
        asked = asked & (np.arange(len(t)) >= 2 * rows)
    elif variant == "running":
        over_steps = pd.DataFrame(of_steps(kind, values)).rolling(ROWS_IN_A_WINDOW).mean().shift(1).to_numpy()
        values, asked = over_steps, asked & (np.arange(len(t)) >= ROWS_IN_A_WINDOW)
    return t, values, asked


def of_steps(kind, values):
    """The mean value on the step after each row."""
    if fitted(kind, "plain")._model.facts.holds_values:
        return values
    return (values + np.append(values[1:], values[-1:], axis=0)) / 2


def spells_of(t, values, asked):
    """For each path, the start and the length of each spell, counted one check at a time."""
    rows = np.flatnonzero(asked)[::ROWS_TO_A_CHECK]
    run, found = np.zeros(values.shape[1], dtype=int), []
    for row, following in zip(rows, np.append(rows[1:], -1), strict=True):
        run = (run + 1) * (values[row] <= LEVEL)
        goes_on = (following == row + ROWS_TO_A_CHECK) & (values[following] <= LEVEL)
        for path in np.flatnonzero((run >= 5) & ~goes_on):
            found.append((path, t[row - (run[path] - 1) * ROWS_TO_A_CHECK], run[path] * ROWS_TO_A_CHECK * STEP))
        run *= goes_on
    return pd.DataFrame(found, columns=["path", "start", "length"])


def plain_answers(kind, t, values, asked, spells, shortfall):
    """Each path's value of each quantity. A grid misses dips, so the extremes are moved outwards by `shortfall`."""
    is_held = fitted(kind, "plain")._model.facts.holds_values
    seen = asked if is_held else asked | np.roll(asked, 1)
    lowered, raised, means = values[seen] - shortfall, values[seen] + shortfall, of_steps(kind, values)[asked]
    passed, inside = lowered < LEVEL, (RANGE[0] <= values[asked]) & (values[asked] <= RANGE[1])
    own = spells[spells.start.between(t[asked][0], t[asked][-1])].groupby("path").length
    number, longest = (
        found.reindex(range(SIMULATED), fill_value=0).to_numpy(float) for found in (own.size(), own.max())
    )
    # A path that rests on its floor is lowest at any of those times, and a held value where it begins.
    tie_break = (
        np.arange(len(lowered))[:, None] / len(lowered) if is_held else np.random.default_rng(0).random(lowered.shape)
    )
    return {
        "extreme": lowered.min(axis=0),
        "t": t[seen][(values[seen] + 1e-9 * tie_break).argmin(axis=0)],
        "chance_below_7.6": passed.any(axis=0),
        "time_below_7.6": STEP * (values[asked] < LEVEL).sum(axis=0),
        "first_below_7.6": t[seen][passed.argmax(axis=0)][passed.any(axis=0)],
        "time_between_7.2_13.4": STEP * inside.sum(axis=0),
        "share_between_7.2_13.4": inside.mean(axis=0),
        "chance_within_7.2_13.4": (lowered.min(axis=0) >= RANGE[0]) & (raised.max(axis=0) <= RANGE[1]),
        "mean": means.mean(axis=0),
        "total": STEP * means.sum(axis=0),
        "area_below_7.6": STEP * of_steps(kind, np.maximum(LEVEL - values, 0))[asked].sum(axis=0),
        "chance_spell_below_7.6": number > 0,
        "spells_below_7.6": number,
        "longest_below_7.6": longest,
    }


def law_of(column):
    """The quantity that a column is about, and the share of its quantile or None for its mean."""
    if column in ("low", "median", "high"):
        return "extreme", SHARES.get(f"_{column}", 0.5)
    quantity, end = re.fullmatch(r"(.*?)(_low|_median|_high|)", column).groups()
    is_quantile = end or quantity.startswith("first_")
    return quantity, SHARES.get(end, 0.5) if is_quantile else None


def agrees(value, share, references, slack):
    """Whether the value lies between what the references give, within the error of both sets of draws."""
    if min(map(len, references)) < 30:
        return True
    error = Z * np.sqrt(1 / min(map(len, references)) + 1 / PATHS)
    if share is None:
        means, margin = list(map(np.mean, references)), error * max(map(np.std, references)) + slack
        return min(means) - margin <= value <= max(means) + margin
    margin = error * np.sqrt(share * (1 - share))
    under = min(np.mean(draws < value - slack) for draws in references)
    return under - margin <= share <= max(np.mean(draws <= value + slack) for draws in references) + margin


def disagreements(row, kind, variant):
    t, values, asked = rows_asked_about(kind, variant)
    spells, is_held = spells_of(t, values, asked), fitted(kind, "plain")._model.facts.holds_values
    if variant == "per":
        asked = asked & (t > (row["since"] - START) / DAY - STEP / 2) & (t < (row["until"] - START) / DAY - STEP / 2)
    # A grid misses the extreme by 0.58 sd of its step on average. The references allow for 0 and for twice that.
    shortfall = 0 if is_held else 1.17 * 1.48 * np.median(np.abs(np.diff(values[asked], axis=0)), axis=0)
    references = [plain_answers(kind, t, values, asked, spells, size) for size in (0, shortfall)]
    for found in references:
        found["extreme"] = np.maximum(found["extreme"], FLOOR if variant == "floor" else -np.inf)
    wrong = []
    for column, value in row.items():
        if DESCRIPTIVE.fullmatch(column) or column.startswith("hdi_"):
            continue
        quantity, share = law_of(column)
        if isinstance(value, pd.Timestamp):
            value = (value - START) / DAY
        slack = 2 * STEP if re.match("t$|time|first|share", quantity) else 0.004
        if not agrees(np.nan if pd.isna(value) else value, share, [found[quantity] for found in references], slack):
            wrong.append(column)
    held = [
        (row["hdi_low"] - 0.004 <= one["extreme"]) & (one["extreme"] <= row["hdi_high"] + 0.004) for one in references
    ]
    if np.mean(held[0] | held[1]) < CONFIDENCE - Z * 0.4 * np.sqrt(1 / SIMULATED + 1 / PATHS):
        wrong.append("hdi")
    return wrong


def contradictions(row, highest):
    """The rules that every answer must obey, by name, that this one breaks."""
    rounding = 1e-9
    rules = {
        "the shortest interval is no wider": row["hdi_high"] - row["hdi_low"]
        <= 1.1 * (row["high"] - row["low"]) + rounding,
        "the mean lies between the extremes": row["median"] - rounding <= row["mean"] <= highest + rounding,
        "a spell needs a passing": row["chance_spell_below_7.6"] <= row["chance_below_7.6"] + 0.01,
        "nothing is infinite": not np.isinf([one for one in row.values() if isinstance(one, float)]).any(),
    }
    for name in (name.removesuffix("_low") for name in row if name.endswith("_low")):
        rules[f"the ends of {name} are in order"] = not row[f"{name}_low"] > row[f"{name}_high"]
    return [name for name, holds in rules.items() if not holds]


def shows_no_nonsense(text):
    return not re.search(r"(?i)\b(nan|nat|inf)\b", text)


def figures_in(summary, label):
    (line,) = (line for line in summary.splitlines() if line.startswith(label))
    figures = re.findall(r"-?\d+(?:\.\d+)?", line.partition(":")[2].replace("80%", ""))
    return list(map(float, figures if len(figures) == 3 else figures * 3))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_column_is_that_of_the_models_own_paths(kind, variant):
    model, question = fitted(kind, variant if VARIANTS[variant][0] else "plain"), ASKED | VARIANTS[variant][1]
    _, values, asked = rows_asked_about(kind, variant)
    if variant == "per":
        found = model._per("day", question)
        rows = found.to_frame().to_dict("records")
    else:
        found = model.estimate(**question)
        rows = (row,) = found.to_frame().to_dict("records")
        summary, width = found.summary(), row["hdi_high"] - row["hdi_low"]
        assert shows_no_nonsense(summary)
        expected = [row["median"], row["hdi_low"], row["hdi_high"]]
        assert figures_in(summary, "How low") == pytest.approx(expected, abs=0.06 * width + 1e-5)
        expected, width = [row["mean"], row["mean_low"], row["mean_high"]], row["mean_high"] - row["mean_low"]
        assert figures_in(summary, "Mean") == pytest.approx(expected, abs=0.06 * width + 1e-4)
        # A spell is checked every half hour, so it may take in that much time on the other side of the level.
        assert row["longest_below_7.6"] <= row["time_below_7.6"] + ROWS_TO_A_CHECK * STEP
    for row in rows:
        assert disagreements(row, kind, variant) == []
        assert contradictions(row, np.median(values[asked].max(axis=0))) == []


def test_each_kind_of_model_is_what_its_name_says_and_every_question_is_asked():
    for kind, words in {"jump": "It jumped once", "guide": "When the guide rises", "example": "move like"}.items():
        assert words in fitted(kind, "plain").summary()
    answer = answer_for(Question.among(ASKED), "x", fitted("local", "plain")._model)
    assert {type(finding) for finding in answer.findings} == set(QUESTIONS)


def test_the_answers_of_a_model_with_twice_the_variance_fail():
    (row,) = fit(READ, sigma2=24).estimate(**ASKED).to_frame().to_dict("records")
    assert {"low", "median", "mean_high", "chance_spell_below_7.6"} <= set(disagreements(row, "given", "plain"))
