"""Finds each printed value in a grid, with the clues to what it is: from its column, its row and the captions.

Every shape of table is read by this one route. A table on its side is turned first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, groupby, pairwise

from optima.auditing.clues import AMOUNTS, Account, Clue, Says, clues_of, named
from optima.auditing.columns import Header, Section
from optima.auditing.panels import Line, Panel, Row, Table
from optima.auditing.stubs import Stubs
from optima.tables.cells.figures import Spot, is_ditto, is_figure, is_footnote
from optima.tables.cells.labels import Vocabulary
from optima.tables.formats.pasted import SPACES
from optima.tables.grid import HEAD
from optima.tables.layout.commas import spills
from optima.tables.layout.remarks import SCALE, is_summary
from optima.tables.options import Reading
from optima.wording import quoted


@dataclass
class Found:
    """A printed value. ``row`` counts the rows of results from 1, and values of one ``series`` are of one kind."""

    spot: Spot
    row: int
    series: tuple[int, ...]
    clues: list[Clue]
    hints: Sequence[Clue]  # Outputs that a caption names, for a value that has none.
    unread: Sequence[Spot]  # What its row and column hold that was not understood.
    doubt: str = ""  # Why it gets no verdict, if it does not follow.


def _centred(body: list[Row | Line]) -> list[Row | Line]:
    """The body with each title before its group, if a PDF set them all in the middle of theirs."""
    sizes = [len(list(rows)) for is_line, rows in groupby(body, lambda row: isinstance(row, Line)) if not is_line]
    titles = [row for row in body if isinstance(row, Line)]
    if not titles or sizes != [sizes[0], *[2 * sizes[0]] * (len(titles) - 1), sizes[0]]:
        return body
    rows, size = [row for row in body if not isinstance(row, Line)], 2 * sizes[0]
    centred: list[Row | Line] = []
    for at, title in enumerate(titles):
        centred += [title, *rows[at * size : (at + 1) * size]]
    return centred


class LayoutReader:
    def __init__(self, words: Vocabulary, reading: Reading, account: Account) -> None:
        self.words, self.reading, self.account = words, reading, account
        self.panels = self.rows = 0

    def _said(self, line: Line, *, must_read: bool = False) -> list[Clue]:
        """The clues in a line of prose. One that stands among the rows is there for a reason, so it must be read."""
        label, spot = self.words.label(line.text), next(spot for spot in line.spots if not spot.is_empty)
        clues = [clue for clue in clues_of(label, spot) if clue.says is not Says.BASE_ROW]
        names = [match.name for match in named(clues, Says.SETTING)]
        for word in label.strangers:
            self.account.doubt_word(spot, word)
        if any("%" not in words and "cent" not in words for words in SCALE.findall(line.text)):
            cause = "it is not clear which numbers are scaled. Put the unit in their heading, as in 'cost (thousands)'"
            self.account.doubt(spot, cause, tolerated=0.1)
        if names and (is_footnote(line.text) or len(set(names)) < len(names)):
            cause = f"{quoted(line.text)} does not say which rows have these inputs. Give them a column"
            self.account.doubt(spot, cause)
            return []
        if clues:
            self.account.use(line.spots)
        elif must_read and not (label.is_known or self.words.headings.is_kept(line.text) or "ontinued" in line.text):
            self.account.doubt_word(spot, line.text)
        return clues

    def _listed_inputs(self, panel: Panel) -> list[Clue]:
        """The base case, from a panel without results: inputs beside their values, or above them."""
        pairs = [pair for row in panel.rows for pair in pairwise(spot for spot in row if not spot.is_empty)]
        if len(panel.rows) == 1:
            pairs += zip(panel.header[-1], panel.rows[0], strict=True)
        given = [(name, value, self.words.label(name.text).input) for name, value in pairs if is_figure(value)]
        clues = [Clue(Says.SETTING, value, match, value.cell) for _, value, match in given if match]
        if len({clue.match.name for clue in clues if clue.match}) < len(clues):
            return []
        self.account.use(spot for name, value, match in given if match for spot in (name, value))
        return clues

    def table(self, table: Table) -> list[Found]:
        found: list[Found] = []
        notes = [clue for line in table.after for clue in self._said(line) if clue.says is Says.SETTING]
        settings: list[Clue] = []
        hints: list[Clue] = []
        for panel in table.panels:
            header = Header(panel, self.words, self.account)
            sections = header.sections()
            lead = [clue for line in panel.lead for clue in self._said(line)]
            settings = [*settings, *(clue for clue in lead if clue.says is Says.SETTING)]
            spoken = [(line, match) for line in panel.lead for match in self.words.outputs_in(line.text)]
            hints = header.outputs or [Clue(Says.OUTPUT, line.spots[0], match) for line, match in spoken] or hints
            if not sections:
                settings += self._listed_inputs(panel)
            else:
                parameters = [clue._replace(is_title=True) for clue in lead if clue.says is Says.PARAMETER]
                found += self._panel(panel, sections, [*notes, *settings, *parameters], hints)
        return found

    def _titles(self, panel: Panel, has_parameter: bool) -> tuple[list[range], list[list[Clue]]]:
        """The runs of rows between the titles of sections, and what those titles say of each row."""
        runs, said, current = list[range](), list[list[Clue]](), list[Clue]()
        body = panel.body if has_parameter else _centred(panel.body)
        is_sectioned = any(isinstance(row, Line) for row in dropwhile(lambda row: isinstance(row, Line), body))
        for is_line, group in groupby(body, lambda row: isinstance(row, Line)):
            rows = list(group)
            if not is_line:
                runs.append(range(len(said), len(said) + len(rows)))
                said += [current] * len(rows)
                continue
            titles = [row for row in rows if isinstance(row, Line)]
            new = [c._replace(is_title=True) for title in titles for c in self._said(title, must_read=is_sectioned)]
            # A title ends only those of its own kind, so that sections can be nested.
            ended = {clue.says for clue in new} or {Says.PARAMETER}
            current = [*(clue for clue in current if clue.says not in ended), *new]
            if new and runs and len(runs[0]) > 1 and not said[0] and not has_parameter:
                cause = "the first rows have no title, so it is not clear which rows this one covers. Put it above them"
                self.account.doubt(new[0].spot, cause, tolerated=0.2)
        return runs, said

    def _panel(
        self, panel: Panel, sections: Sequence[Section], context: list[Clue], hints: Sequence[Clue]
    ) -> Iterator[Found]:
        columns = [column for section in sections for column in section.stubs]
        has_parameter = any(clue.says is Says.PARAMETER for clue in context) or any(
            column.input or any(self.words.label(spot.text).input for spot in column.cells[:HEAD]) for column in columns
        )
        runs, titles = self._titles(panel, has_parameter)
        titled = any(clue.says is Says.PARAMETER or clue.is_title for clues in (context, *titles) for clue in clues)
        fill = self.reading.empty == "example"
        stubs = [Stubs(section, runs, self.words, self.account, fill=fill, titled=titled) for section in sections]
        self.panels += 1
        faults, doubts = self._shifted(panel, sections)
        for at, row in enumerate(panel.rows):
            self.rows += 1
            is_stray = len(row) > 2 and not row[0].is_empty and all(spot.is_empty for spot in row[1:])
            if is_stray or is_summary([spot.cell for spot in row]):
                self.account.used -= {(spot.number, spot.column) for spot in row}
                continue
            for section, stub in zip(sections, stubs, strict=True):
                clues = _under_title(titles[at], stub, stub.clues[at])
                if all(column.cells[at].is_empty for column in (*section.results, *section.stubs)):
                    continue  # The table beside it is longer.
                unread = [column.cells[at] for column in stub.unread]
                for column in section.results:
                    spot = column.cells[at]
                    if is_ditto(spot) and at:
                        spot = column.cells[at] = spot._replace(cell=column.cells[at - 1].cell)
                    self.account.use([spot])
                    said = [*context, *column.clues, *clues, *filter(None, [faults.get(spot.number)])]
                    doubt = doubts.get(spot.number, "")
                    yield Found(spot, self.rows, (self.panels, column.at), said, hints, unread, doubt)

    def _shifted(self, panel: Panel, sections: Sequence[Section]) -> tuple[dict[int, Clue], dict[int, str]]:
        """A fault for each row whose cells are not under their headings, and a doubt for each that may not be."""
        grid, results = self.account.grid, [column for section in sections for column in section.results]
        if grid.delimiter == SPACES:
            spots = [spot for column in results for spot in column.cells if spot.is_empty]
            cause = "a value is missing from this row, and pasted text does not show which; put a dash for it"
            return {spot.number: Clue(Says.FAULT, spot, None, cause) for spot in reversed(spots)}, {}
        if self.account.is_transposed or not grid.delimiter:
            return {}, {}
        heads = {spot.column: spot.text for row in panel.header for spot in row if not spot.is_empty}
        header = [heads.get(place, "") for place in range(max(heads) + 1)]
        keys = [column for section in sections for column in section.stubs if column.input or column.role]
        after = max(column.cells[0].column for column in (*results, *keys)) + 1
        body = [row for row in panel.rows if not is_summary([spot.cell for spot in row])]
        ends = {row[0].number: next(spot for spot in reversed(row) if not spot.is_empty) for row in body}
        rows = [row for number, row in zip(grid.numbers, grid.rows, strict=True) if number in ends]
        found = list(spills((list(ends), rows), header, after, grid.delimiter, self.words.headings))
        faults = {n: Clue(Says.FAULT, ends[n], None, f"the row {cause}") for n, cause, is_sure in found if is_sure}
        return faults, {number: f"the row {cause}" for number, cause, _ in found}


def _under_title(title: list[Clue], stubs: Stubs, clues: list[Clue]) -> list[Clue]:
    """The clues of a row with those of its title, which may name the input of the table's one column of amounts."""
    inputs = named(title, Says.PARAMETER)
    own = stubs.keys[0].input if len(stubs.keys) == 1 and not stubs.is_loose else None
    if inputs and own and own.name != inputs[-1].name:
        clues = [clue._replace(match=inputs[-1]) if clue.says in AMOUNTS else clue for clue in clues]
    return [*title, *clues]
