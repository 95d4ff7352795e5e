"""The result of fitting the failure curve to counts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from html import escape
from textwrap import fill
from typing import Any, Generic, TypeVar

import numpy as np
from scipy.special import chdtrc, chdtri

from optima.errors import InputError
from optima.inputs import REQUIRED, Array, Choice, Floats
from optima.model import Model
from optima.models.software_release.likelihood import LEARNING, Likelihood, as_input
from optima.results import Output, Result, plain

Release = TypeVar("Release", bound=Model)
_CURVE = ("total_failures", "removal_rate", "learning")
_RISK = 0.05
_POOLED = 5  # The usual least expected count for a class of Pearson's test.


class _Arguments(Model):
    counts = Array(REQUIRED, "", "", "Failures in each period", dimensions=1, at_least=0, at_most=10**6, whole=True)
    exponential = Choice((False, True), "Hold learning at 0")


class GrowthFit(Result, Generic[Release]):
    """A failure curve fitted by maximum likelihood, as ``SoftwareRelease.fit`` returns it.

    Each estimate has a 95% profile-likelihood ``..._interval``. An upper end is infinite (``None`` in
    ``as_dict``) when the counts set none. ``p_value`` is that of Pearson's test of fit, or ``None`` when
    the failures are too few. ``counts`` and ``expected`` hold the failures in each period, seen and fitted.
    """

    counts: Floats
    expected: Floats
    _model: type[Release]

    def __init__(self, model: Any, counts: Any, exponential: bool) -> None:
        counts = _Arguments(counts=counts, exponential=exponential).counts
        estimated = len(_CURVE) - exponential
        if len(counts) < estimated:
            raise InputError(
                f"counts must cover at least {estimated} periods, one for each estimate, got {len(counts)}"
            )
        likelihood = Likelihood(counts, exponential)
        best, point = likelihood.maximum()
        values: dict[str, Any] = {"log_likelihood": best, "periods_tested": len(counts)}
        outputs = [Output("log_likelihood", "", "", "Full Poisson log-likelihood")]
        for index, name in enumerate(_CURVE):
            held = exponential and index == LEARNING
            ends = (0.0, 0.0) if held else likelihood.interval(point, index, best - chdtri(1, _RISK) / 2)
            values[name] = as_input(index, point[index])
            values[f"{name}_interval"] = tuple(as_input(index, end) for end in ends)
            item = model.declared[name]
            outputs += [
                Output(name, item.symbol, item.unit, item.meaning),
                Output(f"{name}_interval", "", item.unit, "95% profile-likelihood interval"),
            ]
        expected = model(**{name: values[name] for name in _CURVE}).expected_failures(np.arange(len(counts)), 1)
        expected.setflags(write=False)
        values["p_value"] = _pearson(counts, expected, estimated)
        values["note"] = " ".join(_notes(values, expected, exponential))
        outputs += [
            Output("periods_tested", "", "periods", "Periods counted"),
            Output("p_value", "", "", "Chance of so poor a fit if the model is true"),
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

    def _rows(self) -> list[tuple[str, str, str]]:
        # The note is prose, and goes below the figures.
        rows = [row for row in super()._rows() if row[0] != "note"]
        return [(name, value.replace("none]", "no limit]"), unit) for name, value, unit in rows]

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{fill(self.note, 100)}"

    def _repr_html_(self) -> str:
        return f"{super()._repr_html_()}<p>{escape(self.note)}</p>"


def _pearson(counts: Floats, expected: Floats, estimated: int) -> float | None:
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


def _notes(values: dict[str, Any], expected: Floats, exponential: bool) -> Iterator[str]:
    if values["learning"] == 0 and not exponential:
        yield "The best fit lies on the boundary, learning = 0: the curve is exponential."
    if expected[-1] >= expected[-2]:
        yield "The fitted failure rate is still rising: reliability growth is forecast, not seen."
    if values["total_failures_interval"][1] == math.inf:
        yield "The counts do not rule out no reliability growth, so total_failures has no upper limit."
    if values["p_value"] is not None and values["p_value"] < _RISK:
        yield "The counts stray from the curve more than Poisson counts would, so the intervals may be too narrow."
    yield "Counts cannot identify fix_success or error_generation."
