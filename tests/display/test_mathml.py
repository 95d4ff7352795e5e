"""Each formula is read back from its MathML, as a person would read it, and must have the same value."""

import random

import pytest
import sympy as sp
from bs4 import BeautifulSoup

from optima import Decision, Optimisation, Regime, Statement, Stock, models, normal_loss
from optima.display.mathml import mathml, stated

x, y, z, t, level = sp.symbols("x y z t I", positive=True)
SIGNS = {"·": "*", "−": "-", "≤": "<=", "≥": ">=", "∧": " and ", "∨": " or ", "=": "==", "≠": "!="}
WORDS = {"e": "E", "π": "pi", "ln": "log", "Γ": "gamma", "max": "Max", "min": "Min"}
OPTIMISATIONS = [one for one in map(models.__getattr__, models.__all__) if issubclass(one, Optimisation)]


def parsed(markup):
    return BeautifulSoup(markup, "html.parser")


def as_python(node, names):
    """A row adds no brackets, since a reader sees none."""
    if str(node) in names:
        return names[str(node)]
    if node.name in ("mi", "mn", "mo", "mtext"):
        return (SIGNS | WORDS).get(node.text, node.text)
    parts = [as_python(child, names) for child in node.children]
    match node.name, parts:
        case "mfrac", [above, below]:
            return f"(({above})/({below}))"
        case "msup", [base, power]:
            return f"{base}**({power})"
        case "msqrt", [inside]:
            return f"sqrt({inside})"
        case "mrow", ["|", inside, "|"]:
            return f"Abs({inside})"
        case "mrow", ["hyper", _]:
            return f"series{parts[1]}"
    assert node.name in ("mrow", "math"), node.name
    return "".join(parts)


def series(upper, lower, at):
    return sp.hyper(*(part if isinstance(part, tuple) else [part] for part in (upper, lower)), at)


def assert_reads_back(formula):
    draw = random.Random(0)
    values = {symbol: sp.Float(draw.uniform(0.2, 0.9), 30) for symbol in sp.ordered(formula.free_symbols)}
    names = {str(parsed(mathml(symbol)).math.contents[0]): f"v[{at}]" for at, symbol in enumerate(values)}
    assert len(names) == len(values), "two symbols look alike"
    text = as_python(parsed(mathml(formula)).math, names)
    read, expected = eval(text, vars(sp) | {"v": [*values.values()], "series": series}), formula.xreplace(values)
    if isinstance(formula, sp.Expr):
        assert complex(read) == pytest.approx(complex(sp.N(expected)), rel=1e-9), text
    else:
        assert bool(read) == bool(expected), text


@pytest.mark.parametrize("model", OPTIMISATIONS)
def test_every_formula_of_the_books_models(model):
    statement = model.statement()
    for regime in statement.regimes:
        for formula in [*regime.formulas.values(), *statement.conditions(regime)]:
            assert_reads_back(sp.sympify(formula))


@pytest.mark.parametrize(
    "formula",
    [
        x + sp.Mul(-1, y + z, evaluate=False),
        x * sp.exp(sp.Mul(-1, y + z, evaluate=False)),
        2 * 3**x - 1e-7 * sp.tanh(x) / (y - z) ** 2,
        sp.Max(0, x - y) ** 2 + sp.Min(x, y) * sp.Abs(x - 1) * sp.gamma(y),
        y * normal_loss((x - z) / y),
        Stock(-x * level - y * (1 + t), level, t, at=z).held(0, z),
        Stock(-y / (1 + x * (z - t)), level, t, at=0).held(0, z),
        (x < y) | ((x >= y) & sp.Ne(y, z)),
        ((x < y) | (y < 2)) & (z > 1),
    ],
    ids=str,
)
def test_awkward_formulas(formula):
    assert_reads_back(formula)


def test_cases_are_in_their_order():
    cases = parsed(mathml(sp.Piecewise((10, x < 5), (9, x <= 7), (y, True))))
    assert [" ".join(row.get_text(" ").split()) for row in cases("mtr")] == ["10 if x < 5", "9 else if x ≤ 7", "y else"]


def test_each_variable_of_a_double_integral_has_its_own_limits():
    assert parsed(mathml(sp.Integral(t + z, (t, 0, z), (z, 1, 2)))).text == "∫12∫0z(t+z)dtdz"


@pytest.mark.parametrize(
    ("name", "shown"),
    [(r"\mathit{TC}", "TC"), (r"\mu^{R(B)}", "μR(B)"), (r"\hat{\theta}_{1}", "θ̂1"), ("Ibar_c", "I̅c"), ("", "")],
)
def test_a_name_may_be_simple_latex(name, shown):
    assert parsed(mathml(name)).text == shown


@pytest.mark.parametrize("name", ["<script>", "a_<b>", "a^<b>", "&copy;", "</math><img src=x>"])
def test_a_name_stays_text(name):
    shown = parsed(mathml(sp.Symbol(name) < 1))
    assert shown.text == name.replace("_", "").replace("^", "") + "<1"
    assert {part.name for part in shown()} <= {"math", "mrow", "mi", "mo", "mn", "msub", "msup"}


def test_a_statement_has_its_bounds_constraints_and_cases():
    statement = Statement(
        maximise=z,
        decisions=[Decision(x, upper=y), Decision(y, lower=1, whole=True), Decision(t, lower=-sp.oo)],
        constraints=[x + y <= 9],
        regimes=[Regime({level: 2, z: x}, name="low", upper=3), Regime({level: 2, z: y}, when=y > 4)],
    )
    assert {lead: [parsed(line).text for line in lines] for lead, lines in stated(statement).items()} == {
        "Maximise": ["z"],
        "by choosing": ["x, x≥0, x≤y", "y, a whole number, y≥1", "t"],
        "subject to": ["x+y≤9"],
        "where": ["I = 2"],
        "Case 1: low": ["applies only if x≤3", "z = x"],
        "Case 2": ["applies only if y>4", "z = y"],
    }
