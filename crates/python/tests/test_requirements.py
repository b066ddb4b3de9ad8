"""Requirements, and logs in each form that Python has."""

import csv
import gzip
import io
import itertools
import json
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import numpy
import omegakit
import pandas
import polars
import pytest
from omegakit import Formula, Monitor, Requirements

SAMPLES = Path(__file__).resolve().parents[3] / "samples"
LIFT = Requirements.read(SAMPLES / "lift.ltl")
SMALL = Requirements({"low": "G(on -> level <= 0.1)"})
# Eleven pigeons do not fit into ten holes, which takes a SAT solver long to see.
PIGEONS = " & ".join(
    [f"({' | '.join(f'p{p}_{h}' for h in range(10))})" for p in range(11)]
    + [f"!(p{p}_{h} & p{q}_{h})" for h in range(10) for p in range(11) for q in range(p)]
)


def command(*arguments):
    path = Path(sys.executable).with_name("omegakit")
    return subprocess.run([path, *arguments], check=False, capture_output=True, text=True).stdout


@pytest.mark.parametrize(
    "more, outputs",
    [("", None), ("", "open,alarm"), ("", "open,alarm,speed"), ("still: G(speed = 0)", None)],
)
def test_an_analysis_is_that_of_the_command(tmp_path, more, outputs):
    (path := tmp_path / "all.ltl").write_text((SAMPLES / "lift.ltl").read_text() + more)
    options = ["--outputs", outputs] if outputs else []
    expected = json.loads(command("requirements", path, "--json", *options))
    found = Requirements.read(path).analyze(outputs and outputs.split(","))
    assert (found.verdict, bool(found)) == (expected["verdict"], not more)
    assert (found.conflict, found.unknown) == (expected["conflict"], expected["unknown"])
    assert (found.example and str(found.example)) == expected["example"]
    assert [it._asdict() for it in found.redundant] == expected["redundant"]
    assert found.vacuous == [(it["name"], Formula(it["never"])) for it in expected["vacuous"]]
    assert (found.realizable, found.blamed) == (
        expected.get("realizable"),
        expected.get("blamed", []),
    )
    assert repr(found) == str(found) == command("requirements", path, *options).rstrip("\n")


def test_each_source_gives_the_same_requirements(tmp_path):
    assert Requirements(str(LIFT)) == Requirements(LIFT.formulas) == LIFT and len(LIFT) == 6
    assert Requirements({"a": "G !Fail", "b": "Fail U c"}, names=["Fail"]).formulas["a"] == (
        (~Formula.atom("Fail")).always()
    )
    assert len(Requirements({"a": "G !Fail", "b": Formula.atom("Fail")})) == 2
    (tmp_path / "ends.ltlf").write_text("G X a")
    assert Requirements.read(tmp_path / "ends.ltlf").analyze().example.is_finite()
    assert not Requirements.read(tmp_path / "ends.ltlf", strong_next=True).analyze()


def test_a_limit_leaves_questions_unknown():
    found = Requirements({"hard": f"G(({PIGEONS}) -> a)", "easy": "G a"}).analyze(timeout=1)
    assert found and "whether hard is vacuous" in found.unknown


def test_a_likely_slip_is_noted():
    with pytest.warns(omegakit.OmegakitWarning, match="did you mean `alarm`"):
        Requirements("G(a -> alarm)\nG(b -> alarm)\nG(c -> alram)").analyze()


def test_each_form_of_a_log_gives_the_verdicts_of_the_command(tmp_path):
    rng, path = random.Random(1), tmp_path / "log.csv"
    # The violations come after the first piece of a table.
    rows = [{"call": False, "open": 0, "alarm": "off", "speed": 0.25, "note": None}] * 17_000
    rows += [
        {**rows[0], "call": rng.random() < 0.1, "open": rng.randrange(2), "speed": rng.random()}
        for _ in range(50)
    ]
    table = pandas.DataFrame(rows, index=numpy.arange(len(rows))[::-1] / 2)
    table.to_csv(path)
    (tmp_path / "log.gz").write_bytes(gzip.compress(path.read_bytes()))
    expected = json.loads(command("monitor", SAMPLES / "lift.ltl", path, "--json"))
    assert sum("row" in it for it in expected["requirements"]) >= 2
    for log in [
        rows,
        iter(rows),
        table,
        table.convert_dtypes(),
        polars.DataFrame(rows),
        path,
        str(tmp_path / "log.gz"),
        io.StringIO("größe\n" * 100 + path.read_text()),
        io.BytesIO(path.read_bytes()),
        csv.DictReader(io.StringIO(path.read_text())),
    ]:
        found = LIFT.monitor(log)
        assert not found and found.rows == expected["rows"]
        assert [it[:3] for it in found] == [
            (it["name"], it["verdict"], it.get("row")) for it in expected["requirements"]
        ]
    assert [it.values for it in found] == [it.get("values", {}) for it in expected["requirements"]]
    assert repr(found) == command("monitor", SAMPLES / "lift.ltl", path).rstrip("\n")


def test_a_number_means_what_it_shows():
    for kind in numpy.float32, numpy.float64, Decimal, str:
        rows = [{"on": numpy.True_, "level": kind(it)} for it in ["0.1", "0.11"]]
        assert SMALL.monitor(rows)["low"].row == 2
    table = pandas.DataFrame({"on": numpy.int8([1, 1]), "level": numpy.float32([0.1, 0.11])})
    for log in table, polars.DataFrame(dict(table.items())):
        assert SMALL.monitor(log)["low"].row == 2
    assert Requirements("G true").monitor(table).rows == 2


def test_a_monitor_tells_of_each_violation_once():
    monitor = Monitor(SMALL)
    assert (monitor.signals, monitor.verdicts["low"].verdict) == (["level", "on"], "pending")
    assert monitor.step(pandas.Series({"on": 1, "level": 0})) == [] and monitor.verdicts
    with pytest.raises(omegakit.Error, match="row 2"):
        monitor.step({"on": None, "level": 0})
    news = monitor.step({"on": True, "level": 7})
    assert news == [("low", "violated", 2, {"level": "7", "on": "true"})]
    assert monitor.step({"on": True, "level": 7}) == []
    assert (monitor.rows, monitor.verdicts.violated) == (3, news)


def second(level):
    return [{"on": 0, "level": 0}, {"on": 0, "level": level}]


def failing_rows():
    yield {"on": 0, "level": 0}
    raise ZeroDivisionError("of the caller")


@pytest.mark.parametrize(
    "error, cause, log",
    [
        (omegakit.Error, "row 2, column `level`.*empty", second(None)),
        (omegakit.Error, "row 2, column `level`.*NaN", pandas.DataFrame(second(None))),
        (omegakit.Error, "row 2, column `level`.*NaN", second(numpy.float32("nan"))),
        (omegakit.Error, "row 2.*<NA>", pandas.DataFrame(second(None)).convert_dtypes()),
        (omegakit.Error, "row 2, column `level`.*empty", polars.DataFrame(second(None))),
        (omegakit.Error, r"row 2, column `level`.*\[1\]", second([1])),
        (omegakit.Error, "row 2, column `level`.*10000", second(10**400)),
        (omegakit.Error, "row 1, column `on`.*found `2`", [{"on": 2, "level": 0}]),
        (omegakit.Error, "no `level`.*`levle`", [{"on": 0, "levle": 0, 3: 4}]),
        (omegakit.Error, "no `level`.*`levle`", pandas.DataFrame({"on": [0], "levle": [0]})),
        (omegakit.Error, "two columns", pandas.DataFrame(columns=["on", "on", "level"])),
        (omegakit.Error, "no rows", []),
        (omegakit.Error, "no rows", pandas.DataFrame(columns=["on", "level"])),
        (omegakit.Error, "lift.csv: the log has no column", SAMPLES / "lift.csv"),
        (FileNotFoundError, "missing.csv", "missing.csv"),
        (TypeError, "a row is a dict", [(0, 1)]),
        (TypeError, "put it in a list", {"on": 0, "level": 0}),
        (ZeroDivisionError, "of the caller", failing_rows()),
        (UnicodeDecodeError, "ascii", io.TextIOWrapper(io.BytesIO(b"on,level\n\xff"), "ascii")),
        (omegakit.LimitError, "time", itertools.cycle(second(0))),
    ],
)
def test_a_bad_log_is_refused_with_its_place(error, cause, log):
    with pytest.raises(error, match=cause):
        SMALL.monitor(log, timeout=1)


@pytest.mark.parametrize(
    "error, cause, call",
    [
        (omegakit.ParseError, "^late: ", lambda: Requirements({"late": "a U"})),
        (omegakit.ParseError, "line 2", lambda: Requirements("a\nb c")),
        (omegakit.Error, "name of a file", lambda: Requirements("pump.ltl")),
        (omegakit.Error, "only at the past", lambda: Requirements({"old": "H a"})),
        (omegakit.Error, "arbiter.tlsf.*TLSF", lambda: Requirements.read(SAMPLES / "arbiter.tlsf")),
        (omegakit.Error, "opne", lambda: LIFT.analyze(["opne"])),
        (ValueError, "no requirement", lambda: Requirements({})),
        (TypeError, "takes a path", lambda: Requirements(SAMPLES / "lift.ltl")),
        (TypeError, "outputs", lambda: LIFT.analyze(inputs=["call"])),
        (TypeError, "neither true", lambda: bool(LIFT)),
        (TypeError, "cannot be pickled", lambda: pickle.dumps(Monitor(LIFT))),
    ],
)
def test_errors_have_types_and_causes(error, cause, call):
    with pytest.raises(error, match=cause):
        call()


def test_results_survive_a_pickle():
    odd = Requirements({"a: b": Formula.atom("Fail").always()}, finite=True)
    for value in LIFT, odd, LIFT.analyze(["open"]), LIFT.monitor(SAMPLES / "lift.csv"):
        copy = pickle.loads(pickle.dumps(value))
        assert (copy, str(copy)) == (value, str(value))


def test_ctrl_c_ends_an_endless_log_and_a_long_step():
    """The timer can only run if the call lets go of the GIL now and then."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    hard = Monitor(Requirements({"hard": f"X({PIGEONS})"}))
    for call in [
        lambda: SMALL.monitor(itertools.cycle(second(0)), timeout=60),
        lambda: hard.step(dict.fromkeys(hard.signals, 0)),
    ]:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
            call()
    assert SMALL.monitor(second(0))
