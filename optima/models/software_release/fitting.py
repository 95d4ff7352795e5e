"""The failure curve fitted to counts, and whether they bear it out.

Counts may come in bursts, so the tests use a quasi-likelihood.
"""

from typing import Any, Generic, TypeVar

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import chdtrc, chdtri, kl_div

from optima import InputError, Model, NoOptimumError, NotSolvedError
from optima.inputs import REQUIRED, Array, Floats, checked_choice
from optima.models.software_release.likelihood import Likelihood, as_input
from optima.results import Output, Result, plain

Release = TypeVar("Release", bound=Model)
_CURVE = ("total_failures", "removal_rate", "learning")
_COUNTS = Array(REQUIRED, "", "", "", dimensions=1, at_least=0, at_most=10**6, whole=True).called("counts")

# The 5% points of likelihood ratios whose null lies on a boundary: even mixtures of chi-squared laws with 1 and 2
# degrees of freedom, and with 0 and 1.
_GROWTH, _FALL = 5.14, 2.71
_MISFIT = 8  # Simulated counts that do follow a curve exceed this less than once in a hundred series.
_POOLED = 5  # The usual least expected count for a class of Pearson's test.


class GrowthFit(Result, Generic[Release]):
    """A failure curve fitted by maximum likelihood, as ``SoftwareRelease.fit`` returns it.

    Each estimate has a 95% profile-likelihood ``..._interval``, which allows for the ``dispersion``: how many
    times the Poisson variance the counts have, and at least 1. An upper end is infinite (``None`` in ``as_dict``)
    when the counts set none. ``p_value`` is that of Pearson's test of Poisson counts about the curve, or ``None``
    when the failures are too few. ``counts`` and ``expected`` hold the failures in each period, seen and fitted.
    """

    counts: Floats
    expected: Floats
    _model: type[Release]

    def __init__(self, model: Any, counts: Any, exponential: bool) -> None:
        counts = _COUNTS.validate(counts)
        estimated = len(_CURVE) - checked_choice("exponential", exponential)
        if len(counts) < estimated:
            raise InputError(
                f"counts must cover at least {estimated} periods, one for each estimate, got {len(counts)}"
            )
        likelihood = Likelihood(counts, exponential)
        best, point = likelihood.maximum()
        curve = {name: as_input(index, point[index]) for index, name in enumerate(_CURVE)}
        expected = model(**curve).expected_failures(np.arange(len(counts)), 1)
        expected.setflags(write=False)
        scale = dispersion(counts, expected, estimated)
        require_growth(counts, expected, best - likelihood.without_growth(), scale)
        require_fit(counts, expected)
        values: dict[str, Any] = curve | {
            "log_likelihood": best,
            "periods_tested": len(counts),
            "dispersion": scale,
            "p_value": pearson(counts, expected, estimated),
            "note": "Learning is at its boundary, 0. " * (not curve["learning"] and not exponential)
            + "Counts cannot identify fix_success or error_generation.",
        }
        outputs = [Output("log_likelihood", "", "", "Full Poisson log-likelihood")]
        level = best - scale * chdtri(1, 0.05) / 2
        for index, name in enumerate(_CURVE):
            values[f"{name}_interval"] = tuple(likelihood.end(point, index, level, side) for side in (0, 1))
            item = model.declared[name]
            outputs += [
                Output(name, item.symbol, item.unit, item.meaning),
                Output(f"{name}_interval", "", item.unit, "95% profile-likelihood interval"),
            ]
        outputs += [
            Output("periods_tested", "", "periods", "Periods counted"),
            Output("dispersion", "", "", "Variance of the counts, as a multiple of the Poisson variance"),
            Output("p_value", "", "", "Chance of so poor a fit if the counts are Poisson about the curve"),
            Output("note", "", "", "What to bear in mind"),
        ]
        super().__init__("Fitted failure curve", outputs, values)
        vars(self).update(counts=counts, expected=expected, _model=model)

    def as_dict(self, *, warnings: bool = True) -> dict[str, Any]:
        """The estimates and their uncertainty by name, in the types that strict JSON has."""
        return {name: plain(value) for name, value in super().as_dict(warnings=warnings).items()}

    @property
    def inputs(self) -> dict[str, Any]:
        """The model's inputs that the counts give: the curve, and the periods already tested."""
        return {name: vars(self)[name] for name in (*_CURVE, "periods_tested")}

    def model(self, **inputs: Any) -> Release:
        """The model with the fitted curve, and these inputs added or put in its place."""
        return self._model(**self.inputs | inputs)


def _residuals(counts: Floats, expected: Floats) -> tuple[Floats, float]:
    """Pearson's residuals, damped so that one stray failure cannot swamp the rest, and their total Poisson variance."""
    return (counts - expected) / np.sqrt(expected + 1), np.sum(expected / (expected + 1))


def dispersion(counts: Floats, expected: Floats, estimated: int) -> float:
    """How many times the Poisson variance the counts have about the curve. Less than 1 is put down to chance."""
    residuals, variance = _residuals(counts, expected)
    return max(1.0, float(residuals @ residuals / variance * len(counts) / max(len(counts) - estimated, 1)))


def require_growth(counts: Floats, expected: Floats, gain: float, scale: float) -> None:
    """Refuse a curve whose fall could be chance. ``gain`` is its log-likelihood less that of no growth."""
    # A rate that rises and then stays level also gains, so the curve must beat itself with its fall levelled off.
    means = np.maximum(expected, np.finfo(float).tiny)
    fall = counts @ (np.log(means) - np.log(isotonic_regression(means).x))
    for ratio, needed, rival in (2 * gain / scale, _GROWTH, "never falls"), (2 * fall / scale, _FALL, "levels off"):
        if ratio < needed:
            raise NoOptimumError(
                f"no estimate: the counts show no reliability growth beyond chance, since a failure rate that {rival} "
                f"fits them about as well (likelihood-ratio statistic {max(ratio, 0):.2f}, where {needed} is needed); "
                "test for longer"
            )


def require_fit(counts: Floats, expected: Floats) -> None:
    """Refuse a curve that misses the total of the latest counts, from any period on, since a forecast extends those."""
    residuals, variance = _residuals(counts, expected)
    # Differences between neighbours measure the bursts, and leave out a misfit that would otherwise excuse itself.
    scale = max(1, np.sum(np.diff(residuals) ** 2) / (2 * variance))
    seen, means = counts[::-1].cumsum(), expected[::-1].cumsum()
    worst = (deviances := 2 * kl_div(seen, means)).argmax()
    if deviances[worst] > _MISFIT * scale:
        raise NotSolvedError(
            f"no forecast: the counts do not follow the model's curve, whose best fit expects {means[worst]:.4g} "
            f"failures from period {len(counts) - worst} on, against {seen[worst]:.0f} counted; "
            "if the program or its testing changed, fit only the periods since then"
        )


def pearson(counts: Floats, expected: Floats, estimated: int) -> float | None:
    """Pearson's test, with neighbouring periods pooled until each class expects enough failures."""
    starts, pooled = [0], 0.0
    for period, mean in enumerate(expected, 1):
        pooled += mean
        if pooled >= _POOLED:
            starts.append(period)
            pooled = 0.0
    starts.pop()  # What is left over joins the last class.
    if len(starts) <= estimated:
        return None
    seen, means = np.add.reduceat(counts, starts), np.add.reduceat(expected, starts)
    return float(chdtrc(len(starts) - estimated, ((seen - means) ** 2 / means).sum()))
