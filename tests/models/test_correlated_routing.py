import math
import pickle
import re
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import binomtest, ttest_ind_from_stats
from scipy.stats import t as student

from optima import InputError, NoOptimumError, NotSolvedError
from optima.models import CorrelatedRouting
from optima.models.correlated_routing import runs
from tests.benchmarks.queue_simulator import with_simpy

LOPSIDED = {"mean_service_2": 3.5, "mean_service_3": 1.5, "stay_2": 0.1, "stay_3": 0.4}
chances = st.sampled_from([0, 1]) | st.floats(0, 1)


def matrix_geometric_length(rate, service, stay, stay_other):
    """The mean number waiting, from a birth-and-death chain whose phase is the last choice: no GI/M/1 theory."""
    choice = np.array([[stay, 1 - stay], [1 - stay_other, stay_other]])
    up, local = rate * choice * [1, 0], rate * choice * [0, 1] - (rate + 1 / service) * np.eye(2)
    ratio = np.zeros((2, 2))
    for _ in range(600):
        ratio = -(up + ratio @ ratio / service) @ np.linalg.inv(local)
    phases = np.array([1 - stay_other, 1 - stay]) / (2 - stay - stay_other)
    return phases @ ratio @ ratio @ np.linalg.inv(np.eye(2) - ratio) @ np.ones(2)


def test_example():
    best = CorrelatedRouting().solve()
    assert (best.delay_1, best.delay_2, best.delay_3) == pytest.approx((1.40833, 3.48242, 3.91812), abs=5e-6)
    lengths = best.queue_length_1, best.queue_length_2, best.queue_length_3
    assert lengths == pytest.approx((0.56333, 0.69648, 0.78362), abs=5e-6)
    assert (best.utilisation_1, best.utilisation_2, best.utilisation_3) == (0.52, 0.5, 0.52)


@given(st.floats(0, 0.95), st.floats(0, 0.95), st.floats(0.01, 4))
def test_length_agrees_with_a_matrix_geometric_solution(stay, stay_other, service):
    best = CorrelatedRouting(stay_2=stay, stay_3=stay_other, mean_service_2=service).solve(allow_overload=True)
    assume(best.utilisation_2 < 0.8)
    expected = matrix_geometric_length(0.4, service, stay, stay_other)
    assert best.queue_length_2 == pytest.approx(expected, rel=1e-8)
    mirror = CorrelatedRouting(stay_3=stay, stay_2=stay_other, mean_service_3=service).solve(allow_overload=True)
    assert (mirror.delay_3, mirror.queue_length_3) == (best.delay_2, best.queue_length_2)


@pytest.mark.parametrize("service", [1e-30, 1e-9, 2.5, 9.999999999])
def test_independent_routing_gives_mm1_at_any_load(service):
    best = CorrelatedRouting(stay_2=0.25, stay_3=0.75, mean_service_2=service).solve()
    idle = 1e-10 if service > 9 else 1 - service / 10
    assert best.delay_2 == pytest.approx(service * (service / 10) / idle, rel=1e-13, abs=0)


def test_strict_alternation_gives_erlang_arrivals():
    root = (1 + 4 * 0.5 - math.sqrt(1 + 8 * 0.5)) / 2  # E2/M/1 at a load of one half.
    assert CorrelatedRouting(stay_2=0, stay_3=0).solve().delay_2 == pytest.approx(2.5 * root / (1 - root))


@pytest.mark.parametrize("stay_3", [0.3, 1])
def test_a_router_that_never_leaves_queue_2_makes_a_tandem(stay_3):
    model = CorrelatedRouting(stay_2=1, stay_3=stay_3, mean_service_2=1.3)
    best, estimate = model.solve(), model.simulate(20_000, 5)
    assert best.delay_2 == best.delay_1
    assert estimate.delay_2 == pytest.approx(best.delay_2, rel=0.1)
    assert best.delay_3 == best.utilisation_3 == estimate.delay_3 == estimate.high.utilisation_3 == 0


def test_a_server_that_takes_no_time_has_no_queue():
    model = CorrelatedRouting(mean_service_1=0)
    assert model.solve().delay_1 == model.simulate(2000).high.delay_1 == 0
    assert model.solve().delay_2 == CorrelatedRouting().solve().delay_2


@pytest.mark.parametrize(
    ("inputs", "queues"),
    [
        ({"mean_interarrival": 1.1}, {1, 3}),
        ({"mean_interarrival": 1.3}, {1, 3}),
        ({"stay_2": 1, "stay_3": 1}, {2}),
        ({"mean_service_3": 50}, {3}),
        ({"mean_interarrival": 1, "mean_service_1": 0.5, "mean_service_2": 1.5, "stay_2": 2 / 3, "stay_3": 1 / 3}, {2}),
    ],
)
def test_an_overloaded_queue_is_never_given_a_finite_number(inputs, queues):
    model = CorrelatedRouting(**inputs)
    for method in (model.solve, model.simulate):
        with pytest.raises(NoOptimumError, match=f"no steady state: queue {min(queues)} has a load of"):
            method()
    estimate = model.simulate(2000, 3, allow_overload=True, short_run=True)
    for result in (model.solve(allow_overload=True), estimate, estimate.low, estimate.high):
        infinite = {name for name, value in result.as_dict().items() if not math.isfinite(value)}
        assert infinite == {f"{name}_{queue}" for name in ("delay", "queue_length") for queue in queues}


def test_an_overloaded_row_of_a_batch_has_no_numbers():
    solved = CorrelatedRouting.solve_many({"mean_service_2": [2.5, 5]})
    assert solved.delay_2.isna().tolist() == [False, True]
    assert "mean_service_2 must be below 5" in solved.status[1]


@given(chances, chances, st.booleans(), st.integers(1, 200))
def test_routing_agrees_with_a_loop(stay_2, stay_3, last, size):
    draws = np.random.default_rng(size).random(size)
    found = runs.route(draws, last, stay_2, stay_3).tolist()
    expected = [last := bool(draw < (stay_2 if last else 1 - stay_3)) for draw in draws]
    assert found == expected


@given(st.floats(0.1, 1.5), st.lists(st.integers(0, 300), max_size=8))
def test_a_server_agrees_with_a_loop_however_the_packets_are_cut_into_blocks(load, cuts):
    gaps, services = np.random.default_rng(0).exponential([[1], [load]], (2, 300))
    arrivals, (start, end) = gaps.cumsum(), (40, 250)
    free, leaves, totals = 0, [], np.zeros(4)
    for arrive, service in zip(arrivals, services, strict=True):
        begin = max(arrive, free)
        leaves.append(free := begin + service)
        watched = start <= begin < end
        overlaps = (max(0, min(b, end) - max(a, start)) for a, b in ((arrive, begin), (begin, free)))
        totals += watched, watched * (begin - arrive), *overlaps
    server = runs.Server(start, end)
    blocks = zip(np.split(arrivals, sorted(cuts)), np.split(services, sorted(cuts)), strict=True)
    assert np.concatenate([server.serve(*block) for block in blocks]) == pytest.approx(leaves)
    assert server.totals == pytest.approx(totals)


@pytest.mark.parametrize("inputs", [{}, LOPSIDED, {"mean_interarrival": 1, "mean_service_1": 2.5}])
def test_simulation_agrees_with_the_exact_values(inputs):
    model = CorrelatedRouting(**inputs)
    estimate = model.simulate(100_000, 12, confidence=0.999, allow_overload=True)
    for name, exact in model.solve(allow_overload=True).as_dict().items():
        assert getattr(estimate.low, name) <= exact <= getattr(estimate.high, name) <= 1.15 * exact, name


def test_simulation_agrees_with_simpy():
    model, count = CorrelatedRouting(**LOPSIDED), 8
    theirs = [with_simpy(model, 2500, seed) for seed in range(count)]
    ours = model.simulate(2500, 100, warm_up=0, short_run=True)
    for name, mean in ours.as_dict().items():
        deviation = (getattr(ours.high, name) - mean) * 10 / student.ppf(0.975, 99)
        values = [run[name] for run in theirs]
        assert ttest_ind_from_stats(mean, deviation, 100, np.mean(values), np.std(values, ddof=1), count).pvalue > 1e-3


def test_intervals_cover_at_their_stated_rate():
    model = CorrelatedRouting()
    estimates = [model.simulate(2000, 6, seed, confidence=0.8) for seed in range(150)]
    for name, exact in model.solve().as_dict().items():
        covered = sum(getattr(e.low, name) <= exact <= getattr(e.high, name) for e in estimates)
        assert binomtest(covered, len(estimates), 0.8).pvalue > 1e-3, name


def test_a_queue_that_no_packet_reached_has_no_estimate_of_delay():
    assert math.isnan(CorrelatedRouting(stay_2=1 - 1e-9, mean_service_2=1).simulate(100, short_run=True).delay_3)


def test_any_executor_gives_the_same_results():
    def simulate(executor=None, seed=7):
        found = CorrelatedRouting().simulate(customers=60_000, replications=10, seed=seed, executor=executor)
        return found, found.low, found.high

    expected = simulate()
    assert expected != simulate(seed=8)
    assert pickle.loads(pickle.dumps(expected[0])).low == expected[1]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert simulate(pool) == expected
    for workers in (1, 3):
        with ThreadPoolExecutor(workers) as pool:
            assert simulate(pool) == expected


def test_memory_does_not_grow_with_the_run():
    def peak(customers):
        tracemalloc.start()
        try:
            CorrelatedRouting().simulate(customers, 2)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    CorrelatedRouting().simulate(10, short_run=True)
    assert peak(600_000) < 1.2 * peak(30_000) < 2e6


@pytest.mark.parametrize(
    "inputs", [{"mean_interarrival": 0}, {"mean_service_2": -1}, {"stay_2": 1.1}, {"stay_3": math.nan}]
)
def test_bad_inputs_are_named(inputs):
    with pytest.raises(InputError, match=f"{next(iter(inputs))} must be"):
        CorrelatedRouting(**inputs)


@pytest.mark.parametrize(
    "options",
    [
        {"customers": 0},
        {"customers": 10.5},
        {"customers": math.inf},
        {"replications": 1},
        {"seed": -1},
        {"seed": None},
        {"executor": 4},
        {"warm_up": -0.1},
        {"confidence": 95},
        {"allow_overload": "no"},
        {"short_run": "no"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        CorrelatedRouting().simulate(**options)


@pytest.mark.parametrize(
    ("inputs", "options"),
    [
        ({"mean_service_2": 4.995}, {}),
        ({"mean_service_2": 0.0001}, {"customers": 2000}),
        ({"mean_service_2": 1, "stay_2": 0.9999, "stay_3": 0.9999}, {"customers": 2000}),
        ({}, {"customers": 1500, "replications": 300, "warm_up": 0}),
    ],
    ids=["heavy load", "light load", "long bursts", "no warm-up"],
)
def test_runs_that_are_too_short_are_refused_unless_asked_for(inputs, options):
    model = CorrelatedRouting(**inputs)
    with pytest.raises(NotSolvedError, match=r"too short for queue [23].* customers=\d"):
        model.simulate(**options)
    assert model.simulate(**options, short_run=True).utilisation_1 == pytest.approx(0.52, rel=0.05)


def test_a_load_next_to_1_is_refused_at_once():
    with pytest.raises(NotSolvedError, match=r"queue 1, whose load is 0.9996: .* customers=2_100_000_000 "):
        CorrelatedRouting(mean_service_1=2.499).simulate()


@pytest.mark.parametrize("service", [1e-8, 2.4999999])
def test_no_length_is_advised_that_cannot_work(service):
    with pytest.raises(NotSolvedError, match="no run can be long enough"):
        CorrelatedRouting(mean_service_1=service).simulate()


@pytest.mark.parametrize("service", [0.0001, 2.425])
def test_the_default_length_grows_to_what_the_load_needs(service):
    model = CorrelatedRouting(mean_service_1=service)
    with pytest.raises(NotSolvedError, match="too short for queue 1"):
        model.simulate(100_000)
    estimate = model.simulate(confidence=0.99)
    assert estimate.low.delay_1 < model.solve().delay_1 < estimate.high.delay_1


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_intervals_do_not_depend_on_the_unit_of_time(unit):
    model = CorrelatedRouting()
    scaled = model.replace(**{name: value * unit for name, value in model.inputs.items() if name.startswith("mean")})
    assert scaled.simulate(3000).high.delay_2 / unit == pytest.approx(model.simulate(3000).high.delay_2)


def test_the_advised_length_is_accepted_and_its_intervals_cover():
    model = CorrelatedRouting(mean_service_2=4)
    with pytest.raises(NotSolvedError) as refusal:
        model.simulate(100)
    advised = int(re.search(r"customers=(\S+)", str(refusal.value))[1])
    estimates = [model.simulate(advised, seed=seed) for seed in range(100)]
    assert np.mean([found.low.delay_2 < model.solve().delay_2 < found.high.delay_2 for found in estimates]) > 0.88
