"""The search and the proof against brute force.

For a long run, give a range of seeds: ``python -m tests.solving.test_random_statements 0 2000``.
"""

import sys
import warnings
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from optima import NoOptimumError, NotSolvedError
from optima.solving.proof import certify
from tests.random_statements import statement

SIZES = [1, 0.75, 1.5]


def check_answer(drawn, size, answer, least):
    """An answer is feasible, has the objective that it states, and is no worse than any that brute force found."""
    cost = drawn.sign * answer["C"]
    near = drawn.costs_near([answer[name] for name in drawn.names], size)
    assert np.isclose(near, cost, rtol=1e-7, atol=1e-5).any(), f"{answer} costs {near[0]}"
    assert cost <= least[0] + 1e-6 * (1 + abs(cost)), f"{answer} is beaten by {least}"


def check_certificate(drawn, certificate, policy):
    """Its interval holds the optimum of its box, a proved policy attains that, and a better policy is better."""
    least, point = drawn.brute_force(1, list(certificate.box.values()))
    low, high = sorted(drawn.sign * end for end in (certificate.lower, certificate.upper))
    noise = 1e-9 * (1 + abs(least)) if np.isfinite(least) else 0
    assert low <= least + noise, f"{certificate} leaves out {least} at {point}"
    cost = drawn.costs_near(policy, 1).min()
    if certificate.proved:
        assert np.isfinite(cost), f"{policy} is not feasible, but {certificate}"
        assert cost <= least + 1e-6 * abs(cost) + 1e-5, f"{policy} is beaten at {point}, but {certificate}"
    if certificate.better:
        better = drawn.costs_near(list(certificate.better.values()), 1).min()
        assert better < drawn.cost(np.array(policy)[:, None], 1)[0], f"no better: {certificate}"
        cost = min(cost, better)
    assert high + 1e-5 * (1 + abs(high)) >= min(cost, least), f"{certificate} claims a value that nothing attains"


def check_search(drawn, cls):
    """Returns the outcome of ``solve()``, and its policy or else that of brute force."""
    outcome, policy = "solved", None
    least = [drawn.brute_force(size) for size in SIZES]
    try:
        answer = cls().solve().as_dict()
        check_answer(drawn, 1, answer, least[0])
        policy = [answer[name] for name in drawn.names]
    except NoOptimumError as error:
        assert least[0][0] == np.inf, f"{error}, but brute force found {least[0]}"
        outcome = "nothing feasible"
    except NotSolvedError:
        # A regime that has no value is an error by design, whatever the others hold.
        empty = any(replace(drawn, regimes=[regime]).brute_force(1)[0] == np.inf for regime in drawn.regimes)
        outcome = "refused, with a regime that has no value" if empty else "refused"
    for size, row, best in zip(SIZES, cls.solve_many({"size": SIZES}).to_dict("records"), least, strict=True):
        if row["status"] == "ok":
            check_answer(drawn, size, row, best)
        else:
            assert row["status"].startswith("could not solve") or best[0] == np.inf, f"{row}, but found {best}"
    return outcome, policy or list(least[0][1])


def check_proof(drawn, cls, policy, seed, solved):
    """Hands the proof the policy, and then one that is likely to be worse or infeasible."""
    generator, outcomes = np.random.default_rng(seed), []
    moved = np.array(policy, float)
    place = generator.integers(len(moved))
    step = 1 if drawn.choices[place].kind == "whole" else generator.choice([1e-5, 0.01, 0.3, 5])
    moved[place] += generator.choice([-1, 1]) * step
    for label, point, budget in (("policy", policy, 100_000), ("moved policy", moved, 1000)):
        certificate = certify(cls(), [dict(zip(drawn.names, point, strict=True))], budget)
        check_certificate(drawn, certificate, point)
        assert not (solved and point is policy and certificate.better), f"the search was beaten: {certificate}"
        outcomes.append(f"{label} {certificate.status}")
    return outcomes


def trial(seed):
    drawn = statement(seed)
    if seed % 4 == 3 and np.isfinite(least := drawn.brute_force(1)[0]):
        # A constant moves no optimum, but it misleads any rule that measures by the size of the objective.
        drawn.terms.insert(0, lambda m, x, a: 1 - int(np.floor(least)))
    cls = drawn.model()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # An optimum on an open edge.
        outcome, policy = check_search(drawn, cls)
    proofs = check_proof(drawn, cls, policy, seed, outcome == "solved")
    return [outcome, *(f"{outcome}, {proof}" for proof in proofs)]


@pytest.mark.parametrize("seed", range(24))
def test_the_search_and_the_proof_agree_with_brute_force(seed):
    outcome, proof, _ = trial(seed)
    assert "nothing feasible" in outcome or proof == "solved, policy proved"


@pytest.mark.filterwarnings("ignore:.*strict inequality")
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(688, id="peaks of nearly one height along an axis"),
        pytest.param(893, id="the best piece lies across zero"),
        pytest.param(984, id="a climb starts with a decision near zero"),
        pytest.param(1381, id="a ladder steps over a spike in a whole decision"),
        pytest.param(1043, id="a rough search misjudges the best whole value"),
        pytest.param(150, id="a jump lies on a bound"),
        pytest.param(2700, id="two whole decisions must move by unlike steps"),
        pytest.param(10073, id="two whole decisions must both go far to be feasible"),
        pytest.param(20661, id="the best of several peaks is on a constraint that the next best leaves slack"),
        pytest.param(23802, id="a whole and a signed decision share a small feasible disc"),
        pytest.param(23814, id="a narrow peak lies across zero, and the cost holds an integral"),
        pytest.param(24092, id="a whole value leaves a range of only zero"),
        pytest.param(50306, id="the only feasible whole values lie between two rungs"),
        pytest.param(70238, id="no point of the sample is feasible and has a value"),
        pytest.param(80277, id="a climb stops short of a jump that cancellation blurs"),
        pytest.param(110418, id="the piece beyond a jump has several peaks, and a point is costly"),
        pytest.param(120446, id="a closed form lies on a bound that cancels"),
        pytest.param(140476, id="a far peak needs three decisions that bound each other to move together"),
    ],
)
def test_the_search_finds_an_optimum_that_is_easily_missed(seed):
    drawn = statement(seed)
    cls = drawn.model()
    assert check_search(drawn, cls)[0] == "solved"
    assert (cls.solve_many({"size": SIZES})["status"] == "ok").all()


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(2264, id="a whole decision that may be zero divides"),
        pytest.param(2969, id="the best piece is one point, which rounding widens"),
        pytest.param(10142, id="an equation meets a bound, and a third decision is free"),
        pytest.param(20785, id="an equation meets a moving bound between two floats"),
        pytest.param(23029, id="a better policy must be moved onto an equation"),
        pytest.param(70177, id="a small and a large decision meet in a corner"),
        pytest.param(100344, id="the best whole values leave one feasible point, which brute force misses"),
        pytest.param(210587, id="the search in more bits has too small a sample to meet the feasible set"),
        pytest.param(500318, id="the best whole value leaves one of three other decisions a single point"),
        pytest.param(220377, id="four decisions meet in a corner"),
    ],
)
def test_an_awkward_optimum_is_proved(seed):
    assert trial(seed)[1] == "solved, policy proved"


if __name__ == "__main__":
    tally = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        try:
            outcomes = trial(seed)
        except Exception as error:
            outcomes = ["FAILED"]
            print(seed, type(error).__name__, " ".join(str(error).split()), flush=True)
        if {"refused", "solved, policy not proved"} & set(outcomes):
            print(seed, *outcomes, sep="; ", flush=True)
        tally.update(outcomes)
    print(*(f"{count:6} {outcome}" for outcome, count in sorted(tally.items())), sep="\n")
    sys.exit(bool(tally["FAILED"]))
