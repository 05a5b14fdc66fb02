"""Runs in processes of their own, for tests that stop them or watch them."""

import subprocess
import sys
import time

from tests.support import ROOT

FIGURE_2 = str(ROOT / "configs/figure2.yaml")
# A program that runs bridgemin but saves from the first block on, so that a short run can be stopped and resumed.
# It heeds Ctrl-C even if the tests were started in the background, where the shell tells them to ignore it.
PROGRAM = """
import signal
from bridgemin.cli import main
from bridgemin.running import runner
runner.SAVE_SECONDS = 0
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


def start(*words):
    return subprocess.Popen([sys.executable, "-c", PROGRAM, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
