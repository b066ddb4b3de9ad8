"""Reading and writing files. Python's own calls raise the errors that its users expect."""

import gzip
import os
import shutil
import uuid
import zlib
from contextlib import closing
from pathlib import Path

from ._omegakit import Error


class Unpacked:
    """An open file, which is unpacked as it is read if it is gzipped."""

    def __init__(self, path: Path) -> None:
        self.path, self.file = path, path.open("rb")
        is_packed = self.file.peek(2).startswith(b"\x1f\x8b")
        # Unlike `gzip.decompress`, this works in pieces, between which Ctrl-C is heard.
        self.source = gzip.GzipFile(fileobj=self.file) if is_packed else self.file

    def read(self, size: int = -1) -> bytes:
        try:
            return self.source.read(size)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise Error(f"{self.path}: {error}") from error

    def close(self) -> None:
        self.file.close()


def contents(path: Path) -> bytes:
    """The bytes of a file, unpacked if it is gzipped."""
    with closing(Unpacked(path)) as file:
        return file.read()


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
