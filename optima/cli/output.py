"""Where a command's data and messages go."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self, TextIO

from optima.cli.targets import refuse_input, refuse_target
from optima.errors import InputError, unknown
from optima.tables.stored import Stored
from optima.tables.writing import FIRST_SHEET, printable, replacing, write_csv, write_workbook
from optima.wording import yes_or_no

FORMATS = ("table", "json", "csv")
TABLE_FORMATS = ("table", "csv", "xlsx")
PLOTS = ("png", "svg", "pdf")
MOST_MESSAGES = 20
MEASURED_ROWS = 10_000  # Of a table on a screen, for the widths of its columns.


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def warn_all(lines: Sequence[str], total: int = 0) -> None:
    """The first few lines, and how many more there are of the ``total``."""
    for line in lines[:MOST_MESSAGES]:
        warn(line)
    if (more := (total or len(lines)) - MOST_MESSAGES) > 0:
        warn(f"... and {more:,} more")


def with_values(inputs: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={_shown(value) or 'none'}" for name, value in inputs.items())


def warn_defaults(inputs: Mapping[str, Any]) -> None:
    if inputs:
        warn(f"left at the example: {with_values(inputs)}")


@dataclass(frozen=True)
class Destination:
    """Every output of a command is written here. It replaces an older file only if, once written, it ``has_result``."""

    format: str
    path: Path | None
    has_result: Callable[[], bool] = lambda: True

    @classmethod
    def choose(
        cls, format: str | None, path: Path | None, formats: Sequence[str] = FORMATS, sheets: Iterable[str] = ()
    ) -> Self:
        """The stated format, or else the one that the file's name implies. As xlsx, it has these further ``sheets``."""
        suffix = path.suffix.lower().lstrip(".") if path else ""
        suffix = "html" if suffix == "htm" else suffix
        if format is None and suffix in ("xlsx", "xls", "tsv", "ods", "html", "pdf", "docx") and suffix not in formats:
            raise InputError(f"cannot write a .{suffix} file; the formats are {', '.join(formats)}")
        format = format or (suffix if suffix in formats else "table")
        if format not in formats:
            raise unknown("format", format, formats)
        if format == "xlsx" and not path and sys.stdout.isatty():
            raise InputError("xlsx is not text; name a file with --output")
        if path:
            refuse_target(path, [FIRST_SHEET, *sheets] if format == "xlsx" else [])
        return cls(format, path)

    def write(self, **writers: Callable[[Any], object]) -> None:
        """Hand the writer that is named after the format a file of text, or for xlsx and plots one of bytes."""
        write, binary = writers[self.format], self.format in ("xlsx", *PLOTS)
        if self.path:
            refuse_input(self.path)  # More has been read since it was chosen.
            with replacing(self.path, binary=binary, worth=self.has_result) as file:
                write(file)
            if not self.has_result():
                warn(f"there is no result, so any earlier {self.path} was left as it was")
        else:
            write(sys.stdout.buffer if binary else sys.stdout)


def write_table(file: TextIO, headings: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
    """Aligned columns, as wide as the first rows need. Nothing is cut short or read as markup."""
    lines = (list(map(printable, row)) for row in chain([headings], rows))
    head = list(islice(lines, MEASURED_ROWS))
    widths = [min(60, max(map(len, column))) for column in zip(*head, strict=True)]
    head.insert(1, [*("-" * width for width in widths[:-1]), "-" * len(head[0][-1])])
    file.writelines("  ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in chain(head, lines))


def table_writers(headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> dict[str, Callable[[Any], object]]:
    """A writer for each of ``TABLE_FORMATS``. ``None`` is an empty cell."""
    return {
        "table": lambda file: write_table(file, headings, ([yes_or_no(x) or _shown(x) for x in row] for row in rows)),
        "csv": lambda file: write_csv(file, headings, rows),
        "xlsx": lambda file: write_workbook(file, headings, rows),
    }


def _shown(value: Any) -> str:
    if isinstance(value, str | Stored):
        return value if isinstance(value, str) else value.shown()
    from optima.results import plain, readable  # It needs NumPy, which `optima list` can do without.

    return "" if plain(value) is None else readable(value)


@contextmanager
def progress(what: str, total: int | None, *, shown: bool = True) -> Iterator[Callable[[int], object]]:
    """A bar on standard error, when that is a terminal. It yields the function that advances it."""
    if not (shown and sys.stderr.isatty()):
        yield lambda steps: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(what, total=total)
        yield lambda steps: bar.advance(task, steps)
