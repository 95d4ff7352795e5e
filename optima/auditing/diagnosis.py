"""Looks for one cause of a table's mismatches: a way of rounding, another value for an input, or both."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_UP, Context, Decimal
from functools import cache
from typing import Any

from optima.auditing.claims import Claim, solve
from optima.auditing.solutions import Solutions
from optima.checking.inference import Suspect, by_vertex, suspects, with_changes
from optima.checking.printed import last_digit, matches
from optima.checking.slips import name_slip
from optima.results import readable
from optima.tables.plain import Items, Scenario


@dataclass(frozen=True)
class Diagnosis:
    """Another ``value`` for an input (or for one ``vertex`` of it, counted from 1) that accounts for mismatches.

    It was solved from the cell ``solved_from``. It then ``predicts`` so many other mismatched cells, and
    ``leaves`` so many wrong. ``slip`` names the likely slip, if there is one.
    """

    input: str
    value: float
    stated: float
    vertex: int | None
    solved_from: str
    predicts: int
    leaves: int
    slip: str

    @property
    def change(self) -> str:
        name = self.input if self.vertex is None else f"vertex {self.vertex} of {self.input}"
        return f"{name} = {readable(self.value)} in place of {readable(self.stated)}"

    def __str__(self) -> str:
        slip = f" ({self.slip})" if self.slip else ""
        record = f"it predicts {self.predicts} more and leaves {self.leaves} unexplained"
        return f"{self.change}{slip}. Solved from {self.solved_from}, {record}"


def described(suspect: Suspect, solved_from: str) -> Diagnosis:
    name, _, vertex = suspect.input.rstrip("]").partition("[")
    slip = name_slip(suspect.stated, suspect.value)
    position = int(vertex) if vertex else None
    return Diagnosis(name, suspect.value, suspect.stated, position, solved_from, suspect.mended, suspect.left, slip)


@dataclass(frozen=True)
class Rounding:
    mode: str
    rule: str

    def of(self, value: float, printed: str) -> float:
        if not math.isfinite(value):
            return value
        unit = last_digit(printed)
        # The solver's noise must not carry a round value to its neighbour.
        steps = Decimal(f"{value / float(unit):.6f}").quantize(Decimal(1), self.mode, Context(prec=700))
        return float(steps * unit)

    def agrees(self, printed: str, value: float) -> bool:
        return matches(printed, self.of(value, printed))


TRUNCATED = Rounding(ROUND_DOWN, "every value is cut off at its last digit, not rounded")
ROUNDED_UP = Rounding(ROUND_UP, "every value is raised to its next last digit, not taken to the nearest")
# These two differ from the others only where a value is negative.
FLOORED = Rounding(ROUND_FLOOR, "every value is lowered to its last digit, negative ones too")
CEILED = Rounding(ROUND_CEILING, "every value is raised to its next last digit, negative ones towards zero")


class Diagnoser:
    """Solves the table again with one input, or one fuzzy vertex, changed wherever the table takes it as given."""

    def __init__(self, claims: Sequence[Claim], solutions: Solutions) -> None:
        self._claims, self._solutions = claims, solutions
        self._unproved = Solutions(solutions.model, solutions.given, proving=False)
        scenarios = list(dict.fromkeys(claim.scenario for claim in claims))
        self.stated: dict[str, float] = {}
        self._in_columns: set[str] = set()
        for item in solutions.model.numeric_inputs():
            held = [solutions.base_value(item.name, s) for s in scenarios if item.name not in dict(s.values)]
            if not held:  # Every row gives it. It is still a suspect if most give the same value.
                held = [item.validate(dict(scenario.values)[item.name]) for scenario in scenarios]
                self._in_columns.add(item.name)
            counts = Counter(pair for value in held for pair in by_vertex({item.name: value}).items())
            usual = (pair for pair, count in counts.items() if 2 * count > len(held) and pair[1] is not None)
            self.stated |= {key: float(value) for key, value in usual}

    def _with(self, items: Items, name: str, old: Any, trial: Mapping[str, float]) -> Items:
        """The items with one input changed, if its old value is the one under suspicion."""
        changes = {
            key: trial[key]
            for key, value in by_vertex({name: old}).items()
            if key in trial and value == self.stated[key]
        }
        if isinstance(old, int):
            changes = {key: round(value) for key, value in changes.items()}
        return tuple((dict(items) | with_changes({name: old}, changes)).items()) if changes else items

    def _changed(self, scenario: Scenario, trial: Mapping[str, float]) -> Scenario:
        base, values = scenario.base, scenario.values
        for name in {key.partition("[")[0] for key in trial}:
            if name in self._in_columns and name in dict(values):
                old = self._solutions.model.declared[name].validate(dict(values)[name])
                values = self._with(values, name, old, trial)
            base = self._with(base, name, self._solutions.base_value(name, scenario), trial)
        return Scenario(base, values, scenario.steps)

    def predict(self, trial: Mapping[str, float], wanted: Sequence[int], *, final: bool = False) -> list[float]:
        """The search for a cause tries thousands of values, so only the ``final`` one, for verdicts, is proved."""
        solutions = self._solutions if final or not trial else self._unproved
        changed = cache(lambda scenario: self._changed(scenario, trial))
        claims = [self._claims[index].moved(changed) for index in wanted]
        solve(claims, solutions)
        return [claim.value(solutions) for claim in claims]

    def diagnose(self) -> tuple[list[Suspect], Rounding | None]:
        """The suspects, best first, and the table's way of rounding if it is not to the nearest."""
        printed = [claim.printed for claim in self._claims]
        values = self.predict({}, range(len(printed)))
        # A way of rounding is held to the standard of a suspect: one cell suggests it, and it must predict another.
        if len({pair for pair in zip(printed, values, strict=True) if not matches(*pair)}) < 2:
            return [], None
        for rounding in (TRUNCATED, ROUNDED_UP, FLOORED, CEILED):
            if all(map(rounding.agrees, printed, values)):
                return [], rounding
        if found := suspects(self.predict, printed, self.stated):
            return found, None
        for rounding in (TRUNCATED, ROUNDED_UP):
            if found := [one for one in suspects(self.predict, printed, self.stated, rounding.agrees) if not one.left]:
                return found, rounding
        return [], None
