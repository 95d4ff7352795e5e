"""A model's optimum, a printed policy's loss and a printed formula's value, in the terms of a paper's tables.

A column is named by its symbol without the underscore, so the output t_1 is the column ``t1``.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import sympy as sp

from optima.checking.weighing import Loss
from optima.solving.arrays import compile_formulas
from optima.solving.optimisation import Optimisation


def _column(symbol: sp.Symbol) -> str:
    return str(symbol).replace("_", "")


@cache
def solution(model: Optimisation, **options: Any) -> dict[str, Any]:
    """Each output at the optimum, by column. ``options``, such as a fuzzy ``method``, go to the model."""
    best = model.solve(**options)
    return {_column(output.symbol): getattr(best, output.name) for output in model.outputs}


def loss_of(model: Optimisation, row: Mapping[str, float], *, own_inputs: bool = True, **options: Any) -> Loss:
    """The loss from following the decisions among these columns. Any that they leave out are at their best."""
    columns = {name: _column(symbol) for name, symbol in model.decision_symbols().items()}
    policy = {name: row[column] for name, column in columns.items() if column in row}
    best = solution(model, **options)[_column(model.statement().objective)]
    return Loss(best, model.objective_at(**options, **policy), own_inputs)


_compiled = cache(compile_formulas)


def evaluated(formulas: Sequence[sp.Expr], values: Mapping[sp.Symbol, Any]) -> list[Any]:
    """Formulas at a number, or an array, for each symbol. Each set of them is compiled once."""
    return _compiled(tuple(values), tuple(formulas))(*values.values())
