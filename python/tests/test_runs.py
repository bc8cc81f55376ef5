import json
import signal
import subprocess
import sys
import threading
from pathlib import Path

import freqplan
import pytest


@pytest.fixture
def town(tmp_path_factory):
    """Thirty cells on four channels, of which every two interfere."""
    folder = tmp_path_factory.mktemp("town")
    pairs = (f"c{a},c{b},{1 + (a * a + 7 * b) % 11}" for a in range(30) for b in range(a))
    (folder / "relations.csv").write_text("\n".join(["from,to,co", *pairs]))
    (folder / "cells.csv").write_text("\n".join(["cell", *(f"c{cell}" for cell in range(30))]))
    (folder / "problem.toml").write_text('channels = "1-4"\ncells = "cells.csv"\nrelations = "relations.csv"')
    return folder


def test_the_same_seed_islands_and_work_give_the_plan_of_the_command_line(town, command_line):
    flags = ["--algorithm", "sa,dts", "--work", "6e6", "--seed", 7, "--set", "dts.initial_length=50"]
    summary = json.loads(command_line("solve", town, *flags, "--json").stdout)
    problem = freqplan.read(town)
    result = freqplan.solve(problem, algorithm=["sa", "dts"], work=6e6, seed=7, set={"dts.initial_length": 50})
    result.plan.write("ours.csv")
    assert Path("ours.csv").read_text() == Path("plan.csv").read_text()
    assert result.value == summary["value"] == freqplan.check(problem, result.plan).interference
    assert min(point.value for point in result.trace) == pytest.approx(result.value, rel=1e-3)


def test_writing_a_plan_keeps_another_file_aside(town):
    Path("ours.csv").write_text("notes")
    plan = freqplan.solve(freqplan.read(town), work=1e6, seed=1).plan
    with pytest.warns(freqplan.FreqplanWarning, match="kept as ours.kept-1.csv"):
        plan.write("ours.csv")
    assert Path("ours.kept-1.csv").read_text() == "notes"


def test_a_replan_keeps_its_limit_and_the_pins_of_a_table(repository):
    town = repository / "examples/new-sites"
    problem = freqplan.read(town)
    live = [row for row in freqplan.Plan.read(town / "live.csv", problem).rows() if row[2] is not None]
    table = [{"cell": cell, "trx": trx, "channel": channel, "fixed": trx == 0} for cell, trx, channel in live]
    result = freqplan.solve(problem, start=table, max_changes=3, work=3e6, seed=1)
    assert result.changes <= 3 and result.unassigned == 0
    assert {row for row in live if row[1] == 0} <= set(result.plan.rows())


def test_a_callback_that_raises_ends_the_run_with_that_exception_and_it_can_be_resumed(town):
    heard = []

    def listen(progress):
        heard.append(progress)
        if progress.work > 2e6:
            raise LookupError("enough")

    options = {"algorithm": "descent", "work": 8e6, "seed": 1, "threads": 1}
    with pytest.raises(LookupError, match="enough"):
        freqplan.solve(town, checkpoint="run.ckpt", on_progress=listen, **options)
    assert [progress.work > 2e6 for progress in heard].count(True) == 1
    assert freqplan.resume("run.ckpt").plan == freqplan.solve(town, **options).plan


def test_ctrl_c_returns_the_best_plan(town):
    # A shell starts its background jobs with SIGINT ignored, and Python then leaves it so.
    script = f"""
import signal
import freqplan
signal.signal(signal.SIGINT, signal.default_int_handler)
result = freqplan.solve({str(town)!r}, time="8h", on_progress=lambda progress: print("running", flush=True))
print(result.stop_reason, len(result.plan.rows()), result.unassigned)
"""
    child = subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True)
    try:
        assert child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=120)[0].endswith(f"interrupted {freqplan.read(town).transmitters} 0\n")
    finally:
        child.kill()


def test_other_threads_run_during_a_search(town):
    has_started, has_answered = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: has_started.wait() and has_answered.set())
    other.start()

    def listen(progress):
        if has_answered.is_set():
            raise KeyboardInterrupt
        has_started.set()

    assert freqplan.solve(town, time="2m", on_progress=listen).stop_reason == "interrupted"
    other.join()


def test_a_run_file_and_tables_of_options_set_the_islands(town):
    Path("run.toml").write_text('work = 1e6\nseed = 3\nalgorithm = "sa"')
    island = [{"algorithm": "dts", "count": 2, "aspiration": True}]
    result = freqplan.solve(town, config="run.toml", island=island, migration={"every": "10%"}, threads=1)
    config = result.summary["config"]
    assert (result.seed, config["migration"]["every"]) == (3, "10%")
    assert [island["aspiration"] for island in config["island"]] == [True, True]
    assert sorted(path.name for path in Path().iterdir()) == ["run.toml"]


def test_errors_have_the_messages_of_the_command_line(town, command_line):
    Path("broken.col").write_text("p edge 2 1\ne 1 9\n")
    with pytest.raises(freqplan.InputError) as raised:
        freqplan.read("broken.col")
    assert command_line("info", "broken.col").stderr == f"error: {raised.value}\n"
    with pytest.raises(ValueError, match='did you mean "max_changes"'):
        freqplan.solve(town, max_change=3)
    with pytest.raises(freqplan.InputError, match="give it to freqplan.read"):
        freqplan.solve(freqplan.read(town), objective="span")
    with pytest.raises(freqplan.InputError, match="either time or work"):
        freqplan.solve(town, time=1, work=1)


def test_the_manual_and_the_tuning_example_run(repository, town):
    page = (repository / "docs/rust-and-python.md").read_text().replace('"examples/', f'"{repository}/examples/')
    blocks = [block.split("```")[0] for block in page.split("```python\n")[1:]]
    assert len(blocks) >= 3
    exec("".join(blocks).replace('time="2s"', "work=3e6"), {})

    example = [sys.executable, repository / "examples/tune_with_optuna.py", town, "--work", "1e6", "--trials", "2"]
    assert "{'initial_length': " in subprocess.check_output(example, text=True)
