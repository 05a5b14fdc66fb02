"""Printing: it starts quickly, and a reader that goes away is no failure."""

import subprocess
import sys
from pathlib import Path

import pytest

PRINT_A_SUMMARY = """
import sys
from bridgemin.shell.console import print_reports
from bridgemin.outputs.report import Report, Table
print_reports([Report("r", {"main": Table("Title", {"low": [1.0]})}, summary=["Low."])], "table", quiet=False)
print({"pandas", "tabulate", "pydantic", "matplotlib", "filelock", "importlib.metadata"} & set(sys.modules))
"""


def test_a_summary_is_printed_without_slow_imports():
    done = subprocess.run([sys.executable, "-c", PRINT_A_SUMMARY], capture_output=True, text=True, check=True)
    assert done.stdout == "Low.\nset()\n"


def test_a_closed_pipe_behind_the_notes_is_no_failure():
    words = [sys.executable, "-m", "bridgemin", "design", "-n", "200"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        process.stdout.close()
        assert process.wait() == 0


def test_a_closed_pipe_ends_quietly():
    words = [sys.executable, "-m", "bridgemin", "design", "-n", "100000", "--strategy", "eqd", "--format", "csv"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"t,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_behind_standard_output_is_an_error():
    with Path("/dev/full").open("w") as full:
        words = [sys.executable, "-m", "bridgemin", "design", "-n", "1"]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr) == (2, "Error: cannot write to standard output: No space left on device\n")
