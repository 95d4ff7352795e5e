"""Runs a program one point at a time in as many bits as its results need, for where floats cannot be trusted."""

import math
import operator
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx

from optima.solving.arrays import Bindable, Compiled, in_floats, integrate
from optima.solving.balls import working_in
from optima.solving.program import Listing, Program, Step
from optima.solving.rounding import EDGE_TOLERANCE, with_errors

PRECISIONS = {128: 44, 1280: 24}  # The bits to work in, and how many of a result's must then be right.
NEAR_ZERO = 1e-60


def _float(ball: arb) -> float:
    """The midpoint. One that is too small or too large for a float keeps its sign."""
    value = float(ball)
    if ball.is_finite() and (math.isinf(value) or (value == 0 and not ball.contains(0))):
        return (sys.float_info.max if value else math.ulp(0)) * (1 if ball > 0 else -1)
    return value


def has_value(values: Any) -> Any:
    """Whether each is a number, and not the largest float, which stands for any that is too large."""
    return np.abs(values) < sys.float_info.max


def _is_zero(ball: arb) -> bool:
    """Whether terms have cancelled to far less than any float, as 1 - 100 / 100 does. Such a ball has no root."""
    return bool(ball.contains(0) and ball.rad() < 1e-300)


def _constant(value: sp.Basic) -> Any:
    if value.is_Boolean:
        return bool(value)
    if value.is_Rational:
        return arb(int(value.p)) / int(value.q)
    return arb(float(value)) if value.is_Float or not value.is_finite else arb(str(value.evalf(ctx.dps + 5)))


class _Tests:
    """The comparisons of one run, in their order: which were too rough to tell, and which were exact ties.

    Those in ``held`` stay ties, so that a test such as a > 0 is not turned when an input of zero is approached.
    """

    def begin(self, held: Sequence[bool]) -> None:
        self.rough, self.ties, self._held = False, list[bool](), iter(held)

    def compare(self, relation: Callable[[float, float], bool], delicate: bool, a: arb, b: arb) -> bool:
        """Rounded first, so that a policy lies on the same side of an edge here as it does in floats."""
        if next(self._held, False):
            return relation(0, 0)
        left, right = _float(a), _float(b)
        self.ties.append(a == b)
        if delicate and a.overlaps(b):
            self.rough |= not float(a.rad() + b.rad()) <= 1e-18 * (abs(left) + abs(right)) + 1e-300
        return relation(left, right)


def _integral(integrand: Listing) -> Callable[..., arb]:
    evaluate, nested = carefully(integrand, 1e-12), bool(integrand.integrals)

    def apply(*arguments: arb) -> arb:
        start, end, centre, *values = map(_float, arguments)
        # One node without a value decides the sum, and to work the others in more bits can take minutes.
        middle_is_node = 0 < abs(end - start) < math.inf and not min(start, end) < centre < max(start, end)
        if middle_is_node and not has_value(evaluate(*values, [start / 2 + end / 2])[0]).all():
            return arb.nan()
        value, error = integrate(lambda *at: [evaluate(*at)[0], 0], start, end, centre, *values, nested=nested)
        return arb(float(value), float(error)) if np.isfinite(value + error) else arb.nan()

    return apply


_RELATIONS = {"less": operator.lt, "at_most": operator.le, "equal": operator.eq}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    # A truth that is an input arrives as the number 0 or 1.
    "both": lambda a, b: a > 0.5 and b > 0.5,
    "either": lambda a, b: a > 0.5 or b > 0.5,
    **dict.fromkeys(("where", "if_needed"), lambda test, a, b: a if test > 0.5 else b),
    "minimum": arb.min,
    "maximum": arb.max,
    "power": lambda base, exponent: arb(0) if _is_zero(base) and exponent > 0 else base**exponent,
    "sqrt": lambda x: arb(0) if _is_zero(x) else x.sqrt(),
    "integral": _integral,
    **{name: getattr(arb, name) for name in "exp log sin cos tanh erf erfc gamma floor ceil".split()},  # noqa: SIM905
}


def _settled(ball: Any, bits: int) -> float:
    if isinstance(ball, bool):
        return ball
    if ball.is_finite() and ball.rel_accuracy_bits() >= bits:
        return _float(ball)
    return 0.0 if ball.is_finite() and ball.rad() < 1e-300 else math.nan


def precisely(listing: Listing, *, steering: bool = False) -> Bindable:
    """``bind(*inputs)(*variables)``, from floats to floats. A result that cannot be settled is NaN.

    Where an input of zero leaves a formula as 0/0, the result is its limit from above. An integral is good
    only to a float's precision, so that a slope in it never settles near its root: ``steering`` takes it as it is.
    """
    count, tests = len(listing.inputs), _Tests()
    specials = {name: special.on_balls for name, special in listing.specials.items()}
    comparisons = {name: partial(tests.compare, relation, listing.delicate) for name, relation in _RELATIONS.items()}
    # Its constants are made in the precision of the moment.
    compiled = cache(lambda bits: listing.python(_FUNCTIONS | specials | comparisons, _constant))

    def settle(inputs: Sequence[float], variables: Sequence[float], held: Sequence[bool] = ()) -> list[float]:
        for bits, needed in PRECISIONS.items():
            ctx.prec = bits
            tests.begin(held)
            balls = compiled(bits)(*map(arb, inputs))(*map(arb, variables))
            results = [_settled(ball.mid() if steering and listing.integrals else ball, needed) for ball in balls]
            if not (tests.rough or any(map(math.isnan, results))):
                break
        return results

    def at(point: list[float]) -> Any:
        inputs, variables = point[:count], point[count:]
        results = settle(inputs, variables)
        if 0 in inputs and ((untested := tests.rough) or any(map(math.isnan, results))):
            ties, sizes = tests.ties, (2 * NEAR_ZERO, NEAR_ZERO)
            near, nearer = (settle([x or size for x in inputs], variables, ties) for size in sizes)
            agreed = np.isclose(near, nearer, rtol=1e-12, atol=math.sqrt(NEAR_ZERO))
            wanted = np.isnan(results) | (untested and not tests.rough)
            return np.where(wanted & agreed, 2 * np.array(nearer, float) - near, results)
        return results

    def evaluate(*values: Any) -> list[Any]:
        arrays = np.broadcast_arrays(*values) if values else [np.zeros(())]
        with working_in(min(PRECISIONS)), np.errstate(all="ignore"):
            found = [at(point) for point in np.array([x.ravel() for x in arrays], float).T[:, : len(values)].tolist()]
        return list(np.array(found, float).T.reshape(len(listing.results), *arrays[0].shape))

    return lambda *inputs: lambda *variables: evaluate(*inputs, *variables)


def carefully(listing: Listing, tolerance: float) -> Compiled:
    """A function of the inputs and variables that works in floats, and in more bits where these fall short."""
    rounded, precise = with_errors(listing), listing.at_once(precisely(listing))

    @np.errstate(all="ignore")
    def evaluate(*values: Any) -> list[Any]:
        arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in values))
        results = rounded(*arrays)
        found = np.array([np.broadcast_to(result.value, arrays[0].shape) for result in results])
        noisy = np.any([np.broadcast_to(result.noisy(tolerance), arrays[0].shape) for result in results], axis=0)
        if noisy.any():
            found[:, noisy] = precise(*(array[noisy] for array in arrays))
        return list(found)

    return evaluate


def for_edges(program: Program, steps: Sequence[Step]) -> Compiled:
    """Bounds or conditions, from the inputs and variables. Those that may cancel are worked ``carefully``."""
    runs = [
        carefully(program.listing([step]), EDGE_TOLERANCE) if step in program.curved else in_floats(program, [step])
        for step in steps
    ]
    return lambda *values: [run(*values)[0] for run in runs]
