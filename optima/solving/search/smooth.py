"""Local optima in several decisions, by SciPy, of a gain that is made smooth by holding each comparison fixed."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy import linalg, optimize

from optima.solving.arrays import Bindable, on_arrays
from optima.solving.precision import precisely
from optima.solving.reduction import Reduced
from optima.solving.search.candidates import Floats, Mask

RESTARTS, STRIDE = 10, 7.0  # One run may change a decision by a factor of about exp(STRIDE).
ACTIVE, NEAR = 1e-6, 1e-5  # Relative gaps within which a constraint binds, and within which it is met.
RUNAWAY = 1e20  # A climb that has come so far is followed no further.
NO_VALUE = 1e10
MARGINS = (0, 3e-16, 4e-15, 1e-13, 1e-11, 1e-10)


def _alternatives(conditions: Sequence[sp.Basic]) -> list[list[sp.Basic]]:
    """Lists of relations, such that the conditions hold where all of some list do."""

    def ways(condition: sp.Basic) -> list[list[sp.Basic]]:
        if isinstance(condition, sp.Unequality):
            return [[relation(*condition.args, evaluate=False)] for relation in (sp.Lt, sp.Gt)]
        if condition.is_Relational:
            return [[condition]]
        if isinstance(condition, sp.Or):
            return [way for part in condition.args for way in ways(part)]
        return _alternatives(condition.args) if isinstance(condition, sp.And) else ways(condition.to_nnf(False))

    return [[relation for way in chosen for relation in way] for chosen in product(*map(ways, conditions))]


class Region(NamedTuple):
    """One alternative of a regime's conditions. Each of its relations, and then each comparison, has a gap.

    ``model`` is bound to the parameters and the truth of each comparison, and gives the gain and the gaps, each
    followed by its slopes. ``survey`` gives the two sides of each relation, and then each comparison's truth.
    """

    relations: int
    equations: Mask
    model: Bindable
    survey: Bindable


@cache
def regions(reduced: Reduced, precise: bool) -> list[Region]:
    return [_region(reduced, relations, precise) for relations in _alternatives(reduced.moving)]


def _region(reduced: Reduced, relations: Sequence[sp.Basic], precise: bool) -> Region:
    program = reduced.program(branching=True)
    pairs = [part.args if isinstance(part, sp.Equality) else (part.lts, part.gts) for part in relations]
    sides, gain = [program.record(side) for pair in pairs for side in pair], reduced.record_gain(program)
    tests = reduced.switches(program, [gain, *sides])
    steps = [gain, *(reduced.record_slope(program, x) for x in reduced.variables)]
    for less, more in (*zip(sides[::2], sides[1::2], strict=True), *(pair for _, pair in tests.values())):
        gap = program.difference(more, less)
        steps += [gap, *(program.derivative(gap, x) for x in reduced.variables)]
    model = program.listing(steps, [*map(program.record, reduced.parameters), *tests])
    kinds = [*(part.func for part in relations), *(kind for kind, _ in tests.values())]
    equations = np.array([kind is sp.Equality for kind in kinds], bool)
    survey = (precisely if precise else on_arrays)(program.listing([*sides, *tests]))
    return Region(len(relations), equations, precisely(model, steering=True) if precise else on_arrays(model), survey)


class Piece:
    """The part of a region, in one scenario, where each comparison has the given truth."""

    def __init__(self, region: Region, columns: Sequence[Any], truths: Sequence[bool], box: Floats) -> None:
        held = np.array([True] * region.relations + list(truths), bool)
        kept = np.r_[True, held | ~region.equations]  # To be unequal confines nothing.
        signs = np.r_[1, np.where(held, 1, -1)][:, None]
        model = region.model(*columns, *map(np.bool_, truths))
        self._equations, (self._lower, self._upper) = region.equations[kept[1:]], box
        # Which gaps get a margin. The edge of a domain gets one only if no float lies on it.
        edges = self._equations & (np.arange(self._equations.size) >= region.relations)
        self._roomy = [~self._equations, ~self._equations | edges][: 1 + bool(edges.any())]

        @lru_cache(2)
        def table(point: bytes) -> Floats:
            return np.asarray((signs * np.array(model(*np.frombuffer(point)), float).reshape(len(signs), -1))[kept])

        self._table = table

    def _at(self, x: Floats) -> tuple[float, Floats, Floats, Floats]:
        """The gain, its slopes, the gaps and their slopes."""
        table = self._table(x.tobytes())
        return table[0, 0], table[0, 1:], table[1:, 0], table[1:, 1:]

    def _sizes(self, x: Floats, unit: Floats) -> Floats:
        _, _, gaps, normals = self._at(x)
        sizes = np.abs(gaps) + np.abs(np.nan_to_num(normals)) @ unit
        return np.where((sizes > 0) & (sizes < np.inf), sizes, 1)

    def _shortfall(self, x: Floats) -> float:
        gaps = self._at(x)[2] / self._sizes(x, _unit(x))
        return float(np.where(self._equations, np.abs(gaps), -gaps).max(initial=0))

    def _run(self, start: Floats, unit: Floats) -> tuple[Floats, bool]:
        """One run of SLSQP, in coordinates that are logarithmic beyond a tenth of ``unit`` and linear within it.

        It also tells whether SLSQP converged.
        """
        scale, (value, slopes, _, _) = unit / 10, self._at(start)
        # Near a peak the slopes vanish, and would make the first step far too long.
        beside = np.abs(self._at(start + scale)[1])
        size = np.nanmax([np.abs(slopes) @ unit, min(beside @ unit, abs(value)), 1e-6 * abs(value), 1e-300])
        sizes, valued = np.r_[-size, self._sizes(start, unit)], list[Floats]()

        def point(z: Floats) -> Floats:
            return (scale * np.sinh(z)).clip(self._lower, self._upper)

        @lru_cache(2)
        def scaled(at: bytes) -> tuple[Floats, Floats]:
            """The loss and then the gaps, and their slopes."""
            table = self._table(point(z := np.frombuffer(at)).tobytes())
            values, rates = table[:, 0] / sizes, table[:, 1:] * (scale * np.cosh(z)) / sizes[:, None]
            values[0] = (value - table[0, 0]) / size
            if np.isfinite(values[0]):
                valued.append(z)
            else:
                values[0], rates[0] = NO_VALUE, 0
            if not np.isfinite(values.sum() + rates.sum()):
                values, rates = np.nan_to_num(values, nan=-1e3), np.nan_to_num(rates)
            return values, rates.clip(-1e10, 1e10)

        def part(rows: Any) -> dict[str, Any]:
            return {"fun": lambda z: scaled(z.tobytes())[0][rows], "jac": lambda z: scaled(z.tobytes())[1][rows]}

        first, lower, upper = (np.arcsinh(x / scale) for x in (start, self._lower, self._upper))
        bounds = optimize.Bounds(np.maximum(lower, first - STRIDE), np.minimum(upper, first + STRIDE))
        equations, others = 1 + np.flatnonzero(self._equations), 1 + np.flatnonzero(~self._equations)
        kinds = (("eq", equations[_independent(scaled(first.tobytes())[1][equations])]), ("ineq", others))
        constraints = [{"type": kind, **part(rows)} for kind, rows in kinds if rows.size]
        # A piece may be empty, and SLSQP is slow to give up. A run that comes nearer is followed by another.
        options = {"ftol": 1e-11, "maxiter": 60 if self._shortfall(start) < NEAR else 12}
        end = optimize.minimize(
            x0=first, **part(0), method="SLSQP", bounds=bounds, constraints=constraints, options=options
        )
        # SLSQP can step out of the formula's domain and stay there.
        z = end.x if end.fun != NO_VALUE else max(valued, key=lambda z: self._merit(point(z)), default=first)
        return np.where(z < lower + 1e-9, self._lower, np.where(z > upper - 1e-9, self._upper, point(z))), end.success

    def _merit(self, x: Floats) -> tuple[float, float]:
        return -max(self._shortfall(x), 1e-8), self._at(x)[0]

    def _ascend(self, x: Floats) -> Floats:
        """Where runs come to rest. Each is scaled anew, to the size of each decision."""
        before = self._merit(x)
        for _ in range(RESTARTS if np.isfinite(before).all() else 0):
            ahead, converged = self._run(x, _unit(x))
            if not (np.isfinite(after := self._merit(ahead)).all() and after > before):
                break
            settled = after[0] < 0.999 * before[0] and after[1] - before[1] < 1e-9 * abs(after[1])
            x, before = ahead, after
            if settled or np.abs(x).max() > RUNAWAY or (converged and self.is_stationary(x)):
                break
        return x

    def climb(self, x: Floats) -> Floats | None:
        """A local optimum, or ``None`` if no point of the piece is met."""
        near, gain = self._merit(x := self._ascend(x))
        largest = max(1, np.abs(x).max())
        # On its own scale, a decision can neither leave the neighbourhood of zero nor cross it.
        doubt = largest < RUNAWAY and (np.abs(x).min() < largest / 100 or not self.is_stationary(x))
        if doubt and np.isfinite([near, gain]).all():
            ahead, _ = self._run(x, np.full(x.size, 10 * largest))
            if np.isfinite(ahead).all() and not np.allclose(ahead, x, rtol=1e-4, atol=0):
                after = self._merit(ahead := self._ascend(ahead))
                if np.isfinite(after).all() and after > (near, gain + 1e-10 * abs(gain)):
                    x, near = ahead, after[0]
        return x if near > -NEAR else None

    def _active(self, x: Floats) -> Mask:
        sizes = self._sizes(x, np.maximum(np.abs(x), 1e-3 * min(1, np.abs(x).max() or 1)))
        return np.asarray(self._equations | (self._at(x)[2] <= ACTIVE * sizes))

    def _root(self, x: Floats, free: Mask, active: Mask) -> Floats:
        """The nearby root of the Karush-Kuhn-Tucker equations in the ``free`` decisions."""
        (value, slopes, _, _), unit = self._at(x), _unit(x)
        sizes, count = self._sizes(x, unit)[active], np.count_nonzero(free)
        if not count or not np.isfinite(slopes[free]).all():
            return x
        size = max(abs(value), np.abs(slopes * unit)[free].max()) or 1

        def scaled(x: Floats) -> tuple[Floats, Floats, Floats]:
            _, slopes, gaps, normals = self._at(x)
            normals = (normals * unit)[active][:, free] / sizes[:, None]
            return (slopes * unit)[free] / size, gaps[active] / sizes, normals

        def equations(unknowns: Floats) -> Any:
            # Counted from 1, since SciPy sizes its first step and its differences by the unknowns.
            slopes, gaps, normals = scaled(self._moved(x, free, unknowns[:count] - 1))
            return np.nan_to_num(np.r_[slopes + (unknowns[count:] - 1) @ normals, gaps], nan=1e10)

        slopes, _, normals = scaled(x)
        start = 1 + np.r_[np.zeros(count), np.linalg.lstsq(normals.T, -slopes)[0]]
        options = {"xtol": 1e-14, "ftol": 1e-14, "maxiter": 10 * (start.size + 1)}
        return self._moved(x, free, optimize.root(equations, start, method="lm", options=options).x[:count] - 1)

    def _moved(self, x: Floats, which: Mask, shares: Floats) -> Floats:
        x = x.copy()
        x[which] += _unit(x)[which] * shares
        return x.clip(self._lower, self._upper)

    def _inside(self, x: Floats, which: Mask, active: Mask) -> Iterator[Floats]:
        """The point with some decisions moved to growing margins inside the active constraints."""
        (_, _, gaps, normals), unit = self._at(x), _unit(x)
        sizes = self._sizes(x, unit)
        gaps, normals = (gaps / sizes)[active], (normals * unit / sizes[:, None])[active][:, which]
        if normals.size and np.isfinite(normals).all() and np.isfinite(gaps).all():
            wanted = np.hstack([np.outer(room[active], MARGINS) for room in self._roomy]) - gaps[:, None]
            yield from (self._moved(x, which, shares) for shares in np.linalg.lstsq(normals, wanted)[0].T)

    def polished(self, x: Floats) -> Iterator[Floats]:
        """Points that may stand for a local optimum, the most exact first."""
        free, active = (self._lower < x) & (x < self._upper), self._active(x)
        if not np.isfinite(self._at(x)[3][active]).all():
            return
        for centre in (self._root(x, free, active), x):
            yield from self._inside(centre, free, active)
            yield centre
            if not free.all():  # A jump may lie on a bound.
                yield from self._inside(centre, self._lower < self._upper, active)

    def is_stationary(self, x: Floats) -> bool:
        """Whether the Karush-Kuhn-Tucker conditions hold, which they do not beside a pole or where a run stalled."""
        (value, slopes, _, normals), active, unit = self._at(x), self._active(x), _unit(x)
        axes = np.eye(x.size)
        pushes = np.concatenate(
            [normals[active], -normals[self._equations], axes[x <= self._lower], -axes[x >= self._upper]]
        )
        wanted, pushes = np.clip(-slopes * unit, -1e100, 1e100), np.nan_to_num(pushes * unit)
        wanted = np.where(np.isnan(wanted) & ((x <= self._lower) | (x >= self._upper)), 0, wanted)
        if np.isnan(wanted).any():
            return False
        left = optimize.nnls(pushes.T, wanted, maxiter=1000)[1] if len(pushes) else np.linalg.norm(wanted)
        nearby = np.nan_to_num(self._at(x + unit * np.linspace(0.01, 0.02, x.size))[1])
        return bool(left <= 1e-5 * (abs(value) + np.abs(nearby) @ unit) + 1e-12 * np.abs(wanted).max())


def _independent(normals: Floats) -> Any:
    """As many rows as are independent. SLSQP fails on more, and with more than it has decisions it corrupts memory."""
    if len(normals) < 2:
        return slice(None)
    triangle, order = linalg.qr(normals.T, mode="r", pivoting=True)
    return order[: np.count_nonzero(np.abs(triangle.diagonal()) > 1e-10 * abs(triangle[0, 0]))]


def _unit(x: Floats) -> Floats:
    """The natural size of each decision."""
    return np.where(x == 0, 1.0, np.abs(x))
