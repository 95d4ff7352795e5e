"""How the optimum moves when every input varies at once."""

import numpy as np
import pandas as pd

from optima.display.figures import COLOURS, axes, figure
from optima.display.markup import Html, join, tag
from optima.solving.optimisation import Optimisation


def joint_sensitivity(model: Optimisation, *, spread: float = 0.2, scenarios: int = 20_000) -> Html:
    """Draw each input uniformly within ``spread`` of its value, solve every scenario, and show what matters."""
    generator = np.random.default_rng(0)
    drawn = {}
    for item, value in zip(model.numeric_inputs(), model.crisp_values(), strict=True):
        values = value * generator.uniform(1 - spread, 1 + spread, scenarios)
        drawn[item.name] = np.round(values) if item.range.whole else values
    solved = model.solve_many(drawn)
    good = solved.status == "ok"
    inputs, solved, example = pd.DataFrame(drawn)[good], solved[good], model.solve().as_dict()
    decision, objective = next(iter(model.decision_symbols())), model.objective_name()
    units = {output.name: output.unit for output in model.outputs}
    spoken = {name: name.replace("_", " ") for name in [*drawn, *units]}

    ranks = inputs.loc[:, inputs.nunique() > 1].rank()
    effects = pd.DataFrame({name: ranks.corrwith(solved[name].rank()) for name in (decision, objective)}).sort_values(
        decision, key=abs, kind="stable"
    )
    left, right = panels = axes(1, 2, height=3.5)
    left.hist(solved[decision], bins=60, range=solved[decision].quantile([0.001, 0.999]), color=COLOURS["correct"])
    left.axvline(example[decision], color="black", linestyle="--", linewidth=1, label="example")
    left.set(xlabel=f"best {spoken[decision]} ({units[decision]})", ylabel="scenarios")
    left.legend()
    places = np.arange(len(effects))
    for name, shift, colour in ((decision, 0.2, "correct"), (objective, -0.2, "fifth")):
        right.barh(places + shift, effects[name], 0.4, color=COLOURS[colour], label=spoken[name])
    right.set(
        yticks=places,
        yticklabels=[spoken[name] for name in effects.index],
        xlabel="rank correlation",
        xlim=(-1, 1),
    )
    right.legend(loc="lower center", bbox_to_anchor=(0.4, 1), ncols=2, columnspacing=1, handlelength=1)

    ranges = [
        f"the best value of {spoken[name]} lies between {low:,.{places}f} and {high:,.{places}f} {units[name]}"
        for name in (decision, objective)
        for low, high in [solved[name].quantile([0.05, 0.95])]
        for places in [max(0, 3 - len(str(int(abs(high)))) + (abs(high) < 1))]
    ]
    unsolved = f" {scenarios - len(solved):,} are invalid or have no optimum, and are left out." * (not good.all())
    drivers = [spoken[str(effects[name].abs().idxmax())] for name in (decision, objective)]
    text = (
        f"We drew {scenarios:,} seeded scenarios, with every input varying independently by up to {spread:.0%} "
        f"of its example value, and solved them with solve_many.{unsolved} In nine of ten, {' and '.join(ranges)}. "
        f"The input most closely tied to {spoken[decision]} is {drivers[0]}. "
        f"For {spoken[objective]} it is {drivers[1]}."
    )
    return join(
        tag("p", text),
        figure(
            panels,
            f"Left: the best {spoken[decision]} over the scenarios. Right: how closely the optimum follows each input.",
            f"A histogram of the best {spoken[decision]}, and bars of rank correlation led by {drivers[0]}.",
        ),
    )
