"""How much longer an audit takes with ``--diagnose``."""

import subprocess
import sys
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Statement, Stock, audit
from optima.models import find_model
from tests.benchmarks.timing import Measurement, seconds

D, A, c, h, s, L, theta, delta = sp.symbols("D A c h s L theta delta", nonnegative=True)
level, t, t1, T, Q, C = sp.symbols("I t t_1 T Q C", real=True)
holding, decay, waiting, lost = sp.symbols("holding decay waiting lost", real=True)
ROOT = Path(__file__).parents[2]
METHOD = (
    "Wall time of an audit with a diagnosis, divided by that of the same audit without; best of two each. "
    "The figure is the worst of five tables: 5 and 50 rows with a wrong input, and 5 rows with a wrong column, "
    "with policies that are not optimal, or with three misprints. Only the first two may have a suspect. "
    "The models are unreliable-production, and one of decaying stock with partial backlogging."
)


class Backlog(Optimisation):
    demand = Number(1200, D, "units/year", "Demand", above=0)
    order_cost = Number(180, A, "$/order", "Fixed cost of an order", above=0)
    unit_cost = Number(6, c, "$/unit", "Cost of a unit", at_least=0)
    holding_cost = Number(1.4, h, "$/unit/year", "Cost of holding stock", above=0)
    waiting_cost = Number(4, s, "$/unit/year", "Cost of a backorder", at_least=0)
    lost_sale_cost = Number(3, L, "$/unit", "Cost of a lost sale", at_least=0)
    deterioration = Number(0.12, theta, "1/year", "Rate of decay", at_least=0)
    impatience = Number(1.5, delta, "1/year", "Impatience of customers", at_least=0)
    outputs = (
        Output("stockout_time", t1, "years", "Time at which stock runs out"),
        Output("cycle", T, "years", "Time between orders"),
        Output("lot", Q, "units", "Lot size"),
        Output("cost", C, "$/year", "Cost"),
    )

    @classmethod
    def state(cls):
        stock = Stock(-theta * level - D, level, t, at=t1)
        backlog = Stock(-D / (1 + delta * (T - t)), level, t, at=t1)
        formulas = {
            Q: stock.lot - backlog.at(T),
            holding: h * stock.held(0, t1),
            decay: c * theta * stock.held(0, t1),
            waiting: -s * backlog.held(t1, T),
            lost: L * (D * (T - t1) + backlog.at(T)),
            C: (A + holding + decay + waiting + lost) / T,
        }
        return Statement(
            minimise=C,
            decisions=[Decision(t1, upper=T), Decision(T)],
            regimes=[Regime(formulas)],
        )


def tables(model, varied, wrong):
    """Each table, with whether it has a wrong input."""

    def solved(rows, **actual):
        values = {varied: np.round(model.declared[varied].default * np.linspace(0.6, 1.4, rows))}
        return pd.DataFrame(values).join(model.solve_many(values | actual)[[x.name for x in model.outputs]])

    yield from ((solved(rows, **wrong), True) for rows in (5, 50))
    yield solved(5).assign(cost=lambda table: 1.1 * table.cost), False
    poor = []
    for row in solved(5).to_dict("records"):
        policy = {name: 0.9 * row[name] for name in model.decision_symbols()}
        poor.append({varied: row[varied]} | model(**{varied: row[varied]}).evaluate(**policy).as_dict(warnings=False))
    yield pd.DataFrame(poor), False
    misprinted = solved(5)
    for place in 1, 2, 3:
        misprinted.iloc[place, place] *= 1.02
    yield misprinted, False


def by_api(name, path, diagnose):
    return bool(audit(name, path, diagnose=diagnose).suspects)


def by_command(name, path, diagnose):
    command = [sys.executable, "-m", "optima", "audit", name, path, "--format", "json", *["--diagnose"] * diagnose]
    return '"solved_from"' in subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stdout


def ratio(run, name, path, has_cause):
    def work(diagnose):
        assert run(name, path, diagnose) == (diagnose and has_cause)

    return seconds(partial(work, True), 2) / seconds(partial(work, False), 2)


def measure():
    with TemporaryDirectory() as folder:
        cases = (
            ("one searched decision", "unreliable-production", "setup_cost", {"defect_cost": 6.5}),
            ("two searched decisions", f"{__file__}:Backlog", "order_cost", {"deterioration": 0.21}),
        )
        for (what, name, varied, wrong), (how, run) in product(cases, [("API", by_api), ("command", by_command)]):
            model, path, ratios = find_model(name), Path(folder, "table.csv"), []
            for table, has_cause in tables(model, varied, wrong):
                table.to_csv(path, index=False, float_format="%.4f")
                ratios.append(ratio(run, model if run is by_api else name, path, has_cause))
            yield Measurement(f"A diagnosis against a plain audit, {what}, by {how}", max(ratios), "times", 5, METHOD)
