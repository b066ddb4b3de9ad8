"""Reading and writing files. Python's own calls raise the errors that its users expect."""

import gzip
import io
import os
import shutil
import uuid
import zlib
from pathlib import Path

from ._omegakit import Error


def contents(path: Path) -> bytes:
    """The bytes of a file, unpacked if it is gzipped."""
    data = path.read_bytes()
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        # Unlike `gzip.decompress`, this works in pieces, between which Ctrl-C is heard.
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read()
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise Error(f"{path}: {error}") from error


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
