"""The fit to failure counts, against a likelihood written from the logistic distribution, and against pysrat."""

import json
import math
import pickle
from contextlib import suppress
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import expit
from scipy.stats import chi2, poisson

from optima import InputError, NoOptimumError, NotSolvedError
from optima.display.growth import draw_fit, goodness_of_fit
from optima.models import SoftwareRelease

CURVE = ("total_failures", "removal_rate", "learning")


def musa(system):
    pysrat = pytest.importorskip("pysrat", reason="Musa's counts come with pysrat, which is optional")
    return pd.read_csv(files(pysrat) / "datasets" / "musa" / f"sys{system}g.csv").fault


@cache
def fitted(system):
    if system == "simulated":
        return SoftwareRelease.fit(np.random.default_rng(1).poisson(means(40, 150, 0.15, 20)))
    return SoftwareRelease.fit(musa(system))


def means(periods, total_failures, removal_rate, learning):
    unseen = expit(math.log(learning) + math.log1p(-removal_rate) * np.arange(periods + 1))
    return -total_failures * np.diff(unseen) / unseen[0]


def profile(fit, name, value):
    """The best log-likelihood with one estimate held, by direct search."""
    free = [other for other in CURVE if other != name]

    def descent(logs):
        curve = dict(zip(free, np.exp(logs), strict=True)) | {name: value}
        return -poisson.logpmf(fit.counts, means(len(fit.counts), **curve)).sum()

    start = np.log([fit.inputs[other] or 0.1 for other in free])
    return -minimize(descent, start, method="Nelder-Mead", options={"fatol": 1e-8}).fun


def test_system_1_has_the_known_maximum():
    fit = fitted(1)
    assert fit.log_likelihood == pytest.approx(-172.6565, abs=5e-5)
    assert fit.expected == pytest.approx(means(96, *(fit.inputs[name] for name in CURVE)))
    assert fit.log_likelihood == pytest.approx(poisson.logpmf(fit.counts, fit.expected).sum(), rel=1e-12)
    assert fit.p_value < 0.001 and fit.dispersion > 2.5


@pytest.mark.parametrize(
    ("system", "peer"),
    [("simulated", "TruncatedLogistic"), (1, "TruncatedLogistic"), (17, "TruncatedLogistic"), (27, "Exponential")],
)
def test_fit_agrees_with_pysrat(system, peer):
    data = pytest.importorskip("pysrat.data.nhpp").NHPPData.from_intervals(counts=fitted(system).counts.astype(int))
    model = getattr(pytest.importorskip("pysrat.nhpp.models"), f"{peer}NHPP")
    with np.errstate(all="ignore"):
        theirs = model().fit(data, abstol=1e-9, reltol=1e-11)
    assert fitted(system).log_likelihood == pytest.approx(theirs.llf_, abs=1e-5)
    assert fitted(system).total_failures == pytest.approx(theirs.params_[0], rel=1e-3)


def test_a_best_fit_on_the_boundary_is_exactly_exponential():
    fit = fitted(27)
    assert fit.learning == fit.learning_interval[0] == 0 < fit.learning_interval[1]
    assert "boundary" in fit.note
    assert profile(fit, "learning", 0.01) < fit.log_likelihood
    assert SoftwareRelease.fit(fit.counts, exponential=True).inputs == pytest.approx(fit.inputs)


@pytest.mark.parametrize("system", ["simulated", 1, 27])
@pytest.mark.parametrize("name", CURVE)
def test_intervals_end_where_the_profile_has_dropped(system, name):
    fit = fitted(system)
    for end in filter(None, getattr(fit, f"{name}_interval")):
        drop = 2 * (fit.log_likelihood - profile(fit, name, end))
        assert drop == pytest.approx(fit.dispersion * chi2.ppf(0.95, 1), abs=1e-3)


def test_intervals_cover_the_truth_and_the_test_of_fit_accepts_it():
    truth, draw = dict(zip(CURVE, (300, 0.25, 12), strict=True)), np.random.default_rng(0)
    fits = [SoftwareRelease.fit(draw.poisson(means(20, **truth))) for _ in range(20)]
    for name, value in truth.items():
        assert sum(low < value < high for low, high in (getattr(fit, f"{name}_interval") for fit in fits)) >= 16
    assert 0.35 < np.mean([fit.p_value for fit in fits]) < 0.65


def test_large_counts_recover_the_curve():
    fit = SoftwareRelease.fit(means(40, 1e7, 0.2, 300).round())
    assert [fit.inputs[name] for name in CURVE] == pytest.approx([1e7, 0.2, 300], rel=1e-4)


def series(rates, dispersion, count):
    draw = np.random.default_rng(0)
    for _ in range(count):
        yield (
            draw.poisson(rates) if dispersion == 1 else draw.negative_binomial(rates / (dispersion - 1), 1 / dispersion)
        )


def accepted(rates, dispersion=1, count=40):
    fits = []
    for counts in series(rates, dispersion, count):
        with suppress(NoOptimumError, NotSolvedError):
            fits.append(SoftwareRelease.fit(counts))
    return fits


@pytest.mark.parametrize(
    ("rates", "dispersion"),
    [
        (np.full(10, 11), 1),
        (np.full(30, 11), 4),
        (np.linspace(2, 40, 20), 1),
        (np.minimum(np.arange(1, 21), 8) * 4, 1),
    ],
    ids=["constant", "constant in bursts", "rising", "rising to a level"],
)
def test_a_rate_that_never_falls_seldom_gets_a_fit(rates, dispersion):
    assert len(accepted(rates, dispersion)) <= 4


def test_growth_in_bursts_gets_a_fit_whose_intervals_cover():
    fits = accepted(means(30, 400, 0.2, 8), dispersion=4)
    assert np.mean([fit.dispersion for fit in fits]) == pytest.approx(4, rel=0.2)
    assert sum(fit.total_failures_interval[0] < 400 < fit.total_failures_interval[1] for fit in fits) >= 35


def test_weak_growth_and_a_peak_beyond_the_counts_get_no_fit():
    with pytest.raises(NoOptimumError, match="no reliability growth"):
        SoftwareRelease.fit(means(12, 5000, 0.3, 200).round())
    with pytest.raises(NoOptimumError, match="no reliability growth"):
        fitted(3)


@pytest.mark.parametrize(
    "counts",
    [[200, 110, 55, 30, 16, 12, 9, 11, 10, 9, 12, 10, 11, 9, 10], [10**6, 10**5, 10**4] + [0] * 1000 + [1]],
    ids=["a floor", "a failure that the curve rules out"],
)
def test_a_curve_that_misses_the_latest_counts_gives_no_forecast(counts):
    with pytest.raises(NotSolvedError, match="do not follow the model's curve"):
        SoftwareRelease.fit(counts)


def test_an_interval_with_no_upper_end_is_strict_json():
    fit = SoftwareRelease.fit([0] * 165 + [1, 6, 1, 0])
    assert fit.learning_interval[1] == math.inf
    assert json.loads(json.dumps(fit.as_dict(), allow_nan=False))["learning_interval"][1] is None


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([4] * 12, "no reliability growth"),
        ([12, 9, 14, 10, 11, 13, 9, 12, 10, 10], "no reliability growth .* 0.19, where"),
        ([1, 2, 4, 8, 16], "no reliability growth"),
        ([5, 1, 1, 1, 9], "no reliability growth"),
        ([0, 0, 0, 3], "no reliability growth"),
        ([0, 0, 1, 30], "no reliability growth"),
        ([0, 0, 0], "no failures"),
        ([7, 0, 0], "shorter periods"),
        ([0, 3, 5, 0], "shorter periods"),
        ([0] * 400 + [1, 50, 1, 0], "leave out the empty periods"),
    ],
)
def test_counts_without_a_finite_estimate_say_why(counts, message):
    with pytest.raises(NoOptimumError, match=message):
        SoftwareRelease.fit(counts)


def test_failures_in_the_last_period_alone_have_no_exponential_estimate():
    with pytest.raises(NoOptimumError, match="no reliability growth"):
        SoftwareRelease.fit([0, 0, 0, 3], exponential=True)


def test_system_5_shows_no_growth():
    with pytest.raises(NoOptimumError, match="no reliability growth"):
        SoftwareRelease.fit(musa(5))


def test_system_1_has_no_exponential_estimate():
    with pytest.raises(NoOptimumError, match="exponential kind"):
        SoftwareRelease.fit(musa(1), exponential=True)


@pytest.mark.parametrize("counts", [[], [3, 1], [3, -1, 2], [3, 1.5, 1], [3, math.nan, 1], [[3, 2, 1]], "321", None])
def test_bad_counts_are_refused(counts):
    with pytest.raises(InputError, match=r"^counts must"):
        SoftwareRelease.fit(counts)


def test_a_fit_is_frozen_and_gives_a_model_that_cannot_release_in_the_past():
    fit = fitted("simulated")
    assert fit.model(fix_success=0.9) == SoftwareRelease(**fit.inputs, fix_success=0.9)
    assert fit.model(testing_cost=1e6, reliability_floor=0).solve().release_period == len(fit.counts)
    assert pickle.loads(pickle.dumps(fit)).model() == fit.model()
    with pytest.raises(AttributeError, match="frozen"):
        fit.learning = 0


def test_the_plot_shows_the_counts_and_the_curve():
    fit = SoftwareRelease.fit([6, 3, 1, 0])
    curve, counted = draw_fit(fit)[0].lines
    assert list(counted.get_ydata()) == [6, 9, 10, 10]
    assert curve.get_ydata()[-1] == pytest.approx(10)
    assert "too few failures" in goodness_of_fit(fit)
