"""Seeded random statements, written once and read twice: by sympy for the package, and by NumPy for brute force."""

import math
import random
from dataclasses import dataclass, field
from functools import reduce
from itertools import product
from types import SimpleNamespace

import numpy as np
import sympy as sp
from scipy import special

from optima import Decision, Number, Optimisation, Output, Regime, Statement

a, C = sp.Symbol("a", positive=True), sp.Symbol("C", real=True)
t, u, named = sp.symbols("t u b", positive=True)  # The sign that `named` declares is often untrue.

SYMPY = SimpleNamespace(
    **{name: getattr(sp, name) for name in ("exp", "log", "sqrt", "sin", "erf")},
    abs=sp.Abs,
    ceil=sp.ceiling,
    equal=sp.Eq,
    grown=lambda x, rate: (sp.exp(rate * x) - 1) / rate,
    time_to=lambda y, rate: sp.log(1 + rate * y) / rate,
    least=sp.Min,
    most=sp.Max,
    where=lambda test, yes, no: sp.Piecewise((yes, test), (no, True)),
    survival=lambda x, k: sp.Integral(sp.exp(-((t / k) ** 1.5)), (t, 0, x)),
    held=lambda x, k: sp.Integral(sp.Integral(sp.exp((u - t) / k), (u, t, x)), (t, 0, x)),
)
NUMPY = SimpleNamespace(
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "sin", "abs", "where", "ceil", "equal")},
    grown=lambda x, rate: np.expm1(rate * x) / rate,
    time_to=lambda y, rate: np.log1p(rate * y) / rate,
    erf=special.erf,
    least=np.minimum,
    most=np.maximum,
    survival=lambda x, k: k * math.gamma(5 / 3) * special.gammainc(2 / 3, (x / k) ** 1.5),
    held=lambda x, k: k * k * (np.expm1(x / k) - x / k),
)


@dataclass
class Choice:
    """A decision. Its bounds, like every formula here, are functions of (library, decisions, input)."""

    kind: str
    lower: object = None
    upper: object = None
    window: tuple | None = None


@dataclass
class Drawn:
    """A cost that grows far from the origin, so that it has a least value wherever a policy is feasible."""

    choices: list
    sign: int
    terms: list = field(default_factory=list)
    constraints: list = field(default_factory=list)
    regimes: list = field(default_factory=list)  # Each is a condition and a further cost.
    equation: object = None  # The last decision, given the others.
    features: set = field(default_factory=set)

    @property
    def names(self):
        return [f"x{index}" for index in range(len(self.choices))]

    def model(self):
        assumptions = [{"real": True} if item.kind == "signed" else {"positive": True} for item in self.choices]
        x = [sp.Symbol(name, **assumed) for name, assumed in zip(self.names, assumptions, strict=True)]
        decisions = [
            Decision(
                symbol,
                whole=item.kind == "whole",
                window=item.window,
                lower=item.lower(SYMPY, x, a) if item.lower else -sp.oo,
                upper=item.upper(SYMPY, x, a) if item.upper else sp.oo,
            )
            for symbol, item in zip(x, self.choices, strict=True)
        ]
        *others, last = (term(SYMPY, x, a) for term in self.terms)
        regimes = [
            Regime({named: last, C: self.sign * (sum(others) + named + more(SYMPY, x, a))}, when=when(SYMPY, x, a))
            for when, more in self.regimes
        ]
        constraints = [constraint(SYMPY, x, a) for constraint in self.constraints]
        constraints += [sp.Eq(x[-1], self.equation(x), evaluate=False)] if self.equation else []
        goal = {"minimise" if self.sign > 0 else "maximise": C}
        statement = Statement(decisions=decisions, regimes=regimes, constraints=constraints, **goal)

        class Random(Optimisation):
            size = Number(1, a, "", "", above=0)
            outputs = tuple(Output(str(symbol), symbol, "", "") for symbol in (*x, C))
            state = classmethod(lambda cls: statement)

        return Random

    def cost(self, x, size):
        """The cost of each column of x, and infinity where that policy is not feasible."""
        with np.errstate(all="ignore"):
            allowed = [constraint(NUMPY, x, size) for constraint in self.constraints]
            for value, item in zip(x, self.choices, strict=True):
                allowed += [value >= item.lower(NUMPY, x, size)] if item.lower else []
                allowed += [value <= item.upper(NUMPY, x, size)] if item.upper else []
                allowed += [value % 1 == 0] if item.kind == "whole" else []
            if self.equation:
                allowed.append(np.isclose(x[-1], self.equation(x), rtol=1e-9, atol=1e-10))
            extras = (np.where(when(NUMPY, x, size), more(NUMPY, x, size), np.inf) for when, more in self.regimes)
            total = sum(term(NUMPY, x, size) for term in self.terms) + reduce(np.minimum, extras)
            return np.where(reduce(np.logical_and, allowed, np.isfinite(total)), total, np.inf)

    def costs_near(self, point, size):
        """The costs within rounding of one policy, as two libraries may put it on different sides of an edge."""
        # The widest is the part in 1e12 to which the manual promises an edge.
        steps = [(0,) if item.kind == "whole" else (0, 1, -1, 4, -4, 10, -10) for item in self.choices]
        return self.cost(np.array(point, float)[:, None] * (1 + 1e-13 * np.array(list(product(*steps))).T), size)

    def brute_force(self, size, box=None):
        """The least cost found, and its policy, by sampling widely and then ever closer to the best samples."""
        generator, count = np.random.default_rng(0), len(self.choices)
        whole = np.array([[item.kind == "whole"] for item in self.choices])
        signed = np.array([[item.kind == "signed"] for item in self.choices])

        def ranked(x):
            x = np.where(whole, np.round(x), x)
            if box:
                x = np.clip(x, *np.array(box, float).T[:, :, None])
            if self.equation:
                with np.errstate(all="ignore"):
                    x[-1] = self.equation(x)
            costs = self.cost(x, size)
            if box:
                costs[~((box[-1][0] <= x[-1]) & (x[-1] <= box[-1][1]))] = np.inf
            return x, costs

        shape = (count, 10_000 * count)
        x = np.where(generator.random(shape) < 0.7, 60 * generator.random(shape), 10 ** generator.uniform(-2, 3, shape))
        x = np.where(generator.random(shape) < 0.2, np.round(x), x)  # Edges lie on whole numbers.
        x, costs = ranked(np.where(signed & (generator.random(shape) < 0.5), -x, x))
        kept = x[:, np.argsort(costs)[[0, 1, 2, 4, 8, 16, 40, 100, 300, 1000]]]
        for reach in np.geomspace(8, 1e-8, 45):
            steps = generator.normal(size=(count, 10, 100)) * (generator.random((count, 10, 100)) < 0.7)
            steps[:, :, 0] = 0
            x, costs = ranked(
                (kept[:, :, None] + np.where(whole, max(reach, 0.4), reach)[:, :, None] * steps).reshape(count, -1)
            )
            kept = x[:, costs.reshape(10, 100).argmin(axis=1) + 100 * np.arange(10)]
        return costs.min(), x[:, costs.argmin()]


def _own_term(draw, kind, i):
    k, h, centre = draw.randint(20, 400), draw.choice([0.25, 0.5, 1, 2]), draw.randint(-20, 30)
    if kind == "signed" or (i and draw.random() < 0.4):
        return lambda m, x, a: h * (x[i] - centre * a) ** 2 / 10
    return lambda m, x, a: k * a / x[i] + h * x[i]


def _further_term(draw, i, j):
    """A name and a term. None falls faster than the decisions' own terms rise."""
    edge, step, k = draw.randint(2, 45), draw.choice([-60, -25, -8, 8, 25, 60]), draw.randint(1, 4)
    return draw.choice(
        [
            ("jump", lambda m, x, a: m.where(x[i] < edge * a, 0, step)),
            ("jump", lambda m, x, a: m.where(x[i] <= edge, step, 0)),
            ("jump", lambda m, x, a: m.where((x[i] >= edge) & (x[j] <= edge + k), -abs(step), 0)),
            ("jump", lambda m, x, a: m.where(x[i] + k * x[j] >= 2 * edge, step, 0)),
            ("kink", lambda m, x, a: k * m.abs(x[i] - edge * a)),
            ("kink", lambda m, x, a: m.least(k * m.abs(x[i] - edge), 30)),
            ("kink", lambda m, x, a: k * m.most(m.most(x[i] - edge, 2 * (edge - x[j])), 0)),
            ("peaks", lambda m, x, a: 3 * k * m.sin(x[i] * k / 4)),
            ("peaks", lambda m, x, a: -abs(step) * m.exp(-(((x[i] - edge) / k) ** 2))),
            ("coupling", lambda m, x, a: (x[j] - k * x[i] / 2) ** 2 / 8),
            ("coupling", lambda m, x, a: k * m.sqrt(1 + x[i] ** 2 + x[j] ** 2) / 4),
            ("coupling", lambda m, x, a: 5 * k * m.log(1 + (x[i] - x[j] - k) ** 2)),
            ("domain", lambda m, x, a: k * m.sqrt(x[i] - edge)),
            ("erf", lambda m, x, a: step * m.erf((x[i] - edge) / (2 * k))),
        ]
    )


def _condition(draw, i, j):
    edge, k = draw.randint(3, 45), draw.randint(1, 3)
    return draw.choice(
        [
            lambda m, x, a: x[i] + k * x[j] <= edge * a,
            lambda m, x, a: x[i] + k * x[j] >= edge,
            lambda m, x, a: x[i] * x[j] >= 5 * edge,
            lambda m, x, a: (x[i] - edge) ** 2 + (x[j] - edge) ** 2 <= 40 * k * k,
            lambda m, x, a: (x[i] <= edge / 4) | (x[j] >= edge),
            lambda m, x, a: x[i] >= edge,
        ]
    )


def _add_bounds(draw, drawn, i):
    item, edge, k = drawn.choices[i], draw.randint(2, 30), draw.choice([0.5, 1, 2])
    j, chance = draw.randrange(len(drawn.choices)), draw.random()
    if item.kind != "signed":
        item.lower = lambda m, x, a: int(item.kind == "whole")
    if item.kind == "whole" or draw.random() < 0.2:
        item.window = (1, draw.randint(3, 8))  # Often too narrow.
    if chance < 0.25:
        item.lower = lambda m, x, a: -edge if item.kind == "signed" else edge
    elif chance < 0.5 and j < i and (item.kind == "signed" or drawn.choices[j].kind != "signed"):
        item.lower = lambda m, x, a: k * x[j]
        drawn.features.add("moving bound")
    other, far, chance = draw.randrange(len(drawn.choices)), draw.randint(5, 50), draw.random()
    if chance < 0.2:
        item.upper = lambda m, x, a: far * a
    elif chance < 0.5 and other != i and (other < i or draw.random() < 0.3):
        item.upper = draw.choice([lambda m, x, a: x[other], lambda m, x, a: far - x[other]])
        drawn.features.add("moving bound")


def _add_hazard(draw, drawn):
    """A formula that cancels in floats, or whole values that are good only now and then."""
    i, edge, rate = draw.randrange(len(drawn.choices)), draw.randint(3, 45), 10.0 ** -draw.randint(2, 13)
    step, k, item = draw.choice([-60, -8, 25]), draw.randint(2, 13), drawn.choices[i]
    wholes = [at for at, choice in enumerate(drawn.choices) if choice.kind == "whole"]
    hazard = draw.choice(["cost", "jump", "constraint", "bound", *["loads"] * bool(wholes), *["tie"] * len(wholes[1:])])
    if hazard == "cost":
        drawn.terms.append(lambda m, x, a: m.grown(x[i], rate * a) / k)
    elif hazard == "jump":
        drawn.terms.append(lambda m, x, a: m.where(m.grown(x[i], rate * a) < edge, 0, step))
    elif hazard == "constraint":
        drawn.constraints.append(lambda m, x, a: step * m.grown(x[i], rate * a) <= step * edge)
    elif hazard == "bound":
        item.upper = lambda m, x, a: m.time_to(edge, rate * a)
    elif hazard == "loads":
        drawn.terms.append(lambda m, x, a: 300 * m.ceil(x[wholes[0]] / k) / x[wholes[0]])
    else:
        drawn.constraints.append(lambda m, x, a: m.equal(k * x[wholes[0]] + 3 * x[wholes[1]], 7 * edge))
    drawn.features.add(hazard)


def statement(seed):
    draw = random.Random(seed)
    count = draw.choices([1, 2, 3, 4], [25, 45, 24, 6])[0]
    kinds = draw.choices(["positive", "whole", "signed"], [65, 20, 15], k=count)
    drawn = Drawn([Choice(kind) for kind in kinds], draw.choice([1, -1]), features={*kinds, f"{count} decisions"})

    def pair():
        return draw.randrange(count), draw.randrange(count)

    for i, kind in enumerate(kinds):
        _add_bounds(draw, drawn, i)
        drawn.terms.append(_own_term(draw, kind, i))
    for _ in range(draw.randint(1, 3)):
        name, term = _further_term(draw, *pair())
        drawn.terms.append(term)
        drawn.features.add(name)
    if kinds[0] == "positive" and count <= 2 and draw.random() < 0.08:
        k = draw.randint(10, 40)
        integrals = [lambda m, x, a: -2 * m.survival(x[0], k), lambda m, x, a: m.held(x[0], 5 * k) / 20]
        drawn.terms.append(draw.choice(integrals))
        drawn.features.add("integral")
    for _ in range(draw.choices([0, 1, 2], [60, 30, 10])[0]):
        drawn.constraints.append(_condition(draw, *pair()))
        drawn.features.add("constraint")
    if count > 1 and kinds[-1] != "whole" and draw.random() < 0.08:
        total = draw.randint(10, 50)
        drawn.equation = draw.choice([lambda x: total - x[0], lambda x: 5 * total / (1 + x[0] ** 2)])
        drawn.features.add("equation")
    drawn.regimes.append((lambda m, x, a: True, lambda m, x, a: 0))
    if draw.random() < 0.3:
        saving, i = draw.randint(5, 50), draw.randrange(count)
        drawn.regimes.append((_condition(draw, *pair()), lambda m, x, a: m.abs(x[i]) / 8 - saving))
        if draw.random() < 0.3:
            drawn.regimes[0] = (_condition(draw, *pair()), drawn.regimes[0][1])
        drawn.features.add("regimes")
    if seed % 10 in (6, 7):
        _add_hazard(draw, drawn)
    return drawn
