"""The paper's experiment: one run from empty for each row, of a length that it does not state."""

from functools import cache
from zlib import crc32

import numpy as np

from optima.checking.kit import Floats, Paper, Printed, Row, inferring, significant
from optima.models.correlated_routing import CorrelatedRouting
from optima.models.correlated_routing.runs import Totals
from optima.papers.kumar2009 import COLUMNS

KEYS = dict(zip(("a", "s1", "s2", "s3", "p1", "p2"), CorrelatedRouting.declared, strict=True))
BASE = {"a": 2.5, "s1": 1.3, "s2": 2.5, "s3": 2.6, "p1": 0.7, "p2": 0.7}  # From the captions.
RUNS = 100


@cache
def network(cell: Printed) -> CorrelatedRouting:
    """The network of a cell's row."""
    return CorrelatedRouting(**{KEYS[key]: value for key, value in BASE.items()} | cell.inputs(KEYS))


def calm_rows(paper: Paper) -> list[Row]:
    """The rows of Tables 2 to 5 that have a steady state. Their queues are short, and soon forget the start."""
    return [row for row in paper.result_rows if row["W1"].table != "1" and is_steady(network(row["W1"]))]


def branch_delays(paper: Paper) -> list[Printed]:
    """The delays of the queues that get some of the packets, but not all."""
    return [cell for cell in paper.cells if cell.column in ("W2", "W3") and network(cell).stay_2 < 1]


def is_steady(model: CorrelatedRouting) -> bool:
    return np.inf not in steady_state(model).values()


@cache
def duration(paper: Paper) -> float:
    """The length of a run in time, to two digits, by least squares on the delays of an overloaded router.

    A packet that starts service at time t has waited about (1 - 1/load) t, so the mean is half that at the end.
    """
    cells = [paper.table("1").cell(row, "W1") for row in (1, 2)]
    growth = np.array([(1 - cell.key("a") / BASE["s1"]) / 2 for cell in cells])
    with inferring("duration"):
        return significant(growth @ [float(cell.text) for cell in cells] / (growth @ growth), 2)


@cache
def steady_state(model: CorrelatedRouting, *, over_all_packets: bool = False) -> dict[str, float]:
    """Each column, exactly. ``over_all_packets`` divides a queue's total wait by all the network's packets."""
    values: list[float] = []
    for queue in model.queues(allow_overload=True):
        wait, *others = queue.steady_state()
        values += [wait * float(queue.share) if over_all_packets else wait, *others]
    return dict(zip(COLUMNS, values, strict=True))


@cache
def _totals(model: CorrelatedRouting, time: float, count: int, seed: int) -> Totals:
    return model.runs(round(time / model.mean_interarrival), count, seed)


def runs(
    model: CorrelatedRouting, time: float, count: int = RUNS, seed: int | None = None, *, over_all_packets: bool = False
) -> dict[str, Floats]:
    """Each column in independent runs. With no ``seed``, every network has a stream of its own."""
    own_seed = crc32(np.array([*model.inputs.values()], "<f8").tobytes())
    totals = _totals(model, time, count, own_seed if seed is None else seed)
    counted = totals.served[:, :1] if over_all_packets else totals.served
    measures = np.stack([totals.waited / np.maximum(counted, 1), totals.queue_length, totals.utilisation], axis=-1)
    return dict(zip(COLUMNS, measures.reshape(count, -1).T, strict=True))
