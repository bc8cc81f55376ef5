"""Runs one freqplan command, and takes its time and memory."""

from __future__ import annotations

import json
import os
import subprocess
import time
from dataclasses import dataclass
from typing import Any


@dataclass
class Measured:
    summary: Any
    seconds: float
    megabytes: float
    cpu_seconds: float


def measure(freqplan: str, *arguments: str) -> Measured:
    started = time.monotonic()
    child = subprocess.Popen([freqplan, *arguments, "--json", "--quiet"], stdout=subprocess.PIPE)
    summary = json.load(child.stdout) if child.stdout else None
    usage = os.wait4(child.pid, 0)[2]
    return Measured(summary, time.monotonic() - started, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)
