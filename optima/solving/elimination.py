"""Finds in closed form the best value of a decision, given the others, and when that form can be relied on."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from optima.solving.integrand import KINKED
from optima.solving.statement import Decision, Regime, Statement, within

LONGEST = 150  # In operations. Sympy can take minutes to factor a longer formula, and the search needs none.
_SIGNS = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}


@dataclass(frozen=True)
class ClosedForm:
    """A decision x whose slope has the sign of ``rise - fall * x**degree``: for any x if ``linear``, else above 0.

    While ``fall`` is not negative, the objective improves up to one point and worsens after it, so
    that point, moved inside the bounds, is the global optimum in x.
    """

    decision: Decision
    degree: int
    linear: bool
    rise: sp.Expr
    fall: sp.Expr
    stationary: sp.Expr

    def clamps(self, lower: sp.Expr, upper: sp.Expr) -> list[tuple[sp.Expr, sp.Basic]]:
        """Each bound that can be the best, and when. They do not divide by ``fall``, which may be zero."""
        return [
            (bound, sp.Le(side * (self.rise - self.fall * bound**self.degree), 0))
            for bound, side in ((lower, 1), (upper, -1))
            if not bound.is_infinite and not sp.factor(side * (self.stationary - bound)).is_nonnegative
        ]


def _closed_form(gain: sp.Expr, decision: Decision) -> ClosedForm | None:
    x, rough = decision.symbol, (sp.Piecewise, sp.Integral, sp.floor, sp.ceiling, *KINKED)
    # A jump leaves no trace in the slope, so it is looked for first.
    if (
        sp.count_ops(gain) > LONGEST
        or any(part.has(x) for part in gain.atoms(*rough))
        or (slope := gain.diff(x)).has(*rough)
    ):
        return None
    # Sympy would multiply out exp(-(r - m)²), into factors that overflow.
    hidden = {f: sp.Dummy(positive=f.is_positive) for f in sp.ordered(slope.atoms(sp.Function)) if not f.has(x)}
    top, bottom = sp.fraction(sp.together(slope.xreplace(hidden)))
    scale, power = sp.factor_terms(bottom).as_independent(x, as_Add=False)
    terms = sp.Poly(top, x).terms() if top.is_polynomial(x) and (power == 1 or power.as_base_exp()[0] == x) else []
    if len(terms) != 2:
        return None
    ((high,), fall), ((low,), rise) = terms
    rise, fall = (sp.factor(part / scale) for part in (rise, -fall))
    parts = sp.Tuple(rise, fall, sp.factor(rise / fall, deep=False) ** sp.Rational(1, high - low))
    return ClosedForm(decision, high - low, high == power == 1, *parts.xreplace({y: f for f, y in hidden.items()}))


def stationary_points(
    statement: Statement, regime: Regime, decisions: Sequence[Decision]
) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """Solve the first-order conditions from the last decision to the first, up to one that has no closed form."""
    keep = regime.free_of([decision.symbol for decision in decisions])
    gain = statement.sign * regime.expand(statement.objective, keep)
    for decision in reversed(decisions):
        if (form := _closed_form(gain, decision)) is None:
            return
        yield decision.symbol, form.stationary
        gain = gain.xreplace({decision.symbol: form.stationary})


@dataclass
class Elimination:
    """A regime with the decisions in ``best`` replaced by their optimal values, which holds where all ``assumed`` do.

    ``conditions`` are those left on the other decisions. ``relies_on`` gives, for each eliminated decision, the
    others that its value takes to be at their best. ``stationary`` names the points that ``best`` uses between bounds.
    """

    conditions: list[sp.Basic]
    best: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    assumed: list[sp.Basic] = field(default_factory=list)
    relies_on: dict[sp.Symbol, set[sp.Symbol]] = field(default_factory=dict)
    stationary: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)


def declared_sign(symbol: sp.Symbol) -> str | None:
    """The sign that sympy takes a symbol to have when it simplifies."""
    return next((sign for sign in _SIGNS if getattr(symbol, f"is_{sign}")), None)


def _checked_signs(
    statement: Statement, regime: Regime, doubtful: Collection[sp.Symbol]
) -> tuple[set[sp.Symbol], list[sp.Basic]] | None:
    """The named formulas that may keep their names, and the conditions under which each declared sign is true."""
    decisions = statement.continuous
    varying, assumed = {decision.symbol for decision in decisions}, []
    for decision in (decision for decision in decisions if declared_sign(decision.symbol)):
        lower = regime.expand(decision.lower)
        if not decision.symbol.is_nonnegative or not lower.is_nonnegative:
            if not decision.symbol.is_nonnegative or lower.is_number or lower.free_symbols & varying:
                return None
            assumed.append(sp.Ge(decision.lower, 0, evaluate=False))
    parts = sp.Tuple(statement.objective, *(end for item in decisions[1:] for end in (item.lower, item.upper)))
    keep, unsure = regime.free_of(varying - {decisions[0].symbol}), regime.uses(parts) & set(doubtful)
    while True:
        named = regime.expand(parts, keep).free_symbols & keep
        unproved = {x for x in named if (sign := declared_sign(x)) and not getattr(regime.expand(x), f"is_{sign}")}
        if not (moving := {x for x in unproved if regime.uses(x) & varying}):
            break
        keep -= moving
    signed = sorted(unsure | unproved, key=sp.default_sort_key)
    return keep, assumed + [_SIGNS[sign](x, 0, evaluate=False) for x in signed if (sign := declared_sign(x))]


def _one_peak(form: ClosedForm, lower: sp.Expr, upper: sp.Expr) -> sp.Basic:
    """The condition under which the closed form is the optimum."""
    if not (form.linear or lower.is_nonnegative):
        return sp.false
    unsigned = sp.Mul(*(factor for factor in sp.Mul.make_args(form.fall) if not factor.is_positive))
    return (sp.Gt if lower.is_infinite or upper.is_infinite else sp.Ge)(unsigned, 0)


def with_closed_form(decision: Decision, gain: sp.Expr) -> Decision:
    """The only decision that is searched for. If it has a closed form, that is its window, and can be trusted."""
    if decision.trusted is not False or not (form := _closed_form(gain, decision)):
        return decision
    one_peak = sp.And(*(sp.Gt(part, 0, evaluate=False) for part in (form.rise, form.fall)))
    return replace(decision, window=(0.99 * form.stationary, 1.01 * form.stationary), scan=2, trusted=one_peak)


def eliminate(statement: Statement, regime: Regime, doubtful: Collection[sp.Symbol]) -> Elimination:
    """Replace each continuous decision but the first, if it has a closed form and only its own bounds confine it.

    ``doubtful`` are the inputs and whole decisions that may not have the sign that their symbols declare.
    """
    found, decisions = Elimination(statement.conditions(regime)), statement.continuous
    if len(decisions) < 2 or (signs := _checked_signs(statement, regime, doubtful)) is None:
        return found
    (keep, assumed), varying = signs, {decision.symbol for decision in decisions}
    gain = statement.sign * regime.expand(statement.objective, keep)
    ties: dict[sp.Symbol, set[sp.Symbol]] = {}
    for place, decision in reversed(list(enumerate(decisions))[1:]):
        x, own = decision.symbol, within(decision.symbol, decision.lower, decision.upper)
        others = [condition for condition in found.conditions if condition not in own]
        if x in regime.uses(*others, decision.lower, decision.upper) or not (form := _closed_form(gain, decision)):
            continue
        lower, upper = (regime.expand(end, keep) for end in (decision.lower, decision.upper))
        peaked = _one_peak(form, lower, upper)
        if peaked is sp.false or regime.uses(peaked) & varying:
            continue
        assumed += [] if peaked is sp.true else [peaked]
        roomy = lower.is_infinite or upper.is_infinite or (upper - lower).is_nonnegative
        found.conditions = others if roomy else [*others, sp.Le(decision.lower, decision.upper, evaluate=False)]
        clamps, inside = form.clamps(lower, upper), sp.Dummy()
        best, found.best[x] = (sp.Piecewise(*clamps, (point, True)) for point in (form.stationary, inside))
        found.stationary[inside] = form.stationary
        found.relies_on[x] = {other for other, tied in ties.items() if x in tied}
        ties[x] = regime.uses(best, lower, upper)
        if best.has(*(earlier.symbol for earlier in decisions[1:place])):
            gain = gain.xreplace({x: best})
    found.assumed = assumed if found.best else []
    return found
