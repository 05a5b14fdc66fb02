"""What Windows does differently, with mocks in its place."""

import errno
import io
import sys
from concurrent.futures import process

import pytest

from bridgemin.cli import main
from bridgemin.errors import UserError
from bridgemin.running import executors
from bridgemin.shell import console


def test_more_jobs_than_windows_can_wait_for_are_fewer(monkeypatch):
    # The standard library checks the platform too, and raises as it would there.
    windows = type("sys", (), {"platform": "win32", "modules": sys.modules})
    monkeypatch.setattr(process, "sys", windows)
    monkeypatch.setattr(executors, "sys", windows)
    monkeypatch.setattr(executors._Pool, "submit", lambda *call: None)
    with pytest.raises(ValueError, match="61"):
        executors._Pool(62, with_main=False)
    with executors.local_workers(200) as workers:
        assert workers.slots == 61


def test_a_closed_pipe_is_no_error_there_either(monkeypatch, tmp_path):
    class ClosedPipe(io.FileIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe(tmp_path / "pipe", "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(sys, "platform", "linux")
        with pytest.raises(UserError, match="Invalid argument"):
            console.print_result("a")
        patch.setattr(sys, "platform", "win32")
        console.print_result("a")


@pytest.mark.parametrize("form", ["csv", "markdown"])
def test_what_is_redirected_to_a_file_is_utf8(shell, monkeypatch, form):
    shell.write("a.csv", "t,水位\n0,1\n1,2\n")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
        main(["estimate", "a.csv", "--sigma2", "1", "--format", form], standalone_mode=False)
    assert "水位" in stream.buffer.getvalue().decode()
