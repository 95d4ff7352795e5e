"""How well a fitted failure curve follows its counts."""

from typing import Any

import numpy as np
from scipy.stats import poisson

from optima.display.figures import COLOURS, axes, figure
from optima.display.markup import Html
from optima.models.software_release.fitting import GrowthFit


def draw_fit(fit: GrowthFit[Any], period: str = "period") -> Any:
    """Two sets of axes: failures so far, and in each ``period``. ``[0].figure.savefig(...)`` saves them."""
    so_far, each = panels = axes(2, height=4.8, sharex=True)
    edges = np.arange(len(fit.counts) + 1)
    curve, seen = COLOURS["correct"], COLOURS["printed"]
    so_far.plot(edges, np.append(0, fit.expected.cumsum()), color=curve, label="fitted")
    so_far.plot(edges[1:], fit.counts.cumsum(), ".", color=seen, markersize=4, label="counted")
    low, high = poisson.interval(0.95, fit.expected)
    each.stairs(high, edges + 0.5, baseline=low, fill=True, color=curve, alpha=0.15, label="95% range")
    each.plot(edges[1:], fit.expected, color=curve)
    each.plot(edges[1:], fit.counts, ".", color=seen, markersize=4, clip_on=False, zorder=3)
    for panel, label in ((so_far, "failures so far"), (each, f"failures per {period}")):
        panel.set(xlabel=f"testing ({period}s)", ylabel=label)
        panel.legend()
    return panels


def goodness_of_fit(fit: GrowthFit[Any], period: str = "period") -> Html:
    """The counts against the fitted curve, as a figure for a notebook. ``period`` names the unit of time."""
    test = "There are too few failures for a test of fit."
    if fit.p_value is not None:
        size = "below 0.001" if fit.p_value < 0.001 else f"of {fit.p_value:.2g}"
        test = f"Pearson's test of fit gives a p-value {size}."
    return figure(
        draw_fit(fit, period),
        f"The fitted curve and the counts. If the model is true, each {period}'s count falls in the shaded range "
        f"with a chance of at least 95%. {test}",
        f"Counted and fitted failures over {len(fit.counts)} {period}s, as running totals and for each {period}.",
    )
