import shutil
from pathlib import Path

import pytest

from bridgemin.paper.verify.folders import read_folder
from tests.paper.support import RESULTS


@pytest.fixture
def copy(shell):
    """The committed results, in a folder that a test may change."""
    return Path(shutil.copytree(RESULTS, "copy"))


@pytest.fixture
def files():
    """The content of the committed results, by file name."""
    return read_folder(RESULTS)
