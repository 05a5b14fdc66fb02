from pathlib import Path

import pytest

from bridgemin.errors import Refusal
from bridgemin.files.reader import read_file
from bridgemin.options import Dialect
from bridgemin.remarks import as_flag


@pytest.fixture
def read(shell):
    def read_content(content, bars=False, **dialect):
        return read_file(Path(shell.write("data.csv", content)), Dialect.among(dialect), bars=bars)

    return read_content


@pytest.fixture
def refusal(read):
    """A function that gives a file's refusal as the command line words it, and checks that Python's names no flag."""

    def message(content, **dialect):
        with pytest.raises(Refusal) as refused:
            read(content, **dialect)
        assert "--" not in str(refused.value)
        return refused.value.remark.worded(as_flag)

    return message
