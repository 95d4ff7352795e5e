"""The paper's closed forms, crisp and fuzzy, and its examples."""

from collections.abc import Mapping
from functools import cache, partial

import sympy as sp

from optima.checking.kit import Fuzzy, evaluated, significant, solution
from optima.models.imperfect_quality import D, ImperfectQuality, K, b, c, d, h, p, s, v, x, y, y2

FUZZY = {
    "demand": (59000, 60000, 61000),
    "ordering_cost": (115, 120, 125),
    "holding_cost": (6, 7, 8),
    "backorder_cost": (11, 12, 13),
    "defect_share": (0.025, 0.03, 0.035),
}
EXAMPLE, FUZZY_EXAMPLE = ImperfectQuality(), ImperfectQuality(**FUZZY)
PRICE_IN_PROSE = 27  # Of a defective item. The list of inputs that follows the prose has the model's default.
ARITHMETIC = "function-principle"  # As the paper states it. Its closed forms, below, depart from that slightly.
optimum = partial(solution, method=ARITHMETIC)

Side = Mapping[sp.Symbol, sp.Symbol]
VERTICES = {z: sp.symbols(f"{z}_1:4", positive=True) for z in (D, K, h, b, p)}
LOW, PEAK, HIGH = ({z: vertices[side] for z, vertices in VERTICES.items()} for side in range(3))
CRISP = {z: z for z in VERTICES}


def printed_terms(same: Side, opposite: Side) -> dict[str, sp.Expr]:
    """One vertex of eq. (2.5.2), from the inputs' vertices on the same side and on the opposite side."""
    return {
        "sales": same[D] * (s - v + same[h] * y / x),
        "margin": same[D] * (v - c - d - opposite[h] * y / x - opposite[K] / y) / (1 - same[p]),
        "holding": -opposite[h] * y * (1 - opposite[p]) / 2,
        "relief": same[h] * y2,
        "backorders": -(opposite[h] + opposite[b]) * y2**2 / (2 * (1 - same[p]) * y),
    }


def vertex(same: Side, opposite: Side) -> sp.Expr:
    return sp.Add(*printed_terms(same, opposite).values())


PROFIT = vertex(CRISP, CRISP)  # (2.3)
BACKLOG = h * y * (1 - p) / (h + b)  # (2.4)
LOT = sp.sqrt(K * D / (h * (1 - p) ** 2 / 2 + h * D * p / x - h**2 * (1 - p) ** 2 / (2 * (h + b))))  # (2.7)

# The sums that recur in eqs (2.5.4) to (2.5.7).
_SIDES = ((1, LOW, HIGH), (4, PEAK, PEAK), (1, HIGH, LOW))
_HOLDING = sum(w * same[h] for w, same, _ in _SIDES)
_WAITING = sum(w * (other[h] + other[b]) / (1 - same[p]) for w, same, other in _SIDES)
ORDERING = sum(w * same[D] * other[K] / (1 - same[p]) for w, same, other in _SIDES)
CARRYING = sum(
    w * (same[D] * (other[h] / (1 - same[p]) - same[h]) / x + same[h] * (1 - same[p]) / 2) for w, same, other in _SIDES
) - _HOLDING**2 / (2 * _WAITING)
FUZZY_PROFIT = sum(w * vertex(same, other) for w, same, other in _SIDES) / 6  # (2.5.3)
FUZZY_BACKLOG = y * _HOLDING / _WAITING  # (2.5.4)
FUZZY_LOT = sp.sqrt(ORDERING / CARRYING)  # (2.5.7), with the root that our copy lacks.


def symbol_values(model: ImperfectQuality) -> dict[sp.Symbol, float]:
    """The model's inputs by symbol. Each fuzzy one is at its peak, and has a symbol for each vertex too."""
    values = dict(model.substitutions)
    for z, symbols in VERTICES.items():
        vertices = values[z].vertices if isinstance(values[z], Fuzzy) else [values[z]] * 3
        values |= {z: vertices[1], **dict(zip(symbols, vertices, strict=True))}
    return values


def value(model: ImperfectQuality, formula: sp.Expr, lot: float = 0, backlog: float = 0) -> float:
    """A printed formula at a model's inputs."""
    return float(evaluated([formula], symbol_values(model) | {y: lot, y2: backlog})[0])


@cache
def method(model: ImperfectQuality, *, rounded: bool = False) -> dict[str, float]:
    """A row of a table by the paper's closed forms, exactly or under the tables' rule for rounding."""
    forms = (FUZZY_LOT, FUZZY_BACKLOG, FUZZY_PROFIT) if model.fuzzy_inputs else (LOT, BACKLOG, PROFIT)
    digits = 5 if rounded else 17
    lot = significant(value(model, forms[0]), digits)
    backlog = value(model, forms[1], lot)
    return {"y2": backlog, "y": lot, "TP": significant(value(model, forms[2], lot, backlog), digits)}


def screened_first(model: ImperfectQuality) -> ImperfectQuality:
    """The crisp model if only screened items are shipped, so that the backlog clears at the rate (1 - p) x - D.

    Until then each waiting unit is both owed and held, which comes to a dearer backorder. The chapter derives it.
    """
    clearing = (1 - model.defect_share) * model.screening_rate - model.demand
    extra = (model.holding_cost + model.backorder_cost) * model.demand / clearing
    return model.replace(backorder_cost=model.backorder_cost + extra)
