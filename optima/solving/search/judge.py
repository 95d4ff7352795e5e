"""The best policy of each scenario in one regime, and whether floats can be trusted to have found it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optima.solving.reduction import SLACK, Reduced, every, shortened
from optima.solving.search.candidates import STUCK, Candidates, Floats, Mask, Rows, highest, joined, take, winners
from optima.solving.search.segments import along_line, misplaced

MOST_RIVALS = 12
NEAR = 1e-3
TINY, LARGEST = np.finfo(float).tiny, np.finfo(float).max


class Judged(NamedTuple):
    """A candidate for each scenario that has one.

    A ``doubted`` one is worth searching for again in more bits, and might then gain as much as its ``ceiling``.
    ``blank`` marks the scenarios that have feasible policies, none with a value.
    """

    best: Candidates
    gains: Floats
    doubted: Mask
    ceiling: Floats
    blank: Mask


def _candidates(
    reduced: Reduced, columns: Sequence[Any], owners: Rows, density: int, starts: Floats | None, precise: bool
) -> Candidates:
    limits = reduced.ranges(columns, count := owners.size)
    if not limits:
        return Candidates.at(np.arange(count), np.empty((0, count)))
    if len(limits) == 1 and starts is not None and not precise:
        window = limits[0]._replace(first=starts[0] - NEAR * abs(starts[0]), last=starts[0] + NEAR * abs(starts[0]))
        return Candidates(
            *joined([along_line(reduced, columns, window, density, precise), Candidates.at(np.arange(count), starts)])
        )
    if len(limits) == 1:
        return along_line(reduced, columns, limits[0], density, precise)
    from optima.solving.search.multistart import multistart  # SciPy's optimisers are slow to load.

    return multistart(reduced, columns, limits, owners, density, starts, precise)


def tidied(reduced: Reduced, columns: Sequence[Any], best: Candidates, gains: Floats) -> Candidates:
    """Each policy at the short decimals that it is within rounding of, if it is as good there.

    In floats 17.999999999999993 + 72 is 90, so an edge that is found to the last float may not be the true one.
    """
    short = np.where(np.abs(best.points) < TINY, 0, shortened(best.points, 9))
    points = np.where(np.abs(short - best.points) <= 1e-14 * np.abs(short) + TINY, short, best.points)
    if (at := np.flatnonzero((points != best.points).any(axis=0) & (best.away == 0))).size:
        these = take(columns, best.rows[at])
        (gain,) = reduced.rounded_gain(*these, *points[:, at])
        as_good = ~gain.noisy() & (np.abs(gain.value - gains[at]) <= 1e-13 * np.abs(gains[at]))
        at = at[as_good & reduced.admits(these, points[:, at])]
        best.points[:, at] = points[:, at]
    return best


def _held_by_rounding(reduced: Reduced, columns: Sequence[Any], points: Floats, gains: Floats) -> Mask:
    """Whether a decision is too small for the conditions to feel it doubled, and yet the gain would improve.

    In floats 25 + 1e-15 is 25, so a limit that is used up seems to leave that much, and 1 / x has a value there.
    """
    held = np.zeros(gains.size, bool)
    for factors in 1 + np.eye(len(points) if reduced.moving else 0):
        doubled = points * factors[:, None]
        if (unfelt := reduced.shortfall(*columns)(*doubled)[0] < 3 * float(SLACK)).any():
            (gain,) = reduced.rounded_gain(*columns, *doubled)
            held |= unfelt & (gain.value - gain.error > gains + 1e-6 * np.abs(gains) + 1e-9)
    return held


def judge(
    reduced: Reduced,
    columns: Sequence[Any],
    owners: Rows,
    density: int,
    starts: Floats | None = None,
    *,
    precise: bool = False,
) -> Judged:
    """Search each scenario, whose row is in ``owners``. Gains that rounding could rank wrongly are redone.

    Given ``starts``, it looks closely near them; or with ``precise``, it repeats the whole search in more bits.
    """
    found, count = _candidates(reduced, columns, owners, density, starts, precise), owners.size
    found = found.only(reduced.admits(take(columns, found.rows), found.points, precise=precise))
    rows, points, away = found
    # A policy that floats may have let through wrongly can only call for a search in more bits.
    unsure = reduced.in_doubt(take(columns, rows), points) & (not precise)
    lost, away[unsure] = unsure & (away == STUCK), STUCK
    (gain,) = reduced.rounded_gain(*take(columns, rows), *points)
    gains, noisy, most = (
        np.array(np.broadcast_to(x, rows.shape)) for x in (gain.value, gain.noisy() | unsure, gain.value + gain.error)
    )
    most[np.isnan(most) | lost] = LARGEST
    sure = highest(rows[~noisy], gains[~noisy], count)[rows]
    # An end at which the gain is 0/0 is common, and harmless while other candidates have a value.
    rivals = noisy & (precise | (sure == -np.inf) | (np.abs(gains) < np.inf) | (gains > 0)) & (most >= sure)
    # A scenario with many near-optimal candidates is all noise, and only a new search can place its peak.
    swamped = (np.bincount(rows[rivals], minlength=count) > MOST_RIVALS * density) & (not precise) & (len(points) == 1)
    least = np.where(np.isfinite(gain.value - gain.error), gain.value - gain.error, -LARGEST)
    gains[noisy] = np.where(swamped[rows], least, np.nan)[noisy]
    if (at := np.flatnonzero(rivals & ~swamped[rows])).size:
        gains[at] = reduced.precise_gain(*take(columns, rows[at]))(*points[:, at])[0]
    won = winners(rows, gains, away, count)
    best, blank = tidied(reduced, columns, found.only(won), gains[won]), np.isin(np.arange(count), rows)
    blank[best.rows] = False
    best.away[(best.away == 0) & _held_by_rounding(reduced, take(columns, best.rows), best.points, gains[won])] = STUCK
    if blank.any():  # A range of one point, such as a cycle of length zero, need have no value.
        blank &= every((part.lower < part.upper for part in reduced.ranges(columns, count)), count)
    ceiling = highest(rows[rivals], np.minimum(most[rivals], LARGEST), count)[best.rows]
    # A rival was placed by noise, so one that comes anywhere near the winner may have a better peak beside it.
    close = highest(rows[rivals], gains[rivals], count)[best.rows] >= gains[won] - np.abs(gains[won]) / 2
    close |= np.isin(best.rows, rows[rivals & reduced.astride(take(columns, rows), points)])
    doubted = noisy[won] | swamped[best.rows] | (best.away != 0) | close
    if len(points) == 1:
        doubted |= misplaced(reduced, take(columns, best.rows), best.points[0])
    return Judged(best, gains[won], doubted & (not precise) & bool(len(points)), ceiling, blank)
