"""From a statement and rows of inputs to each row's outputs, or to the reason why it has none."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from optima.errors import InputError, NoOptimumError, NotSolvedError, OptimaError
from optima.solving.arrays import Bindable, Compiled, compile_formulas
from optima.solving.policies import Policies
from optima.solving.precision import has_value, precisely
from optima.solving.proof import Opinion, Prover, second_opinion
from optima.solving.proof.problem import Outcome
from optima.solving.reduction import Reduced, every
from optima.solving.rounding import EDGE_TOLERANCE, TOLERANCE, Rounded, with_errors
from optima.solving.search.candidates import STUCK, Floats, Mask, take, those
from optima.solving.search.driver import Search
from optima.solving.search.wholes import MOST_TRUSTED, WholeSearch
from optima.solving.statement import Statement, within

ROUNDS = 3  # How often the search may go on from a better policy of the proof's.
OPEN_EDGE = (
    "the best value lies on an edge that a strict inequality leaves out, so that it is approached and not reached; "
    "this policy is just inside that edge, and rounding it may cross over"
)


class Solved(NamedTuple):
    """The outputs by name and row, which are NaN for each row in ``faults``. ``proofs`` has those that are proved."""

    outputs: dict[str, Floats]
    faults: dict[int, OptimaError]
    warnings: dict[int, str]
    proofs: dict[int, Outcome]


@cache
def _outputs(reduced: Reduced, symbols: tuple[sp.Symbol, ...]) -> tuple[Callable[..., list[Rounded]], Bindable]:
    listing = reduced.listing(symbols)
    return with_errors(listing), precisely(listing)


class Solver:
    """Works on ``columns``: for each of ``inputs``, an array with a value per row, or a single number.

    ``names`` are those of the outputs. ``doubtful`` inputs may not have the sign that their symbols declare.
    """

    def __init__(
        self,
        statement: Statement,
        inputs: Sequence[sp.Symbol],
        names: Mapping[sp.Symbol, str],
        doubtful: Collection[sp.Symbol],
    ) -> None:
        self.statement, self.inputs, self.names = statement, list(inputs), names
        self._doubtful = {*doubtful, *(decision.symbol for decision in statement.wholes)}
        for symbol in [statement.objective, *(decision.symbol for decision in statement.decisions)]:
            if symbol not in names:
                raise InputError(f"{symbol} needs an Output, which gives it a name")
        self.regimes = [Reduced(statement, regime, inputs, self._doubtful) for regime in statement.regimes]
        self.policies = Policies(statement, self.regimes, names)
        self.prover = Prover(statement, inputs, names)

    @cache  # noqa: B019 (A solver lives as long as its model's class.)
    def _branch(self, index: int) -> Reduced:
        """A regime with its closed forms, or for an index beyond the regimes, without them."""
        beyond = index - len(self.regimes)
        return (
            self.regimes[index]
            if beyond < 0
            else Reduced(self.statement, self.statement.regimes[beyond], self.inputs, None)
        )

    @cached_property
    def limit(self) -> Compiled:
        """The value that a policy must beat, if the statement gives one."""
        return compile_formulas(self.inputs, [self.statement.limit], self.statement.regimes[0].formulas)

    @cache  # noqa: B019
    def given(self, symbols: tuple[sp.Symbol, ...]) -> "Solver":
        """The solver of the same problem with some decisions or outputs held at values, which follow the inputs."""
        statement, decisions = self.statement, {item.symbol: item for item in self.statement.decisions}
        values = [x if x in decisions else sp.Dummy(real=True) for x in symbols]
        held = [
            within(x, decisions[x].lower, decisions[x].upper) if x in decisions else [sp.Eq(x, value, evaluate=False)]
            for x, value in zip(symbols, values, strict=True)
        ]
        rest = replace(
            statement,
            decisions=[replace(item, trusted=False) for x, item in decisions.items() if x not in symbols],
            regimes=[
                replace(regime, lower=-sp.oo, upper=sp.oo, when=sp.And(*statement.territory(regime)))
                for regime in statement.regimes
            ],
            constraints=[*statement.constraints, *(condition for part in held for condition in part)],
            limit=None,
        )
        return Solver(rest, [*self.inputs, *values], self.names, {*self._doubtful, *values})

    @np.errstate(all="ignore")
    def solve(
        self, columns: Sequence[Any], count: int, density: int = 1, *, proving: bool = True, trusting: bool = True
    ) -> Solved:
        """Solve ``count`` rows. The search proposes, and with ``proving`` the proof has the last word.

        ``density`` multiplies the points that the search tries. At 1, a row that the fast case settles is not proved.
        """
        limit = np.nan if self.statement.limit is None else self.statement.sign * self.limit(*columns)[0]
        floor = np.full(count, np.fmax(limit, -np.inf))
        kind = WholeSearch if self.statement.wholes else Search
        search = kind(self._branch, len(self.regimes), columns, floor, density=density, trusting=trusting)
        search.run()
        values, again, warnings = self._outputs(search)
        # Whatever the fast case cannot vouch for goes through the full search.
        again |= search.shaky | (search.fast & search.stopped & ~search.unbeaten)
        doubted = (search.slow | (density > 1 and has_value(values[0]))) & ~again & ~search.too_many
        before, opinions = search.gain.copy(), self._ask(search, values, np.flatnonzero(doubted & proving).tolist())
        if (search.gain != before).any():
            values, _, warnings = self._outputs(search)
        proofs = {row: opinion.proof for row, opinion in opinions.items() if opinion.proof}
        search.away[list(proofs)] = 0
        beaten = np.zeros(count, bool)
        beaten[[row for row, opinion in opinions.items() if search.gain[row] < opinion.least]] = True
        failed = (search.stopped | beaten | ~every(map(has_value, values), count)) & ~again
        unbeaten = failed & search.unbeaten & ~search.blank.any(axis=0) & ~beaten if failed.any() else failed
        faults: dict[int, OptimaError] = dict.fromkeys(
            np.flatnonzero(unbeaten).tolist(), NoOptimumError(f"no optimum: {self.statement.limit_reason}")
        )
        faults |= {
            row: self._fault(search, values, row, opinions.get(row))
            for row in np.flatnonzero(failed & ~unbeaten).tolist()
        }
        values[:, failed] = np.nan
        if (rows := np.flatnonzero(again)).size:
            redone = self.solve(take(columns, rows), rows.size, density, proving=proving, trusting=False)
            values[:, rows] = list(redone.outputs.values())
            faults |= {int(rows[row]): fault for row, fault in redone.faults.items()}
            warnings |= {int(rows[row]): warning for row, warning in redone.warnings.items()}
            proofs |= {int(rows[row]): proof for row, proof in redone.proofs.items()}
        proofs = {row: proof for row, proof in proofs.items() if row not in faults}
        return Solved(dict(zip(self.names.values(), values, strict=True)), faults, warnings, proofs)

    def _ask(self, search: Search, values: Floats, rows: list[int]) -> dict[int, Opinion]:
        """The proof's last opinion of each row. The search goes on from any better policy, and is then judged again."""
        opinions: dict[int, Opinion] = {}
        for _ in range(ROUNDS):
            for row in rows:
                claim = self.prover.point(dict(zip(self.names.values(), values[:, row], strict=True)))
                gain, known = float(max(search.gain[row], search.floor[row])), has_value(claim).all()
                opinions[row] = second_opinion(
                    self.prover, take(search.columns, row), claim if known else None, gain, far=search.slow[row]
                )
            if not (rows := [row for row in rows if opinions[row].better]):
                break
            before = search.gain.copy()
            search.resume(np.array(rows), np.array([opinions[row].better for row in rows]).T)
            rows, values = [row for row in rows if search.gain[row] > before[row]], self._outputs(search)[0]
            opinions |= {row: opinions[row]._replace(proof=None) for row in rows}
        for row in (row for row, opinion in opinions.items() if not opinion.proof):
            search.exhaust(row)
        return opinions

    def _outputs(self, search: Search) -> tuple[Floats, Mask, dict[int, str]]:
        """The outputs of the rows that have a policy, the fast rows whose objective is noisy, and any warnings."""
        symbols, statement, columns = tuple(self.names), self.statement, search.columns
        # A point at which the search did not settle may yet be proved.
        found = ((search.away == 0) | (search.away == STUCK)) & (search.runaway == 0) & ~search.unbeaten & ~search.shaky
        values, unsure = np.full((len(symbols), found.size), np.nan), np.zeros(found.size, bool)
        warnings: dict[int, str] = {}
        for branch in range(search.branch.max(initial=-1) + 1):
            if not (chosen := found & (search.branch == branch)).any():
                continue
            reduced, rows = self._branch(branch), np.flatnonzero(chosen)
            rounded, precise = _outputs(reduced, symbols)
            parameters = those([*columns, *search.wholes], chosen)
            points = those(list(search.points[: len(reduced.searched)]), chosen)
            # NumPy is ten times as quick on a number as on an array of one.
            results = rounded(*(x.flat[0] if x.size == 1 else x for x in (*parameters, *points)))
            # A decision in closed form may lie right on its bound.
            tolerances = (EDGE_TOLERANCE if x in reduced.elimination.best else TOLERANCE for x in symbols)
            noise = [result.noisy(tolerance) for result, tolerance in zip(results, tolerances, strict=True)]
            for target, result in zip(values, results, strict=True):
                target[slice(None) if rows.size == found.size else rows] = result.value
            if (noisy := ~every((~part for part in noise), rows.size)).any():
                unsure[rows] = search.fast[rows] & noise[symbols.index(statement.objective)]
                at = np.flatnonzero(noisy & ~unsure[rows])
                values[:, rows[at]] = np.reshape(precise(*take(parameters, at))(*take(points, at)), (len(symbols), -1))
            if not reduced.is_plain:
                policy = {item.symbol: values[symbols.index(item.symbol), rows] for item in statement.decisions}
                edge = self.policies.on_open_edge(
                    branch % len(self.regimes), take(columns, rows), policy, search.gain[rows]
                )
                warnings |= dict.fromkeys(rows[edge].tolist(), OPEN_EDGE)
        return values, unsure, warnings

    def _fault(self, search: Search, values: Floats, row: int, opinion: Opinion | None) -> OptimaError:
        statement, away, runaway = self.statement, int(search.away[row]), int(search.runaway[row])
        objective = self.names[statement.objective]
        if search.too_many[row]:
            names = " and ".join(self.names[item.symbol] for item in statement.wholes)
            return NotSolvedError(f"could not solve: {names} has more than {MOST_TRUSTED:,} values to try")
        if opinion and opinion.better and search.gain[row] < opinion.least:
            place = ", ".join(f"{name} = {x:.8g}" for name, x in self.prover.named(opinion.better).items())
            return NotSolvedError(f"could not solve: the search cannot match {place}, which the proof has found")
        for index in np.flatnonzero(search.blank[:, row]).tolist():
            where = f" in the regime {statement.regimes[index].name or index + 1!r}" * (len(statement.regimes) > 1)
            return NotSolvedError(f"could not solve: {objective} cannot be computed{where} for these inputs")
        if search.branch[row] < 0 and opinion and not (opinion.empty or search.empty[row]):
            return NotSolvedError("could not solve: no feasible policy was found, but the proof cannot rule one out")
        if search.branch[row] < 0:
            return NoOptimumError("no optimum: no feasible policy was found; check the bounds and conditions")
        if runaway:
            return self.endless(
                statement.wholes[abs(runaway) - 1].symbol, runaway, search.wholes[abs(runaway) - 1, row]
            )
        if away == STUCK:
            return NotSolvedError(f"could not solve: the search for the best {objective} did not settle")
        if away:
            symbol = self._branch(search.branch[row]).variables[abs(away) - 1]
            return self.endless(symbol, away, search.points[abs(away) - 1, row])
        name = list(self.names.values())[np.argmin(has_value(values[:, row]))]
        return NotSolvedError(f"could not solve: {name} cannot be computed at the best policy")

    def endless(self, symbol: sp.Symbol, way: int, last: float) -> NoOptimumError:
        """The error for an objective that still improved when a decision, going one ``way``, had come to ``last``."""
        trend = "shrinks towards zero" if abs(last) < 1e-6 and way * last <= 0 else "grows" if way > 0 else "falls"
        return NoOptimumError(
            f"no optimum: {self.names[self.statement.objective]} keeps improving as {self.names[symbol]} {trend}"
        )
