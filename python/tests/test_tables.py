import subprocess
import sys

import freqplan
import pandas
import pytest
from freqplan import Problem

PLAN = [("A", 0, 1), ("A", 1, 4), ("B", 0, 2)]


@pytest.mark.parametrize(
    "cells",
    [
        [("A", 2), ("B",)],
        [{"cell": "A", "demand": 2}, {"cell": "B"}],
        {"cell": ["A", "B"], "demand": [2, 1]},
        pandas.DataFrame({"cell": ["A", "B"], "demand": [2, None]}),
        pandas.DataFrame({"cell": ["A", "B"], "demand": pandas.array([2, None], "Int64")}).set_index("cell"),
    ],
)
def test_every_form_of_table_gives_the_same_problem(cells):
    relations = pandas.DataFrame({"from": ["A"], "to": ["B"], "co": [0.5], "adjacent": [1e-5]})
    problem = Problem.from_tables(cells, relations, channels=range(1, 6), separation={"co_cell": 3})
    audit = freqplan.check(problem, PLAN)
    assert (problem.transmitters, audit.feasible, audit.interference) == (3, True, 1e-5)
    broken = freqplan.check(problem, [("A", 0, 1), ("A", 1, 3), ("B", 0, 5)]).broken_rules
    assert [rule["kind"] for rule in broken] == ["co-cell"]


def test_names_stay_as_they_are():
    names = ["007", "7", 'a "b", c; d', "=1+1", "#1", "# 2", "Zürich 東", "-3"]
    with pytest.warns(freqplan.FreqplanWarning, match='^cells: ignored the column.* "colour"'):
        cells = {"cell": names, "colour": ["red"] * len(names)}
        problem = Problem.from_tables(cells, [("#1", "# 2", 1)], channels=[470.125, 470.25])
    plan = freqplan.solve(problem, work=1e5, seed=1).plan
    assert [cell for cell, _, _ in plan.rows()] == names
    assert {channel for _, _, channel in plan.rows()} <= {470.125, 470.25}
    assert freqplan.Plan.read(plan.to_pandas(), problem) == plan


def test_a_mistake_is_named_by_its_table_and_line():
    with pytest.raises(freqplan.InputError, match=r'^relations:3: .*unknown cell "C"'):
        Problem.from_tables(["A", "B"], [("A", "B", 1), ("A", "C", 1)], channels="1-3")


def test_a_plan_that_breaks_a_rule_is_a_result_and_one_that_leaves_some_out_is_feasible():
    keys = {"channels": "1-2", "separation": {"co_cell": 1}}
    result = freqplan.solve(Problem.from_tables([("A", 3)], **keys), work=1e6)
    assert not result.feasible and "unserved" in result.diagnosis
    result = freqplan.solve(Problem.from_tables([("A", 3)], objective="unserved", **keys), work=1e6)
    assert result.feasible and result.plan.rows()[2] == ("A", 2, None)


def test_pandas_is_not_needed():
    script = "import sys, freqplan; freqplan.Problem.from_tables(['A'], channels='1'); print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_columns_by_label_are_read_by_their_values():
    cells = pandas.DataFrame({"cell": ["Hill", "Mill"], "demand": [3, 2]}, index=[7, 1])
    reversed_demand = {"cell": cells["cell"], "demand": cells["demand"][::-1]}
    for table in (cells.to_dict(), cells.to_dict("series"), cells.to_dict("list"), reversed_demand):
        rows = freqplan.solve(freqplan.Problem.from_tables(table, channels="1-6"), work=1e6, seed=1).plan.rows()
        assert [cell for cell, _, _ in rows] == ["Hill"] * 3 + ["Mill"] * 2
    with pytest.raises(freqplan.InputError, match="has to be a list"):
        freqplan.Problem.from_tables({"cell": "AB", "site": "CD"}, channels="1-6")


def test_explain_ranks_channels_and_makes_room():
    cells = [{"cell": 1, "allowed": "1"}, {"cell": 2, "allowed": "1-3"}, {"cell": 3, "allowed": "2"}]
    relations = [{"from": 1, "to": 2, "separation": 1}, {"from": 2, "to": 3, "co": 0.5}]
    problem, plan = Problem.from_tables(cells, relations, channels="1-3"), [(2, 0, 1), (3, 0, 2)]
    options = freqplan.explain(problem, plan, 2).options
    assert [(option["channel"], option["change"]) for option in options] == [(1, 0), (3, 0), (2, 0.5)]
    found = freqplan.explain(problem, plan, "1")
    assert (found.channel, found.options[0]["blocked_by"]) == (None, ["2"])
    assert [(row["cell"], row["new"]) for row in found.way_in] == [("2", 3), ("1", 1)]
    for cell, trx in [("4", 0), ("1", 1), ("1", -1)]:
        with pytest.raises(freqplan.InputError):
            freqplan.explain(problem, plan, cell, trx)
