"""The few steps of calculus that the stock models share."""

import sympy as sp

from optima.solving.special import Growth


def integral(integrand: sp.Expr, variable: sp.Symbol, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """A definite integral of powers and exponentials, for rates that are not zero.

    ``without_poles`` then extends the answer to a rate of zero.
    """
    total = sp.S.Zero
    # Term by term, since sympy 1.14 takes a wrong branch on an exponential of a sum.
    for term in sp.Add.make_args(sp.expand(integrand)):
        constant, varying = sp.factor_terms(term).as_independent(variable, as_Add=False)
        rate = sp.factor_terms(sp.cancel(sp.powsimp(varying.diff(variable) / varying)))
        if rate.is_zero or rate.has(variable):
            antiderivative = sp.integrate(varying, variable, conds="none")
        else:  # A pure exponential: sympy's general integrator would take a second to say so.
            antiderivative = varying / rate
        total += constant * (antiderivative.subs(variable, end) - antiderivative.subs(variable, start))
    return total


def solve_linear(slope: sp.Expr, level: sp.Symbol, time: sp.Symbol, at: sp.Expr, value: sp.Expr) -> sp.Expr:
    """The solution of d(level)/d(time) = slope that has ``value`` at the time ``at``.

    ``slope`` is linear in ``level``, with a constant coefficient; this is the integrating factor.
    """
    rate, source, past = slope.diff(level), slope.subs(level, 0), sp.Dummy("u", real=True)
    gathered = integral(source.subs(time, past) * sp.exp(-rate * past), past, at, time)
    return sp.expand(sp.exp(rate * time) * (value * sp.exp(-rate * at) + gathered))


def without_poles(expression: sp.Expr, *exponents: tuple[sp.Expr, sp.Symbol], order: int = 2) -> sp.Expr:
    """The same function, rewritten so that it no longer divides by a rate that may be zero.

    Each ``(rate, span)`` names an exponential exp(rate * span), where the rate is a symbol or its
    negative. It becomes its first ``order`` Taylor terms plus the exact remainder, and the poles cancel.

    >>> a, t = sp.symbols("a t")
    >>> without_poles((sp.exp(a * t) - 1 - a * t) / a**2, (a, t))
    Growth(2, a, t)
    """
    expression = sp.expand(expression)
    remainders = {}
    for rate, span in exponents:
        remainder = sp.Dummy()
        remainders[remainder] = Growth(order, rate, span)
        series = sum((rate * span) ** j / sp.factorial(j) for j in range(order)) + rate**order * remainder
        expression = expression.xreplace({sp.exp(rate * span): series, sp.exp(-rate * span): 1 / series})
    top, bottom = sp.fraction(sp.cancel(sp.together(expression)))
    return (sp.collect(top, list(remainders), sp.factor_terms) / sp.factor(bottom)).xreplace(remainders)
