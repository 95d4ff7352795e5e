"""Works back from printed results to the inputs that gave them.

A few cells give a value, and that value is believed only if it then predicts the other cells.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq, least_squares

from optima.checking.printed import last_digit, matches, significant
from optima.checking.reading import inferring, note_read, watching
from optima.checking.slips import slips
from optima.checking.tables import Printed
from optima.errors import OptimaError
from optima.fuzzy import Fuzzy

# Given trial inputs and the positions of some cells, the value of each of those cells.
Predict = Callable[[Mapping[str, float], Sequence[int]], Sequence[float]]
# A cell's value at these inputs.
ValueOf = Callable[[Printed, dict[str, float]], float]
MOST_DIGITS = 6
PIVOTS = 3
# Close to the stated value first, then out to a factor of a thousand either way.
FACTORS = sorted(k**way for k in (1, 1.005, 1.02, 1.05, 1.15, 1.4, 2, 4, 12, 40, 120, 400, 1200) for way in (-1, 1))


def by_vertex(inputs: Mapping[str, Any]) -> dict[str, float]:
    """The inputs as plain numbers: the vertices of a fuzzy ``x`` become ``x[1]``, ``x[2]`` and so on."""
    flat: dict[str, float] = {}
    for name, value in inputs.items():
        fuzzy = isinstance(value, Fuzzy)
        flat |= {f"{name}[{n}]": v for n, v in enumerate(value.vertices, 1)} if fuzzy else {name: value}
    return flat


def with_changes(inputs: Mapping[str, Any], changes: Mapping[str, float]) -> dict[str, Any]:
    """The inputs with some changed, named as by ``by_vertex``. Vertices out of order raise ``InputError``."""
    changed = {**inputs, **{name: value for name, value in changes.items() if "[" not in name}}
    for name, value in changed.items():
        if isinstance(value, Fuzzy):
            changed[name] = Fuzzy(*(changes.get(key, v) for key, v in by_vertex({name: value}).items()))
    return changed


def _predicted(predict: Predict, inputs: Mapping[str, float], cells: Sequence[int]) -> list[float]:
    try:
        return list(predict(inputs, cells))
    except OptimaError:
        return [np.nan] * len(cells)


def _predictor(value_of: ValueOf, cells: Sequence[Printed], known: Mapping[str, float]) -> Predict:
    return lambda trial, wanted: [value_of(cells[place], {**known, **trial}) for place in wanted]


def infer(value_of: ValueOf, used: Sequence[Printed], start: Mapping[str, float]) -> dict[str, float]:
    """Positive inputs, each with as few digits as possible, that give these cells. ``start`` need only be rough."""
    with inferring(*start):
        printed = [cell.text for cell in used]
    predict, cells = _predictor(value_of, used, {}), range(len(printed))
    numbers, units = np.array(printed, float), np.array([last_digit(text) for text in printed], float)

    def fit(free: Mapping[str, float], fixed: Mapping[str, float]) -> tuple[dict[str, float], float]:
        def misses(logs: Sequence[float]) -> list[float]:
            """Each error, in units of the last printed digit."""
            values = _predicted(predict, {**fixed, **dict(zip(free, np.exp(logs), strict=True))}, cells)
            return list(np.nan_to_num((values - numbers) / units, nan=1e9))

        logs = least_squares(misses, np.log(list(free.values())), diff_step=1e-6, max_nfev=60).x if free else []
        return dict(zip(free, np.exp(logs).tolist(), strict=True)), float(np.mean(np.square(misses(logs))))

    free, _ = fit(start, {})
    fixed: dict[str, float] = {}
    for digits in range(1, MOST_DIGITS + 1):
        # The values that are nearest to round go first: each one fixed sharpens the others.
        for name in sorted(free, key=lambda name: abs(significant(free[name], digits) / free[name] - 1)):
            trial = fixed | {name: significant(free[name], digits)}
            rest, mean_square = fit({other: value for other, value in free.items() if other != name}, trial)
            if mean_square <= 0.5**2:  # No worse than rounding can make it.
                fixed, free = trial, rest
    return {name: (fixed | free)[name] for name in start}


@dataclass(frozen=True)
class Suspect:
    """Another value for one input, solved from the cell at position ``used``, and how well it predicts.

    ``mended`` counts the other mismatched cells that it gives, and ``left`` the cells that it does not give.
    """

    input: str
    stated: float
    value: float
    used: int
    mended: int
    left: int

    @property
    def digits(self) -> int:
        """How many digits had to be fitted: none for a common slip."""
        if self.value in dict(slips(self.stated)):
            return 0
        return next((n for n in range(1, MOST_DIGITS + 1) if significant(self.value, n) == self.value), 17)


def _solutions(predict: Predict, name: str, stated: float, cell: int, text: str) -> Iterator[float]:
    """The values of one input that give one cell exactly."""

    def miss(value: float) -> float:
        return _predicted(predict, {name: value}, [cell])[0] - float(text)

    trials = [(stated or 1) * factor for factor in dict.fromkeys(FACTORS)]
    points = [(value, miss(value)) for value in sorted([*trials, *([0.0] if stated == 0 else [])])]
    for (low, below), (high, above) in pairwise(points):
        for _ in range(12):  # Where one end is not a valid input, close in on the edge of what is.
            if np.isnan(below) == np.isnan(above):
                break
            middle = (low + high) / 2
            there, known = miss(middle), above if np.isnan(below) else below
            if np.isnan(below) == (np.isnan(there) or there * known <= 0):
                low, below = middle, there
            else:
                high, above = middle, there
        if below * above <= 0 and below != above:
            try:
                yield float(brentq(miss, low, high, xtol=1e-300, rtol=1e-9, disp=False))
            except ValueError:  # The model has no answer somewhere in between.
                continue


def _simplest_first(exact: float, stated: float) -> list[float]:
    """The common slips of the stated value that lie near a solution, and then its roundings."""
    near = [slipped for slipped, _ in slips(stated) if abs(slipped - exact) <= 0.05 * abs(exact)]
    return list(dict.fromkeys(near + [significant(exact, digits) for digits in range(1, MOST_DIGITS + 1)]))


def suspects(
    predict: Predict,
    printed: Sequence[str],
    stated: Mapping[str, float],
    agrees: Callable[[str, float], bool] = matches,
) -> list[Suspect]:
    """The single changes to the ``stated`` inputs that account for the mismatched cells, best first.

    A change is solved from one cell. It is listed only if it then gives at least one other mismatched
    cell, and leaves at most a fifth as many cells wrong as there were.
    """
    cells = range(len(printed))

    def wrong(inputs: Mapping[str, float]) -> set[int]:
        values = _predicted(predict, inputs, cells)
        return {cell for cell in cells if np.isnan(values[cell]) or not agrees(printed[cell], values[cell])}

    mismatched = wrong({})
    if len(mismatched) < 2:
        return []
    # The cells with the most digits pin a value down best.
    pivots = sorted(mismatched, key=lambda cell: (-abs(float(printed[cell]) / float(last_digit(printed[cell]))), cell))

    def trials(name: str, pivot: int) -> Iterator[Suspect]:
        for exact in _solutions(predict, name, stated[name], pivot, printed[pivot]):
            for value in _simplest_first(exact, stated[name]):
                given = _predicted(predict, {name: value}, [pivot])[0]
                if not np.isnan(given) and agrees(printed[pivot], given):
                    left = wrong({name: value})
                    yield Suspect(name, stated[name], value, pivot, len(mismatched - left - {pivot}), len(left))
                    if not left or len(left) > 0.8 * len(mismatched) > 4:  # More digits cannot help.
                        break

    found: list[Suspect] = []
    # A later pivot is needed only if the one before may itself be a misprint.
    for pivot in pivots[:PIVOTS]:
        found += [s for name in stated for s in trials(name, pivot) if s.mended and s.left <= len(mismatched) / 5]
        if any(suspect.left == 0 for suspect in found):
            break
    best: dict[str, Suspect] = {}
    for suspect in sorted(found, key=lambda suspect: (suspect.left, suspect.digits)):
        best.setdefault(suspect.input, suspect)
    return list(best.values())


def suspects_in(value_of: ValueOf, cells: Sequence[Printed], stated: Mapping[str, float]) -> list[Suspect]:
    """The ``suspects`` for a paper's cells. Only those from which one was solved count as used."""
    with watching():
        printed = [cell.text for cell in cells]
    found = suspects(_predictor(value_of, cells, stated), printed, stated)
    for suspect in found:
        with inferring(suspect.input):
            note_read(cells[suspect.used].id)
    return found
