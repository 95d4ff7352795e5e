"""Puts a paper's report together from what its folder computes, and watches which printed cells are read on the way.

Its ``cells.py`` gives values, and never a verdict. Each function takes the ``Paper``, and must reach cells through it:

``stated``
    A value for every cell, from the paper's equations, inputs and method. It may read printed results only
    inside ``inferring(name)``, or through ``infer`` or ``suspects_in``, for inputs in ``Paper.omits``.
``rounded``, if a table declares a rule
    The same under that rule, for every cell of such tables.
``departures``, optional
    Yields each ``Account``. Every cell that has been read before a yield counts as used to find that account.
``corrected``
    A value for every cell, from the right model.
``cross_checks``, optional
    Yields pairs of a cell and a ``CrossCheck``, made from printed values alone.
``quantity``, optional, which takes a cell
    A key that is the same for cells that print the same result.
``losses``, for a paper that decides something
    A ``Loss`` for each distinct printed policy, under a label such as "Table 2, M = 60".

Cache with ``functools.cache`` on the paper or on plain inputs. Each run has a fresh copy of the paper.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from optima.checking.paper import Paper
from optima.checking.printed import Value
from optima.checking.reading import Reads, watching
from optima.checking.report import Cell, Report
from optima.checking.tables import Printed
from optima.checking.verdicts import Computed, CrossCheck, Departure, Recomputed, judge
from optima.checking.weighing import summarise, weigh

Values = Mapping[Printed, Computed]
CrossChecks = Iterator[tuple[Printed, CrossCheck]]


@dataclass(frozen=True)
class Account:
    """The values under one departure from what the paper states, for whole columns of its tables.

    ``name`` completes "it follows with ...". ``suggested_by`` holds the cells that led us to it.
    """

    name: str
    values: Values
    suggested_by: Collection[Printed] = ()


Accounts = Iterator[Account]


def _require(paper: Paper, what: str, values: Collection[Printed], wanted: Iterable[Printed]) -> None:
    if strays := set(values) ^ set(wanted):
        raise LookupError(f"{what} of {paper.key} leaves out a cell, or has one too many: {min(c.id for c in strays)}")


def _departures(paper: Paper, reads: Reads) -> Iterator[tuple[Printed, Departure]]:
    for account in paper.part("cells", "departures", lambda paper: ())(paper):
        # Whole columns, so that an account cannot be shown only where it works.
        columns = {(cell.table, cell.column) for cell in account.values}
        _require(paper, account.name, account.values, (c for c in paper.cells if (c.table, c.column) in columns))
        used = {id for id, _ in reads} | {cell.id for cell in account.suggested_by}
        for cell, value in account.values.items():
            yield cell, Departure(account.name, value, cell.id in used)


def gather(paper: Paper) -> list[Recomputed]:
    """All that the verdicts rest on. ``paper`` must be a fresh copy, so that no cache hides a look at a cell."""
    departures, cross_checks = defaultdict(list), defaultdict(list)
    with watching() as reads:
        stated, rounded = paper.part("cells", "stated")(paper), paper.part("cells", "rounded", lambda paper: {})(paper)
        for id, name in sorted(reads):
            if name not in paper.omits:
                raise LookupError(
                    f"{id} was used for {name or 'no named input'}, which is a departure: see Paper.omits"
                )
        fitted = {id for id, _ in reads}
        for cell, departure in _departures(paper, reads):
            departures[cell].append(departure)
    _require(paper, "stated()", stated, paper.cells)
    _require(paper, "rounded()", rounded, (cell for table in paper.tables if table.rounding for cell in table.cells))
    for cell, cross_check in paper.part("cells", "cross_checks", lambda paper: ())(paper):
        cross_checks[cell].append(cross_check)
    quantity = paper.part("cells", "quantity", lambda cell: None)
    return [
        Recomputed(
            cell,
            stated[cell],
            None,
            rounded=rounded.get(cell),
            departures=departures[cell],
            cross_checks=cross_checks[cell],
            used=cell.id in fitted,
            quantity=quantity(cell),
        )
        for cell in paper.cells
    ]


def with_corrections(paper: Paper, items: Iterable[Recomputed]) -> list[Recomputed]:
    corrected = paper.part("cells", "corrected")(paper)
    _require(paper, "corrected()", corrected, paper.cells)
    return [replace(item, corrected=corrected[item.cell]) for item in items]


def recompute(paper: Paper) -> Report:
    """Recompute every cell, equation, claim and finding."""
    paper = paper.copy()
    cells = judge(with_corrections(paper, gather(paper)), paper.rules) if paper.cells else ()
    stated = [*paper.equations(), *paper.part("checks", "claims", lambda paper: ())(paper)]
    report = Report(paper.key, cells, tuple(item.check(paper.key) for item in stated), ())
    losses = paper.part("cells", "losses", lambda paper: {})(paper)
    causes = sorted(
        paper.part("findings", "findings", lambda paper, report: ())(paper, report), key=lambda cause: cause.number
    )
    report = replace(report, findings=tuple(weigh(cause, paper, report, decides=bool(losses)) for cause in causes))
    ids = [item.id for part in (report.checks, report.findings) for item in part]
    if len(set(ids)) < len(ids):
        raise LookupError(f"{paper.key} gives one id to two checks or findings")
    return replace(report, summary=summarise(paper, report, losses))


@cache
def _as_in_the_book(paper: Paper) -> list[Recomputed]:
    return gather(paper.copy())


def rerun(
    paper: Paper,
    stated: Values,
    *,
    rounded: Mapping[Printed, Value] | None = None,
    departures: Mapping[str, Values] | None = None,
) -> tuple[Cell, ...]:
    """The verdicts on some cells, given your own values for them: as stated, rounded, and under named departures.

    The paper's other cells keep the book's values, so a departure with one of its names keeps their support.
    """
    cells, items = {cell.id: cell for cell in stated}, _as_in_the_book(paper)
    # A result has one verdict wherever it is printed, so your value must stand in each of those places.
    results = {item.result: cells[item.cell.id] for item in items if item.cell.id in cells}

    def yours(item: Recomputed) -> Recomputed:
        if (cell := cells.get(item.cell.id, results.get(item.result))) is None:
            return item
        used = {departure.name for departure in item.departures if departure.used}
        departed = [
            Departure(name, values[cell], name in used) for name, values in (departures or {}).items() if cell in values
        ]
        return replace(item, computed=stated[cell], rounded=(rounded or {}).get(cell), departures=departed)

    return tuple(cell for cell in judge(list(map(yours, items)), paper.rules) if cell.id in cells)
