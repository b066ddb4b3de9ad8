"""What requirements and monitors report. Stored pickles name these classes and their fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ._omegakit import Formula, Word


class Redundancy(NamedTuple):
    """A requirement that others imply. None of those can be left out."""

    name: str
    implied_by: list[str]


class Vacuity(NamedTuple):
    """A requirement `G(never -> ...)` whose trigger the requirements together exclude."""

    name: str
    never: Formula


class Report(NamedTuple):
    """The verdict on one requirement.

    A violation has the first `row`, from 1, after which no continuation satisfies the
    requirement, and the `values` of its signals there, as text.
    """

    name: str
    verdict: Literal["holds", "violated", "pending"]
    row: int | None
    values: dict[str, str]


@dataclass(frozen=True)
class Analysis:
    """The answer of `Requirements.analyze`. It is true if they are consistent.

    It shows in plain words. None of the `conflict` can be left out, nor of those that are
    `blamed` for the lack of a controller. `unknown` has the questions that a limit left open.
    `realizable` is None if it is one of them, or if no outputs were given.
    """

    verdict: Literal["consistent", "inconsistent"]
    conflict: list[str]
    example: Word | None
    redundant: list[Redundancy]
    vacuous: list[Vacuity]
    unknown: list[str]
    realizable: bool | None
    blamed: list[str]
    _text: str

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def __bool__(self) -> bool:
        return self.verdict == "consistent"


@dataclass(frozen=True)
class Verdicts:
    """A report on each of the `requirements` after so many `rows`. It is true if none is violated.

    It shows in plain words, and `verdicts[name]` gives one report.
    """

    rows: int
    requirements: list[Report]
    _text: str

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    @property
    def violated(self) -> list[Report]:
        """The reports of the requirements that are violated."""
        return [report for report in self.requirements if report.verdict == "violated"]

    def __getitem__(self, name: str) -> Report:
        return {report.name: report for report in self.requirements}[name]

    def __iter__(self) -> Iterator[Report]:
        return iter(self.requirements)

    def __bool__(self) -> bool:
        return not self.violated
