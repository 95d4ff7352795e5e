"""The search in several decisions: a seeded sample, a climb from each of its peaks, and one in each smooth piece."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from optima.inputs import Floats
from optima.solving.reduction import Range, Reduced
from optima.solving.search.candidates import STUCK, Candidates, Rows, creeps, joined, shortened
from optima.solving.search.landscape import Landscape
from optima.solving.search.smooth import RUNAWAY, Piece, Region, regions

SAMPLES, COSTLY_SAMPLES = 2048, 192
CLIMBED, THIN, FINALISTS = 12, 4, 2
STARTS, PIECES, ROUNDS = 5, 64, 8
Truths = tuple[bool, ...]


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


class _Scenario:
    """The search in one landscape. ``effort`` multiplies its points, starts and pieces."""

    def __init__(self, land: Landscape, effort: int) -> None:
        self._land, self._effort, self._regions = land, effort, regions(land.reduced, land.precise)

    def _survey(self, region: Region, points: Floats) -> tuple[Floats, Any]:
        """How far each point is from a region, and the truth of each comparison there."""
        parts = [np.broadcast_to(part, points.shape[1]) for part in region.survey(*self._land.columns)(*points)]
        table, count = np.array(parts, float).reshape(-1, points.shape[1]), region.relations
        less, more = table[: 2 * count : 2], table[1 : 2 * count : 2]
        gaps = np.nan_to_num((less - more) / (np.abs(less) + np.abs(more) + 1e-300), nan=1)
        return np.where(region.equations[:count, None], np.abs(gaps), gaps.clip(0)).sum(axis=0), table[
            2 * count :
        ].T > 0

    def _summits(self, points: Floats) -> Any:
        """Of points in falling order of gain, those with no better one among their nearest."""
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

    def _leads_to(self, start: Floats, top: Floats) -> bool:
        """Whether the gain rises all the way from a point to a known peak, which spares a climb.

        With more effort it must rise ever more slowly too, as on a single hill.
        """
        rises = np.diff(self._land.values(np.linspace(start, top, 8 if self._land.costly else 32).T))
        return bool((rises >= 0).all() and (self._effort == 1 or (np.diff(rises) <= 0).all()))

    def _explore(self, region: Region, points: Floats, values: Floats) -> Iterator[_Peak]:
        """Climb from the sample's summits, and then in each further piece, the most promising first."""
        distance, truths = self._survey(region, points)
        if not (near := np.flatnonzero(values > -np.inf)).size:
            return
        # A region may be too thin for any point with a value to fall in it.
        near = near[distance[near] <= np.quantile(distance[near], 0.03)]
        near = near[np.argsort(-values[near], kind="stable")]
        summits = near[self._summits(points[:, near[: 300 * self._effort]])]
        leaders = near[np.unique(truths[near], axis=0, return_index=True)[1]] if truths.size else near[:0]
        turn, seen, found = count(), set[Truths](), list[_Peak]()
        waiting = [(-np.inf, next(turn), tuple(truths[at]), points[:, at]) for at in summits]
        waiting += sorted((-values[at], next(turn), tuple(truths[at]), points[:, at]) for at in leaders)
        while waiting and len(seen) < PIECES * self._effort:
            priority, _, held, start = heapq.heappop(waiting)
            if held in seen and priority > -np.inf:
                continue
            if held in seen and any(self._leads_to(start, peak.point) for peak in found):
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

    def _verdict(self, peak: _Peak) -> tuple[Floats, int]:
        """The point, and whether it is a policy: see ``Candidates.away``."""
        x, gain, (groups, rays) = peak.point, peak.gain, self._land.rays(peak.point)
        ladders = self._land.gains(rays.reshape(x.size, -1)).reshape(rays.shape[1:])
        for at, (group, ladder) in enumerate(zip(groups, ladders, strict=True)):
            if ladder[0] >= gain - 1e-12 * abs(gain) and np.abs(x[list(group)]).max() < 1e-6:
                return self._verdict(peak._replace(point=rays[:, at, 0].copy(), gain=ladder[0]))
            for end, way in ((-1, 1), (1, -1)):
                extreme = (way * np.log10(np.abs(x[list(group)])) > 15).all() and ladder[end] >= gain - 1e-12 * abs(
                    gain
                )
                if extreme or creeps(ladder[1:], ladder[end], gain) or ladder[end] > gain + 1e-9 * abs(gain):
                    return rays[:, at, end], way * int(np.sign(x[group[0]])) * (group[0] + 1)
        if gain > 1e300:
            axis = int(np.argmax(np.abs(x)))
            return x, int(np.sign(x[axis])) * (axis + 1)
        return x, 0 if peak.piece.is_stationary(x) else STUCK

    def climb_from(self, gain: float, *starts: Floats) -> float:
        """The greatest of a gain and those of the peaks above some points, each in its own piece."""
        peaks: list[_Peak] = []
        for start in starts:
            if not any(peak.gain > -np.inf and self._leads_to(start, peak.point) for peak in peaks):
                peaks += self._climbs(start)
        return max([gain, *(peak.gain for peak in peaks)])

    def _climbs(self, start: Floats) -> Iterator[_Peak]:
        for region in self._regions:
            if peak := self._climb(region, tuple(self._survey(region, start[:, None])[1][0]), start):
                yield peak

    def _next_door(self, start: Floats) -> Iterator[_Peak]:
        """The peak above a point in each neighbouring piece. One from the sample may have been a lower peak there."""
        for region in self._regions:
            for flipped in _flips(tuple(self._survey(region, start[:, None])[1][0])):
                if peak := self._climb(region, flipped, start):
                    yield peak

    def refine(self, start: Floats) -> _Outcome:
        """The best peak above a point, in its own piece or, as it may lie on an edge, in the next."""
        peaks = [*self._climbs(start), *self._next_door(start)]
        if not peaks or (best := max(peaks, key=lambda peak: peak.gain)).gain == -np.inf:
            return _Outcome(-np.inf, start, STUCK)
        return _Outcome(best.gain, *self._verdict(best))

    def search(self, *hints: Floats) -> _Outcome:
        """The best point of a full search, which also climbs from each hint."""
        land = self._land
        values = land.values(points := land.sample((COSTLY_SAMPLES if land.costly else SAMPLES) * self._effort))
        peaks = [peak for region in self._regions for peak in self._explore(region, points, values)]
        peaks += [peak for hint in hints for peak in self._climbs(hint)]
        if not peaks or (best := max(peaks, key=lambda peak: peak.gain)).gain == -np.inf:
            # A feasible point without a value is for the judge to look into.
            return _Outcome(-np.inf, points[:, np.argmax(land.meets(points))], STUCK)
        for _ in range(ROUNDS):
            if ((sizes := np.abs(best.point[best.point != 0])) > RUNAWAY).any() or (sizes < 1 / RUNAWAY).any():
                break
            # A peak along an axis may be the higher one although the point seen on it is not.
            starts = list(land.ridges(best.point).T[:STARTS])
            if len(starts) == STARTS:  # Among so many peaks, the highest may lie along no axis.
                around = land.around(best.point, 300 * self._effort)
                starts += list(around[:, self._summits(around)].T)
            for breach in [] if land.precise else best.piece.breaches():
                starts += list(land.ridges(best.point, breach).T[:STARTS])
            gains, bar = land.gains(probes := land.probes(best.point)), best.gain + 1e-9 * abs(best.gain)
            if gains.max() > bar:
                starts.append(probes[:, np.argmax(gains)])
            peaks = [*(peak for start in starts for peak in self._climbs(start)), *self._next_door(best.point)]
            if not (better := [peak for peak in peaks if peak.gain > bar]):
                break
            best = max(better, key=lambda peak: peak.gain)
        return _Outcome(best.gain, *self._verdict(best))


def _contest(lands: Sequence[Landscape], effort: int) -> dict[int, _Outcome]:
    """The full searches of those combinations of whole values that deserve one.

    A glance at each and a climb in the best choose the finalists. That can misjudge a combination, so the rest are
    judged again from the winner's point, until a round brings no new winner.
    """
    scenarios = [_Scenario(land, effort) for land in lands]
    if len(lands) <= 2 * FINALISTS:
        return dict(enumerate(scenario.search() for scenario in scenarios))
    glances = {at: land.glance() for at, land in enumerate(lands)}
    found, record, hint = dict[int, _Outcome](), -np.inf, None
    while glances:
        hints = {at: list[Floats]() if hint is None else [np.clip(hint, *lands[at].box)] for at in glances}
        # Where no point was feasible, the feasible set may only be too thin for a sample.
        unmet = {at: lands[at].shortfalls(x[:, None])[0] for at, (gain, x) in glances.items() if gain == -np.inf}
        chosen = heapq.nlargest(CLIMBED, glances, key=lambda at: glances[at][0])
        chosen += [at for at in heapq.nsmallest(THIN, unmet, key=unmet.__getitem__) if at not in chosen]
        for at in heapq.nlargest(FINALISTS, chosen, key=lambda at: scenarios[at].climb_from(*glances[at], *hints[at])):
            found[at] = scenarios[at].search(glances.pop(at)[1], *hints[at])
        if (winner := max(found.values(), key=lambda outcome: outcome.gain)).gain <= record:
            break
        record, hint = winner.gain + 1e-12 * abs(winner.gain), winner.point
        glances = {at: max(old, lands[at].glance(hint), key=lambda seen: seen[0]) for at, old in glances.items()}
    return found


def over_region(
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

    def land(row: int) -> Landscape:
        values = [column[row] if column.ndim else column for column in columns]
        return Landscape(reduced, values, ends[row], starts[:, row] if precise and starts is not None else None)

    for rows in (np.flatnonzero(owners == owner) for owner in np.unique(owners)):
        lands = [land(row) for row in rows.tolist()]
        if starts is None or precise:
            outcomes = _contest(lands, min(density, 3))
        else:
            outcomes = {0: _Scenario(lands[0], 1).refine(starts[:, rows[0]])}
        for at, (_, point, away) in sorted(outcomes.items()):
            found.append(Candidates.at(rows[at : at + 1], point[:, None], away))
    return Candidates(*joined(found))
