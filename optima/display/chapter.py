"""The parts that every chapter has, filled from the paper's report."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import chain
from typing import Any

from optima.checking.citing import citation
from optima.checking.controls import Control
from optima.checking.printed import as_decimal, like
from optima.checking.record import make_record
from optima.checking.report import Cell, Check, Verdict, Weight, count_verdicts
from optima.checking.site import site
from optima.checking.tables import TEXT, Table, table_title
from optima.display import checks, findings
from optima.display.markup import Html, aside, folded, grid, join, prose, stylesheet, tag, words
from optima.display.verdicts import INFERRED, badge, legend, marked, tiles
from optima.files.wording import counted
from optima.papers import check, find_paper

FAIRNESS = (
    "We hold machine-read text of this paper, without page images. What we quote from it is model-transcribed, "
    "so a slip may be our copy's. No one has reviewed this check independently, "
    "and the authors have not been contacted."
)


def _button(text: str, address: str) -> Html:
    """Nothing while the book has no public address."""
    return tag("p", tag("a", text, href=address, class_="button")) if address else join()


class Chapter:
    """Shows the report on the paper with this key."""

    def __init__(self, key: str) -> None:
        self.paper = find_paper(key)
        self.report = check(key)
        self._record = make_record(self.report)
        self._cells = {cell.id: cell for cell in self.report.cells}

    def count(self, *verdicts: str) -> int:
        """How many cells have one of these verdicts; with none given, how many there are."""
        return sum(self.report.counts[Verdict(verdict)] for verdict in verdicts or Verdict)

    def opening(self) -> Html:
        """The paper's citation, and a way to run the chapter. It also brings the styles that the other parts need."""
        binder = _button("Run this chapter on Binder", site().binder(f"notebooks/{self.paper.key}.py"))
        return join(stylesheet(), tag("p", str(self.paper.reference), class_="reference"), binder)

    def verdicts(self) -> Html:
        """The paper's measurements, and its findings by weight."""
        return join(findings.measurements(self.report), findings.contents(self.report), aside(FAIRNESS))

    def _cells_of(self, table: Table) -> list[Cell]:
        return [self._cells[cell.id] for cell in table.cells]

    def _laid_out(self, table: Table, show: Callable[[Cell], Any], caption: Any = "") -> Html:
        cells = {(cell.row, cell.column): cell for cell in self._cells_of(table)}
        if table.label == TEXT:
            lines = zip(table.rows, cells.values(), strict=True)
            return grid(["Result", "Value"], [[words(row["meaning"]), show(cell)] for row, cell in lines], caption)

        def line(number: int, row: dict[str, str]) -> Iterator[Any]:
            for column, text in row.items():
                yield (show(cells[number, column]) if (number, column) in cells else tag("th", text, scope="row"))

        headings = [table.headings.get(column, column) for column in table.rows[0]]
        return grid(headings, [line(number, row) for number, row in enumerate(table.rows, 1)], caption)

    def table(self, label: str, *, fold: bool = False) -> Html:
        """A published table, each cell marked. A folded one shows computed values only where they differ."""
        table = self.paper.table(label)
        cells, caption = self._cells_of(table), join(tag("b", f"{table.title}. "), prose(f"{table.caption}."))
        notes = ["Small figures are computed from the paper's equations."]
        if table.rounding:
            notes.append(f"Declared rule: {table.rounding}.")
        if any(cell.used for cell in cells):
            notes.append(f"{INFERRED} marks a cell from which something was inferred.")
        shown = join(
            self._laid_out(table, lambda cell: marked(cell, every=not fold), "" if fold else caption),
            legend(count_verdicts(cells)),
            aside(" ".join(notes), " Ids run from ", tag("code", cells[0].id), "."),
        )
        return folded(caption, shown, id=table.id) if fold else tag("div", shown, id=table.id)

    def tables(self, *, fold: bool = False) -> Html:
        return join(self.table(table.label, fold=fold) for table in self.paper.tables)

    def verdict_map(self) -> Html:
        """Every table in miniature."""
        maps = (tag("div", tag("a", t.title, href=f"#{t.id}"), tiles(self._cells_of(t))) for t in self.paper.tables)
        return join(tag("div", maps, class_="map"), legend(self.report.counts))

    def _pattern(self, cell: Cell) -> str:
        """What sets a cell's decimals: its own text or, for a dash or an illegible cell, a number in its column."""
        table = self.paper.table(cell.table)
        column = (other.text for other in table.cells if other.column == cell.column and table.label != TEXT)
        return next((text for text in chain([cell.printed], column) if as_decimal(text) is not None), cell.printed)

    def corrected(self, *labels: str, fold: bool = False) -> Html:
        """Tables of corrected values, with the printed ones below those that change; by default all tables."""

        def show(cell: Cell) -> Html:
            value = like(self._pattern(cell), cell.corrected)
            changed = cell.corrected is not None and value != cell.printed
            return tag(
                "td",
                value or "–",
                tag("small", tag("s", cell.printed)) if changed else "",
                class_="changed" if changed else "",
            )

        parts = []
        for table in map(self.paper.table, labels) if labels else self.paper.tables:
            caption = join(tag("b", f"{table.title}, corrected. "), prose(f"{table.caption}."))
            parts.append(folded(caption, self._laid_out(table, show)) if fold else self._laid_out(table, show, caption))
        return join(aside("Where a value changes, the printed one is struck out below it."), parts)

    def rerun(self, cells: tuple[Cell, ...], caption: str = "") -> Html:
        """The cells that ``accounts.rerun`` returns, each with its verdict and the reason."""

        def line(cell: Cell) -> list[Any]:
            heading = self.paper.table(cell.table).headings.get(cell.column, cell.column)
            place = table_title(cell.table) + ("" if cell.table == TEXT else f", row {cell.row}")
            return [
                words(tag("a", prose(heading), href=f"#{cell.id}"), tag("small", place)),
                cell.printed,
                like(cell.printed, cell.computed, 1) or "–",
                words(badge(cell.verdict), tag("small", prose(cell.reason))),
            ]

        return grid(["Result", "Printed", "As stated", "Verdict"], map(line, cells), caption)

    def controls(self, *controls: Control) -> Html:
        """How much of each table that is known to be wrong still passes the check."""
        rows = [
            [words(c.name), f"{c.wrong:,}", f"{c.follow:,}", f"{c.explained:,}", tag("b", f"{c.share:.0%}")]
            for c in controls
        ]
        return grid(["Tables made wrong", "Wrong numbers", "Follow", "Explained", "Still pass"], rows)

    def proved(self, certificates: Mapping[str, Any], what: str = "corrected rows") -> Html:
        """How many of these results of ``prove()``, by label, are proofs. The others are named."""
        others = {label: found.status for label, found in certificates.items() if found.status != "proved"}
        count = f"{len(certificates) - len(others):,} of {len(certificates):,} {what} are proved optimal"
        rows = [[words(label), words(str(status))] for label, status in others.items()]
        return join(
            tag("p", tag("b", count), ", each over its own box of policies and to its certificate's gap."),
            folded(f"{len(rows):,} not proved", grid(["Row", "Status"], rows)) if rows else "",
        )

    @cached_property
    def _equations(self) -> dict[str, Any]:
        return {f"{self.paper.key}-eq-{equation.name}": equation for equation in self.paper.equations()}

    def _checks(self, kind: str) -> list[Check]:
        return [item for item in self.report.checks if item.kind == kind]

    def equations(self, where: Mapping[Any, Any] | None = None, ours: Mapping[str, Any] | None = None) -> Html:
        """Each equation that fails, beside ours; then those that hold, folded.

        ``where`` maps a symbol to the long part for which it stands. ``ours`` gives, by an equation's name,
        a form of the derived side that is easier to compare. It must have the same value.
        """
        forms = {self.report.check(f"eq-{name}").id: form for name, form in (ours or {}).items()}
        return checks.equations(self._checks("equation"), self._equations, where or {}, forms)

    def side_by_side(self, *names: str, where: Mapping[Any, Any] | None = None, ours: Any = None) -> Html:
        """The named printed equations, each above ours, for use in a finding. See ``equations``."""
        chosen = [self.report.check(f"eq-{name}") for name in names]
        forms = [(ours or {}).get(name) for name in names]
        return join(
            join(tag("p", prose(item.says)), checks.compared(self._equations[item.id], item.holds, where or {}, form))
            for item, form in zip(chosen, forms, strict=True)
        )

    def claims(self) -> Html:
        """Whether each claim holds: the paper's own, and then ours."""
        return checks.claims(self._checks("claim"))

    def unchecked(self) -> Html:
        """The numbered equations and claims that have no check, with the reasons."""
        rows = [[words(name), words(reason)] for name, reason in self.paper.unchecked.items()]
        if not rows:
            return aside("We list no numbered equation or claim as unchecked.")
        return folded(f"Not checked: {counted(len(rows), 'item')}, with the reasons", grid(["What", "Why not"], rows))

    def major(self, number: int, *pictures: Html) -> Html:
        """A finding in brief with its picture, for the chapter's opening. It links to the finding in full."""
        return findings.brief(self.report.finding(f"F{number}"), pictures)

    def finding(self, number: int, *evidence: Any) -> Html:
        """A finding in full, folded if it is a note. ``evidence`` is any table, figure or maths to show inside it."""
        found = self.report.finding(f"F{number}")
        return findings.in_full(found, evidence, self.cite(found.id))

    def notes(self) -> Html:
        """Every finding that is a note, folded."""
        notes = [found for found in self.report.findings if found.weight == Weight.NOTE]
        return join(findings.in_full(found, (), self.cite(found.id)) for found in notes)

    def cite(self, id: str = "") -> Html:
        """The box that cites an id; by default, the whole chapter."""
        cited = citation(self.paper, self._record, id or self.paper.key)
        command = tag("code", f"optima cite {cited.id} --format bibtex")
        body = (
            tag("p", cited.text()),
            tag("pre", cited.bibtex()),
            tag("p", "From the command line: ", command),
        )
        box = folded("Cite this" if id else "Cite this chapter", body, class_="cite")
        return join(box, _button("Dispute this" if id else "Dispute this chapter", cited.dispute))
