"""Writes a file whole or not at all."""

import errno
import fcntl
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from exactsample.errors import ArgumentValueError, LimitError
from exactsample.runtime.reading import quoted
from exactsample.text import byte_size

DRAFTS = ".exactsample-*.partial"


def require_writable(file: str, *, may_be_folder: bool = False) -> None:
    """Refuse a file that cannot be written, before any work is done for it."""
    try:
        obstacle = _obstacle(file, may_be_folder)
    except (OSError, ValueError) as error:
        obstacle = getattr(error, "strerror", None) or str(error)
    if obstacle:
        raise ArgumentValueError(f"cannot write {quoted(file)}: {obstacle}")


def _obstacle(file: str, may_be_folder: bool) -> str | None:
    path = Path(file)
    if (path.is_dir() or file.endswith("/")) and not may_be_folder:
        return "it is a folder"
    if path.exists() and not os.access(path, os.W_OK):
        return "it is read-only"
    if is_device(path):
        return None
    folder = real(path).parent
    if not folder.is_dir():
        return "its folder does not exist"
    return None if os.access(folder, os.W_OK | os.X_OK) else "its folder is read-only"


def require_no_folder(file: str) -> None:
    if file.endswith("/"):
        raise ArgumentValueError(
            f"cannot write {quoted(file)}: a folder holds one streamed partition; leave out the last slash"
        )


def require_disk(path: Path, needed: int, job: str, way_out: str) -> None:
    """`needed` is a low estimate, so that nothing is refused that would fit."""
    if not is_device(path) and needed > (free := shutil.disk_usage(real(path).parent).free):
        amounts = f"at least {byte_size(needed)} of disk and {byte_size(free)} is free"
        raise LimitError(f"{job} needs {amounts}; {way_out}")


def scratch_folder(path: Path) -> Path | None:
    """For a writer's temporary files: beside its result, since the system's folder may lie in memory."""
    return None if is_device(path) else real(path).parent


def real(path: Path) -> Path:
    """Where a link leads, since it is that file which is replaced."""
    return Path(os.path.realpath(path))


def unfinished(path: Path) -> Path:
    """Where a folder gathers until it is whole."""
    path = real(path)
    return path.with_name(f"{path.name}.partial")


def is_device(path: Path) -> bool:
    """Whether this is a device, a pipe or an open descriptor such as /dev/stdout: none is replaced."""
    is_descriptor = re.match(r"/dev/(std(out|err)$|fd/)|/proc/", os.path.abspath(path))
    return path.exists() and (bool(is_descriptor) or not (path.is_file() or path.is_dir()))


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A draft, which takes the name only once it is complete and on the disk."""
    if is_device(path):
        with path.open("ab") as device:
            yield device
        return
    path = real(path)
    draft = path.with_name(DRAFTS.replace("*", secrets.token_hex(8)))
    try:
        with draft.open("x+b") as file:
            if path.is_file():
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        put_in_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, pieces: Iterable[str]) -> None:
    with replacing(path) as file:
        file.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def put_in_place(finished: Path, path: Path) -> None:
    """Rename a file or a folder. Where that cannot be one step, the old is set aside until it is done."""
    if not path.exists() or not (finished.is_dir() or path.is_dir()):
        finished.replace(path)
        return
    old = path.replace(path.with_name(f"{path.name}.replaced-{secrets.token_hex(4)}"))
    try:
        finished.replace(path)
    finally:
        if not path.exists():
            old.replace(path)
    shutil.rmtree(old) if old.is_dir() else old.unlink()


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Keep other writers out of a folder, where the file system can."""
    descriptor, holder = os.open(folder, os.O_RDONLY), os.getpid()
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise ArgumentValueError(f"another process is writing {quoted(folder)}") from None
        yield
    finally:
        if os.getpid() == holder:  # closing alone would leave it held by a forked child
            with suppress(OSError):
                fcntl.flock(descriptor, fcntl.LOCK_UN)
        os.close(descriptor)
