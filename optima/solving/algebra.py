"""Tests a paper's printed formulas, first-order conditions and claims of convexity against a model's statement."""

from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from optima.errors import InputError, NotSolvedError
from optima.solving.arrays import compile_formulas
from optima.solving.conditions import derived
from optima.solving.crisp import CrispOptimisation
from optima.solving.identities import SAME, AlgebraCheck, always_positive, compare, precise_values
from optima.solving.statement import Regime

ROUGH = (sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.sign, sp.Heaviside, sp.floor, sp.ceiling)
ROOT, NO_ROOT = 1e-6, 1e-3  # Limits on ``_residuals``. Between them, a point is no evidence either way.
# How far each draw strays from the example, in powers of e. Moderate ones go first, for a plain counterexample.
SPREADS = np.tile(np.r_[np.geomspace(0.3, 5, 4000), np.geomspace(0.3, 0.003, 1000)], 2)


class Algebra(CrispOptimisation):
    """The checks of a paper's algebra. The model's own inputs are the example, around which they draw their points.

    Each is made in the named ``regime``, or else at the points that lie in one regime only, in that regime.
    An array of ``points`` has a row for each input and then for each decision, and a column for each point.
    """

    def check_formula(self, symbol: Any, printed: Any, *, regime: str | None = None) -> AlgebraCheck:
        """Whether ``printed`` is the named formula or output ``symbol``, at feasible policies and at other inputs too.

        A formula for a decision, or one that leaves a decision out as Q* = √(2AD/h) does, need hold only at the
        optimum. Unless it has cases, it is then taken for a stationary point, and is not blamed where a bound binds.
        """
        sides = sp.Tuple(*(derived(self.statement(), regime, of=self._own(x)) for x in (printed, symbol)))
        points = self._sample(regime, 200)
        found = compare(sides, self._symbols(), points, lambda at: self._place(points[:, at], sides))
        of_decision = self._own(symbol) in self.decision_symbols().values()
        if found or not (
            of_decision or any(sides[1].has(x) > sides[0].has(x) for x in self.decision_symbols().values())
        ):
            return found
        smooth = not sides[0].has(*ROUGH)
        if smooth and (regime or len(self.statement().regimes) == 1):
            sides = Regime({**self.statement().regime(regime).formulas, **self.closed_forms(regime)}).expand(sides)
        optima = self._inside(self._at_best(points[:, ::4]), regime, margin=smooth)
        if not optima.size and not of_decision:
            return found
        if of_decision:  # A policy that is as good as ours is optimal too: it may tie, or the search be inexact.
            theirs = optima.copy()
            theirs[self._symbols().index(self._own(symbol))] = precise_values(sides[:1], self._symbols(), optima)
            best, reached = (precise_values([self.objective(regime)], self._symbols(), x) for x in (optima, theirs))
            optima = np.where(np.isclose(best, reached, rtol=1e-12, atol=0), theirs, optima)
        return compare(
            sides,
            self._symbols(),
            optima,
            lambda at: self._place(optima[:, at], sides),
            "at the optimum, where no bound binds: " if smooth else "at the optimum: ",
        )

    def check_condition(self, decision: Any, printed: Any, *, regime: str | None = None) -> AlgebraCheck:
        """Whether ``printed``, an ``Eq`` or a formula set to zero, is the first-order condition in ``decision``.

        It is if it has the same roots as the objective's slope, so it may be rearranged or have a nonzero factor.
        """
        slopes = {item.symbol: derived(self.statement(), regime, item.symbol) for item in self.statement().continuous}
        if (slope := slopes.get(self._own(decision))) is None:
            raise InputError(f"{decision} is not a continuous decision, so it has no first-order condition")
        if printed is sp.false or printed is sp.true:  # As a slip of sign often leaves an Eq of positive symbols.
            return AlgebraCheck(False, False, f"sympy finds the equation {printed} whatever the value of {decision}")
        gap = derived(
            self.statement(), regime, of=self._own(printed.lhs - printed.rhs if isinstance(printed, sp.Eq) else printed)
        )
        points = self._sample(regime, 300)
        points[points == 0] = 1e-3  # A condition may be multiplied through by a rate that is zero in the example.
        # A squared factor vanishes where the condition turns, and one such as n - 1 at the drawn points themselves.
        searched = [gap, *slopes.values(), *(gap.diff(x) for x in slopes if not gap.has(*ROUGH))]
        roots = self._inside(np.hstack([*(self._roots(x, points) for x in searched), points[:, ::10]]), regime)
        theirs, ours, *every = self._residuals([gap, slope, *slopes.values()], roots)
        # If it misses a root of every slope, it is no decision's condition alone, but may have used them together.
        if len(slopes) > 1 and all(np.any((each < ROOT) & (theirs > NO_ROOT)) for each in every):
            optima = self._inside(self._at_best(points[:, ::4]), regime)
            if optima.size and np.all(self._residuals([gap], optima) < 10 * NO_ROOT):  # A search is less exact.
                return AlgebraCheck(
                    True,
                    False,
                    "not proved, and true only together with the other decisions' conditions: "
                    "it is met at the optimum, for each of the seeded inputs at which no bound binds",
                )
        for root in roots.T[(np.minimum(ours, theirs) < ROOT) & (np.maximum(ours, theirs) > NO_ROOT)]:
            values = precise_values([gap, slope], self._symbols(), root[:, None]).ravel()
            return AlgebraCheck(
                False,
                False,
                f"at {self._place(root, gap, slope)} its sides differ by {values[0]:.7g}, "
                f"and the slope in {decision} is {values[1]:.7g}: only one of these is zero, to within rounding",
            )
        if scope := self._proof([(gap / slope) ** 2], regime):
            return AlgebraCheck(
                True, True, f"sympy proves {scope} that it is the slope times a factor with no zero inside the bounds"
            )
        if not (count := np.sum(ours < ROOT)):
            raise NotSolvedError(f"could not check: the slope in {decision} is zero at no feasible point tried")
        return AlgebraCheck(
            True, False, f"not proved, but it shares {count} seeded roots of the slope, and no other was found"
        )

    def check_convexity(self, *, regime: str | None = None) -> AlgebraCheck:
        """Whether at these inputs the objective is convex in the continuous decisions, or concave if it is maximised.

        A counterexample is a chord between feasible policies, so that a kink or a jump between regimes counts.
        """
        if self.fuzzy_inputs or not self.statement().continuous:
            raise InputError("a check of convexity needs crisp inputs and a continuous decision")
        gain = self.statement().sign * self.objective(regime)
        varied = ", ".join(str(item.symbol) for item in self.statement().continuous)
        shape = f"{'convex' if self.statement().maximise is None else 'concave'} in {varied}"
        points = self._sample(regime, len(SPREADS), varying=False)
        # Each line is cut into short chords, on which a slight kink is not hidden by the curve around it.
        lines = np.linspace(points, np.where(self._continuous(), np.roll(points, 1, axis=1), points), 17, axis=-1)
        chords = np.concatenate([lines[..., at : at + 3] for at in range(15)], axis=1)
        chords = chords[:, self._in_one_regime(chords, regime).all(axis=-1)]
        suspects = chords[:, _sags(compile_formulas(self._symbols(), [gain])(*chords)[0])].swapaxes(0, 1)
        for chord in suspects[:: len(suspects) // 500 + 1]:
            gains, values = precise_values([gain, self.objective(regime)], self._symbols(), chord)
            if _sags(gains):
                start, end = (self._place(point, *self.decision_symbols().values()) for point in chord.T[::2])
                return AlgebraCheck(
                    False,
                    False,
                    f"not {shape} for these inputs: {self.objective_name()} is {values[0]:.10g} at {start} "
                    f"and {values[2]:.10g} at {end}, but {values[1]:.10g} halfway between",
                )
        # A base that vanishes could be a pole or a kink of which the Hessian shows nothing.
        bases = [x.base**2 for x in gain.atoms(sp.Pow) if not (x.exp.is_Integer and x.exp > 0)]
        if not gain.has(*ROUGH) and (
            scope := self._proof([*bases, *(x.gts - x.lts for x in self.second_order_conditions(regime))], regime)
        ):
            return AlgebraCheck(True, True, f"sympy proves {scope} that it is {shape}, by the Hessian's leading minors")
        return AlgebraCheck(
            True, False, f"not proved, but for these inputs it is {shape} on {chords.shape[1]:,} seeded feasible chords"
        )

    def _proof(self, formulas: list[sp.Expr], regime: str | None) -> str | None:
        """The inputs, in words, for which sympy shows every formula to be positive inside the decisions' bounds."""
        anywhere = {
            x.symbol: _between(*(derived(self.statement(), regime, of=end) for end in (x.lower, x.upper)))
            for x in self.statement().decisions
        } | {
            x.symbol: _between(
                x.range.at_least if x.range.above is None else x.range.above, x.range.below or x.range.at_most
            )
            for x in self.numeric_inputs()
        }
        exact = {x: sp.Rational(str(y)) for x, y in self.substitutions.items() if isinstance(y, int | float)}
        for scope, values in (("for all inputs", anywhere), ("for these inputs", anywhere | exact)):
            with suppress(ArithmeticError, InputError):  # It is too large, or the bounds form a circle.
                if all(not x.has(*ROUGH) and always_positive(Regime(values).expand(x)) for x in formulas):
                    return scope
        return None

    def _symbols(self) -> list[sp.Symbol]:
        return [*self.substitutions, *self.decision_symbols().values()]

    def _continuous(self) -> Any:
        """A column that says which rows of an array of points are continuous decisions."""
        return np.array([[any(x == item.symbol for item in self.statement().continuous)] for x in self._symbols()])

    def _place(self, point: Any, *formulas: sp.Basic) -> str:
        """A point in words, with only the symbols that the formulas have."""
        return ", ".join(
            f"{x} = {value:.8g}" for x, value in zip(self._symbols(), point, strict=True) if sp.Tuple(*formulas).has(x)
        )

    def _sample(self, regime: str | None, count: int, *, varying: bool = True) -> Any:
        """About ``count`` seeded feasible points, near the optimum and far from it.

        The first half have the example's inputs, and if ``varying`` the others do not. An input of zero is varied too.
        """
        inputs = [np.array(getattr(x, "vertices", x), float).mean() for x in self.substitutions.values()]
        example = np.nan_to_num(self._at_best(np.array(inputs)[:, None]), nan=1)
        generator, shape = np.random.default_rng(0), (len(example), len(SPREADS))
        points = (
            np.where(example, example, 1)
            * generator.lognormal(0, SPREADS, shape)
            * generator.choice([1, -1], shape, p=[0.9, 0.1])
        )
        wholes = [[x.range.whole] for x in self.numeric_inputs()] + [[x.whole] for x in self.statement().decisions]
        points = np.where(wholes, points.round(), points)
        for row, item in enumerate(self.numeric_inputs()):
            varied = varying & (np.arange(len(SPREADS)) > len(SPREADS) / 2) & item.range.admits(points[row])
            points[row, ~varied] = inputs[row]
        if (points := points[:, self._in_one_regime(points, regime)]).shape[1] < 10:
            raise NotSolvedError("could not check: too few of the points tried are feasible, and in one regime only")
        return points[:, :: points.shape[1] // (count + 1) + 1]

    def _in_one_regime(self, points: Any, regime: str | None) -> Any:
        """Whether each point has valid inputs, and is feasible in the named regime or else in exactly one."""
        stated = self.statement()
        regimes = stated.regimes if regime is None else [stated.regime(regime)]
        requirements = [item.condition for item in self.requirements if not item.for_optimum]
        met = (
            compile_formulas(
                self._symbols(), [stated.objective**2 < 1e300, *requirements, *stated.conditions(part)], part.formulas
            )(*points)
            for part in regimes
        )
        return sum(np.all(truths, axis=0) for truths in met) == 1

    def _inside(self, points: Any, regime: str | None, *, margin: bool = True) -> Any:
        """The feasible points, and with ``margin`` only those that lie on no bound."""
        return points[
            :, np.all([self._in_one_regime(self._beside(points, way * margin), regime) for way in (-1, 0, 1)], axis=0)
        ]

    def _beside(self, points: Any, way: int) -> Any:
        """The points with each continuous decision moved a little, and by a different share."""
        return points * (1 + way * 1e-5 * self._continuous() * np.sqrt(self._continuous().cumsum(axis=0)))

    def _at_best(self, points: Any) -> Any:
        """The inputs of each point with their optimal policy, which is NaN if there is none."""
        inputs = points[: len(self.substitutions)]
        best = self.solver().solve(list(inputs), inputs.shape[1], proving=False).outputs
        return np.vstack([inputs, *(best[name] for name in self.decision_symbols())])

    @np.errstate(all="ignore")
    def _roots(self, formula: sp.Expr, points: Any) -> Any:
        """Where the formula changes sign on the way from each point to its neighbour's policy, or else NaN."""
        from scipy.optimize.elementwise import find_root  # SciPy is slow to load.

        values = compile_formulas(self._symbols(), [formula])
        steps = self._continuous() * (np.roll(points, 1, axis=1) - points)
        found = find_root(
            lambda share, at: values(*points[:, at] + share * steps[:, at])[0],
            (0.0, 1.0),
            args=(np.arange(points.shape[1]),),
            maxiter=100,
        )
        return points + found.x * steps

    @np.errstate(all="ignore")
    def _residuals(self, formulas: list[sp.Expr], points: Any) -> Any:
        """Each formula's size at each point, as a share of its size beside it: tiny at a root, and near 1 elsewhere."""
        here, beside = (np.abs(precise_values(formulas, self._symbols(), x)) for x in (points, self._beside(points, 1)))
        return np.select([here == 0, np.isnan(here), (here > 1e-300) & (here < 1e300)], [0, 1, here / beside], np.nan)


def _between(lower: Any, upper: Any) -> sp.Expr:
    """A formula that takes every value between two ends as a new symbol varies. ``None`` is no end."""
    size = sp.Dummy(positive=True)
    if lower in (None, -sp.oo):
        return sp.Dummy(real=True)
    return lower + size if upper in (None, sp.oo) else (lower + upper * size) / (1 + size)


@np.errstate(all="ignore")
def _sags(gains: Any) -> Any:
    """Whether the middle one of three equally spaced values lies below the chord of the other two."""
    return np.diff(gains, 2)[..., 0] > SAME * np.abs(gains).max(axis=-1)
