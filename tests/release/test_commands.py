"""Command lines and configs of a release go on giving its tables, with its columns and its numbers."""

import json
import shlex
import shutil

import pytest

from tests.release import RELEASES

CALLS = [
    pytest.param(release, name, words, id=f"{release.name}-{name}")
    for release in RELEASES
    for name, words in json.loads((release / "calls.json").read_text()).items()
]
ABOUT_THE_READINGS = {"series", "t", "points", "t_first", "t_last", "observed", "t_observed", "since", "until", "model"}


@pytest.mark.parametrize(("release", "name", "words"), CALLS)
def test_a_released_call_prints_the_released_tables(shell, release, name, words):
    shutil.copytree(release / "configs", ".", dirs_exist_ok=True)
    printed = json.loads(shell(*shlex.split(words), "--format", "json").stdout)
    released = json.loads((release / "printed" / f"{name}.json").read_text())

    assert [table["name"] for table in printed] == [table["name"] for table in released]
    for table, released_table in zip(printed, released, strict=True):
        for row, released_row in zip(table["rows"], released_table["rows"], strict=True):
            # New columns may follow the released ones.
            assert list(row)[: len(released_row)] == list(released_row)
            for column, value in released_row.items():
                if name.startswith("learned") and column not in ABOUT_THE_READINGS:
                    continue
                expected = pytest.approx(value, rel=1e-6, abs=1e-8) if isinstance(value, float) else value
                assert row[column] == expected, (table["name"], column)


def test_the_schema_still_has_the_released_experiments(shell):
    kinds = json.loads(shell("schema").stdout)["properties"]["experiment"]["enum"]
    assert {"prob-interval", "sim-min", "sim-argmin", "compare-strategies", "ou-sensitivity"} <= set(kinds)
