"""Problems, plans and results in other processes."""

import multiprocessing
import pickle

import freqplan

SITES = [{"cell": f"C{n}", "site": f"S{n}", "demand": 1, "x": 900 * n, "y": 400 * (n % 3)} for n in range(12)]


def solve(problem):
    return freqplan.solve(problem, algorithm="greedy", work=1e6, seed=1, threads=1)


def estimated_value(channels):
    return solve(freqplan.Problem.from_tables(SITES, channels=channels, estimate={"interference": True})).value


def test_a_problem_goes_to_a_worker_and_its_result_comes_back(repository):
    problem = freqplan.read(repository / "examples/new-sites")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        theirs = pool.apply(solve, [problem])
    ours = solve(problem)
    assert (theirs.plan, theirs.value) == (ours.plan, ours.value)
    assert freqplan.check(pickle.loads(pickle.dumps(problem)), theirs.plan).value == ours.value


def test_the_estimate_works_after_a_fork():
    ours = estimated_value("1-2")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(estimated_value, ["1-2"]).get(timeout=60) == ours > 0
