"""Every cell of the three tables, recomputed from inputs that are inferred from a few of them."""

from functools import cache

from optima.checking.inference import Suspect, infer, suspects_in
from optima.checking.kit import Loss, Paper, Printed, Values, loss_of, solution
from optima.models.outsourcing import Outsourcing
from optima.papers.jain2011.published import STATED, solved, with_amounts

VARIED = {"c": "make_cost", "m": "buy_cost", "b": "price_sensitivity"}
# A rough start, far from each value that is found.
START = {"price_sensitivity": 0.03, "buy_cost": 7, "capacity_cost": 700, "holding_cost": 1, "backorder_cost": 30}


def value_of(cell: Printed, inputs: dict[str, float]) -> float:
    return float(solved(**inputs | cell.inputs(VARIED))[cell.column])


@cache
def inferred(paper: Paper) -> dict[str, float]:
    """The six omitted inputs, from the first two rows of Table 1 and the last of Table 2."""
    found = infer(value_of, [cell for cell in paper.table("1").cells if cell.row <= 2], START)
    last = list(paper.table("2").row(5).values())
    return found | infer(lambda cell, trial: value_of(cell, found | trial), last, {"make_cost": 1})


@cache
def table_3_suspects(paper: Paper) -> list[Suspect]:
    """The single changes to those inputs that give Table 3, for which the paper states none either."""
    shared = {name: value for name, value in inferred(paper).items() if name != VARIED["b"]}
    return suspects_in(value_of, paper.table("3").cells, shared)


def model_of(paper: Paper, cell: Printed) -> Outsourcing:
    changed = {found.input: found.value for found in table_3_suspects(paper)[:1] if cell.table == "3"}
    return Outsourcing(**STATED | inferred(paper) | changed | cell.inputs(VARIED))


def stated(paper: Paper) -> Values:
    return {cell: value_of(cell, model_of(paper, cell).inputs) for cell in paper.cells}


def quantity(cell: Printed) -> tuple[str, str] | str | None:
    """Tables 1 and 2 cross at c = 4 and m = 10. Where nothing is made, the quantity bought is the demand."""
    if (cell.table, cell.row) in {("1", 2), ("2", 4)}:
        return "crossing", cell.column
    return "all bought" if (cell.table, cell.row) == ("2", 1) and cell.column in ("D", "bought") else None


def corrected(paper: Paper) -> Values:
    return {cell: with_amounts(solution(model_of(paper, cell)))[cell.column] for cell in paper.cells}


def losses(paper: Paper) -> dict[str, Loss]:
    return {row.label: loss_of(model_of(paper, row["r"]), row.numbers) for row in paper.result_rows}


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    return {"inputs": model_of(paper, cell).inputs}
