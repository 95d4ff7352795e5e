"""Rebuilds a table that a PDF gave up with one cell to a line.

Its lines are taken in ``runs`` of words and of numbers by turns, starting with words.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from optima.errors import InputError
from optima.tables.cells import GridCell, Role, Vocabulary
from optima.tables.grid import Grid, grid_of

UNCLEAR = "the text has one cell to a line, and it is not clear which cells make a row; give each row a line"


def _is_value(text: str) -> bool:
    return GridCell(0, 0, text).is_value or GridCell(0, 0, text).is_gap


def _by_rows(runs: Sequence[list[str]], vocabulary: Vocabulary) -> Iterator[list[str]]:
    """The header ends with an output, and reaches back over names that do not repeat."""
    labels = list(map(vocabulary.label, runs[0]))
    start = end = max((at for at, label in enumerate(labels, 1) if label.output), default=0)
    meanings = [(one.match.name, one.match.change) if one.match else one.role for one in labels]
    while start and meanings[start - 1] and meanings[start - 1] not in meanings[start:end]:
        start -= 1
    names = int(Role.PARAMETER in meanings[start : start + 1])  # How many columns hold words.
    width = end - start - names
    # A heading that comes twice would be cut off, with all before it.
    if width < 2 or (start and meanings[start - 1]) or any(len(values) % width for values in runs[1::2]):
        raise InputError(UNCLEAR)
    yield from (*([text] for text in runs[0][:start]), runs[0][start:end])
    for titles, values in zip([runs[0][end:], *runs[2::2]], runs[1::2], strict=False):
        yield from ([text] for text in titles[: len(titles) - names])
        yield from (
            [titles[-1] if titles and not at else ""] * names + values[at : at + width]
            for at in range(0, len(values), width)
        )


def _by_columns(runs: Sequence[list[str]]) -> list[list[str]]:
    """Each heading is followed by all its values."""
    if len({len(values) for values in runs[1::2]}) > 1 or any(len(names) > 1 for names in runs[2:-1:2]):
        raise InputError(UNCLEAR)
    columns = [[names[-1], *values] for names, values in zip(runs[::2], runs[1::2], strict=False)]
    return [*([text] for text in runs[0][:-1]), *map(list, zip(*columns, strict=True))]


def folded(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """The table in rows, if the grid is one long column that holds several headings. Otherwise the grid itself."""
    lines = [",".join(map(str, row)).strip(", ") for row in grid.rows]  # The comma in 1,250 may have parted it.
    is_one_column = all(_is_value(line) or line in map(str, row) for line, row in zip(lines, grid.rows, strict=True))
    runs = [list(run) for _, run in groupby(lines, _is_value)] if is_one_column else []
    labels = [vocabulary.label(text) for run in runs[::2] for text in run]
    names = {label.match.name if label.match else label.role for label in labels} - {None}
    if len(runs) < 2 or len(names) < 2 or _is_value(lines[0]) or not any(label.output for label in labels):
        return grid
    rows = (
        _by_columns(runs)
        if any(vocabulary.label(run[-1]).output for run in runs[2:-1:2])
        else _by_rows(runs, vocabulary)
    )
    below = [[text] for text in runs[-1]] if len(runs) % 2 else []
    return grid_of(
        grid.name,
        [*rows, *below],
        notes=[*grid.notes, "the text has one cell to a line, so rows are numbered as they were put together"],
    )
