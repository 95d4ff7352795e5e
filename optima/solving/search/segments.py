"""The search in one decision. Its range is cut at each jump, kink, constraint and pole, and each segment is scanned.

A trusted window in a regime that has none of these is the fast case: one short scan of one segment.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from optima.solving.arrays import Bindable, on_arrays
from optima.solving.integrand import Integrand
from optima.solving.precision import precisely
from optima.solving.program import COMPARISONS, Program, Step
from optima.solving.reduction import Range, Reduced
from optima.solving.rounding import EDGE_TOLERANCE, Rounded, with_errors
from optima.solving.search.candidates import STUCK, Candidates, Floats, Mask, Rows, joined, take, those
from optima.solving.search.line import BATCH_TOLERANCE, TOLERANCE, Line, follow, scan, scan_window, spaced

SECTIONS = 16

FAR = 1e9  # The scan runs from 1 / FAR to FAR, and the search follows an improving gain beyond.
USUAL_WINDOW = (1e-2, 1e4)
POINTS = 24  # Times 10 on the scan of a segment.
FAST_DENSITY = 32  # A trusted window has so few points that one solve can afford this many times more.
MOST_POINTS = 2**20  # At once.


def indicators(program: Program, results: Sequence[Step]) -> list[list[Step]]:
    """The steps whose roots matter to ``results``, in the order in which to look for them.

    First come slopes, whose roots mark a bump or lie between two close roots of the others; then divisors and
    the arguments of roots and logarithms; and last the gaps of comparisons.
    """
    gaps, poles, bumps = set(), set(), set()
    for operation, arguments in program.varying_parts(results).values():
        if operation in (*COMPARISONS, sp.Min, sp.Max):
            gaps.add(program.difference(*sorted(arguments, reverse=True)))
        elif operation in ("/", "sqrt", "power", sp.log):
            poles.add(arguments[1] if operation == "/" else arguments[0])
        elif operation in (sp.exp, sp.erf, sp.erfc, sp.tanh):
            bumps.add(arguments[0])
        elif isinstance(operation, Integrand):  # It changes fastest where a limit passes the centre.
            poles.update(program.difference(limit, arguments[2]) for limit in arguments[:2])

    def factors(step: Step) -> set[Step]:
        """The factors that can change sign, other than the variable itself: zero is an end already."""
        operation, arguments = program.varying_parts([step]).get(step, (None, ()))
        if operation in ("*", "/", "hold"):
            return set().union(*map(factors, arguments))
        return {step} if arguments and operation not in (sp.exp, "sqrt", "power") else set()

    poles = set().union(*map(factors, poles)) - gaps
    turns = set().union(*(factors(program.derivative(step, program.variables[0])) for step in gaps | poles | bumps))
    return [sorted(steps) for steps in (turns - poles - gaps, poles, gaps) if steps]


def _sections(left: Floats, right: Floats) -> Floats:
    """Points from ``left`` to ``right`` with equally many floats between, so that a few rounds leave neighbours."""

    def ordered(bits: Any) -> np.ndarray[Any, Any]:
        return np.asarray(np.where(bits < 0, np.iinfo(np.int64).min - bits, bits))

    low, high = ordered(left.view(np.int64)), ordered(right.view(np.int64))
    step = np.maximum(high // SECTIONS - low // SECTIONS, 1)
    return ordered(np.vstack([np.minimum(low + step * np.arange(SECTIONS)[:, None], high), high])).view(np.float64)


def crossings(marker: Bindable, columns: Sequence[Any], rows: Rows, points: Floats) -> list[Any]:
    """The row and the two neighbouring floats at which any of ``marker``'s values changes sign, or meets zero."""

    def signs(rows: Rows, points: Floats) -> Floats:
        return np.sign(np.broadcast_arrays(*marker(*take(columns, rows))(points), points)[:-1])

    order = np.lexsort((points, rows))
    rows, points = rows[order], points[order]
    states = signs(rows, points)
    which, at = np.nonzero((np.abs(np.diff(states)) > 0) & (rows[1:] == rows[:-1]))
    found = [[rows[:0], points[:0], points[:0]]]
    rows, left, end, state, last = rows[at], points[at], points[at + 1], states[which, at], states[which, at + 1]
    for _ in range(2):  # Between two points a value may come to zero, and then leave it.
        right, beyond, each = end, last, np.arange(rows.size)
        while (np.nextafter(left, np.inf) < right).any():
            there = signs(rows, grid := _sections(left, right))[which, :, each].T
            changed = (there != state).argmax(axis=0).clip(1)
            left, right, beyond = grid[changed - 1, each], grid[changed, each], there[changed, each]
        found.append([rows, left, right])
        which, rows, left, end, state, last = those([which, rows, right, end, beyond, last], np.abs(beyond - last) > 0)
    return joined(found)


def _record(reduced: Reduced, program: Program) -> list[Step]:
    """The gain, its slope and its curvature."""
    slope = reduced.record_slope(program, program.variables[0])
    return [reduced.record_gain(program), slope, program.derivative(slope, program.variables[0])]


@cache
def _line(reduced: Reduced, side: int, precise: bool) -> tuple[Callable[[Sequence[Any]], list[Any]], Line]:
    """The work that no decision changes, and the line that is bound to its results."""
    program = reduced.program(mirrored=side < 0)
    steps = _record(reduced, program)
    wanted = steps[:1], steps[1:2], steps[1:]
    if precise:
        return list, Line(*(precisely(program.listing(part), steering=True) for part in wanted))
    fixed = program.fixed_parts(steps)
    prepare, line = on_arrays(program.listing(fixed)), Line(*(on_arrays(program.listing(p, fixed)) for p in wanted))
    return lambda columns: [np.asarray(part) for part in prepare(*columns)(None)], line


def in_window(reduced: Reduced, columns: Sequence[Any], limits: Range, fine: bool) -> tuple[Candidates, Floats]:
    """The fast case: the candidates and their gains. A single solve is ``fine``, and a batch is not."""
    prepare, line = _line(reduced, 1, False)
    prepared = prepare(columns)
    leads = scan_window(line, prepared, (FAST_DENSITY if fine else 1) * limits.scan.astype(int), *limits[:4])
    found = follow(line, prepared, leads, TOLERANCE if fine else BATCH_TOLERANCE)
    gains = np.broadcast_to(line.gain(*take(prepared, found.rows))(found.points)[0], found.rows.shape)
    return found._replace(points=found.points[None]), gains


@cache
def _markers(reduced: Reduced, side: int, precise: bool) -> list[Bindable]:
    program, run = reduced.program(mirrored=side < 0), precisely if precise else on_arrays
    results = [reduced.record_gain(program), *map(program.record, reduced.moving)]
    # In more bits a gap is exact, but a comparison is of rounded sides, and may turn a few floats away.
    tests = [step for step, (kind, _) in program.varying_parts(results).items() if precise and kind in COMPARISONS]
    return [run(program.listing(steps)) for steps in (*indicators(program, results), tests) if steps]


def _grid(points: int, hinted: int, lower: Floats, upper: Floats, first: Floats, last: Floats) -> Floats:
    """Points over all sizes, more in the window, and more in equal steps, which suit a finite range."""
    given = (last > 0) & (last < np.inf) & (first <= last)
    first = np.where(given, np.where(first > 0, first, last / 1000), USUAL_WINDOW[0])
    last = np.where(given, last, USUAL_WINDOW[1])
    reach = np.minimum(np.minimum(first, upper), 1) / FAR, np.maximum(np.maximum(last, lower), 1) * FAR
    low, high, first, last = (
        np.clip(end, np.maximum(lower, np.finfo(float).tiny), upper) for end in (*reach, first, last)
    )
    even = np.linspace(low, np.where(upper < np.inf, high, last), 2 * points)
    # Whatever made an end may be far narrower than these steps.
    beside = np.geomspace(1e-7, 0.1, points // 2)[:, None]
    wide, window = spaced(low, high, 6 * points), spaced(first, last, 2 * hinted)
    grid = np.concatenate([wide, window, even, low * (1 + beside), high * (1 - beside)])
    # A range that holds only zero has no ratios, and `fmax` puts its points there too.
    return np.asarray(np.sort(np.fmin(np.fmax(grid, low), high), axis=0))


def _cut(markers: Sequence[Bindable], columns: Sequence[Any], limits: Sequence[Floats], grid: Floats) -> list[Any]:
    """The row and the two ends of each segment."""
    lower, upper = limits[:2]
    grid = np.concatenate([lower[None], grid, [np.where(upper < np.inf, upper, grid[-1] * FAR)]])
    every_row = np.arange(lower.size)
    rows, points = np.tile(every_row, len(grid)), grid.ravel()
    cuts = np.empty((0, 3))
    for marker in markers:
        cut_rows, left, right = crossings(marker, columns, rows, points)
        rows, points = joined([(rows, points), (cut_rows, left), (cut_rows, right)])
        cuts = np.unique(np.concatenate([cuts, np.column_stack([cut_rows, left, right])]), axis=0)
    rows = np.concatenate([every_row, cuts[:, 0].astype(int)])
    starts, ends = np.concatenate([lower, cuts[:, 2]]), np.concatenate([upper, cuts[:, 1]])
    return [np.sort(rows), *(part[np.lexsort((part, rows))] for part in (starts, ends))]


def _ends(line: Line, columns: Sequence[Any], lower: Floats, upper: Floats, precise: bool) -> Iterator[Candidates]:
    """The finite ends of each segment. Beside a pole, most of the gain comes in the last few floats."""
    for end, way in ((lower, -1), (upper, 1)):
        rows = np.flatnonzero(end < np.inf)
        points = end[rows] - way * np.spacing(end[rows]) * np.array([[0], [2.0**4], [2.0**32]])
        at, near, farther = np.broadcast_to(line.gain(*take(columns, rows))(points)[0], points.shape)
        inside = (lower[rows] < points[2]) & (points[2] < upper[rows])
        pole = inside & (at - near > np.maximum(0.02 * (at - farther), 1e-6 * np.abs(at)))
        yield Candidates.at(rows, end[rows], way * pole)
        if precise:  # The end is then the exact one, which floats may put on the other side of its edge.
            kept = inside & ~pole & (end[rows] > 0)
            yield Candidates.at(rows[kept], end[rows][kept] * (1 - way * 2 * EDGE_TOLERANCE))


def _segments(
    reduced: Reduced, side: int, precise: bool, columns: Sequence[Any], limits: Sequence[Floats], sizes: tuple[int, int]
) -> Candidates:
    """The peaks and ends of segments, each with columns of its own."""
    (prepare, line), (lower, upper), grid = _line(reduced, side, precise), limits[:2], _grid(*sizes, *limits)
    prepared, middle = prepare(columns), grid[len(grid) // 2]
    ends = list(_ends(line, prepared, lower, upper, precise))
    rows = np.flatnonzero((lower < upper) & reduced.meets(columns, side * middle[None], precise=precise))
    if not rows.size:
        return Candidates(*joined(ends))
    peaks = follow(line, prepared, scan(line, prepared, rows, grid[:, rows], (lower[rows], upper[rows])))
    # The middle shows whether the gain has a value, where its slope has none. On a slope it is no optimum.
    around = (middle + np.minimum(middle - lower, upper - middle) * np.array([[0], [-0.01], [0.01]]))[:, rows]
    level, *beside = np.broadcast_to(line.gain(*take(prepared, rows))(around)[0], around.shape)
    sloping = np.fmax(*beside) > level + 1e-8 * np.abs(level)
    rows, points, away = joined([peaks, *ends, Candidates.at(rows, middle[rows], np.where(sloping, STUCK, 0))])
    # A gain that levels off before a finite end does reach its best value.
    if (at := np.flatnonzero((away == 1) & (upper[rows] < np.inf))).size:
        away[at] *= line.slope(*take(prepared, rows[at]))(upper[rows[at]])[0] != 0
    return Candidates(rows, points, away)


def along_line(reduced: Reduced, columns: Sequence[Any], limits: Range, density: int, precise: bool) -> Candidates:
    """Every peak and every edge of each scenario's range."""
    points, density = (POINTS // 2, 1) if precise or reduced.is_costly else (POINTS * density, density)
    full = points, int(np.nanmax(limits.scan, initial=POINTS)) * points // POINTS
    block, found = max(1, MOST_POINTS // (10 * max(full))), []
    for side, present in ((1, limits.upper >= 0), (-1, limits.lower < 0)):
        if not (rows := np.flatnonzero(present)).size:
            continue
        lower, upper, first, last = (
            side * part[rows] + 0.0 for pair in (limits[:2], limits[2:4]) for part in pair[::side]
        )
        ends = [np.maximum(lower, 0), upper, first, last]
        owners, *bounds = _cut(_markers(reduced, side, precise), take(columns, rows), ends, _grid(*full, *ends))
        # Many segments share the extra points of one solve.
        sizes = (points // density, full[1] // density) if owners.size > 8 * rows.size else full
        for start in range(0, owners.size, block):
            these, low, high = (part[start : start + block] for part in (owners, *bounds))
            part = _segments(
                reduced, side, precise, take(columns, rows[these]), [low, high, first[these], last[these]], sizes
            )
            away = np.where(np.abs(part.away) == 1, side * part.away, part.away)
            found.append(Candidates(rows[these][part.rows], side * part.points[None] + 0.0, away))
    return Candidates(*joined(found))


@cache
def _rounded_slopes(reduced: Reduced) -> Callable[..., list[Rounded]]:
    program = reduced.program()
    return with_errors(program.listing(_record(reduced, program)[1:]))


def misplaced(reduced: Reduced, columns: Sequence[Any], points: Floats) -> Mask:
    """Whether rounding in the slope may have made or moved a peak, as it does where a gain levels off."""
    slope, curvature = _rounded_slopes(reduced)(*columns, points)
    return np.broadcast_to(slope.error > 1e-7 * (np.abs(slope.value) + np.abs(points * curvature.value)), points.shape)
