"""Sympy formulas as a straight-line program: shared steps, exact derivatives, and source text.

One program is run on arrays by the solver, on balls by the proof and in JavaScript by the explorers.
Differentiating step by step, rather than whole formulas, keeps a second derivative small and quick to get.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial, reduce
from typing import Any, cast

import sympy as sp

from optima.errors import InputError
from optima.solving.integrand import Integrand, as_piecewise, centre, from_root, outermost, smoothed
from optima.solving.special import Special
from optima.solving.statement import Regime

Step = int
_NAMES = {
    "hold": "",  # The value as it is: only a derivative can tell.
    sp.StrictLessThan: "less",
    sp.LessThan: "at_most",
    sp.Equality: "equal",
    sp.And: "both",
    sp.Or: "either",
    sp.Min: "minimum",
    sp.Max: "maximum",
    sp.exp: "exp",
    sp.log: "log",
    sp.sin: "sin",
    sp.cos: "cos",
    sp.tanh: "tanh",
    sp.erf: "erf",
    sp.erfc: "erfc",
    sp.gamma: "gamma",
    sp.floor: "floor",
    sp.ceiling: "ceil",
}
# What is recorded as something else. Nothing is evaluated, since the sign that a symbol declares does not limit it.
_REWRITES: dict[Any, Callable[[Any], sp.Basic]] = {
    **dict.fromkeys((sp.GreaterThan, sp.StrictGreaterThan), lambda test: test.reversed),
    **dict.fromkeys((sp.Not, sp.Implies, sp.Xor, sp.ITE), lambda test: test.to_nnf(simplify=False)),
    **dict.fromkeys((sp.sign, sp.Heaviside), as_piecewise),
    sp.Abs: lambda size: sp.Max(size.args[0], -size.args[0], evaluate=False),
    sp.UnevaluatedExpr: lambda part: part.args[0],
}
_CURVES = ("sqrt", "power", sp.exp, sp.log, sp.sin, sp.cos, sp.tanh, sp.erf, sp.erfc, sp.gamma)
COMPARISONS = (sp.StrictLessThan, sp.LessThan, sp.Equality)


@dataclass(frozen=True)
class Listing:
    """Source text that is valid in Python and in JavaScript, given the functions that it calls.

    Each of ``integrals`` is called with its two limits, its centre and the inputs of its integrand's listing,
    whose one variable is that of integration. A back end's function "integral" makes such a call from a listing.
    It is ``delicate`` if it compares values that may have lost their digits: see ``Program.curved``.
    """

    constants: dict[str, sp.Expr]
    inputs: list[str]
    fixed: list[str]
    variables: list[str]
    varying: list[str]
    results: list[str]
    specials: dict[str, type[Special]]
    integrals: dict[str, "Listing"] = field(default_factory=dict)
    delicate: bool = False

    def python(self, functions: Mapping[str, Any], number: Callable[[sp.Expr], Any]) -> Callable[..., Any]:
        """``bind(*inputs)``, which does the fixed steps and returns ``evaluate(*variables)``."""
        lines = [
            f"def bind({', '.join(self.inputs)}):",
            *(f" {line}" for line in self.fixed),
            f" def evaluate({', '.join(self.variables)}):",
            *(f"  {line}" for line in self.varying),
            f"  return [{', '.join(self.results)}]",
            " return evaluate",
        ]
        namespace = {**functions, **{name: number(value) for name, value in self.constants.items()}}
        namespace |= {name: functions["integral"](integrand) for name, integrand in self.integrals.items()}
        # The text holds only step numbers and the function names above: nothing that a user typed.
        exec("\n".join(lines), namespace)
        return cast("Callable[..., Any]", namespace["bind"])

    def at_once(self, bind: Callable[..., Any]) -> Callable[..., list[Any]]:
        """``bind(*inputs)(*variables)`` as one function of the inputs and then the variables."""
        return lambda *values: bind(*values[: len(self.inputs)])(*values[len(self.inputs) :])


class Program:
    """Formulas in ``inputs``, which are bound once, and ``variables``, which change from call to call.

    With ``branching``, each kink is written with a comparison, so that a listing can be ``given`` their outcome.
    """

    def __init__(
        self,
        inputs: Sequence[sp.Symbol],
        variables: Sequence[sp.Symbol] = (),
        definitions: Mapping[sp.Symbol, sp.Expr] | None = None,
        *,
        branching: bool = False,
        stationary: Collection[sp.Symbol] = (),
    ) -> None:
        self._stationary = stationary
        self.variables, self._branching = list(variables), branching
        self._steps: list[tuple[Any, tuple[Step, ...]]] = []
        self._numbered: dict[tuple[Any, tuple[Step, ...]], Step] = {}
        self._varying: set[Step] = set()
        # The steps that need more than arithmetic, and so may cancel as exp(a t) - 1 does when a is small.
        self.curved: set[Step] = set()
        self._derived = cache(self._derive)
        self._definitions = dict(definitions or {})
        self._inputs = [self._step(("input", index)) for index in range(len(inputs))]
        self._variables = [self._step(("variable", index)) for index in range(len(variables))]
        self._varying.update(self._variables)
        self._recorded = dict(zip([*inputs, *variables], self._inputs + self._variables, strict=True))
        self._zero, self._one = self.record(0), self.record(1)

    def _step(self, operation: Any, *arguments: Step) -> Step:
        key = (operation, arguments)
        if key not in self._numbered:
            self._numbered[key] = len(self._steps)
            self._steps.append(key)
            if self._varying.intersection(arguments):
                self._varying.add(self._numbered[key])
            if operation in _CURVES or isinstance(operation, Integrand) or self.curved.intersection(arguments):
                self.curved.add(self._numbered[key])
        return self._numbered[key]

    def _apply(self, operator: str, left: Step, right: Step) -> Step:
        neutral = self._zero if operator in "+-" else self._one
        if right == neutral or (operator in "*/" and left == self._zero):  # As in x + 0, or 0 * x.
            return left
        if (operator in "+*" and left == neutral) or (operator == "*" and right == self._zero):  # 0 + x, or x * 0.
            return right
        return self._step(operator, *(sorted((left, right)) if operator in "+*" else (left, right)))

    def _chain(self, parts: list[tuple[str, Step]], start: Step) -> Step:
        # Fixed parts first, so that they are combined once, when the inputs are bound.
        parts = sorted(parts, key=lambda part: (part[1] in self._varying, part[0] in "-/"))
        return reduce(lambda total, part: self._apply(part[0], total, part[1]), parts, start)

    def record(self, expression: Any) -> Step:
        """Add a formula, and return the step that holds its value."""
        expression = sp.sympify(expression, strict=True)
        if expression not in self._recorded:
            self._recorded[expression] = self._translate(expression)
        return self._recorded[expression]

    def _translate(self, expression: sp.Basic) -> Step:
        record, kind = self.record, expression.func
        if expression.is_Symbol:
            if expression not in self._definitions:
                raise InputError(f"the symbol {expression} is not an input, a decision or a named formula")
            value = record(self._definitions[expression])
            return self._step("hold", value) if expression in self._stationary else value
        if expression.is_Atom:
            return self._step(("constant", sp.nan if expression in (sp.zoo, sp.I) else expression))
        if expression.is_Add:
            signed = [("-", -term) if term.as_coeff_Mul()[0].is_negative else ("+", term) for term in expression.args]
            return self._chain([(sign, record(term)) for sign, term in signed], self._zero)
        if expression.is_Mul or (expression.is_Pow and expression.exp.is_Number and expression.exp < 0):
            factors = [(f, f.is_Pow and f.exp.is_Number and f.exp < 0) for f in sp.Mul.make_args(expression)]
            parts = [("/", record(f.base**-f.exp)) if below else ("*", record(f)) for f, below in factors]
            return self._chain(parts, self._one)
        if expression.is_Pow:
            return self._power(*expression.args)
        if kind is sp.Piecewise:
            found = record(sp.nan)
            for value, test in reversed(expression.args):
                found = record(value) if test is sp.true else self._step("where", record(test), record(value), found)
            return found
        if kind in _REWRITES:
            return record(_REWRITES[kind](expression))
        if kind is sp.Integral:
            return self._integral(expression)
        if kind is sp.Unequality:
            return self._step(sp.Or, *(record(sp.Lt(*expression.args[::way], evaluate=False)) for way in (1, -1)))
        if kind in (sp.And, sp.Or, sp.Min, sp.Max):
            return reduce(partial(self._pair, kind), map(record, expression.args))
        if kind in (*COMPARISONS, sp.floor, sp.ceiling) and self._varying.isdisjoint(map(record, expression.args)):
            return self._step(kind, *map(self._divided_last, expression.args))
        if kind in _NAMES or isinstance(expression, Special):
            return self._step(kind, *map(record, expression.args))
        if kind is sp.Sum:
            raise InputError("a model cannot use Sum: give its closed form, which Sum(...).doit() often finds")
        allowed = "arithmetic, powers, exp, log, sin, cos, tanh, erf, gamma, Abs, Min, Max, Piecewise and Integral"
        raise InputError(f"a model cannot use {kind.__name__}: it may use {allowed}")

    def _divided_last(self, expression: sp.Expr) -> Step:
        """In floats 49 / 49 is 1, but 49 times 1/49 is less, and would count no full load."""
        factor, rest = expression.as_content_primitive()
        if not factor.is_Rational or factor.q == 1:
            return self.record(expression)
        return self._apply("/", self.record(factor.p * rest), self.record(factor.q))

    def _pair(self, kind: Any, left: Step, right: Step) -> Step:
        if self._branching and kind in (sp.Min, sp.Max):
            return self._step("where", self._first_wins(kind, (left, right)), left, right)
        return self._step(kind, left, right)

    def _first_wins(self, kind: Any, arguments: Sequence[Step]) -> Step:
        return self._step(sp.StrictLessThan, *(arguments if kind is sp.Min else arguments[::-1]))

    def _integral(self, integral: sp.Integral) -> Step:
        formula, variable, *limits = outermost(integral)
        simpler = smoothed(integral, Regime(self._definitions))
        if simpler != integral or (simpler := from_root(formula, variable, *limits)) is not None:
            return self.record(simpler)
        symbols = tuple(sorted(formula.free_symbols - {variable}, key=sp.default_sort_key))
        arguments = (*limits, centre(formula, variable), *symbols)
        return self._step(Integrand(formula, variable, symbols), *map(self.record, arguments))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Step:
        step = self.record(base)
        if exponent.is_Integer and exponent <= 8:
            return reduce(lambda total, _: self._apply("*", total, step), range(exponent), self._one)
        operation, others = ("sqrt", ()) if exponent == sp.S.Half else ("power", (self.record(exponent),))
        value = self._step(operation, step, *others)
        if self._branching and not exponent.is_Integer and step in self._varying and step not in self._variables:
            # At the edge of its domain a root has no slope, so that edge is a branch of its own.
            edge = self._step(operation, self._zero, *others)
            return self._step("where", self._step(sp.Equality, self._zero, step), edge, value)
        return value

    def derivative(self, step: Step, variable: sp.Symbol, *, envelope: bool = False) -> Step:
        """The step that holds the derivative. With ``envelope``, the ``stationary`` formulas are kept constant."""
        return self._derived(step, self.record(variable), envelope)

    def _derive(self, step: Step, variable: Step, envelope: bool) -> Step:
        if step == variable:
            return self._one
        operation, arguments = self._steps[step]
        if (
            not arguments
            or (envelope and operation == "hold")
            or (variable in self._varying and step not in self._varying)
        ):
            return self._zero
        smooth = arguments[1:] if operation == "where" else arguments
        rates = [self._derived(argument, variable, envelope) for argument in smooth]
        return self._zero if set(rates) == {self._zero} else self._chain_rule(step, rates)

    def _chain_rule(self, step: Step, rates: list[Step]) -> Step:
        operation, arguments = self._steps[step]
        if operation in ("+", "-", "hold"):  # These are linear, so they apply to the rates as to the values.
            return reduce(partial(self._apply, operation), rates)
        if operation == "*":
            return self._apply("+", self._apply("*", rates[0], arguments[1]), self._apply("*", arguments[0], rates[1]))
        if operation == "/":
            return self._apply("/", self._apply("-", rates[0], self._apply("*", step, rates[1])), arguments[1])
        if operation in ("where", sp.Min, sp.Max):
            test = arguments[0] if operation == "where" else self._first_wins(operation, arguments)
            return self._step("where", test, *rates)
        stand_ins = [self._stand_in(argument) for argument in arguments]
        terms = [
            ("+", self._apply("*", self.record(_partial(operation, stand_ins, index)), rate))
            for index, rate in enumerate(rates)
            if rate != self._zero
        ]
        return self._chain(terms, self._zero)

    def _stand_in(self, step: Step) -> sp.Expr:
        operation, arguments = self._steps[step]
        if not arguments and operation[0] == "constant":
            return operation[1]
        symbol = sp.Symbol(f"step {step}", real=True)
        self._recorded[symbol] = step
        return symbol

    def _uses(self, results: Sequence[Step], given: Collection[Step] = ()) -> Counter[Step]:
        """How often each step is needed. A fixed one that a varying one needs counts twice, so that it is kept."""
        uses = Counter(results)
        for step in reversed(range(len(self._steps))):
            if uses[step] and step not in given:
                for argument in self._steps[step][1]:
                    uses[argument] += 2 if step in self._varying and argument not in self._varying else 1
        return +uses

    def varying_parts(self, results: Sequence[Step]) -> dict[Step, tuple[Any, tuple[Step, ...]]]:
        """The operation and the arguments of each step that ``results`` need and that changes with the variables."""
        return {step: self._steps[step] for step in sorted(self._uses(results)) if step in self._varying}

    def difference(self, left: Step, right: Step) -> Step:
        return self._apply("-", left, right)

    def fixed_parts(self, results: Sequence[Step]) -> list[Step]:
        """All that ``results`` need of the inputs. Worked out once, these can be ``given`` to several listings."""
        needed = {part for step in self._uses(results) if step in self._varying for part in self._steps[step][1]}
        return sorted(
            step for step in {*needed, *results} - self._varying if step in self._inputs or self._steps[step][1]
        )

    def _spared(self, results: Sequence[Step]) -> list[Step]:
        """Both branches of a choice are worked out, so each integral gets an empty range where none needs it."""
        # From the results back, count the taken branches that lead to each step. A test always needs its integrals.
        need = defaultdict(lambda: self._zero, dict.fromkeys(results, self._one))
        parts = {
            step: part
            for step, part in self.varying_parts(results).items()
            if step in self.curved and part[0] not in COMPARISONS
        }
        for step, (operation, arguments) in reversed(parts.items()):
            branches = (self._step("where", arguments[0], *(need[step], self._zero)[::way]) for way in (1, -1))
            shares = [need[step], *branches] if operation == "where" else [need[step]] * len(arguments)
            for argument, share in zip(arguments, shares, strict=True):
                need[argument] = self._apply("+", need[argument], share)
        new: dict[Step, Step] = {}
        for step, (operation, arguments) in parts.items():
            used = [new.get(argument, argument) for argument in arguments]
            if isinstance(operation, Integrand) and need[step] not in (self._zero, self._one):
                used[1] = self._step("if_needed", need[step], used[1], used[0])
            new[step] = self._step(operation, *used)
        return [new.get(step, step) for step in results]

    def listing(self, results: Sequence[Step], given: Sequence[Step] | None = None) -> Listing:
        """The steps from the inputs, or from those ``given``, to ``results``.

        One that is used once is written in place, to spare memory.
        """
        given, results = self._inputs if given is None else given, self._spared(results)
        uses = self._uses(results, given)
        steps = {step: self._steps[step] for step in sorted(uses.keys() - given) if self._steps[step][1]}
        leaves = {step: self._steps[step][0] for step in sorted(uses) if not self._steps[step][1]}
        text = {step: f"s{step}" for step in (*uses, *given, *self._variables)}
        lines: dict[Step, str] = {}
        for step, (operation, arguments) in steps.items():
            formula = _source(operation, step, [text[argument] for argument in arguments])
            if uses[step] == 1 and len(formula) < 200 and step not in results:
                text[step] = formula
            else:
                lines[step] = f"s{step} = {formula}"
        return Listing(
            constants={text[step]: value for step, (kind, value) in leaves.items() if kind == "constant"},
            inputs=[text[step] for step in given],
            fixed=[line for step, line in lines.items() if step not in self._varying],
            variables=[text[step] for step in self._variables],
            varying=[line for step, line in lines.items() if step in self._varying],
            results=[text[step] for step in results],
            specials={x.__name__: x for x, _ in steps.values() if isinstance(x, type) and issubclass(x, Special)},
            integrals={f"integral{step}": _inside(x) for step, (x, _) in steps.items() if isinstance(x, Integrand)},
            delicate=any(self._steps[step][0] in COMPARISONS for step in self.curved.intersection(uses)),
        )


@lru_cache(1024)
def _inside(integrand: Integrand) -> Listing:
    program = Program(integrand.symbols, [integrand.variable])
    return program.listing([program.record(integrand.formula)])


def _partial(operation: Any, arguments: list[sp.Expr], index: int) -> sp.Expr:
    if isinstance(operation, Integrand):
        return operation.partial(arguments, index)
    if operation in ("sqrt", "power"):
        base, exponent = arguments[0], sp.S.Half if operation == "sqrt" else arguments[1]
        return exponent * base ** (exponent - 1) if index == 0 else base**exponent * sp.log(base)
    if operation in (sp.floor, sp.ceiling):
        raise InputError("an objective must be continuous: make the decision whole rather than rounding it")
    if operation is sp.gamma:
        raise InputError("gamma may take inputs and whole decisions, but no continuous decision")
    return operation(*arguments, evaluate=False).fdiff(index + 1)


def _source(operation: Any, step: Step, parts: list[str]) -> str:
    if operation in ("+", "-", "*", "/"):
        return f"({parts[0]} {operation} {parts[1]})"
    name = f"integral{step}" if isinstance(operation, Integrand) else _NAMES.get(operation, operation)
    return f"{getattr(name, '__name__', name)}({', '.join(parts)})"
