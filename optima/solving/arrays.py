"""Runs a program on NumPy arrays.

Its integrals are summed many at once by the double-exponential rule, which bears a singular end such as t**0.5.
"""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np
import sympy as sp

from optima.inputs import Floats
from optima.solving.program import Listing, Program, Step

REACH = 4.5  # Beyond this the nodes lie within 1e-60 of an end.
FINITE_LEVEL, ENDLESS_LEVEL, LAST_LEVEL, LAST_NESTED_LEVEL = 2, 6, 11, 5  # At level k the step is 2**-k.
SETTLED = 1e-9  # Each halving nearly squares the error, so the finer of two sums this close is exact to rounding.
BLOCK = 2**15

Compiled = Callable[..., list[Any]]
Bindable = Callable[..., Compiled]


def _nodes(steps: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Points and weights by integral and step. Only ``end`` may be infinite."""
    grown, weight = np.exp(np.pi * np.sinh(steps)), np.pi * np.cosh(steps)
    share, width = np.minimum(grown, 1) / (1 + grown), end - start
    points = np.where(steps < 0, start + width * share, end - width * share)
    weights = width * (weight * share * (1 - share))
    if (endless := np.isinf(end)).any():
        distance = np.sign(end) * np.sqrt(grown)
        return np.where(endless, start + distance, points), np.where(endless, distance * weight / 2, weights)
    return points, weights


def integrate(integrand: Callable[..., Any], start: Any, end: Any, centre: Any, *values: Any, nested: bool) -> Floats:
    """The integral and a bound on its rounding error, or NaN where the sums do not settle.

    ``integrand(*values, points)`` gives its value and its own error. The nodes crowd at the ends, so the range is cut
    at the ``centre``, unless that is NaN.
    """
    start, end, centre, *arrays = np.broadcast_arrays(start, end, centre, *values)
    middle = np.where(np.isinf(start) & (start != end), np.where(np.isinf(end), 0, end), start)
    middle = np.where(np.isfinite(centre), np.clip(centre, np.minimum(start, end), np.maximum(start, end)), middle)
    above, below = (_summed(integrand, middle, limit, arrays, nested) for limit in (end, start))
    return np.array([above[0] - below[0], above[1] + below[1]])


def _summed(
    integrand: Callable[..., Any], start: Floats, end: Floats, arrays: Sequence[Floats], nested: bool
) -> Floats:
    columns = [array.reshape(-1, 1) for array in (start, end, *arrays)]
    sums = np.zeros((3, start.size))  # Of the terms, of their errors, and of their sizes.
    live, first = np.flatnonzero(start != end), ENDLESS_LEVEL if np.isinf(end).any() else FINITE_LEVEL
    for level in range(first, max(LAST_NESTED_LEVEL if nested else LAST_LEVEL, first + 2) + 1):
        if not live.size:
            break
        counts = np.arange(-int(REACH * 2**level), int(REACH * 2**level) + 1)
        steps = (counts if level == first else counts[counts % 2 == 1]) / 2**level
        before, origin, width = sums[0, live], columns[0][live, 0], (end - start).ravel()[live]
        for rows in np.array_split(live, 1 + live.size * steps.size // BLOCK):
            low, high, *rest = (column[rows] for column in columns)
            points, weights = _nodes(steps, low, high)
            value, error = integrand(*rest, points)
            # A node that has rounded onto an end, or lies far out in a tail, may have no value and counts for nothing.
            kept = np.isfinite(value) | ((points != low) & (points != high) & (np.abs(steps) < 3))
            terms = [np.where(kept, part, 0) for part in (value * weights, error * np.abs(weights))]
            added = np.array([part.sum(axis=1) for part in (*terms, np.abs(terms[0]))])
            sums[:, rows] = sums[:, rows] / 2 + added / 2**level
        total, error, size = sums[:, live]
        # A range only a few floats wide, as inner ones are near a corner, has nodes that rounding moves.
        allowed = (SETTLED + 16 * np.abs(np.spacing(origin) / width)) * size + error
        # Sums of zeros may only have missed a narrow peak.
        unsettled = (np.abs(total - before) > allowed) | ((size == 0) & (level < ENDLESS_LEVEL - 1))
        live = live[unsettled | (level == first)]
    sums[0, live] = np.nan
    return np.array([sums[0], sums[1] + 1e-14 * sums[2]]).reshape(2, *start.shape)


def _from_scipy(name: str) -> Callable[[Any], Any]:
    """SciPy is slow to load, and most models do without it."""
    return lambda x: getattr(import_module("scipy.special"), name)(x)


def _integral(integrand: Listing) -> Callable[..., Any]:
    """Plain floats keep no track of the integrand's error, so it is given as zero."""
    evaluate, nested = integrand.at_once(on_arrays(integrand)), bool(integrand.integrals)
    return lambda *arguments: integrate(lambda *at: [evaluate(*at)[0], 0], *arguments, nested=nested)[0]


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "integral": _integral,
    **{name: _from_scipy(name) for name in ("erf", "erfc", "gamma", "digamma")},
    "if_needed": np.where,
    "at_most": np.less_equal,
    "both": np.logical_and,
    "either": np.logical_or,
    **{
        name: getattr(np, name)
        for name in "less equal where minimum maximum exp log sqrt power sin cos tanh floor ceil".split()  # noqa: SIM905
    },
}


def constant(value: sp.Basic) -> Any:
    return np.bool_(value) if value in (sp.true, sp.false) and value.is_Boolean else np.float64(value)


def on_arrays(listing: Listing) -> Bindable:
    """``bind(*inputs)(*variables)``. Call it under ``np.errstate``: an unused branch may overflow."""
    return listing.python(FUNCTIONS | {name: special.on_arrays for name, special in listing.specials.items()}, constant)


def in_floats(program: Program, steps: Sequence[Step]) -> Compiled:
    """A function of the inputs and then the variables."""
    listing = program.listing(steps)
    return np.errstate(all="ignore")(listing.at_once(on_arrays(listing)))


def compile_formulas(
    symbols: Sequence[sp.Symbol],
    formulas: Sequence[Any],
    definitions: Mapping[sp.Symbol, sp.Expr] | None = None,
) -> Compiled:
    """A function from a number or an array for each symbol to the value of each formula."""
    program = Program(symbols, definitions=definitions)
    run = in_floats(program, [program.record(formula) for formula in formulas])

    def evaluate(*values: Any) -> list[Any]:
        arrays = [np.asarray(value, dtype=float) for value in values]
        shape = np.broadcast_shapes(*{array.shape for array in arrays})
        return [np.broadcast_to(result, shape) for result in run(*arrays)]

    return evaluate
