"""Solve and certify the p-median problem with user preferences.

    >>> import pupgen
    >>> problem = pupgen.Problem(cost=[[1, 5], [4, 2]], preference=[[2, 1], [2, 1]], p=1)
    >>> problem.solve().open
    [0]

This module only hands data to the program pupgen, and results back. A keyword is the
name of one of that program's flags, with underscores.
"""

from ._problem import Problem, load
from ._program import InputError, InputWarning
from ._results import Check, Plan, Record, Verdict

__all__ = [
    "Check",
    "InputError",
    "InputWarning",
    "Plan",
    "Problem",
    "Record",
    "Verdict",
    "load",
]
