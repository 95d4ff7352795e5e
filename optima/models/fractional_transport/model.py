"""The model: its inputs, what they must satisfy, and the ways to solve it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from optima.errors import InputError, unknown
from optima.inputs import Array, Choice, Floats, Number, Range
from optima.models.fractional_transport import modi, starts
from optima.models.fractional_transport.dinkelbach import NOISE, cheapest_plan, least_ratio
from optima.models.fractional_transport.exact import Problem, Trace, exact, label
from optima.models.kinds import Labelled
from optima.results import Output, Result

MOST_ROUTES, MOST_LINES = 10_000_000, 20_000
MOST_EXACT_ROUTES = 10_000
FEW_ROUTES = 100  # Exact pivots solve a problem of this size in far less time than POT takes to load.
SOLVERS = ("auto", "dinkelbach", "modi")


class _FiniteOrForbidden(Range):
    def admits(self, values: Any) -> Any:
        return np.isfinite(values) | (values == np.inf)

    def describe(self, plural: str = "") -> str:
        return f"finite number{plural}, or inf for a forbidden route"


class _Routes(Array):
    """A matrix with an entry for each route. One that is too large is refused before it is read."""

    def __init__(self, default: Any, symbol: str, meaning: str) -> None:
        super().__init__(default, symbol, "per unit", meaning, dimensions=2)
        self.range = _FiniteOrForbidden()

    def convert(self, value: Any) -> Floats:
        shape: tuple[int, ...] = getattr(value, "shape", ())
        with suppress(TypeError, LookupError):
            shape = shape or (len(value), len(value[0]))
        if len(shape) == 2 and (math.prod(shape) > MOST_ROUTES or max(shape) > MOST_LINES):
            raise InputError(
                f"{self.name} must have at most {MOST_ROUTES:,} entries and {MOST_LINES:,} rows or columns, "
                f"got {shape[0]:,} by {shape[1]:,}"
            )
        with suppress(TypeError, ValueError):
            if isinstance(value, list | tuple) and any(None in row for row in value):  # As JSON holds infinity.
                value = [[math.inf if entry is None else entry for entry in row] for row in value]
        return super().convert(value)


class FractionalTransport(Labelled):
    """Ship goods from sources to destinations so that a ratio of two totals is least, or greatest.

    With ``balance``, the smaller of total supply and total demand is shipped in full, and the rest
    of the other adds to neither total. A matrix may have up to 10,000,000 entries, in up to 20,000
    rows or columns. The exact methods take up to 10,000 entries.

    ``math.inf`` or ``None`` in either matrix forbids that route, whether the ratio is minimised or maximised.
    ``solve()`` honours this; the exact methods take no forbidden route.

    >>> model = FractionalTransport()
    >>> model.solve().ratio
    6.35
    >>> model.start("fcpm").ratio, len(model.modi("fcpm").pivots)
    (Fraction(33, 5), 1)
    """

    numerator = _Routes(
        ((5, 8, 7, 6), (6, 10, 5, 5), (7, 15, 3, 16), (15, 21, 8, 18)),
        "c_ij",
        "What a unit on each route adds to the numerator",
    )
    denominator = _Routes(
        ((2, 1, 3, 2), (1, 4, 2, 3), (2, 1, 1, 2), (3, 1, 1, 1)),
        "d_ij",
        "What a unit on each route adds to the denominator",
    )
    supply = Array((5, 3, 15, 12), "a_i", "units", "Supply at each source (row)", dimensions=1, at_least=0)
    demand = Array((5, 14, 10, 6), "b_j", "units", "Demand at each destination (column)", dimensions=1, at_least=0)
    sense = Choice(("min", "max"), "Whether to minimise or to maximise the ratio")
    numerator_constant = Number(0, "c_0", "", "Fixed part of the numerator")
    denominator_constant = Number(0, "d_0", "", "Fixed part of the denominator")
    balance = Choice((False, True), "Whether total supply and total demand may differ")

    outputs = (
        Output("ratio", modi.Z, "", "Best ratio"),
        Output("plan", sp.Symbol("x_ij"), "units", "Amount on each route"),
        Output("numerator_total", modi.N, "", "Numerator of the best ratio"),
        Output("denominator_total", modi.D, "", "Denominator of the best ratio"),
        Output("unused_supply", "", "units", "Supply left at the sources, in all"),
        Output("unmet_demand", "", "units", "Demand not met, in all"),
    )
    axes: ClassVar = {
        **dict.fromkeys(("numerator", "denominator", "plan"), ("supply", "demand")),
        "supply": ("supply",),
        "demand": ("demand",),
    }
    axis_headings: ClassVar = {
        "supply": ("supplies", "capacity", "available", "availability"),
        "demand": ("demands", "required", "requirement", "requirements"),
    }

    @classmethod
    def axis_labels(cls, axis: str, size: int) -> Sequence[str]:
        return [f"{'A' if axis == 'supply' else 'B'}{number}" for number in range(1, size + 1)]

    @property
    def forbidden(self) -> Any:
        """A matrix that is true on each forbidden route."""
        return np.isinf(self.numerator) | np.isinf(self.denominator)

    def _validate(self) -> None:
        shape = len(self.supply), len(self.demand)
        for name, matrix in (("numerator", self.numerator), ("denominator", self.denominator)):
            if matrix.shape != shape:
                raise InputError(
                    f"{name} must have a row for each supply and a column for each demand, "
                    f"which is {shape[0]} by {shape[1]}, got {matrix.shape[0]} by {matrix.shape[1]}"
                )
        for name in ("numerator", "denominator", "supply", "demand", "numerator_constant", "denominator_constant"):
            # Products and quotients of several inputs must stay within the range of a float.
            sizes = np.abs(getattr(self, name))
            if (size := np.max(sizes, where=sizes < np.inf, initial=0)) and not 1e-50 <= size <= 1e50:
                raise InputError(f"{name} must reach a size between 1e-50 and 1e50, got {size:g}; change its unit")
        supplied, demanded = math.fsum(self.supply), math.fsum(self.demand)
        if not (supplied and demanded):
            raise InputError(f"{'demand' if supplied else 'supply'} must have a total above 0")
        if self._surplus() and not self.balance:
            raise InputError(
                f"total supply ({supplied:.15g}) must equal total demand ({demanded:.15g}), unless balance is true"
            )
        self._require_positive_denominator()

    def _require_positive_denominator(self) -> None:
        # The usual case needs no solver. The floor keeps the ratio within the range of a float.
        if self.denominator.min() > 1e-60 and self.denominator_constant >= 0:
            return
        _, bottom, supply, demand = self._balanced()
        plan = cheapest_plan(bottom, supply, demand, self.forbidden.nonzero())
        lowest = np.vdot(bottom, plan) + self.denominator_constant
        noise = max(100 * NOISE * np.vdot(np.abs(bottom), plan), 1e-110)
        if lowest <= noise:
            raise InputError(
                "denominator must give a total above 0 for every plan, with denominator_constant, "
                f"but one plan gives {lowest if lowest < -noise else 0:.6g}"
            )

    def _surplus(self) -> float:
        supplied, demanded = math.fsum(self.supply), math.fsum(self.demand)
        return 0.0 if math.isclose(supplied, demanded, rel_tol=NOISE) else supplied - demanded

    def _balanced(self, *, trim: bool = True) -> tuple[Floats, Floats, Floats, Floats]:
        """The matrices, supply and demand, with a dummy row or column of zeros if one is needed.

        A forbidden route has zeros too. ``trim`` cuts down any amount that is far above all that can be shipped.
        That changes no plan, and keeps a supply that stands for "unlimited" from drowning the rest in rounding.
        """
        top, bottom = self.numerator, self.denominator
        if (forbidden := self.forbidden).any():
            top, bottom = np.where(forbidden, 0, top), np.where(forbidden, 0, bottom)
        if not self._surplus():
            return top, bottom, self.supply, self.demand
        most = 2 * min(self.supply.sum(), self.demand.sum()) if trim else math.inf
        supply, demand = np.minimum(self.supply, most), np.minimum(self.demand, most)
        surplus = math.fsum(supply) - math.fsum(demand)
        extra = (0, int(surplus < 0)), (0, int(surplus > 0))
        return (
            np.pad(top, extra),
            np.pad(bottom, extra),
            np.pad(supply, extra[0], constant_values=-surplus),
            np.pad(demand, extra[1], constant_values=surplus),
        )

    def exact_problem(self) -> Problem:
        """The balanced problem in exact fractions, on which ``start()`` and ``modi()`` work."""
        if self.forbidden.any():
            raise InputError("an exact method takes no forbidden route; solve() does, by Dinkelbach's method")
        if self.numerator.size > MOST_EXACT_ROUTES:
            raise InputError(
                f"numerator must have at most {MOST_EXACT_ROUTES:,} entries for an exact method, "
                f"got {self.numerator.size:,}; solve() takes more"
            )
        top, bottom, supply, demand = (exact(array.tolist()) for array in self._balanced(trim=False))
        # What rounding leaves between the totals goes to the dummy line, or else to the largest demand.
        surplus, gap = self._surplus(), sum(supply) - sum(demand)
        if surplus < 0:
            supply[-1] -= gap
        else:
            demand[-1 if surplus else demand.index(max(demand))] += gap
        constants = exact([self.numerator_constant, self.denominator_constant])
        return Problem(top, bottom, supply, demand, self._sign, constants)

    def solve(self, method: str = "auto") -> Result:
        """The best plan, by ``"dinkelbach"`` on POT's network simplex or by ``"modi"`` in exact fractions.

        ``"auto"`` is Dinkelbach's method, except on 100 routes or fewer with none forbidden, where exact pivots
        finish before POT has loaded.
        """
        if method not in SOLVERS:
            raise unknown("method", method, SOLVERS)
        if method == "modi" or (method == "auto" and self.numerator.size <= FEW_ROUTES and not self.forbidden.any()):
            best = self.modi("vogel")
            plan, totals = np.array(best.plan, dtype=float), (best.numerator_total, best.denominator_total)
        else:
            top, bottom, supply, demand = self._balanced()
            sign, fixed_top, fixed_bottom = self._sign, self.numerator_constant, self.denominator_constant
            plan = least_ratio(
                sign * top, bottom, (sign * fixed_top, fixed_bottom), supply, demand, self.forbidden.nonzero()
            )
            totals = np.vdot(top, plan) + fixed_top, np.vdot(bottom, plan) + fixed_bottom
        return self._labelled(
            ratio=float(totals[0] / totals[1]),
            plan=plan[: len(self.supply), : len(self.demand)],
            numerator_total=float(totals[0]),
            denominator_total=float(totals[1]),
            unused_supply=max(0.0, self._surplus()),
            unmet_demand=max(0.0, -self._surplus()),
        )

    @property
    def _sign(self) -> int:
        return 1 if self.sense == "min" else -1

    def start(self, method: str) -> Trace:
        """A first plan in exact fractions, with the ``allocations`` that built it.

        ``"vogel"`` and ``"maximum-profit"`` look at the numerator. The paper's ``"fcpm"`` and ``"fcmpm"``
        are the same two rules on each route's ratio. All four favour small values when minimising and
        large ones when maximising. ``"north-west"`` looks at neither matrix.

        Ties go to a row before a column, and then to the lowest index. A line closes when it is used up.
        A degenerate plan gets the empty routes that the method likes best as the rest of its basis.
        """
        return self._start(self.exact_problem(), method)

    def _start(self, problem: Problem, method: str) -> Trace:
        if method not in tuple(starts.METHODS):
            raise unknown("starting method", method, starts.METHODS)
        if starts.METHODS[method][1] is starts.ratios and self.denominator.min() <= 0:
            i, j = np.argwhere(self.denominator <= 0)[0]
            raise InputError(
                f"denominator must be above 0 on every route for {method}, "
                f"got {self.denominator[i, j]:g} on {label((i, j))}"
            )
        return starts.start(problem, method)

    def modi(self, start: str) -> Trace:
        """The optimum in exact fractions, with the ``pivots`` that reach it from a method of ``start()``.

        The route that most violates the first-order condition enters. Ties for entering and for leaving
        go to the first route in reading order. After as many empty pivots in a row as there are sources,
        the first violating route enters instead (Bland's rule), so the method cannot cycle.
        """
        problem = self.exact_problem()
        return modi.improve(problem, self._start(problem, start))

    def first_order_conditions(self) -> list[sp.Rel]:
        """What every route satisfies at an optimal basis, in its two reduced costs. It is also sufficient."""
        return [(sp.Ge if self.sense == "min" else sp.Le)(modi.slope(), 0)]
