"""Price, in-house share and lot size for a manufacturer who can also buy in (jain2011)."""

import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Statement

a, b, h, s, Cs = sp.symbols("a b h s C_s", positive=True)
c, m, z = sp.symbols("c m z", nonnegative=True)
r, D, Q, Q1, Q2 = sp.symbols("r D Q Q_1 Q_2", positive=True)
f, P = sp.symbols("f P", real=True)
revenue, making, buying, capacity, holding, backorders, setups = sp.symbols(
    "revenue making buying capacity holding backorders setups", real=True
)


class Outsourcing(Optimisation):
    """Set a price, the share of demand to make in-house, and a lot size with backorders.

    >>> round(Outsourcing(capacity_cost=50).solve().in_house_share, 6)
    1.0
    """

    demand_scale = Number(100, a, "units/year", "Demand at a price of zero", above=0)
    price_sensitivity = Number(0.02, b, "1/$", "Rate at which demand falls with price", above=0)
    make_cost = Number(4, c, "$/unit", "Cost of a unit made in-house", at_least=0)
    buy_cost = Number(10, m, "$/unit", "Cost of a unit bought in", at_least=0)
    capacity_cost = Number(1250, z, "$/year", "Cost of the capacity to make everything", at_least=0)
    holding_cost = Number(0.5, h, "$/unit/year", "Cost of holding stock", above=0)
    backorder_cost = Number(50, s, "$/unit/year", "Cost of keeping a customer waiting", above=0)
    setup_cost = Number(10, Cs, "$/order", "Fixed cost of an order", above=0)

    outputs = (
        Output("price", r, "$/unit", "Selling price"),
        Output("demand", D, "units/year", "Demand at that price"),
        Output("in_house_share", f, "share", "Share of demand made in-house"),
        Output("order_quantity", Q, "units", "Lot size"),
        Output("max_stock", Q1, "units", "Part of a lot that goes into stock"),
        Output("max_backorder", Q2, "units", "Part of a lot that fills backorders"),
        Output("profit", P, "$/year", "Profit"),
    )

    @classmethod
    def state(cls) -> Statement:
        formulas = {
            D: a * sp.exp(-b * r),  # (1)
            Q2: Q - Q1,
            revenue: r * D,  # This and the six costs make up (2).
            making: c * f * D,
            buying: m * (1 - f) * D,
            capacity: z * f**2,
            holding: h * Q1**2 / (2 * Q),
            backorders: s * Q2**2 / (2 * Q),
            setups: Cs * D / Q,
            P: revenue - making - buying - capacity - holding - backorders - setups,
        }
        # A peak lies at 1/b + unit cost + Cs/Q, and a profitable one has Cs/Q below 1/b.
        # Where everything is made there is one peak at most, but a trough can lie just beyond. So the
        # scan starts between the two if it can, and the search finds that peak by going down from there.
        all_made = sp.Piecewise((sp.log(a * (m - c) / (2 * z)) / b, m > c), (0, True))
        first = sp.Max(1 / b + sp.Min(c, m), sp.Min(all_made, 2 / b + c, evaluate=False), evaluate=False)
        prices = (first, 2 / b + m)
        # If no price in the window has everything made, the slope is convex: its two ends bracket the one peak.
        points = sp.Piecewise((2, sp.Lt(a * (m - c), 2 * z * sp.exp(1 + b * c))), (12, True))
        return Statement(
            maximise=P,
            decisions=[
                Decision(r, window=prices, scan=points, trusted=True),
                Decision(f, upper=1),
                Decision(Q),
                Decision(Q1, upper=Q),
            ],
            regimes=[Regime(formulas)],
            limit=0,
            limit_reason="no price makes a profit, so it is best not to trade; lower a cost or raise demand_scale",
        )
