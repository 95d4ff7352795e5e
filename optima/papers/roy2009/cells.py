"""Every cell of the four tables, recomputed."""

from collections.abc import Callable, Hashable
from functools import cache, partial
from typing import Any

import numpy as np

from optima.checking.kit import (
    Account,
    Accounts,
    Fuzzy,
    Loss,
    Paper,
    Printed,
    Random,
    Values,
    last_digit,
    loss_of,
    truncated,
)
from optima.models.random_horizon import RandomHorizon
from optima.papers.roy2009 import SETTINGS
from optima.papers.roy2009.method import errors, trial
from optima.papers.roy2009.published import (
    ALL_THREE,
    AS_STATED,
    EXAMPLE,
    FUZZY_RATE,
    LEVELS,
    Departures,
    optimum,
    profit,
)

DEPARTURES = "a tenth of the stated λ and two changes to eq. (24) (and digits cut off, in Tables 2 to 4)"
# Profit falls as R rises, so one end of a cut gives each return of (29) and (30).
RATES = {
    "optimistic": Fuzzy(*FUZZY_RATE).cut(LEVELS["optimistic"])[0],
    "pessimistic": Fuzzy(*FUZZY_RATE).cut(1 - LEVELS["pessimistic"])[1],
}


def setting(cell: Printed) -> tuple[float, float]:
    """The β and θ of a cell."""
    return SETTINGS.get(cell.column) or (cell.key("beta"), cell.key("theta"))


def inputs_of(cell: Printed) -> dict[str, float]:
    return {
        **dict(zip(("stock_sensitivity", "deterioration"), setting(cell), strict=True)),
        "net_discount_rate": RATES.get(cell.column) or float(cell.keys.get("R", EXAMPLE["net_discount_rate"])),
        "horizon_rate": float(cell.keys.get("lambda", EXAMPLE["horizon_rate"])),
    }


def is_base_profit(cell: Printed) -> bool:
    """Whether the cell is a profit of Table 1, or a repeat of one."""
    return cell.column == "profit" or cell.keys.get("change") == "*"


def quantity(cell: Printed) -> Hashable:
    if is_base_profit(cell):
        return setting(cell)
    return "no change" if cell.keys.get("change") == "00" else None


def tabulated(paper: Paper, solve: Callable[..., Any]) -> dict[Printed, float]:
    """Each cell's value, given a function from arrays of inputs to the best cycle times and profits."""
    rows = [inputs_of(cell) for cell in paper.cells]
    inputs = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    cycles, profits = solve(**inputs)
    bases = solve(stock_sensitivity=inputs["stock_sensitivity"], deterioration=inputs["deterioration"])[1]
    values = {}
    for cell, cycle, best, base in zip(paper.cells, cycles, profits, bases, strict=True):
        is_change = cell.keys.get("change", "*") != "*"
        values[cell] = float(100 * (best / base - 1) if is_change else cycle if cell.column == "T" else best)
    return values


def run_of(profit_cell: Printed, test: Random, objective: Callable[[float], Any]) -> Random:
    """A run reports a cycle time with its profit, so a time cannot pass beside a profit that it does not earn."""

    def earns(cycle: float) -> bool:
        return bool(abs(objective(cycle) - float(profit_cell.text)) < last_digit(profit_cell.text))

    return test.subject_to("its row's profit", earns)


def with_trials(paper: Paper, values: dict[Printed, float], made: Departures) -> Values:
    """The cycle times come from a genetic algorithm. Its errors are pooled over the rows, which are much alike."""
    rows = {row["T"]: row["profit"] for row in paper.table("1").result_rows.values()}
    spread = errors(tuple(map(setting, rows)))
    return values | {
        time: run_of(beside, trial(values[time], spread), partial(profit, departures=made, **inputs_of(time)))
        for time, beside in rows.items()
    }


def stated(paper: Paper) -> Values:
    return with_trials(paper, tabulated(paper, optimum), AS_STATED)


def departed(paper: Paper) -> dict[Printed, float]:
    """The values under the three departures, before any rounding."""
    values = tabulated(paper, partial(optimum, ALL_THREE))
    # The genetic algorithm reports the profit at its own cycle time, which Table 1 prints.
    times = {setting(cell): float(cell.text) for cell in paper.cells if cell.column == "T"}
    return values | {
        cell: float(profit(times[setting(cell)], ALL_THREE, **inputs_of(cell)))
        for cell in filter(is_base_profit, paper.cells)
    }


def departures(paper: Paper) -> Accounts:
    values = {cell: x if cell.table == "1" else truncated(x, cell.shape) for cell, x in departed(paper).items()}
    yield Account(DEPARTURES, with_trials(paper, values, ALL_THREE), list(filter(is_base_profit, paper.cells)))


def best_of_the_model(**inputs: Any) -> tuple[Any, Any]:
    solved = RandomHorizon.solve_many(inputs)
    return solved["cycle_time"], solved["expected_profit"]


def corrected(paper: Paper) -> Values:
    return tabulated(paper, best_of_the_model)


@cache
def losses(paper: Paper) -> dict[str, Loss]:
    return {
        row.label: loss_of(RandomHorizon(**inputs_of(row["T"])), row.numbers)
        for row in paper.table("1").result_rows.values()
    }


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    fuzzy = {"net_discount_rate": Fuzzy(*FUZZY_RATE), "attitude": cell.column, "level": LEVELS.get(cell.column)}
    return {
        "inputs": {"stock_sensitivity": setting(cell)[0], "deterioration": setting(cell)[1]}
        | (fuzzy if cell.table == "2" else {}),
        "step": None
        if cell.keys.get("change", "*") == "*"
        else ("net_discount_rate" if "R" in cell.keys else "horizon_rate", cell.key("change")),
    }
