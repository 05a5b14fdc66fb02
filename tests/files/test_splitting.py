"""The two ways to split lines, a block at once and one by one, give the same fields and the same refusals."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bridgemin.errors import Refusal
from bridgemin.files.columns.column import Column
from bridgemin.files.source.text import Text
from bridgemin.files.table import splitting
from bridgemin.files.table.layout import Layout
from bridgemin.logbook import Logbook

USUAL = ["1", "2.5", "-30", "2026-01-02", "2026-01-02 10:00", "10:30", "a"]
ODD = [
    *["", " ", " 7 ", '"8"', '""', '"', '"a,b"', ' "9"', '" 9 "', '"a""b"', "# c", "#N/A", "5 # c", "%", "//", "(m)"],
    *["PM", "CET", "2026-01-02  10:00", "2026-01-02\t10:00", "\u00e9", "\u00a0", "\u22121", "\x0c", "\x1f", "\ufeff"],
]
FIELDS = st.one_of(*3 * [st.sampled_from(USUAL)], st.sampled_from(ODD))
ROWS = st.lists(
    st.one_of(*4 * [st.lists(FIELDS, min_size=3, max_size=3)], st.lists(FIELDS, max_size=4)), min_size=1, max_size=3
)


def outcome(rows, separator):
    columns = [Column(position, "", []) for position in range(3)]
    text, logbook = Text("f", "".join(separator.join(row) + "\n" for row in rows).encode()), Logbook()
    try:
        table = splitting.read_table(
            text, Layout(separator, None, 1, columns, 3, 3, [], [], []), columns[1:], [], logbook
        )
    except Refusal as refused:
        return str(refused)
    return table.lines.tolist(), [cells.tolist() for cells in table.cells.values()], logbook.warnings


@settings(max_examples=1000)
@given(ROWS, st.sampled_from(",;\t| "))
@example([["2026-01-01", "5", "6"], ["2026-01-02 12:00", "5"]], " ")
@example([["2026-01-01 12:00", "5", "6"], ["2026-01-02", "5", "6", "7"]], " ")
def test_both_ways_agree(rows, separator):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitting, "split_block", lambda *arguments: None)
        one_by_one = outcome(rows, separator)
    assert outcome(rows, separator) == one_by_one


@pytest.mark.parametrize("separator", ",;\t| ")
def test_regular_lines_are_not_split_one_by_one(monkeypatch, separator):
    monkeypatch.delattr(splitting, "split_row")
    assert outcome(2 * [["2026-01-02 10:00", "2.5", "a"]], separator)[1] == [[b"2.5", b"2.5"], [b"a", b"a"]]
