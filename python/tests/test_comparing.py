"""Comparisons, bounds and the status of a run."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import freqplan
import pytest

TRIANGLE = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"


def test_a_comparison_gives_the_tables_of_the_command_line(command_line):
    names = ["builtin:philadelphia-4", "builtin:philadelphia-6"]
    ours = freqplan.compare(names, "greedy, descent", seeds=2, work=1e5, baseline="greedy")
    assert list(Path().iterdir()) == []
    flags = ["--algorithm", "greedy,descent", "--seeds", 2, "--work", "1e5", "--baseline", "greedy", "--json"]
    theirs = json.loads(command_line("compare", *names, *flags).stdout)
    assert (ours.pairs, ours.verdicts, ours.ranks) == (theirs["pairs"], theirs["verdicts"], theirs["ranks"])
    assert [run["value"] for run in ours.runs] == [run["value"] for run in theirs["runs"]]
    again = freqplan.compare(out="results", report_only=True, analysis_target=9999)
    assert [row["reached_share"] for row in again.targets] == [1] * 4
    with pytest.raises(freqplan.InputError, match='did you mean "baseline"'):
        freqplan.compare(names, "greedy", basline="greedy")


def test_a_problem_from_tables_reaches_an_outside_command_and_keywords_override_a_run_file(binary):
    problem = freqplan.Problem.from_tables([("a", 2), ("b", 1)], [("a", "b", 0.5, 0.25)], channels="1-3")
    command = [binary, "solve", "{problem}", "--work", "1e5", "--seed", "{seed}", "--out", "{plan}"]
    Path("run.toml").write_text("problem = 'builtin:city'\nalgorithm = 'sa'\nseeds = 1\ntime = '1h'")
    found = freqplan.compare({"mine": problem}, [{"name": "apart", "command": command}], config="run.toml", work=1e5)
    assert [(run["problem"], run["contestant"], run["value"]) for run in found.runs] == [("mine", "apart", 0.25)]


def test_ctrl_c_ends_the_runs_and_saves_none_of_them():
    script = """
import signal
import freqplan
signal.signal(signal.SIGINT, signal.default_int_handler)
command = ["sh", "-c", "echo $$ > started; mv started pid; exec sleep 600"]
try:
    freqplan.compare("builtin:city", ["sa", {"name": "slow", "command": command}], time="8h", threads=2, out="results")
except KeyboardInterrupt:
    print("interrupted")
"""
    child = subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True)
    try:
        while not Path("pid").exists() and child.poll() is None:
            time.sleep(0.01)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=120)[0] == "interrupted\n"
    finally:
        child.kill()
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)
    assert list(Path("results/runs").glob("*.json")) == []


def test_a_bound_is_that_of_the_command_line_or_a_proof(command_line):
    Path("triangle.col").write_text(TRIANGLE)
    found = freqplan.bound("triangle.col", work=1e6)
    assert (found.lower_bound, found.proof) == (3, None)
    assert found.summary == json.loads(command_line("bound", "triangle.col", "--work", "1e6", "--json").stdout)
    impossible = freqplan.bound(freqplan.read("triangle.col", channels=2, objective="span"), time=60)
    assert impossible.lower_bound is None
    assert impossible.proof


def test_the_status_of_a_checkpoint_has_its_plan():
    result = freqplan.solve("builtin:philadelphia-6", algorithm="greedy", work=1e6, seed=1, checkpoint="run.ckpt")
    status = freqplan.status("run.ckpt")
    assert (status.finished, status.alive, status.progress) == (True, False, 1)
    assert (status.value, status.plan, len(status.islands)) == (result.value, result.plan, 1)
