"""Puts pieces of text into columns by where they stand, on a PDF's page or in text that is aligned by spaces."""

import re
from dataclasses import dataclass, replace

from optima.tables.cells import CURRENCY_SIGNS, DITTO, NOTE, NOTHING
from optima.tables.grid import Unusable, cell_at, filled

# A number, or what stands in for one.
NUMBER = re.compile(rf"[(\[]?(?:[-+−–] ?)?[{CURRENCY_SIGNS}]?[.,]?\d.*|(?i:{NOTHING}|(?:{DITTO})+)")
NOTE_START = rf"(?i:{NOTE})\b(?! that)|[*∗†‡]+\s*[^\W\d]|[a-f] ?[A-Z][a-z]+ [a-z]"


@dataclass(eq=False)
class Box:
    """A piece of text, or a drawn line. ``y`` is its baseline, and grows down the page. ``size`` is its em."""

    text: str
    left: float
    right: float
    y: float = 0
    size: float = 2  # As in plain text, whose characters are 1 wide.
    cause: str = ""  # Why its text cannot be trusted.

    def gap(self, other: "Box") -> float:
        """The space across the page between two boxes, which is negative if one is over the other."""
        return max(self.left, other.left) - min(self.right, other.right)


def _under(box: Box, columns: list[Box]) -> list[int]:
    """The columns that a box overlaps, or else the nearest."""
    gaps = [box.gap(column) for column in columns]
    return [at for at, gap in enumerate(gaps) if gap < 0] or [gaps.index(min(gaps))]


def _columns(body: list[list[Box]], headers: list[list[Box]]) -> list[Box]:
    """The stretches across the page that the body's cells fill, taking the fullest rows first.

    A heading that stands over none of them adds an empty column, if another heading stands over the nearest.
    """
    columns: list[Box] = []
    for line in [*sorted(body, key=len, reverse=True), *reversed(headers)]:
        for box in line:
            met = [column for column in columns if box.gap(column) < 0]
            if len(met) == 1:
                met[0].left, met[0].right = min(met[0].left, box.left), max(met[0].right, box.right)
            elif not met and (
                line not in headers
                or (len(line) != len(columns) and any(min(columns, key=box.gap).gap(other) < 0 for other in line))
            ):
                columns.append(replace(box))
    return sorted(columns, key=lambda column: column.left)


def _is_group(heading: Box, start: int, end: int, columns: list[Box], below: list[str]) -> bool:
    """Whether a run of the headings ``below`` repeats to the end, as in "Q T Q T", or a heading is centred over it.

    With no heading on either side of the run, the centring may be rough. A heading that is flush left is not centred.
    """
    left, right, size = columns[start].left, columns[end - 1].right, end - start
    slack = heading.size if below[start - 1] or cell_at(below, end) else (right - left) / 4
    is_centred = abs(left + right - heading.left - heading.right) / 2 < slack
    repeats = (len(below) - end) % size == 0 and below[start:end] == below[-size:] == below[-2 * size : -size]
    return repeats or (is_centred and all(heading.left != column.left for column in columns))


def _spanned(heading: Box, line: list[Box], columns: list[Box], below: list[str]) -> list[int]:
    """The widest group of columns that a heading can head. "% change" spans Q, T and Z, though it is only over T."""
    own = _under(heading, columns)
    free = set(filled(below)) - {at for box in line if box is not heading for at in _under(box, columns)}
    groups = [
        list(range(start, end))
        for start in range(1, own[0] + 1)[-12:]
        for end in range(own[-1] + 1, own[-1] + 13)
        if free.issuperset(range(start, end)) and _is_group(heading, start, end, columns, below)
    ]
    # "Total" over "cost", or "Change" over "(%)", is one heading on two lines.
    return own if re.match(r"[(\[]|[a-z]{3}", below[own[0]]) else max([own, *groups], key=len)


def _cell(boxes: list[Box], columns: list[Box]) -> str:
    """The boxes that a line has in one column."""
    text = " ".join(box.text for box in boxes)
    may_be_two = re.match(r"\W?\d\S* \W?\d", text) and (len(boxes) > 1 or len(_under(boxes[0], columns)) > 1)
    return (
        Unusable(text, "it is not clear whether it is one number or two")
        if may_be_two
        else next((Unusable(text, box.cause) for box in boxes if box.cause), text)
    )


def in_columns(lines: list[list[Box]]) -> list[list[str]]:
    """A row for each line, of which some have numbers. A cell that spans several columns is copied into each.

    The body ``start``s at the first line with nearly as many numbers as any, since headings may be numbers too.
    The rows are made from the bottom up, so that a heading can be fitted to the row below it. A title, which is
    words alone in their line, goes to the first column. Headings that are enough for all the columns from
    their first onwards take them in order, wherever they stand.
    """
    numbers = [sum(bool(NUMBER.fullmatch(box.text)) for box in line) for line in lines]
    start = next(at for at, count in enumerate(numbers) if count > 0.6 * max(numbers))
    body = [lines[start], *(line for at, line in enumerate(lines) if at > start and numbers[at] and len(line) > 1)]
    columns = _columns(body, headers=[line for line in lines if len(line) > 1 and line not in body])
    titles = [line[0] for at, line in enumerate(lines) if at > start and len(line) == 1 and not numbers[at]]
    rows: list[list[str]] = []
    for at, line in reversed(list(enumerate(lines))):
        # The first title, just above the body, differs from a heading only by standing where the other titles do.
        is_title = len(line) == 1 and any(line[0] is t or (0 < at == start - 1 and line[0].gap(t) < 0) for t in titles)
        below = max(rows[: max(1, start - at - 1)], key=lambda row: len(filled(row)), default=[])
        places = (
            {box: [column] for column, box in enumerate(line, 0 if is_title else len(columns) - len(line))}
            if is_title or (line and line not in body and 0 <= len(columns) - len(line) <= _under(line[0], columns)[0])
            else {box: _spanned(box, line, columns, below) if at < start else _under(box, columns) for box in line}
        )
        rows.insert(0, [_cell([box for box in line if n in places[box]], columns) for n in range(len(columns))])
    return rows
