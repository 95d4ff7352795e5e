"""Five ways to build a first plan. Each ships all that it can on one route after another."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from optima.models.fractional_transport.exact import Allocation, Exact, Matrix, Problem, Route, Shipments, Trace

Penalties = dict[int, Exact]
# Given the open rows and columns: the routes that tie for next, first choice first, and the penalties.
Rule = Callable[[Sequence[int], Sequence[int]], tuple[list[Route], Penalties, Penalties]]


def numerators(problem: Problem) -> Matrix:
    return [[problem.sign * c for c in row] for row in problem.numerator]


def ratios(problem: Problem) -> Matrix:
    """Step 1 of the paper's heuristic. A dummy route counts as zero, as it does in Vogel's method."""

    def ratio(c: Exact, d: Exact) -> Exact:
        return 0 if not d else Fraction(c, d) if c % d else c // d

    return [list(map(ratio, *rows)) for rows in zip(numerators(problem), problem.denominator, strict=True)]


def places(problem: Problem) -> Matrix:
    return [[i + j for j in range(len(problem.demand))] for i in range(len(problem.supply))]


def least(costs: Matrix, routes: Sequence[Route]) -> list[Route]:
    lowest = min(costs[i][j] for i, j in routes)
    return [(i, j) for i, j in routes if costs[i][j] == lowest]


def greedy(costs: Matrix) -> Rule:
    """The open route that costs least."""
    return lambda rows, columns: (least(costs, [(i, j) for i in rows for j in columns]), {}, {})


def by_penalty(costs: Matrix) -> Rule:
    """The cheapest route of the line whose two lowest costs lie furthest apart."""

    def gaps(matrix: Matrix) -> Callable[[Sequence[int], Sequence[int]], Penalties]:
        orders = [sorted(range(len(line)), key=line.__getitem__) for line in matrix]

        def penalties(lines: Sequence[int], across: Sequence[int]) -> Penalties:
            live, found = set(across), {}
            for line in lines if len(live) > 1 else ():
                cheapest = filter(live.__contains__, orders[line])
                found[line] = -matrix[line][next(cheapest)] + matrix[line][next(cheapest)]
            return found

        return penalties

    of_rows, of_columns = gaps(costs), gaps(list(zip(*costs, strict=True)))

    def rule(rows: Sequence[int], columns: Sequence[int]) -> tuple[list[Route], Penalties, Penalties]:
        by_row, by_column = of_rows(rows, columns), of_columns(columns, rows)
        largest = max([*by_row.values(), *by_column.values()], default=0)
        lines = [[(i, j) for j in columns] for i, penalty in by_row.items() if penalty == largest]
        lines += [[(i, j) for i in rows] for j, penalty in by_column.items() if penalty == largest]
        return [route for line in lines for route in least(costs, line)] or [(rows[0], columns[0])], by_row, by_column

    return rule


# Each method is a rule, and the costs that it looks at. Less is better, whatever the sense.
METHODS = {
    "fcpm": (by_penalty, ratios),
    "fcmpm": (greedy, ratios),
    "vogel": (by_penalty, numerators),
    "maximum-profit": (greedy, numerators),
    "north-west": (greedy, places),
}


def still_open(amounts: Sequence[Exact]) -> list[int]:
    return [line for line, amount in enumerate(amounts) if amount]


def start(problem: Problem, method: str) -> Trace:
    make_rule, make_costs = METHODS[method]
    costs = make_costs(problem)
    rule, supply, demand = make_rule(costs), list(problem.supply), list(problem.demand)
    steps = []
    while rows := still_open(supply):
        ((i, j), *_), by_row, by_column = rule(rows, still_open(demand))
        amount = min(supply[i], demand[j])
        supply[i] -= amount
        demand[j] -= amount
        steps.append(Allocation((i, j), amount, by_row, by_column))
    basis: Shipments = {step.route: step.amount for step in steps}
    if len(basis) < len(supply) + len(demand) - 1:
        basis = completed(basis, sorted(problem.routes, key=lambda route: costs[route[0]][route[1]]))
    return problem.trace(basis, steps)


def completed(shipments: Shipments, candidates: Iterable[Route]) -> Shipments:
    """A basis: the shipments, and each empty candidate that closes no loop with those before it."""
    components: dict[int, set[int]] = {}  # The lines that each is joined to. Columns are numbered -1, -2 and so on.
    basis = {}
    for i, j in (*shipments, *candidates):
        if ~j not in components.setdefault(i, {i}):
            joined = components[i] | components.get(~j, {~j})
            components |= dict.fromkeys(joined, joined)
            basis[i, j] = shipments.get((i, j), 0)
    return basis
