"""The steady state of one queue of the network, derived from the routing rule.

The router's output is a Poisson stream (Burke's theorem), and the routing starts afresh each time that it
picks a given queue. So the gaps between that queue's arrivals are independent, and it is a GI/M/1 queue.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import sympy as sp
from mpmath import MPContext

# The chance of staying with this queue and with the other, and the router's flow times this queue's service time.
p, p_other, r = sp.symbols("p p' r", nonnegative=True)
z, sigma, G, H = sp.symbols("z sigma G H")
# The root cancels at light loads, and 1 - root at heavy ones. Digits are cheaper than special cases.
_PRECISE = MPContext()
_PRECISE.dps = 400


@dataclass(frozen=True)
class Derivation:
    """The steps from the routing rule to the chance that a packet must wait."""

    first_step: tuple[sp.Eq, ...]
    gap: sp.Expr
    share: sp.Expr
    quadratic: sp.Poly
    root: sp.Expr


@cache
def derivation() -> Derivation:
    # Generating functions of the number of packets routed until one comes here, after one came here (G) or not (H).
    first_step = (sp.Eq(G, z * (p + (1 - p) * H)), sp.Eq(H, z * (1 - p_other + p_other * H)))
    ((gap, _),) = sp.linsolve([sp.expand(equation.lhs - equation.rhs) for equation in first_step], [G, H])
    share = sp.factor(1 / gap.diff(z).subs(z, 1))
    # GI/M/1: sigma is the transform of the time between arrivals at mu (1 - sigma). One root is always 1.
    fixed_point = (gap.subs(z, r / (r + 1 - sigma)) - sigma) / (1 - sigma)
    quadratic = sp.Poly(sp.numer(sp.cancel(fixed_point)), sigma).monic()
    root = min(sp.roots(quadratic), key=lambda found: found.subs({p: 0, p_other: 0, r: 1}))
    return Derivation(first_step, gap, share, quadratic, root)


@cache
def _function(name: str) -> Any:
    return sp.lambdify(
        [p, p_other, r], getattr(derivation(), name), modules=[{"mpf": _PRECISE.mpf, "sqrt": _PRECISE.sqrt}, "mpmath"]
    )


@dataclass(frozen=True)
class Queue:
    """One queue, in fractions, so that a load of exactly 1 is seen to be 1. ``flow`` is the stream that it draws on."""

    flow: Fraction
    service: Fraction
    stay: Fraction
    stay_other: Fraction

    @cached_property
    def share(self) -> Fraction:
        """The share of the stream that comes here in the long run."""
        return Fraction(1 if self.stay == 1 else _function("share")(self.stay, self.stay_other, None))

    @cached_property
    def load(self) -> Fraction:
        return self.flow * self.share * self.service

    @property
    def overloaded(self) -> bool:
        # An input such as 2/3 arrives rounded, and a load of 1 must not pass for a hair less.
        return self.load > 1 - 1e-15

    def steady_state(self) -> tuple[float, float, float]:
        """The mean wait, the mean number waiting and the share of time busy."""
        if self.overloaded:
            return math.inf, math.inf, 1.0
        if self.load == 0:
            return 0.0, 0.0, 0.0
        root = _function("root")(*map(_PRECISE.convert, (self.stay, self.stay_other, self.flow * self.service)))
        services_waited = abs(root / (1 - root))
        # The second is Little's law.
        return float(services_waited * self.service), float(services_waited * self.load), float(self.load)
