"""Writes formulas as straight-line Python on balls and ranges."""

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum, auto
from functools import lru_cache, partial
from typing import Any

import sympy as sp
from flint import arb

from optima.solving.proof.formulas import (
    KEPT,
    Area,
    Switch,
    derivative,
    gathered,
    partial_derivative,
    variables,
)
from optima.solving.proof.intervals import (
    NAN,
    ONE,
    UNKNOWN,
    ZERO,
    Interval,
    Value,
    hull,
    power,
    rising,
    spread,
    whole_power,
)
from optima.solving.special import Special

_CONSTANTS = {sp.pi: "arb.pi()", sp.E: "arb.const_e()", sp.oo: "arb.pos_inf()", -sp.oo: "arb.neg_inf()"}


class Mode(IntEnum):
    POINT = auto()  # At balls. NaN unless the formula surely has a value.
    ROUGH = auto()  # Over the part of a box where the formula has a value.
    WHOLE = auto()  # Finite only if the formula has a value throughout the box.
    SMOOTH = auto()  # Finite only if it has no jump or kink there either.
    SHARP = auto()  # As SMOOTH, followed by its slopes, and with more work on sums whose terms may cancel.


def _special(on_balls: Callable[..., arb], slope: Value, *arguments: Value) -> Value:
    """Where its slope in the last argument has one sign and no pole, the values at that argument's ends enclose it."""
    *others, last = arguments
    others = [part.ball() if type(part) is Interval else part for part in others]
    if type(last) is not Interval:
        return on_balls(*others, last)
    slope = spread(slope)
    if slope.is_finite() and (slope.low >= ZERO or slope.high <= ZERO):
        ends = on_balls(*others, last.low), on_balls(*others, last.high)
        return hull(*ends) if slope.low >= ZERO else hull(*reversed(ends))
    return spread(on_balls(*others, last.ball()))


def _switch(smooth: bool, gap: Value, a: Value, b: Value) -> Value:
    gap = spread(gap)
    if gap.high < ZERO or gap.low >= ZERO:
        return b if gap.low >= ZERO else a
    if smooth or not gap.is_finite():
        return NAN
    a, b = spread(a), spread(b)
    return Interval(a.low.min(b.low), a.high.max(b.high))


def _steps(function: Callable[[arb], arb], smooth: bool, x: Value) -> Value:
    value = rising(function, NAN, x)
    return UNKNOWN if smooth and not (spread(value).high - spread(value).low).is_zero() else value


def _on_ball(function: Callable[[arb], arb], x: Value) -> Value:
    return spread(function(x.ball())) if type(x) is Interval else function(x)


def _namespace(mode: Mode) -> dict[str, Any]:
    """All that the code may name. A function of one argument goes by its name in sympy."""
    smooth = mode in (Mode.SMOOTH, Mode.SHARP)
    return {
        "arb": arb,
        "ROUGH": mode is Mode.ROUGH,
        "NAN": NAN,
        "ONE": ONE,
        "exp": partial(rising, arb.exp, ZERO),
        "log": partial(rising, arb.log, NAN),
        "erf": partial(rising, arb.erf, NAN),
        "tanh": partial(rising, arb.tanh, NAN),
        "sin": partial(_on_ball, arb.sin),
        "cos": partial(_on_ball, arb.cos),
        "gamma": partial(_on_ball, arb.gamma),
        "floor": partial(_steps, arb.floor, smooth),
        "ceiling": partial(_steps, arb.ceil, smooth),
        "Clipped": lambda value: spread(value).within(Interval(ZERO, NAN)) if mode is Mode.ROUGH else value,
        "power": power,
        "whole_power": whole_power,
        "ball": lambda value: spread(value).ball(),
        "switch": partial(_switch, smooth),
        "special": _special,
    }


class _Source:
    """One line for each distinct part of some formulas. Those that no variable changes are run once."""

    def __init__(self, mode: Mode) -> None:
        self._mode, self.namespace = mode, _namespace(mode)
        self.fixed: list[str] = []
        self.varying: list[str] = []
        self._names: dict[sp.Expr, str] = {}
        self._depth = 0  # Of slopes within slopes, which may have no end: that of tan holds tan.

    def _line(self, text: str, varies: bool) -> str:
        name = f"s{len(self.fixed) + len(self.varying)}"
        (self.varying if varies else self.fixed).append(f"{name} = {text}")
        return name

    def _object(self, value: Any) -> str:
        name = f"object{len(self.namespace)}"
        self.namespace[name] = value
        return name

    def name(self, formula: sp.Expr) -> str:
        if formula not in self._names:
            text = self._text(formula)
            if isinstance(formula, Switch | Area) and (self._mode is Mode.POINT or not variables(formula)):
                text = f"ball({text})"
            elif formula.is_Add and (self._mode is Mode.POINT or not variables(formula)):
                text = f"evaluator.settled({text}, {self._object(formula)}, x)"
            self._names[formula] = self._line(text, bool(variables(formula)))
        return self._names[formula]

    def guarded(self, formula: sp.Expr) -> str:
        """In a strict mode, NaN if any step meets a pole or an edge, which a later one such as exp(-x) could hide."""
        steps = [] if self._mode in (Mode.POINT, Mode.ROUGH) else list(dict.fromkeys(_risky(formula)))
        test = " and ".join(f"{self.name(step)}.is_finite()" for step in steps)
        return f"({self.name(formula)} if {test} else NAN)" if steps else self.name(formula)

    def sharpen(self, formulas: Sequence[sp.Expr]) -> None:
        """Write each sum inside the formulas that may cancel, the smallest first, so that the others gain by it."""
        sums = dict.fromkeys(terms for formula in formulas for terms in _sums(formula, outermost=True))
        for terms in sorted(filter(_may_cancel, sums), key=lambda terms: len(list(sp.preorder_traversal(terms)))):
            rates = [self.name(gathered(derivative(terms, index))) for index in sorted(variables(terms))]
            handle = self._line(f"evaluator.formula({self._object(terms)})", False)
            self._names[terms] = self._line(f"{handle}.sharpened({self.guarded(terms)}, x, {', '.join(rates)})", True)

    def _text(self, formula: sp.Expr) -> str:
        name, parts = self.name, formula.args
        if formula.is_Symbol:
            return self._text(sp.Rational(formula.name)) if formula.name[0].isdigit() else str(formula.name)
        if formula.is_Rational:
            return f"arb({formula.p}) / {formula.q}"
        if formula.is_Atom:
            return _CONSTANTS.get(formula, "NAN")
        if formula.is_Add:
            groups = _by_variables(formula)  # Each may have been sharpened.
            return " + ".join(map(name, groups if len(groups) > 1 else parts))
        if formula.is_Mul:
            return self._product(formula)
        if formula.is_Pow and formula.exp.is_Integer:
            return f"ONE / {name(parts[0])}" if formula.exp == -1 else f"whole_power({name(parts[0])}, {parts[1]})"
        if formula.is_Pow:
            return f"power({name(formula.base)}, {name(formula.exp)}, {'ROUGH' if variables(formula) else False})"
        if isinstance(formula, Switch):
            return f"switch({', '.join(map(self.guarded, (parts[0] - parts[1], *parts[2:])))})"
        if isinstance(formula, Area):
            handle = self._line(f"evaluator.integral(*{self._object(parts[:2])})", False)
            return f"{handle}(x, {name(parts[2])}, {name(parts[3])}, ROUGH)"
        if isinstance(formula, Special):
            return self._special(formula)
        return f"{formula.func.__name__}({name(parts[0])})" if formula.func.__name__ in self.namespace else "NAN"

    def _product(self, formula: sp.Expr) -> str:
        # Dividing last keeps n / 3 exact when n is 3, which decides a condition that is met with equality.
        number, factors = (
            (formula.args[0], formula.args[1:]) if formula.args[0].is_Rational else (sp.S.One, formula.args)
        )
        divisors = [x for x in factors if x.is_Pow and x.exp == -1 and (self._mode is Mode.POINT or not variables(x))]
        above = self._chain([sp.Integer(number.p), *(x for x in factors if x not in divisors)])
        below = self._chain([sp.Integer(number.q), *(x.base for x in divisors)])
        return above if below == "ONE" else f"{above} / ({below})"

    def _chain(self, parts: list[sp.Expr]) -> str:
        varying = [self.name(part) for part in parts if variables(part)]
        fixed = [self.name(part) for part in parts if not variables(part) and part != 1]
        if len(fixed) > 1:
            fixed = [self._line(" * ".join(fixed), False)]
        return " * ".join(varying + fixed) or "ONE"

    def _special(self, formula: Special) -> str:
        arguments = ", ".join(map(self.name, formula.args))
        function = self._object(formula.on_balls)
        if variables(formula.args[-1]) and not variables(sp.Tuple(*formula.args[:-1])):
            function = self._line(f"evaluator.remembered({function}, {self._object(formula.args[:-1])})", False)
        if self._mode is Mode.POINT or not variables(formula):
            return f"{function}({arguments})"
        self._depth += 1
        wanted = variables(formula.args[-1]) and self._depth < 8
        slope = self.name(partial_derivative(formula, len(formula.args) - 1) if wanted else sp.nan)
        self._depth -= 1
        return f"special({function}, {slope}, {arguments})"


def _risky(formula: sp.Expr) -> Iterator[sp.Expr]:
    """The steps that can be without a value, or not continuous. A switch guards its own branches."""
    if not isinstance(formula, Switch):
        for part in formula.args[2:] if isinstance(formula, Area) else formula.args:
            yield from _risky(part)
    polynomial = formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer and formula.exp > 0)
    if not (polynomial or formula.is_Symbol or formula.is_Rational or isinstance(formula, sp.exp)):
        yield formula


def _by_variables(formula: sp.Expr) -> list[sp.Expr]:
    """A sum's terms, added up apart for each set of variables."""
    return [sp.Add(*terms) for terms in sp.sift(formula.args, variables).values()]


def _sums(formula: sp.Expr, outermost: bool = False) -> Iterator[sp.Expr]:
    if variables(formula) and not isinstance(formula, Area):
        for part in formula.args:
            yield from _sums(part)
        if formula.is_Add:
            groups = [group for group in _by_variables(formula) if variables(group)]
            yield from groups if outermost or len(groups) == 1 else (*groups, formula)


def _may_cancel(formula: sp.Expr) -> bool:
    uses = [index for term in formula.args for index in variables(term)]
    # Boxes share few values of an integral in several variables, which makes those too slow.
    wanted = formula.is_Add and len(uses) > len(set(uses)) and not (formula.has(Area) and len(set(uses)) > 1)
    return wanted and any(map(variables, formula.atoms(sp.exp, sp.log, sp.erf, Special, Area)))


@lru_cache(KEPT)
def compiled(formula: sp.Expr, mode: Mode) -> tuple[Any, int]:
    """A function that binds the code to the inputs, and the number of steps in each run of it."""
    source, indices, slopes = _Source(mode), sorted(variables(formula)), []
    formula = formula if mode is Mode.POINT else gathered(formula)
    if mode is Mode.SHARP:
        slopes = [gathered(derivative(formula, index)) for index in indices]
        source.sharpen([formula, *slopes])
    results = ", ".join([source.guarded(formula), *map(source.name, slopes)])
    lines = [
        "def bind(a, evaluator, x=()):",
        *(f" {line}" for line in source.fixed),
        " def evaluate(x):",
        *(f"  {line}" for line in source.varying),
        f"  return [{results}]",
        " return evaluate",
    ]
    # The text holds only numbers and the names above: nothing that a user typed.
    exec("\n".join(lines), source.namespace)
    return source.namespace["bind"], len(source.varying)
