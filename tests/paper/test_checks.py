"""The forms in which `verify` prints."""

import json
import shutil
from xml.etree import ElementTree

import pytest

from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.outcome import Check, Verification
from tests.paper.support import RESULTS, edit


@pytest.fixture
def damaged(copy):
    """Results with one cell changed, one subfolder gone, and a file whose name XML cannot hold as it is."""
    edit(copy / "table2.csv", 0, "mean", 0.1)
    shutil.rmtree(copy / "beyond")
    (copy / "<é\x01&>.csv").write_text("x\n1\n")
    return copy


def test_json_has_every_check_and_the_same_exit_status(shell, damaged):
    result = shell("verify", damaged, "--against", RESULTS, "--format", "json", status=1)
    document = json.loads(result.stdout)
    checks = {check["name"]: check for check in document["checks"]}
    assert document["passed"] is False
    assert document["counts"] == {"passed": len(checks) - 3, "failed": 2, "erratum": 0, "skipped": 1}
    assert "strategy = eqd, n = 2, mean: 0.35" in checks["table2.csv"]["messages"][0]
    assert "Warning: beyond/ is only in" in result.stderr


# The relevant attributes among those allowed by junit-10.xsd, the schema of Jenkins' xUnit plugin.
JENKINS_ALLOWS = {
    "testsuites": {"name", "time", "tests", "failures", "errors"},
    "testsuite": {"name", "time", "tests", "failures", "errors", "skipped"},
    "testcase": {"name", "time", "classname"},
    "failure": {"type", "message"},
    "skipped": {"type", "message"},
}


def test_junit_is_well_formed_and_counts_its_cases(shell, damaged):
    root = ElementTree.fromstring(shell("verify", damaged, "--against", RESULTS, "--format", "junit", status=1).stdout)
    assert [case.get("name") for case in root.iterfind(".//failure/..")] == ["table2.csv", f"files of {RESULTS}"]
    assert "lacks 1 file: <é &>.csv" in root.findall(".//failure")[1].text
    assert [case.get("name") for case in root.iterfind(".//skipped/..")] == ["beyond/"]
    for element in (root, root.find("testsuite")):
        assert (element.get("failures"), int(element.get("tests"))) == ("2", len(root.findall(".//testcase")))
    assert root.find("testsuite").get("skipped") == "1"
    assert [element.tag for element in root.iter() if not set(element.attrib) <= JENKINS_ALLOWS[element.tag]] == []


def test_an_erratum_passes_and_carries_its_values(files):
    verification = Verification([Check.of_comparison("paper", comparison) for comparison in compare_with_paper(files)])
    document = json.loads(verification.as_json())
    checks = {check["name"]: check for check in document["checks"]}
    assert document["passed"] is True
    assert len(checks) == len(verification.checks)
    assert checks["Table 1, set 3, result"]["status"] == "erratum"
    assert checks["Table 1, set 3, result"]["printed"] == "0.003053658531871728"
    assert 0 < checks["Figure 2, mean"]["p_value"] < 1
    root = ElementTree.fromstring(verification.as_junit())
    assert (root.get("failures"), len(root.findall(".//system-out"))) == ("0", document["counts"]["erratum"])
