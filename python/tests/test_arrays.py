"""What the arrays say of a plan is what `check` says."""

import subprocess
import sys

import freqplan
import numpy as np
import pytest

CELLS = [("a", 2, "north"), ("b", 1, "north"), ("c", 3, "south"), ("d", 1, "east")]
INTERFERENCE = [("a", "c", 0.4, 0.1), ("c", "a", 0.2, 0.05), ("b", "d", 0.7, 0.3), ("c", "c", 0.1, 0.1)]
STORED = "tests/fixtures/stored/problems"


def tables(channels, relations=INTERFERENCE, **keys):
    return freqplan.Problem.from_tables(CELLS, relations, channels=channels, **keys)


def assert_agrees_with_check(problem):
    arrays, rng = problem.arrays(), np.random.default_rng(1)
    count = problem.transmitters
    # Plans in a few channels break most rules, and those in all of them few.
    for width in (2, 4, 8, len(arrays.channels)) * 2:
        choices = rng.integers(min(width, len(arrays.channels)), size=count)
        apart = abs(arrays.positions[choices, None] - arrays.positions[choices])
        costs = arrays.co * (apart == 0) + arrays.adjacent * (apart == arrays.step)
        costs += arrays.penalty * (apart < arrays.soft_separation)
        is_feasible = (apart >= arrays.separation).all() and arrays.allowed[range(count), choices].all()
        audit = freqplan.check(problem, arrays.plan(choices))
        assert costs.sum() / 2 == pytest.approx(audit.interference, rel=1e-12)
        assert is_feasible == audit.feasible
        if arrays.allowed.all():
            assert (apart < arrays.separation).sum() / 2 == audit.hard_violations


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("builtin:city", {}),
        (f"{STORED}/matrix.cap", {}),
        ("examples/new-sites", {}),
        (f"{STORED}/hamlet.scen", {}),
        (f"{STORED}/hamlet.scen", {"objective": "span"}),
        (f"{STORED}/list.ctr", {"channels": 9}),
        (f"{STORED}/graph.col", {}),
    ],
)
def test_problems_from_files(repository, name, options):
    assert_agrees_with_check(freqplan.read(name if ":" in name else repository / name, **options))


def test_frequencies_numbers_that_wrap_round_and_pins():
    megahertz = tables([470.1, 470.2, 470.3, 470.4, 470.525], step=0.1, separation={"co_cell": 0.2})
    assert megahertz.arrays().positions[-1] == 470525
    wrapped = tables("1021-1023, 0-3", numbering="arfcn", separation={"co_site": 2})
    assert wrapped.arrays().channels.tolist() == [1021, 1022, 1023, 0, 1, 2, 3]
    pinned = tables("1-9", initial=[{"cell": "d", "trx": 0, "channel": 2, "fixed": 1}])
    assert pinned.arrays().allowed.sum(axis=1).tolist() == [9] * 6 + [1]
    for problem in (megahertz, wrapped, pinned):
        assert_agrees_with_check(problem)
    with pytest.raises(freqplan.InputError, match="7 whole numbers from 0 to 8"):
        pinned.arrays().plan([0, 1, 2, 3, 4, 5, -1])


@pytest.mark.parametrize(
    ("rules", "obstacle"),
    [
        ([{"exact": 3}], 'an exact distance, as between "b" and "d"'),
        ([{"separation": 3, "shortfall": 1}], "shortfall"),
        ([{"separation": 2, "penalty": 1}, {"separation": 3, "penalty": 2}], "two soft separations"),
        ([{"modulo": 3}], "no separation or interference"),
    ],
)
def test_a_rule_that_the_arrays_lack_is_refused(rules, obstacle):
    with pytest.raises(freqplan.InputError, match=obstacle):
        tables("1-9", [{"from": "b", "to": "d"} | rule for rule in rules]).arrays()


def test_a_kind_of_problem_that_they_lack_is_refused(repository):
    moved = [{"cell": "d", "trx": 0, "channel": 2, "move_cost": 1}]
    for problem, obstacle in [
        (freqplan.read(repository / "examples/microphones"), "intermodulation"),
        (freqplan.read(repository / "examples/bsics"), "cell codes"),
        (tables("1-9", objective="unserved"), "unserved"),
        (tables("1-9", initial=moved), "changes to a live plan"),
    ]:
        with pytest.raises(freqplan.InputError, match=f"the arrays cannot express .*{obstacle}"):
            problem.arrays()


def test_the_example_enters_its_method(repository):
    example = [sys.executable, repository / "examples/numpy_annealer.py", repository / STORED / "hamlet.scen"]
    subprocess.run([*example, "--seconds", "0.3", "--seeds", "1"], check=True)
    runs = freqplan.compare(out="results", report_only=True).runs
    assert [(run["contestant"], run["feasible"]) for run in runs] == [("numpy", True), ("sa", True), ("dts", True)]
