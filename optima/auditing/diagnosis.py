"""Looks for one cause of a table's mismatches: a way of rounding, another value for an input, or both."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_UP, Context, Decimal
from functools import cache, partial

from optima.auditing.claims import Claim, altered, grouped, missed, rows_of, updated
from optima.auditing.lost_in_print import rounded_inputs, units_out
from optima.auditing.policies import at_printed_policy
from optima.auditing.solutions import Solutions
from optima.checking.inference import Suspect, by_vertex, estimates, suspects, with_changes
from optima.checking.printed import as_decimal, last_digit, matches
from optima.checking.slips import name_slip
from optima.results import readable
from optima.tables.plain import Item, Items, Scenario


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
    ``digits`` has the printed text of the table's inputs.
    """

    def __init__(self, claims: Sequence[Claim], solutions: Solutions, digits: Mapping[Item, str]) -> None:
        self._claims, self._digits = claims, digits
        self._held = {claim.index: claim for claim in at_printed_policy(claims)}
        # The same trials recur for each allowance, and a claim keeps its value.
        self._moved = cache(lambda claim, *trial: claim.moved(partial(self._changed, *trial), solutions=self._unproved))
        # Hundreds of values are tried, so none is proved. A policy that the search finds is an account all the same.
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
            values = put(values, self._unproved.validated(name, dict(values)[name]))
        return Scenario(put(scenario.base, self._unproved.base_value(name, scenario)), values, scenario.steps)

    def _under(self, trial: Mapping[str, float], claims: Sequence[Claim]) -> Sequence[Claim]:
        """The claims with the inputs on trial."""
        for key, value in trial.items():
            claims = [self._moved(claim, key, value) for claim in claims]
        return claims

    def _predict(self, claims: Sequence[Claim], trial: Mapping[str, float], wanted: Sequence[int]) -> Iterable[float]:
        return (claim.value for claim in self._under(trial, [claims[at] for at in wanted]))

    def _fitting(self, claims: Sequence[Claim], trial: Mapping[str, float], wanted: Sequence[int]) -> Iterable[float]:
        """Each value at the optimum, or as printed if it follows from the printed policy or from an unrounded input.

        A trial must give that policy too. Without a trial any will do, since what follows from it is no evidence.
        """
        tried = self._under(trial, [claims[at] for at in wanted])
        off_policy = {one.scenario for one in missed(tried) if trial and one.output in one.solutions.decisions}
        held = [self._held[x.index] for x in missed(tried) if x.index in self._held and x.scenario not in off_policy]
        fits = {one.index: one for one in self._under(trial, held) if one.follows}
        asked = [
            (row, self._rounded_inputs(updated(row, fits.values()), claims))
            for row in rows_of(one for one in tried if one.is_legible)
        ]
        fits |= {one.index: one for row, inputs in asked if any(inputs) for one in missed(row)}
        return [float(one.printed) if one.index in fits else one.value for one in tried]

    def _rounded_inputs(self, row: Sequence[Claim], stated: Sequence[Claim]) -> Iterable[Item]:
        """The inputs whose rounding accounts for what a trial leaves of a row's miss.

        That must be a slight share of it, the more so in a table of two rows, which fit easily by chance.
        """
        before, after = (max(map(units_out, missed(one)), default=0) for one in (updated(row, stated), row))
        is_slight = 0 < after <= before * (0.1 if len(grouped(stated, "scenario")) > 2 else 0.01)
        return rounded_inputs(altered(row, solutions=self._unproved), self._digits, leniently=True) if is_slight else ()

    def mended(self, suspect: Suspect, claims: Sequence[Claim]) -> list[float]:
        """The value of each claim under a suspect, on the reading that fits."""
        return list(self._fitting(claims, {suspect.input: suspect.value}, range(len(claims))))

    def diagnose(self, progress: Callable[[float], object]) -> tuple[list[Suspect], Rounding | None]:
        """The suspects, best first, and the table's way of rounding if it is not to the nearest."""
        # A way of rounding is held to the standard of a suspect: one cell suggests it, and it must predict another.
        if len({(claim.printed, claim.value) for claim in missed(self._claims)}) < 2:
            return [], None
        for rounding in (*_USUAL, *_SIGNED):
            if all(rounding.agrees(claim.printed, claim.value) for claim in self._claims):
                return [], rounding
        printed = [claim.printed for claim in self._claims]
        # Three rows, so that two can outvote a wrong one. A middling one is first: the worst may hold a jump.
        rows = sorted(
            filter(missed, grouped(self._claims, "scenario")),
            key=lambda row: -math.prod(1 + units_out(one) for one in row),
        )
        ranks = dict.fromkeys(len(rows) * share // 4 for share in (2, 1, 0))
        sample = [self._claims.index(claim) for rank in ranks for claim in rows[rank]]
        exact, lenient = partial(self._predict, self._claims), partial(self._fitting, self._claims)
        # One row rules out most inputs. The rest are refined on all the sample: as if the table was worked at the
        # optimum, and failing that, as if at its printed policies.
        estimated = estimates(exact, printed, sample[: max(3, len(rows[0]))], self._stated, lambda x: progress(x / 2))
        for done, claims in (0.5, self._claims), (0.75, updated(self._claims, self._held.values())):
            estimated = estimates(
                partial(self._predict, claims),
                printed,
                sample,
                estimated,
                lambda share: progress(done + share / 4),  # noqa: B023 (it is called at once)
                opening=(0.01, 0.0),
            )
            # A value that fits exactly goes before a simpler one that needs an allowance for rounding.
            for predict, way in (exact, None), (lenient, None), *((exact, way) for way in _USUAL):
                found = suspects(predict, printed, sample, self._stated, estimated, way.agrees if way else matches)
                if found and (predict is lenient or not found[0].left):
                    return found, way
        return [], None
