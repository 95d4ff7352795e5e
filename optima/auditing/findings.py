"""What an audit finds beyond single values: about each column, each row's policy, and each cause with its cost."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from optima.auditing.accounts import PRINTED_POLICY
from optima.auditing.claims import Claim, grouped
from optima.auditing.patterns import patterns_in
from optima.auditing.policies import Row
from optima.auditing.solutions import Solutions
from optima.checking.report import FOLLOWS, Cell, Verdict, count_verdicts
from optima.display.markup import percent
from optima.results import readable
from optima.tables.plain import Scenario
from optima.wording import counted, listed

_NOISE = 1e-12  # A smaller loss is none.
_SOURCES = {
    Verdict.REPRODUCED: "the model",
    Verdict.ROUNDING: "the model after rounding",
    Verdict.UNEXPLAINED: "nothing that we tried",
}


@dataclass(frozen=True)
class Column:
    """The ``counts`` of a column's verdicts, and in words what its values ``follows``."""

    name: str
    counts: Counter[Verdict]
    follows: str


@dataclass(frozen=True)
class Policy:
    """The three questions about the ``values`` that the ``cells`` of one ``row`` print, allowing for their rounding.

    They are ``feasible`` unless it says what the policy ``breaks``. The row is ``consistent`` if its other values
    follow from them. If they are not ``optimal``, they lose ``loss_share`` of the best objective. That best is with any
    ``held`` decisions as they are, and holding those loses a further ``holding_loss_share``. ``None`` is what we cannot
    tell.
    """

    row: str
    cells: tuple[str, ...]
    values: Mapping[str, float]
    held: Mapping[str, float]
    feasible: bool | None
    breaks: str
    consistent: bool | None
    optimal: bool
    loss_share: float | None
    holding_loss_share: float | None


@dataclass(frozen=True)
class Cause:
    """What it ``says`` of some ``cells``, with their ``column`` if they share one, and any constant ``factor``.

    ``loss_share`` is the most that their policies lose, and ``error_share`` the most by which one is off.
    """

    says: str
    column: str | None
    factor: float | None
    cells: tuple[str, ...]
    loss_share: float | None
    error_share: float | None

    @property
    def cost(self) -> str:
        """The two shares, in words."""
        costs = {"following it loses": self.loss_share, "values are off by": self.error_share}
        parts = [
            f"{words} {'up to ' * (len(self.cells) > 1)}{percent(share)}" for words, share in costs.items() if share
        ]
        return ", and ".join(parts).replace("up to <", "<")

    def __str__(self) -> str:
        return f"{self.says} ({self.cost})" if self.cost else self.says


def _loss(solutions: Solutions, scenario: Scenario, value: float) -> float | None:
    """By what share a value of the objective is worse than the scenario's optimum."""
    best = solutions.objective(scenario)
    share = solutions.statement.sign * (best - value) / abs(best or math.nan)
    return (share if share > _NOISE else 0.0) if math.isfinite(share) else None


def _most(shares: Iterable[float | None]) -> float | None:
    return max((share for share in shares if share is not None), default=None)


def _range(values: Iterable[float]) -> str:
    ends = sorted(filter(math.isfinite, values)) or [math.nan]
    return " to ".join(dict.fromkeys(readable(end, 5) for end in (ends[0], ends[-1])))


class Findings:
    """``accounts`` has the name of what explains each explained value. In ``_free``, no decision is held."""

    def __init__(
        self, cells: Mapping[Claim, Cell], accounts: Mapping[Claim, str], rows: Sequence[Row], solutions: Solutions
    ) -> None:
        self._cells, self._accounts = cells, accounts
        self._solutions, self._free = solutions, Solutions(solutions.model, solutions.inputs(Scenario()))
        columns = grouped((claim for claim in cells if claim.is_legible), "result", "copy")
        self._columns = {x[0].result + (f" ({x[0].copy + 1})" if x[0].copy else ""): x for x in columns}
        self._column_of = {claim: name for name, column in self._columns.items() for claim in column}
        self.policies = {row: self._policy(row) for row in rows}
        self._losses = {claim: policy.loss_share for row, policy in self.policies.items() for claim in row.policy}

    def _follows(self, claim: Claim) -> bool:
        return claim not in self._cells or self._cells[claim].verdict in FOLLOWS

    def _policy(self, row: Row) -> Policy:
        solutions, held = row.solutions, row.solutions.held(row.scenario)
        optimal = all(map(self._follows, row.policy))
        breaks = "" if optimal and not held else row.breaks()
        is_known = optimal or math.isfinite(row.objective)
        consistent = all((optimal and self._follows(claim)) or row.gives(claim) for claim in row.others)
        return Policy(
            row=row.claims[0].row_number,
            cells=tuple(self._cells[claim].id for claim in row.policy if claim in self._cells),
            values=row.values,
            held=held,
            feasible=False if breaks else is_known or None,
            breaks=breaks,
            consistent=consistent if is_known else None,
            optimal=optimal and not breaks,
            loss_share=None if breaks else 0.0 if optimal else _loss(solutions, row.scenario, row.objective),
            holding_loss_share=self._holding_loss(row.scenario) if held and not breaks else None,
        )

    def _holding_loss(self, scenario: Scenario) -> float | None:
        return _loss(self._free, scenario.without(self._solutions.holdable), self._solutions.objective(scenario))

    def holding(self) -> Iterator[str]:
        """For each decision that is held, what it would be if it were free. The paper may call the held value best."""
        scenarios = dict.fromkeys(claim.scenario for claim in self._cells)
        verdict = (
            "optimal for"
            if all(map(self._follows, self._cells)) and all(x.optimal for x in self.policies.values())
            else "judged at"
        )
        for name in self._solutions.holdable:
            if held := [scenario for scenario in scenarios if name in self._solutions.held(scenario)]:
                free = [scenario.without(self._solutions.holdable) for scenario in held]
                self._free.expected += free
                values = _range(self._solutions.held(scenario)[name] for scenario in held)
                best = _range(self._free.level(scenario, name) for scenario in free)
                loss = percent(_most(map(self._holding_loss, held)))
                yield (
                    f"{name} is held at {values} in {counted(len(held), 'scenario')}, and each is {verdict} its own "
                    f"{name}. Left free, {name} = {best} is best, and holding it loses up to {loss}"
                )

    def columns(self) -> Iterator[Column]:
        for name, column in self._columns.items():
            sources = Counter(_SOURCES.get(self._cells[claim].verdict) or self._accounts[claim] for claim in column)
            follows = ", ".join(
                f"{source} ({count})" if len(sources) > 1 else source for source, count in sources.items()
            )
            yield Column(name, count_verdicts([self._cells[claim] for claim in column]), follows)

    def _cause(self, says: str, claims: Sequence[Claim], factor: float | None = None) -> Cause:
        columns, wrong = {self._column_of[claim] for claim in claims}, [x for x in claims if not self._follows(x)]
        return Cause(
            says,
            columns.pop() if len(columns) == 1 else None,
            factor,
            tuple(self._cells[claim].id for claim in claims),
            _most(map(self._losses.get, wrong)),
            _most(abs(float(claim.printed) / claim.value - 1) for claim in wrong if claim.value),
        )

    def patterns(self) -> Iterator[Cause]:
        """Those that a departure accounts for are left out."""
        failing = dict.fromkeys(claim for claim in self._column_of if not self._follows(claim))
        for pattern in patterns_in(self._columns, failing):
            if any(claim in failing and claim not in self._accounts for claim in pattern.claims):
                yield self._cause(*pattern)

    def _variant_loss(self, variant: Solutions, claims: Sequence[Claim]) -> float | None:
        """The most that a variant's own optimum loses under the model, whether or not the table prints it."""
        ours, scenarios = self._solutions, [claim.scenario for claim in claims if self._solutions.decisions]
        theirs = {one: one.holding({name: variant.level(one, name) for name in ours.decisions}) for one in scenarios}
        ours.expected += theirs.values()
        return _most(_loss(ours, scenario, ours.objective(policy)) for scenario, policy in theirs.items())

    def _fault(self, row: Row) -> str:
        """A policy is blamed outright only if the row shows that it was worked out from our statement."""
        if self.policies[row].breaks:
            return f"is not feasible: {self.policies[row].breaks}"
        if all(self._follows(claim) or claim in self._accounts for claim in row.policy):
            return ""
        if row.others and all(map(self._follows, row.others)):
            return "is not the optimum, though the other values there are the optimum's, so it may be a misprint"
        if row.others and self.policies[row].consistent:
            return "is not the optimum, and the other values there follow from it"
        return "is not the optimum of the model as we state it"

    def causes(self, variants: Mapping[str, Solutions]) -> Iterator[Cause]:
        """Each departure that explains values, and then the policies that none accounts for."""
        for name in dict.fromkeys(name for name in self._accounts.values() if name != PRINTED_POLICY):
            claims = [claim for claim, account in self._accounts.items() if account == name]
            columns = listed([*dict.fromkeys(map(self._column_of.get, claims))])
            cause = self._cause(f"taking {name} gives {counted(len(claims), 'value')} of {columns}", claims)
            yield replace(cause, loss_share=self._variant_loss(variants[name], claims)) if name in variants else cause
        faults: dict[str, list[Row]] = {}
        for row in self.policies:
            faults.setdefault(self._fault(row), []).append(row)
        faults.pop("", None)
        for fault, rows in faults.items():
            numbers = [*dict.fromkeys(self.policies[row].row for row in rows)]
            labels = "every row" if len(rows) == len(self.policies) > 2 else listed(numbers, "row")
            claims = [claim for row in rows for claim in row.policy or row.others if claim in self._cells]
            yield self._cause(f"in {labels} the printed policy {fault}", claims)
