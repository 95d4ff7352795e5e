"""Whether the counts bear out a fitted curve. They may come in bursts, so the tests use a quasi-likelihood."""

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import chdtrc, kl_div

from optima.errors import NoOptimumError, NotSolvedError
from optima.inputs import Floats

# The 5% points of likelihood ratios whose null lies on a boundary: even mixtures of chi-squared laws with 1 and 2
# degrees of freedom, and with 0 and 1.
_GROWTH, _FALL = 5.14, 2.71
_MISFIT = 8  # Simulated counts that do follow a curve exceed this less than once in a hundred series.
_POOLED = 5  # The usual least expected count for a class of Pearson's test.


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
