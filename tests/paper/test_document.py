"""`report.tex`. CI also compiles the whole of it."""

import re
import shutil
import subprocess

import pytest

from bridgemin.outputs.latex_text import math
from bridgemin.paper.report.pages import SECTIONS
from bridgemin.paper.report.writing import earlier_appendix, report_document
from bridgemin.paper.verify.cells import compare_with_paper
from tests.paper.support import RESULTS


def test_every_printed_value_is_beside_ours_in_the_papers_order(files):
    comparisons = compare_with_paper(files)
    document = report_document(comparisons, files, "", [])
    exhibits = dict(re.findall(r"^\\exhibit\{(.+?)\}(.*?)(?=^\\exhibit|^\\section)", document, re.M | re.S))
    assert [label for label in exhibits if label in SECTIONS] == list(SECTIONS)
    for found in comparisons:
        if found.printed != "eqp is better":
            assert math(found.printed) in exhibits[found.section]
            assert math(found.ours.replace("0.000e+00", "0")) in exhibits[found.section]
    assert "eqd 0.071610, eqp 0.072736" in document.partition("{Errata}")[2]
    assert (RESULTS / "report.tex").read_text().startswith(document.removesuffix("\n\\end{document}\n"))


def test_the_committed_report_shows_every_config_past_the_paper_under_captions_in_words():
    appendix = (RESULTS / "report.tex").read_text().partition("Appendix")[2]
    assert all(f"{{beyond/{path.stem}." in appendix for path in RESULTS.parent.glob("configs/beyond/*.yaml"))
    assert not re.search(r"sigma2|x0 =|model =|Not in this run", appendix)


def test_a_run_without_the_appendix_keeps_the_earlier_one_while_its_files_are_there(copy, files):
    document = report_document(compare_with_paper(files), files, earlier_appendix(copy), [])
    assert document == (RESULTS / "report.tex").read_text()
    (copy / "beyond/adaptive.tex").unlink()
    assert earlier_appendix(copy) == earlier_appendix(copy / "beyond") == ""


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_report_of_a_run_that_departs_from_the_paper_says_so_and_compiles(tmp_path):
    document = report_document(compare_with_paper({}), [], "", ["--set plot_paths=0 #%$", "--seed 5"])
    assert "--seed 5" in document.replace("{}", "")
    assert r"\textbf{fails}" in document
    (tmp_path / "report.tex").write_text(document)
    subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "report.tex"], cwd=tmp_path, check=True, capture_output=True
    )
