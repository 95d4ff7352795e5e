"""The solutions of a table's scenarios, and the ways in which a table may print an output."""

import math
from collections.abc import Callable, Container, Mapping
from enum import Enum
from itertools import chain, product
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from optima import OptimaError, Optimisation
from optima.auditing.feasibility import rooms
from optima.model import OK, Model
from optima.tables.plain import BaseCase, Scenario, stepped

Solution = Mapping[Any, Any]
Method = Callable[[list[Scenario]], list[Solution]]
MOST_PROVED = 100  # Scenarios, which is more than most papers print. Beyond them a batch saves much time.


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

    In a batch, a fast case skips the proof, and without ``proving`` all may. Solved ``singly``, as are the scenarios of
    a small table, none does. Where a scenario holds some decisions, the others are at their best. If it holds them all,
    the model is only evaluated, whether or not that policy is feasible.
    """

    def __init__(
        self, model: type[Model], given: Mapping[str, Any], *, proving: bool = True, singly: bool = False
    ) -> None:
        super().__init__(model, given)
        self.expected: list[Scenario] = []
        self.statement: Any = model.statement() if issubclass(model, Optimisation) else None
        self.limits = self.statement.limits if self.statement else []
        wholes = [item.symbol for item in self.statement.wholes] if self.statement else []
        self.wholes = [name for name, symbol in self.decisions.items() if symbol in wholes]
        self._fuzzy_options = self.options.keys() & {"method", "defuzzify"}  # No other bears on a given policy.
        self._proving = proving
        self._singly = singly or not self.decisions  # Only an optimisation gains from a data frame.
        self._solved: dict[Scenario, Solution] = {}

    def held(self, scenario: Scenario) -> dict[str, Any]:
        """The decisions, or other outputs, that are held at a value."""
        return {name: value for name, value in (self.given | scenario.stated).items() if name in self.holdable}

    def is_fixed(self, scenario: Scenario) -> bool:
        """Whether every decision is held, so that there is no optimum to find or to prove."""
        return bool(self.decisions) and self.held(scenario).keys() >= self.decisions.keys()

    def inputs(self, scenario: Scenario) -> dict[str, Any]:
        """The inputs and options that are not left at the example."""
        changed = {name: stepped(self.base_value(name, scenario), step) for name, step in scenario.steps}
        return {k: value for k, value in (self.given | scenario.stated | changed).items() if k not in self.holdable}

    def _only(self, names: Container[str], scenario: Scenario) -> dict[str, Any]:
        return {name: value for name, value in self.inputs(scenario).items() if name in names}

    def model_at(self, scenario: Scenario) -> Any:
        return self.model(**self._only(self.model.declared, scenario))

    def _solution(self, scenario: Scenario) -> Solution:
        if scenario not in self._solved:
            self._solve([scenario] if self._singly else [scenario, *self.expected])
            self.expected.clear()
        return self._solved[scenario]

    def _solve(self, scenarios: list[Scenario]) -> None:
        new = [scenario for scenario in dict.fromkeys(scenarios) if scenario not in self._solved]
        singly = self._singly or (self._proving and len(self._solved) + len(new) <= MOST_PROVED)
        batches: dict[tuple[Method, object], list[Scenario]] = {}
        for scenario in new:
            try:
                batches.setdefault(self._batch(scenario, singly), []).append(scenario)
            except OptimaError as error:
                self._solved[scenario] = {"status": str(error)}
        for (method, _), batch in batches.items():
            try:
                self._solved.update(zip(batch, method(batch), strict=True))
            except OptimaError as error:
                self._solved.update({scenario: {"status": str(error)} for scenario in batch})

    def _batch(self, scenario: Scenario, singly: bool) -> tuple[Method, object]:
        """How a scenario is solved, and what it shares with the others of its batch."""
        options, held = tuple(self._only(self.options, scenario).items()), tuple(self.held(scenario))
        fuzzy = held and self.model_at(scenario).fuzzy_inputs  # This also tests the inputs.
        if self.is_fixed(scenario):
            return self._evaluated, tuple(self.inputs(scenario).items()) if fuzzy else None
        if singly or fuzzy:
            return self._alone, scenario
        return (self._completed, held) if held else (self._together, options)

    def _columns(self, batch: list[Scenario]) -> dict[str, Any]:
        """An array for each numeric input, and for each held value."""
        defaults = {item.name: item.default for item in self.model.numeric_inputs()}
        rows = [defaults | self._only(defaults, scenario) | self.held(scenario) for scenario in batch]
        return {name: np.array([row[name] for row in rows]) for name in rows[0] if all(name in row for row in rows)}

    def _evaluated(self, batch: list[Scenario]) -> list[Solution]:
        """Beside the outputs stands the room that each limit has, at the worst ends of any fuzzy inputs."""
        model, inputs = self.model_at(batch[0]), self._columns(batch)
        policy, fuzzy = {name: inputs[name] for name in self.decisions}, model.fuzzy_inputs
        options = self._only(self._fuzzy_options, batch[0])
        columns: dict[Any, Any] = {
            x.name: model.profile(x.name, **options, **policy)
            if fuzzy
            else model.profile_many(x.symbol, inputs, **policy)
            for x in model.outputs
        }
        corners = [dict(zip(fuzzy, ends, strict=True)) for ends in product(*(x.cut(0) for x in fuzzy.values()))]
        for room in chain(*map(rooms, self.limits)):
            columns[room] = np.min([model.profile_many(room, inputs | ends, **policy) for ends in corners], axis=0)
        return list(pd.DataFrame(columns).assign(status=OK).to_dict("records"))

    def _completed(self, batch: list[Scenario]) -> list[Solution]:
        symbols = {output.name: output.symbol for output in self.model.outputs}
        solver = self.model_at(batch[0]).solver().given(tuple(symbols[name] for name in self.held(batch[0])))
        solved = solver.solve([x.astype(float) for x in self._columns(batch).values()], len(batch), proving=False)
        status = [str(solved.faults.get(row, OK)) for row in range(len(batch))]
        return list(pd.DataFrame(solved.outputs).assign(status=status).to_dict("records"))

    def _alone(self, batch: list[Scenario]) -> list[Solution]:
        model, held = self.model_at(batch[0]), self.held(batch[0])
        options = self._only(self._fuzzy_options if held else self.options, batch[0])
        result = model.best_given(**options, **held) if held else model.solve(**options)
        return [result.as_dict() | {"status": OK, "proved": result.proved, "warnings": "; ".join(result.warnings)}]

    def _together(self, batch: list[Scenario]) -> list[Solution]:
        rows = [self._only(self.model.declared, scenario) for scenario in batch]
        defaults = {name: self.model.declared[name].default for row in rows for name in row}
        frame = pd.DataFrame([defaults | row for row in rows], dtype=object)
        options = self._only(self.options, batch[0])
        return list(self.model.solve_many(frame, proving=self._proving, **options).to_dict("records"))

    def failure(self, scenario: Scenario) -> str:
        """Why a scenario has no solution, or nothing."""
        status = self._solution(scenario)["status"]
        return "" if status == OK else str(status)

    def warning(self, scenario: Scenario) -> str:
        return str(self._solution(scenario).get("warnings", ""))

    def proved(self, *scenarios: Scenario) -> bool | None:
        """Whether the optimum of every one is proved, or ``None`` where there is nothing to prove."""
        proofs = [self._solution(one).get("proved") for one in scenarios if not self.is_fixed(one)]
        return all(proofs) if self.decisions and proofs else None

    def level(self, scenario: Scenario, output: object) -> float:
        """An output of a scenario, or NaN if it is no number."""
        value = self._solution(scenario).get(output)
        return float(value) if isinstance(value, Real) else math.nan

    def objective(self, scenario: Scenario) -> float:
        return self.level(scenario, str(objective_of(self.model)))

    def value(
        self, at: Scenario, output: str, measure: Measure, decimals: int | None = None, start: Scenario | None = None
    ) -> float:
        """A change is from ``start``, or the base case. With ``decimals``, it is between levels as printed."""
        if measure is Measure.LEVEL:
            return self.level(at, output)
        levels = [self.level(one, output) for one in (at, start or at.unvaried)]
        return measure.change(*(level if decimals is None else round(level, decimals) for level in levels))
