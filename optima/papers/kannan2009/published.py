"""The line and the method as published, and the values that the paper leaves out."""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy.linalg import solve_triangular, toeplitz

from optima.checking.inference import infer
from optima.checking.kit import Floats, Paper, Printed, inferring
from optima.models.rework_line import ReworkLine

REWORK_RATES = {"5": 4, "6": 5, "7": 4, "8": 5}
TYPE_SHARES = (0.15 / 0.2, 0.05 / 0.2)
COLUMNS = ("busy", "blocked", "rework", "idle", "type1", "type2")
PANELS_TRIED = range(50, 401, 10)
LAST_ROW = 10  # The fastest machine and the longest horizon: the most digits, and the most drift.


def _terms(model: ReworkLine, times: Floats) -> tuple[Floats, Floats]:
    """Each equation's kernel by state and time, and its term outside the convolution by state, time and column.

    State 0 is the paper's state 1, and state k has a rework of type k.
    """

    def erlang_2(rate: float) -> tuple[Floats, Floats]:
        decay = np.exp(-rate * times)
        return rate**2 * times * decay, 1 - (1 + rate * times) * decay

    rates = [model.rework_rate] * len(model.type_shares) if model.type_rates is None else model.type_rates
    f, F = erlang_2(model.machine_rate)
    kernels, forcing = [f], [np.outer(1 - F, [1, 0, 0, 1] + [0] * len(rates))]  # (1), (8), (14)
    for own, (g, G) in zip(np.eye(len(rates)), map(erlang_2, rates), strict=True):
        kernels.append(f * G + g * F)
        # (2), blocked (lost from our copy), (9), (12), and (15) with (16).
        forcing.append(np.column_stack([1 - F, F * (1 - G), 1 - G, (1 - F) * G, np.outer(1 - G, own)]))
    return np.array(kernels), np.array(forcing)


@cache
def trapezoid(model: ReworkLine, panels: int) -> dict[str, float]:
    """Each column by the paper's equations, with the trapezoid rule for every integral."""
    step = model.horizon / panels
    kernels, forcing = _terms(model, step * np.arange(panels + 1))
    chances = np.array([1 - model.p_rework, *model.p_rework * model.type_shares])
    weights = np.append(step / 2, np.full(panels, step))

    def convolve_with(kernel: Floats) -> Floats:
        # Every kernel is 0 at time 0, so the weight at the other end of the integral does not matter.
        return np.asarray(toeplitz(kernel, np.zeros_like(kernel)) * weights)

    # All the equations share one bracket, the mix of their own left sides. It is solved for first.
    mixed = np.eye(panels + 1) - convolve_with(chances @ kernels)
    bracket = solve_triangular(mixed, np.tensordot(chances, forcing, 1), lower=True)
    from_state_1 = forcing[0] + convolve_with(kernels[0]) @ bracket
    return dict(zip(COLUMNS, np.trapezoid(from_state_1, dx=step, axis=0).tolist(), strict=False))


@cache
def exact(model: ReworkLine) -> dict[str, float]:
    """Each column, solved exactly."""
    found = model.solve()
    values = [found.machine_busy, found.machine_blocked, found.rework_busy, found.rework_idle, *found.rework_by_type]
    return dict(zip(COLUMNS, map(float, values), strict=False))


@cache
def _line(cell: Printed, *rates: float) -> ReworkLine:
    rework = {"type_shares": TYPE_SHARES, "type_rates": rates} if rates else {"rework_rate": REWORK_RATES[cell.table]}
    return ReworkLine(machine_rate=cell.key("lambda1"), horizon=cell.key("t"), blocking="any", **rework)


def line_of(paper: Paper, cell: Printed) -> ReworkLine:
    """The line of the paper's equations, in which any part can block, with the inputs of a cell's row."""
    return _line(cell, *type_rates(paper, cell.table)) if cell.table in ("7", "8") else _line(cell)


@cache
def panels(paper: Paper) -> int:
    """The multiple of ten panels that comes nearest to the last row of Table 5."""
    row = paper.table("5").row(LAST_ROW)
    line = line_of(paper, row["busy"])
    with inferring("panels"):
        printed = row.numbers

    def misses(count: int) -> float:
        return sum(abs(trapezoid(line, count)[column] - value) for column, value in printed.items())

    # The drift shrinks steadily as panels are added, so the misses fall to one minimum.
    return next((fewer for fewer, more in pairwise(PANELS_TRIED) if misses(fewer) < misses(more)), PANELS_TRIED[-1])


@cache
def type_rates(paper: Paper, label: str) -> tuple[float, ...]:
    """λ3 and λ4, which are blank in our copy, from a start that is far from both and has them unequal."""
    cells, count = [paper.table(label).cell(LAST_ROW, column) for column in COLUMNS[4:]], panels(paper)

    def value_of(cell: Printed, rates: dict[str, float]) -> float:
        return trapezoid(_line(cell, rates["λ3"], rates["λ4"]), count)[cell.column]

    return tuple(infer(value_of, cells, {"λ3": 2, "λ4": 9}).values())
