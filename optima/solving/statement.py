"""The one sympy statement of an optimisation, from which everything else is derived."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import sympy as sp

from optima.errors import InputError, unknown


@dataclass(frozen=True)
class Decision:
    """A quantity to choose, from ``lower`` to ``upper``, both included. With ``whole`` it is an integer.

    A bound may use the inputs, the named formulas and any other decision. ``lower`` may be negative or
    ``-sympy.oo``. Only the bounds limit a decision: the sign that its symbol declares does not.

    ``window`` is where optima are expected, and ``scan`` how many points it takes to part them, as formulas in the
    inputs. Both are hints: the search looks more closely there, and also looks beyond. ``trusted`` is a
    condition on the inputs under which the hints are known to be enough, as when each regime has one peak.
    Where it holds, the search leaves the window only while the objective improves, which is far quicker,
    and a whole decision is not tried outside its window. A batch then skips the proof, though ``solve()`` does not.
    A subclass that changes the statement loses this trust.
    """

    symbol: sp.Symbol
    _: KW_ONLY
    lower: Any = 0
    upper: Any = sp.oo
    window: tuple[Any, Any] | None = None
    scan: Any = 24
    whole: bool = False
    trusted: Any = False


@dataclass(frozen=True)
class Regime:
    """Named formulas, each of which may use the others, and where they hold.

    They define the objective and every output that is not a decision. They hold where ``when`` is true, which
    may be any condition on the inputs, the decisions and these formulas. ``lower`` and ``upper`` are short for
    two more conditions, ends included, on the first continuous decision that the statement lists.

    Where several regimes hold, as on a shared edge, the one with the better objective applies; if they tie, the
    first. A policy that no regime holds is not feasible. A ``Piecewise`` inside a formula is read as sympy reads
    it: the first true condition applies, so ``<`` or ``<=`` says which piece owns an edge.
    """

    formulas: Mapping[sp.Symbol, Any]
    _: KW_ONLY
    name: str = ""
    lower: Any = -sp.oo
    upper: Any = sp.oo
    when: Any = True

    def expand(self, expression: Any, keep: Collection[sp.Symbol] = ()) -> sp.Expr:
        """The expression with each named formula written out, other than those in ``keep``."""
        formulas = {symbol: formula for symbol, formula in self.formulas.items() if symbol not in keep}
        expression = sp.sympify(expression, strict=True)
        for _ in range(len(formulas) + 1):
            if not expression.free_symbols & formulas.keys():
                return expression
            expression = sp.sympify(expression.xreplace(formulas), strict=True)
        raise InputError("the named formulas refer to each other in a circle")

    def uses(self, *expressions: Any) -> set[sp.Symbol]:
        """Every symbol that the expressions depend on, directly or through named formulas."""
        found: set[sp.Symbol] = set()
        while more := set().union(*(getattr(part, "free_symbols", ()) for part in expressions)) - found:
            found |= more
            expressions = tuple(self.formulas[symbol] for symbol in more & self.formulas.keys())
        return found

    def free_of(self, symbols: Collection[sp.Symbol]) -> set[sp.Symbol]:
        """The named formulas that depend on none of ``symbols``."""
        return {name for name in self.formulas if self.uses(name).isdisjoint(symbols)}


@dataclass(frozen=True, kw_only=True)
class Statement:
    """What to ``maximise`` or ``minimise``, by which ``decisions``, over which ``regimes``.

    A policy is feasible if it is within every decision's bounds, meets every one of ``constraints``, and lies in
    a regime whose objective has a finite real value there. A constraint is a sympy condition, such as
    ``x + y <= space``, ``Eq(x, 2 * y)`` or an ``Or`` of such. Named formulas in it, or in a bound, are those of
    the regime in hand.

    ``limit`` is a value that the objective approaches without reaching it: a policy that does not beat it is no
    optimum, for the reason ``limit_reason``.
    """

    decisions: Sequence[Decision]
    regimes: Sequence[Regime]
    maximise: sp.Symbol | None = None
    minimise: sp.Symbol | None = None
    constraints: Sequence[Any] = ()
    limit: Any = None
    limit_reason: str = "no policy reaches the value that the objective approaches"

    def __post_init__(self) -> None:
        if (self.maximise is None) == (self.minimise is None):
            raise InputError("a statement needs exactly one of maximise and minimise")
        if not self.decisions or not self.regimes:
            raise InputError("a statement needs at least one decision and one regime")
        symbols = [decision.symbol for decision in self.decisions]
        for symbol in symbols:
            if symbols.count(symbol) > 1 or any(symbol in regime.formulas for regime in self.regimes):
                raise InputError(f"the decision {symbol} is listed twice, or is also a named formula")
        if not isinstance(self.constraints, Sequence):
            raise InputError(f"constraints must be a list of conditions, got {self.constraints}")
        for condition in (*self.constraints, *(regime.when for regime in self.regimes)):
            if not isinstance(condition, bool | sp.logic.boolalg.Boolean) or isinstance(condition, sp.Symbol):
                raise InputError(f"{condition} is not a condition: write one such as x + y <= 10, or Eq(x, y)")
        if any(name in regime.uses(formula) for regime in self.regimes for name, formula in regime.formulas.items()):
            raise InputError("the named formulas refer to each other in a circle")
        if any(constraint is False for constraint in self.constraints):
            raise InputError("a constraint is plain False: write an equation as Eq(x, y), not as x == y")

    @property
    def objective(self) -> sp.Symbol:
        return self.minimise if self.maximise is None else self.maximise

    @property
    def sign(self) -> int:
        """The factor that turns the objective into something to maximise."""
        return -1 if self.maximise is None else 1

    @property
    def continuous(self) -> list[Decision]:
        return [decision for decision in self.decisions if not decision.whole]

    @property
    def wholes(self) -> list[Decision]:
        return [decision for decision in self.decisions if decision.whole]

    @property
    def searched(self) -> Decision:
        """The decision that a regime's ``lower`` and ``upper`` bound: the first continuous one, if there is one."""
        return (self.continuous or self.wholes)[0]

    def regime(self, name: str | None = None) -> Regime:
        """The regime with this name, or the first."""
        for regime in self.regimes:
            if name in (None, regime.name):
                return regime
        raise unknown("regime", str(name), (regime.name for regime in self.regimes if regime.name))

    def territory(self, regime: Regime) -> list[sp.Basic]:
        """The conditions under which a regime holds: its ``when`` and its two ends."""
        when = [] if sp.sympify(regime.when) is sp.true else [sp.sympify(regime.when)]
        return [*when, *within(self.searched.symbol, regime.lower, regime.upper)]

    @property
    def limits(self) -> list[sp.Basic]:
        """The decisions' bounds, and the constraints."""
        bounds = [end for item in self.decisions for end in within(item.symbol, item.lower, item.upper)]
        return [*bounds, *map(sp.sympify, self.constraints)]

    def conditions(self, regime: Regime) -> list[sp.Basic]:
        """All that a policy must meet in a regime, but for being whole: ``limits`` and ``territory``."""
        return [*self.limits, *self.territory(regime)]


def within(symbol: sp.Symbol, lower: Any, upper: Any) -> list[sp.Basic]:
    """The finite bounds as conditions. They are left unevaluated, so that no declared sign can make one vanish."""
    ends = [(sp.Ge, lower, -sp.oo), (sp.Le, upper, sp.oo)]
    return [relation(symbol, end, evaluate=False) for relation, end, endless in ends if sp.sympify(end) != endless]
