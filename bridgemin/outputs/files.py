"""Writing a set of files so that a failure leaves the earlier ones whole."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from bridgemin.errors import UserError
from bridgemin.process import uninterrupted

LOCK_FILE = ".bridgemin-lock"


def write_files(files: Mapping[Path, bytes], set_aside: Mapping[Path, Path] | None = None) -> None:
    """Write everything in hidden subfolders first, and only then move it all into place. If that fails, move it back.

    A file that already has its content only gets a new time stamp, so that make sees it as up to date.

    Args:
        files: The content of each file. They are moved into place in this order, and missing folders are made.
        set_aside: A new name for each existing file that is to be kept rather than replaced.

    Raises:
        UserError: If the folders cannot take the files.
    """
    set_aside = set_aside or {}
    with ExitStack() as stack:
        staging = {folder: stack.enter_context(staging_in(folder)) for folder in {path.parent for path in files}}
        moves = [_Move(path, new_name, path, undo=(new_name, path)) for path, new_name in set_aside.items()]
        unchanged = []
        for number, (path, content) in enumerate(files.items()):
            try:
                if path.is_dir():
                    raise UserError(f"{path}: cannot write results: a folder has this name")
                is_there = path not in set_aside and os.path.lexists(path)
                if is_there and content_of(path) == content:
                    unchanged.append(path)
                    continue
                new, old = (staging[path.parent] / f"{number}.{age}" for age in ("new", "old"))
                _write_to_disk(new, content)
                # The last file is never put back, since nothing can fail after it.
                if is_there and number < len(files) - 1:
                    shutil.copy2(path, old, follow_symlinks=False)
                moves.append(_Move(new, path, path, undo=(old, path) if is_there else (path, new)))
            except OSError as error:
                raise UserError(f"{path}: cannot write results there: {error.strerror}") from None
        with uninterrupted():
            _all_or_none(moves)
            for folder in staging:
                _sync_folder(folder)
            for path in unchanged:
                # A file of another user may be right as it is, and still not be ours to touch.
                with suppress(OSError):
                    os.utime(path)


class _Move(NamedTuple):
    """One renaming. `about` is the user's file that it concerns, for messages, and `undo` the reverse move."""

    source: Path
    target: Path
    about: Path
    undo: tuple[Path, Path]


def _all_or_none(moves: list[_Move]) -> None:
    for done, move in enumerate(moves):
        try:
            move.source.replace(move.target)
        except OSError as error:
            cause = f"{move.about}: cannot write results there: {error.strerror}"
            if isinstance(error, PermissionError):
                cause += "; close it if another program has it open"
            raise UserError(f"{cause}; {_undo_moves(moves[:done])}") from None


def _undo_moves(moves: list[_Move]) -> str:
    """Undo the moves, and say how that went."""
    stuck = []
    for move in reversed(moves):
        source, target = move.undo
        try:
            # A file that was set aside keeps its new name if a new file is stuck under the old one.
            if target in stuck:
                raise FileExistsError
            source.replace(target)
        except OSError:
            stuck.append(move.target)
    return f"these could not be put back: {', '.join(map(str, stuck))}" if stuck else "no file was changed"


@contextmanager
def staging_in(folder: Path) -> Iterator[Path]:
    """Make a hidden subfolder that lasts as long as the `with`. The folder itself is made if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = TemporaryDirectory(prefix=".bridgemin-writing-", dir=folder, ignore_cleanup_errors=True)
    except OSError as error:
        cause = "a file has this name" if isinstance(error, FileExistsError) else error.strerror
        raise UserError(f"{folder}: cannot write results there: {cause}") from None
    with staging as name:
        yield Path(name)


def content_of(path: Path) -> bytes | None:
    """The bytes of a file, or None if it is missing or cannot be read."""
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None


def _write_to_disk(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    """Flush a folder to the disk, without which a rename in it may not survive a power cut."""
    # Windows and some network file systems cannot sync a folder.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def is_one_of(path: Path, others: Iterable[Path]) -> bool:
    """Whether `path` leads to the same existing file as one of `others`, by whatever links or spelling."""
    for other in others:
        with suppress(OSError):
            if path.samefile(other):
                return True
    return False


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Lock a folder, so that parallel runs, as from make -j, do not lose each other's entries in the manifest."""
    from filelock import FileLock

    with ExitStack() as stack:
        # Some network file systems have no locks. The results are then written without one.
        with suppress(OSError, NotImplementedError):
            stack.enter_context(FileLock(folder / LOCK_FILE))
        try:
            yield
        finally:
            # The file is removed while it is still locked: filelock sees that a lock on a removed file is void, and
            # tries again. Windows refuses to remove an open file, and there filelock removes it on release.
            with suppress(OSError):
                (folder / LOCK_FILE).unlink()
