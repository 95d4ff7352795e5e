"""The solutions of a table's scenarios, and the ways in which a table may print an output."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import Enum
from numbers import Real
from typing import Any

import pandas as pd

from optima.errors import OptimaError
from optima.model import OK, Model
from optima.results import plain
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
        if self is Measure.DIFFERENCE:
            return level - base
        if not base:
            return math.nan
        share = (level - base) / abs(base)
        return {
            Measure.PERCENT: 100 * share,
            Measure.SIGNED_PERCENT: 100 * (level - base) / base,
            Measure.SHARE: share,
            Measure.RATIO: level / base,
        }[self]


def objective_of(model: type[Model]) -> str | None:
    return model.objective_name() if issubclass(model, Optimisation) else None


class Solutions(BaseCase):
    """Solves scenarios together, and each only once."""

    def __init__(self, model: type[Model], given: Mapping[str, Any], *, proving: bool = True) -> None:
        super().__init__(model, given)
        self._proving = proving
        self._solved: dict[Scenario, Mapping[Any, Any]] = {}

    def _arguments(self, scenario: Scenario) -> dict[str, Any]:
        changed = {name: stepped(self.base_value(name, scenario), step) for name, step in scenario.steps}
        return self.given | scenario.stated | changed

    def solve(self, scenarios: Iterable[Scenario], *, singly: bool = False) -> None:
        """In a batch, a fast case skips the proof. ``singly``, none does."""
        batches: dict[Items, dict[Scenario, dict[str, Any]]] = defaultdict(dict)
        for scenario in dict.fromkeys(scenario for scenario in scenarios if scenario not in self._solved):
            try:
                inputs = self._arguments(scenario)
            except OptimaError as error:
                self._solved[scenario] = {"status": str(error)}
            else:
                batches[tuple((name, inputs.pop(name)) for name in self.options if name in inputs)][scenario] = inputs
        for options, batch in batches.items():
            self._solved.update(zip(batch, self._batch(list(batch.values()), dict(options), singly), strict=True))

    def _single(self, inputs: dict[str, Any], options: dict[str, Any]) -> Mapping[Any, Any]:
        try:
            result = self.model(**inputs).solve(**options)
        except OptimaError as error:
            return {"status": str(error)}
        return result.as_dict() | {"status": OK, "proved": result.proved, "warnings": "; ".join(result.warnings)}

    def _batch(self, rows: list[dict[str, Any]], options: dict[str, Any], singly: bool) -> list[Mapping[Any, Any]]:
        if singly or not objective_of(self.model):  # Only an optimisation gains from a data frame.
            return [self._single(row, options) for row in rows]
        try:
            names = dict.fromkeys(name for row in rows for name in row)
            columns = {name: [row.get(name, self.model.declared[name].default) for row in rows] for name in names}
            frame = pd.DataFrame({name: pd.Series(column, dtype=object) for name, column in columns.items()})
            solved = self.model.solve_many(frame.reindex(range(len(rows))), proving=self._proving, **options)
            return list(solved.to_dict("records"))
        except OptimaError as error:
            return [{"status": str(error)}] * len(rows)

    def failure(self, scenario: Scenario) -> str:
        """Why a scenario has no solution, or nothing."""
        status = self._solved[scenario]["status"]
        return "" if status == OK else str(status)

    def warning(self, scenario: Scenario) -> str:
        return str(plain(self._solved[scenario].get("warnings")) or "")

    def proved(self, *scenarios: Scenario) -> bool | None:
        """Whether the optimum of every one is proved, or ``None`` for a model that has no proof."""
        return all(self._solved[one].get("proved") for one in scenarios) if objective_of(self.model) else None

    def level(self, scenario: Scenario, output: str) -> float:
        """An output of a scenario that was solved, or NaN if it is no number."""
        value = self._solved[scenario].get(output)
        return float(value) if isinstance(value, Real) else math.nan

    def value(
        self, at: Scenario, output: str, measure: Measure, decimals: int | None = None, start: Scenario | None = None
    ) -> float:
        """A change is from ``start``, or the base case. With ``decimals``, it is between levels as printed."""
        if measure is Measure.LEVEL:
            return self.level(at, output)
        levels = [self.level(one, output) for one in (at, start or at.unvaried)]
        return measure.change(*(level if decimals is None else round(level, decimals) for level in levels))
