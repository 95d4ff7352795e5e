"""A model's optimum beside a paper's policy, at whatever inputs a reader gives."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from optima import OptimaError, Optimisation
from optima.display.figures import COLOURS, axes, figure
from optima.display.markup import Html, aside, join, percent, table

Policy = Mapping[str, float]
# The paper's mark is hollow and larger, so that both show where they coincide.
MARKS: tuple[dict[str, Any], ...] = (
    {"marker": "o", "color": COLOURS["correct"], "linestyle": ""},
    {"marker": "D", "color": COLOURS["printed"], "linestyle": "", "markersize": 10, "fillstyle": "none"},
)


def compare_policy(model: Optimisation, policy: Policy | Callable[[Any], Policy], **options: Any) -> Html:
    """A table and a figure of the optimum and the paper's policy, with its loss. If either is lacking, it says why.

    ``policy`` is a printed policy, by decision name, or the paper's method: a function from the model to a policy,
    which raises an ``OptimaError`` if it gives none. ``options``, such as a fuzzy ``method``, go to the model.
    """
    try:
        best = model.solve(**options)
    except OptimaError as error:
        return aside(f"At these inputs the model reports “{error}”.")
    name = "paper's method" if callable(policy) else "printed policy"
    results = {"optimum": best.as_dict(warnings=False)}
    outputs, statement = {output.symbol: output for output in model.outputs}, model.statement()
    x, y = outputs[statement.searched.symbol], outputs[statement.objective]
    try:
        priced = model.price_policy(**options, **(policy(model) if callable(policy) else policy))
        results[name], unit = priced.policy.as_dict(warnings=False), y.unit.replace("$", "dollars").replace("/", " a ")
        outcome = f"The {name} loses {priced.loss:,.2f} {unit} ({percent(priced.loss_share)}) at these inputs."
    except OptimaError as error:
        outcome = f"The {name} cannot be used at these inputs: {error}."
    labels = {output.name: f"{output.meaning.split(',')[0]} ({output.unit})" for output in model.outputs}

    # The range follows the policies, so that neither can fall outside it.
    marked, wholes = [row[x.name] for row in results.values()], [outputs[item.symbol] for item in statement.wholes]
    grid, ax = np.union1d(np.geomspace(min(marked) / 2, max(marked) * 1.8, 120), marked), axes(height=3.6)
    ax.plot(grid, model.profile(**options, **{x.name: grid}, **{n.name: getattr(best, n.name) for n in wholes}))
    for (key, row), look in zip(results.items(), MARKS, strict=False):
        ax.plot(row[x.name], row[y.name], label=key, **look)
    ax.set(xlabel=labels[x.name], ylabel=labels[y.name], xscale="log" if grid[-1] > 100 * grid[0] else "linear")
    ax.figure.legend(loc="outside lower center", ncols=2)
    return join(
        table(
            {"Result": [*labels.values()]} | {key.capitalize(): [*row.values()] for key, row in results.items()},
            outcome,
            ",.7g",
        ),
        map(aside, best.warnings),
        figure(
            ax,
            f"{y.meaning.split(',')[0]} around the optimum."
            + "".join(f" On the curve, {n.meaning.lower()} is {getattr(best, n.name)} {n.unit}." for n in wholes)
            + (" On the curve, the other decisions are at their best." if len(statement.continuous) > 1 else ""),
            f"{labels[y.name]} against {labels[x.name]}, with the {' and the '.join(results)} marked.",
        ),
    )
