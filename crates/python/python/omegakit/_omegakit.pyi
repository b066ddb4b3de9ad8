from collections.abc import Collection, Iterable, Mapping, Sequence
from os import PathLike
from typing import IO, Any, Literal, NoReturn, Protocol, TypeAlias, final, type_check_only

from ._findings import Analysis, Report, Verdicts

__all__ = [
    "Automaton",
    "Circuit",
    "Edge",
    "Error",
    "Formula",
    "Game",
    "InternalError",
    "LimitError",
    "Monitor",
    "OmegakitWarning",
    "Outcome",
    "ParseError",
    "Realization",
    "Requirements",
    "Solution",
    "Specification",
    "Word",
    "__version__",
    "_panic",
    "_restore",
    "_restore_edge",
    "_restore_lettered",
    "_restore_outcome",
    "_restore_realization",
    "_restore_requirements",
    "_restore_solution",
    "_restore_specification",
    "_run_command",
    "check_certificate",
    "equivalent",
    "from_spot",
    "included",
    "parse",
    "parse_game",
    "read",
    "realize",
    "relation",
    "satisfy",
    "synthesize",
    "translate",
    "universal",
]

__version__: str

_Path: TypeAlias = str | PathLike[str]
_Formula: TypeAlias = Formula | str
_Language: TypeAlias = Automaton | Circuit | Specification | Formula | str
_Letter: TypeAlias = str | Collection[str] | Mapping[str, bool]
_Edge: TypeAlias = tuple[int, _Formula, int] | tuple[int, _Formula, int, Iterable[int]]

@type_check_only
class _Row(Protocol):
    def keys(self) -> Iterable[Any]: ...
    def __getitem__(self, name: str, /) -> Any: ...

@type_check_only
class _Table(Protocol):
    @property
    def columns(self) -> Any: ...

class Error(Exception): ...
class InternalError(Error): ...
class OmegakitWarning(UserWarning): ...

class LimitError(Error):
    limit: Literal["time", "memory"]

class ParseError(Error):
    line: int
    column: int

@final
class Formula:
    def __new__(
        cls, text: _Formula, *, names: Iterable[str] | None = None, strong_next: bool = False
    ) -> Formula: ...
    @staticmethod
    def read(
        path: _Path, *, names: Iterable[str] | None = None, strong_next: bool = False
    ) -> Formula: ...
    @staticmethod
    def atom(name: str) -> Formula: ...
    @property
    def propositions(self) -> list[str]: ...
    def holds_on(self, word: Word) -> bool: ...
    def next(self) -> Formula: ...
    def eventually(self) -> Formula: ...
    def always(self) -> Formula: ...
    def __bool__(self) -> NoReturn: ...
    def __invert__(self) -> Formula: ...
    def implies(self, other: _Formula) -> Formula: ...
    def iff(self, other: _Formula) -> Formula: ...
    def until(self, other: _Formula) -> Formula: ...
    def weak_until(self, other: _Formula) -> Formula: ...
    def release(self, other: _Formula) -> Formula: ...
    def strong_release(self, other: _Formula) -> Formula: ...
    def __and__(self, other: _Formula, /) -> Formula: ...
    def __or__(self, other: _Formula, /) -> Formula: ...
    def __xor__(self, other: _Formula, /) -> Formula: ...
    def __rand__(self, other: _Formula, /) -> Formula: ...
    def __ror__(self, other: _Formula, /) -> Formula: ...
    def __rxor__(self, other: _Formula, /) -> Formula: ...

@final
class Word:
    def __new__(
        cls,
        prefix: Iterable[_Letter],
        cycle: Iterable[_Letter] | None = None,
        propositions: Sequence[str] | None = None,
    ) -> Word: ...
    @property
    def prefix(self) -> tuple[str | frozenset[str], ...]: ...
    @property
    def cycle(self) -> tuple[str | frozenset[str], ...]: ...
    def is_finite(self) -> bool: ...

@final
class Edge:
    @property
    def source(self) -> int: ...
    @property
    def label(self) -> Formula: ...
    @property
    def target(self) -> int: ...
    @property
    def targets(self) -> list[int]: ...
    @property
    def marks(self) -> list[int]: ...

@final
class Automaton:
    def __new__(
        cls,
        edges: Iterable[_Edge],
        *,
        initial: Iterable[int] | None = None,
        accepting: Iterable[int] | None = None,
        acceptance: str | None = None,
        propositions: Sequence[str] | None = None,
        letters: Sequence[str] | None = None,
        finite: bool = False,
    ) -> Automaton: ...
    @property
    def state_count(self) -> int: ...
    @property
    def edge_count(self) -> int: ...
    @property
    def alphabet(self) -> list[str]: ...
    @property
    def has_named_letters(self) -> bool: ...
    @property
    def acceptance(self) -> str: ...
    def is_alternating(self) -> bool: ...
    @property
    def initial_states(self) -> list[int]: ...
    def is_finite(self) -> bool: ...
    def to_finite(self) -> Automaton: ...
    def is_final(self, state: int) -> bool: ...
    def step(self, state: int, letter: _Letter) -> int | None: ...
    def state_name(self, state: int) -> str | None: ...
    def edges(self, state: int | None = None) -> list[Edge]: ...
    def is_deterministic(
        self, *, timeout: float | None = None, memory: float | None = None
    ) -> bool: ...
    def is_complete(self, *, timeout: float | None = None, memory: float | None = None) -> bool: ...
    def is_empty(self, *, timeout: float | None = None, memory: float | None = None) -> bool: ...
    def accepts(
        self, word: Word | str, *, timeout: float | None = None, memory: float | None = None
    ) -> bool: ...
    def accepted_word(
        self, *, timeout: float | None = None, memory: float | None = None
    ) -> Word | None: ...
    def product(
        self, other: Automaton, *, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def union(
        self, other: Automaton, *, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def difference(
        self, other: Automaton, *, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def complement(
        self, *, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def determinize(
        self, *, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def reduce(
        self,
        *methods: str,
        weak: bool = False,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> Automaton: ...
    def reshape(
        self,
        *,
        acceptance: str = "any",
        deterministic: bool = False,
        complete: bool = False,
        monitor: bool = False,
        marks: str | None = None,
        effort: str | None = None,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> Automaton: ...
    def project(
        self, *hidden: str, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def rename(
        self, names: dict[str, str], *, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def to_text(
        self, format: str = "hoa", *, timeout: float | None = None, memory: float | None = None
    ) -> str: ...
    def write(
        self,
        path: _Path,
        format: str | None = None,
        *,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> None: ...
    def to_spot(self) -> Any: ...
    def __and__(self, other: Automaton, /) -> Automaton: ...
    def __or__(self, other: Automaton, /) -> Automaton: ...
    def __sub__(self, other: Automaton, /) -> Automaton: ...
    def __rand__(self, other: Automaton, /) -> Automaton: ...
    def __ror__(self, other: Automaton, /) -> Automaton: ...
    def __rsub__(self, other: Automaton, /) -> Automaton: ...
    def __bool__(self) -> bool: ...
    def __invert__(self) -> Automaton: ...
    def _repr_svg_(self) -> str | None: ...

@final
class Outcome:
    def __bool__(self) -> bool: ...
    @property
    def counterexample(self) -> Word | None: ...
    @property
    def accepted_by(self) -> Literal["left", "right"] | None: ...
    @property
    def is_vacuous(self) -> bool: ...
    @property
    def certificate(self) -> str | None: ...

@final
class Circuit:
    def __new__(
        cls, text: str | bytes, *, timeout: float | None = None, memory: float | None = None
    ) -> Circuit: ...
    @staticmethod
    def read(
        path: _Path, *, timeout: float | None = None, memory: float | None = None
    ) -> Circuit: ...
    @property
    def inputs(self) -> list[str]: ...
    @property
    def outputs(self) -> list[str]: ...
    @property
    def latch_count(self) -> int: ...
    @property
    def gate_count(self) -> int: ...
    def is_moore(self) -> bool: ...
    def step(
        self, inputs: Sequence[bool], latches: Sequence[bool] | None = None
    ) -> tuple[list[bool], list[bool]]: ...
    def to_automaton(
        self, *, timeout: float | None = None, memory: float | None = None
    ) -> Automaton: ...
    def to_text(
        self, format: str = "aiger", *, timeout: float | None = None, memory: float | None = None
    ) -> str: ...
    def write(
        self,
        path: _Path,
        format: str | None = None,
        *,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> None: ...

@final
class Specification:
    def __new__(
        cls,
        formula: _Formula,
        outputs: Iterable[str],
        inputs: Iterable[str] | None = None,
        moore: bool = False,
        finite: bool = False,
    ) -> Specification: ...
    @staticmethod
    def parse(
        text: str | bytes,
        *,
        parameters: dict[str, int] | None = None,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> Specification: ...
    @staticmethod
    def read(
        path: _Path,
        *,
        parameters: dict[str, int] | None = None,
        strong_next: bool = False,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> Specification: ...
    @property
    def formula(self) -> Formula: ...
    @property
    def inputs(self) -> list[str]: ...
    @property
    def outputs(self) -> list[str]: ...
    @property
    def guarantees(self) -> list[tuple[str, Formula]]: ...
    def is_moore(self) -> bool: ...
    def is_finite(self) -> bool: ...
    def __bool__(self) -> NoReturn: ...

@final
class Realization:
    def __bool__(self) -> bool: ...
    @property
    def is_realizable(self) -> bool: ...
    @property
    def circuit(self) -> Circuit | None: ...
    @property
    def machine(self) -> Automaton | None: ...
    @property
    def counter_strategy(self) -> Circuit | Automaton | None: ...
    @property
    def core(self) -> list[tuple[str, Formula]] | None: ...
    @property
    def is_verified(self) -> bool: ...

@final
class Requirements:
    def __new__(
        cls,
        source: str | Mapping[str, _Formula],
        *,
        names: Iterable[str] | None = None,
        finite: bool = False,
        strong_next: bool = False,
    ) -> Requirements: ...
    @staticmethod
    def read(
        path: _Path,
        *,
        names: Iterable[str] | None = None,
        finite: bool = False,
        strong_next: bool = False,
    ) -> Requirements: ...
    @property
    def formulas(self) -> dict[str, Formula]: ...
    def is_finite(self) -> bool: ...
    def analyze(
        self,
        outputs: Iterable[str] | None = None,
        *,
        inputs: Iterable[str] | None = None,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> Analysis: ...
    def monitor(
        self,
        rows: Iterable[_Row] | _Table | _Path | IO[str] | IO[bytes],
        *,
        timeout: float | None = None,
        memory: float | None = None,
    ) -> Verdicts: ...
    def __len__(self) -> int: ...
    def __bool__(self) -> NoReturn: ...

@final
class Monitor:
    def __new__(cls, requirements: Requirements, *, memory: float | None = None) -> Monitor: ...
    def step(self, row: _Row) -> list[Report]: ...
    @property
    def signals(self) -> list[str]: ...
    @property
    def rows(self) -> int: ...
    @property
    def verdicts(self) -> Verdicts: ...
    def __bool__(self) -> NoReturn: ...

@final
class Game:
    def __new__(
        cls, owners: Sequence[int], priorities: Sequence[int], successors: Sequence[Sequence[int]]
    ) -> Game: ...
    def solve(self, *, timeout: float | None = None, memory: float | None = None) -> Solution: ...

@final
class Solution:
    def __bool__(self) -> NoReturn: ...
    @property
    def winners(self) -> dict[int, int]: ...
    @property
    def strategy(self) -> dict[int, int]: ...

def parse(
    text: str | bytes,
    *,
    finite: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
) -> Automaton: ...
def read(
    path: _Path,
    *,
    finite: bool = False,
    strong_next: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
) -> Automaton: ...
def translate(
    formula: _Formula,
    *,
    finite: bool = False,
    strong_next: bool = False,
    acceptance: str = "any",
    deterministic: bool = False,
    complete: bool = False,
    monitor: bool = False,
    marks: str | None = None,
    effort: str | None = None,
    timeout: float | None = None,
    memory: float | None = None,
) -> Automaton: ...
def from_spot(automaton: Any) -> Automaton: ...
def included(
    smaller: _Language,
    larger: _Language,
    *,
    finite: bool = False,
    weak: bool = False,
    certify: bool = False,
    threads: int = 1,
    dead_ends: Literal["ignore", "repeat"] | None = None,
    absent: Iterable[str] | None = None,
    timeout: float | None = None,
    memory: float | None = None,
) -> Outcome: ...
def equivalent(
    left: _Language,
    right: _Language,
    *,
    finite: bool = False,
    weak: bool = False,
    certify: bool = False,
    threads: int = 1,
    dead_ends: Literal["ignore", "repeat"] | None = None,
    absent: Iterable[str] | None = None,
    timeout: float | None = None,
    memory: float | None = None,
) -> Outcome: ...
def universal(
    language: _Language,
    *,
    finite: bool = False,
    certify: bool = False,
    threads: int = 1,
    timeout: float | None = None,
    memory: float | None = None,
) -> Outcome: ...
def satisfy(
    formula: _Formula,
    *,
    finite: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
) -> Word | None: ...
def relation(
    kind: str,
    left: Automaton,
    right: Automaton | None = None,
    *,
    timeout: float | None = None,
    memory: float | None = None,
) -> list[tuple[int, int]]: ...
def check_certificate(
    certificate: str | bytes,
    left: _Path,
    right: _Path | None = None,
    *,
    equivalent: bool = False,
    finite: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
) -> bool: ...
def parse_game(
    text: str | bytes, *, timeout: float | None = None, memory: float | None = None
) -> Game: ...
def realize(
    specification: Specification,
    *,
    form: Literal["circuit", "machine", "verdict"] = "circuit",
    counter_strategy: bool = False,
    core: bool = False,
    verify: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
) -> Realization: ...
def synthesize(
    specification: _Language,
    outputs: Iterable[str] | None = None,
    *,
    inputs: Iterable[str] | None = None,
    finite: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
) -> Automaton | None: ...
def _panic(size: int) -> None: ...
def _restore(text: str) -> Automaton: ...
def _restore_edge(source: int, label: Formula, targets: list[int], marks: list[int]) -> Edge: ...
def _restore_lettered(
    states: str,
    is_state_based: bool,
    letters: list[str],
    rows: list[tuple[int, int, int, list[int]]],
) -> Automaton: ...
def _restore_outcome(
    counterexample: Word | None, accepted_by: str | None, is_vacuous: bool, certificate: str | None
) -> Outcome: ...
def _restore_realization(
    is_realizable: bool,
    circuit: Circuit | None,
    machine: Automaton | None,
    counter_strategy: Circuit | Automaton | None,
    core: list[tuple[str, Formula]] | None,
    is_verified: bool,
) -> Realization: ...
def _restore_requirements(formulas: dict[str, Formula], finite: bool) -> Requirements: ...
def _restore_specification(text: bytes, parameters: dict[str, int]) -> Specification: ...
def _restore_solution(winners: dict[int, int], strategy: dict[int, int]) -> Solution: ...
def _run_command(arguments: Sequence[str]) -> int: ...
