import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad

from optima.errors import InputError, NotSolvedError
from optima.models import ReworkLine

NAMES = ("machine_busy", "machine_blocked", "rework_busy", "rework_idle")
both_lines = pytest.mark.parametrize("blocking", ["rework", "any"])
rates = st.floats(0.2, 20)


def values(result):
    return np.array([*(getattr(result, name) for name in NAMES), *result.rework_by_type])


@given(rates, st.lists(rates, min_size=1, max_size=3), st.floats(0, 0.95), st.floats(0.01, 12), st.booleans())
def test_the_convolution_is_within_its_own_estimate_of_the_exact_solution(machine, types, p, horizon, any_part):
    shares = np.arange(1, len(types) + 1)
    line = ReworkLine(
        machine_rate=machine,
        type_rates=types,
        type_shares=shares / shares.sum(),
        p_rework=p,
        horizon=horizon,
        blocking="any" if any_part else "rework",
    )
    grid, exact = line.solve(method="convolution"), line.solve(method="phase-type")
    assert np.abs(values(grid) - values(exact)).max() <= grid.error <= 1e-8 * horizon
    for found in (grid, exact):
        assert found.machine_busy + found.machine_blocked == pytest.approx(horizon, rel=1e-10)
        assert found.rework_by_type.sum() + found.rework_idle == pytest.approx(horizon, rel=1e-10)


@both_lines
def test_the_inverted_transforms_and_the_long_run_formulas_agree_with_the_chain(blocking):
    line = ReworkLine(machine_rate=3, rework_rate=1.7, p_rework=0.35, horizon=2.5, blocking=blocking)
    for name in NAMES:
        transform = line.transforms()[name].subs(line.substitutions)
        inverse = mpmath.invertlaplace(sp.lambdify(list(transform.free_symbols), transform, "mpmath"), line.horizon)
        assert float(inverse) == pytest.approx(getattr(line.solve(), name), rel=1e-10)
        rate = float(line.long_run_rates()[name].subs(line.substitutions))
        assert rate == pytest.approx(getattr(line.long_run(), name), rel=1e-12)
        assert rate == pytest.approx(getattr(line.replace(horizon=1e200).solve(), name) / 1e200, rel=1e-12)


@both_lines
@pytest.mark.parametrize(
    ("machine", "reworks"),
    [
        (stats.gamma(3, scale=0.2), [stats.expon(scale=2), stats.erlang(4, scale=0.1)]),
        (stats.weibull_min(0.5, scale=0.3), [stats.uniform(0.37, 0.9), stats.pareto(0.8, scale=0.3)]),
        (stats.rv_histogram(([1, 0, 3], [0.1, 0.43, 0.8, 1.1]), density=False), [stats.lognorm(1), stats.beta(0.5, 2)]),
    ],
    ids=["erlang", "infinite density and infinite mean", "histogram"],
)
def test_simulation_confirms_the_solution(blocking, machine, reworks):
    line = ReworkLine(
        machine_time=machine, rework_time=reworks, type_shares=[0.7, 0.3], p_rework=0.4, blocking=blocking
    )
    runs = line.simulate(40_000)
    assert (runs.standard_error < 0.01).all()
    assert (np.abs(runs["mean"] - values(line.solve(tolerance=1e-6))) < 4 * runs.standard_error).all()


def test_a_simulation_depends_only_on_its_seed():
    first, again, other = (ReworkLine().simulate(5000, seed) for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize("shape", [0.3, 0.7, 2.5])
def test_the_error_estimate_holds_for_a_density_that_is_not_smooth(shape):
    # Rework outlasts the horizon, so Machine I is blocked from its second part on, and gamma times add up.
    line = ReworkLine(machine_time=stats.gamma(shape), rework_time=stats.uniform(9, 1), p_rework=1, p_scrap=0)
    found = line.solve(tolerance=1e-6)
    blocked, reworking = (quad(stats.gamma(parts * shape).cdf, 0, 5, epsabs=1e-12)[0] for parts in (2, 1))
    assert max(abs(found.machine_blocked - blocked), abs(found.rework_busy - reworking)) <= found.error <= 5e-6


def test_nearly_fixed_times_give_the_schedule_worked_by_hand():
    # Parts end at 1, 2 and 3.5; reworks run from 1 to 2.5 and on from there. Machine I waits twice, for 0.5.
    times = {"machine_time": stats.uniform(1 - 1e-6, 2e-6), "rework_time": stats.uniform(1.5 - 1e-6, 2e-6)}
    found = ReworkLine(**times, p_rework=1, p_scrap=0, horizon=4.7).solve(tolerance=1e-6)
    assert values(found) == pytest.approx([3.7, 1, 3.7, 1, 3.7], abs=1e-5)


def test_exponential_times_give_the_queue_with_one_waiting_place():
    line = ReworkLine(machine_time=stats.expon(scale=0.5), rework_time=stats.expon(scale=1.25), p_rework=0.3)
    weights = (0.3 * 2 * 1.25) ** np.arange(3)
    idle, _, blocked = weights / weights.sum()
    found = line.long_run()
    assert (found.rework_idle, found.machine_blocked) == pytest.approx((idle, blocked))
    assert found.throughput == pytest.approx(0.95 * 2 * (1 - blocked))


@both_lines
@pytest.mark.parametrize("method", ["phase-type", "convolution"])
@pytest.mark.parametrize("limit", [{"p_rework": 0}, {"p_rework": 1e-12}, {"rework_rate": 1e12}])
def test_without_rework_nothing_is_blocked(blocking, method, limit):
    assert values(ReworkLine(blocking=blocking, **limit).solve(method=method)) == pytest.approx(
        [5, 0, 0, 5, 0], abs=1e-10
    )


def test_a_far_faster_machine_works_at_the_pace_of_the_rework():
    assert ReworkLine(machine_rate=1e12).long_run().throughput == pytest.approx(0.95 * 2 / 0.2, rel=1e-9)


def test_the_lines_are_one_when_every_part_needs_rework():
    line = ReworkLine(p_rework=1, p_scrap=0)
    assert values(line.solve()) == pytest.approx(values(line.replace(blocking="any").solve()))


@given(rates, rates, st.floats(0.01, 0.9))
def test_letting_good_parts_pass_blocks_less(machine, rework, p):
    line = ReworkLine(machine_rate=machine, rework_rate=rework, p_rework=p)
    assert line.solve().machine_blocked < line.replace(blocking="any").solve().machine_blocked


def test_many_equal_types_are_one_type():
    one, many = ReworkLine().solve(), ReworkLine(type_shares=[1 / 200] * 200).solve()
    assert many.error > 0  # Too many states for the chain.
    assert many.machine_blocked == pytest.approx(one.machine_blocked, abs=many.error)
    assert many.rework_by_type == pytest.approx(one.rework_busy / 200, abs=many.error)


def test_erlang_distributions_are_recognised_and_others_are_not():
    assert values(ReworkLine(machine_time=stats.gamma(a=2, scale=0.5)).solve()) == pytest.approx(
        values(ReworkLine().solve()), rel=1e-13
    )
    for time in (stats.gamma(2.001), stats.gamma(2, loc=0.1), stats.gamma(5000, scale=1e-4)):
        assert ReworkLine(machine_time=time).solve(tolerance=1e-4).error > 0


@pytest.mark.skipif(not hasattr(stats, "Uniform"), reason="this scipy has only the classic distributions")
def test_both_of_scipys_interfaces_give_one_answer():
    new, classic = ReworkLine(rework_time=stats.Uniform(a=0.25, b=1)), ReworkLine(rework_time=stats.uniform(0.25, 0.75))
    assert values(new.solve()) == pytest.approx(values(classic.solve()))
    runs = new.simulate(20_000)
    assert (np.abs(runs["mean"] - values(classic.solve())) < 4 * runs.standard_error).all()


def test_a_model_with_distributions_can_be_copied_compared_and_sent_to_a_worker():
    line = ReworkLine(rework_time=stats.lognorm(0.5, scale=2))
    assert line == line.replace() == pickle.loads(pickle.dumps(line))
    assert line != line.replace(rework_time=stats.lognorm(0.6, scale=2))


def test_batches_and_sensitivity_tables_work():
    solved = ReworkLine.solve_many({"horizon": [5, -1]})
    assert solved.machine_blocked[0] == ReworkLine().solve().machine_blocked
    assert "horizon" in solved.status[1]
    assert ReworkLine().sensitivity("rework_rate", [0.2]).machine_blocked_change.iloc[0] < 0


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"machine_rate": 0}, "machine_rate must be a finite number above 0"),
        ({"horizon": float("nan")}, "horizon must be"),
        ({"p_rework": 0.97}, r"p_rework \+ p_scrap must be at most 1"),
        ({"blocking": "never"}, "'rework' or 'any'"),
        ({"type_shares": [0.15, 0.05]}, "type_shares must add up to 1"),
        ({"type_rates": [1, 2]}, "type_rates must have one entry"),
        ({"type_shares": [0.5, 0.5], "type_rates": [1, -2]}, "type_rates .* at position 2"),
        ({"type_shares": [0.5, 0.5], "rework_time": [stats.expon()] * 3}, "rework_time must have one entry"),
        ({"machine_rate": 3, "machine_time": stats.expon()}, "machine_rate and machine_time"),
        ({"type_rates": [3], "rework_time": stats.expon()}, "type_rates and rework_time"),
        ({"machine_time": stats.norm(5, 1)}, r"no negative values, got norm\(5, 1\)"),
        ({"machine_time": stats.poisson(3)}, "machine_time must be a continuous"),
        ({"machine_time": stats.gamma(-1)}, "machine_time must be a continuous"),
        ({"machine_time": stats.gamma}, "machine_time must be a continuous"),
        ({"machine_time": stats.gamma([1, 2, 3])}, "machine_time must be a continuous"),
        ({"machine_time": 2.0}, "machine_time must be a continuous"),
        ({"rework_time": []}, "rework_time must be a continuous"),
    ],
)
def test_bad_input_is_named(inputs, message):
    with pytest.raises(InputError, match=message):
        ReworkLine(**inputs)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda line: line.solve(method="exact"), "method must be"),
        (lambda line: line.solve(tolerance=0), "tolerance must be"),
        (lambda line: line.solve(method="phase-type"), "to be Erlang"),
        (lambda line: line.long_run(), "to be Erlang"),
        (lambda line: line.transforms(), "leave machine_time out"),
        (lambda line: line.replace(horizon=1e9).solve(), "horizon must span at most"),
        (lambda line: line.simulate(1), "replications must be"),
        (lambda line: line.simulate(seed=-1), "seed must be"),
        (lambda line: line.replace(horizon=4000).simulate(10**6), "over this horizon"),
    ],
)
def test_what_cannot_be_done_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(ReworkLine(machine_time=stats.uniform()))


def runs_in(frame):
    return int(frame.columns.name.removesuffix(" runs").replace(",", ""))


def test_runs_are_added_for_a_rare_duration_until_the_intervals_cover():
    line = ReworkLine(p_rework=0.1)
    advised = runs_in(line.simulate(100))
    assert advised > runs_in(line.simulate(100, short_run=True)) == 100
    runs = [line.simulate(advised, seed, short_run=True).loc["machine_blocked"] for seed in range(200)]
    exact = line.solve().machine_blocked
    assert np.mean([abs(found["mean"] - exact) < 1.96 * found.standard_error for found in runs]) > 0.88


def test_a_long_tail_needs_more_runs_than_its_chance_alone_suggests():
    line = ReworkLine(rework_time=stats.lognorm(2, scale=0.01), horizon=30)
    assert runs_in(line.simulate(3000)) > 3000  # About a hundred of these see some blocking, but a few hold most of it.


def test_the_default_number_of_runs_grows_for_a_rare_duration():
    line = ReworkLine(p_rework=0.025, horizon=2)
    runs = line.simulate()
    assert runs_in(runs) > 100_000
    assert (np.abs(runs["mean"] - values(line.solve())) < 3 * runs.standard_error).all()


def test_a_duration_too_rare_for_any_number_of_runs_is_refused():
    with pytest.raises(NotSolvedError, match=r"it takes [\d,]+ runs or more"):
        ReworkLine(p_rework=0.005).simulate()


@pytest.mark.parametrize(
    "inputs", [{"p_rework": 0}, {"machine_time": stats.uniform(1, 1), "rework_time": stats.uniform(0.1, 0.5)}]
)
def test_a_duration_that_cannot_occur_need_not_be_seen(inputs):
    assert ReworkLine(**inputs).simulate(500)["mean"].machine_blocked == 0


def test_a_grid_too_coarse_for_nearly_fixed_times_is_refused_and_a_simulation_serves():
    time = stats.uniform(0.999, 0.002)
    line = ReworkLine(machine_time=time, rework_time=time, p_rework=1, p_scrap=0, horizon=1000)
    with pytest.raises(NotSolvedError, match="use simulate"):
        line.solve()
    # Each part waits for the positive part of a difference of two uniform times, a sixth of their range on average.
    assert line.simulate(200)["mean"].machine_blocked == pytest.approx(1000 * 0.002 / 6, rel=0.02)


@pytest.mark.parametrize("unit", [1e-200, 1e300])
def test_long_run_shares_do_not_depend_on_the_unit_of_time(unit):
    line = ReworkLine(machine_time=stats.gamma(2, scale=unit / 2), rework_rate=4 / unit)
    assert values(line.long_run()) == pytest.approx(values(ReworkLine().long_run()))
