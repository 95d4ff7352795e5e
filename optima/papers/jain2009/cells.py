"""Every cell of the fourteen tables, recomputed. Many settings are printed in more than one table."""

from collections.abc import Callable, Hashable, Iterable
from functools import cache

import numpy as np
import pandas as pd
from sympy import sift

from optima.checking.kit import (
    Account,
    Accounts,
    CrossCheck,
    CrossChecks,
    Floats,
    Loss,
    Paper,
    Printed,
    Value,
    Values,
    matches,
)
from optima.models.two_stage_interest.model import YEAR, TwoStageInterest
from optima.papers.jain2009 import BLOCKS, WEIBULL
from optima.papers.jain2009.published import Setting, as_frame, by_rule, cycle_for, row_at, stationary

DASH = "-"  # The paper's mark for "infeasible".
SHAPE = "β = 1.5 for the heading's 2"
OWN_DAYS = "the days that its own row prints"
SOLD_IN = {"T1": "Q1", "T": "Q"}
PROHIBITIVE = 1e6  # Case II pays no interest, so this rate bars the other cases and leaves its cost alone.
Block = dict[str, Printed]


@cache
def as_headed(cell: Printed) -> Setting:
    """The setting that a cell's row, block and caption state."""
    weibull = WEIBULL[cell.table][BLOCKS.index(cell.column[-1])]
    if "t1" in cell.keys:
        costs = (float(cell.keys.get(name, 20)) for name in ("c", "Cb"))
        return Setting(1, next(costs), next(costs), cell.key("M"), cell.key("t1"), *weibull)
    # Case II does not use t1, and its tables give none. With t1 = M, a longer stock is at its dearest.
    return Setting(2, cell.key("c"), 10, cell.key("M"), cell.key("M"), *weibull)


def as_computed(cell: Printed) -> Setting:
    """The same, but with the middle block of Table 5-A at the shape of the blocks beside it."""
    setting = as_headed(cell)
    return setting._replace(weibull_shape=WEIBULL["5-A"][0][1]) if cell.table == "5-A" else setting


@cache
def blocks(paper: Paper) -> dict[Setting, list[Block]]:
    """Every place where each setting is printed, as its cells by quantity."""
    places = sift(paper.cells, lambda cell: (cell.table, cell.row, cell.column[-1]))
    found = ({cell.column[:-1]: cell for cell in cells} for cells in places.values())
    return dict(sift(found, lambda block: as_computed(block["T"])))


def by_method(
    cells: Iterable[Printed],
    method: Callable[[pd.DataFrame], pd.DataFrame],
    setting: Callable[[Printed], Setting] = as_headed,
) -> dict[Printed, Value]:
    settings = {cell: setting(cell) for cell in cells}
    rows = method(as_frame(dict.fromkeys(settings.values()))).to_dict("index")
    return {cell: float(rows[s][cell.column[:-1]]) if rows[s]["feasible"] else DASH for cell, s in settings.items()}


def quantity(cell: Printed) -> Hashable:
    return as_computed(cell), cell.column[:-1]


@cache
def stated(paper: Paper) -> Values:
    return by_method(paper.cells, stationary)


def rounded(paper: Paper) -> dict[Printed, Value]:
    return by_method(paper.cells, by_rule)


def departures(paper: Paper) -> Accounts:
    table = paper.table("5-A")
    middle = [cell for cell in table.cells if cell.column.endswith("b")]
    yield Account(SHAPE, by_method(middle, by_rule, as_computed), [table.cell(3, "TCb")])

    # Each value is given before its own cell is read, so that no cell predicts itself. Nothing gives T1.
    places = [block for repeats in blocks(paper).values() for block in repeats if block["T"] not in middle]
    rows, stock = as_frame(as_headed(block["T"]) for block in places), _numbers(places, "T1")
    yield _own_days(places, pd.DataFrame({"T": cycle_for(rows, stock)}))
    found = row_at(rows, stock, _numbers(places, "T"))
    yield _own_days(places, found[["TC"]])
    # The rest is arithmetic, which the days of any model would pass. So it counts only beside a cost that follows.
    follows = [matches(block["TC"].text, cost) for block, cost in zip(places, found.TC, strict=True)]
    yield _own_days(places, found[["Q1", "Q", "high"]].mul(np.where(follows, 1, np.nan), axis=0))


def _numbers(places: list[Block], name: str) -> Floats:
    return np.array([float(block[name].text) if block[name].text.isdigit() else np.nan for block in places])


def _own_days(places: list[Block], found: pd.DataFrame) -> Account:
    pairs = zip(places, found.replace(np.nan, None).to_dict("records"), strict=True)
    return Account(OWN_DAYS, {block[name]: row[name] for block, row in pairs for name in row if name in block})


def optima(rows: pd.DataFrame) -> pd.DataFrame:
    """The tables' quantities at the exact optimum of all three cases. As in eq. (3), Q holds the units that spoil."""
    best = TwoStageInterest.solve_many(rows.drop(columns="case"))
    best = best.rename(columns={"stock_days": "T1", "cycle_days": "T", "order_quantity": "Q", "cost": "TC"})
    high = (best.T1 - rows.rate_change_day).clip(lower=0)
    return best.assign(Q1=rows.demand * best.T1 / YEAR, high=high, feasible=best.status == "ok")


def as_claimed(rows: pd.DataFrame) -> pd.DataFrame:
    """The same, but within Case II where that has a solution, since Table 5 claims no more."""
    return optima(
        rows.assign(interest_high=rows.interest_high.mask((rows.case == 2) & stationary(rows).feasible, PROHIBITIVE))
    )


def corrected(paper: Paper) -> Values:
    return by_method(paper.cells, as_claimed, as_computed)


def _is_dearer(other: Setting, setting: Setting) -> bool:
    """Whether one change makes the same policy cost more. Within a year, a lower shape spoils more."""
    changes = [(name, a > b) for name, a, b in zip(Setting._fields, other, setting, strict=True) if a != b]
    return changes in ([("backorder_cost", True)], [("weibull_scale", True)], [("weibull_shape", False)])


def _fits(days: str, sold: Printed) -> bool:
    return days.isdigit() and matches(sold.text, TwoStageInterest.demand.default * int(days) / YEAR)


def _sells(sold: Printed) -> CrossCheck:
    return CrossCheck(f"demand over these days is {sold.text} in {sold.id}", lambda t: _fits(t, sold))


def _at_most(cost: Printed) -> CrossCheck:
    says = f"a dearer setting costs only {cost.text} in {cost.id}"
    return CrossCheck(says, lambda text: text.isdigit() and int(text) <= int(cost.text))


def cross_checks(paper: Paper) -> CrossChecks:
    """What the paper's other cells require of a cell, without any model."""
    printed = blocks(paper)
    for setting, places in printed.items():
        alike = (other for other in printed if other[3:5] == setting[3:5])  # The same M and t1.
        dearer = (block["TC"] for other in alike if _is_dearer(other, setting) for block in printed[other])
        ceiling = min((cell for cell in dearer if cell.text.isdigit()), key=lambda cell: int(cell.text), default=None)
        for block in places:
            yield from ((block[t], _sells(block[q])) for t, q in SOLD_IN.items() if block[q].text.isdigit())
            if ceiling:
                yield block["TC"], _at_most(ceiling)


def _agrees(block: Block) -> bool:
    return all(_fits(block[days].text, block[sold]) for days, sold in SOLD_IN.items())


@cache
def survey(paper: Paper) -> pd.DataFrame:
    """Each legible setting: its optimum, its printed ``stock`` and ``cycle`` if any, and what is ``paid`` for those.

    Of repeats, we take one that ``agrees`` with its own Q1 and Q. ``least`` is the cost that the table claims to find.
    """
    printed: dict[Setting, tuple[float | None, float | None, bool, float | None]] = {}
    for setting, places in blocks(paper).items():
        if legible := [block for block in places if block["T1"].text.isdigit() and block["T"].text.isdigit()]:
            block = max(legible, key=_agrees)
            stock, cycle = float(block["T1"].text), float(block["T"].text)
            paid = setting.model.objective_at(stock_days=stock, cycle_days=cycle)
            printed[setting] = stock, cycle, _agrees(block), paid
        elif places[0]["T"].text == DASH:
            printed[setting] = None, None, False, None
    rows = as_frame(printed)
    policies = pd.DataFrame(list(printed.values()), rows.index, ["stock", "cycle", "agrees", "paid"])
    return pd.concat([rows, optima(rows), policies], axis=1).assign(least=as_claimed(rows).TC)


def losses(paper: Paper) -> dict[str, Loss]:
    """Each policy against the best of its own case. A dash claims only that the case has no solution."""
    rows = survey(paper).query("stock.notna()")
    return {
        f"Table {blocks(paper)[setting][0]['T'].table}, {setting}": Loss(least, paid)
        for setting, least, paid in zip(rows.index, rows.least, rows.paid, strict=True)
    }


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    return {
        "inputs": dict(zip(Setting._fields[1:], as_computed(cell)[1:], strict=True))
        | ({"interest_high": PROHIBITIVE} if as_computed(cell).case == 2 and stated(paper)[cell] != DASH else {})
    }
