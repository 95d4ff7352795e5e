"""What a caller may say about a file, and the limits on any file."""

from dataclasses import dataclass

from optima.errors import InputError

MOST_BYTES = 1_000_000_000
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 5_000
MOST_CELLS = 100_000_000
MOST_ARRAY_CELLS = 10_100_000  # Of a matrix or a list, which is held whole: ten million entries, and their labels.
MOST_AUDITED_CELLS = 1_000_000  # An audit holds its table in memory, with a verdict for each value.
MOST_MARKUP = 2_000_000  # Characters of LaTeX, Markdown or pasted text, which are parsed whole.
MOST_PRINTED_COLUMNS, MOST_PRINTED_CELLS = 200, 200_000  # Of a table in a document.
MOST_PDF_BYTES, MOST_PDF_PAGES = 100_000_000, 300
MOST_LINE = 4_000_000  # Characters.
BLOCK_CELLS = 100_000  # A long file is held in memory this much at a time.


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Settles what a file leaves open.

    ``decimal`` is "." or ",". ``empty`` is "refuse", or "example" to give an empty input cell the paper's
    value. ``keep`` names columns to pass through although they look like an input. Each of ``columns`` says what
    a heading means, as ``"HEADING=NAME"`` or ``"HEADING=NAME (unit)"``.
    """

    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    empty: str = "refuse"
    keep: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, given in (("keep", self.keep), ("columns", self.columns)):
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given or ()))
        object.__setattr__(self, "delimiter", "\t" if self.delimiter in ("tab", r"\t") else self.delimiter)
        unmapped = [pair for pair in self.columns if not all(part.strip() for part in pair.rpartition("="))]
        for holds, rule in (
            (self.decimal in (None, ".", ","), f"decimal must be '.' or ',', got {self.decimal!r}"),
            (self.empty in ("refuse", "example"), f"empty must be 'refuse' or 'example', got {self.empty!r}"),
            (not unmapped, f"a column is mapped as HEADING=NAME, got {', '.join(map(repr, unmapped))}"),
            (
                self.delimiter is None or (len(self.delimiter) == 1 and self.delimiter not in '"\r\n'),
                f"delimiter must be one character or 'tab', got {self.delimiter!r}",
            ),
        ):
            if not holds:
                raise InputError(rule)


def within(count: int, limit: int, what: str, name: str) -> None:
    if count > limit:
        raise InputError(f"{name} is over the limit of {limit:,} {what}; split it into smaller files")
