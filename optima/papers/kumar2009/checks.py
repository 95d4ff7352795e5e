"""The paper's claims, each against the exact steady state or the spread of runs. It prints no formula."""

import numpy as np
from scipy import sparse

from optima.checking.kit import Claim, Claims, Origin, Paper, Table, trend
from optima.models.correlated_routing import CorrelatedRouting
from optima.papers.kumar2009 import COLUMNS, HEADINGS
from optima.papers.kumar2009.cells import cross_checks, is_own_wait
from optima.papers.kumar2009.published import branch_delays, calm_rows, is_steady, network, steady_state


def _steady(table: Table, column: str) -> tuple[tuple[str, list[float]], tuple[str, list[float]]]:
    """A column's exact values where the network has a steady state, and the input that the table varies."""
    cells = [cell for cell in table.cells if cell.column == column and is_steady(network(cell))]
    varied = " = ".join(HEADINGS[key] for key in table.keys), [cell.key(table.keys[0]) for cell in cells]
    return (HEADINGS[column], [steady_state(network(cell))[column] for cell in cells]), varied


def _all_move(
    name: str, says: str, table: Table, columns: list[str], *, rises: bool = True, origin: Origin = "paper"
) -> Claim:
    """A trend in several columns. The evidence is from the first that breaks it, or else from the first."""
    says = f"{table.title}: {says}."
    trends = [trend(name, says, *_steady(table, column), rises=rises, origin=origin) for column in columns]
    holding = Claim(name, says, True, f"{trends[0].evidence}; so do the other {len(trends) - 1} columns", origin)
    return next((claim for claim in trends if not claim.holds), holding)


def _unmoved(name: str, says: str, table: Table, queues: str) -> Claim:
    change = max(np.ptp(_steady(table, column)[0][1]) for column in COLUMNS if column[1] in queues)
    return Claim(
        name,
        f"{table.title}: {says}.",
        change == 0,
        f"down the table, their exact values {f'change by {change:.3g}' if change else 'do not change at all'}",
    )


def waiting_by_chain(model: CorrelatedRouting, size: int = 45) -> float:
    """The mean number waiting in queue 2, from the balance equations, with each queue cut off below ``size``.

    A state is the number in queue 1, the number in queue 2 and the last choice. Queue 3 affects none of these.
    """
    same, down = sparse.eye(size), sparse.eye(size, k=-1)
    up = down.T + sparse.diags(np.arange(size) == size - 1, dtype=float)
    choice = np.array([[model.stay_2, 1 - model.stay_2], [1 - model.stay_3, model.stay_3]])
    moves = [
        (model.mean_interarrival, up, same, np.eye(2)),
        (model.mean_service_1, down, up, choice * [1, 0]),
        (model.mean_service_1, down, same, choice * [0, 1]),
        (model.mean_service_2, same, down, np.eye(2)),
    ]
    rates = sum(sparse.kron(sparse.kron(first, second), last, "csr") / mean for mean, first, second, last in moves)
    balance = sparse.csc_array((rates - sparse.diags(rates @ np.ones(2 * size**2))).T)
    # One equation is redundant, so the first state is given a weight of 1.
    weights = np.append(1, sparse.linalg.spsolve(balance[1:, 1:], -balance[1:, [0]].toarray()))
    chances = weights.reshape(size, size, 2).sum(axis=(0, 2)) / weights.sum()
    return float(chances @ np.maximum(np.arange(size) - 1, 0))


def claims(paper: Paper) -> Claims:
    yield _all_move("arrivals", "every measure falls as arrivals thin out", paper.table("1"), [*COLUMNS], rises=False)
    for queue, table in zip("123", paper.tables[1:4], strict=True):
        others = "123".replace(queue, "")
        yield _all_move(
            f"service-{queue}",
            f"a slower server {queue} raises the measures of queue {queue}",
            table,
            [letter + queue for letter in "WLU"],
        )
        yield _unmoved(
            f"service-{queue}-others",
            f"a slower server {queue} sets no trend in queues {' and '.join(others)}",
            table,
            others,
        )
    table = paper.table("5")
    yield _all_move(
        "routing-waits", "delay and length in queues 2 and 3 rise with p₁ and p₂", table, ["W2", "L2", "W3", "L3"]
    )
    # The paper says that "the measures" rise, and does not name them in this sentence.
    yield _all_move(
        "routing-utilisation",
        "the utilisations of servers 2 and 3 rise with p₁ and p₂",
        table,
        ["U2", "U3"],
        origin="ours",
    )
    yield _unmoved("routing-others", "p₁ and p₂ set no trend in queue 1", table, "1")

    waits = [is_own_wait(paper, cell) for cell in branch_delays(paper)]
    yield Claim(
        "delay",
        "The delay of queue 2 or 3 is the mean wait of a packet in it.",
        all(waits),
        f"{waits.count(False)} of {len(waits)} such delays are too short to be waits, given the lengths beside them",
        "ours",
    )

    overloaded = sum(not is_steady(network(row["W1"])) for row in paper.result_rows)
    yield Claim(
        "steady",
        "Each row measures the network's performance, whatever the length of the run.",
        not overloaded,
        f"{overloaded} rows have a queue with a load of 1 or more, whose averages grow with the run",
        "ours",
    )

    broken = [cell for cell, law in cross_checks(paper) if cell.column[0] == "W" and not law.accepts(cell.text)]
    yield Claim(
        "one-run",
        "The delays and lengths in a row agree with one another.",
        not broken,
        f"{len(broken)} delays in the {len(calm_rows(paper))} steady rows of Tables 2 to 5 break Little's law",
        "ours",
    )

    model = network(paper.table("5").cell(7, "W2"))
    chain, exact, load = waiting_by_chain(model), steady_state(model)["L2"], steady_state(model)["U2"]
    poisson = load**2 / (1 - load)
    yield Claim(
        "non-poisson",
        "The network is non-Markovian, read as: arrivals at queues 2 and 3 are not Poisson.",
        not np.isclose(poisson, exact, rtol=1e-6),
        f"the base case has {exact:.3f} waiting in queue 2, where Poisson arrivals would give {poisson:.3f}",
    )
    yield Claim(
        "non-markovian",
        "The network is non-Markovian, read as: no Markov chain describes it.",
        not np.isclose(chain, exact, rtol=1e-6),
        f"as a Markov chain, the base case has {chain:.6f} waiting in queue 2; the closed form gives {exact:.6f}",
        "ours",
    )
