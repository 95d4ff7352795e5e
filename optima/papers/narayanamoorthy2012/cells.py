"""Every cell of the four tables, recomputed."""

from functools import cache
from math import prod

from optima.checking.kit import CrossCheck, CrossChecks, Loss, Paper, Printed, Table, last_digit, loss_of
from optima.models.imperfect_quality import ImperfectQuality
from optima.papers.narayanamoorthy2012.published import ARITHMETIC, FUZZY, method, optimum

VARIED = {"D": "demand", "p": "defect_share"}


@cache
def model_of(cell: Printed) -> ImperfectQuality:
    """The inputs of a cell's row. If the one that it varies is fuzzy, so are the other four."""
    ((key, text),) = cell.keys.items()
    values = tuple(float(part) for part in text.strip("()").split(","))
    return ImperfectQuality(**{VARIED[key]: values[0]} if len(values) == 1 else {**FUZZY, VARIED[key]: values})


def stated(paper: Paper) -> dict[Printed, float]:
    return {cell: method(model_of(cell))[cell.column] for cell in paper.cells}


def rounded(paper: Paper) -> dict[Printed, float]:
    return {cell: method(model_of(cell), rounded=True)[cell.column] for cell in paper.cells}


def corrected(paper: Paper) -> dict[Printed, float]:
    return {cell: optimum(model_of(cell))[cell.column] for cell in paper.cells}


def _from_neighbours(table: Table, cell: Printed) -> CrossCheck:
    """What a parabola through the three nearest printed rows gives for a cell, and how far rounding can move that.

    The rows are evenly spaced. Backorders are interpolated as a share of the printed y, from which they come.
    """
    rows = sorted(table.result_rows, key=lambda row: abs(row - cell.row))[1:4]
    weights = {row: prod((cell.row - other) / (row - other) for other in rows if other != row) for row in rows}
    if cell.column == "y2":
        lots = {row: float(table.cell(row, "y").text) for row in (*rows, cell.row)}
        weights = {row: weight * lots[cell.row] / lots[row] for row, weight in weights.items()}
    value = sum(weight * float(table.cell(row, cell.column).text) for row, weight in weights.items())
    unit = float(last_digit(cell.text if cell.column == "y2" else f"{value:.4e}"))
    slack, places = unit / 2 * (1 + sum(map(abs, weights.values()))), len(cell.text.partition(".")[2])
    return CrossCheck(
        f"the three nearest rows put it at {value:.{places}f} ± {slack:.{places}f}",
        lambda text: abs(float(text) - value) <= slack,
    )


def cross_checks(paper: Paper) -> CrossChecks:
    return ((cell, _from_neighbours(table, cell)) for table in paper.tables for cell in table.cells)


@cache
def losses(paper: Paper) -> dict[str, Loss]:
    return {row.label: loss_of(model_of(row["y"]), row.numbers, method=ARITHMETIC) for row in paper.result_rows}


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    return {"inputs": model_of(cell).inputs | {"method": ARITHMETIC}}
