"""Every cell of the example and the five tables, recomputed by the paper's algorithm."""

from collections.abc import Callable, Collection, Hashable
from functools import cache
from typing import NamedTuple

from sympy import sift

from optima.checking.kit import Account, Accounts, CrossCheck, CrossChecks, Loss, Paper, Printed, Row, last_digit
from optima.models.trade_credit import R, TradeCredit
from optima.papers.shah2009.published import CASE_1_THROUGHOUT, Policy, algorithm, earns, optimum, peak, theorem, values

VARIED = {
    "r": "saturation_rate",
    "M": "supplier_credit_days",
    "A": "ordering_cost",
    "Ic": "interest_charged",
    "theta": "deterioration",
}
COLUMNS = ("T", "N", "profit")  # In the order of a Policy.
EXAMPLE = "example"
JUMP = "the search ended by the drop between cases"
BEYOND = "the series of case 1 used for every N"
GIVEN = "the printed credit period taken as given"
Values = dict[Printed, float]


class Setting(NamedTuple):
    """A printed row and its inputs."""

    model: TradeCredit
    cells: Row

    @property
    def name(self) -> str:
        """The middle row of each table repeats the example, and has its name."""
        return EXAMPLE if self.model == TradeCredit() else self.cells.label.partition(", ")[2]

    @property
    def credit(self) -> int:
        return int(self.cells["N"].text)

    @property
    def printed(self) -> Policy:
        return Policy(float(self.cells["T"].text), self.credit, float(self.cells["profit"].text))


@cache
def rows(paper: Paper) -> list[Setting]:
    return [Setting(TradeCredit(**row["T"].inputs(VARIED)), row) for row in paper.result_rows]


def settings(paper: Paper) -> dict[str, Setting]:
    """The first row that prints each distinct set of inputs, by name."""
    return {name: repeats[0] for name, repeats in sift(rows(paper), lambda row: row.name).items()}


def by_method(paper: Paper, method: Callable[[Setting], Policy], only: Collection[str] = COLUMNS) -> Values:
    """What a method gives for these columns of every row."""
    pairs = ((row, pair) for row in rows(paper) for pair in zip(COLUMNS, method(row), strict=True))
    return {row.cells[column]: float(value) for row, (column, value) in pairs if column in only}


def quantity(cell: Printed) -> Hashable:
    return TradeCredit(**cell.inputs(VARIED)), cell.column


@cache
def stated(paper: Paper) -> Values:
    return by_method(paper, lambda row: algorithm(row.model))


def corrected(paper: Paper) -> Values:
    return by_method(paper, lambda row: optimum(row.model))


def departures(paper: Paper) -> Accounts:
    named = settings(paper)
    early = by_method(paper, lambda row: algorithm(row.model, across_cases=True), ["N"])
    yield Account(JUMP, early, [named["r = 0.15"].cells["N"]])
    beyond, longest = by_method(paper, lambda row: peak(row.model, CASE_1_THROUGHOUT)), named["M = 60"].cells
    yield Account(BEYOND, {cell: beyond[cell] for cell in paper.table("2").cells}, [longest["T"], longest["profit"]])
    # It has no value for N, which it reads. The example also gave us the length of a year.
    given = by_method(paper, lambda row: theorem(row.model, row.credit), ["T", "profit"])
    yield Account(GIVEN, given, list(named[EXAMPLE].cells.values()))


def cross_checks(paper: Paper) -> CrossChecks:
    """With N = M, each of the paper's cycle times is a constant of the rates times the root of A / R."""
    row, known = settings(paper)["r = 0.09"], settings(paper)["A = 500"]
    if row.credit == known.credit == row.model.supplier_credit_days:
        here, there = (x.model.ordering_cost / values(x.model, (R,), x.credit)[0] for x in (row, known))
        scale, cell = float(here / there) ** 0.5, known.cells["T"]
        expected, slack = scale * float(cell.text), (1 + scale) * float(last_digit(cell.text)) / 2
        says = f"the square-root law turns Table 3's {cell.text}, which has the same rates and N, into {expected:.2f}"
        yield row.cells["T"], CrossCheck(says, lambda text: abs(float(text) - expected) <= slack)


def loss(model: TradeCredit, policy: Policy) -> Loss:
    return Loss(optimum(model).profit, float(earns(model, policy.cycle, policy.credit)))


def losses(paper: Paper) -> dict[str, Loss]:
    return {row.cells.label: loss(row.model, row.printed) for row in settings(paper).values()}


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    return {"inputs": cell.inputs(VARIED)}
