"""Every cell of the five tables, against the exact steady state and the spread of finite runs."""

from functools import cache, partial

import numpy as np

from optima.checking.kit import Account, Accounts, CrossCheck, CrossChecks, Paper, Printed, Random, Row, Values
from optima.papers.kumar2009.method import flow_gap, little_gap, random_row, shown, spreads
from optima.papers.kumar2009.published import branch_delays, calm_rows, duration, network, runs, steady_state

OVER_ALL_PACKETS = "each queue's total wait divided by all the network's packets"


def is_own_wait(paper: Paper, delay: Printed) -> bool:
    """Little's law: a printed length over its delay is the rate of the packets over which that delay is averaged.

    For a wait it must lie nearer to the queue's own arrival rate than to the rate of all the packets.
    """
    queue = network(delay).queues(allow_overload=True)[int(delay.column[1]) - 1]
    wait, length = (paper.table(delay.table).row(delay.row).numbers[letter + delay.column[1]] for letter in "WL")
    return abs(length - wait * queue.flow * queue.share) <= abs(length - wait * queue.flow)


def _as_a_wait(paper: Paper, delay: Printed, test: Random) -> Random:
    """A delay that its own row shows to be no wait cannot pass as one, however noisy the runs are."""
    return test.subject_to("Little's law", lambda wait: is_own_wait(paper, delay))


def stated(paper: Paper) -> dict[Printed, Random]:
    """A queue's average delay is taken in its usual sense: the mean wait of the packets that join it."""
    tests = {cell: random_row(network(cell), duration(paper))[cell.column] for cell in paper.cells}
    return tests | {cell: _as_a_wait(paper, cell, tests[cell]) for cell in branch_delays(paper)}


def departures(paper: Paper) -> Accounts:
    delays = [cell for cell in paper.cells if cell.column in ("W2", "W3")]
    values = {cell: random_row(network(cell), duration(paper), over_all_packets=True)[cell.column] for cell in delays}
    yield Account(OVER_ALL_PACKETS, values, suggested_by=[paper.table("2").cell(1, "W2")])


def corrected(paper: Paper) -> Values:
    return {cell: shown(steady_state(network(cell))[cell.column]) for cell in paper.cells}


def quantity(cell: Printed) -> tuple[object, str]:
    """Tables 2 and 5 both have the base case. Eight of its nine cells agree, so it is one run printed twice."""
    return network(cell), cell.column


@cache
def widest_gaps(paper: Paper) -> tuple[float, float, float]:
    """The widest flow gap, and the lowest and highest gap in Little's law, in any simulated run of a calm row.

    The runs make a hundred sets of tables, so a sound set passes each limit about 99 times in 100.
    """
    flows, littles = [], []
    for model in (network(row["W1"]) for row in calm_rows(paper)):
        sample = {name: value.round(3) for name, value in runs(model, duration(paper), over_all_packets=True).items()}
        flows.append(flow_gap(model, sample))
        littles += [little_gap(sample, queue) for queue in "123"]
    return float(np.abs(flows).max()), float(np.min(littles)), float(np.max(littles))


def _keeps_flow(paper: Paper, row: Row, column: str, text: str) -> bool:
    return bool(abs(flow_gap(network(row[column]), row.numbers | {column: float(text)})) <= widest_gaps(paper)[0])


def _keeps_little(paper: Paper, row: Row, column: str, text: str) -> bool:
    _, low, high = widest_gaps(paper)
    return bool(low <= little_gap(row.numbers | {column: float(text)}, column[1]) <= high)


def cross_checks(paper: Paper) -> CrossChecks:
    """One slip breaks a law for a whole row, so each law is held against one cell alone."""
    for row in calm_rows(paper):
        model, printed = network(row["W1"]), row.numbers
        found = spreads(model, runs(model, duration(paper)))
        furthest = max(("U1", "U2", "U3"), key=lambda column: abs(found[column].score(printed[column])))
        says = "the row's utilisations must carry as many packets out of the router as into the other two queues"
        yield row[furthest], CrossCheck(says, partial(_keeps_flow, paper, row, furthest))

    delays = [(row, column) for row in calm_rows(paper) for column in ("W1", "W2", "W3")]
    # Tables of true waits would not obey this law, so it is asked only of tables that mostly do.
    if np.mean([_keeps_little(paper, row, column, row[column].text) for row, column in delays]) > 0.75:
        says = "delay over length must be the same for the row's three queues, as it is in most rows"
        for row, column in delays:
            yield row[column], CrossCheck(says, partial(_keeps_little, paper, row, column))


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    return {"inputs": network(cell).inputs | {"allow_overload": True}}
