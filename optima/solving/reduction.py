"""A regime as the search sees it: a gain in the decisions that have no closed form, and where it holds."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from optima.inputs import Floats
from optima.solving.arrays import Bindable, Compiled, in_floats, on_arrays
from optima.solving.elimination import Elimination, eliminate, with_closed_form
from optima.solving.precision import for_edges, precisely
from optima.solving.program import COMPARISONS, Listing, Program, Step
from optima.solving.rounding import Rounded, Truth, with_errors
from optima.solving.statement import Regime, Statement

SLACK = sp.Rational(1, 10**12)  # An equation holds if it is this close, as a share of its terms.
ROOM = 1e-11  # Beside an equation, a strict inequality must hold by more than that slack could account for.


class Range(NamedTuple):
    """By scenario: a decision's fixed bounds, its window (NaN without one) and scan, and whether these are trusted."""

    lower: Floats
    upper: Floats
    first: Floats
    last: Floats
    scan: Floats
    trusted: Any


def slack(relation: sp.Basic) -> sp.Expr:
    """How far rounding may part the two sides of a relation."""
    terms = [term for side in relation.args for term in sp.Add.make_args(side)]
    return SLACK * sp.Add(*(sp.Abs(term, evaluate=False) for term in terms))


def attainable(condition: sp.Basic) -> sp.Basic:
    """The condition with each equation loosened, since floats seldom meet one exactly."""
    return condition.xreplace(
        {
            part: sp.Le(sp.Abs(part.lhs - part.rhs, evaluate=False), slack(part), evaluate=False)
            for part in condition.atoms(sp.Equality)
        }
    )


def lenient(condition: sp.Basic) -> sp.Basic:
    """A bound or constraint that forgives the last bits, as 6.3 + 7.1 + 11.6 <= 25 needs."""
    if isinstance(condition, sp.LessThan | sp.GreaterThan):
        return sp.Or(condition, sp.Le(condition.lts - condition.gts, slack(condition) / 1000, evaluate=False))
    return attainable(condition)


def _shortfall(condition: sp.Basic) -> sp.Expr:
    """By how much a condition fails, as a share of its terms."""
    if condition in (sp.true, sp.false) or isinstance(condition, sp.Unequality):
        return sp.Integer(condition is sp.false)
    if isinstance(condition, sp.And | sp.Or):
        return (sp.Add if isinstance(condition, sp.And) else sp.Min)(*map(_shortfall, condition.args), evaluate=False)
    if not condition.is_Relational:
        return _shortfall(condition.to_nnf(False))
    gap = condition.lhs - condition.rhs if condition.is_Equality else condition.lts - condition.gts
    excess = sp.Abs(gap, evaluate=False) if condition.is_Equality else sp.Max(gap, 0, evaluate=False)
    return excess / (slack(condition) / SLACK + 1e-300)


def conjuncts(conditions: Iterable[sp.Basic]) -> Iterator[sp.Basic]:
    for condition in conditions:
        if isinstance(condition, sp.And):
            yield from conjuncts(condition.args)
        elif condition is not sp.true:
            yield condition


def every(truths: Iterable[Any], shape: Any) -> Any:
    return reduce(np.logical_and, truths, np.ones(shape, bool))


def shortened(values: Floats, digits: int) -> Floats:
    """Rounded to so many significant digits."""
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(values))))
    return np.where(np.isfinite(scale), np.round(values * scale) / scale, values)


class Reduced:
    """One regime, with each decision that has a closed form at its best. The gain is the objective, to be maximised.

    A scenario gives a value to each of ``parameters``: the inputs, and then the whole decisions. The regime's
    conditions are sorted into those that are ``fixed`` in a scenario, fixed bounds on each of the ``searched``
    decisions, and the rest, which are ``moving``. Without ``doubtful`` (see ``eliminate``), all are searched.
    """

    def __init__(
        self, statement: Statement, regime: Regime, inputs: Sequence[sp.Symbol], doubtful: Collection[sp.Symbol] | None
    ) -> None:
        self.statement, self.regime, self.inputs = statement, regime, list(inputs)
        self.parameters = self.inputs + [decision.symbol for decision in statement.wholes]
        self.elimination = (
            Elimination(statement.conditions(regime)) if doubtful is None else eliminate(statement, regime, doubtful)
        )
        self.definitions = {**regime.formulas, **self.elimination.best, **self.elimination.stationary}
        self.searched = [decision for decision in statement.continuous if decision.symbol not in self.definitions]
        self.variables = [decision.symbol for decision in self.searched]
        self.places = [statement.continuous.index(decision) for decision in self.searched]
        if len(self.searched) == 1 and self.searched[0].trusted is False:
            keep = regime.free_of([decision.symbol for decision in statement.continuous])
            gain = Regime(self.definitions).expand(statement.sign * statement.objective, keep)
            self.searched = [with_closed_form(self.searched[0], gain)]
        self.fixed: list[sp.Basic] = []
        self.moving: list[sp.Basic] = []
        self._ends: dict[sp.Symbol, tuple[list[sp.Expr], list[sp.Expr]]] = {x: ([], []) for x in self.variables}
        for condition in conjuncts(self.elimination.conditions):
            self._sort(condition)

    def _varies(self, expression: sp.Basic) -> bool:
        return any(decision.symbol in self.regime.uses(expression) for decision in self.statement.continuous)

    def _sort(self, condition: sp.Basic) -> None:
        closed = isinstance(condition, sp.LessThan | sp.GreaterThan)
        if closed and condition.gts in self._ends and not self._varies(condition.lts):
            self._ends[condition.gts][0].append(condition.lts)
        elif closed and condition.lts in self._ends and not self._varies(condition.gts):
            self._ends[condition.lts][1].append(condition.gts)
        else:
            (self.moving if self._varies(condition) else self.fixed).append(condition)

    def ends(self, symbol: sp.Symbol) -> list[sp.Expr]:
        """The fixed bounds of a searched decision."""
        lower, upper = self._ends[symbol]
        return [
            sp.Max(*lower, evaluate=False) if lower else -sp.oo,
            sp.Min(*upper, evaluate=False) if upper else sp.oo,
        ]

    def program(self, *, mirrored: bool = False, branching: bool = False) -> Program:
        """A new program in the parameters and the searched decisions, or with ``mirrored`` in their negatives."""
        variables = [sp.Dummy() for _ in self.variables] if mirrored else self.variables
        flipped = {x: -variable for x, variable in zip(self.variables, variables, strict=True) if mirrored}
        definitions, stationary = self.definitions | flipped, self.elimination.stationary
        return Program(self.parameters, variables, definitions, branching=branching, stationary=stationary)

    def listing(self, formulas: Iterable[Any]) -> Listing:
        program = self.program()
        return program.listing([program.record(formula) for formula in formulas])

    def record_gain(self, program: Program) -> Step:
        return program.record(self.statement.sign * self.statement.objective)

    def record_slope(self, program: Program, variable: sp.Symbol) -> Step:
        """The derivative of the gain. By the envelope theorem, a closed form counts only where it is on a bound."""
        return program.derivative(self.record_gain(program), variable, envelope=True)

    def switches(self, program: Program, results: Sequence[Step]) -> dict[Step, tuple[Any, tuple[Step, ...]]]:
        """The steps at which ``results`` can jump or kink. A closed form meets its bound smoothly, and is left out."""
        pieces = [best for best in self.elimination.best.values() if best.is_Piecewise]
        smooth = {program.record(condition) for best in pieces for _, condition in best.args}
        parts = program.varying_parts(results).items()
        return {step: part for step, part in parts if part[0] in (*COMPARISONS, sp.Min, sp.Max) and step not in smooth}

    @cached_property
    def is_plain(self) -> bool:
        """Whether this is one smooth gain in one decision between two bounds: the fast case."""
        program = self.program()
        return len(self.searched) == 1 and not self.moving and not self.switches(program, [self.record_gain(program)])

    def _on_parameters(self, formulas: Sequence[Any], run: Callable[..., Compiled] = for_edges) -> Compiled:
        program = Program(self.parameters, definitions=self.regime.formulas)
        return run(program, [program.record(formula) for formula in formulas])

    @cached_property
    def assumed(self) -> Compiled:
        """Whether each assumption of the closed forms holds."""
        return self._on_parameters(self.elimination.assumed)

    @cached_property
    def applies(self) -> Compiled:
        """Whether each fixed condition holds."""
        return self._on_parameters([self._forgiving(condition) for condition in self.fixed])

    @cached_property
    def _bounds(self) -> Compiled:
        return self._on_parameters([end for symbol in self.variables for end in self.ends(symbol)])

    @cached_property
    def _hints(self) -> Compiled:
        hints = [part for x in self.searched for part in (*(x.window or (sp.nan, sp.nan)), x.scan, x.trusted)]
        # A hint that moves with another decision says nothing yet.
        return self._on_parameters([sp.nan if self._varies(part) else part for part in hints], in_floats)

    def ranges(self, columns: Sequence[Any], count: int) -> list[Range]:
        """The range of each searched decision."""
        both = self._bounds(*columns), self._hints(*columns)
        bounds, hints = ([np.broadcast_to(x, count) if count != 1 else np.array(x, ndmin=1) for x in xs] for xs in both)
        return [Range(*bounds[2 * at : 2 * at + 2], *hints[4 * at : 4 * at + 4]) for at in range(len(self.searched))]

    @cached_property
    def is_costly(self) -> bool:
        """Whether one integral lies inside another, which makes a point some fifty times dearer."""
        return any(integrand.integrals for integrand in self.gain.integrals.values())

    @cached_property
    def gain(self) -> Listing:
        return self.listing([self.statement.sign * self.statement.objective])

    @cached_property
    def rounded_gain(self) -> Callable[..., list[Rounded]]:
        return with_errors(self.gain)

    @cached_property
    def precise_gain(self) -> Bindable:
        return precisely(self.gain)

    def _forgiving(self, condition: sp.Basic) -> sp.Basic:
        """As ``evaluate`` reads it. The edge of a regime is not forgiven, since another regime may begin there."""
        return (attainable if condition in conjuncts(self.statement.territory(self.regime)) else lenient)(condition)

    @cached_property
    def _meets(self) -> list[Compiled]:
        """The moving conditions as floats decide them, and with the last bits forgiven."""
        program, readings = self.program(), (attainable, self._forgiving)
        return [for_edges(program, [program.record(read(x)) for x in self.moving]) for read in readings]

    @cached_property
    def _rounded_tests(self) -> Callable[..., list[Truth]] | None:
        listing = self.listing(map(attainable, self.moving))
        return with_errors(listing) if listing.delicate else None

    def in_doubt(self, columns: Sequence[Any], points: Floats) -> Any:
        """Whether floats cannot tell if each policy meets the moving conditions."""
        tests = self._rounded_tests(*columns, *points) if self._rounded_tests else []
        possible = every((test.value | test.doubt for test in tests), points.shape[1])
        return possible & ~every((~test.doubt for test in tests), points.shape[1])

    @cached_property
    def _rounded_jumps(self) -> Callable[..., list[Truth]] | None:
        program = self.program()
        tests = self.switches(program, [self.record_gain(program)])
        listing = program.listing([step for step, (kind, _) in tests.items() if kind in COMPARISONS])
        return with_errors(listing) if listing.delicate else None

    def astride(self, columns: Sequence[Any], points: Floats) -> Any:
        """Whether floats cannot tell on which side of a jump each policy lies. The better side is then close by."""
        tests = self._rounded_jumps(*columns, *points) if self._rounded_jumps else []
        return ~every((~test.doubt for test in tests), points.shape[1])

    @cached_property
    def shortfall(self) -> Bindable:
        """How far a policy is from meeting every condition. Within rounding, it may be wrong about zero."""
        return on_arrays(self.listing([sp.Add(*map(_shortfall, self.elimination.conditions), evaluate=False)]))

    @cached_property
    def _open_sides(self) -> Bindable:
        """Where there is an equation, the lesser and the greater side of each comparison, on its open side."""
        program, loose = self.program(), any(part.has(sp.Equality) for part in self.moving)
        results = [self.record_gain(program), *map(program.record, self.moving)] if loose else []
        ways = {sp.StrictLessThan: 1, sp.LessThan: -1}
        tests = self.switches(program, results).values()
        return on_arrays(
            program.listing([side for kind, pair in tests if kind in ways for side in pair[:: ways[kind]]])
        )

    def meets(self, columns: Sequence[Any], points: Floats, *, precise: bool = True) -> Any:
        """Whether each policy, a column of ``points``, meets the moving conditions.

        Unless the answer is to be ``precise``, one that is ``in_doubt`` passes.
        """
        tests = (
            [test.value | test.doubt for test in self._rounded_tests(*columns, *points)]
            if not precise and self._rounded_tests
            else self._meets[0](*columns, *points)
        )
        met, sides = every(tests, points.shape[1]), self._open_sides(*columns)(*points)
        # Floats may put a policy of short decimals on the wrong side of an edge that it lies on, as with 1.1 Q <= 110.
        if not met.all() and (short := ~met & (shortened(points, 12) == points).all(axis=0)).any():
            met |= short & every(self._meets[1](*columns, *points), short.size)
        for less, more in zip(sides[::2], sides[1::2], strict=True):
            met &= ~((less < more) & (more - less < ROOM * (np.abs(less) + np.abs(more))))
        return met

    def admits(self, columns: Sequence[Any], points: Floats, *, precise: bool = True) -> Any:
        """Whether each policy ``meets`` the moving conditions, and is within the fixed bounds too."""
        ranges = zip(self.ranges(columns, points.shape[1]), points, strict=True)
        within = every(((part.lower <= x) & (x <= part.upper) for part, x in ranges), points.shape[1])
        return within & self.meets(columns, points, precise=precise)
