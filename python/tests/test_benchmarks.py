"""The scripts behind docs/benchmarks.md, as someone runs them who has few of the files or none."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def script(repository, binary):
    def run(name, *arguments):
        command = [sys.executable, repository / name, *arguments, "--freqplan", binary]
        return subprocess.check_output(command, text=True, env=os.environ | {"FREQPLAN_DATA": "files"})

    return run


def test_the_manuals_command_runs_what_it_can_and_names_what_it_skips(repository, script):
    page = (repository / "docs/benchmarks.md").read_text()
    command = re.search(r"^FREQPLAN_DATA=\S+ (.*)$", page, re.MULTILINE)[1].split()
    Path("files/dimacs").mkdir(parents=True)
    shutil.copy(repository / "tests/fixtures/stored/problems/graph.col", "files/dimacs/DSJC250.5.col")

    printed = script(*command, "--scale", "0.005", "--attempts", "1")

    measured = re.findall(r"^(\S+) +default ", printed, re.MULTILINE)
    assert sorted(measured) == ["DSJC250.5", *(f"builtin:philadelphia-{number}" for number in range(1, 10)), "planted"]
    assert "GEOM60.col: SKIPPED" in printed
    assert f"skipped {printed.count('SKIPPED')} files" in printed
    assert "DSJC250.5: NOT CONFIRMED" in printed


@pytest.mark.parametrize(
    "command",
    ["codes.py att rsi lte", "cores.py eight stopped", "estimates.py lte gsm", "unserved.py festival crowd"],
)
def test_the_other_scripts_skip_missing_files_too(script, command):
    lines = script(*f"scripts/{command}".split()).splitlines()
    assert len(lines) >= 2
    assert all("SKIPPED" in line for line in lines)
