"""Puts pieces of text into columns by where they stand, on a PDF's page or in text that is aligned by spaces."""

import re
from dataclasses import dataclass, replace

from optima.tables.cells import DITTO, NOTE, NOTHING
from optima.tables.grid import Unusable, filled

NUMBER = re.compile(rf"[(\[]?(?:[-+−–] ?)?[$€£₹]?[.,]?\d.*|(?i:{NOTHING}|(?:{DITTO})+)")  # Or what stands in for one.
NOTE_START = rf"(?i:{NOTE})\b|[*∗†‡]+\s*[^\W\d]|[a-f] ?[A-Z][a-z]+ [a-z]"


@dataclass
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


def _columns(body: list[list[Box]], others: list[list[Box]]) -> list[Box]:
    """The stretches that the body's cells fill. A heading adds one only if another heading has taken the nearest."""
    columns: list[Box] = []
    for at, line in enumerate([*sorted(body, key=len, reverse=True), *reversed(others)]):
        for box in line:
            met = [column for column in columns if box.gap(column) < 0]
            if len(met) == 1:
                met[0].left, met[0].right = min(met[0].left, box.left), max(met[0].right, box.right)
            elif not met and (
                at < len(body)
                or (len(line) != len(columns) and any(min(columns, key=box.gap).gap(other) < 0 for other in line))
            ):
                columns.append(replace(box))
    return sorted(columns, key=lambda column: column.left)


def _spanned(heading: Box, line: list[Box], columns: list[Box], below: list[str]) -> list[int]:
    """The columns of a heading: the widest run of the headings ``below`` that repeats, or that it is centred over."""
    own = _under(heading, columns)
    free = set(filled(below)) - {at for box in line if box is not heading for at in _under(box, columns)}

    def fits(start: int, end: int) -> bool:
        left, right, count = columns[start].left, columns[end - 1].right, end - start
        repeats = (len(below) - end) % count == 0 and below[start:end] == below[-count:] == below[-2 * count : -count]
        # A run with no heading on either side of it is a group, so the centring may be rough.
        slack = heading.size if below[start - 1] or any(below[end : end + 1]) else (right - left) / 4
        is_centred = abs(left + right - heading.left - heading.right) / 2 < slack
        return free.issuperset(range(start, end)) and (repeats or (is_centred and heading.left != columns[own[0]].left))

    starts, ends = range(1, own[0] + 1)[-12:], range(own[-1] + 1, len(columns) + 1)[:12]
    runs = [list(range(start, end)) for start in starts for end in ends if fits(start, end)]
    # "Total" over "cost", or "Change" over "(%)", is one heading on two lines.
    return own if re.match(r"[(\[]|[a-z]{3}", below[own[0]]) else max([own, *runs], key=len)


def _cell(boxes: list[Box], columns: list[Box]) -> str:
    """The boxes that a line has in one column."""
    text = " ".join(box.text for box in boxes)
    if re.match(r"\W?\d\S* \W?\d", text) and (len(boxes) > 1 or len(_under(boxes[0], columns)) > 1):
        return Unusable(text, "it is not clear whether it is one number or two")
    return next((Unusable(text, box.cause) for box in boxes if box.cause), text)


def in_columns(lines: list[list[Box]]) -> list[list[str]]:
    """A row for each line, of which some have numbers. A cell that spans several columns is copied into each."""
    numbers = [sum(bool(NUMBER.fullmatch(box.text)) for box in line) for line in lines]
    start = next(at for at, count in enumerate(numbers) if count > 0.6 * max(numbers))  # Headings may be numbers too.
    is_body = [at == start or (at > start and numbers[at] > 0 and len(line) > 1) for at, line in enumerate(lines)]
    columns = _columns(
        body=[line for at, line in enumerate(lines) if is_body[at]],
        others=[line for at, line in enumerate(lines) if len(line) > 1 and not is_body[at]],
    )
    rows: list[list[str]] = []
    for number, line in reversed(list(enumerate(lines))):
        if len(line) == len(columns) and not is_body[number]:
            places = [[at] for at in range(len(line))]
        elif number < start and (len(line) != 1 or 0 not in _under(line[0], columns)):
            below = max(rows[: max(1, start - number - 1)], key=lambda row: len(filled(row)))
            places = [_spanned(box, line, columns, below) for box in line]
        else:  # A title, which is alone in its line, is not copied.
            places = [_under(box, columns)[: None if len(line) > 1 else 1] for box in line]
        cells = [[box for box, own in zip(line, places, strict=True) if at in own] for at in range(len(columns))]
        rows.insert(0, [_cell(boxes, columns) for boxes in cells])
    return rows
