"""Acceptance conditions."""

from collections.abc import Callable, Iterable
from typing import final

from ._omegakit import _Condition, parse


@final
class Acceptance(str):
    """Which runs accept: a Boolean formula over the sets of edges that a run meets for ever.

    It is made from its text in HOA, such as "Fin(0) & Inf(1)", and as a `str` it is that text.
    `&`, `|` and `~` combine conditions over the same sets.
    """

    _condition: _Condition

    def __new__(cls, text: str) -> "Acceptance":
        return wrapped(_Condition(text))

    @staticmethod
    def standard(family: str, size: int) -> "Acceptance":
        """'rabin' or 'streett' with so many pairs; or with so many sets, 'generalized-buchi'
        or one of 'parity-min-even' and its three relatives."""
        return wrapped(_Condition.standard(family, size))

    @property
    def sets(self) -> int:
        """The number of sets. Marks are below it."""
        return self._condition.sets()

    @property
    def name(self) -> str | None:
        """Its name in HOA, such as 'Rabin 2', if it has one. A name fixes the sets' numbers."""
        return self._condition.name()

    @property
    def kind(self) -> str:
        """The narrowest of the kinds that `is_a` takes."""
        return self._condition.kind()

    def is_a(self, kind: str) -> bool:
        """Whether it is of a kind, perhaps as a special case: 'buchi' is also 'rabin'.

        The others are 'all', 'none', 'co-buchi', 'generalized-buchi', 'generalized-co-buchi',
        'streett', 'parity', 'generalized-rabin' and 'emerson-lei'.
        """
        return self._condition.is_a(kind)

    @property
    def operator(self) -> str:
        """The outermost: 'true', 'false', 'and', 'or', 'inf', 'fin', or for `Inf(!0)` and
        `Fin(!0)` 'inf_outside' and 'fin_outside'."""
        return self._condition.view()[0]

    @property
    def set(self) -> int | None:
        """The set of an `Inf` or a `Fin`."""
        return self._condition.view()[1]

    @property
    def children(self) -> list["Acceptance"]:
        """The operands of an 'and' or an 'or'."""
        return [wrapped(child) for child in self._condition.view()[2]]

    def accepts_cycle(self, marks: Iterable[int], *more: Iterable[int]) -> bool:
        """Whether a run accepts that ends up repeating edges with these marks, one argument each."""
        return self._condition.accepts_cycle([marks, *more])

    def __and__(self, other: str) -> "Acceptance":
        return wrapped(self._condition.conjoin(_Condition(other)))

    def __or__(self, other: str) -> "Acceptance":
        return ~(~self & ~Acceptance(other))

    def __invert__(self) -> "Acceptance":
        return wrapped(self._condition.negate())

    def __reduce__(self) -> tuple[Callable[[str], "Acceptance"], tuple[str]]:
        # The text alone has neither the name nor the sets that it does not mention.
        name = f"acc-name: {self.name}" if self.name else ""
        return restored, (f"{name} Acceptance: {self.sets} {self}",)


def wrapped(condition: _Condition) -> Acceptance:
    acceptance = str.__new__(Acceptance, str(condition))
    acceptance._condition = condition
    return acceptance


def restored(header: str) -> Acceptance:
    """Stored pickles name this function."""
    return parse(f"HOA: v1\n{header} --BODY-- --END--").acceptance
