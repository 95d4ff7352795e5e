"""The search in several decisions, by multistart: SLSQP from the peaks of a seeded sample, and in each smooth piece."""

import heapq
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, count
from typing import Any, NamedTuple

import numpy as np

from optima.solving.arrays import Bindable, on_arrays
from optima.solving.reduction import Range, Reduced, shortened
from optima.solving.search.candidates import STUCK, Candidates, Floats, Rows, creeps, joined, take
from optima.solving.search.smooth import Piece, Region, regions

SAMPLES, COSTLY_SAMPLES = 2048, 192
CLIMBED, SEARCHED = 12, 2
STARTS, PIECES = 5, 64
Truths = tuple[bool, ...]


@cache
def _bounds(reduced: Reduced) -> list[Bindable]:
    return [on_arrays(reduced.listing([item.lower, item.upper])) for item in reduced.searched]


def _log_uniform(random: np.random.Generator, lower: Floats, upper: Floats, size: int) -> Floats:
    """Columns of values of all sizes and both signs. One beyond a bound is measured inwards from that bound instead."""
    shape = len(lower), size
    sizes = 10 ** np.where(random.random(shape) < 0.8, random.uniform(-2, 4, shape), random.uniform(-8, 10, shape))
    values = np.where((lower < 0) & (random.random(shape) < 0.5), -sizes, sizes)
    return np.where(values < lower, lower + sizes, np.where(values > upper, upper - sizes, values))


class Landscape:
    """Points are the columns of an array. ``limits`` has a row for each bound and each end of the window.

    Given the ``rough`` optimum that floats found, it works in more bits. Its smaller sample then includes that point.
    """

    def __init__(self, reduced: Reduced, columns: Sequence[Any], limits: Floats, rough: Floats | None) -> None:
        self.reduced, self.columns, self.precise = reduced, columns, rough is not None
        self.box, self._window, self._rough = limits[:2], limits[2:4], rough
        self.costly, self._random = self.precise or reduced.is_costly, np.random.default_rng(0)

    def inside(self, points: Floats) -> Floats:
        """The points moved within each decision's bounds, those that move included."""
        points = np.clip(points, *self.box[..., None])
        for _ in range(2 if self.reduced.moving else 0):
            for x, bounds, (least, most) in zip(points, _bounds(self.reduced), self.box.T, strict=True):
                lower, upper = bounds(*self.columns)(*points)
                x[:] = np.clip(np.fmin(np.fmax(x, lower), upper), least, most)
        return points

    def values(self, points: Floats) -> Floats:
        """The least that each gain can be, whether or not the point is feasible, or the most if it is ``astride``."""
        if self.precise:
            gains = self.reduced.precise_gain(*self.columns)(*points)[0]
        else:
            (gain,) = self.reduced.rounded_gain(*self.columns, *points)
            gains = gain.value + np.where(self.reduced.astride(self.columns, points), gain.error, -gain.error)
        return np.where(np.isnan(gains), -np.inf, gains)

    def meets(self, points: Floats) -> Any:
        return self.reduced.meets(self.columns, points, precise=self.precise)

    def gains(self, points: Floats) -> Floats:
        boxed = ((self.box[0, :, None] <= points) & (points <= self.box[1, :, None])).all(axis=0)
        feasible, gains = boxed & self.meets(points), np.full(boxed.size, -np.inf)
        gains[feasible] = self.values(points[:, feasible])
        return gains

    def _ranking(self, points: Floats) -> Rows:
        """The places of the points, the best first. While none is feasible, the best falls least short."""
        if (losses := -self.gains(points)).min() == np.inf:
            losses = np.broadcast_to(self.reduced.shortfall(*self.columns)(*points)[0], losses.shape)
        return np.argsort(losses, kind="stable")

    def sample(self, size: int) -> Floats:
        """Points of all sizes, more in each window or finite range, and then more about the best of these."""
        random = self._random
        (lower, upper), shape = self.box[..., None], (self.box.shape[1], size)
        points = _log_uniform(random, lower, upper, size)
        for first, last in (self.box[..., None], self._window[..., None]):
            chosen = np.isfinite(last - first) & ((random.random(shape) < 0.5) | (points < lower) | (points > upper))
            points = np.where(chosen, first + (last - first) * random.random(shape), points)
        if self._rough is not None:
            points[:, 0] = self._rough
        points = self.inside(points)
        best = self._ranking(points)[np.arange(size) % (size // 64)]
        return np.hstack([points, self.inside(points[:, best] * random.lognormal(0, 0.8, shape))])

    def rough_optimum(self, hint: Floats | None = None) -> tuple[float, Floats]:
        """A rough optimum and its gain, by a random search about a hint or the best of a small sample."""
        points = self.sample(64 if self.costly else 192) if hint is None else self.inside(hint[:, None])
        for spread in (0.3, 0.08, 0.02):
            best = points[:, self._ranking(points)[:1]]
            points = np.hstack([best, self.inside(best * self._random.lognormal(0, spread, (len(best), 48)))])
        gains = self.gains(points)
        return gains.max(), points[:, np.argmax(gains)]

    def rays(self, x: Floats) -> tuple[list[tuple[int, ...]], Floats]:
        """Groups of decisions, and for each the point with that group scaled from 0 and 1e-15 up to 1e15."""
        axes = [int(axis) for axis in np.flatnonzero(x)]
        sizes = range(1, len(axes) + 1) if len(axes) <= 4 else (1, len(axes))
        groups = [group for size in sizes for group in combinations(axes, size)]
        factors = np.r_[0, np.logspace(-15, 15, 31 if self.costly else 301)]
        scaled = np.array([np.isin(range(x.size), group) for group in groups], bool).reshape(-1, x.size).T
        return groups, x[:, None, None] * np.where(scaled[..., None], factors, 1)


class _Peak(NamedTuple):
    gain: float
    point: Floats
    piece: Piece


class _Outcome(NamedTuple):
    gain: float
    point: Floats
    away: int


def _flips(held: Truths) -> Iterator[Truths]:
    return ((*held[:at], not held[at], *held[at + 1 :]) for at in range(len(held)))


class _Multistart:
    """The search in one landscape. ``effort`` multiplies its points, starts and pieces."""

    def __init__(self, land: Landscape, effort: int) -> None:
        self._land, self._effort, self._regions = land, effort, regions(land.reduced, land.precise)

    def _locate(self, region: Region, points: Floats) -> tuple[Floats, Any]:
        """How far each point is from a region, and the truth of each comparison there."""
        parts = [np.broadcast_to(part, points.shape[1]) for part in region.survey(*self._land.columns)(*points)]
        table, count = np.array(parts, float).reshape(-1, points.shape[1]), region.relations
        less, more = table[: 2 * count : 2], table[1 : 2 * count : 2]
        gaps = np.nan_to_num((less - more) / (np.abs(less) + np.abs(more) + 1e-300), nan=1)
        distances = np.where(region.equations[:count, None], np.abs(gaps), gaps.clip(0)).sum(axis=0)
        return distances, table[2 * count :].T > 0

    def _sample_peaks(self, points: Floats) -> Any:
        """Topographical selection: of points in falling order of gain, those with no better one among their nearest."""
        ranks = np.array([np.searchsorted(np.sort(x), x) for x in points], np.float32)
        distances = sum((x[:, None] - x) ** 2 for x in ranks)
        nearest = min(4 * len(points) + 4, points.shape[1] - 1)
        radius = np.partition(distances, nearest, axis=1)[:, nearest, None]
        return np.flatnonzero(~np.tril(distances <= radius, -1).any(axis=1))[: STARTS * self._effort]

    def _climb(self, region: Region, truths: Truths, start: Floats) -> _Peak | None:
        piece = Piece(region, self._land.columns, truths, self._land.box)
        if (top := piece.climb(start.copy())) is None:
            return None
        tried = np.array([*piece.polished(top), top, start]).T
        tried = np.stack([tried, self._land.inside(tried)], axis=-1).reshape(len(top), -1)
        if (gains := self._land.gains(tried)).max() == -np.inf:  # Constraints may leave only one point, such as (5, 5).
            gains = self._land.gains(tried := np.array([shortened(top, digits) for digits in (9, 6, 3)]).T)
        # The exact root goes before a point that beats it only by rounding.
        best = np.argmax(gains >= gains.max() - 1e-10 * abs(gains.max()))
        return _Peak(gains[best], tried[:, best].copy() if gains[best] > -np.inf else top, piece)

    def _same_basin(self, start: Floats, top: Floats) -> bool:
        """Whether the gain rises all the way from a point to a known peak, which spares a climb.

        With more effort it must rise ever more slowly too, as on a single hill.
        """
        rises = np.diff(self._land.values(np.linspace(start, top, 8 if self._land.costly else 32).T))
        return bool((rises >= 0).all() and (self._effort == 1 or (np.diff(rises) <= 0).all()))

    def _from_sample(self, region: Region, points: Floats, values: Floats) -> Iterator[_Peak]:
        """Climb from the sample's peaks, and then in each further piece, the most promising first."""
        distance, truths = self._locate(region, points)
        if not (near := np.flatnonzero(values > -np.inf)).size:
            return
        # A region may be too thin for any point with a value to fall in it.
        near = near[distance[near] <= np.quantile(distance[near], 0.03)]
        near = near[np.argsort(-values[near], kind="stable")]
        tops = near[self._sample_peaks(points[:, near[: 300 * self._effort]])]
        leaders = near[np.unique(truths[near], axis=0, return_index=True)[1]] if truths.size else near[:0]
        turn, seen, found = count(), set[Truths](), list[_Peak]()
        waiting = [(-np.inf, next(turn), tuple(truths[at]), points[:, at]) for at in tops]
        waiting += sorted((-values[at], next(turn), tuple(truths[at]), points[:, at]) for at in leaders)
        while waiting and len(seen) < PIECES * self._effort:
            priority, _, held, start = heapq.heappop(waiting)
            if held in seen and (priority > -np.inf or any(self._same_basin(start, peak.point) for peak in found)):
                continue
            seen.add(held)
            if peak := self._climb(region, held, start):
                found.append(peak)
                yield peak
                for flipped in _flips(held):
                    # Where the sample has a point in the next piece, that is the safer start.
                    known = leaders[(truths[leaders] == flipped).all(axis=1)]
                    entry = points[:, known[0]] if known.size else peak.point
                    heapq.heappush(waiting, (-peak.gain, next(turn), flipped, entry))

    def _classified(self, peak: _Peak) -> tuple[Floats, int]:
        """The point, and whether it is a policy: see ``Candidates.away``."""
        x, gain, (groups, rays) = peak.point, peak.gain, self._land.rays(peak.point)
        profiles = self._land.gains(rays.reshape(x.size, -1)).reshape(rays.shape[1:])
        for at, (group, profile) in enumerate(zip(groups, profiles, strict=True)):
            level = profile >= gain - 1e-12 * abs(gain)
            if level[0] and np.abs(x[list(group)]).max() < 1e-6:
                return self._classified(peak._replace(point=rays[:, at, 0].copy(), gain=profile[0]))
            for end, way in ((-1, 1), (1, -1)):
                extreme = (way * np.log10(np.abs(x[list(group)])) > 15).all() and level[end]
                if extreme or creeps(profile[1:], profile[end], gain) or profile[end] > gain + 1e-9 * abs(gain):
                    return rays[:, at, end], way * int(np.sign(x[group[0]])) * (group[0] + 1)
        if gain > 1e300:
            axis = int(np.argmax(np.abs(x)))
            return x, int(np.sign(x[axis])) * (axis + 1)
        return x, 0 if peak.piece.is_stationary(x) else STUCK

    def climb_from(self, gain: float, *starts: Floats) -> float:
        """The greatest of a gain and those of the peaks above some points, each in its own piece."""
        return max([gain, *(peak.gain for start in starts for peak in self._climbs(start))])

    def _climbs(self, start: Floats, *, adjacent: bool = False) -> Iterator[_Peak]:
        """The peak above a point in its own piece of each region, or in each ``adjacent`` one."""
        for region in self._regions:
            held = tuple(self._locate(region, start[:, None])[1][0])
            yield from filter(
                None, (self._climb(region, truths, start) for truths in (_flips(held) if adjacent else [held]))
            )

    def search(self, *hints: Floats, sampling: bool = True) -> _Outcome:
        """The best of the peaks above each hint and, with ``sampling``, above the peaks of a sample."""
        land, points = self._land, np.transpose(hints)
        peaks = [peak for hint in hints for peak in self._climbs(hint)]
        if sampling:
            values = land.values(points := land.sample((COSTLY_SAMPLES if land.costly else SAMPLES) * self._effort))
            peaks[:0] = [peak for region in self._regions for peak in self._from_sample(region, points, values)]
        if not peaks or (best := max(peaks, key=lambda peak: peak.gain)).gain == -np.inf:
            # A feasible point without a value is for the judge to look into.
            return _Outcome(-np.inf, points[:, np.argmax(land.meets(points))], STUCK)
        # The peak may lie on an edge, and a climb from the sample may have found a lower one beyond it.
        beyond = self._climbs(best.point, adjacent=True)
        bar = best.gain + 1e-9 * abs(best.gain)
        best = max((peak for peak in beyond if peak.gain > bar), key=lambda peak: peak.gain, default=best)
        return _Outcome(best.gain, *self._classified(best))


def _screen(lands: Sequence[Landscape], effort: int) -> dict[int, _Outcome]:
    """The full searches of those combinations of whole values that deserve one.

    Sample each, run SLSQP in the best few, and keep the top candidates. That can misjudge a combination, so the rest
    are sampled again about the best point so far, until a round brings no better one.
    """
    searches = [_Multistart(land, effort) for land in lands]
    if len(lands) <= 2 * SEARCHED:
        return dict(enumerate(search.search() for search in searches))
    estimates = {at: land.rough_optimum() for at, land in enumerate(lands)}
    found, bar, hint = dict[int, _Outcome](), -np.inf, None
    while estimates:
        hints = {at: list[Floats]() if hint is None else [np.clip(hint, *lands[at].box)] for at in estimates}
        chosen = heapq.nlargest(CLIMBED, estimates, key=lambda at: estimates[at][0])
        for at in heapq.nlargest(SEARCHED, chosen, key=lambda at: searches[at].climb_from(*estimates[at], *hints[at])):
            found[at] = searches[at].search(estimates.pop(at)[1], *hints[at])
        if (winner := max(found.values(), key=lambda outcome: outcome.gain)).gain <= bar:
            break
        bar, hint = winner.gain + 1e-12 * abs(winner.gain), winner.point
        estimates = {
            at: max(old, lands[at].rough_optimum(hint), key=lambda seen: seen[0]) for at, old in estimates.items()
        }
    return found


def multistart(
    reduced: Reduced,
    columns: Sequence[Any],
    limits: Sequence[Range],
    owners: Rows,
    density: int,
    starts: Floats | None,
    precise: bool,
) -> Candidates:
    """The best point of each scenario that may be the best of its owner's."""
    found, ends = [], np.array([part[:4] for part in limits]).T
    for rows in (np.flatnonzero(owners == owner) for owner in np.unique(owners)):
        lands = [
            Landscape(
                reduced, take(columns, row), ends[row], starts[:, row] if precise and starts is not None else None
            )
            for row in rows.tolist()
        ]
        outcomes = (
            _screen(lands, min(density, 3))
            if starts is None or precise
            else {0: _Multistart(lands[0], 1).search(starts[:, rows[0]], sampling=False)}
        )
        found += [Candidates.at(rows[at : at + 1], x.point[:, None], x.away) for at, x in sorted(outcomes.items())]
    return Candidates(*joined(found))
