"""The paper's printed equations and its claims, each against the model."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import sympy as sp

from optima.checking.kit import Claim, Claims, Compared, Equation, Equations, Origin, Paper, trend
from optima.models import unreliable_production as symbols
from optima.models.calculus import integral
from optima.models.unreliable_production import G, K, N, T, UnreliableProduction, W, beta, c, d, gamma, h, lam, p, t, t1
from optima.papers.halim2011.published import CRISP, MODEL_I, MODELS, VARIED, optimum, varied
from optima.solving.fuzzy.intervals import grouped
from optima.solving.special import written_out

CHANGES = (-50, -20, 0, 20, 50)
WEIGHTS = [sp.Rational(weight, 6) for weight in (1, 2, 2, 1)]  # (9)
FREE = sp.symbols("w_1:5", positive=True)  # Any weights, so that one check covers the four vertices.
VERTICES = {x: sp.symbols(f"{x}_1:5", positive=True) for x in (d, beta, gamma)}
a, x = sp.symbols("a x", positive=True)  # Random demand x is uniform within a share a of d.
SUMMED = r"\sum_i w_i W_i"
E = sp.exp(-lam * t1) + lam * t1 - 1
_A = lam * t1 - gamma * E
EQ_8 = -d / 2 * (2 * c + h * t1) + lam * (c * d * t1 + K * beta) / _A + d * h / (2 * lam * beta) * _A


def _crisp() -> Compared:
    regime = UnreliableProduction.statement().regimes[0]

    def derived(formula: sp.Expr, *keep: sp.Symbol) -> sp.Expr:
        return written_out(regime.expand(formula, keep))

    area = h / (2 * lam) * (lam * p * t1**2 + lam * d * T**2 - 2 * lam * d * t1 * T - gamma * p * t1 * E)
    bracket = h * (lam * p * t1**2 + lam * d * T * (T - 2 * t1)) + gamma * p * (2 * c - h * t1) * E
    eq7 = K / T + bracket / (2 * lam * T)
    expected = integral(
        grouped(W, regime, UnreliableProduction.grouping).subs(d, x) / (2 * a * d), x, d * (1 - a), d * (1 + a)
    )
    eq5 = (p - d) * t - gamma * p / (lam * t1) * E * t
    building, falling = sp.integrate(p - d - N / t1, (t, 0, t)), sp.integrate(-d, (t, T, t))  # (2) and (3)
    return [
        ("4", "Eq. (4): the expected number of defective items.", N, gamma * p / lam * E, derived(N, p)),
        ("5", "Eq. (5): stock during a run. Our copy has its last t as a power.", "I_1", eq5, derived(building, p)),
        ("6", "Eq. (6): stock after a run.", "I_2", d * (T - t), falling),
        ("holding", "After eq. (6): a cycle's holding cost.", symbols.holding, area, derived(symbols.holding, p, T)),
        ("7", "Eq. (7): cost, in terms of the cycle's length.", W, eq7, derived(W, p, T)),
        ("T", "After eq. (7): the cycle's length.", T, (lam * p * t1 - gamma * p * E) / (d * lam), derived(T, p)),
        ("8", "Eq. (8): cost, in terms of the run time.", W, EQ_8, derived(W)),
        ("10", "Eq. (10): expected cost when demand is uniform about d.", "W_0", EQ_8, derived(expected)),
    ]


def vertex(formula: sp.Expr, at: int, fuzzy: Collection[sp.Symbol]) -> sp.Expr:
    """One of a formula's four vertices, by the rules of Definition 3 for operands above zero."""
    if not formula.has(*fuzzy):
        return formula
    if formula.is_Symbol:
        return VERTICES[formula][at]
    if formula.is_Pow:
        return vertex(formula.base, at if formula.exp > 0 else 3 - at, fuzzy) ** formula.exp
    if formula.as_coeff_Mul()[0] < 0:
        return -vertex(-formula, 3 - at, fuzzy)
    return formula.func(*(vertex(part, at, fuzzy) for part in formula.args))


def _printed_vertex(i: int, demands: tuple[sp.Symbol, ...]) -> sp.Expr:
    """Eq. (14), which with four equal demands is eq. (12)."""
    betas, A = VERTICES[beta], [lam * t1 - share * E for share in VERTICES[gamma]]
    return (
        -demands[3 - i] / 2 * (2 * c + h * t1)
        + lam * (c * demands[i] * t1 + K * betas[i]) / A[i]
        + h * demands[i] / (2 * lam * betas[3 - i]) * A[3 - i]
    )


def _fuzzy() -> Compared:
    def sides(weights: Sequence[sp.Expr], *fuzzy: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        demands = VERTICES[d] if d in fuzzy else (d,) * 4
        printed = sum(weight * _printed_vertex(at, demands) for at, weight in enumerate(weights))
        return printed, sum(weight * vertex(EQ_8, at, fuzzy) for at, weight in enumerate(weights))

    # The slope and its limit are weighted sums, each of one formula at the four vertices of β and γ.
    A = lam * t1 * (1 - gamma) + gamma * (1 - sp.exp(-lam * t1))
    slope = -d * h / 2 + lam * (c * d * A - (c * d * t1 + K * beta) * A.diff(t1)) / A**2
    slope += d * h / (2 * lam) * A.diff(t1) / beta
    far = sp.limit(EQ_8.diff(t1).subs(sp.exp(-lam * t1), 0), t1, sp.oo)  # Far out, the exponentials have died away.
    b1, b2, b3, b4 = VERTICES[beta]
    midpoint = (b1 + (b2 - b1) * t + b4 - (b4 - b3) * t) / 2  # Of the cut at level t.
    mean = integral(t * midpoint, t, 0, 1) / integral(t, t, 0, 1)
    one, two = (beta, gamma), (d, beta, gamma)
    return [
        ("9", "Eq. (9): the graded mean of a trapezoid.", r"P(\beta)", (b1 + 2 * b2 + 2 * b3 + b4) / 6, mean),
        ("11", "Eq. (11) has the vertices in eq. (12), here summed with any weights.", SUMMED, *sides(FREE, *one)),
        ("13", "Eq. (13): Model I's graded mean, its garbled end read from (12).", "P(W_1)", *sides(WEIGHTS, *one)),
        ("14", "Eq. (14): Model II's vertices, summed with any weights.", SUMMED, *sides(FREE, *two)),
        ("15", "Eq. (15): Model II's graded mean.", "P(W_2)", *sides(WEIGHTS, *two)),
        ("g", "In the Proposition's proof: each vertex's term of the slope g.", "g(t_1)", slope, EQ_8.diff(t1)),
        (
            "g-limit",
            "In the Proposition's proof: each vertex's term of the limit of g.",
            r"g(\infty)",
            d * h / 2 * ((1 - gamma) / beta - 1),
            far,
        ),
    ]


def equations(paper: Paper) -> Equations:
    around = CRISP.substitutions | {t1: optimum(CRISP)["t1"], a: 0.5, t: 1} | dict.fromkeys(FREE, 1)
    around |= {symbol: float(CRISP.profile(symbol, run_time=around[t1])) for symbol in (p, T)}
    for symbol, vertices in VERTICES.items():
        around |= dict(zip(vertices, MODELS["II"].substitutions[symbol].vertices, strict=True))
    return (Equation(*fields, around) for fields in (*_crisp(), *_fuzzy()))


def _at_optimum(formula: sp.Expr, model: UnreliableProduction) -> float:
    """A formula under the best run time. The paper groups the terms of the cost alone, so other formulas are exact."""
    best = optimum(model)
    return float(best["W"] if formula == W else model.profile(formula, method="extension", run_time=best["t1"]))


def _effects(base: UnreliableProduction, column: str, change: int) -> dict[str, float]:
    """The change of one result, in per cent, when each input changes by so many per cent."""
    return {x: 100 * (optimum(varied(base, x, change))[column] / optimum(base)[column] - 1) for x in VARIED}


def _ranked(effect: Mapping[str, float]) -> list[str]:
    return sorted(effect, key=lambda parameter: -abs(effect[parameter]))


def _listed(effect: Mapping[str, float]) -> str:
    return ", ".join(f"{parameter} {effect[parameter]:+.1f}%" for parameter in _ranked(effect))


def _proposition() -> Claim:
    generator, cases, dips = np.random.default_rng(0), 12, 0
    for share in generator.uniform(0.05, 0.9, cases):
        spans = np.sort(generator.uniform(0.3, 1, (2, 4)))
        spans[:, -1] = 1
        model = CRISP.replace(demand_ratio=0.999 * (1 - share) * spans[0], defect_share=share * spans[1])
        before, at, after = model.profile(
            method="function-principle", run_time=optimum(model)["t1"] * np.array([0.99, 1, 1.01])
        )
        dips += int(at < min(before, after))
    return Claim(
        "proposition",
        "The Proposition: Model I has a local optimum if β₄ + γ₄ < 1.",
        dips == cases,
        f"it has one in {dips} of {cases} seeded cases with that sum just below 1; the chapter proves it",
    )


def _sensitivities() -> Claims:
    up, down, time = _effects(MODEL_I, "W", 20), _effects(MODEL_I, "W", -20), _effects(MODEL_I, "t1", 20)
    ratio = max(max(-up[x] / down[x], -down[x] / up[x]) for x in VARIED)
    other = _effects(MODELS["II"], "W", 20)
    return [
        Claim(
            "symmetric",
            "Small rises and falls of an input change the cost by about as much. "
            "We read this as within a factor of 1.5.",
            1 <= ratio < 1.5,
            f"for changes of 20% the largest factor is {ratio:.2f}",
        ),
        Claim(
            "ranking",
            "The cost is more sensitive to K, d, h and β than to c, λ and γ.",
            set(_ranked(up)[:4]) == set("Kdhβ"),
            f"a rise of 20% gives {_listed(up)}",
        ),
        Claim(
            "run-time",
            "The run time is highly sensitive to β.",
            _ranked(time)[0] == "β",
            f"a rise of 20% gives {_listed(time)}",
        ),
        Claim(
            "model-II",
            "Model II responds much as Model I does.",
            _ranked(other) == _ranked(up) and all(other[x] * up[x] > 0 for x in VARIED),
            f"a rise of 20% changes its cost by {_listed(other)}",
        ),
    ]


def _trend(name: str, parameter: str, label: str, formula: sp.Expr, origin: Origin = "paper") -> Claim:
    values = [CRISP.inputs[VARIED[parameter]] * (1 + change / 100) for change in CHANGES]
    found = [_at_optimum(formula, varied(MODEL_I, parameter, change)) for change in CHANGES]
    rises = parameter != "β"
    return trend(
        name,
        f"At the best run time, {label} {'rises' if rises else 'falls'} with {parameter}.",
        (label, found),
        (parameter, values),
        rises=rises,
        origin=origin,
    )


def claims(paper: Paper) -> Claims:
    mass = float(CRISP.profile(integral(lam * sp.exp(-lam * t), t, 0, t1), run_time=optimum(CRISP)["t1"]))
    yield Claim(
        "density",
        "Assumption 4's density, taken literally as zero beyond t₁, integrates to one.",
        bool(np.isclose(mass, 1)),
        f"at the crisp optimum it integrates to {mass:.3f}",
        "ours",
    )
    yield _proposition()
    yield from _sensitivities()
    for parameter, name in VARIED.items():
        yield _trend(f"cost-{CRISP.declaration(name).symbol}", parameter, "the cost", W)
    yield _trend("holding-beta", "β", "the yearly holding cost", symbols.holding / T)
    # By "less in quantity" the paper may mean less for each year of running, which is true.
    yield _trend("output-beta", "β", "the quantity made a year", d * t1 / G, origin="ours")
    yield _trend("defects-beta", "β", "the yearly cost of defective items", symbols.defects / T)
