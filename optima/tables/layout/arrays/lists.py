"""A list of numbers: a row, a column, or one column of a wider table."""

from optima.errors import InputError
from optima.tables.cells import is_number, is_unit, marks_of, numbers_with, unconverted, would_change
from optima.tables.layout.arrays.entries import Entries, LabelledArray, Vector, Wanted, in_unit, is_numbering, labels_of
from optima.tables.layout.arrays.periods import RUNNING, as_counts, check_periods, is_periods
from optima.tables.layout.commas import shifted_rows


def _choose(entries: Entries, wanted: Wanted, periods: bool) -> Vector:
    """The column that is headed as the list, or else the only one of numbers that does not just give the periods."""
    named = [column for column in entries.columns if wanted.match(column.heading)]
    numeric = [column for column in entries.columns if column.is_numeric]
    if entries.header and not entries.turned and (named or len(numeric) > 1):
        for number, cause, _ in shifted_rows(
            (list(entries.rows), list(entries.rows.values())),
            list(map(str, entries.header)),
            (named or numeric)[-1].place + 1,
            entries.grid.delimiter,
            wanted,
        ):
            raise InputError(f"{entries.grid.name}, row {number} {cause}")
    found = named or [column for column in numeric if len(numeric) == 1 or not is_periods(column)]
    found = [column for column in found if not (periods and RUNNING.search(column.heading))] or found
    found = [column for column in found if column.heading.casefold() == wanted.column.name] or found
    if len(found) != 1:
        raise InputError(f"{entries.grid.name} has several columns of numbers; head the right one {wanted.column.name}")
    return found[0]


def _refuse_units(column: Vector, wanted: Wanted) -> None:
    """Refuse units in the list, or in a column of them beside it, unless all are the same and change nothing."""
    texts = [str(cell).strip() for cell in column.cells]
    if (
        wanted.match(column.heading)
        or column.heading.casefold() in ("unit", "units")
        or all(map(is_unit, filter(None, texts)))
    ):
        units = [text if text.strip("0123456789., ") and is_unit(text) else "" for text in texts]  # 1000 is a number.
        usual = unconverted(max(units), wanted.column.unit)
        column.refuse(
            [
                bool(u) and (would_change(u, wanted.column.unit) or unconverted(u, wanted.column.unit) != usual)
                for u in units
            ],
            f"this unit may change what the numbers mean. Give one for all, as in '{wanted.column.name} (thousands)'",
        )


def read_list(entries: Entries, wanted: Wanted, periods: bool) -> LabelledArray:
    """With ``periods``, the entries are counts in equal periods."""
    column = _choose(entries, wanted, periods)
    beside = [other for other in entries.columns if other is not column and not wanted.is_kept(other.heading)]
    for each in (column, *beside):
        _refuse_units(each, wanted)
    values = column.values(numbers_with(marks_of([column.cells]), entries.grid.shown_delimiter, wanted.reading))
    told = (
        f"{'the steps of ' if periods and RUNNING.search(column.heading) else ''}a list of {len(values):,} "
        f"from {entries.grid.name}, {column.title}"
    )
    if periods:
        counts = as_counts(column, values, wanted)
        shown = {other: f"; {other.title} {how}" for other in beside if (how := check_periods(other, counts))}
        return entries.array(counts, [()], told + "".join(shown.values()), [column, *shown])
    label = next(
        (
            other
            for other in entries.columns
            if other is not column
            and labels_of(other.cells)
            and (not any(map(is_number, other.cells)) or is_numbering(other.cells))
        ),
        None,
    )
    return entries.array(
        in_unit(values, wanted.match(column.heading)), [labels_of(label.cells) if label else ()], told, [column, label]
    )
