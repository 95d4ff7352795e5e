"""Cycle time and customer credit for a retailer of perishable stock who buys on credit (shah2009)."""

from functools import partial

import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Requirement, Statement, Stock
from optima.models.calculus import integral
from optima.solving.special import Growth, GrowthTime

Rm, R0, A, C, R, T, Q = sp.symbols("R_m R_0 A C R T Q", positive=True)
r, P, M, N, t = sp.symbols("r P M N t", nonnegative=True)
# The paper's formulas run in days. Its example gives these four rates by the year, which a bar marks.
theta, I, Ic, Ie = _DAILY = sp.symbols("theta I I_c I_e", nonnegative=True)  # noqa: E741
_YEARLY = sp.symbols("thetabar Ibar Ibar_c Ibar_e", nonnegative=True)
Pi, revenue, purchases, ordering, holding, charged, earned = sp.symbols(
    "Pi revenue purchases ordering holding interest_charged interest_earned", real=True
)
level = sp.Symbol("level", real=True)
_UNSEEN = (P + C) / 10**13  # A change in the margin on a unit that is too near rounding error to count.
_least = partial(sp.Min, evaluate=False)
_most = partial(sp.Max, evaluate=False)


class TradeCredit(Optimisation):
    """Choose how often to order, and how many whole days of credit to give customers, whose demand rises with it.

    Interest is charged on goods that customers have not yet paid for, which is how we read the paper's “unsold stock”.

    >>> best = TradeCredit().solve()
    >>> round(best.cycle_days, 2), best.customer_credit_days
    (26.57, 34)
    """

    max_demand = Number(100, Rm, "units/day", "Demand under unlimited credit", above=0)
    base_demand = Number(30, R0, "units/day", "Demand under no credit", above=0)
    saturation_rate = Number(0.12, r, "1/day", "Share of unmet demand won by a day of credit", at_least=0, at_most=1)
    ordering_cost = Number(1000, A, "$/order", "Fixed cost of an order", above=0)
    unit_cost = Number(30, C, "$/unit", "Purchase cost", above=0)
    price = Number(40, P, "$/unit", "Selling price", at_least=0)
    carrying_rate = Number(0.15, _YEARLY[1], "1/year", "Cost of holding a dollar of stock", at_least=0)
    interest_charged = Number(
        0.15, _YEARLY[2], "1/year", "Interest charged on unpaid goods once payment is due", at_least=0
    )
    interest_earned = Number(0.10, _YEARLY[3], "1/year", "Interest earned on takings until then", at_least=0)
    deterioration = Number(0.05, _YEARLY[0], "1/year", "Rate at which stock spoils", at_least=0)
    supplier_credit_days = Number(45, M, "days", "Credit given by the supplier", at_least=0)

    outputs = (
        Output("cycle_days", T, "days", "Time between orders"),
        Output("customer_credit_days", N, "days", "Credit given to customers"),
        Output("demand", R, "units/day", "Demand under that credit"),
        Output("order_quantity", Q, "units", "Lot size"),
        Output("profit_per_day", Pi, "$/day", "Profit"),
    )

    requirements = (
        Requirement(sp.Le(R0, Rm), "base_demand must be at most max_demand ({max_demand}), got {base_demand}"),
        Requirement(
            sp.Gt(sum(_YEARLY[:3]) + P * _YEARLY[3], 0, evaluate=False),
            "stock costs nothing to keep, so a longer cycle is always better; "
            "carrying_rate, interest_charged or deterioration must be above 0",
            for_optimum=True,
        ),
    )

    @classmethod
    def state(cls) -> Statement:
        stock = Stock(-theta * level - R, level, t, at=T)  # (1) and (2)
        lot = R * T + theta * stock.held(0, T)  # What is sold, and what spoils.

        def banked(until: sp.Expr) -> sp.Expr:
            return P * integral(R * t, t, 0, until)

        def case(name: str, charges: sp.Expr, earnings: sp.Expr, **where: sp.Basic) -> Regime:
            formulas = {daily: yearly / 365 for daily, yearly in zip(_DAILY, _YEARLY, strict=True)} | {
                R: Rm - (Rm - R0) * (1 - r) ** N,
                Q: lot,  # (3)
                revenue: P * R,  # (4), but spoiled units are not sold.
                purchases: sp.expand(C * lot / T),  # (5)
                ordering: A / T,  # (6)
                holding: C * I * stock.held(0, T) / T,  # (7)
                charged: charges,
                earned: earnings,
                Pi: revenue - purchases - ordering - holding - charged + earned,  # (10), (13), (15)
            }
            return Regime(formulas, name=name, **where)

        # Takings start on day N, so the bill falls due M - N days into them.
        due = M - N
        during = case(
            "due during takings",
            C * Ic * stock.held(due, T) / T,  # (8), but on the goods not yet paid for once the bill is due.
            Ie * banked(due) / T,  # (9)
            when=N < M,
            lower=due,
        )
        after = case(
            "due after takings",
            sp.S.Zero,  # (12)
            sp.factor(Ie * (banked(T) + P * R * T * (due - T)) / T),  # (11)
            when=N < M,
            upper=due,
        )
        before = case(
            "due before takings", Ic * (-due * purchases + C * stock.held(0, T) / T), sp.S.Zero, when=N >= M
        )  # (14)

        # A cycle's profit is concave in T and smooth across the cases, so profit per day has one peak in T.
        cycle = _cycle(R, C * (theta + I + Ic) + P * Ie)
        plain = before.expand(Pi, keep=[R, *_DAILY])
        return Statement(
            maximise=Pi,
            decisions=[
                Decision(T, window=(cycle, 3 * cycle / 2), scan=2, trusted=True),
                Decision(N, window=_credit_window(plain), whole=True, trusted=True),
            ],
            regimes=[during, after, before],
            limit=_endless_credit(plain),
            limit_reason="profit keeps improving as customer_credit_days grows; interest_charged must be above 0",
        )


def _cycle(demand: sp.Expr, carrying: sp.Expr) -> sp.Expr:
    """A fair cycle time: how long the classical economic lot lasts while it spoils."""
    return GrowthTime(theta, sp.sqrt(2 * A / (carrying * demand), evaluate=False), evaluate=False)


def _turning_day(margin: sp.Expr, fall: sp.Expr) -> sp.Expr:
    """The N up to which a further day of credit pays, if each unit yields ``margin`` and the day costs it ``fall``.

    The day adds r (Rm - R) margin - R fall to profit, which changes sign once as R rises.
    """
    first_day = r * (Rm - R0) * margin - R0 * fall
    # This is -log(1 - r), accurate when r is tiny. The limits serve r = 0, and r = 1, when only the first day pays.
    saturation = _least(_most(r * GrowthTime(-r, 1), sp.Float(1e-100)), 1000)
    return sp.log(_most(1, 1 + first_day / (Rm * fall)), evaluate=False) / saturation


def _credit_window(plain: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Days between which the best N lies. ``plain`` is the profit when N is at least M.

    Profit is R g - A / T, and the margin g of a unit falls with N at every T. A day of credit lowers it by
    P Ie, by Ic times the purchase cost per unit sold, or by a mean of the two.
    """
    # With the most that a unit can yield and the least that a day can cost, later days lose at every T.
    ceiling = P - C + P * Ie * M
    # Where credit is free, days that gain only rounding error would tie, so the search stops short of them.
    early = _least(_turning_day(ceiling, _most(_least(C * Ic, P * Ie), _UNSEEN)), M)
    # Beyond M both bounds are sharper. If Ic is 0, profit there is convex in R: day M or endless credit is best.
    # When r is 1, a single day does all that endless credit would.
    late = sp.Piecewise((_turning_day(P - C, C * Ic), Ic > 0), (1, (r >= 1) & (Rm > R0)), (0, True), evaluate=False)
    last = sp.ceiling(_most(early, late), evaluate=False)
    # At its own best T, every N up to there has a margin above this profit per unit under the least demand.
    floor = plain.xreplace({R: R0, N: _most(M, last), T: _cycle(R0, C * (theta + I + Ic) + P * Ie)}) / R0
    # That margin caps the purchase cost per unit sold, and so the cost of a day. Earlier days gain even so.
    fall = _most(Ic * (ceiling + C - floor), P * Ie, _UNSEEN)
    return _least(_turning_day(floor - fall, fall), last), last


def _endless_credit(plain: sp.Expr) -> sp.Expr:
    """The profit that ever longer credit approaches. It is finite only if no interest is charged."""
    carrying = C * (theta + I)
    cycle = _cycle(Rm, carrying)
    # Dinkelbach's iteration for the best cycle, which has no elementary form. Five steps reach full precision.
    for _ in range(5):
        cycle = GrowthTime(theta, (Growth(2, theta, cycle) + A / (carrying * Rm)) / cycle, evaluate=False)
    profit = plain.xreplace({Ic: 0, R: Rm, T: cycle})
    approached = sp.Piecewise((profit, carrying > 0), ((P - C) * Rm, True), evaluate=False)
    endless = sp.Le(Ic, 0) & (r > 0) & (r < 1) & (Rm > R0)
    # Demand soon rounds to Rm, and a policy must not beat the limit by rounding error alone.
    return sp.Piecewise((approached + Rm * _UNSEEN, endless), (-sp.oo, True), evaluate=False)
