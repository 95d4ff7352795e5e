"""The statement of the model: its stock, its costs and its regimes of interest."""

import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Requirement, Statement
from optima.models.two_stage_interest.weibull import WeibullG, WeibullH, WeibullK

D, A, c, Cb, beta = sp.symbols("D A c C_b beta", positive=True)
i, Ip1, Ip2, Ie, M, t1, alpha = sp.symbols("i I_p1 I_p2 I_e M t_1 alpha", nonnegative=True)
T1, T, Q, t = sp.symbols("T_1 T Q t", positive=True)
# Rates are per year, and T1, M and t1 are in days. These are the same three times in years.
tau, mu, nu = sp.symbols("tau mu nu", positive=True)
level, I0, N, net_rate = sp.symbols("I I_0 N net_rate", real=True)
TC = sp.Symbol(r"\mathit{TC}", real=True)
spoilage, holding, interest_charged, interest_earned, backorders = sp.symbols(
    "spoilage holding interest_charged interest_earned backorders", real=True
)
YEAR = 365
DEPLETION = -sp.diff(alpha * t**beta, t) * level - D  # (1): the slope of the stock level.


def _integral(integrand: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """A definite integral over time, by matching each term with the derivative of a Weibull integral."""
    g, h, k = (function(alpha, beta, t) for function in (WeibullG, WeibullH, WeibullK))
    known = {antiderivative.diff(t): antiderivative for antiderivative in (g, h, g * h - k)}
    terms = (term.as_independent(t, as_Add=False) for term in sp.Add.make_args(sp.expand_mul(integrand)))
    whole = sp.Add(*(constant * known[varying] for constant, varying in terms))
    return sp.factor_terms(sp.expand_mul(whole.xreplace({t: end}) - whole.xreplace({t: start})))


def stock_level() -> sp.Expr:
    """I(t): the solution of the ODE that reaches zero at tau, by its integrating factor."""
    rate, source = DEPLETION.diff(level), DEPLETION.subs(level, 0)
    factor = sp.exp(sp.integrate(sp.powsimp(-rate), t))
    return _integral(source * factor, tau, t) / factor


def _window() -> tuple[sp.Expr, sp.Expr]:
    """About the stock_days of the classical lot size with backorders, to which free credit adds a little."""
    rate = sp.Max(net_rate, 0, evaluate=False) + alpha
    lasts = sp.sqrt(2 * A * Cb / (D * c * rate * (Cb + c * rate)))
    # No further than a unit's typical life, soon after which the integrals overflow.
    guess = YEAR * sp.Min(lasts, alpha ** (-1 / beta), evaluate=False)
    return 0.9 * guess, 1.2 * guess


def _one_peak() -> sp.Basic:
    """Inputs at which cost has one minimum in each regime.

    N'' is c D (net_rate + α β τ^(β-1) W), where W rises and is at least 1 + i τ. For β up to 1, τ^(β-1) W is thus at
    least i^(1-β). The slope of cost can turn from rising to falling only where N'' is negative. So there is one
    minimum if N'' never is, or if cost falls all the way to the day on which the rate changes and N'' cannot turn
    negative after that.
    """
    most = c * D * (sp.exp(alpha * nu**beta) * (1 + (i + Ip1) * nu) - 1)  # N' is no more until that day.
    # Cost per year is then above N', and so falls.
    falls = A - c * Ie * D * nu**2 / 2 > most * nu + most**2 / (2 * Cb * D)
    spoiling = sp.Piecewise((alpha * beta * i ** (1 - beta), beta <= 1), (0, True))
    return sp.Ge(net_rate, -spoiling, evaluate=False) | (falls & ((beta >= 1) | (i + Ip2 >= Ie)))


class TwoStageInterest(Optimisation):
    """Choose how long stock lasts and how long a cycle is, when late payment is charged at two rates.

    Interest follows the paper's conventions: it is charged on the stock still held, and earned on the unit
    cost of what has been sold until the stock or the credit runs out, whichever is later. The paper's
    limits, a shape above 1 and a second rate above the first, are not needed.

    >>> best = TwoStageInterest(unit_cost=180, rate_change_day=45).solve()
    >>> round(best.stock_days, 2), round(best.cycle_days, 2), round(best.cost, 2)
    (38.83, 69.82, 1697.97)
    """

    demand = Number(1000, D, "units/year", "Demand", above=0)
    ordering_cost = Number(200, A, "$/order", "Fixed cost of an order", above=0)
    unit_cost = Number(20, c, "$/unit", "Cost of a unit", above=0)
    carrying_rate = Number(0.12, i, "1/year", "Cost of holding stock, as a share of its cost", at_least=0)
    backorder_cost = Number(20, Cb, "$/unit/year", "Cost of keeping a customer waiting", above=0)
    interest_low = Number(0.15, Ip1, "1/year", "Interest charged until the rate changes", at_least=0)
    interest_high = Number(0.17, Ip2, "1/year", "Interest charged after the rate changes", at_least=0)
    interest_earned = Number(0.13, Ie, "1/year", "Interest earned on sales", at_least=0)
    credit_days = Number(15, M, "days", "Credit period, free of interest", at_least=0)
    rate_change_day = Number(30, t1, "days", "Day on which the rate changes", at_least=0)
    weibull_scale = Number(0.02, alpha, "1/year^β", "Scale of the rate of spoiling", at_least=0)
    weibull_shape = Number(1.5, beta, "", "Shape of the rate of spoiling", above=0)

    outputs = (
        Output("stock_days", T1, "days", "Time for which stock lasts"),
        Output("cycle_days", T, "days", "Time between orders"),
        Output("order_quantity", Q, "units", "Lot size, with backorders and units that will spoil"),
        Output("cost", TC, "$/year", "Variable cost, less interest earned"),
    )
    requirements = (
        Requirement(t1 >= M, "rate_change_day must be at least credit_days ({credit_days}), got {rate_change_day}"),
        Requirement(
            (alpha > 0) | (Ie < i + Ip2),
            "with a weibull_scale of 0, interest_earned ({interest_earned}) must be below carrying_rate "
            "+ interest_high ({carrying_rate} + {interest_high}), or old stock pays for itself for ever",
            for_optimum=True,
        ),
        # Such stock is kept until it spoils fast, which here is beyond 1e200 years.
        Requirement(
            (Ie <= i + Ip2) | (alpha > 1000 * sp.exp(-460 * beta)) | (alpha <= 0),
            "old stock pays for itself, and with a weibull_shape of {weibull_shape} it spoils too slowly ever to "
            "be replaced; interest_earned must then be below carrying_rate + interest_high",
            assumption=True,
        ),
    )

    @classmethod
    def state(cls) -> Statement:
        stock = stock_level()

        def held(start: sp.Expr, end: sp.Expr) -> sp.Expr:
            return _integral(stock, start, end)

        shared = {
            tau: T1 / YEAR,
            mu: M / YEAR,
            nu: t1 / YEAR,
            I0: stock.subs(t, 0),  # (3)
            Q: I0 + D * (T - T1) / YEAR,  # (3)
            spoilage: c * (I0 - D * tau),  # (6)
            holding: i * c * held(sp.S.Zero, tau),  # (7)
            backorders: Cb * D * ((T - T1) / YEAR) ** 2 / 2,  # (10)
            N: A + spoilage + holding + interest_charged - interest_earned,
            TC: (N + backorders) / (T / YEAR),  # (11), (12)
        }
        on_sales = c * Ie * D * tau**2 / 2  # (9)
        none = {interest_charged: sp.S.Zero, interest_earned: on_sales + c * Ie * D * tau * (mu - tau)}  # Case II
        low = {interest_charged: c * Ip1 * held(mu, tau), interest_earned: on_sales}  # Not in the paper.
        high = low | {interest_charged: c * Ip1 * held(mu, nu) + c * Ip2 * held(nu, tau)}  # Case I, (8)
        return Statement(
            minimise=TC,
            decisions=[Decision(T1, window=_window(), scan=2, trusted=_one_peak()), Decision(T, lower=T1)],
            regimes=[
                Regime(shared | none | {net_rate: i + Ie}, name="no interest", upper=M),
                Regime(shared | low | {net_rate: i + Ip1 - Ie}, name="low rate", lower=M, upper=t1),
                Regime(shared | high | {net_rate: i + Ip2 - Ie}, name="both rates", lower=t1),
            ],
        )
