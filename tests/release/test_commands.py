"""Command lines and configs of a release go on giving its tables, with its columns and its numbers."""

import json
import shlex
import shutil

import pytest

from tests.release import RELEASES
from tests.release.drawn import disagreements

CALLS = [
    pytest.param(release, name, words, id=f"{release.name}-{name}")
    for release in RELEASES
    for name, words in json.loads((release / "calls.json").read_text()).items()
]
# A call whose name starts with one of these words uses a model that may be corrected. Only these columns must stay.
ABOUT_THE_INPUT = {
    "learned": {"series", "t", "points", "t_first", "t_last", "observed", "t_observed", "since", "until", "model"},
    "noisy": {"model", "noise"},
}
# The experiments promise the same draws from the same seed. These commands promise only the same law.
DRAWING_PATHS = ("estimate", "fill", "backtest")
# Under log, 0.5.0 corrected the bins from which sim-min reads its quantiles. The draws are the same, so a quantile of
# this call may move, but only by this share of its confidence interval.
REBINNED = ("0.2.0", "reading-keys")
REBINNING_ERROR = 0.01


def printed_by(shell, words):
    return json.loads(shell(*words, "--format", "json").stdout)


def differences_from(released, shell, words, columns=None):
    """Each released cell of these columns, or of all, that the command now prints differently."""
    cells = [
        (table, row, column)
        for table, stored in enumerate(released)
        for row, values in enumerate(stored["rows"])
        for column in values
        if columns is None or column in columns
    ]
    printed = printed_by(shell, words)
    assert [table["name"] for table in printed] == [table["name"] for table in released]
    for table, released_table in zip(printed, released, strict=True):
        for row, released_row in zip(table["rows"], released_table["rows"], strict=True):
            # New columns may follow the released ones.
            assert list(row)[: len(released_row)] == list(released_row)

    def figures(seed):
        is_redrawn = seed is not None and words[0] in DRAWING_PATHS
        tables = printed_by(shell, [*words, "--seed", seed]) if is_redrawn else printed
        # A whole path is a single draw, not an estimate, so its spread over the seeds excuses nothing.
        return [(printed if name.startswith("path_") else tables)[i]["rows"][j][name] for i, j, name in cells]

    stored = [released[table]["rows"][row][column] for table, row, column in cells]
    return [(cells[position], ours, theirs) for position, ours, theirs in disagreements(figures, stored, seed=None)]


def stored_call(release, name):
    shutil.copytree(release / "configs", ".", dirs_exist_ok=True)
    return json.loads((release / "printed" / f"{name}.json").read_text())


def is_rebinning(released, cell, ours, theirs):
    table, row, column = cell
    row = released[table]["rows"][row]
    is_quantile = row.get("statistic", "").startswith(("q", "median")) and column in ("estimate", "ci_low", "ci_high")
    return is_quantile and abs(ours - theirs) < REBINNING_ERROR * (row["ci_high"] - row["ci_low"])


@pytest.mark.parametrize(("release", "name", "words"), CALLS)
def test_a_released_call_prints_the_released_tables(shell, release, name, words):
    columns = ABOUT_THE_INPUT.get(name.partition("-")[0])
    released = stored_call(release, name)
    differences = differences_from(released, shell, shlex.split(words), columns)
    if (release.name, name) == REBINNED:
        differences = [difference for difference in differences if not is_rebinning(released, *difference)]
    assert differences == []


def test_only_a_drawn_figure_may_move_and_only_by_its_error(shell):
    words = shlex.split(json.loads((RELEASES[2] / "calls.json").read_text())["estimate-per"])
    released = stored_call(RELEASES[2], "estimate-per")
    row = released[0]["rows"][0]
    row["median"] += 0.001
    row["sigma2"] += 0.001
    row["chance_below_0"] += 0.05
    row["first_below_0"] = row["first_below_0"].replace("T02", "T04")
    moved = [column for (_, _, column), _, _ in differences_from(released, shell, words)]
    assert moved == ["sigma2", "chance_below_0", "first_below_0"]


def test_the_schema_still_has_the_released_experiments(shell):
    kinds = json.loads(shell("schema").stdout)["properties"]["experiment"]["enum"]
    assert {"prob-interval", "sim-min", "sim-argmin", "compare-strategies", "ou-sensitivity"} <= set(kinds)
