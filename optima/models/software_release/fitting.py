"""The result of fitting the failure curve to counts."""

from typing import Any, Generic, TypeVar

import numpy as np
from scipy.special import chdtri

from optima import InputError, Model
from optima.inputs import REQUIRED, Array, Floats, checked_choice
from optima.models.software_release.diagnostics import dispersion, pearson, require_fit, require_growth
from optima.models.software_release.likelihood import Likelihood, as_input
from optima.results import Output, Result, plain

Release = TypeVar("Release", bound=Model)
_CURVE = ("total_failures", "removal_rate", "learning")
_COUNTS = Array(REQUIRED, "", "", "", dimensions=1, at_least=0, at_most=10**6, whole=True).called("counts")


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
