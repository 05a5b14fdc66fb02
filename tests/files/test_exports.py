"""Invented files in the layouts of real exports. index.csv in each folder gives the right reading of those on disk."""

import csv
import re
import shlex
from pathlib import Path

import click
import numpy as np
import pytest

from bridgemin.errors import Refusal
from bridgemin.files.overview import overview_of
from bridgemin.files.reader import read_file
from bridgemin.files.table import splitting as table
from bridgemin.options import Dialect
from bridgemin.remarks import Remark, Setting, as_flag
from bridgemin.shell import flags
from tests.files.layouts import DAILY, HOURLY, VALUES
from tests.support import said

EXPORTS = Path(__file__).parent / "exports"
AWKWARD = Path(__file__).parent / "awkward"
MISLEADING = Path(__file__).parent / "misleading"


def index_of(folder):
    entries = csv.DictReader((folder / "index.csv").read_text(encoding="utf-8").splitlines())
    return {entry["file"]: entry | {"path": folder / entry["file"]} for entry in entries}


INDEX = index_of(EXPORTS) | index_of(AWKWARD) | index_of(MISLEADING)


@click.command()
@flags.of(Dialect)
def dialect_command(**given):
    return Dialect.among(given)


def read_export(name, words):
    return read_file(INDEX[name]["path"], dialect_command.main(shlex.split(words), standalone_mode=False))


def is_right(points, entry):
    found = [len(points.t), points.x.min(), points.x.max(), np.ptp(points.t)]
    return found == pytest.approx([float(entry[key]) for key in ("points", "lowest", "highest", "span")], abs=1e-8)


@pytest.mark.parametrize("name", INDEX)
def test_an_export_is_read_right_once_settled(name):
    entry = INDEX[name]
    assert is_right(read_export(name, f"{entry['options']} {entry['settled_by']}"), entry)


@pytest.mark.parametrize(
    "name", [name for name in index_of(EXPORTS) if INDEX[name]["settled_by"] and name != "well-log.las"]
)
def test_the_refusal_spells_out_what_settles_it(name):
    with pytest.raises(Refusal) as refused:
        read_export(name, INDEX[name]["options"])
    assert re.search(rf"{name}:\d+: .*{INDEX[name]['settled_by']}", refused.value.remark.worded(as_flag))


@pytest.mark.parametrize(
    "name", [name for name in index_of(AWKWARD) | index_of(MISLEADING) if INDEX[name]["settled_by"]]
)
def test_an_awkward_file_is_never_read_wrong_without_naming_the_option(name):
    try:
        told = " ".join(warning.worded(as_flag) for warning in read_export(name, INDEX[name]["options"]).warnings)
    except Refusal as refused:
        told = refused.remark.worded(as_flag)
    assert all(word in told for word in INDEX[name]["settled_by"].split() if word.startswith("--"))


def advice_in(remark):
    """The settings that a message names, as words for the command line."""
    for part in (remark.cause, remark.remedy):
        for piece in [part] if isinstance(part, str | Setting) else part:
            if isinstance(piece, Remark):
                yield from advice_in(piece)
            elif isinstance(piece, Setting) and piece.value is not None:
                yield as_flag(piece)


@pytest.mark.parametrize("name", index_of(MISLEADING))
def test_no_advice_to_leave_rows_out_loses_the_lowest_reading(name):
    entry = INDEX[name]
    try:
        remarks = read_export(name, entry["options"]).warnings
    except Refusal as refused:
        remarks = [refused.remark]
    for words in (words for remark in remarks for words in advice_in(remark) if words.startswith("--where")):
        assert read_export(name, f"{entry['options']} {words}").x.min() == float(entry["lowest"])


@pytest.mark.parametrize("name", INDEX)
def test_following_the_messages_from_no_options_ends_at_the_right_reading(name):
    """A user adds those options from each refusal that suit the file. No refusal may come twice."""
    entry, given, seen = INDEX[name], [], []
    unused = re.split(r" (?=--)", f"{entry['options']} {entry['settled_by']}".strip())
    while True:
        try:
            read_export(name, " ".join(given))
            break
        except Refusal as refused:
            message = refused.remark.worded(as_flag)
        assert message not in seen
        seen.append(message)
        # --columns does all that --value does.
        named = message.replace("--value", "--value --columns")
        taken = [words for words in unused if words.split()[0] in named and words not in given]
        assert taken, message
        given += taken
    assert is_right(read_export(name, " ".join(unused)), entry)


@pytest.mark.parametrize("name", INDEX)
def test_the_options_that_read_prints_say_the_same(shell, name):
    entry = INDEX[name]
    shown = shell("read", entry["path"], *shlex.split(f"{entry['options']} {entry['settled_by']}")).stdout
    assert is_right(read_export(name, re.search("^Options +(.*)", shown, re.MULTILINE)[1]), entry)


def test_a_well_log_needs_no_option():
    points = read_export("well-log.las", "")
    assert is_right(points, INDEX["well-log.las"])
    assert points.names == ("DEPT", "GR")
    assert "skipped 3 rows with -999.25" in said(points.logbook.notes)[0]


@pytest.mark.parametrize("name", HOURLY | DAILY)
@pytest.mark.parametrize("block", [table.BLOCK_CHARACTERS, 60], ids=["one block", "many blocks"])
def test_a_layout_gives_the_series(read, monkeypatch, name, block):
    monkeypatch.setattr(table, "BLOCK_CHARACTERS", block)
    content, dialect = (HOURLY | DAILY)[name]
    points = read(content, **dialect)
    assert points.x.tolist() == VALUES
    assert np.diff(points.t) == pytest.approx(1 / 24 if name in HOURLY else 1, rel=1e-12)
    assert points.labels(points.t)[0].startswith("2025-12-31T" if name in HOURLY else "2025-12-26")


@pytest.mark.parametrize("name", HOURLY | DAILY)
def test_what_was_guessed_can_be_stated(read, name):
    content, dialect = (HOURLY | DAILY)[name]
    guessed = read(content, **dialect)
    stated = read_file(Path("data.csv"), overview_of(Path("data.csv"), Dialect.among(dialect)).settled)
    assert (stated.t.tolist(), stated.x.tolist(), stated.calendar) == (guessed.t.tolist(), VALUES, guessed.calendar)
