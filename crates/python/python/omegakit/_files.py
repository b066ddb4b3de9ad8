"""Reading files. Python's own calls raise the errors that its users expect."""

import gzip
import io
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
