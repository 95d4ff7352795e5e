"""Looks for one cause of a table's mismatches: a way of rounding, another value for an input, or both."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_UP, Context, Decimal
from functools import cache, partial

from optima.auditing.claims import Claim, missed
from optima.auditing.solutions import Solutions
from optima.checking.inference import Suspect, by_vertex, suspects, with_changes
from optima.checking.printed import as_decimal, last_digit, matches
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
        return (
            f"{self.change}{slip}. Solved from {self.solved_from}, "
            f"it predicts {self.predicts} more and leaves {self.leaves} unexplained"
        )


@dataclass(frozen=True)
class Rounding:
    """A way to round, other than to the nearest: its ``mode`` in the decimal module, and its ``rule`` in words."""

    mode: str
    is_up: bool
    rule: str

    def of(self, value: float, printed: str) -> float:
        if not math.isfinite(value) or as_decimal(printed) is None:
            return value
        unit = last_digit(printed)
        # The solver's noise must not carry a round value to its neighbour.
        steps = Decimal(f"{value / float(unit):.6f}").quantize(Decimal(1), self.mode, Context(prec=700))
        return float(steps * unit)

    def agrees(self, printed: str, value: float) -> bool:
        return matches(printed, self.of(value, printed))


_USUAL = (
    Rounding(ROUND_DOWN, False, "every value is cut off at its last digit, not rounded"),
    Rounding(ROUND_UP, True, "every value is raised to its next last digit, not taken to the nearest"),
)
# These two differ from the others only where a value is negative.
_SIGNED = (
    Rounding(ROUND_FLOOR, False, "every value is lowered to its last digit, negative ones too"),
    Rounding(ROUND_CEILING, True, "every value is raised to its next last digit, negative ones towards zero"),
)


def described(suspect: Suspect, solved_from: str) -> Diagnosis:
    name, _, vertex = suspect.input.rstrip("]").partition("[")
    return Diagnosis(
        input=name,
        value=suspect.value,
        stated=suspect.stated,
        vertex=int(vertex) if vertex else None,
        solved_from=solved_from,
        predicts=suspect.mended,
        leaves=suspect.left,
        slip=name_slip(suspect.stated, suspect.value),
    )


class Diagnoser:
    """Solves legible claims again with one input, or one fuzzy vertex, changed wherever the table takes it as given.

    That is in the base case. An input that every row gives is still a suspect, if most give it the same value.
    """

    def __init__(self, claims: Sequence[Claim], solutions: Solutions) -> None:
        self._claims, self._solutions = claims, solutions
        self._unproved = Solutions(solutions.model, solutions.given, proving=False)
        scenarios = dict.fromkeys(claim.scenario for claim in claims)
        self._in_columns = {name for name in solutions.model.declared if all(name in dict(s.values) for s in scenarios)}
        self._stated: dict[str, float] = {}
        for name in (item.name for item in solutions.model.numeric_inputs()):
            giving = [one for one in scenarios if name in self._in_columns or name not in dict(one.values)]
            held = [by_vertex({name: solutions.base_value(name, Scenario(one.base + one.values))}) for one in giving]
            counts = Counter(pair for vertices in held for pair in vertices.items() if pair[1] is not None)
            self._stated |= {key: float(value) for (key, value), count in counts.items() if 2 * count > len(held)}

    def _changed(self, key: str, value: float, scenario: Scenario) -> Scenario:
        """The scenario with this value wherever it has the stated one. A ``key`` names an input or a vertex."""
        name = key.partition("[")[0]

        def put(items: Items, old: object) -> Items:
            if by_vertex({name: old}).get(key) != self._stated[key]:
                return items
            new = with_changes({name: old}, {key: round(value) if isinstance(old, int) else value})
            return tuple((dict(items) | new).items())

        values = scenario.values
        if name in self._in_columns and name in dict(values):
            values = put(values, self._solutions.validated(name, dict(values)[name]))
        return Scenario(put(scenario.base, self._solutions.base_value(name, scenario)), values, scenario.steps)

    def under(self, trial: Mapping[str, float], claims: Sequence[Claim], solutions: Solutions) -> Sequence[Claim]:
        """The claims with the inputs on trial."""
        for key, value in trial.items():
            change = cache(partial(self._changed, key, value))
            claims = [claim.moved(change, solutions=solutions) for claim in claims]
        return claims

    def _predict(self, trial: Mapping[str, float], wanted: Sequence[int]) -> list[float]:
        """The search for a cause tries thousands of values, so it proves none."""
        return [claim.value for claim in self.under(trial, [self._claims[at] for at in wanted], self._unproved)]

    def diagnose(self) -> tuple[list[Suspect], Rounding | None]:
        """The suspects, best first, and the table's way of rounding if it is not to the nearest."""
        # A way of rounding is held to the standard of a suspect: one cell suggests it, and it must predict another.
        if len({(claim.printed, claim.value) for claim in missed(self._claims)}) < 2:
            return [], None
        for rounding in (*_USUAL, *_SIGNED):
            if all(rounding.agrees(claim.printed, claim.value) for claim in self._claims):
                return [], rounding
        printed = [claim.printed for claim in self._claims]
        for way in (None, *_USUAL):  # Beside another way of rounding, a suspect must leave nothing wrong.
            found = suspects(self._predict, printed, self._stated, way.agrees if way else matches)
            if kept := [suspect for suspect in found if not (way and suspect.left)]:
                return kept, way
        return [], None
