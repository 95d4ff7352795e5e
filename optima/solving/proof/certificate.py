"""What a proof shows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from optima.results import Preformatted


@dataclass(frozen=True, repr=False)
class Certificate(Preformatted):
    """The global optimum of ``objective`` over ``box`` lies from ``lower`` to ``upper``, proved or not.

    ``status`` is "proved" when ``policy`` is feasible, its objective lies in that interval, and the interval
    is within one part in a million (for an optimum at zero, within 1e-9 at most). Otherwise it is "not proved",
    ``reason`` says why, and ``better`` is a feasible policy that beats this one, if one was found. Nothing is
    claimed outside the box.
    """

    status: str
    objective: str
    lower: float
    upper: float
    box: Mapping[str, tuple[float, float]]
    policy: Mapping[str, float]
    boxes: int
    reason: str
    better: Mapping[str, float] | None = None

    @property
    def proved(self) -> bool:
        return self.status == "proved"

    def as_dict(self) -> dict[str, Any]:
        mappings = {name: dict(value) for name, value in vars(self).items() if isinstance(value, Mapping)}
        return vars(self) | mappings | {"proved": self.proved}

    def __repr__(self) -> str:
        interval = f"[{_outward(self.lower, -1)}, {_outward(self.upper, 1)}]"
        better = ", ".join(f"{name} = {value:.8g}" for name, value in (self.better or {}).items())
        lines = [
            f"{self.status}: {self.reason}",
            *([f"  a better policy is {better}"] if better else []),
            f"  best {self.objective} in {interval}, after {self.boxes:,} boxes",
            *(f"  over {name} in [{low:.6g}, {high:.6g}]" for name, (low, high) in self.box.items()),
            "  nothing is claimed outside this box",
        ]
        return "\n".join(lines)


def _outward(value: float, way: int) -> str:
    """Ten digits, rounded away from the interval, so that the shown ends enclose it too."""
    return f"{value + way * abs(value) * 1e-9:.10g}" if math.isfinite(value) else str(value)
