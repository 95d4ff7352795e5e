"""Checks of a paper's printed equations and of the claims in its prose."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from optima.checking.report import Check, Origin
from optima.solving.identities import compare

POINTS = 32


@dataclass(frozen=True)
class Equation:
    """A printed formula, typed in only to be compared with the derived one.

    ``name`` goes into the check's id. ``around`` gives a value for each symbol: the two sides are
    compared at seeded points within ``spread`` of it. ``left`` is the quantity that both sides give.
    Where they agree, sympy tries to prove the identity. ``origin`` is "ours" for a formula that is not the authors'.
    ``where`` writes out the abbreviations that the two sides are shown with.
    """

    name: str
    says: str
    left: Any
    printed: sp.Expr
    derived: sp.Expr
    around: Mapping[sp.Symbol, float]
    spread: float = 0.2
    origin: Origin = "paper"
    where: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)

    def check(self, paper: str) -> Check:
        sides = sp.Tuple(self.printed, self.derived).xreplace(self.where)
        symbols = sorted(sides.free_symbols, key=str)
        factors = 1 + self.spread * np.random.default_rng(0).uniform(-1, 1, (len(symbols), POINTS))
        factors[:, 0] = 1
        values = [float(self.around[symbol]) * row for symbol, row in zip(symbols, factors, strict=True)]
        found = compare(
            sides, symbols, values, lambda at: "a point near the example" if at else "the example", gaps=False
        )
        return Check(
            f"{paper}-eq-{self.name}",
            paper,
            "equation",
            self.says,
            found.holds,
            found.evidence,
            self.origin,
            found.proved,
        )


@dataclass(frozen=True)
class Claim:
    """A statement in prose, in our words. ``holds`` is computed; ``evidence`` is the test or the counter-example.

    ``origin`` is "ours" for a property that we chose to test, or a reading wider than what the authors wrote.
    """

    name: str
    says: str
    holds: bool
    evidence: str
    origin: Origin = "paper"

    def check(self, paper: str) -> Check:
        return Check(
            f"{paper}-claim-{self.name}", paper, "claim", self.says, bool(self.holds), self.evidence, self.origin
        )


Equations = Iterable[Equation]
Claims = Iterable[Claim]
Compared = Iterable[tuple[str, str, Any, sp.Expr, sp.Expr]]  # The fields of equations, up to ``around``.


def trend(
    name: str,
    says: str,
    of: tuple[str, Iterable[float]],
    against: tuple[str, Iterable[float]],
    *,
    rises: bool,
    origin: Origin = "paper",
) -> Claim:
    """The claim that one named quantity strictly rises, or falls, from each value of another to the next."""
    (y_name, ys), (x_name, xs) = of, against
    points = sorted(zip(xs, ys, strict=True))
    if len(points) < 2:
        raise ArithmeticError(f"the trend {name} needs two points")
    against_it = [(p, q) for p, q in pairwise(points) if not (q[1] > p[1] if rises else q[1] < p[1])]
    (x0, y0), (x1, y1) = against_it[0] if against_it else (points[0], points[-1])
    digits = next((n for n in range(4, 10) if f"{y0:.{n}g}" != f"{y1:.{n}g}" and max(abs(y0), abs(y1)) < 10**n), 9)
    evidence = f"{y_name} goes from {y0:.{digits}g} to {y1:.{digits}g} as {x_name} goes from {x0:g} to {x1:g}"
    if not against_it and len(points) > 2:
        evidence += f", and the same way at each of the {len(points) - 1} steps"
    return Claim(name, says, not against_it, evidence, origin)
