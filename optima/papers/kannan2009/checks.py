"""The paper's integral equations and its claims, each against the line's Markov chain.

A Laplace transform turns each equation into an identity between rational functions, which sympy can prove.
"""

from functools import cache
from itertools import product

import numpy as np
import sympy as sp

from optima.checking.kit import Claim, Claims, Equation, Origin, Paper
from optima.models.rework_line import ReworkLine
from optima.models.rework_line.chain import Stages, State
from optima.models.rework_line.line import Erlang
from optima.papers.kannan2009.cells import PAIRS, shortfall
from optima.papers.kannan2009.published import COLUMNS, TYPE_SHARES

s, t, p_r, p_r1, p_r2 = sp.symbols("s t p_r p_r1 p_r2", positive=True)
lambda_1, lambda_2, lambda_3, lambda_4 = RATES = sp.symbols("lambda_1:5", positive=True)
# The transforms of the paper's Av: from state 1, and from the start of a rework of each type.
A = sp.symbols(r"\hat{A}_1 \hat{A}_2 \hat{A}_3")
ONE_TYPE = Stages(Erlang(2, lambda_1), (Erlang(2, lambda_2),), p_r, (1,), any_part=True)
TWO_TYPES = Stages(
    Erlang(2, lambda_1),
    (Erlang(2, lambda_3), Erlang(2, lambda_4)),
    p_r1 + p_r2,
    (p_r1 / (p_r1 + p_r2), p_r2 / (p_r1 + p_r2)),
    any_part=True,
)
STARTS: list[State] = [(0, None), (0, (0, 0)), (0, (1, 0))]
# The two types have unequal rates, so that a slip between them would show.
EXAMPLE = {s: 1, p_r: 0.2, p_r1: 0.15, p_r2: 0.05} | dict(zip(RATES, (2, 4, 3, 7), strict=True))


@cache
def laplace(function: sp.Expr) -> sp.Expr:
    """The transform of a sum of terms c t^n exp(-a t). It is far quicker than sympy's general one."""
    terms = sp.Poly(function, t, *(sp.exp(-rate * t) for rate in RATES)).terms()
    return sp.Add(*(c * sp.factorial(n) / (s + np.dot(powers, RATES)) ** (n + 1) for (n, *powers), c in terms))


@cache
def by_chain(rules: Stages, column: str, start: int) -> sp.Expr:
    """The transform of the chance of a condition, by following the chain until Machine I next releases a part."""

    @cache
    def onward(state: State) -> sp.Expr:
        total, leaving = sp.Integer(rules.conditions(state)[COLUMNS.index(column)] * 1), s
        for rate, outcomes in rules.events(state):
            leaving += rate
            for after, chance in outcomes.items():
                released = after[0] == 0 and state[0] != 0
                total += rate * chance * (A[STARTS.index(after)] if released else onward(after))
        return total / leaving

    return onward(STARTS[start])


def _true_transforms(line: ReworkLine, column: str) -> dict[sp.Symbol, float]:
    """The value of each A at the example."""
    chain = line.markov_chain()
    found = np.linalg.solve(EXAMPLE[s] * np.eye(len(chain.states)) - chain.generator, chain.rewards)
    starts = [chain.states.index(state) for state in STARTS if state in chain.states]
    return dict(zip(A, found[starts, COLUMNS.index(column)], strict=False))


def _equation(name: str, says: str, column: str, start: int, printed: sp.Expr, origin: Origin = "paper") -> Equation:
    rules, line = ONE_TYPE, ReworkLine(blocking="any")
    if column.startswith("type"):
        rules, line = TWO_TYPES, line.replace(type_shares=TYPE_SHARES, type_rates=[EXAMPLE[r] for r in RATES[2:]])
    return Equation(
        name,
        f"Eq. ({name.partition('-')[0]}), transformed for Erlang-2 times: {says}.",
        A[start],
        printed,
        by_chain(rules, column, start),
        around=EXAMPLE | _true_transforms(line, column),
        origin=origin,
    )


@cache
def equations(paper: Paper) -> list[Equation]:
    F, G, G1, G2 = (1 - (1 + rate * t) * sp.exp(-rate * t) for rate in RATES)
    f = laplace(F.diff(t))
    h, h1, h2 = (laplace(F.diff(t) * cdf + cdf.diff(t) * F) for cdf in (G, G1, G2))
    one = (1 - p_r) * A[0] + p_r * A[1]
    two = (1 - p_r1 - p_r2) * A[0] + p_r1 * A[1] + p_r2 * A[2]
    rebuilt = "Machine I busy, from state 1. It is missing from our copy, and rebuilt from the text's three cases"
    last = "busy with type k, from a rework of type k, for k = 2 of two types. Its sum over i"
    damaged, repaired = (h2 * bracket + laplace(1 - G2) for bracket in (two.subs(A[1], A[2]), two))
    return [
        _equation("1", rebuilt, "busy", 0, f * one + laplace(1 - F)),
        _equation("2", "Machine I busy, from state 2", "busy", 1, h * one + laplace(1 - F)),
        _equation("8", "rework machine busy, from state 1", "rework", 0, f * one),
        _equation("9", "rework machine busy, from state 2", "rework", 1, h * one + laplace(1 - G)),
        _equation("12", "rework machine idle, from state 2", "idle", 1, h * one + laplace((1 - F) * G)),
        _equation("14", "busy with type 1, from state 1", "type1", 0, f * two),
        _equation("15", "busy with type 1, from a rework of type 1", "type1", 1, h1 * two + laplace(1 - G1)),
        _equation("16", "busy with type 1, from a rework of type 2", "type1", 2, h2 * two),
        _equation("22", "busy with type k, from state 1, for k = 2 of two types", "type2", 0, f * two),
        _equation("23", f"{last} names state 2(k) in every term of our copy", "type2", 2, damaged, "ours"),
        _equation("23-repaired", f"{last} is repaired to name state 2(i), as eq. (22) does", "type2", 2, repaired),
    ]


def claims(paper: Paper) -> Claims:
    values = EXAMPLE | _true_transforms(ReworkLine(blocking="rework"), "busy")
    left, right = values[A[1]], float(equations(paper)[1].printed.xreplace(values))
    yield Claim(
        "line",
        "The equations describe a line whose good parts leave straight after inspection.",
        bool(np.isclose(left, right, rtol=0)),
        f"with that line's probabilities, the two sides of eq. (2) transform to {left:.4f} and {right:.4f} at s = 1",
        "ours",
    )
    rows = [row for label in ("5", "6") for row in paper.table(label).rows if row["t"] == "5.0"]
    gap, rate = max((abs(shortfall(row, pair)), row["lambda1"]) for row, pair in product(rows, PAIRS))
    yield Claim(
        "states",
        "Table 1 has each machine always in one of two conditions, so its two printed durations must add up to t.",
        gap <= 0.001,  # Two values, each rounded to three decimals.
        f"at λ₁ = {rate} and t = 5 they miss it by {gap:.3f}",
    )
    settings = list(product((0.5, 2, 8, 32), (0.05, 0.2, 0.9)))
    lines = [ReworkLine(machine_rate=rate, p_rework=p) for rate, p in settings]
    gains = [line.long_run().throughput / line.replace(blocking="any").long_run().throughput - 1 for line in lines]
    yield Claim(
        "asynchronous",
        "A two-machine line makes more when parts move independently than when they move together.",
        min(gains) > 0,
        f"over {len(settings)} settings of λ₁ and the chance of rework, letting good parts leave and not wait "
        f"raises long-run output by {min(gains):.2%} to {max(gains):.0%}",
    )
    short = ReworkLine(blocking="any", horizon=1)
    transient, steady = short.solve().rework_busy, short.long_run().rework_busy * short.horizon
    yield Claim(
        "transient",
        "Over a finite period, a transient analysis is better than a steady-state approximation.",
        abs(steady - transient) > 0.0005,  # It shows in the tables' last digit.
        f"at t = {short.horizon:g} the steady state gives a rework time of {steady:.3f}, against {transient:.3f}",
    )
