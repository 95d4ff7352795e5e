"""The paper's three examples, and the way in which Table 2 varies them."""

from functools import partial

from optima.checking.kit import Fuzzy, solution
from optima.models.unreliable_production import UnreliableProduction

VARIED = {
    "K": "setup_cost",
    "d": "demand",
    "h": "holding_cost",
    "c": "defect_cost",
    "λ": "shift_rate",
    "β": "demand_ratio",
    "γ": "defect_share",
}
AROUND = Fuzzy(0.9, 0.95, 1.05, 1.1)  # The paper's rule: "around Z" is Z times this.
ARITHMETIC = "function-principle"
optimum = partial(solution, method=ARITHMETIC)

CRISP = UnreliableProduction()
MODEL_I = CRISP.replace(demand_ratio=(0.450, 0.475, 0.525, 0.550), defect_share=(0.1350, 0.1425, 0.1575, 0.1650))
MODEL_II = MODEL_I.replace(demand=(72, 76, 84, 88))
MODELS = {"I": MODEL_I, "II": MODEL_II}


def varied(base: UnreliableProduction, parameter: str, change: float) -> UnreliableProduction:
    """A row of Table 2: one input changed by so many per cent. A fuzzy one lies around its changed value."""
    name = VARIED[parameter]
    value = CRISP.inputs[name] * (1 + change / 100)
    return base.replace(**{name: AROUND * value if name in base.fuzzy_inputs else value})
