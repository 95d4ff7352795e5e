"""Plants each kind of fault in seeded tables of the gallery's models, and says whether the audit names it.

``python -m tests.auditing.faults FIRST LAST`` prints the rates over those seeds.
"""

import math
import random
import sys
from collections import Counter
from functools import cache

import pandas as pd

from optima import audit
from tests.auditing.gallery import GALLERY, other

NAMED, MISSED, FALSE = "named", "missed", "false cause"


@cache
def scaled_variant(name):
    model = GALLERY[name].model
    formula = model.statement().regime().formulas[other]
    return model.variant("Shortcut", {other: formula + formula**2 / (20 * model().solve().indicator)})


class Table:
    """Two inputs take four values each. ``rows`` has the model of each row."""

    def __init__(self, name, seed):
        self.name, self.random = name, random.Random(f"{name} {seed}")
        self.model, self.approximate = GALLERY[name]
        self.varied, self.last = [*self.model.declared][:2], [*self.model.declared][-1]
        self.decisions = [*self.model.decision_symbols()]
        self.wholes = [name for name in self.decisions if name.endswith("_count")]
        self.continuous = [name for name in self.decisions if name not in self.wholes]
        self.rows = [
            {name: float(f"{self.model().inputs[name] * (share + self.random.uniform(0, 0.1)):.3g}")}
            for name in self.varied
            for share in (0.7, 0.85, 1.05, 1.2)
        ]

    def solved(self, model=None, **wrong):
        return [(model or self.model)(**row, **wrong).solve().as_dict(warnings=False) for row in self.rows]

    def evaluated(self, policies, **wrong):
        """Bounds are not enforced, so that a policy may be infeasible."""
        return [
            {
                x.name: float(self.model(**row, **wrong).profile(x.name, **{d: policy[d] for d in self.decisions}))
                for x in self.model.outputs
            }
            for row, policy in zip(self.rows, policies, strict=True)
        ]

    def text(self, name, value, digits):
        places = digits - 1 - math.floor(math.log10(abs(value)))
        return f"{value:.{0 if name in self.wholes else max(places, 0)}f}"

    def rounded(self, results):
        return [{name: float(self.text(name, row[name], 3)) for name in self.decisions} for row in results]

    def off(self, least, most):
        return 1 + self.random.choice([-1, 1]) * self.random.uniform(least, most)

    def audited(self, results, digits=5, **options):
        """The audit is always offered both variants and a diagnosis, so that it has every chance to be wrong."""
        rows = [
            {"Parameter": name, "Value": f"{value:g}"}
            | {key: self.text(key, x, digits if key in self.decisions else 7) for key, x in result.items()}
            for row, result in zip(self.rows, results, strict=True)
            for name, value in row.items()
        ]
        variants = [self.approximate, scaled_variant(self.name)]
        return audit(self.model, pd.DataFrame(rows), diagnose=True, variants=variants, **options)


def outcome(found, is_named, *allowed):
    """Every cause must have one of the ``allowed`` phrases."""
    if any(all(phrase not in cause.says for phrase in allowed) for cause in found.causes):
        return FALSE, found
    return NAMED if is_named else MISSED, found


def says(found, phrase):
    return any(phrase in cause.says for cause in found.causes)


def all_follow(found):
    return set(found.counts) <= {"reproduced", "rounding"} and not found.unjudged


def correct(table):
    found = table.audited(table.solved())
    return outcome(found, all_follow(found) and not found.holding)


def correct_from_a_rounded_policy(table):
    found = table.audited(table.evaluated(table.rounded(table.solved())), digits=3)
    return outcome(found, all_follow(found) and not found.holding)


def unrelated_slips(table):
    results = table.solved()
    for row in table.random.sample(results, 3):
        row[table.random.choice(["indicator", "cost"])] *= table.off(0.01, 0.2)
    found = table.audited(results)
    return outcome(found, found.counts["unexplained"] == 3)


def policy_not_optimal(table):
    best = table.solved()
    results = table.evaluated(
        [row | {x: row[x] * table.random.uniform(0.9, 0.98) for x in table.continuous} for row in best]
    )
    found = table.audited(results)
    losses = [theirs["cost"] / ours["cost"] - 1 for theirs, ours in zip(results, best, strict=True)]
    is_priced = all(
        policy.feasible and policy.consistent and math.isclose(policy.loss_share, loss, rel_tol=0.02, abs_tol=1e-5)
        for policy, loss in zip(found.policies, losses, strict=True)
    )
    return outcome(found, is_priced and says(found, "not the optimum"), "not the optimum")


def policy_not_feasible(table):
    changes = {"ReorderPoint": ("reorder_point", 0.5), "Storage": ("lot", 1.2)}
    if table.name not in changes:
        return None
    (name, factor), results, wrong = changes[table.name], table.solved(), table.random.sample(range(8), 2)
    for at in wrong:
        results[at][name] *= factor
    found = table.audited(table.evaluated(results))
    is_named = [policy.feasible for policy in found.policies] == [at not in wrong for at in range(8)]
    return outcome(found, is_named and all(policy.consistent for policy in found.policies), "not feasible")


def policy_of_an_approximation(table):
    found = table.audited(table.evaluated(table.solved(table.approximate)))
    return outcome(found, says(found, "Approximate") and not found.counts["unexplained"], "variant Approximate")


def column_of_a_variant(table):
    variant, results = scaled_variant(table.name), table.solved()
    for row, inputs in zip(results, table.rows, strict=True):
        row["indicator"] = float(variant(**inputs).profile("indicator", **{x: row[x] for x in table.decisions}))
    found = table.audited(results)
    follows = {column.name: column.follows for column in found.columns}
    is_named = follows.pop("indicator") == "the variant Shortcut" and set(follows.values()) == {"the model"}
    return outcome(found, is_named, "variant Shortcut")


def constant_multiple(table):
    factor, name = round(table.off(0.02, 0.4), 3), table.random.choice(["indicator", "cost"])
    found = table.audited([row | {name: row[name] * factor} for row in table.solved()])
    return outcome(found, [(x.column, x.factor) for x in found.patterns] == [(name, factor)], f"{name} is ")


def one_column(table):
    name = table.random.choice(["indicator", "cost"])
    found = table.audited([row | {name: row[name] * table.off(0.01, 0.2)} for row in table.solved()])
    return outcome(found, says(found, f"only the column {name}"), f"only the column {name}")


def one_group(table):
    name = table.random.choice(table.varied)
    found = table.audited(
        [
            row | {key: row[key] * table.off(0.01, 0.2) for key in ("indicator", "cost") if name in inputs}
            for row, inputs in zip(table.solved(), table.rows, strict=True)
        ]
    )
    return outcome(found, says(found, f"that vary {name}"), f"that vary {name}")


def wrong_input(table, rounds=False):
    value = float(f"{table.model().inputs[table.last] * table.off(0.1, 0.4):.2g}")
    results, wrong = table.solved(**{table.last: value}), {table.last: value}
    found = table.audited(table.evaluated(table.rounded(results), **wrong), 3) if rounds else table.audited(results)
    is_named = [(one.input, one.value) for one in found.suspects[:1]] == [(table.last, value)]
    # Until its cause is found, such a policy is truly not the optimum for the stated inputs.
    allowed = [f"{table.last} = "] if found.suspects else ["not the optimum", "only the column"]
    return outcome(found, is_named and not found.counts["unexplained"], *allowed)


def wrong_input_and_a_rounded_policy(table):
    return wrong_input(table, rounds=True)


def decision_held(table):
    name = table.decisions[0]
    value = 3 if name in table.wholes else float(f"{0.9 * table.model().solve().as_dict()[name]:.2g}")
    results = [table.model(**row).best_given(**{name: value}).as_dict(warnings=False) for row in table.rows]
    found = table.audited(results)
    return outcome(found, all_follow(found) and [line.split()[0] for line in found.holding] == [name])


def row_for_each_value(table):
    name, table.rows = table.decisions[0], table.rows[:1] * 5
    best = table.solved()[0][name]
    values = range(1, 6) if name in table.wholes else [float(f"{best * (0.85 + step / 20):.3g}") for step in range(5)]
    results = [table.model(**table.rows[0]).best_given(**{name: value}).as_dict(warnings=False) for value in values]
    found = table.audited(results)
    return outcome(found, all_follow(found) and [line.split()[0] for line in found.holding] == [name])


SOUND = [correct, correct_from_a_rounded_policy, decision_held, row_for_each_value]
FAULTY = [
    policy_not_feasible,
    policy_not_optimal,
    policy_of_an_approximation,
    column_of_a_variant,
    constant_multiple,
    one_column,
    one_group,
    wrong_input,
    wrong_input_and_a_rounded_policy,
    unrelated_slips,
]


def trials(kind, seeds):
    """The outcome for each model and seed, with what the audit said."""
    for name in GALLERY:
        for seed in seeds:
            if result := kind(Table(name, seed)):
                yield result[0], f"{kind.__name__}, {name}, seed {seed}: {result[0]}\n{result[1]}"


if __name__ == "__main__":
    first, last, *only = sys.argv[1:]
    for kind in (kind for kind in (*SOUND, *FAULTY) if kind.__name__ in (only or [kind.__name__])):
        results = list(trials(kind, range(int(first), int(last) + 1)))
        print(*(text for result, text in results if result != NAMED), sep="\n", file=sys.stderr)
        print(kind.__name__, dict(Counter(result for result, _ in results)), flush=True)
