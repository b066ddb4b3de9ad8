"""Reading and writing files. Python's own calls raise the errors that its users expect."""

import gzip
import io
import os
import shutil
import uuid
import weakref
import zlib
from pathlib import Path
from typing import Any

from ._omegakit import Error


class Unpacked:
    """An open file, which is unpacked as it is read if it is gzipped. It closes when it is dropped."""

    def __init__(self, path: Path) -> None:
        self.path, file = path, path.open("rb")
        self.close = weakref.finalize(self, file.close)
        self.source = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file

    def read1(self, size: int | None = None) -> bytes:
        """What has arrived, up to `size` bytes; or else all of the file."""
        try:
            # Unlike `gzip.decompress`, both work in pieces, between which Ctrl-C is heard.
            return self.source.read() if size is None else self.source.read1(size)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise Error(f"{self.path}: {error}") from error


def piecewise(file: Any) -> Any:
    """The method of `file` that reads a piece, and waits for no more than it must."""
    if hasattr(file, "read1"):
        return file.read1
    # Lines are slower, but a pipe of text has no other way to give what has arrived.
    return file.readline if isinstance(file, io.TextIOBase) and not file.seekable() else file.read


def contents(path: Path) -> bytes:
    """The bytes of a file, unpacked if it is gzipped."""
    file = Unpacked(path)
    try:
        return file.read1()
    finally:
        file.close()


def replace(path: Path, data: bytes, packed: bool) -> None:
    """Writes beside the file and renames, so that a failure leaves the old content."""
    if packed:
        data = gzip.compress(data, mtime=0)
    # Devices, pipes and open files such as /dev/stdout cannot be replaced.
    is_open_file = path.is_symlink() and path.absolute().parts[1] in ("dev", "proc")
    if is_open_file or (path.exists() and not path.is_file()):
        path.write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".omegakit-{uuid.uuid4().hex}")
    try:
        temporary.write_bytes(data)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        temporary.unlink(missing_ok=True)
