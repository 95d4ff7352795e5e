"""The parts that every chapter has, filled from the paper's report."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, cast

from optima.checking.bibliography import as_bibtex, as_text
from optima.checking.controls import Control
from optima.checking.printed import as_decimal, like
from optima.checking.report import FOLLOWS, MEANINGS, Cell, Check, Summary, Verdict, Weight, count_verdicts
from optima.checking.tables import TEXT, Table
from optima.display import checks, findings
from optima.display.markup import Html, aside, folded, grid, join, prose, stylesheet, tag, words
from optima.display.verdicts import INFERRED, badge, legend, marked, tiles
from optima.papers import check, citations_of, find_paper
from optima.wording import counted

FEW = 3
STRUCK_OUT = "A printed value that differs stands below ours. It is struck out if it is a fault."


class Chapter:
    """Shows the report on the paper with this key."""

    def __init__(self, key: str) -> None:
        self.paper = find_paper(key)
        self.report = check(key)
        self.summary = cast(Summary, self.report.summary)

    def count(self, *verdicts: str) -> int:
        """How many cells have one of these verdicts; with none given, how many there are."""
        return sum(self.report.counts[Verdict(verdict)] for verdict in verdicts or Verdict)

    def opening(self) -> Html:
        """The paper's citation and its label. It also brings the styles that the other parts need."""
        return join(
            stylesheet(),
            tag("p", str(self.paper.reference), class_="reference"),
            tag("p", tag("b", "Our verdict: "), findings.label_badge(self.summary)),
            aside("Language models wrote this chapter, and no one has reviewed it independently."),
        )

    def measurements(self) -> Html:
        """How many numbers, equations and claims hold, and the largest error and loss."""
        return findings.measurements(self.report, self.summary)

    def choices(self, *choices: tuple[str, str, str, str]) -> Html:
        """The table of our choices. Each is the choice, its result, the alternative, and the result under that."""
        rows = [
            [words(tag("b", prose(ours)), " ", result), words(tag("b", prose(other)), " ", other_result)]
            for ours, result, other, other_result in choices
        ]
        return grid(["Our choice, and its result", "The alternative, and its result"], rows, class_="wide choices")

    def _cells_of(self, table: Table) -> list[Cell]:
        return [cell for cell in self.report.cells if cell.table == table.label]

    def _laid_out(self, table: Table, show: Callable[[Cell], Any], caption: Any = "") -> Html:
        cells = {(cell.row, cell.column): cell for cell in self._cells_of(table)}
        if table.label == TEXT:
            lines = zip(table.rows, cells.values(), strict=True)
            return grid(["Result", "Value"], [[words(row["meaning"]), show(cell)] for row, cell in lines], caption)

        def line(number: int, row: dict[str, str]) -> list[Any]:
            return [
                show(cells[number, column]) if (number, column) in cells else tag("th", text, scope="row")
                for column, text in row.items()
            ]

        headings = [table.headings.get(column, column) for column in table.rows[0]]
        return grid(headings, [line(number, row) for number, row in enumerate(table.rows, 1)], caption)

    def _framed(
        self, table: Table, title: str, show: Callable[[Cell], Any], *below: Html, fold: bool, id: str = ""
    ) -> Html:
        """A table with its caption and what stands below. The site finds it by its data-table, to offer a citation."""
        caption = join(tag("b", f"{title}. "), prose(f"{table.caption}."))
        shown = join(self._laid_out(table, show, "" if fold else caption), below)
        frame = {"id": id, "data_table": table.id}
        return folded(caption, shown, **frame) if fold else tag("div", shown, **frame)

    def _remarks(self, cells: list[Cell]) -> Html:
        """What shows each misprint to be one, and the findings on the cells that do not follow."""
        missed = {cell.id for cell in cells if cell.verdict not in FOLLOWS}
        links = [tag("li", tag("a", f.title, href=f"#{f.id}")) for f in self.report.findings if missed & set(f.cells)]
        slips = [
            tag("li", tag("a", cell.printed, href=f"#{cell.id}"), " is marked as a misprint: ", prose(cell.reason), ".")
            for cell in cells
            if cell.verdict == Verdict.MISPRINT
        ]
        listed = tag("ul", links, slips, class_="aside") if links or slips else join()
        return folded("Why these values do not follow", listed) if len(links + slips) > FEW else listed

    def table(self, label: str, *, fold: bool = False) -> Html:
        """A published table, each cell marked. A folded one shows computed values only where they differ."""
        table = self.paper.table(label)
        cells = self._cells_of(table)
        notes = aside(
            "A small figure below a value is what the paper's equations give.",
            f" The rule for rounding: {table.rounding}." if table.rounding else "",
            f" {INFERRED} marks a value from which we inferred something." if any(cell.used for cell in cells) else "",
        )
        below = legend(count_verdicts(cells)), notes, self._remarks(cells)
        return self._framed(
            table, table.title, lambda cell: marked(cell, every=not fold), *below, fold=fold, id=table.id
        )

    def key(self) -> Html:
        """What each mark in this paper's tables means, and how many cells have it."""
        counts = self.report.counts
        rows = [[words(badge(v)), f"{counts[v]:,}", words(MEANINGS[v])] for v in Verdict if counts[v]]
        return grid(["Mark", "Cells, with repeats", "Meaning"], rows)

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
        return next((text for text in (cell.printed, *column) if as_decimal(text) is not None), cell.printed)

    def corrected(self, *labels: str, fold: bool = False) -> Html:
        """Tables of corrected values, by default all. A printed value is struck out only if it is a fault."""
        faults = {id for found in self.report.findings if found.weight != Weight.NOTE for id in found.cells}

        def show(cell: Cell) -> Html:
            value = like(self._pattern(cell), cell.corrected)
            differs = cell.corrected is not None and value != cell.printed
            struck = differs and cell.id in faults
            printed = tag("small", tag("s", cell.printed) if struck else cell.printed) if differs else ""
            return tag("td", value or "–", printed, class_="changed" if struck else "", data_id=cell.id)

        return join(
            self._framed(table, f"{table.title}, corrected", show, aside(STRUCK_OUT), fold=fold)
            for table in (map(self.paper.table, labels) if labels else self.paper.tables)
        )

    def rerun(self, cells: tuple[Cell, ...], caption: str = "") -> Html:
        """The cells that ``accounts.rerun`` returns, each with its verdict and the reason."""

        def line(cell: Cell, above: str) -> list[Any]:
            table = self.paper.table(cell.table)
            place = table.title + ("" if cell.table == TEXT else f", row {cell.row}")
            return [
                words(
                    tag("a", prose(table.headings.get(cell.column, cell.column)), href=f"#{cell.id}"),
                    tag("small", place),
                ),
                cell.printed,
                like(cell.printed, cell.computed, 1) or "–",
                words(badge(cell.verdict), tag("small", "as above" if cell.reason == above else prose(cell.reason))),
            ]

        rows = map(line, cells, ["", *(cell.reason for cell in cells)])
        return grid(["Result", "Printed", "Recomputed", "Verdict"], rows, caption)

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
        chosen = [(self.report.check(f"eq-{name}"), (ours or {}).get(name)) for name in names]
        return join(
            join(tag("p", prose(item.says)), checks.compared(self._equations[item.id], item.holds, where or {}, form))
            for item, form in chosen
        )

    def claims(self) -> Html:
        """Whether each claim holds: the paper's own, and then ours."""
        return checks.claims(self._checks("claim"))

    def unchecked(self) -> Html:
        """The numbered equations and claims that have no check, with the reasons."""
        rows = [[words(name), words(reason)] for name, reason in self.paper.unchecked.items()]
        listed = folded(f"Not checked: {counted(len(rows), 'item')}, with the reasons", grid(["What", "Why not"], rows))
        return listed if rows else aside("We list no numbered equation or claim as unchecked.")

    def finding(self, number: int, *evidence: Any, fold: bool | None = None) -> Html:
        """A finding and those that share its cause, folded unless it is major.

        ``evidence`` is any table, figure or maths to show inside it.
        """
        found = self.report.finding(f"F{number}")
        parts = [
            findings.in_full(part, (), self.cite(part.id), (), fold=True)
            for part in self.report.findings
            if part.part_of == found.id
        ]
        fold = found.weight != Weight.MAJOR if fold is None else fold
        return findings.in_full(found, evidence, self.cite(found.id), parts, fold=fold)

    def other_findings(self, *shown: int) -> Html:
        """A folded line for each cause but those with these numbers, the weightiest first."""
        numbers = (int(found.id.rpartition("F")[2]) for weight in Weight for found in self.report.causes(weight))
        return join(self.finding(number) for number in numbers if number not in shown)

    def cite(self, id: str = "") -> Html:
        """The box that cites an id; by default, the whole chapter."""
        cited = [citations_of(self.paper.key)[id or self.paper.key]]
        return folded(
            "Cite this" if id else "Cite this chapter",
            tag("p", as_text(cited)),
            tag("pre", as_bibtex(cited)),
            class_="cite",
            data_id=cited[0].id,
        )
