"""The convolution equations in the Laplace domain, for the paper's Erlang-2 times and one type of rework."""

from functools import cache

import sympy as sp

from optima.models.rework_line.line import MEASURES

lambda_1, lambda_2, s, t = sp.symbols("lambda_1 lambda_2 s t", positive=True)
p_r, p_s = sp.symbols("p_r p_s", nonnegative=True)


@cache
def transforms(*, any_part: bool) -> dict[str, sp.Expr]:
    """The transform of each expected duration, as a function of the horizon."""
    f, p = (lambda_1 / (s + lambda_1)) ** 2, p_r
    if not any_part:
        f, p = sp.factor(p * f / (1 - (1 - p) * f)), 1  # The time to the next part that needs rework.

    def during_rework(transform: sp.Expr) -> sp.Expr:
        """The transform of a function once it is multiplied by the rework's survivor, (1 + λ2 t) exp(-λ2 t)."""
        return sp.factor(transform - lambda_2 * transform.diff(s)).subs(s, s + lambda_2)

    # The chance that a cycle is still running and is in each condition.
    making, blocked, reworking = sp.factor((1 - f) / s), p * during_rework(f / s), p * during_rework(1 / s)
    idle = making + blocked - reworking
    releases = f / (s * (making + blocked))
    chances = (making + making * releases, blocked * releases, reworking * releases, making + idle * releases)
    return {name: chance / s for name, chance in zip(MEASURES, chances, strict=True)}


@cache
def long_run_rates(*, any_part: bool) -> dict[str, sp.Expr]:
    """The slope of each expected duration as the horizon grows, by the final value theorem."""
    # Multiplying through first cancels the pole at zero.
    return {
        name: sp.factor(sp.expand_mul(s**2 * transform, deep=False).subs(s, 0))
        for name, transform in transforms(any_part=any_part).items()
    }
