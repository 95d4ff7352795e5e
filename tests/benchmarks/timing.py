"""What every benchmark shares. Each module beside this one has a ``measure()`` that yields measurements."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    """A ratio to a peer (unit "×", at least ``target``) or a time (unit "s" or "times", under ``target``)."""

    what: str
    value: float
    unit: str
    target: float
    method: str

    @property
    def met(self):
        return self.value >= self.target if self.unit == "×" else self.value < self.target


def seconds(work, repeats=3):
    """The shortest of several runs, which is the one least disturbed by the rest of the machine."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
