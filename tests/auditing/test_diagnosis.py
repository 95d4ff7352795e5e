"""The search for a wrong input: what it finds, what it leaves alone, and how many solves it takes."""

import math
import random

import pandas as pd
import pytest
import sympy as sp

from optima import Decision, Model, Number, Optimisation, Output, Regime, Statement, audit

A, D, h, theta, S, T, Q, C, n = sp.symbols("A D h theta S T Q C n", positive=True)
EXAMPLE = {"order_cost": 70, "demand": 1300, "holding": 3, "decay": 0.05, "unit_cost": 60}
DECAYS = (0.02, 0.05, 0.08, 0.1, 0.2)


class Decay(Optimisation):
    order_cost = Number(70, A, "", "Order cost", above=0)
    demand = Number(1300, D, "", "Demand", above=0)
    holding = Number(3, h, "", "Holding cost", above=0)
    decay = Number(0.05, theta, "", "Decay", at_least=0)
    unit_cost = Number(60, S, "", "Unit cost", at_least=0)
    outputs = (Output("cycle", T, "", "Cycle"), Output("lot", Q, "", "Lot"), Output("cost", C, "", "Cost"))

    @classmethod
    def state(cls):
        formulas = {Q: D * T, C: A / T + (h + S * theta) * D * T / 2}
        return Statement(minimise=C, decisions=[Decision(T)], regimes=[Regime(formulas)])


class Shipments(Decay):
    setup = Number(500, sp.Symbol("K", positive=True), "", "Setup cost", above=0)
    outputs = (Output("shipments", n, "", "Shipments"), Output("cycle", T, "", "Cycle"), Output("cost", C, "", "Cost"))

    @classmethod
    def state(cls):
        cost = (A + cls.declared["setup"].symbol / n) / T + (h + n) * D * T / 2
        return Statement(
            minimise=C, decisions=[Decision(n, lower=1, whole=True), Decision(T)], regimes=[Regime({C: cost})]
        )


class Queue(Model):
    """No optimisation, with a whole input, and not valid where the servers cannot keep up."""

    arrivals = Number(2, "a", "", "Arrival rate", above=0)
    service = Number(1.5, "m", "", "Service rate", above=0)
    servers = Number(4, "c", "", "Servers", at_least=1, whole=True)
    outputs = (Output("load", sp.Symbol("r"), "", "Load"), Output("wait", sp.Symbol("w"), "", "Wait"))
    solves = 0

    def solve(self):
        Queue.solves += 1
        load = self.arrivals / self.service / self.servers
        return self._result(load=load, wait=load**self.servers / self.service / (1 - load) if load < 1 else math.nan)


def table(decays=DECAYS, places=(4, 3, 3), policy=lambda cycle: cycle, shown="{:g}", **actual):
    """From the closed form. The lot and the cost are worked out from what ``policy`` makes of the best cycle."""
    rows = []
    for decay in decays:
        order_cost, demand, holding, _, unit_cost = (EXAMPLE | actual).values()
        rate = (holding + unit_cost * decay) * demand / 2
        cycle = policy(math.sqrt(order_cost / rate))
        values = cycle, demand * cycle, order_cost / cycle + rate * cycle
        rows.append([shown.format(decay), *(f"{x:.{digits}f}" for x, digits in zip(values, places, strict=True))])
    return pd.DataFrame(rows, columns=["decay", "cycle", "lot", "cost"])


def solved(model, varied, **actual):
    found = model.solve_many(varied | actual)[[output.name for output in model.outputs]]
    return pd.DataFrame(varied).join(found.map(lambda x: f"{x:.5f}".removesuffix(".00000")))


def diagnosis(printed, model=Decay, **options):
    """The best suspect, and how many values stay unexplained."""
    found = audit(model, printed, diagnose=True, **options)
    return *((one.input, one.value) for one in found.suspects[:1]), found.counts["unexplained"]


@pytest.mark.parametrize("name", ["order_cost", "demand", "holding", "unit_cost"])
@pytest.mark.parametrize("factor", [0.001, 1 / 365, 0.5, 1.03, 12, 1000])
def test_near_and_far_values_are_found(name, factor):
    value = EXAMPLE[name] * factor
    assert diagnosis(table(places=(6, 4, 4), **{name: value})) == ((name, pytest.approx(value)), 0)


def test_an_input_that_is_stated_as_zero_is_found():
    assert diagnosis(table(unit_cost=45), unit_cost=0) == (("unit_cost", 45), 0)


@pytest.mark.parametrize(("name", "value"), [("servers", 3), ("servers", 7), ("service", 0.8)])
def test_a_model_that_is_no_optimisation_is_diagnosed(name, value):
    assert diagnosis(solved(Queue, {"arrivals": [1, 2, 3]}, **{name: value}), Queue) == ((name, value), 0)


def test_a_value_beyond_a_jump_of_a_whole_decision_is_found():
    assert diagnosis(solved(Shipments, {"demand": [780, 1300, 1820]}, setup=355), Shipments) == (("setup", 355), 0)


def test_a_table_with_a_held_decision_is_diagnosed():
    best = {demand: Shipments(demand=demand, setup=355).best_given(shipments=2) for demand in (780, 1300, 1820)}
    printed = pd.DataFrame(
        {"demand": x, "cycle": f"{one.cycle:.4f}", "cost": f"{one.cost:.2f}"} for x, one in best.items()
    )
    assert diagnosis(printed, Shipments, at={"shipments": 2}) == (("setup", 355), 0)


@pytest.mark.parametrize("row", range(5))
def test_a_misprint_stays_unexplained_beside_a_wrong_input(row):
    printed = table((0.02, 0.05, 0.15, 0.25, 0.35), unit_cost=40)
    printed.loc[row, "cost"] = f"{float(printed.cost[row]) + 0.02:.3f}"
    assert diagnosis(printed) == (("unit_cost", 40), 1)


def test_a_whole_wrong_row_is_outvoted():
    printed = table([x / 100 for x in range(1, 9)], unit_cost=40)
    printed.iloc[7] = table([0.08], unit_cost=20).iloc[0]
    assert diagnosis(printed)[0] == ("unit_cost", 40)


@pytest.mark.parametrize("places", [2, 3, 4])
@pytest.mark.parametrize(("name", "value"), [("unit_cost", 41.5), ("demand", 1735), ("order_cost", 92.5)])
def test_values_may_be_worked_from_the_rounded_policy(name, value, places):
    printed = table(places=(places, 2, 3), policy=lambda cycle: round(cycle, places), **{name: value})
    assert diagnosis(printed) == ((name, value), 0)


def test_a_wrong_input_may_be_too_slight_to_move_the_rounded_policy():
    printed = table(places=(2, 2, 3), policy=lambda cycle: round(cycle, 2), order_cost=70.2)
    assert diagnosis(printed) == (("order_cost", 70.2), 0)


def test_a_coarse_policy_may_stand_beside_a_precise_cost():
    assert diagnosis(table(places=(2, 0, 4), unit_cost=41.5)) == (("unit_cost", 41.5), 0)


@pytest.mark.parametrize(
    ("decays", "places"),
    [
        ((0.05, 0.037206), (4, 4, 4)),
        ((0.012344, 0.037206, 0.061757, 0.083333), (4, 4, 4)),
        ((0.012344, 0.037206, 0.061757, 0.083333), (3, 1, 4)),
        ((0.01, 0.02, 0.03, 0.037206, 0.04, 0.05, 0.06, 0.07), (4, 4, 4)),
    ],
)
def test_an_input_column_may_be_rounded(decays, places):
    assert diagnosis(table(decays, places, shown="{:.4g}", unit_cost=40)) == (("unit_cost", 40), 0)


def test_a_value_that_fits_exactly_goes_before_a_simpler_one_that_needs_rounded_inputs():
    assert diagnosis(table((0.11, 0.12, 0.15), unit_cost=40.3)) == (("unit_cost", 40.3), 0)


@pytest.mark.parametrize("rows", [2, 3, 5])
def test_allowances_give_no_suspect_by_chance(rows):
    chance = random.Random(rows)
    for _ in range(10):
        decays = [x / 100 for x in chance.sample(range(11, 30), rows)]
        coarse = table(decays, (2, 2, 3), lambda cycle: round(cycle * chance.uniform(0.7, 1.3), 2))
        noisy = table(decays, policy=lambda cycle: cycle * chance.uniform(0.98, 1.02))
        for printed in coarse, coarse.drop(columns="cost"), noisy, noisy.drop(columns="cost"):
            assert not audit(Decay, printed, diagnose=True).suspects


@pytest.mark.parametrize("factor", [1, 1.1])
def test_the_search_takes_few_solves_however_long_the_table(factor):
    printed = solved(Queue, {"arrivals": [2 + x / 25 for x in range(50)]}, service=1.2 if factor == 1 else 1.5)
    printed["wait"] = [f"{factor * float(text):.5f}" for text in printed.wait]
    Queue.solves = 0
    assert bool(audit(Queue, printed, diagnose=True).suspects) == (factor == 1)
    assert Queue.solves <= 5 * len(printed)


def test_progress_only_rises():
    shares = []
    audit(Decay, table().assign(cost="1000.000"), diagnose=True, on_progress=shares.append)
    assert shares == sorted(shares) and 0 <= shares[0] < shares[-1] <= 1
