"""How much longer an audit takes with ``--diagnose``."""

import subprocess
import sys
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from optima import audit
from optima.models import find_model
from tests.benchmarks.timing import Measurement, seconds

GUIDE = Path(__file__).parents[2] / "book" / "new-paper.py"
METHOD = (
    "Wall time of an audit with a diagnosis, divided by that of the same audit without; best of two each. "
    "The figure is the worst of five tables: 5 and 50 rows with a wrong input, and 5 rows with a wrong column, "
    "with policies that are not optimal, or with three misprints. Only the first two may have a suspect. "
    "The models are unreliable-production, and `Backlog` of the guide to a new paper."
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
    return '"solved_from"' in subprocess.run(command, capture_output=True, text=True, check=True).stdout


def ratio(run, name, path, has_cause):
    def work(diagnose):
        assert run(name, path, diagnose) == (diagnose and has_cause)

    return seconds(partial(work, True), 2) / seconds(partial(work, False), 2)


def measure():
    with TemporaryDirectory() as folder:
        source = GUIDE.read_text(encoding="utf-8")
        Path(folder, "backlog.py").write_text(source[: source.index("# %%", source.index("class Backlog"))], "utf-8")
        cases = (
            ("one searched decision", "unreliable-production", "setup_cost", {"defect_cost": 6.5}),
            ("two searched decisions", f"{folder}/backlog.py:Backlog", "order_cost", {"deterioration": 0.21}),
        )
        for (what, name, varied, wrong), (how, run) in product(cases, [("API", by_api), ("command", by_command)]):
            model, path, ratios = find_model(name), Path(folder, "table.csv"), []
            for table, has_cause in tables(model, varied, wrong):
                table.to_csv(path, index=False, float_format="%.4f")
                ratios.append(ratio(run, model if run is by_api else name, path, has_cause))
            yield Measurement(f"A diagnosis against a plain audit, {what}, by {how}", max(ratios), "times", 5, METHOD)
