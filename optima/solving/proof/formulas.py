"""The statement as the proof reads it: for each regime, one formula in symbols that declare nothing.

Inputs are ``a[0]``, ``a[1]``, ...; decisions, and after them the variables of integrals, are ``x[0]``, ``x[1]``, ...
A long constant is a symbol named by its fraction.
Every condition becomes a ``Switch``, and a policy that is not feasible has the gain NaN.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, reduce
from typing import NamedTuple

import sympy as sp
from sympy.core.function import ArgumentIndexError

from optima.solving.proof.intervals import written
from optima.solving.special import Special
from optima.solving.statement import Regime, Statement

KEPT = 20_000  # How many formulas each cache holds.
MOST_SPLITS = 5  # Of one term of an integral.
SMOOTH = (sp.exp, sp.log, sp.sin, sp.cos, sp.tanh, sp.erf, sp.gamma, Special)


class UnprovableError(Exception):
    """The statement holds something for which the proof has no enclosure."""


class Switch(sp.Function):  # type: ignore[misc]
    """``Switch(left, right, a, b)`` is a where left < right, and otherwise b."""

    @classmethod
    def eval(cls, left: sp.Expr, right: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
        if sp.nan in (left, right) or a is b is sp.nan:
            return sp.nan
        if (left.is_Number and right.is_Number) or (left == right and left.is_Symbol):
            return a if left != right and left < right else b
        return a if right is sp.oo or left is -sp.oo else b if left is sp.oo or right is -sp.oo else None


class Area(sp.Function):  # type: ignore[misc]
    """``Area(integrand, variable, start, end)``: an integral that sympy leaves alone."""

    @classmethod
    def eval(cls, integrand: sp.Expr, symbol: sp.Symbol, start: sp.Expr, end: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if integrand == 0 or start == end else None


class Clipped(sp.Function):  # type: ignore[misc]
    """A formula that is not negative at any feasible policy, so that a box's values below zero may be left out."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.One


# Functions that the proof reads as something else, given their translated arguments.
_REWRITES: dict[type, Callable[..., sp.Expr]] = {
    sp.Abs: lambda x: Switch(x, 0, -x, x),
    sp.sign: lambda x: Switch(x, 0, -1, Switch(0, x, 1, 0)),
    sp.Heaviside: lambda x, at_zero: Switch(x, 0, 0, Switch(0, x, 1, at_zero)),
    sp.erfc: lambda x: 1 - sp.erf(x),
    sp.UnevaluatedExpr: lambda x: x,
}


class Rules(NamedTuple):
    """A regime's objective, signed to be maximised, and the formulas that its equality constraints set to zero."""

    gain: sp.Expr
    equations: tuple[sp.Expr, ...]


def variable(index: int) -> sp.Symbol:
    return sp.Symbol(f"x[{index}]")


@lru_cache(KEPT)
def variables(formula: sp.Expr) -> frozenset[int]:
    """The indices of the variables on which a formula depends."""
    if formula.is_Symbol:
        return frozenset([int(formula.name[2:-1])] if formula.name.startswith("x") else [])
    found = frozenset[int]().union(*map(variables, formula.args))
    return found - variables(formula.args[1]) if isinstance(formula, Area) else found


class Reader:
    """Translates the formulas of one regime."""

    def __init__(self, statement: Statement, regime: Regime, inputs: Sequence[sp.Symbol]) -> None:
        self._statement, self._regime = statement, regime
        self._names = {symbol: sp.Symbol(f"a[{index}]") for index, symbol in enumerate(inputs)}
        self._names |= {item.symbol: variable(index) for index, item in enumerate(statement.decisions)}
        self.read = cache(self._read)

    def rules(self) -> Rules:
        gain, equations = self._statement.sign * self.read(self._statement.objective), []
        continuous = {index for index, item in enumerate(self._statement.decisions) if not item.whole}
        for condition in reversed(self._statement.conditions(self._regime)):
            gap = self.read(condition.lhs) - self.read(condition.rhs) if isinstance(condition, sp.Eq) else sp.S.Zero
            # The domain of a root or a logarithm is a condition of its own, and leaves the equation smooth.
            while (switch := first_switch(gap)) is not None and sp.nan in switch.args[2:]:
                gap = decided(gap, switch, less=switch.args[3] is sp.nan)
                gain = Switch(*switch.args[:2], *(part if part is sp.nan else gain for part in switch.args[2:]))
            if variables(gap) & continuous and not gap.has(Switch):
                equations.append(gap)
            else:
                gain = self._choose(condition, gain, sp.nan, ())
        return Rules(gain, tuple(equations))

    def _read(self, formula: sp.Expr, bound: tuple[sp.Symbol, ...] = ()) -> sp.Expr:
        """``bound`` holds the variables of the integrals that the formula is inside, the outermost first."""
        formula = sp.sympify(formula, strict=True)
        if formula in bound:
            return variable(len(self._statement.decisions) + len(bound) - 1 - bound[::-1].index(formula))
        if formula.is_Symbol and formula not in self._names and formula not in self._regime.formulas:
            raise UnprovableError(f"sympy has carried {formula} out of the integral that binds it")
        if formula.is_Symbol:
            return self._names.get(formula) or self.read(self._regime.formulas[formula], bound)
        if formula.is_Float:
            # Sympy would work with a float inexactly, and with its fraction slowly.
            size = abs(sp.Rational(written(float(formula))))
            size = size if size.q <= 64 and size < 2**30 else sp.Symbol(str(size))
            return -size if formula < 0 else size
        if formula.is_Atom:
            return formula
        if isinstance(formula, sp.Piecewise):
            chosen = sp.nan
            for value, condition in reversed(formula.args):
                chosen = self._choose(condition, self.read(value, bound), chosen, bound)
            return chosen
        if isinstance(formula, sp.Integral):
            return self._integral(formula, bound)
        return _applied(formula, [self.read(part, bound) for part in formula.args], inside=bool(bound))

    def _integral(self, formula: sp.Integral, bound: tuple[sp.Symbol, ...]) -> sp.Expr:
        *inner, (symbol, *ends) = formula.limits
        limits, own = [self.read(end, bound) for end in ends], self.read(symbol, (*bound, symbol))
        if len(limits) != 2 or any(limit.has(Area) for limit in limits):
            raise UnprovableError("a limit of an integral is missing, or itself an integral")
        if any(limit.has(sp.oo, -sp.oo) for limit in limits):
            raise UnprovableError("a limit of an integral is infinite; use a closed form, such as normal_loss")
        integrand = self.read(sp.Integral(formula.function, *inner) if inner else formula.function, (*bound, symbol))
        # A backlog depends on the wait T - t. As an integral over that, its integrand may no longer hold T.
        for index, moment in enumerate(map(variable, range(len(self._statement.decisions)))):
            if drops(integrand, own, moment - own, index):
                waited = gathered(integrand.xreplace({own: moment - own}))
                turned = area(waited, own, moment - limits[1], moment - limits[0])
                if all(variables(part.args[0]) <= variables(part.args[1]) for part in turned.atoms(Area)):
                    return turned
        found = area(integrand, own, *limits)
        # Such an integral has no slopes, without which the bounds would not meet.
        if any(min(used) < min(variables(own)) <= max(used) for used in map(variables, comparisons(found)) if used):
            raise UnprovableError("an integrand changes form at a point that moves; split the integral there")
        return found

    def _choose(self, condition: sp.Basic, yes: sp.Expr, no: sp.Expr, bound: tuple[sp.Symbol, ...]) -> sp.Expr:
        if condition in (sp.true, sp.false):
            return yes if condition else no
        if isinstance(condition, sp.And):
            return reduce(lambda rest, part: self._choose(part, rest, no, bound), condition.args, yes)
        if isinstance(condition, sp.Or):
            return reduce(lambda rest, part: self._choose(part, yes, rest, bound), condition.args, no)
        if isinstance(condition, sp.Not | sp.ITE | sp.Implies | sp.Xor | sp.Equivalent):
            return self._choose(condition.to_nnf(simplify=False), yes, no, bound)
        if not condition.is_Relational:
            raise UnprovableError(f"{condition} is not a comparison")
        sides = sp.Tuple(self.read(condition.lhs, bound), self.read(condition.rhs, bound))
        outcomes = [yes if condition.func(side, 0) else no for side in (-1, 0, 1)]
        return _compared(sides if no is sp.nan else _with_domains(sides), outcomes, no)


def _compared(sides: sp.Tuple, outcomes: Sequence[sp.Expr], no: sp.Expr) -> sp.Expr:
    """The outcome for a first side that is less, equal or greater. Where a side has no value, the answer is ``no``."""
    if sp.nan in sides:
        return no
    if no is not sp.nan and sides.has(sp.nan) and (switch := first_switch(sides)) is not None:
        halves = (sp.Tuple(*(decided(side, switch, less) for side in sides)) for less in (True, False))
        return Switch(*switch.args[:2], *(_compared(half, outcomes, no) for half in halves))
    (left, right), (less, equal, greater) = sides, outcomes
    rest = equal if equal is greater else Switch(right, left, greater, equal)
    return rest if less is equal else Switch(left, right, less, rest)


def _with_domains(formula: sp.Expr) -> sp.Expr:
    """The formula, with the domain of each logarithm and power as a condition."""
    if not variables(formula) or formula.is_Atom or isinstance(formula, Area):
        return formula
    found = formula.func(*map(_with_domains, formula.args))
    if isinstance(found, sp.log):
        return Switch(0, found.args[0], found, sp.nan)
    if not (isinstance(found, sp.Pow) and variables(found.base)) or found.exp.is_Integer:
        return found
    # A negative number has only whole powers.
    return Switch(found.base, 0, Switch(sp.floor(found.exp), found.exp, sp.nan, found), found)


def _applied(formula: sp.Expr, parts: list[sp.Expr], inside: bool) -> sp.Expr:
    """The formula's own operation on translated arguments. Outside integrals, its domain becomes a condition."""
    kind, first = formula.func, parts[0]
    if kind in (sp.Min, sp.Max):
        for a, b in zip(rounds := iter(parts), rounds, strict=False):  # In a chain, each would double its length.
            parts.append(Switch(a, b, *((a, b) if kind is sp.Min else (b, a))))
        return parts[-1]
    if kind in _REWRITES:
        return _REWRITES[kind](*parts)
    rounds_off = kind in (sp.floor, sp.ceiling) and not inside
    if not (rounds_off or kind in (sp.Add, sp.Mul, sp.Pow) or isinstance(formula, SMOOTH)):
        raise UnprovableError(f"it has no enclosure for {kind.__name__}")
    value = kind(*parts)
    if inside or not variables(first):
        return value
    if kind is sp.Pow and formula.exp.is_Number and not parts[1].is_Integer:
        return Switch(first, 0, sp.nan, value)
    return Switch(0, first, value, sp.nan) if kind is sp.log else value


@lru_cache(KEPT)
def comparisons(formula: sp.Expr) -> frozenset[sp.Tuple]:
    """The two sides that each of its switches compares."""
    own = [sp.Tuple(*formula.args[:2])] if isinstance(formula, Switch) else []
    return frozenset(own).union(*map(comparisons, formula.args))


@lru_cache(KEPT)
def first_switch(formula: sp.Expr) -> Switch | None:
    """A switch that is in no other's branch or integrand, and that has none in its own comparison."""
    own = formula if isinstance(formula, Switch) else None
    parts = formula.args[:2] if own else formula.args[2:] if isinstance(formula, Area) else formula.args
    return next(filter(None, map(first_switch, parts)), own)


@lru_cache(KEPT)
def decided(formula: sp.Expr, switch: Switch, less: bool) -> sp.Expr:
    """The formula, given how a switch's comparison turns out."""
    if isinstance(formula, Switch) and formula.args[:2] == switch.args[:2]:
        return decided(formula.args[2 if less else 3], switch, less)
    if isinstance(formula, Switch) and less and formula.args[1::-1] == switch.args[:2]:
        return decided(formula.args[3], switch, less)
    parts = tuple(decided(part, switch, less) for part in formula.args)
    if sp.nan in parts and not isinstance(formula, Switch):
        return sp.nan
    return formula if parts == formula.args else formula.func(*parts)


def drops(formula: sp.Expr, symbol: sp.Symbol, value: sp.Expr, index: int) -> bool:
    """Whether this value of a symbol takes the variable ``index`` out of some sum."""
    sums = (part for part in formula.atoms(sp.Add) if variables(symbol) | {index} <= variables(part))
    return any(index not in variables(gathered(part.xreplace({symbol: value}))) for part in sums)


@lru_cache(KEPT)
def area(integrand: sp.Expr, symbol: sp.Symbol, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """An integral, with other variables moved out of its integrand where they can be, so that boxes share the work."""
    own, factors = variables(symbol), list(sp.Mul.make_args(integrand))
    for place, factor in enumerate(factors):
        if isinstance(factor, sp.exp) and own < variables(factor):
            fixed, varying = sp.expand_mul(factor.args[0]).as_independent(symbol, as_Add=True)
            factors[place : place + 1] = [sp.exp(varying)]
            factors += [sp.exp(fixed)] if fixed else []
    inner, outer = sp.sift(factors, lambda part: own <= variables(part), binary=True)
    # Panels can close in on a breakpoint that stays put, and are left to if there are many.
    few = len(comparisons(integrand)) <= 2
    constant, mixed = sp.Mul(*outer), sp.Mul(*(factor for factor in inner if few or variables(factor) != own))
    # Each split doubles the length of the limits. A piece with no value would spoil even a range that misses it.
    divisible = not mixed.has(sp.nan) and max(len(comparisons(start)), len(comparisons(end))) < MOST_SPLITS
    switch = next((part for part in sp.preorder_traversal(mixed) if divisible and _is_breakpoint(part, *own)), None)
    for place, factor in enumerate(inner):
        rest = sp.Mul(*inner[:place], *inner[place + 1 :])
        if factor.is_Add and variables(factor) != own:
            return constant * sp.Add(*(area(rest * term, symbol, start, end) for term in factor.args))
        if isinstance(factor, Area) and variables(factor) != own and switch is None:
            nested, other, low, high = factor.args
            sign, near, far = (1, low, high) if low == symbol else (-1, high, low)
            if near == symbol and not own & variables(sp.Tuple(nested, far)):
                # By parts: ∫ g(t) ∫[t, far] f dt = ∫ f(t) ∫[start, t] g dt + ∫ g dt ∫[end, far] f.
                deeper = {variable(i): variable(i + 1) for i in variables(sp.Tuple(*rest.atoms())) if i >= min(own)}
                behind = area(rest.xreplace(deeper), variable(min(own) + 1), start, symbol)
                swapped = constant * Area(nested.xreplace({other: symbol}) * behind, symbol, start, end)
                return sign * (swapped + constant * area(rest, symbol, start, end) * Area(nested, other, end, far))
    if switch is not None:
        return constant * _in_pieces(sp.Mul(*inner), symbol, (start, end), switch)
    return constant * (Area(sp.Mul(*inner), symbol, start, end) if inner else end - start)


def _is_breakpoint(part: sp.Expr, own: int) -> bool:
    """Whether this is a switch whose comparison is linear in the variable of an integral, and holds no inner one."""
    if not isinstance(part, Switch) or (gap := part.args[0] - part.args[1]).has(Area):
        return False
    rate = derivative(gap, own)  # NaN if it is not known, and that is no constant.
    return max(variables(gap), default=own + 1) <= own and own not in variables(rate) and not rate.has(sp.nan)


def _in_pieces(integrand: sp.Expr, symbol: sp.Symbol, ends: tuple[sp.Expr, sp.Expr], switch: Switch) -> sp.Expr:
    """The integrals on the two sides of a breakpoint. A limit on the other side is moved to the breakpoint."""
    gap = switch.args[0] - switch.args[1]
    rate = derivative(gap, *variables(symbol))
    root = -gap.xreplace({symbol: sp.S.Zero}) / rate if rate != 0 else ends[0]

    def by_side(end: sp.Expr, less: bool, inside: sp.Expr, outside: sp.Expr) -> sp.Expr:
        sides = (side.xreplace({symbol: end}) for side in switch.args[:2])
        return Switch(*sides, *((inside, outside) if less else (outside, inside)))

    def piece(less: bool) -> sp.Expr:
        found = area(decided(integrand, switch, less), symbol, *(by_side(end, less, end, root) for end in ends))
        return by_side(ends[0], less, found, by_side(ends[1], less, found, sp.S.Zero))

    return piece(less=True) + piece(less=False)


@lru_cache(KEPT)
def derivative(formula: sp.Expr, index: int) -> sp.Expr:
    """The derivative in one variable. It holds only where no switch or floor changes, which evaluation verifies."""
    if index not in variables(formula) or isinstance(formula, sp.floor | sp.ceiling):
        return sp.S.Zero
    if formula.is_Symbol:
        return sp.S.One
    parts = formula.args
    rates = [derivative(part, index) for part in parts]
    if formula.is_Add:
        return sp.Add(*rates)
    if isinstance(formula, Switch):
        return Switch(*parts[:2], *rates[2:])
    if isinstance(formula, Area):
        integrand, symbol, start, end = parts
        if index in variables(sp.Tuple(*comparisons(integrand))):  # Leibniz's rule would miss a jump that moves.
            return sp.nan
        edges = [rate * integrand.xreplace({symbol: at}) for rate, at in ((-rates[2], start), (rates[3], end)) if rate]
        return sp.Add(*edges, area(rates[0], symbol, start, end))
    return sp.Add(*(partial_derivative(formula, place) * rate for place, rate in enumerate(rates) if rate != 0))


def partial_derivative(formula: sp.Expr, place: int) -> sp.Expr:
    """The derivative of a product, power or function in one of its arguments. NaN if it is not known."""
    if formula.is_Mul:
        return sp.Mul(*formula.args[:place], *formula.args[place + 1 :])
    if formula.is_Pow:
        base, exponent = formula.args
        return exponent * base ** (exponent - 1) if place == 0 else formula * sp.log(base)
    try:
        rate = formula.fdiff(place + 1)
    except ArgumentIndexError:
        return sp.nan
    plain = (sp.Atom, sp.Add, sp.Mul, sp.Pow, Switch, Area, Clipped, sp.floor, sp.ceiling, *SMOOTH)
    return rate if all(isinstance(part, plain) for part in sp.preorder_traversal(rate)) else sp.nan


@lru_cache(KEPT)
def gathered(formula: sp.Expr) -> sp.Expr:
    """The same function with like terms merged and shared factors taken out, which can only tighten its enclosure."""
    if not variables(formula) or formula.is_Atom:
        return formula
    if not formula.is_Add:
        return formula.func(*map(gathered, formula.args))
    weights = defaultdict[sp.Expr, sp.Expr](lambda: sp.S.Zero)
    terms = [(sp.S.One, gathered(term)) for term in formula.args]
    for weight, term in terms:
        varying, fixed = sp.sift(sp.Mul.make_args(term), lambda part: bool(variables(part)), binary=True)
        if len(varying) == 1 and varying[0].is_Add:
            terms += [(sp.Mul(weight, *fixed), part) for part in varying[0].args]
        else:
            weights[sp.Mul(*varying)] += sp.Mul(weight, *fixed)
    shared, count = Counter(factor for term in weights for factor in sp.Mul.make_args(term)).most_common(1)[0]
    if count * 30 < len(weights) or count == 1:  # Each factor costs a pass over the whole sum.
        return sp.Add(*(weight * term for term, weight in weights.items()))
    sharing, rest = sp.sift(weights, lambda term: shared in sp.Mul.make_args(term), binary=True)
    inside = sp.Add(*(sp.Mul(weights[term], *(f for f in sp.Mul.make_args(term) if f != shared)) for term in sharing))
    return shared * gathered(inside) + gathered(sp.Add(*(weights[term] * term for term in rest)))
