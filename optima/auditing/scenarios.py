"""The scenarios of a table, their solutions, and the ways in which a table may print an output."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from numbers import Real
from typing import Any

import pandas as pd

from optima.errors import InputError, OptimaError
from optima.model import OK, Model
from optima.results import plain, readable
from optima.solving.optimisation import Optimisation

Item = tuple[str, Any]
Items = tuple[Item, ...]


@dataclass(frozen=True)
class Scenario:
    """Inputs that the table gives its ``base`` case, and those that it varies: to ``values``, or by ``steps``."""

    base: Items = ()
    values: Items = ()
    steps: Items = ()

    @property
    def unvaried(self) -> Scenario:
        return Scenario(self.base)

    @property
    def parts(self) -> tuple[Items, Items, Items]:
        return self.base, self.values, self.steps

    def with_values(self, values: Mapping[Item, Any]) -> Scenario:
        return Scenario(*(tuple((item[0], values.get(item, item[1])) for item in part) for part in self.parts))

    def differences(self, other: Scenario) -> set[str]:
        """The inputs that the two do not share."""
        pairs = zip(self.parts, other.parts, strict=True)
        return {name for mine, theirs in pairs for name, _ in set(mine) ^ set(theirs)}

    def described(self, without: Iterable[Item] = ()) -> str:
        """Its inputs in words, but for those that the whole table shares."""
        values = [item for item in (dict(self.base) | dict(self.values)).items() if item not in without]
        parts = [f"{name} = {readable(value)}" for name, value in values]
        return ", ".join([*parts, *(f"{name} {100 * step:+.6g}%" for name, step in self.steps)]) or "base case"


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


def stepped(value: Any, step: float) -> Any:
    """A value changed by a share, without the noise that would make 10 + 10% anything but 11."""
    if value is None or isinstance(value, str | bool):
        raise InputError("a percentage step needs a base value that is a number")
    changed = value * (1 + step)
    return float(f"{changed:.14g}") if isinstance(changed, float) else changed


class Solutions:
    """Solves scenarios together, and each only once. ``given`` are inputs and options for all of them."""

    def __init__(self, model: type[Model], given: Mapping[str, Any], *, proving: bool = True) -> None:
        self.model, self._options, self._proving = model, model.solve_options(), proving
        self.given = {name: self._valid(name, value) for name, value in given.items()}
        self._solved: dict[Scenario, Mapping[Any, Any]] = {}

    def _valid(self, name: str, value: Any) -> Any:
        return value if name in self._options else self.model.declaration(name).validate(value)

    def is_same(self, name: str, one: Any, other: Any) -> bool:
        try:
            return readable(self._valid(name, one), 10) == readable(self._valid(name, other), 10)
        except InputError:
            return False

    def base_value(self, name: str, scenario: Scenario) -> Any:
        stated = self.given | dict(scenario.base)
        return self._valid(name, stated[name] if name in stated else self.model.declared[name].default)

    def _arguments(self, scenario: Scenario) -> dict[str, Any]:
        changed = {name: stepped(self.base_value(name, scenario), step) for name, step in scenario.steps}
        return self.given | dict(scenario.base) | dict(scenario.values) | changed

    def solve(self, scenarios: Iterable[Scenario], *, singly: bool = False) -> None:
        """In a batch, a fast case skips the proof. ``singly``, none does."""
        batches: dict[Items, dict[Scenario, dict[str, Any]]] = defaultdict(dict)
        for scenario in dict.fromkeys(scenario for scenario in scenarios if scenario not in self._solved):
            try:
                inputs = self._arguments(scenario)
            except OptimaError as error:
                self._solved[scenario] = {"status": str(error)}
            else:
                batches[tuple((name, inputs.pop(name)) for name in self._options if name in inputs)][scenario] = inputs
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
