"""The line as the solvers see it, and the inputs that describe its processing times."""

import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from optima.errors import InputError
from optima.inputs import Floats, Input

# Every solver returns these durations in this order, and then the time spent on each type of rework.
MEASURES = ("machine_busy", "machine_blocked", "rework_busy", "rework_idle")


@dataclass(frozen=True)
class Erlang:
    """Exponential stages in a row, each with the same rate. It spares the slow import of ``scipy.stats``."""

    stages: int
    rate: float

    @property
    def erlang(self) -> Self:
        return self

    def survival(self, times: Floats) -> Floats:
        from scipy.special import gammaincc

        return np.asarray(gammaincc(self.stages, self.rate * times))

    def quantile(self, shares: Floats) -> Floats:
        from scipy.special import gammaincinv

        return np.asarray(gammaincinv(self.stages, shares) / self.rate)

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        return generator.gamma(self.stages, 1 / self.rate, count)


@dataclass(frozen=True, repr=False)
class Distribution:
    """A ``scipy.stats`` distribution, in either of its two interfaces."""

    source: Any

    @property
    def _classic(self) -> bool:
        return hasattr(self.source, "ppf")

    @property
    def _family(self) -> str:
        return str(getattr(getattr(self.source, "dist", None), "name", ""))

    @property
    def erlang(self) -> Erlang | None:
        if self._family not in ("expon", "erlang", "gamma") or self.source.support()[0] != 0:
            return None
        # The skewness gives the shape in any unit of time, where the variance can leave the range of a float.
        mean, skewness = map(float, self.source.stats("ms"))
        shape = 4 / skewness**2
        return Erlang(round(shape), round(shape) / mean) if abs(shape - round(shape)) < 1e-13 * shape else None

    @np.errstate(all="ignore")  # Far in a tail, scipy can overflow on its way to 0.
    def survival(self, times: Floats) -> Floats:
        return np.asarray(self.source.sf(times) if self._classic else self.source.ccdf(times))

    def quantile(self, shares: Floats) -> Floats:
        # A far quantile only places a point of the quadrature, so scipy's doubts about its digits do not matter.
        with warnings.catch_warnings(action="ignore"):
            return np.asarray(self.source.ppf(shares) if self._classic else self.source.icdf(shares))

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        if self._classic:
            return np.asarray(self.source.rvs(size=count, random_state=generator))
        return np.asarray(self.source.sample(count, rng=generator))

    def __repr__(self) -> str:
        if self._family in ("", "Distribution"):
            return repr(self.source)
        named = (f"{name}={value}" for name, value in self.source.kwds.items())
        return f"{self._family}({', '.join([*map(str, self.source.args), *named])})"


Time = Erlang | Distribution  # A processing time.


@dataclass(frozen=True)
class Line:
    """``shares`` split the parts that need rework among the types. With ``any_part``, every part can block."""

    machine: Time
    reworks: tuple[Time, ...]
    p_rework: float
    shares: Floats
    any_part: bool


class Distributions(Input[Any]):
    """A distribution that may be left out or, with ``several``, a list of them."""

    def __init__(self, symbol: str, meaning: str, *, several: bool = False) -> None:
        super().__init__(None, symbol, "time", meaning)
        self.several = several

    @property
    def allowed(self) -> str:
        return "a continuous scipy.stats distribution with no negative values" + ", or a list of such" * self.several

    def convert(self, value: Any) -> Any:
        if not self.several:
            return self._one(value)
        return tuple(map(self._one, value if isinstance(value, list | tuple) and value else [value]))

    def _one(self, value: Any) -> Distribution:
        time = value if isinstance(value, Distribution) else Distribution(value)
        shares = np.array([0.1234, 0.5432, 0.8765])
        try:
            lowest = float(time.source.support()[0])
            # Only a continuous distribution with valid parameters gives these shares back.
            continuous = np.allclose(1 - time.survival(time.quantile(shares)), shares, rtol=0, atol=1e-6)
        except (AttributeError, TypeError, ValueError):
            raise self.refusal(value) from None
        if not (continuous and lowest >= 0):
            raise InputError(f"{self.name} must be {self.allowed}, got {' '.join(repr(time).split())}")
        return time
