"""A balanced problem in exact numbers, and the plans and traces of the methods that work on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Exact = int | Fraction
Route = tuple[int, int]  # Row and column, counted from 0.
Matrix = Sequence[Sequence[Exact]]
Shipments = Mapping[Route, Exact]


def exact(value: Any) -> Any:
    """A float, or nested lists of them, as the decimals that were typed: 0.1 is one tenth."""
    if isinstance(value, list):
        return [exact(item) for item in value]
    return int(value) if value.is_integer() and abs(value) < 2**53 else Fraction(repr(value))


def label(route: Route) -> str:
    """A route as the paper names it: from source A1 to destination B2 is A1B2."""
    return f"A{route[0] + 1}B{route[1] + 1}"


@dataclass(frozen=True)
class Allocation:
    """One step of a starting method. Penalties are by row and by column, for the lines that have one."""

    route: Route
    amount: Exact
    row_penalties: Mapping[int, Exact]
    column_penalties: Mapping[int, Exact]

    def __str__(self) -> str:
        return f"ship {self.amount} on {label(self.route)}"


@dataclass(frozen=True)
class Pivot:
    """One step of the MODI method: ``amount`` goes round a loop, and leaves the plan at ``ratio``."""

    entering: Route
    leaving: Route
    delta: Exact
    amount: Exact
    ratio: Fraction

    def __str__(self) -> str:
        return (
            f"{label(self.entering)} enters (Δ = {self.delta}), {label(self.leaving)} leaves, "
            f"{self.amount} moved: ratio {float(self.ratio):.6g}"
        )


@dataclass(frozen=True, repr=False)
class Trace:
    """A basic plan in exact numbers, with the steps that led to it.

    ``allocations`` made the start, and ``pivots`` improved it. ``basis`` has the routes in use and,
    in a degenerate plan, enough empty ones to join every row and column. A dummy line that balances
    the problem is the last row or column.
    """

    plan: tuple[tuple[Exact, ...], ...]
    basis: tuple[Route, ...]
    numerator_total: Exact
    denominator_total: Exact
    allocations: tuple[Allocation, ...] = ()
    pivots: tuple[Pivot, ...] = ()

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.numerator_total, self.denominator_total)

    def __repr__(self) -> str:
        totals = (str(t) if t.denominator == 1 else f"({t})" for t in (self.numerator_total, self.denominator_total))
        steps = [f"  {step}" for step in (*self.allocations, *self.pivots)]
        return "\n".join([f"Ratio {'/'.join(totals)} = {float(self.ratio):.6g}, after these steps:", *steps])


@dataclass(frozen=True)
class Problem:
    """Supply and demand have equal totals. ``sign`` is 1 to minimise and -1 to maximise."""

    numerator: Matrix
    denominator: Matrix
    supply: Sequence[Exact]
    demand: Sequence[Exact]
    sign: int = 1
    constants: Sequence[Exact] = (0, 0)

    @property
    def routes(self) -> list[Route]:
        """Every route, in reading order."""
        return [(i, j) for i in range(len(self.supply)) for j in range(len(self.demand))]

    def totals(self, shipments: Shipments) -> tuple[Exact, Exact]:
        """The numerator and the denominator of the objective."""
        top, bottom = self.constants
        for (i, j), amount in shipments.items():
            top += self.numerator[i][j] * amount
            bottom += self.denominator[i][j] * amount
        return top, bottom

    def trace(self, basis: Shipments, allocations: Iterable[Allocation] = (), pivots: Iterable[Pivot] = ()) -> Trace:
        rows, columns = range(len(self.supply)), range(len(self.demand))
        plan = tuple(tuple(basis.get((i, j), 0) for j in columns) for i in rows)
        return Trace(plan, tuple(sorted(basis)), *self.totals(basis), tuple(allocations), tuple(pivots))
