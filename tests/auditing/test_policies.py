"""The three questions, held decisions, variants and patterns. The tables are worked out by formula, not by a solver."""

import json
from math import sqrt

import pandas as pd
import pytest
import sympy as sp

from optima import Decision, InputError, Number, Optimisation, Output, Regime, Statement, audit

D, K, h, F, W, T, Q, C, n, x, y = sp.symbols("D K h F W T Q C n x y", positive=True)
ORDERING = (30, 45, 55, 75, 95)


class Lot(Optimisation):
    demand = Number(900, D, "", "Demand", above=0)
    ordering = Number(55, K, "", "Cost of an order", above=0)
    holding = Number(2, h, "", "Holding cost", above=0)
    longest = Number(1, W, "", "Longest cycle", above=0)
    outputs = (Output("cycle", T, "", "Cycle"), Output("lot", Q, "", "Lot"), Output("cost", C, "", "Cost"))

    @classmethod
    def state(cls):
        return Statement(
            minimise=C, decisions=[Decision(T, upper=W)], regimes=[Regime({Q: D * T, C: K / T + h * Q / 2})]
        )


class Deliveries(Lot):
    setup = Number(400, F, "", "Cost of a setup", above=0)
    outputs = (Output("deliveries", n, "", "Deliveries"), *Lot.outputs)

    @classmethod
    def state(cls):
        regime = Regime({Q: D * T, C: (K + F / n) / T + (h + n) * Q / 2})
        return Statement(minimise=C, decisions=[Decision(n, lower=1, whole=True), Decision(T)], regimes=[regime])


class Shares(Optimisation):
    total = Number(10, W, "", "Total", above=0)
    outputs = (Output("first", x, "", ""), Output("second", y, "", ""), Output("cost", C, "", ""))

    @classmethod
    def state(cls):
        regimes, decisions = [Regime({C: x**2 + 2 * y**2})], [Decision(x), Decision(y)]
        return Statement(minimise=C, decisions=decisions, regimes=regimes, constraints=[sp.Eq(x + y, W)])


Steeper = Lot.variant("Steeper", {C: K / T + 0.6 * h * Q})


def best(ordering):
    return sqrt(ordering / 900)


def cost(ordering, cycle):
    return ordering / cycle + 900 * cycle


def table(cycle=best, places=4, **columns):
    """A column is a function of the cost of an order and the unrounded cycle."""
    columns = {"Q": lambda k, t: 900 * t, "C": cost} | columns
    return pd.DataFrame(
        {"K": k, "T": f"{cycle(k):.{places}f}"} | {name: f"{of(k, cycle(k)):.2f}" for name, of in columns.items() if of}
        for k in ORDERING
    )


def by_count(pairs, heading="n"):
    cycles = [sqrt(2 * (k + 400 / count) / ((2 + count) * 900)) for k, count in pairs]
    return pd.DataFrame(
        {"K": k, heading: str(count), "T": f"{t:.4f}", "C": f"{(2 + count) * 900 * t:.2f}"}
        for (k, count), t in zip(pairs, cycles, strict=True)
    )


def verdicts(found):
    return {column.name: dict(column.counts) for column in found.columns}


def test_a_correct_table_has_sound_policies_and_no_cause():
    found = audit(Lot, table())
    assert {(p.feasible, p.consistent, p.optimal, p.loss_share) for p in found.policies} == {(True, True, True, 0)}
    assert (found.causes, found.holding, found.policies[1].cells) == ((), (), ("r2-cycle",))


def test_a_lot_from_the_printed_cycle_is_rounding():
    found = audit(Lot, table(places=3, Q=lambda k, t: 900 * round(t, 3)))
    assert verdicts(found)["lot"] == {"rounding": 5}
    assert not found.causes


def test_lots_from_a_cycle_with_one_more_digit_are_rounding():
    assert verdicts(audit(Lot, table(places=2, Q=lambda k, t: 900 * round(t, 3))))["lot"] == {"rounding": 5}


def test_a_coarse_policy_excuses_neither_one_slip_nor_a_constant_multiple():
    slip = audit(Lot, table(places=1, Q=lambda k, t: 900 * t + 4 * (k == 45)))
    assert verdicts(slip)["lot"] == {"reproduced": 4, "unexplained": 1}
    scaled = audit(Lot, table(places=1, Q=lambda k, t: 0.99 * 900 * t))
    assert (verdicts(scaled)["lot"], scaled.patterns[0].factor) == ({"unexplained": 5}, 0.99)


def test_values_that_follow_from_a_poor_policy_are_explained_and_its_loss_is_given():
    found = audit(Lot, table(lambda k: best(k) - 0.05, places=3))
    assert verdicts(found) == {"cycle": {"unexplained": 5}, "lot": {"explained": 5}, "cost": {"explained": 5}}
    first = json.loads(json.dumps(found.as_dict()))["policies"][0]
    assert (first["cells"], first["feasible"], first["consistent"]) == (["r1-cycle"], True, True)
    assert first["loss_share"] == pytest.approx(cost(30, best(30) - 0.05) / cost(30, best(30)) - 1, rel=1e-3)


def test_a_slip_beside_a_poor_policy_stays_unexplained():
    found = audit(Lot, table(lambda k: best(k) - 0.05, C=lambda k, t: cost(k, t) + 9 * (k == 55)))
    assert verdicts(found)["cost"] == {"explained": 4, "unexplained": 1}
    assert [policy.consistent for policy in found.policies] == [True, True, False, True, True]


def test_a_lot_stands_for_the_policy_where_no_decision_is_printed():
    found = audit(Lot, table(lambda k: best(k) + 0.04).drop(columns="T"))
    assert verdicts(found) == {"lot": {"unexplained": 5}, "cost": {"explained": 5}}
    assert found.policies[0].loss_share == pytest.approx(cost(30, best(30) + 0.04) / cost(30, best(30)) - 1, rel=1e-3)


def test_changes_follow_from_the_poor_policies_of_their_row_and_the_base_row():
    rows = table(lambda k: best(k) - 0.05, Q=None)
    rows["% change in C"] = [f"{100 * (cost(k, best(k) - 0.05) / cost(55, best(55) - 0.05) - 1):.2f}" for k in ORDERING]
    assert "unexplained" not in verdicts(audit(Lot, rows))["cost_change"]


def test_a_policy_past_a_bound_is_infeasible_though_its_row_is_consistent():
    found = audit(Lot, table(), longest=0.26)
    assert [(p.feasible, p.consistent, p.loss_share) for p in found.policies[2:4]] == [
        (True, True, 0),
        (False, True, None),
    ]
    assert "rows 4, 5 the printed policy is not feasible: it breaks T <= W" in repr(found)


def test_a_fuzzy_bound_must_hold_over_its_whole_support():
    found = audit(Lot, table(), longest=(0.26, 0.4, 0.5))
    assert [policy.feasible for policy in found.policies] == [True, True, True, False, False]


def test_an_equation_is_broken_only_if_rounding_cannot_mend_it():
    rows = pd.DataFrame({"W": ["10", "11"], "x": ["5.56", "5.56"], "y": ["4.45", "5.47"]})
    assert [policy.feasible for policy in audit(Shares, rows).policies] == [True, False]


def test_a_row_for_each_count_is_judged_at_its_own_count():
    found = audit(Deliveries, by_count([(55, count) for count in range(1, 7)]))
    assert found.counts == {"reproduced": 12}
    assert "deliveries = 4 is best" in found.holding[0]
    assert [policy.holding_loss_share < 1e-9 for policy in found.policies] == [False] * 3 + [True] + [False] * 2


def test_a_constant_count_is_held_unless_the_paper_stars_it():
    pairs = [(k, 2) for k in ORDERING]
    held = audit(Deliveries, by_count(pairs))
    assert held.counts == {"reproduced": 10}
    assert "holding it loses" in repr(held)
    starred = audit(Deliveries, by_count(pairs, "n*"))
    assert (verdicts(starred)["deliveries"], starred.holding) == ({"unexplained": 5}, ())


@pytest.mark.parametrize("name", ["n", "deliveries", n])
def test_at_holds_a_decision_that_the_table_does_not_show(name):
    rows = by_count([(k, 2) for k in ORDERING]).drop(columns="n")
    assert audit(Deliveries, rows).counts["reproduced"] == 0
    assert audit(Deliveries, rows, at={name: 2}).counts == {"reproduced": 10}


def test_at_holds_a_column_as_each_row_prints_it():
    rows = by_count([(30, 2), (45, 1), (55, 7)])
    assert audit(Deliveries, rows).counts["unexplained"] == 6
    assert audit(Deliveries, rows, at={"n": None}).counts == {"reproduced": 6}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"at": {"n": None}}, "no column of deliveries"),
        ({"at": {"cost": 5}}, "unknown decision"),
        ({"at": {"n": "two"}}, "must be a"),
        ({"at": {"n": 2, "T": 0.3, "Q": 100}}, "already fix lot"),
        ({"variants": [Deliveries.variant("Twin", {Q: D * T * k}) for k in (2, 3)]}, "same name"),
        ({"deliveries": 2}, "unknown Deliveries input"),
        ({"variants": [Lot]}, "lacks input setup"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        audit(Deliveries, by_count([(55, 2)]).drop(columns="n"), **arguments)


def test_a_count_that_is_not_whole_cannot_be_held():
    found = audit(Deliveries, by_count([(55, 2)]).drop(columns="n"), at={"n": 2.5})
    assert (found.cells, found.faults) == ((), ("row 1: deliveries must be a whole number, got 2.5",))


def test_either_of_two_equally_good_counts_passes():
    # (40 + 400/n)(2 + n) is 840 at both 4 and 5.
    for count in (4, 5):
        assert set(audit(Deliveries, by_count([(40, count)], "n*")).counts) == {"reproduced"}


def test_each_column_names_the_statement_that_it_follows():
    found = audit(Lot, table(C=lambda k, t: k / t + 1080 * t), variants=[Steeper])
    assert [column.follows for column in found.columns] == ["the model", "the model", "the variant Steeper"]
    assert {cell.reason for cell in found.cells if cell.column == "cost"} == {"it follows from the variant Steeper"}
    assert (found.causes[0].column, found.causes[0].error_share) == ("cost", pytest.approx(0.1, abs=1e-4))


def test_the_policy_of_a_variant_is_priced_under_the_model():
    found = audit(Lot, table(lambda k: sqrt(k / 1080)), variants=[Steeper])
    assert [column.follows for column in found.columns] == ["the variant Steeper"] * 2 + ["the printed policy"]
    (cause,) = found.causes
    assert cause.loss_share == pytest.approx((sqrt(1.2) + 1 / sqrt(1.2)) / 2 - 1, rel=0.02)


def test_a_variant_explains_no_value_that_it_hits_by_luck():
    rows = table(places=2)
    rows.loc[0, "T"] = f"{sqrt(30 / 1080):.2f}"
    assert verdicts(audit(Lot, rows, variants=[Steeper]))["cycle"] == {"reproduced": 4, "unexplained": 1}


def test_patterns():
    def found(rows):
        return [(one.column, one.says, one.factor) for one in audit(Lot, rows).patterns]

    assert found(table(Q=lambda k, t: 1125 * t)) == [
        ("lot", "the column lot is 1.25 times the model's value in every row", 1.25)
    ]
    assert found(table(C=lambda k, t: cost(k, t) + k)) == [("cost", "only the column cost fails", None)]
    assert found(table(C=lambda k, t: cost(k, t) + k * (k < 50))) == []
    assert found(table(Q=lambda k, t: 1125 * t)[:2]) == []


def test_a_cycle_from_a_lot_that_was_rounded_first_is_rounding():
    rows = table(lambda k: round(900 * best(k)) / 900, places=5)
    rows["Q"] = [text.removesuffix(".00") for text in rows["Q"]]
    found = audit(Lot, rows)
    assert (verdicts(found)["cycle"], found.causes) == ({"rounding": 5}, ())


def test_one_policy_must_give_the_whole_row():
    """A cycle that rounds to the printed one gives each cost, but the lot rules that cycle out."""
    found = audit(Lot, table(places=1, C=lambda k, t: cost(k, t) + k / 70))
    assert verdicts(found)["cost"] == {"unexplained": 5}


def test_rounding_does_not_excuse_a_cost_within_a_jump():
    model = Lot.variant("Discount", {C: K / T + h * Q / 2 + sp.Piecewise((300, Q < 400), (0, True))})
    rows = table(lambda k: 400 / 900, C=lambda k, t: cost(k, t) + k)
    assert verdicts(audit(model, rows))["cost"] == {"unexplained": 5}


def test_rounding_does_not_excuse_a_policy_past_a_bound():
    found = audit(Lot, table(lambda k: 0.2 + k / 3000, places=1), longest=0.16)
    assert verdicts(found)["lot"] == {"unexplained": 5}


def test_a_lot_stands_for_one_missing_decision_beside_another():
    rows = pd.DataFrame({"K": [55], "n*": ["4"], "Q": ["300.00"], "C": [f"{155 * 3 + 6 * 150:.2f}"]})
    assert verdicts(audit(Deliveries, rows))["cost"] == {"explained": 1}


def test_a_held_policy_that_is_not_printed_must_be_feasible_too():
    found = audit(Lot, table(lambda k: 0.3).drop(columns="T"), at={"T": 0.3}, longest=0.25)
    assert [policy.feasible for policy in found.policies] == [False] * 5
    assert (found.proved, found.scenarios, "proved" in repr(found)) == (None, 0, False)


def test_at_may_not_contradict_a_column():
    with pytest.raises(InputError, match="another value than row 1"):
        audit(Deliveries, by_count([(55, 4)]), at={"n": 2})


def test_a_count_is_held_under_a_variant_too():
    variant = Deliveries.variant("Free", {C: (K + F / n) / T + (h + n) * Q / 2 + 7})
    rows = by_count([(55, count) for count in range(1, 6)]).drop(columns="T")
    rows["C"] = [f"{float(text) + 7:.2f}" for text in rows["C"]]
    assert audit(Deliveries, rows, variants=[variant]).counts == {"explained": 5}


def test_a_variant_is_priced_though_no_policy_is_printed():
    rows = table(lambda k: sqrt(k / 1080), Q=None, C=lambda k, t: k / t + 1080 * t).drop(columns="T")
    (cause,) = audit(Lot, rows, variants=[Steeper]).causes
    assert cause.loss_share == pytest.approx((sqrt(1.2) + 1 / sqrt(1.2)) / 2 - 1)


def test_a_formula_for_a_count_is_not_refuted_by_a_count_that_is_as_good():
    count = sp.ceiling(sp.sqrt(sp.Rational(1, 4) + F * h / K) - sp.Rational(1, 2))
    assert Deliveries().check_formula(n, count)
    assert not Deliveries().check_formula(n, count + 1)
