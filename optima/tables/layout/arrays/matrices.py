"""A matrix, with any labels, and perhaps a list in each margin."""

from optima.tables.cells import marks_of, numbers_with
from optima.tables.layout.arrays.entries import CORNER, Entries, LabelledArray, Vector, Wanted, in_unit, labels_of
from optima.tables.layout.remarks import is_summary


def _columns(entries: Entries) -> tuple[list[Vector], Vector | None]:
    """The columns of numbers, without any of totals, and the nearest one that labels the rows."""
    places = [column.place for column in entries.columns if column.is_numeric]
    first = next(column for column in entries.columns if column.is_numeric or labels_of(column.cells))
    if (
        entries.header
        and CORNER.fullmatch(first.heading)
        and all(str(cell).strip().isdecimal() for cell in first.cells)
    ):
        places = places[1:] or places  # Whole numbers under "from" are labels.
    outer = [*reversed(entries.columns[: places[0]]), *entries.columns[places[-1] + 1 :]]
    return (
        [column for column in entries.columns[places[0] : places[-1] + 1] if not is_summary([column.heading])],
        next((column for column in outer if labels_of(column.cells)), None),
    )


def read_matrix(entries: Entries, margins: list[Wanted]) -> LabelledArray:
    """``margins`` are the lists that a tableau may have beside the matrix, and under it."""
    columns, label = _columns(entries)
    numbers = numbers_with(
        marks_of(column.cells for column in columns), entries.grid.shown_delimiter, entries.wanted.reading
    )
    beside = margins[0].match(columns[-1].heading) if margins and len(columns) > 1 else None
    under = margins[1].match(label.cells[-1]) if margins and label and columns else None
    inner, height = columns[:-1] if beside else columns, len(entries.rows) - bool(under)
    rows = list(map(list, zip(*(column.values(numbers) for column in inner), strict=True)))
    labels = [labels_of(label.cells[:height]) if label else (), labels_of([column.heading for column in inner])]
    struck = sum(row.count(float("inf")) for row in rows)
    told = [
        f"a {height} by {len(inner)} matrix from {entries.grid.name}",
        *([f"{struck:,} struck out"] if struck else []),
        *(f"{match.name} from its margin" for match in (beside, under) if match),
    ]
    matrix = entries.array(rows[:height], labels, "; ".join(told), [*columns, label])
    if beside:
        matrix.margins[beside.name] = LabelledArray(
            matrix.source, in_unit(columns[-1].values(numbers, height), beside), labels[:1]
        )
    if under:
        matrix.margins[under.name] = LabelledArray(matrix.source, in_unit(rows[-1], under), labels[1:])
    return matrix
