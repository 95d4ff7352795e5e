"""How much an agreement is worth: tests of random values, and the odds that a departure is no accident."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from optima.checking.printed import Value, as_decimal, as_number, last_digit

LEVEL = 0.05  # The chance that a sound paper has any of its random values rejected.
ODDS = 100  # How much likelier a departure must make the other cells than chance does.
LUCKY_PASS = 0.1  # The chance that we grant a wrong account of passing a test that the stated one fails.


@dataclass(frozen=True)
class Random:
    """What a random method gives for a cell: the ``expected`` value, and the p-value of any printed one.

    ``description`` names what the printed value is compared with, such as "100 simulated runs".
    """

    expected: Value | None
    p_value: Callable[[float], float]
    description: str

    def subject_to(self, law: str, holds: Callable[[float], bool]) -> "Random":
        """The same test, which also rejects a printed value that breaks a law of its row.

        A ``CrossCheck`` would hold against every account of the cell, and this law holds against only one.
        Like a cross-check, it reads the row only when the cell is judged, and can only reject.
        """
        return Random(self.expected, lambda x: self.p_value(x) if holds(x) else 0.0, f"{law} and {self.description}")


def holm_level(p_values: Iterable[float]) -> float:
    """The level at which Holm's method stops: it rejects just the p-values below it.

    It holds for any dependence between the cells, and those of one run are strongly dependent.

    >>> holm_level([0.04, 0.001, 0.03])
    0.025
    """
    ordered = sorted(p_values)
    levels = (LEVEL / left for left in range(len(ordered), 0, -1))
    return next((level for p_value, level in zip(ordered, levels, strict=True) if p_value >= level), LEVEL)


def chance_of_a_hit(printed: str, stated: Value | None) -> float:
    """The chance that an arbitrary change, as large as the miss of the stated value, gives the printed one.

    >>> chance_of_a_hit("5", 4), round(chance_of_a_hit("251.32", 252.32), 3), chance_of_a_hit("-", 3.0)
    (0.3333333333333333, 0.005, 0.5)
    """
    number = as_number(printed)
    if number is None:
        return 0.5
    gap = abs(number)
    if stated is not None and not isinstance(stated, str) and math.isfinite(stated):
        gap = min(gap, abs(number - stated))
    unit = float(last_digit(printed)) if as_decimal(printed) is not None else 1 / abs(float(printed.split("/")[1]))
    return min(0.5, unit / (2 * gap + unit))


def log_odds(hits: Iterable[float], misses: Iterable[float]) -> float:
    """The log of a likelihood ratio, given each cell's chance of a hit.

    It sets a departure that gives each cell with chance one half against luck, so every miss counts against it.
    """
    return sum(math.log(0.5 / chance) for chance in hits) + sum(math.log(0.5 / (1 - chance)) for chance in misses)
