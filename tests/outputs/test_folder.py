"""Writing to a folder loses nothing, and its manifest says how the results were made."""

import errno
import json
import os
import stat
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from bridgemin.errors import UserError
from bridgemin.outputs.folder import Results, publish
from bridgemin.outputs.manifest import Manifest, digest
from tests.support import ROOT, said, snapshot

FIGURE_2 = ROOT / "configs/figure2.yaml"
ONE_TABLE = ["sim-min", "--set", "points=[[0, 0], [1, 1]]", "--set", "show=summary", "--out", "."]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def results(folder):
    return {name: content for name, content in contents(folder).items() if name != "manifest.json"}


def write_run(folder, name, files, pages=None, inputs=()):
    entry = {"files": {file: digest(content) for file, content in files.items()}}
    return said(publish([Results(folder, files | (pages or {}), {name: entry}, inputs)]).warnings)


def test_a_file_of_the_user_is_kept_with_a_warning_even_when_quiet(shell):
    shell.write("sim-min.csv", "mine")
    said = shell(*ONE_TABLE, "--quiet").stderr
    assert said.startswith("Warning: sim-min.csv was there already")
    assert said.endswith("it is kept as sim-min.csv.kept-1\n")
    assert Path("sim-min.csv.kept-1").read_text() == "mine"
    assert "mean" in Path("sim-min.csv").read_text()


def test_our_own_files_are_replaced_without_a_word(tmp_path):
    write_run(tmp_path, "a", {"a.csv": b"1"}, pages={"README.md": b"1"})
    write_run(tmp_path, "b", {"b.csv": b"1"})
    assert write_run(tmp_path, "a", {"a.csv": b"2"}, pages={"README.md": b"2"}) == []
    assert results(tmp_path) == {"a.csv": b"2", "b.csv": b"1", "README.md": b"2"}


@pytest.mark.parametrize("name", [pytest.param("a.csv", id="result"), pytest.param("README.md", id="page")])
def test_every_edit_is_kept_and_no_copy_replaces_another(tmp_path, name):
    for edit in (b"first", b"second"):
        write_run(tmp_path, "a", {"a.csv": b"ours"}, pages={"README.md": b"ours"})
        (tmp_path / name).write_bytes(edit)
        (warning,) = write_run(tmp_path, "a", {"a.csv": b"ours"}, pages={"README.md": b"ours"})
        assert "was edited" in warning
    kept = {f"{name}.kept-1": b"first", f"{name}.kept-2": b"second"}
    assert results(tmp_path) == {"a.csv": b"ours", "README.md": b"ours", **kept}


def test_a_file_that_already_has_the_new_content_needs_no_copy(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"1")
    assert write_run(tmp_path, "a", {"a.csv": b"1"}) == []


def test_files_of_an_earlier_run_do_not_pass_for_current(tmp_path):
    write_run(tmp_path, "a", {"a.csv": b"1", "a.png": b"1", "a.pdf": b"1"})
    (tmp_path / "a.pdf").unlink()
    (warning,) = write_run(tmp_path, "a", {"a.csv": b"2"})
    assert "a.png is from an earlier run" in warning
    assert results(tmp_path) == {"a.csv": b"2", "a.png.kept-1": b"1"}
    assert list(Manifest.read(tmp_path).runs["a"]["files"]) == ["a.csv"]


def test_a_file_of_another_run_is_kept_and_changes_its_author(tmp_path):
    write_run(tmp_path, "a", {"a-b.csv": b"of a"})
    (warning,) = write_run(tmp_path, "a-b", {"a-b.csv": b"of a-b"})
    assert "another run, a;" in warning
    assert write_run(tmp_path, "a", {"a.csv": b"1"}) == []
    assert results(tmp_path) == {"a.csv": b"1", "a-b.csv": b"of a-b", "a-b.csv.kept-1": b"of a"}


def test_a_link_is_kept_and_its_target_is_untouched(tmp_path):
    (tmp_path / "mine").write_bytes(b"mine")
    (tmp_path / "a.csv").symlink_to("mine")
    (tmp_path / "a.tex").symlink_to("nowhere")
    assert len(write_run(tmp_path, "a", {"a.csv": b"1", "a.tex": b"1"})) == 2
    assert (tmp_path / "mine").read_bytes() == b"mine"
    assert (tmp_path / "a.tex.kept-1").readlink() == Path("nowhere")


def test_an_edited_manifest_moves_nothing_outside_its_folder(tmp_path):
    (tmp_path / "mine").write_bytes(b"mine")
    folder = tmp_path / "out"
    folder.mkdir()
    (folder / "manifest.json").write_bytes(Manifest({"a": {"files": {"../mine": digest(b"mine")}}}).encode())
    assert write_run(folder, "a", {"a.csv": b"1"}) == []
    assert (tmp_path / "mine").exists()


def test_an_input_is_neither_replaced_nor_renamed(tmp_path):
    write_run(tmp_path, "a", {"a.csv": b"1"})
    with pytest.raises(UserError, match="overwrite the input"):
        write_run(tmp_path, "a", {"a.csv": b"2"}, inputs=[tmp_path / "a.csv"])
    write_run(tmp_path, "a", {"a.png": b"2"}, inputs=[tmp_path / "a.csv"])
    assert results(tmp_path) == {"a.csv": b"1", "a.png": b"2"}


def test_the_folder_is_synced_once_the_files_are_in_place(tmp_path, monkeypatch):
    seen_at_sync = []

    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            seen_at_sync.append({path.name for path in tmp_path.iterdir()})

    monkeypatch.setattr(os, "fsync", fsync)
    write_run(tmp_path, "a", {"a.csv": b"1"})
    assert seen_at_sync[-1] >= {"a.csv", "manifest.json"}


def test_parallel_runs_keep_each_others_entries_and_leave_no_lock(tmp_path):
    names = [f"run{number}" for number in range(30)]
    with ProcessPoolExecutor(3) as pool:
        for future in [pool.submit(write_run, tmp_path, name, {f"{name}.csv": b"1"}) for name in names]:
            future.result()
    assert set(Manifest.read(tmp_path).runs) == set(names)
    assert set(results(tmp_path)) == {f"{name}.csv" for name in names}


def test_a_file_system_without_locks_still_takes_results(tmp_path, monkeypatch):
    def flock(descriptor, operation):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    write_run(tmp_path, "a", {"a.csv": b"1"})
    assert results(tmp_path) == {"a.csv": b"1"}


def test_the_same_seed_gives_the_same_bytes_and_the_manifest_says_how(shell):
    for folder, seed in (("one", 5), ("two", 5), ("other", 6)):
        shell("sim-min", FIGURE_2, "--seed", seed, "--out", folder)
    one, two, other = map(contents, ("one", "two", "other"))
    run = json.loads(one.pop("manifest.json"))["runs"]["figure2"]
    assert all(one[name] == two[name] != other[name] for name in one)
    assert set(run["files"]) == set(one)
    assert (run["config"]["seed"], run["config"]["samples"]) == (5, 10_000)
    assert {"bridgemin", "numpy"} <= set(run["versions"])


def test_the_config_in_the_manifest_repeats_the_run(shell):
    first = shell("compare-strategies", ROOT / "configs/table4.yaml", "--set", "n=2", "--out", "out").stdout
    config = json.loads(Path("out/manifest.json").read_text())["runs"]["table4"]["config"]
    assert shell("compare-strategies", shell.write("again.yaml", json.dumps(config))).stdout == first


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [
        pytest.param(OSError(errno.ENOSPC, "No space left on device"), 2, "No space left on device", id="full disk"),
        pytest.param(KeyboardInterrupt(), 130, "Interrupted", id="Ctrl-C"),
    ],
)
def test_a_failed_write_leaves_earlier_files_whole(shell, monkeypatch, failure, status, message):
    shell(*ONE_TABLE)
    shell.write("sim-min.csv", "edited")
    before = contents(".")
    synced = []

    def fail_after_one_file(descriptor):
        if stat.S_ISREG(os.fstat(descriptor).st_mode):
            synced.append(descriptor)
            if len(synced) > 1:
                raise failure

    monkeypatch.setattr(os, "fsync", fail_after_one_file)
    assert message in shell(*ONE_TABLE, "--seed", 2, status=status).stderr
    assert {name: content for name, content in contents(".").items() if not name.endswith(".npz")} == before


def test_a_folder_that_cannot_take_results_is_refused(shell):
    assert "cannot write results there" in shell.refusal("sim-min", "--out", shell.write("file", "") + "/out")
    shell.write("manifest.json", '{"name": "of some other tool"}')
    assert "not a manifest" in shell.refusal("sim-min", "--out", ".")
    assert Path("manifest.json").read_text() == '{"name": "of some other tool"}'


def test_a_result_never_overwrites_the_input(shell):
    shell.write("data.csv", "0,0\n1,1")
    assert "overwrite the input" in shell.refusal("sim-min", shell.write("data.yaml", "points: data.csv"), "--out", ".")


@pytest.mark.parametrize("stuck", ["a.csv", "b.pdf", "manifest.json", "beyond/c.csv", "beyond/manifest.json"])
def test_a_file_that_cannot_be_replaced_leaves_every_folder_whole(tmp_path, monkeypatch, stuck):
    def write(content, *more):
        both = {tmp_path: ["a.csv", "b.pdf", *more], tmp_path / "beyond": ["c.csv"]}
        files = {folder: dict.fromkeys(names, content) for folder, names in both.items()}
        entries = {folder: {"run": {"files": dict.fromkeys(names, digest(content))}} for folder, names in both.items()}
        publish([Results(folder, files[folder], entries[folder]) for folder in both])

    def replace(source, target, real=Path.replace):
        if target == tmp_path / stuck:
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    write(b"old", "left-over.csv")
    (tmp_path / "mine.csv").write_text("mine")
    before = snapshot(tmp_path)
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(UserError, match=f"{stuck}: cannot write .*has it open; no file was changed"):
        write(b"new", "added.csv", "mine.csv")
    assert snapshot(tmp_path) == before
