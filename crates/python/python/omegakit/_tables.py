"""Tables of pandas and Polars as logs, without importing either."""

from collections.abc import Iterable
from itertools import chain, repeat
from typing import Any

from ._omegakit import Error

# So many rows become Python's objects at a time.
PIECE = 1 << 14


def _cells(column: Any, start: int) -> Any:
    piece = getattr(column, "iloc", column)[start : start + PIECE]
    if str(piece.dtype).lower() in ("float16", "float32"):
        # `to_list` would widen these, and then 0.1 is no longer 0.1.
        return piece.to_numpy()
    return piece.to_list()


def rows(table: Any, signals: list[str]) -> Iterable[object]:
    """The values of the signals in each row, as tuples."""
    names = list(table.columns)
    if any(signal not in names for signal in signals):
        # The monitor says which is missing, and what may have been meant.
        return [dict.fromkeys(names)]
    for signal in signals:
        if names.count(signal) > 1:
            raise Error(f"two columns are named `{signal}`")
    if not signals:
        return repeat((), len(table))
    columns = [table[signal] for signal in signals]
    return chain.from_iterable(
        zip(*(_cells(column, start) for column in columns), strict=True)
        for start in range(0, len(table), PIECE)
    )
