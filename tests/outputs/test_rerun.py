"""A run that gives the same results leaves every file as it is, and any other replaces them."""

import platform
import zlib
from pathlib import Path

import numpy as np
import pytest

from bridgemin.experiments.on_points.prob_interval import tables
from bridgemin.outputs import latex
from bridgemin.outputs.folder import Results, publish
from bridgemin.outputs.manifest import digest
from tests.support import ROOT, snapshot

COSTS = ["prob-interval", "--set", "points=[[0, 0], [1, 0], [2, 1]]", "--set", "method=[exact, quadpack]"]
COSTS += ["--set", "show=[intervals, costs, data]", "--out", "out"]


def test_a_rerun_changes_nothing_until_timings_are_asked_for(shell, monkeypatch):
    shell(*COSTS)
    first = snapshot("out")
    monkeypatch.setattr(tables, "_relative_to_smallest", lambda measured: np.array([1.0, 12345.0]))
    monkeypatch.setattr(platform, "python_version", lambda: "9.9")
    assert "--remeasure replaces them" in shell(*COSTS).stderr
    assert snapshot("out") == first

    assert "Warning" not in shell(*COSTS, "--remeasure").stderr
    changed = {path.name for path, state in snapshot("out").items() if first[path] != state}
    assert changed == {"prob-interval-costs.csv", "prob-interval-costs.tex", "manifest.json"}


def test_timings_in_an_older_layout_are_not_kept(shell, monkeypatch):
    shell(*COSTS)
    monkeypatch.setitem(latex.HEADINGS, "method", "way")
    shell(*COSTS)
    assert "way" in Path("out/prob-interval-costs.tex").read_text()


def test_the_committed_plots_have_only_truetype_fonts():
    plots = {path.name: path.read_bytes() for path in (ROOT / "results").rglob("*.pdf")}
    assert len(plots) >= 11
    assert [name for name, plot in plots.items() if b"/Type3" in plot or b"/FontFile2" not in plot] == []


def test_timings_of_other_settings_are_not_kept(shell):
    shell(*COSTS)
    shell(*COSTS, "--set", "method=[exact, romberg]")
    assert "romberg" in Path("out/prob-interval-costs.csv").read_text()


def pdf(drawing, font=b"/CIDFontType2"):
    stream = zlib.compress(drawing)
    return b"<< /Subtype %s /Length %d >>\nstream\n%s\nendstream" % (font, len(stream), stream)


FIRST = {
    "a.csv": b"n,mean,error\n4,0.16688109842420548,5.551115123125783e-17\n",
    "a.tex": rb"$4$ & $0.1669$ & $5.551\times 10^{-17}$ \\",
    "a.png": b"pixels",
    "a.pdf": pdf(b"72.5 10 m"),
    "README.md": b"| error | 5.551e-17 |",
}
ON_ANOTHER_PROCESSOR = {
    "a.csv": b"n,mean,error\n4,0.1668810984242055,0.0\n",
    "a.tex": rb"$4$ & $0.1669$ & $0$ \\",
    "a.png": b"pixels",
    "a.pdf": pdf(b"72.500001 10\nm"),
    "README.md": b"| error | 0.000e+00 |",
}
ALL = {*FIRST, "manifest.json"} - {"a.png"}


def changed_by(folder, files, seed=1, remeasure=False):
    before = snapshot(folder)
    digests = {name: digest(content) for name, content in files.items() if name != "README.md"}
    entry = {"config": {"seed": seed}, "used": {"sigma2": len(files["a.csv"])}, "files": digests}
    publish([Results(folder, files, {"a": entry})], remeasure)
    return {path.name for path, state in snapshot(folder).items() if before.get(path) != state}


@pytest.mark.parametrize(
    ("news", "changed"),
    [
        pytest.param({}, set(), id="last digits alone"),
        pytest.param({"a.csv": b"n,mean,error\n4,0.1668811,0.0\n"}, ALL, id="the eighth digit"),
        pytest.param({"a.csv": b"n,mean,error\n4,-0.1668810984242055,0.0\n"}, ALL, id="a sign"),
        pytest.param({"a.csv": b"n,mean,error\n4,0.1668810984242055,1e-12\n"}, ALL, id="a small error"),
        pytest.param({"a.csv": b"n,mean,bias\n4,0.1668810984242055,0.0\n"}, ALL, id="a word"),
        pytest.param({"a.csv": b"n,mean,error\n4,0.1668810984242055,\n"}, ALL, id="a lost number"),
        pytest.param({"a.csv": b"n,mean,error\n"}, ALL, id="a lost row"),
        pytest.param({"a.tex": rb"$4$ & $0.16690$ & $0$ \\"}, {"a.tex", "manifest.json"}, id="a layout"),
        pytest.param({"a.png": b"other pixels"}, {"a.png", "manifest.json"}, id="a picture"),
        pytest.param({"a.pdf": pdf(b"72.6 10 m")}, {"a.pdf", "manifest.json"}, id="a place"),
        pytest.param({"a.pdf": pdf(b"72.5 10 l")}, {"a.pdf", "manifest.json"}, id="a line"),
        pytest.param({"a.pdf": pdf(b"72.5 10 m", b"/Type3")}, {"a.pdf", "manifest.json"}, id="a font"),
    ],
)
def test_another_processor_changes_only_what_is_new(tmp_path, news, changed):
    changed_by(tmp_path, FIRST)
    assert changed_by(tmp_path, ON_ANOTHER_PROCESSOR | news) == changed


@pytest.mark.parametrize("reason", [{"seed": 2}, {"remeasure": True}], ids=str)
def test_other_settings_or_the_users_wish_bring_the_new_digits(tmp_path, reason):
    changed_by(tmp_path, FIRST)
    assert changed_by(tmp_path, ON_ANOTHER_PROCESSOR, **reason) == ALL


def test_an_edit_of_the_last_digits_is_not_taken_for_a_result(tmp_path):
    changed_by(tmp_path, FIRST)
    (tmp_path / "a.csv").write_bytes(ON_ANOTHER_PROCESSOR["a.csv"])
    assert changed_by(tmp_path, FIRST) == {"a.csv", "a.csv.kept-1"}
