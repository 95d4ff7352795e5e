"""Plots of the market-entry checklists. Each returns axes: pass them to ``figure``, or save ``axes.figure``."""

from collections.abc import Mapping
from itertools import cycle
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.patches import Ellipse, Polygon

from optima.display.figures import COLOURS, axes
from optima.errors import InputError
from optima.models.market_entry import Profile, SevenForces


def profile_plot(options: Profile | Mapping[str, Profile]) -> Any:
    """One profile, or several by name, with the factors down the side and the better scores to the right."""
    named = options if isinstance(options, Mapping) else {"": options}
    first = next(iter(named.values()), None)
    if not isinstance(first, Profile):
        raise InputError("options must be a PlanningFramework, FdiScreen or SevenForces, or several of one by name")
    scores = first.compare(named)
    ax, rows = axes(height=1.2 + 0.3 * len(scores)), np.arange(len(scores))
    # Each profile is shifted a little, so that equal scores do not hide one another.
    shifts = np.linspace(-0.3, 0.3, len(named) + 2)[1:-1]
    for profile, shift, marker in zip(scores.to_numpy().T, shifts, cycle("osD^v"), strict=False):
        ax.plot(profile, rows + shift, marker=marker, linewidth=1)
    ax.set_yticks(rows, scores.index)
    ax.set(xticks=range(1, first.scale + 1), xlim=(0.7, first.scale + 0.3), ylim=(len(rows) - 0.5, -0.5))
    ax.set_xlabel(f"score out of {first.scale}\n(right is better)")
    if named is options:
        legend = ax.figure.legend(ax.lines, ["name"] * len(named), loc="outside upper right", ncols=3)
        for text, name in zip(legend.get_texts(), named, strict=True):
            text.set(text=str(name), parse_math=False)  # A name is text, whatever signs it holds.
    return ax


def forces_diagram(forces: SevenForces | None = None) -> Any:
    """The company, the crescent of market forces and the two governments, with each pressure if scores are given."""
    if not isinstance(forces, SevenForces | None):
        raise InputError(f"forces must be a SevenForces, got {type(forces).__name__}")
    ax = axes(height=4.0)
    ax.set(xlim=(-5.3, 5.3), ylim=(-3.15, 3.15))
    ax.axis("off")
    ax.add_patch(Ellipse((0, 0), 10.4, 6.1, fill=False, edgecolor=COLOURS["guide"], linestyle="--"))
    ax.text(5.3, -3.15, "Wider\nenvironment", color=COLOURS["guide"], ha="right", style="italic")
    turn = np.linspace(0, np.pi, 80)
    outer, inner = (np.column_stack([0.6 - depth * np.sin(turn), 2.75 * np.cos(turn)]) for depth in (5.1, 1.9))
    ax.add_patch(Polygon(np.vstack([outer, inner[::-1]]), facecolor="#e7f1f8", edgecolor=COLOURS["correct"]))

    def box(colour: str) -> dict[str, str]:
        return {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": COLOURS[colour]}

    places = [(-2.0, 1.75), (-2.65, 0.95), (-2.9, 0.2), (-2.7, -0.7), (-2.1, -1.65), (2.1, 1.75), (2.1, -1.75)]
    for (name, title), place in zip(SevenForces.factors().items(), places, strict=True):
        pressure = f"\n{forces.inputs[name]} of {forces.scale}" if forces else ""
        look = box("printed") if name.endswith("government") else None
        ax.text(*place, fill(title, 12) + pressure, ha="center", va="center", bbox=look)
    ax.text(0.9, 0, "The\ncompany", ha="center", va="center", weight="bold", bbox=box("guide"))

    def arrow(start: tuple[float, float], end: tuple[float, float], style: str, colour: str) -> None:
        look = {"arrowstyle": style, "color": COLOURS[colour], "linewidth": 1.8, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", end, start, arrowprops=look)

    arrow((-1.3, 0), (-0.2, 0), "<|-|>", "correct")
    arrow((2.3, -1.15), (1.9, -0.45), "-|>", "printed")
    ax.plot([2.9, 2.2, 2.7], [1.15, 0.9, 0.75], color=COLOURS["printed"], solid_joinstyle="miter")  # Lightning.
    arrow((2.7, 0.75), (2.0, 0.4), "-|>", "printed")
    return ax
