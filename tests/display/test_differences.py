import re
from random import Random

import pytest
import sympy as sp

from optima.checking.claims import Equation
from optima.display.checks import Comparison, compared, equations
from optima.display.typeset import Marked

a, b, c, t, u = sp.symbols("a b c t u", positive=True)
AROUND = {a: 2, b: 3, c: 5, t: 0.7}


def marked(printed, ours):
    return Comparison(AROUND, {}).marked(printed, ours)


@pytest.mark.parametrize(
    ("printed", "ours", "boxes"),
    [
        (a * t + b / t, a * t + c / t, [{b}, {c}]),
        (a * sp.exp(b * t) + c, a * sp.exp(-b * t) + c, [{b * t}, {b * t}]),
        (a * (b + c) + t, a * b + a * c + t - t**2, [set(), {t**2}]),
        (sp.sqrt(2 * a / (b + c)), sp.sqrt(2 * a / (b + c - t)), [set(), {t}]),
        (a * t * (1 - b) + c * sp.exp(a * t), a * t * (1 - c) + b * sp.exp(a * t), [{b, c}, {b, c}]),
        ((a * t + b) / t, a, [{b / t}, set()]),
        (a * b * t, a * b, [{t}, set()]),
        (sp.Max(a, c) + t, sp.Max(b, c) + t, [{sp.Max(a, c)}, {sp.Max(b, c)}]),
    ],
)
def test_only_the_differing_part_is_boxed(printed, ours, boxes):
    assert [{box.args[0] for box in side.atoms(Marked)} for side in marked(printed, ours)] == boxes


def test_marking_changes_neither_formula_and_misses_no_difference():
    chance, point = Random(1), {a: 1.3, b: 2.9, c: 0.4, t: 1.1}

    def formula(depth):
        if not depth:
            return chance.choice([a, b, c, t, sp.Integer(2)])
        x, y = formula(depth - 1), formula(depth - 1)
        return chance.choice([x + y, x * y, x / y, x + sp.exp(-y), sp.sqrt(x) * y])

    for _ in range(40):
        printed = formula(3)
        ours = printed.subs(chance.choice(sorted(printed.free_symbols, key=str)), a + t / 2)
        sides = marked(printed, ours)
        for side, original in zip(sides, (printed, ours), strict=True):
            assert float(side.replace(Marked, lambda x: x).subs(point)) == pytest.approx(float(original.subs(point)))
        assert any(side.has(Marked) for side in sides) or sp.simplify(printed - ours) == 0


def test_a_form_that_is_not_our_formula_is_refused():
    equation = Equation("1", "Cost.", "C", a * t, a * (t + b), AROUND)
    assert r"\boxed" in compared(equation, False, {}, a * t + a * b)
    with pytest.raises(ValueError, match="not equal to the derived one"):
        compared(equation, False, {}, a * t + b)


def test_failing_equations_are_open_and_the_others_folded_with_their_formulas():
    stated = [
        Equation("1", "Right.", "C", a * (b + c), a * b + a * c, AROUND),
        Equation("2", "Wrong.", "C", t * sp.exp(a + b), c * sp.exp(a + b), AROUND),
        Equation("3", "Ours.", "C", a, b, AROUND, origin="ours"),
    ]
    checks = [equation.check("x") for equation in stated]
    page = equations(checks, {item.id: e for item, e in zip(checks, stated, strict=True)}, {u: a + b}, {})
    shown, holding, ours = re.split("</?details>", page)
    assert all(part in shown for part in ("x-eq-2", r"\boxed{t}", r"\boxed{c}", "e^{u}", "u = a + b"))
    assert all(part in holding for part in ("x-eq-1", "1 proved", r"a \left(b + c\right)"))
    assert "x-eq-3" in ours.partition("not held against the paper")[2]
