"""The pages that `reproduce` writes, and what becomes of those that were there."""

import json

import pytest

from bridgemin.paper.report.pages import RETIRED_LINES, is_an_earlier_page
from tests.paper.support import RESULTS

PAGE = (RESULTS / "README.md").read_text()


def test_a_run_into_a_folder_of_the_first_release_replaces_its_readme_and_keeps_a_users_report(reproduced):
    stored, warnings, old_page = reproduced
    assert set(old_page.splitlines()) >= RETIRED_LINES
    assert [path.name for path in stored.glob("*.kept-*")] == ["report.tex.kept-1"]
    assert "report.tex.kept-1" in warnings
    assert set(json.loads((stored / "manifest.json").read_text())["pages"]) == {"README.md", "report.tex"}


@pytest.mark.parametrize(
    "old",
    ["# My project\n", "", PAGE + "A note of mine.\n", PAGE.replace("0.183675", "0.183676")],
    ids=["the user's own", "empty", "with a note added", "of another run"],
)
def test_a_page_with_anything_to_lose_is_not_renewed(tmp_path, old):
    (tmp_path / "README.md").write_text(old)
    assert not is_an_earlier_page(tmp_path, PAGE)
