"""A parallel island-model optimiser for radio frequency assignment.

problem = freqplan.read("builtin:city")
result = freqplan.solve(problem, time="10s")
print(result.value, result.plan.rows())
"""

from . import _native
from .audit import Audit, Explanation, check, explain
from .comparing import Comparison, compare
from .errors import Error, FreqplanWarning, ImpossibleError, InputError, RunError
from .model import Plan, Problem, read
from .results import Bound, Progress, Result, Status, TracePoint
from .runs import algorithms, bound, resume, solve, status

__version__ = _native.VERSION
__all__ = [
    "Audit",
    "Bound",
    "Comparison",
    "Error",
    "Explanation",
    "FreqplanWarning",
    "ImpossibleError",
    "InputError",
    "Plan",
    "Problem",
    "Progress",
    "Result",
    "RunError",
    "Status",
    "TracePoint",
    "algorithms",
    "bound",
    "check",
    "compare",
    "explain",
    "read",
    "resume",
    "solve",
    "status",
]
