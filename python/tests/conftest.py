import os
import subprocess
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def repository():
    return REPOSITORY


@pytest.fixture
def binary():
    """The one that FREQPLAN_BINARY names, or else that of `cargo test`."""
    return os.environ.get("FREQPLAN_BINARY", REPOSITORY / "target/debug/freqplan")


@pytest.fixture
def command_line(binary):
    return lambda *arguments: subprocess.run([binary, *map(str, arguments)], capture_output=True, text=True)
