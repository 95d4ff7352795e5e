"""The fractional MODI method, and the optimality condition that drives it."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache

import sympy as sp

from optima.models.fractional_transport.exact import Exact, Pivot, Problem, Route, Trace

N, Z, Delta = sp.symbols("N Z Delta", real=True)
D, theta = sp.symbols("D theta", positive=True)
c_bar, d_bar = sp.symbols(r"\bar{c}_{ij} \bar{d}_{ij}", real=True)
# The objective after theta units go round the loop of an unused route.
MOVED = (N + theta * c_bar) / (D + theta * d_bar)

# Each line's link towards the first row: the line that it hangs from, and the route between them.
# Rows are numbered from 0 and columns from -1 downwards.
Tree = dict[int, tuple[int, Route]]


@cache
def slope() -> sp.Expr:
    """Delta: the numerator of the objective's slope along a loop. The denominator is a square."""
    return sp.numer(sp.factor(sp.diff(MOVED, theta)))


@cache
def _weights() -> Callable[[Exact, Exact], list[Exact]]:
    """Delta is linear in the two reduced costs. This function gives their weights from N and D."""
    return sp.lambdify((N, D), [slope().diff(c_bar), slope().diff(d_bar)], "math")  # type: ignore[no-any-return]


def _tree(basis: Iterable[Route]) -> Tree:
    links: dict[int, list[tuple[int, Route]]] = {}
    for i, j in basis:
        links.setdefault(i, []).append((~j, (i, j)))
        links.setdefault(~j, []).append((i, (i, j)))
    tree: Tree = {}
    reached = [0]
    for line in reached:
        for other, route in links[line]:
            if other and other not in tree:
                tree[other] = line, route
                reached.append(other)
    return tree


def _deltas(problem: Problem, tree: Tree, totals: tuple[Exact, Exact]) -> list[Exact]:
    """Delta for each route in reading order, signed so that a negative one improves the ratio."""
    top, bottom = problem.numerator, problem.denominator
    p, q = (problem.sign * weight for weight in _weights()(*totals))
    # One set of potentials serves for the weighted sum. Negative indices put the columns at the end.
    potentials: list[Exact] = [0] * (len(tree) + 1)
    for line, (parent, (i, j)) in tree.items():
        potentials[line] = p * top[i][j] + q * bottom[i][j] - potentials[parent]
    of_rows, of_columns = potentials[: len(top)], potentials[len(top) :][::-1]
    return [
        p * c + q * d - u - v
        for cs, ds, u in zip(top, bottom, of_rows, strict=True)
        for c, d, v in zip(cs, ds, of_columns, strict=True)
    ]


def _loop(tree: Tree, entering: Route) -> list[Route]:
    """The routes of the basis from the entering route's row to its column. They lose and gain in turn."""

    def to_root(line: int) -> list[Route]:
        path = []
        while line:
            line, route = tree[line]
            path.append(route)
        return path

    up, down = to_root(entering[0]), to_root(~entering[1])
    return [route for route in up if route not in down] + [route for route in reversed(down) if route not in up]


def improve(problem: Problem, start: Trace) -> Trace:
    """Pivot until no route improves the ratio."""
    basis = {(i, j): start.plan[i][j] for i, j in start.basis}
    routes, totals = problem.routes, (start.numerator_total, start.denominator_total)
    pivots: list[Pivot] = []
    idle = 0
    while True:
        tree = _tree(basis)
        slopes = _deltas(problem, tree, totals)
        if (steepest := min(slopes)) >= 0:
            return problem.trace(basis, start.allocations, pivots)
        # While nothing moves, N and D are fixed and this is a linear programme, on which Bland's rule cannot cycle.
        stalled = idle >= len(problem.supply)
        place = next(k for k, value in enumerate(slopes) if value < 0) if stalled else slopes.index(steepest)
        loop = _loop(tree, routes[place])
        amount, leaving = min((basis[route], route) for route in loop[::2])
        for turn, route in enumerate(loop):
            basis[route] += amount if turn % 2 else -amount
        del basis[leaving]
        basis[routes[place]] = amount
        totals = problem.totals(basis)
        pivots.append(Pivot(routes[place], leaving, problem.sign * slopes[place], amount, Fraction(*totals)))
        idle = 0 if amount else idle + 1
