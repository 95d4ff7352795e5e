"""The solutions of a table's scenarios, and the ways in which a table may print an output."""

import math
from collections.abc import Mapping
from enum import Enum
from numbers import Real
from typing import Any

import pandas as pd

from optima.errors import OptimaError
from optima.model import OK, Model
from optima.solving.optimisation import Optimisation
from optima.tables.plain import BaseCase, Items, Scenario, stepped


class Measure(Enum):
    """What a printed value is, given its output's level in the scenario and in the base case."""

    LEVEL = "levels"
    PERCENT = "percentage changes"
    SIGNED_PERCENT = "percentages of the base value, with its sign"
    SHARE = "changes as shares of the base value"
    DIFFERENCE = "differences from the base value"
    RATIO = "ratios to the base value"

    def change(self, level: float, base: float) -> float:
        divisor = base or math.nan  # A share of nothing is no number.
        return {
            Measure.PERCENT: 100 * ((level - base) / abs(divisor)),
            Measure.SIGNED_PERCENT: 100 * (level - base) / divisor,
            Measure.SHARE: (level - base) / abs(divisor),
            Measure.DIFFERENCE: level - base,
            Measure.RATIO: level / divisor,
        }[self]


def objective_of(model: type[Model]) -> str | None:
    return model.objective_name() if issubclass(model, Optimisation) else None


class Solutions(BaseCase):
    """Solves a scenario when it is first asked about, in one batch with all that are ``expected`` by then.

    In a batch, a fast case skips the proof, and without ``proving`` all may. Solved ``singly``, none does.
    """

    def __init__(
        self, model: type[Model], given: Mapping[str, Any], *, proving: bool = True, singly: bool = False
    ) -> None:
        super().__init__(model, given)
        self.expected: list[Scenario] = []
        self._proving = proving
        self._singly = singly or not objective_of(model)  # Only an optimisation gains from a data frame.
        self._solved: dict[Scenario, Mapping[Any, Any]] = {}

    def _solution(self, scenario: Scenario) -> Mapping[Any, Any]:
        if scenario not in self._solved:
            self._solve([scenario] if self._singly else [scenario, *self.expected])
            self.expected.clear()
        return self._solved[scenario]

    def _solve(self, scenarios: list[Scenario]) -> None:
        """Those that are new make one batch for each setting of the options."""
        batches: dict[Items, dict[Scenario, dict[str, Any]]] = {}
        for scenario in (scenario for scenario in dict.fromkeys(scenarios) if scenario not in self._solved):
            try:
                changed = {name: stepped(self.base_value(name, scenario), step) for name, step in scenario.steps}
                inputs = self.given | scenario.stated | changed
                options = tuple((name, inputs.pop(name)) for name in self.options if name in inputs)
                batches.setdefault(options, {})[scenario] = inputs
            except OptimaError as error:
                self._solved[scenario] = {"status": str(error)}
        for options, batch in batches.items():
            try:
                self._solved.update(zip(batch, self._results(list(batch.values()), dict(options)), strict=True))
            except OptimaError as error:
                self._solved.update({scenario: {"status": str(error)} for scenario in batch})

    def _results(self, rows: list[dict[str, Any]], options: dict[str, Any]) -> list[Mapping[Any, Any]]:
        if self._singly:
            result = self.model(**rows[0]).solve(**options)
            return [result.as_dict() | {"status": OK, "proved": result.proved, "warnings": "; ".join(result.warnings)}]
        defaults = {name: self.model.declared[name].default for row in rows for name in row}
        frame = pd.DataFrame([defaults | row for row in rows], dtype=object)
        return list(self.model.solve_many(frame, proving=self._proving, **options).to_dict("records"))

    def failure(self, scenario: Scenario) -> str:
        """Why a scenario has no solution, or nothing."""
        status = self._solution(scenario)["status"]
        return "" if status == OK else str(status)

    def warning(self, scenario: Scenario) -> str:
        return str(self._solution(scenario).get("warnings", ""))

    def proved(self, *scenarios: Scenario) -> bool | None:
        """Whether the optimum of every one is proved, or ``None`` for a model that has no proof."""
        return all(self._solution(one).get("proved") for one in scenarios) if objective_of(self.model) else None

    def level(self, scenario: Scenario, output: str) -> float:
        """An output of a scenario, or NaN if it is no number."""
        value = self._solution(scenario).get(output)
        return float(value) if isinstance(value, Real) else math.nan

    def value(
        self, at: Scenario, output: str, measure: Measure, decimals: int | None = None, start: Scenario | None = None
    ) -> float:
        """A change is from ``start``, or the base case. With ``decimals``, it is between levels as printed."""
        if measure is Measure.LEVEL:
            return self.level(at, output)
        levels = [self.level(one, output) for one in (at, start or at.unvaried)]
        return measure.change(*(level if decimals is None else round(level, decimals) for level in levels))
