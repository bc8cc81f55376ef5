#!/usr/bin/env python3
"""Write the checkpoints in tests/fixtures/stored/format-2, given the binary of release 0.2.0.

Between them they catch every method in the middle of a run. They stand for what that release's users have stored, so
never make them again with a later build. Copy this script for the next format.
"""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

RELEASE = Path(sys.argv[1]).resolve()
REPOSITORY = Path(__file__).resolve().parent.parent
STORED = REPOSITORY / "tests/fixtures/stored"
# A checkpoint holds absolute paths, so it is made in a folder whose name says nothing of this machine.
WORK = Path("/tmp/freqplan")
ON_CHANNELS = (
    "sa,dts,ga,grasp,dcsa,dcts,dc-hybrid,lns,memetic,weighting,sa-classic,ta,ts,greedy,descent,backtrack,codes"
)
# The problem, the flags, the work, and the share of it after which the run is stopped.
RUNS = {
    "methods": ("problems/town", f"--algorithm {ON_CHANNELS}", 1e9, 0.4),
    "span": ("builtin:philadelphia-6", "--algorithm pattern,timetable,sequential,ga,weighting,sa --no-bound", 3e8, 0.4),
    "population": ("problems/town", "--algorithm sa,sa --set sa.replicas=3 --set sa.workers=2", 4e8, 0.4),
    "bands": ("problems/town", "--algorithm sa --set sa.bands=2", 2e8, 0.4),
    "stages": ("problems/town", "--config all-five.toml --migrations migrants.csv", 4e8, 0.7),
    "codes": ("problems/lte", "--no-bound", 4e8, 0.4),
    "microphones": ("problems/open-air", "--algorithm partial,sa --no-bound", 4e8, 0.4),
}


def catch(name: str, problem: str, flags: str, work: float, share: float) -> None:
    """Stops a run later and later, until it is caught just after that share of its work."""
    command = f"solve {problem} {flags} --work {work} --seed 1 --threads 1 --checkpoint {name}.ckpt --json --quiet"
    for ticks in range(1, 100):
        for old in WORK.glob(f"{name}*"):
            old.unlink()
        process = subprocess.Popen([RELEASE, *command.split()], cwd=WORK, stdout=subprocess.PIPE)
        time.sleep(ticks / 20)
        process.terminate()
        summary = json.loads(process.communicate()[0] or "{}")
        if summary.get("stop_reason") == "interrupted" and share < summary["work"] / work < share + 0.2:
            shutil.copy(WORK / f"{name}.ckpt", STORED / "format-2")
            (STORED / f"format-2/{name}.json").write_text(json.dumps(summary) + "\n")
            return
    raise SystemExit(f"{name} was never caught")


shutil.copytree(STORED / "problems", WORK / "problems")
shutil.copy(REPOSITORY / "configs/all-five.toml", WORK)
for name, run in RUNS.items():
    catch(name, *run)
shutil.rmtree(WORK)
