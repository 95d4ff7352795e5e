"""Every result in the four tables and the running text, recomputed in exact fractions."""

from fractions import Fraction

from optima.checking.kit import TEXT, Account, Accounts, Loss, Paper, Printed, Table, Values
from optima.models.fractional_transport.exact import Exact, Problem, Trace
from optima.papers.joshi2009.published import EXAMPLE_2, PLANS, in_text, plan, results, with_constants

TABLES = {"2": "fcpm", "3": "optimum1", "5": "fcmpm", "6": "optimum2"}
CONSTANTS = "a constant added to the numerator and another to the denominator"
TABLEAUX = "tableaux counted in place of pivots"
# These hang on a reading of Vogel's method, or of "iteration", that we could not settle. So we correct none.
OPEN = ("vogelN", "vogelD", "vogelZ", "vogelI", "fcpmI")


def in_table(cell: Printed, problem: Problem, trace: Trace) -> Exact | None:
    """An amount, a route's ratio or a penalty."""
    i = cell.row - 1
    if cell.column == "penalty":
        return trace.allocations[0].row_penalties.get(i)
    j = int(cell.column[1]) - 1
    if cell.column.startswith("x"):
        return trace.plan[i][j]
    if i < len(trace.plan):
        return Fraction(problem.numerator[i][j], problem.denominator[i][j])
    # The lines below the sources hold the column penalties of one step each.
    return trace.allocations[i - len(trace.plan)].column_penalties.get(j)


def stated(paper: Paper) -> dict[Printed, Exact | None]:
    shown = {label: (PLANS[name][0], plan(*PLANS[name])) for label, name in TABLES.items()}
    values = {cell: in_table(cell, *shown[cell.table]) for cell in paper.cells if cell.table != TEXT}
    return values | {cell: results(*PLANS[name[:-1]])[name[-1]] for name, cell in in_text(paper).items()}


def departures(paper: Paper) -> Accounts:
    cells = in_text(paper)
    counts = {cell: results(*PLANS[name[:-1]])["I"] + 1 for name, cell in cells.items() if name[-1] == "I"}
    yield Account(TABLEAUX, counts, suggested_by=[cells["fcpmI"]])
    problem = with_constants(paper)
    names = [name for name in cells if PLANS[name[:-1]][0] is EXAMPLE_2 and name[-1] != "I"]
    values = {cells[name]: results(problem, PLANS[name[:-1]][1])[name[-1]] for name in names}
    # A ratio is mere arithmetic of its two totals, so it earns the account nothing.
    yield Account(CONSTANTS, values, suggested_by=[cells["optimum2Z"], cells["mpmZ"]])


def corrected(paper: Paper) -> Values:
    return {cell: None if cell.column in OPEN else value for cell, value in stated(paper).items()}


def quantity(cell: Printed) -> tuple[int, str] | str | None:
    """The paper says that FCMPM's start is the optimum of Example 2, and prints that plan and its ratio twice."""
    if cell.table == TEXT:
        return cell.column.replace("fcmpm", "optimum2")
    return (cell.row, cell.column) if cell.table in ("5", "6") else None


def _loss(table: Table) -> Loss:
    problem, _ = PLANS[TABLES[table.label]]
    top, bottom = problem.totals({(c.row - 1, int(c.column[1]) - 1): Fraction(c.text) for c in table.cells})
    return Loss(float(plan(problem).ratio), float(top / bottom))


def losses(paper: Paper) -> dict[str, Loss]:
    """The two plans that are printed as optimal. A start is not offered as a policy."""
    return {table.title: _loss(table) for table in (paper.table("3"), paper.table("6"))}


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    problem, _ = PLANS[TABLES.get(cell.table, cell.column[:-1])]
    return {
        "inputs": {name: getattr(problem, name) for name in ("numerator", "denominator", "supply", "demand")}
        | {"sense": "min" if problem.sign > 0 else "max"}
    }
