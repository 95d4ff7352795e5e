import numpy as np
import pytest

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.chance import LEVEL
from optima.checking.printed import matches, truncated
from optima.models.random_horizon import RandomHorizon
from optima.papers import check
from optima.papers.roy2009 import PAPER, cells, method
from optima.papers.roy2009.published import ALL_THREE, AS_STATED, FUZZY_RATE, optimum, profit

TIMES = [cell for cell in PAPER.cells if cell.column == "T"]
SETTINGS = tuple(map(cells.setting, TIMES))


def test_verdicts_checks_and_weights():
    report = check("roy2009")
    assert report.counts == {"reproduced": 8, "explained": 76, "unexplained": 32}
    assert {cell.printed for cell in report.cells if cell.verdict == "reproduced"} == {"0.0"}
    failing = {item.id.partition("-")[2]: item.origin for item in report.checks if not item.holds}
    assert failing == dict.fromkeys(["eq-8", "eq-20", "eq-24", "claim-reaches-cap"], "ours")
    assert all(item.proved for item in report.checks if item.kind == "equation" and item.holds)
    assert [found.weight for found in report.findings] == ["major", "note", "note", "note", "note"]
    assert not any(found.changes_decision for found in report.findings)


def test_one_computed_profit_needs_rounding_in_some_printings_and_truncation_in_others():
    report, values = check("roy2009"), cells.departed(PAPER)
    printings = list(filter(cells.is_base_profit, PAPER.cells))
    assert len({(cells.setting(cell), values[cell]) for cell in printings}) == len(SETTINGS)
    assert all(report.cell(cell.id).verdict == "explained" and report.cell(cell.id).used for cell in printings)

    in_table_1 = [cell for cell in printings if cell.table == "1"]
    assert [x.row for x in in_table_1 if not matches(x.text, values[x])] == [1, 9]
    assert [x.row for x in in_table_1 if not matches(x.text, truncated(values[x], x.text))] == [2, 4, 5, 7]
    assert report.finding("F5").cells == ("roy2009-T1-r1-profit", "roy2009-T1-r9-profit")


def test_the_cycle_times_sit_at_the_departed_optimum_and_do_not_follow():
    report = check("roy2009")
    for cell in TIMES:
        stated, departed = (optimum(made, **cells.inputs_of(cell))[0] for made in (AS_STATED, ALL_THREE))
        assert report.cell(cell.id).verdict == "explained"
        assert abs(float(cell.text) - departed) < 0.0011 < 0.0147 < stated - float(cell.text)


def test_the_printed_equations_and_the_model_give_the_same_tables():
    for cell in check("roy2009").cells:
        assert cell.computed == pytest.approx(cell.corrected, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("attitude", ["optimistic", "pessimistic"])
def test_table_2_is_corrected_to_the_models_fuzzy_return(attitude):
    best = RandomHorizon(net_discount_rate=FUZZY_RATE).solve(attitude=attitude)
    assert check("roy2009").cell(f"T2-r1-{attitude}").corrected == pytest.approx(best.expected_profit)


def test_the_first_printed_profit_is_above_a_ceiling_that_the_model_approaches():
    def ceiling(m):
        most = m.base_demand + m.stock_sensitivity * m.display_cap
        return (m.price - m.unit_cost) * most / (m.net_discount_rate + m.horizon_rate)

    assert ceiling(RandomHorizon()) < float(PAPER.table("1").cell(1, "profit").text)
    free = RandomHorizon(stock_sensitivity=0, deterioration=0, holding_cost=0, ordering_cost=1e-6)
    assert 0.999 < free.solve().expected_profit / ceiling(free) < 1


@pytest.mark.parametrize(
    ("change", "explained"),
    [({}, 18), ({"product_for_sum": 0}, 0), ({"lost_coefficient": 0}, 0), ({"horizon_factor": 0.12}, 0)],
)
def test_table_2_needs_each_departure(change, explained):
    table, departures = PAPER.table("2").cells, ALL_THREE._replace(**change)
    stated = {cell: float(optimum(**cells.inputs_of(cell))[1]) for cell in table}
    values = {cell: truncated(optimum(departures, **cells.inputs_of(cell))[1], cell.shape) for cell in table}
    verdicts = rerun(PAPER, stated, departures={cells.DEPARTURES: values})
    assert sum(cell.verdict == "explained" for cell in verdicts) == explained


def test_nothing_survives_a_shift():
    shifted = controls.shifted(PAPER)
    assert (shifted.follow, shifted.explained) == (0, 0)


def test_a_cycle_time_passes_only_beside_the_profit_that_it_earns():
    row = PAPER.table("1").row(1)
    cycle, printed = float(row["T"].text), float(row["profit"].text)
    alone = method.trial(float(optimum()[0]), method.errors(SETTINGS))
    assert alone.p_value(cycle) > LEVEL
    for off, expected in ((0.009, alone.p_value(cycle)), (0.011, 0), (-0.011, 0)):
        assert cells.run_of(row["profit"], alone, lambda _, off=off: printed + off).p_value(cycle) == expected


def test_the_departed_objective_also_falls_with_the_discount_rate():
    # Table 2 is computed from the ends of the cuts, which is proved right only for the correct objective.
    rates, times = np.linspace(0.05, 0.15, 41)[:, None, None], np.linspace(0.4, 1, 13)[:, None]
    beta, theta = np.transpose(SETTINGS)
    profits = profit(times, ALL_THREE, net_discount_rate=rates, stock_sensitivity=beta, deterioration=theta)
    assert (np.diff(profits, axis=0) < 0).all()


def test_roulette_draws_in_proportion_to_fitness():
    members = np.tile([1.0, 2.0, 3.0, 4.0], (5000, 1))
    pool = method.roulette(members, np.tile([1.0, 3.0, -5.0, 6.0], (5000, 1)), np.random.default_rng(0))
    assert [(pool == member).mean() for member in members[0]] == pytest.approx([0.1, 0.3, 0, 0.6], abs=0.01)


def test_crossover_keeps_the_mean_and_touches_the_stated_share():
    generator = np.random.default_rng(0)
    pool = generator.random((400, method.POPULATION))
    children = method.crossed(pool, generator)
    assert children.mean(axis=1) == pytest.approx(pool.mean(axis=1))
    assert 1 - np.isin(children, pool).mean() == pytest.approx(method.CROSSOVER, abs=0.02)


def test_the_genetic_algorithm_is_seeded_and_finds_the_higher_peak():
    def two_peaks(x, runs):
        return np.exp(-50 * (x - 1) ** 2) + 2 * np.exp(-50 * (x - 3) ** 2)

    first, again = (method.evolve(two_peaks, np.zeros(20), 4, np.random.default_rng(3)) for _ in range(2))
    assert first == pytest.approx(3, abs=0.05)
    assert (first == again).all()


def test_the_widest_range_runs_from_a_lot_at_the_cap_to_no_profit():
    shortest, longest = map(float, method.widest_range())
    assert RandomHorizon().evaluate(cycle_time=shortest).order_quantity == pytest.approx(100)
    assert RandomHorizon().objective_at(cycle_time=longest) == pytest.approx(0, abs=1e-4)
    assert longest > RandomHorizon().solve().cycle_time


def test_the_trial_of_cycle_times_is_calibrated_and_can_reject():
    trial = method.trial(0, method.errors(SETTINGS))
    assert 0.005 < np.mean([trial.p_value(error) < 0.05 for error in method.errors(SETTINGS, seed=1)]) < 0.13
    assert trial.p_value(0.5) < LEVEL / len(TIMES)
