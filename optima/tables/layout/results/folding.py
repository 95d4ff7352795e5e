"""Rebuilds a table that a PDF gave up with one cell to a line."""

from collections.abc import Sequence
from itertools import groupby, takewhile

from optima.errors import InputError
from optima.tables.cells import GridCell, Role, Vocabulary
from optima.tables.grid import Grid, filled, grid_of

UNCLEAR = "the text has one cell to a line, and it is not clear which cells make a row; give each row a line"


def _is_value(text: str) -> bool:
    cell = GridCell(0, 0, text)
    return cell.is_value or cell.is_gap


def _by_rows(runs: Sequence[list[str]], vocabulary: Vocabulary) -> list[list[str]] | None:
    """The header ends with an output, and reaches back over names that do not repeat."""
    labels = [vocabulary.label(text) for text in runs[0]]
    start = end = max((at for at, label in enumerate(labels, 1) if label.output), default=0)
    meanings = [(one.match.name, one.match.change) if one.match else one.role for one in labels]
    while start and meanings[start - 1] and meanings[start - 1] not in meanings[start:end]:
        start -= 1
    has_names = Role.PARAMETER in meanings[start : start + 1]
    width = end - start - has_names
    if width < 2 or any(len(values) % width for values in runs[1::2]):
        return None
    rows = [*([text] for text in runs[0][:start]), runs[0][start:end]]
    for titles, values in zip([runs[0][end:], *runs[2::2]], runs[1::2], strict=False):
        name = [titles[-1] if titles else ""] if has_names else []
        rows += [[text] for text in titles[: len(titles) - len(name)]]
        for at in range(0, len(values), width):
            rows.append([*name, *values[at : at + width]])
            name = [""] * len(name)
    return rows


def _by_columns(runs: Sequence[list[str]]) -> list[list[str]] | None:
    """Each heading is followed by all its values."""
    if len({len(values) for values in runs[1::2]}) > 1 or any(len(names) > 1 for names in runs[2:-1:2]):
        return None
    columns = [[names[-1], *values] for names, values in zip(runs[::2], runs[1::2], strict=False)]
    return [*([text] for text in runs[0][:-1]), *map(list, zip(*columns, strict=True))]


def folded(grid: Grid, vocabulary: Vocabulary) -> Grid | None:
    """The table in rows, if the grid is one long column that holds several headings."""
    # The comma in 1,250 may have been taken for a delimiter.
    cells = ([str(row[place]) for place in filled(row)] for row in grid.rows)
    lines = [",".join(row) for row in takewhile(lambda row: len(row) == 1 or _is_value(",".join(row)), cells)]
    if len(lines) < len(grid.rows) or _is_value(lines[0]):
        return None
    runs = [list(run) for _, run in groupby(lines, _is_value)]
    labels = [vocabulary.label(text) for run in runs[::2] for text in run]
    names = {label.match.name if label.match else label.role for label in labels} - {None}
    if len(runs) < 2 or len(names) < 2 or not any(label.output for label in labels):
        return None
    is_by_columns = any(vocabulary.label(run[-1]).output for run in runs[2:-1:2])
    if not (rows := _by_columns(runs) if is_by_columns else _by_rows(runs, vocabulary)):
        raise InputError(UNCLEAR)
    table = grid_of(grid.name, [*rows, *([text] for text in (runs[-1] if len(runs) % 2 else ()))])
    table.notes += [*grid.notes, "the text has one cell to a line, so rows are numbered as they were put together"]
    return table
