"""Finds, to the last float, where a formula jumps, kinks, has a pole or has a narrow feature."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from optima.inputs import Floats
from optima.solving.arrays import Bindable
from optima.solving.integrand import Integrand
from optima.solving.program import COMPARISONS, Program, Step
from optima.solving.search.candidates import Rows, joined, take, those

SECTIONS = 16


def indicators(program: Program, results: Sequence[Step]) -> list[list[Step]]:
    """The steps whose roots matter to ``results``, in the order in which to look for them.

    First come slopes, whose roots mark a bump or lie between two close roots of the others; then divisors and
    the arguments of roots and logarithms; and last the gaps of comparisons.
    """
    gaps, poles, bumps = set(), set(), set()
    for operation, arguments in program.varying_parts(results).values():
        if operation in (*COMPARISONS, sp.Min, sp.Max):
            gaps.add(program.difference(*sorted(arguments, reverse=True)))
        elif operation in ("/", "sqrt", "power", sp.log):
            poles.add(arguments[1] if operation == "/" else arguments[0])
        elif operation in (sp.exp, sp.erf, sp.erfc, sp.tanh):
            bumps.add(arguments[0])
        elif isinstance(operation, Integrand):  # It changes fastest where a limit passes the centre.
            poles.update(program.difference(limit, arguments[2]) for limit in arguments[:2])

    def factors(step: Step) -> set[Step]:
        """The factors that can change sign, other than the variable itself: zero is an end already."""
        operation, arguments = program.varying_parts([step]).get(step, (None, ()))
        if operation in ("*", "/", "hold"):
            return set().union(*map(factors, arguments))
        return {step} if arguments and operation not in (sp.exp, "sqrt", "power") else set()

    poles = set().union(*map(factors, poles)) - gaps
    turns = set().union(*(factors(program.derivative(step, program.variables[0])) for step in gaps | poles | bumps))
    return [sorted(steps) for steps in (turns - poles - gaps, poles, gaps) if steps]


def _sections(left: Floats, right: Floats) -> Floats:
    """Points from ``left`` to ``right`` with equally many floats between, so that a few rounds leave neighbours."""

    def ordered(bits: Any) -> Any:
        return np.where(bits < 0, np.iinfo(np.int64).min - bits, bits)

    low, high = ordered(left.view(np.int64)), ordered(right.view(np.int64))
    step = np.maximum(high // SECTIONS - low // SECTIONS, 1)
    points: Floats = ordered(np.vstack([np.minimum(low + step * np.arange(SECTIONS)[:, None], high), high])).view(float)
    return points


def crossings(marker: Bindable, columns: Sequence[Any], rows: Rows, points: Floats) -> list[Any]:
    """The row and the two neighbouring floats at which any of ``marker``'s values changes sign, or meets zero."""

    def signs(rows: Rows, points: Floats) -> Floats:
        return np.sign(np.broadcast_arrays(*marker(*take(columns, rows))(points), points)[:-1])

    order = np.lexsort((points, rows))
    rows, points = rows[order], points[order]
    states = signs(rows, points)
    which, at = np.nonzero((np.abs(np.diff(states)) > 0) & (rows[1:] == rows[:-1]))
    found = [[rows[:0], points[:0], points[:0]]]
    rows, left, end, state, last = rows[at], points[at], points[at + 1], states[which, at], states[which, at + 1]
    for _ in range(2):  # Between two points a value may come to zero, and then leave it.
        right, beyond, each = end, last, np.arange(rows.size)
        while (np.nextafter(left, np.inf) < right).any():
            there = signs(rows, grid := _sections(left, right))[which, :, each].T
            changed = (there != state).argmax(axis=0).clip(1)
            left, right, beyond = grid[changed - 1, each], grid[changed, each], there[changed, each]
        found.append([rows, left, right])
        which, rows, left, end, state, last = those([which, rows, right, end, beyond, last], np.abs(beyond - last) > 0)
    return joined(found)
