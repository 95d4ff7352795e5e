"""What each paper's folder declares. Its ``__init__.py`` takes ``Table`` from here too, as the kit is slow to load."""

# mypy: implicit-reexport
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from optima.checking.report import Cell
from optima.checking.tables import TEXT, Printed, Row, Table
from optima.errors import unknown


@dataclass(frozen=True)
class Reference:
    """A paper's citation, with only what our copy shows. ``authors`` are written "Family, Given"."""

    authors: tuple[str, ...]
    title: str
    year: int
    journal: str = ""
    volume: str = ""
    issue: str = ""
    pages: str = ""
    book: str = ""
    editors: tuple[str, ...] = ()
    publisher: str = ""
    isbn: str = ""
    doi: str = ""

    @property
    def short(self) -> str:
        """As it is cited in a sentence."""
        names = [author.split(",")[0] for author in self.authors]
        return f"{names[0] + ' et al.' if len(names) > 2 else ' and '.join(names)} ({self.year})"

    def __str__(self) -> str:
        if self.book:
            home = f"In {spoken(self.editors)} (eds), {self.book}, {self.publisher}"
        else:
            home = f"{self.journal} {self.volume}".strip() + (f"({self.issue})" if self.issue else "")
        pages = f", {'pp. ' if '-' in self.pages else 'from p. '}{self.pages}" if self.pages else ""
        return f"{spoken(self.authors)} ({self.year}). {self.title}. {home}{pages}." + f" doi:{self.doi}" * bool(
            self.doi
        )


def spoken(names: Sequence[str]) -> str:
    """Names as a list in prose, given names first."""
    *others, last = (" ".join(reversed(name.split(", "))) for name in names)
    return f"{', '.join(others)} and {last}" if others else last


@dataclass(frozen=True, eq=False)
class Paper:
    """A paper: its citation, its topic in a few words, the models that it gave us, and its tables.

    ``omits`` describes each input that it does not state, by name: only these may be inferred.
    ``headline`` holds the ids, without the key, of the cells and claims that it offers as its main results.
    ``sentence`` is our summary, and has no computed number. ``caveat`` says what the worst headline error
    rests on, if the paper can be read in another way. ``unchecked`` gives the reason for each
    numbered equation or claim that has no check.

    ``file`` is the ``__init__.py`` of its folder. That may also hold ``cells.py`` (see ``accounts``), ``checks.py``
    with ``equations(paper)`` and ``claims(paper)``, and ``findings.py`` with ``findings(paper, report)``. They are
    imported only when the paper is checked.
    """

    file: str
    reference: Reference
    topic: str
    models: tuple[str, ...]
    tables: tuple[Table, ...] = ()
    omits: Mapping[str, str] = field(default_factory=dict)
    headline: tuple[str, ...] = ()
    sentence: str = ""
    caveat: str = ""
    unchecked: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tables", tuple(replace(table, folder=self.folder) for table in self.tables))

    @property
    def folder(self) -> Path:
        return Path(self.file).parent

    @property
    def key(self) -> str:
        return self.folder.name

    @cached_property
    def cells(self) -> list[Printed]:
        return [cell for table in self.tables for cell in table.cells]

    @property
    def result_rows(self) -> list[Row]:
        return [row for table in self.tables for row in table.result_rows.values()]

    @property
    def rules(self) -> dict[str, str]:
        """Each table's declared rounding."""
        return {table.label: table.rounding for table in self.tables}

    def table(self, label: str) -> Table:
        tables = {table.label: table for table in self.tables}
        if label not in tables:
            raise unknown(f"table of {self.key}", label, tables)
        return tables[label]

    def place(self, cell: Cell) -> str:
        """Where a cell is printed, in words."""
        table = self.table(cell.table)
        if table.label == TEXT:
            return f"running text, {table.cells[cell.row - 1].keys['meaning']}"
        return f"{table.title}, row {cell.row}, column {table.headings.get(cell.column, cell.column)}"

    def copy(self, altered: Mapping[str, str] | None = None) -> Self:
        """The same paper, for which nothing is cached yet. ``altered`` gives other text for some cells, by id."""
        return replace(self, tables=tuple(replace(table, altered=altered or table.altered) for table in self.tables))

    def part(self, module: str, function: str, *default: Any) -> Any:
        """A function from the paper's folder. With a ``default``, the function or its whole file may be missing."""
        if default and not (self.folder / f"{module}.py").exists():
            return default[0]
        return getattr(import_module(f"optima.papers.{self.key}.{module}"), function, *default)

    def equations(self) -> list[Any]:
        """Each printed ``Equation``."""
        return list(self.part("checks", "equations", lambda paper: ())(self))
