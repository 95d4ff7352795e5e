"""Bounds and constraints, tested over a range of policies. Each inequality is tested alone, which favours the paper."""

from collections.abc import Callable
from functools import cache

import sympy as sp

_NOISE = 1e-9  # As a share of an inequality's larger side.


@cache
def rooms(limit: sp.Basic) -> list[sp.Expr]:
    """What each inequality in a limit has to spare. An equation is two of them."""
    if isinstance(limit, sp.And | sp.Or):
        return [room for part in limit.args for room in rooms(part)]
    if not limit.is_Relational or isinstance(limit, sp.Unequality):
        return []
    pairs = [limit.args, limit.args[::-1]] if limit.is_Equality else [(limit.gts, limit.lts)]
    return [more - less + _NOISE * sp.Abs(more, evaluate=False) for more, less in pairs]


def fails(limit: sp.Basic, most: Callable[[sp.Expr], float]) -> bool:
    """Whether a limit fails throughout, given the ``most`` that each room can be."""
    if isinstance(limit, sp.And | sp.Or):
        return (any if isinstance(limit, sp.And) else all)(fails(part, most) for part in limit.args)
    return any(most(room) < 0 for room in rooms(limit))
