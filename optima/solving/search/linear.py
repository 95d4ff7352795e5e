"""A regime that is linear in all its decisions goes to SciPy's ``milp``."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import sympy as sp

from optima.inputs import Floats
from optima.solving.arrays import Compiled, in_floats
from optima.solving.program import Program
from optima.solving.reduction import Reduced, conjuncts

INFEASIBLE, DISTANT, MOST_NODES = 2, 1e12, 20_000


@cache
def linear_form(reduced: Reduced) -> tuple[Compiled, list[bool]] | None:
    """The gain and each condition's margin, followed by their slopes; and which conditions are equations."""
    statement = reduced.statement
    symbols = [item.symbol for item in statement.decisions]
    moving = [x for x in conjuncts(statement.conditions(reduced.regime)) if reduced.regime.uses(x) & set(symbols)]
    if not all(isinstance(part, sp.Equality | sp.LessThan | sp.GreaterThan) for part in moving):
        return None
    program = Program(reduced.inputs, symbols, reduced.regime.formulas)
    margins = (part.lhs - part.rhs if part.is_Equality else part.gts - part.lts for part in moving)
    values = [reduced.record_gain(program), *map(program.record, margins)]
    if any(operation not in ("+", "-", "*", "/") for operation, used in program.varying_parts(values).values() if used):
        return None
    slopes = [program.derivative(value, x) for value in values for x in symbols]
    if program.varying_parts(slopes):
        return None
    return in_floats(program, [*values, *slopes]), [part.is_Equality for part in moving]


def linear_optimum(reduced: Reduced, inputs: Sequence[float]) -> Floats | None:
    """The best policy in a linear regime at one row of inputs: empty if none is feasible, and None if HiGHS fails."""
    from scipy.optimize import LinearConstraint, milp  # SciPy's optimisers are slow to load.

    form, equations = linear_form(reduced) or (list, [])
    whole = np.array([decision.whole for decision in reduced.statement.decisions])
    table = np.array(form(*map(np.float64, inputs), *np.zeros(whole.size)), float)
    if not np.isfinite(table).all():
        return None
    at_zero, slopes = table[1 : 1 + len(equations)], table[1 + len(equations) :].reshape(-1, whole.size)
    # HiGHS's tolerances are absolute, so each row is put on a scale of 1.
    scales = np.abs(slopes).max(axis=1) + np.finfo(float).tiny
    slopes, least = slopes / scales[:, None], -at_zero / scales[1:]
    limits = LinearConstraint(slopes[1:], least, np.where(equations, least, np.inf))
    # Where the gain has no bound, a very distant policy shows the search which way it runs.
    for reach in (np.inf, DISTANT):
        options = {"mip_rel_gap": 0, "node_limit": MOST_NODES}
        found = milp(-slopes[0], integrality=whole, bounds=(-reach, reach), constraints=limits, options=options)
        if found.x is not None or found.status == INFEASIBLE:
            return np.empty(0) if found.x is None else np.where(whole, found.x.round(), found.x) + 0.0
    return None
