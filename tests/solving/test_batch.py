import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

from optima import InputError, OptimaError
from optima.models import CorrelatedRouting, Outsourcing, UnreliableProduction, find_model
from tests.lot_sizes import NAMES, objective_name, scenarios, wild_scenarios


def assert_agrees_with_solve(cls, frame):
    solved = cls.solve_many(frame)
    for inputs, found in zip(frame.to_dict("records"), solved.to_dict("records"), strict=True):
        try:
            expected = cls(**inputs).solve().as_dict()
        except OptimaError as error:
            assert found["status"] == str(error), inputs
            continue
        assert found.pop("status") == "ok", inputs
        assert found[objective_name(cls)] == pytest.approx(expected[objective_name(cls)], rel=1e-10), inputs
        assert found == pytest.approx(expected, rel=1e-7, abs=1e-9), inputs
    return solved[solved.status == "ok"]


@pytest.mark.parametrize("name", NAMES)
def test_batch_agrees_with_solve_near_the_example_and_far_from_it(name):
    # Many of that model's far rows need the full search, which is a hundred times slower.
    frame = pd.concat([scenarios(name, 500), wild_scenarios(name, 300 if name == "two-stage-interest" else 1500)])
    assert len(assert_agrees_with_solve(find_model(name), frame)) > 0.4 * len(frame)


def test_batch_picks_the_higher_of_two_peaks():
    generator = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"buy_cost": generator.uniform(85, 130, 600), "capacity_cost": generator.uniform(1300, 1900, 600)}
    )
    solved = assert_agrees_with_solve(Outsourcing, frame.assign(make_cost=1))
    assert 0.1 < (solved.in_house_share == 1).mean() < 0.9


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("outsourcing", [178.147, 0.0781, 2.7945, 17.0202, 362.6593, 1.0948, 190.3708, 10.9475]),
        (
            "two-stage-interest",
            [3259, 150.07, 13.369, 0.1104, 23.546, 0.0404, 0.0924, 0.2326, 8, 96.67, 0.0449, 0.5923],
        ),
    ],
)
def test_batch_parts_two_peaks_that_lie_close_or_in_a_very_wide_window(name, values):
    cls = find_model(name)
    assert len(assert_agrees_with_solve(cls, pd.DataFrame([values], columns=list(cls.declared)))) == 1


def test_bad_rows_are_marked_and_the_index_is_kept():
    frame = pd.DataFrame(
        {"demand": [80, -1, None, "many", (72, 80, 88), 80], "demand_ratio": [0.5] * 5 + [0.9]}, list("uuwxyz")
    )
    solved = UnreliableProduction.solve_many(frame)
    assert list(solved.index) == list("uuwxyz")
    assert [status[:10] for status in solved.status] == ["ok", *["demand mus"] * 3, "ok", "outside th"]
    assert list(solved.cost.notna()) == list(solved.status == "ok")
    assert solved.cost["y"] == UnreliableProduction(demand=(72, 80, 88)).solve().cost


def test_empty_input_and_models_that_are_not_optimisations():
    assert list(Outsourcing.solve_many({"buy_cost": []})) == [*Outsourcing().solve().as_dict(), "status"]
    solved = CorrelatedRouting.solve_many({"mean_interarrival": [2.5, -1]})
    assert solved.delay_1[0] == CorrelatedRouting().solve().delay_1
    assert "mean_interarrival must be" in solved.status[1]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        ({"buy_cst": [1]}, "Did you mean buy_cost"),
        ({"buy_cost": [1], "make_cost": [1, 2]}, "same length"),
        ([1], "DataFrame"),
    ],
)
def test_a_bad_frame_is_refused_whole(frame, message):
    with pytest.raises(InputError, match=message):
        Outsourcing.solve_many(frame)


def test_working_memory_does_not_grow_with_the_rows():
    def working_memory(count):
        frame = scenarios("imperfect-quality", count, 0.2)
        tracemalloc.start()
        solved = find_model("imperfect-quality").solve_many(frame)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert (solved.status == "ok").all()
        return peak - kept

    working_memory(10)
    assert working_memory(1_000_000) < 1.2 * working_memory(100_000)


def assert_same_on(executor):
    frame = wild_scenarios("outsourcing", 20_000)
    pd.testing.assert_frame_equal(
        Outsourcing.solve_many(frame, executor=executor), Outsourcing.solve_many(frame), check_exact=True
    )
    run = {"customers": 500, "replications": 40, "seed": 3, "short_run": True}
    here, there = (CorrelatedRouting().simulate(**run, executor=chosen) for chosen in (None, executor))
    assert repr(here) == repr(there)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_process_pool_gives_the_same_results(workers):
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        assert_same_on(pool)


def test_a_dask_cluster_on_loopback_gives_the_same_results():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 2, "threads_per_worker": 1}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_same_on(client.get_executor())
