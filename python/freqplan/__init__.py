"""A parallel island-model optimiser for radio frequency assignment.

problem = freqplan.read("builtin:city")
result = freqplan.solve(problem, time="10s")
print(result.value, result.plan.rows())
"""

from . import _native
from .audit import Audit, check
from .errors import Error, FreqplanWarning, ImpossibleError, InputError, RunError
from .model import Plan, Problem, read
from .results import Progress, Result, TracePoint
from .runs import algorithms, resume, solve

__version__ = _native.VERSION
__all__ = [
    "Audit",
    "Error",
    "FreqplanWarning",
    "ImpossibleError",
    "InputError",
    "Plan",
    "Problem",
    "Progress",
    "Result",
    "RunError",
    "TracePoint",
    "algorithms",
    "check",
    "read",
    "resume",
    "solve",
]
