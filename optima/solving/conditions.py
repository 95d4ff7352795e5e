"""The conditions for an optimum, derived by sympy from a statement."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from optima.errors import InputError
from optima.solving.elimination import stationary_points
from optima.solving.reduction import conjuncts
from optima.solving.statement import Statement, within


def derived(statement: Statement, name: str | None, *symbols: sp.Symbol, of: Any = None) -> sp.Expr:
    """The derivative in each of ``symbols`` in turn: in the named regime, or piecewise over them all.

    It is that ``of`` a formula, or else of the objective.
    """
    regimes = statement.regimes if name is None else [statement.regime(name)]
    values = [regime.expand(statement.objective if of is None else of) for regime in regimes]
    values = [value.diff(*symbols) if symbols else value for value in values]
    places = (regime.expand(sp.And(*statement.territory(regime))) for regime in regimes)
    return values[0] if len(set(values)) == 1 else sp.Piecewise(*zip(values, places, strict=True), evaluate=False)


def _relations(statement: Statement, name: str | None, bounds: bool) -> Sequence[sp.Basic]:
    """The constraints on the continuous decisions, and if asked their bounds and the named regime's edges."""
    conditions, regime = list(map(sp.sympify, statement.constraints)), statement.regime(name)
    if bounds:
        conditions += [end for item in statement.continuous for end in within(item.symbol, item.lower, item.upper)]
        conditions += statement.territory(regime) if name is not None or len(statement.regimes) == 1 else []
    varying = {decision.symbol for decision in statement.continuous}
    relations = [condition for condition in conjuncts(conditions) if regime.uses(condition) & varying]
    for relation in relations:
        if not relation.is_Relational or isinstance(relation, sp.Unequality):
            raise InputError(f"{relation} has no multiplier: state each of its alternatives as a regime")
    return relations


def first_order(statement: Statement, name: str | None, bounds: bool) -> list[sp.Rel]:
    """See ``Optimisation.first_order_conditions``."""
    slopes = {item.symbol: derived(statement, name, item.symbol) for item in statement.continuous}
    taken = {str(x) for x in statement.regime(name).uses(statement.objective)}
    slackness, signs, feasibility = [], [], []
    for number, relation in enumerate(_relations(statement, name, bounds), 1):
        equation = isinstance(relation, sp.Equality)
        gap = relation.rhs - relation.lhs if equation else relation.gts - relation.lts
        letter = next(f"{x}_{number}" for x in ("mu", "nu", "eta", "multiplier") if f"{x}_{number}" not in taken)
        multiplier, room = sp.Symbol(letter, real=True), derived(statement, name, of=gap)
        slopes = {x: slope + statement.sign * multiplier * room.diff(x) for x, slope in slopes.items()}
        feasibility.append((sp.Eq if equation else sp.Ge)(room, 0, evaluate=False))
        if not equation:
            slackness.append(sp.Eq(multiplier * room, 0, evaluate=False))
            signs.append(sp.Ge(multiplier, 0))
    return [*(sp.Eq(slope, 0, evaluate=False) for slope in slopes.values()), *slackness, *signs, *feasibility]


def closed_forms(statement: Statement, name: str | None) -> dict[sp.Symbol, sp.Expr]:
    """See ``Optimisation.closed_forms``."""
    regime, decisions = statement.regime(name), statement.continuous
    # The later decisions go first, alone, so that formulas in the first keep their names.
    found = dict(stationary_points(statement, regime, decisions[1:]))
    return found | {x: value for x, value in stationary_points(statement, regime, decisions) if x not in found}
