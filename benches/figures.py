#!/usr/bin/env python3
"""Measures every figure of docs/performance.md in one run, with the installed peers run live.

Each section fills the part of the page between `<!-- figures: NAME -->` and `<!-- end -->`.
The filled page goes to the output folder. It needs Linux, and Spot's tools on the path.
"""

import argparse
import importlib.util
import itertools
import os
import platform
import random
import re
import resource
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parent.parent
SPOT = ["autfilt", "genaut", "genltl", "ltl2tgba", "ltlf2dfa", "ltlfilt", "ltlsynt", "randltl"]
# At the default density, most random automata accept every word and shrink to one state.
SPARSE = "tabakov-vardi --transition-density=1.4"
# Response, precedence, responded existence, chain response and not-succession.
DECLARE = [
    "G({0} -> F {1})",
    "!{1} W {0}",
    "F {0} -> F {1}",
    "G({0} -> X[!] {1})",
    "G({0} -> G !{1})",
]
MOST_BYTES = 4_000_000_000
# A smaller difference is within the noise of starting a process.
NOTICEABLE_SECONDS = 0.02

Command = Sequence[str | Path]


@dataclass
class Run:
    status: int
    output: str
    seconds: float

    def states(self) -> int:
        return int(re.findall(r"^States: (\d+)", self.output, re.MULTILINE)[0])

    def circuit_size(self) -> int:
        """Latches and gates, and one more so that mere wires have a ratio too."""
        counts = re.findall(r"^aag \d+ \d+ (\d+) \d+ (\d+)", self.output, re.MULTILINE)[0]
        return 1 + sum(map(int, counts))


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=ROOT).stdout


def table(header: str, rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {header} |", "|---|" + "--:|" * header.count("|")]
    return "\n".join(lines + ["| " + " | ".join(map(str, row)) + " |" for row in rows])


def mean(ratios: Sequence[float]) -> str:
    return f"{geometric_mean(ratios):.2f}" if ratios else "none"


def seconds(run: Run | None) -> str:
    return f"{run.seconds:.3f}" if run else "no answer"


def verbatim(text: str) -> str:
    return f"```text\n{text.rstrip()}\n```"


class Figures:
    """Each method that the page names gives the Markdown of one section."""

    def __init__(self, programs: Path, inputs: Path | None, out: Path, quick: bool) -> None:
        self.programs, self.inputs, self.out, self.quick = programs, inputs, out, quick
        self.omegakit = programs / "omegakit"
        self.limit = 1 if quick else 10
        self.scratch = out / "scratch"
        shutil.rmtree(self.scratch, ignore_errors=True)
        self.scratch.mkdir(parents=True)

    def once(self, command: Command) -> Run | None:
        """None if the command fails or passes the limit. The status 1 is an answer: no."""
        start = time.perf_counter()
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as process:
            resource.prlimit(process.pid, resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            # A timeout in `communicate` would poll, and so distort the shortest runs.
            timer = threading.Timer(self.limit, process.kill)
            timer.start()
            output = process.communicate()[0]
            elapsed = time.perf_counter() - start
            timer.cancel()
        return Run(process.returncode, output, elapsed) if process.returncode in (0, 1) else None

    def best(self, *command: str | Path) -> Run | None:
        """The best of three runs, where one is short enough for noise to matter."""
        first = self.once(command)
        if not first or first.seconds > 1 or self.quick:
            return first
        runs = filter(None, [first, self.once(command), self.once(command)])
        return min(runs, key=lambda run: run.seconds)

    def ours(self, *arguments: str | Path) -> Run | None:
        return self.best(self.omegakit, *arguments, "--threads", "1")

    def folder(self, name: str, generate: Callable[[], Iterable[tuple[str, str]]]) -> Path:
        """The user's folder of this name, or else one with the generated names and texts."""
        if self.inputs and (self.inputs / name).is_dir():
            return self.inputs / name
        folder = self.scratch / name
        if not folder.exists():
            for file, text in generate():
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / file).write_text(text)
        return folder

    def sample(self, files: Iterable[Path]) -> list[Path]:
        ordered = sorted(files)
        return ordered[:: len(ordered) // 10 + 1] if self.quick else ordered

    def random(self, kind: str, states: int, seed: int) -> str:
        options = [*kind.split(), f"--states={states}", f"--seed={seed}"]
        return output_of(self.omegakit, "random", *options)

    def automata(self, name: str, kind: str, sizes: list[int]) -> list[Path]:
        def generate() -> Iterable[tuple[str, str]]:
            for states in sizes:
                for seed in range(3 if self.quick else 15):
                    yield f"{states}-{seed}.hoa", self.random(kind, states, seed)

        return self.sample(self.folder(name, generate).rglob("*.hoa"))

    def formulas(self, name: str, size: int) -> list[Path]:
        def generate() -> Iterable[tuple[str, str]]:
            text = output_of("genltl", "--dac-patterns", "--eh-patterns", "--sb-patterns")
            text += output_of("randltl", "4", "-n100", "--seed=1", f"--tree-size={size}")
            return ((f"{number}.ltl", line) for number, line in enumerate(text.splitlines()))

        return self.sample(self.folder(name, generate).rglob("*.ltl"))

    def pairs(self) -> Path:
        def generate() -> Iterable[tuple[str, str]]:
            for states in [30, 60, 120]:
                for seed in range(2 * (3 if self.quick else 12)):
                    name = f"random-{states}/{seed // 2}.{'AB'[seed % 2]}.hoa"
                    yield name, self.random("tabakov-vardi", states, seed)

        folder = self.folder("inclusion", generate)
        if not self.quick:
            return folder
        few = self.scratch / "sampled-pairs"
        for left in self.sample(folder.rglob("*.A.*")):
            (few / left.parent.name).mkdir(parents=True, exist_ok=True)
            for file in left, self.partner(left):
                shutil.copy(file, few / left.parent.name)
        return few

    @staticmethod
    def partner(left: Path) -> Path:
        return left.with_name(".B.".join(left.name.rsplit(".A.", 1)))

    def sizes(self, calls: list[tuple[str, str, list[Path]]]) -> str:
        """A row for each of our commands, Spot's command, and their inputs."""
        rows = []
        for own, spot, files in calls:
            runs = [(self.ours(*own.split(), it), self.best(*spot.split(), it)) for it in files]
            both = [(a, b) for a, b in runs if a and b]
            states = [(max(a.states(), 1), max(b.states(), 1)) for a, b in both]
            rows.append(
                [
                    f"`{own.removesuffix(' -F')}` / `{spot.removesuffix(' -F')}`",
                    len(files),
                    f"{sum(1 for a, _ in runs if a)} / {sum(1 for _, b in runs if b)}",
                    f"{sum(a for a, _ in states):,} / {sum(b for _, b in states):,}",
                    mean([a / b for a, b in states]),
                    sum(a > b for a, b in states),
                    mean([b.seconds / a.seconds for a, b in both]),
                    sum(a.seconds > b.seconds + NOTICEABLE_SECONDS for a, b in both),
                ]
            )
        header = "omegakit / Spot | Inputs | Finished | States | Size | Larger on | Speed-up"
        return table(f"{header} | Slower on", rows)

    def machine(self) -> str:
        names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
        spot = output_of("autfilt", "--version").splitlines()[0]
        mode = "a quick run" if self.quick else "a full run"
        inputs = "were generated"
        if self.inputs:
            inputs = "came from a folder where it had them, and were generated otherwise"
        return (
            f"The figures are from {mode} on {names[0] if names else platform.machine()}, with "
            f"{os.cpu_count()} cores and {gigabytes:.0f} GB.\nIt compared "
            f"{output_of(self.omegakit, '--version').strip()} with {spot}, with a limit of "
            f"{self.limit} s for each call.\nThe inputs {inputs}."
        )

    def inclusion(self) -> str:
        compare = ["prlimit", f"--as={MOST_BYTES}", str(self.programs / "compare")]
        plot = self.out / "cactus.svg"
        return output_of(*compare, self.omegakit, self.pairs(), str(self.limit), plot)

    def certificates(self) -> str:
        proof, included, ratios = self.scratch / "proof", 0, []
        for left in sorted(self.pairs().rglob("*.A.*")):
            pair = left, self.partner(left)
            decided = self.ours("include", *pair)
            if not decided or decided.status:
                continue
            included += 1
            if not (proved := self.ours("include", *pair, "--certificate", proof)):
                continue
            if checked := self.best(self.programs / "omegakit-check", *pair, proof):
                if checked.status:
                    sys.exit(f"the checker rejects the certificate for {left}")
                ratios.append((proved.seconds + checked.seconds) / decided.seconds)
        header = "Included pairs | Certified and checked | Time over that of deciding"
        return table(header, [[included, len(ratios), mean(ratios)]])

    def constructions(self) -> str:
        files = self.automata("complement", SPARSE, [8, 12, 16])
        return self.sizes(
            [
                ("complement", "autfilt --complement -B", files),
                ("complement", "autfilt --complement -B --small --high", files),
                ("determinize", "autfilt -P -D --high", files),
            ]
        )

    def reduction(self) -> str:
        buchi = self.automata("nba", SPARSE, [30, 100, 300])
        parity = self.automata("dpa", "parity", [30, 100, 300])
        return self.sizes(
            [
                ("reduce", "autfilt -B --small --high", buchi),
                ("reduce", "autfilt -P -D -S --high", parity),
            ]
        )

    def exact(self) -> str:
        def generate() -> Iterable[tuple[str, str]]:
            for number, formula in enumerate(self.formulas("formulas", 20)):
                parity = self.once(["ltl2tgba", "-D", "-P", "--low", "-F", formula])
                if parity and 4 <= parity.states() <= 12 and "Acceptance: 0" not in parity.output:
                    yield f"{number:04}.hoa", parity.output

        files = sorted(self.folder("exact", generate).glob("*.hoa"))[:60]
        return self.sizes([("reduce --exact", "autfilt --sat-minimize", files)])

    def optimum(self) -> str:
        return output_of(self.programs / "optimum", "10" if self.quick else "100")

    def finite(self) -> str:
        def generate() -> Iterable[tuple[str, str]]:
            for size, seed in itertools.product(range(10, 31, 5), range(3)):
                rng, names = random.Random(seed), [f"a{i}" for i in range(2 * size // 3)]
                parts = [f"G!({a} & {b})" for a, b in itertools.combinations(names, 2)]
                parts += [rng.choice(DECLARE).format(*rng.sample(names, 2)) for _ in range(size)]
                yield f"{size}-{seed}.ltl", " & ".join(f"({part})" for part in parts)

        files = self.sample(self.folder("declare", generate).glob("*.ltl"))
        runs = [
            (self.ours("translate", "--finite", "-F", it), self.best("ltlf2dfa", "-F", it))
            for it in files
        ]
        finished = [sum(1 for pair in runs if pair[side]) for side in (0, 1)]
        ratios = [b.seconds / a.seconds for a, b in runs if a and b]
        header = "Models | `translate --finite` finishes | `ltlf2dfa` finishes | Speed-up"
        return table(header, [[len(files), *finished, mean(ratios)]])

    def translation(self) -> str:
        files = self.formulas("formulas", 20)
        return self.sizes(
            [
                ("translate -F", "ltl2tgba -F", files),
                ("translate --acceptance buchi --marks states -F", "ltl2tgba -B -F", files),
                ("translate --deterministic -F", "ltl2tgba -D -P -F", files),
                ("translate --limit-deterministic -F", "ltl2tgba -D -P -F", files),
            ]
        )

    def satisfiability(self) -> str:
        files, decided, ratios = self.formulas("ltl", 80), [0, 0], []
        for file in files:
            ours = self.ours("empty", file)
            spot = self.best("ltlfilt", "-q", "--equivalent-to=0", "-F", file)
            decided = [decided[0] + bool(ours), decided[1] + bool(spot)]
            if ours and spot:
                if ours.status != spot.status:
                    sys.exit(f"the verdicts differ on {file}")
                ratios.append(spot.seconds / ours.seconds)
        header = "Formulas | omegakit decides | ltlfilt decides | Speed-up"
        return table(header, [[len(files), *decided, mean(ratios)]])

    def controllers(self, formula: Path) -> tuple[Run | None, Run | None]:
        """Our answer and that of ltlsynt."""
        tlsf = formula.with_suffix(".tlsf")
        text = tlsf.read_text() if tlsf.exists() else ""
        semantics = "Moore" if re.search(r"SEMANTICS\s*:\s*Moore", text) else "Mealy"
        signals = [f"--part-file={formula.with_suffix('.part')}", f"--semantics={semantics}"]
        ours = self.ours("synthesize", tlsf if text else formula, "--to", "aiger")
        spot = self.best("ltlsynt", "-F", formula, *signals, "--aiger")
        if ours and spot and ours.status != spot.status:
            sys.exit(f"the verdicts differ on {formula}")
        return ours, spot

    def synthesis(self) -> str:
        def generate() -> Iterable[tuple[str, str]]:
            for clients in range(2, 11):
                parts = [f"G(r{i} -> F g{i})" for i in range(clients)]
                parts += [f"G!(g{i} & g{j})" for i in range(clients) for j in range(i)]
                ins, outs = (" ".join(f"{name}{i}" for i in range(clients)) for name in "rg")
                yield f"arbiter/{clients}.ltl", " & ".join(parts)
                yield f"arbiter/{clients}.part", f".inputs {ins}\n.outputs {outs}\n"

        def row(name: str, runs: list[tuple[Run | None, Run | None]]) -> list[object]:
            both = [(a, b) for a, b in runs if a and b]
            return [
                name,
                len(runs),
                f"{sum(1 for a, _ in runs if a)} / {sum(1 for _, b in runs if b)}",
                sum(1 for a, b in runs if b and not a),
                mean([b.seconds / a.seconds for a, b in both]),
                mean([b.seconds / a.seconds for a, b in both if b.seconds > 0.1]),
                mean([a.circuit_size() / b.circuit_size() for a, b in both if a.status == 0]),
            ]

        families: dict[str, list[tuple[Run | None, Run | None]]] = {}
        for formula in self.sample(self.folder("synthesis", generate).rglob("*.ltl")):
            families.setdefault(formula.parent.name, []).append(self.controllers(formula))
        families["all"] = [pair for runs in families.values() for pair in runs]
        header = "Family | Inputs | Solved, omegakit / ltlsynt | Only by ltlsynt | Speed-up"
        rows = (row(name, runs) for name, runs in families.items())
        return table(f"{header} | Where ltlsynt needs over 0.1 s | Size", rows)

    def games(self) -> str:
        def generate() -> Iterable[tuple[str, str]]:
            for size in [10**4, 10**5] + [10**6] * (not self.quick):
                yield f"random-{size}.pg", self.random("game", size, 1)

        files = self.sample(self.folder("games", generate).rglob("*.pg"))
        return table("Game | Seconds", ([it.stem, seconds(self.ours("solve", it))] for it in files))

    def model_checking(self) -> str:
        return output_of(
            self.programs / "model_checking", "8" if self.quick else "13", self.scratch
        )

    def python(self) -> str:
        if not all(map(importlib.util.find_spec, ["omegakit", "spot"])):
            return "Not measured: this Python lacks the package of omegakit or that of Spot."
        scripts = ROOT / "benches/refinement_loop.py", ROOT / "benches/small_calls.py"
        return "\n\n".join(output_of(sys.executable, script) for script in scripts)

    def sweep(self) -> str:
        families = ["or-fg"] if self.quick else []
        return output_of(self.programs / "sweep", self.omegakit, self.scratch, *families)

    def operations(self) -> str:
        edges = "10000" if self.quick else "1000000"
        return output_of(self.programs / "operations", self.omegakit, self.scratch, edges)

    def memory(self) -> str:
        if self.quick:
            return "A quick run leaves this out."
        return verbatim(output_of(self.programs / "memory", "200"))

    def agreement(self) -> str:
        counts = ["100", "10", "100"] if self.quick else ["100000", "300", "50000"]
        return verbatim(output_of(self.programs / "crosscheck", *counts))

    def bench(self, name: str) -> str:
        if self.quick:
            return "A quick run leaves this out."
        return output_of("cargo", "bench", "-q", "-p", "omegakit-benches", "--bench", name)

    def threads(self) -> str:
        return self.bench("threads")

    def refinement(self) -> str:
        return self.bench("refinement")

    def mediated(self) -> str:
        return self.bench("mediated")

    def parity(self) -> str:
        return self.bench("parity")


def main() -> None:
    page = (ROOT / "docs/performance.md").read_text()
    sections = re.findall(r"^<!-- figures: (\w+) -->", page, re.MULTILINE)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="few inputs and a limit of 1 s")
    parser.add_argument("--inputs", type=Path, help="a folder of inputs, laid out as the page says")
    parser.add_argument("--programs", type=Path, help="use the programs here, and build none")
    parser.add_argument(
        "--out", type=Path, default=ROOT / "target/figures", help="the output folder"
    )
    parser.add_argument("--only", nargs="+", choices=sections, help="measure only these sections")
    options = parser.parse_args()
    if missing := [tool for tool in SPOT if not shutil.which(tool)]:
        parser.error(f"these tools of Spot are not on the path: {', '.join(missing)}")
    if options.inputs and not options.inputs.is_dir():
        parser.error(f"{options.inputs} is not a folder")
    if not options.programs:
        output_of("cargo", "build", "--release", "--workspace", "--all-features", "--bins")
    programs = (options.programs or ROOT / "target/release").resolve()
    inputs = options.inputs and options.inputs.resolve()
    figures = Figures(programs, inputs, options.out.resolve(), options.quick)

    # No figure of an earlier run may stay beside the new ones.
    blank = "Not measured in this run."
    page = re.sub(r"(?ms)^(<!-- figures: \w+ -->\n).*?^(?=<!-- end -->)", rf"\1{blank}\n", page)
    for name in sections:
        if options.only and name not in ["machine", *options.only]:
            continue
        start = time.perf_counter()
        # Markdown would take a sentence right after a table for one more row.
        text = re.sub(r"\|\n(?=[^|\n])", "|\n\n", getattr(figures, name)().strip())
        print(f"== {name} ({time.perf_counter() - start:.0f} s)\n{text}\n", flush=True)
        marker = f"<!-- figures: {name} -->\n"
        page = page.replace(marker + blank, f"{marker}\n{text}\n")
        (figures.out / "performance.md").write_text(page)


if __name__ == "__main__":
    main()
