"""Runs a program on NumPy arrays."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np
import sympy as sp

from optima.solving.listing import Listing
from optima.solving.program import Program, Step
from optima.solving.quadrature import integrate

Compiled = Callable[..., list[Any]]
Bindable = Callable[..., Compiled]


def _from_scipy(name: str) -> Callable[[Any], Any]:
    """SciPy is slow to load, and most models do without it."""
    return lambda x: getattr(import_module("scipy.special"), name)(x)


def _integral(integrand: Listing) -> Callable[..., Any]:
    bind = on_arrays(integrand)

    def values(*arguments: Any) -> list[Any]:
        return [bind(*arguments[:-1])(arguments[-1])[0], 0]

    return lambda *arguments: integrate(values, *arguments, nested=bool(integrand.integrals))[0]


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
    specials = {name: special.on_arrays for name, special in listing.specials.items()}
    return listing.python(FUNCTIONS | specials, constant)


def in_floats(program: Program, steps: Sequence[Step]) -> Compiled:
    """A function of the inputs and then the variables."""
    bind, count = on_arrays(listing := program.listing(steps)), len(listing.inputs)

    def evaluate(*values: Any) -> list[Any]:
        with np.errstate(all="ignore"):
            return bind(*values[:count])(*values[count:])

    return evaluate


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
