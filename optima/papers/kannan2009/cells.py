"""Every cell of the four tables, recomputed."""

from optima.checking.kit import CrossCheck, CrossChecks, Paper, Printed, Values, last_digit
from optima.papers.kannan2009.published import REWORK_RATES, exact, line_of, panels, trapezoid

PAIRS = (("busy", "blocked"), ("rework", "idle"))


def stated(paper: Paper) -> Values:
    return {cell: exact(line_of(paper, cell))[cell.column] for cell in paper.cells}


def rounded(paper: Paper) -> Values:
    return {cell: trapezoid(line_of(paper, cell), panels(paper))[cell.column] for cell in paper.cells}


# The equations are exact for a line on which every part waits, and the text allows that line.
corrected = stated


def quantity(cell: Printed) -> tuple[int, int, str]:
    """Tables 7 and 8 repeat the rework machine's busy time from Tables 5 and 6."""
    return REWORK_RATES[cell.table], cell.row, cell.column


def shortfall(row: dict[str, str], pair: tuple[str, str]) -> float:
    """How far a machine's two printed durations fall short of the horizon."""
    return float(row["t"]) - sum(float(row[column]) for column in pair)


def _cross_check(rows: list[dict[str, str]], cell: Printed) -> CrossCheck:
    row, digit = rows[cell.row - 1], float(last_digit(cell.shape))
    if "type1" in row:

        def types_add_up(text: str) -> bool:
            value = {column: float(shown) for column, shown in (row | {cell.column: text}).items()}
            return abs(value["rework"] - value["type1"] - value["type2"]) <= 1.5 * digit

        return CrossCheck("the two types must add up to the busy time", types_add_up)
    (pair,) = (pair for pair in PAIRS if cell.column in pair)
    # The drift grows with the horizon, so the longest one at this machine rate bounds it.
    longest = [other for other in rows if other["lambda1"] == row["lambda1"]][-1]
    allowed = abs(shortfall(longest, pair)) + digit
    return CrossCheck(
        f"the machine's two durations must add up to t, within the table's own drift of {allowed:.3f}",
        lambda text: abs(shortfall(row | {cell.column: text}, pair)) <= allowed,
    )


def cross_checks(paper: Paper) -> CrossChecks:
    return ((cell, _cross_check(paper.table(cell.table).rows, cell)) for cell in paper.cells)


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    return {"inputs": line_of(paper, cell).inputs | ({"rework_rate": None} if cell.table in ("7", "8") else {})}
