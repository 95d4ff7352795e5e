"""Puts pieces of text into columns by where they stand, on a PDF's page or in text that is aligned by spaces."""

import re
from dataclasses import dataclass, replace
from itertools import combinations

from optima.tables.cells.marks import DITTO, NOTE, NOTHING
from optima.tables.grid import Unusable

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


def count_numbers(line: list[Box]) -> int:
    return sum(bool(NUMBER.fullmatch(box.text)) for box in line)


def _under(box: Box, columns: list[Box]) -> list[int]:
    """The columns that a box overlaps, or else the nearest."""
    gaps = [box.gap(column) for column in columns]
    return [at for at, gap in enumerate(gaps) if gap < 0] or [gaps.index(min(gaps))]


def _columns(body: list[list[Box]], headings: list[list[Box]]) -> list[Box]:
    """The stretches that the body's cells fill, and those of headings that have nothing under them."""
    columns: list[Box] = []
    for line in [*sorted(body, key=len, reverse=True), *reversed(headings)]:
        for box in line:
            met = [column for column in columns if box.gap(column) < 0]
            if len(met) == 1:
                met[0].left = min(met[0].left, box.left)
                met[0].right = max(met[0].right, box.right)
            elif not met and (line in body or _is_extra(box, line, columns)):
                columns.append(replace(box))
    return sorted(columns, key=lambda column: column.left)


def _is_extra(heading: Box, line: list[Box], columns: list[Box]) -> bool:
    """Whether a heading needs a column of its own, as another has taken the nearest."""
    return len(line) != len(columns) and any(box.gap(min(columns, key=heading.gap)) < 0 for box in line)


def _spanned(heading: Box, line: list[Box], columns: list[Box], below: list[str]) -> list[int]:
    """The columns of a heading: the widest run of the headings ``below`` that repeats, or that it is centred over."""
    own = _under(heading, columns)
    taken = {at for box in line if box is not heading for at in _under(box, columns)}
    runs = [own]
    for start, end in combinations(range(1, len(columns) + 1), 2):
        run, width = list(range(start, end)), end - start
        repeats = (len(below) - end) % width == 0 and below[start:end] == below[-width:] == below[-2 * width : -width]
        offset = (columns[start].left + columns[end - 1].right - heading.left - heading.right) / 2
        is_centred = abs(offset) < heading.size and heading.left != columns[own[0]].left
        if (repeats or is_centred) and set(own) <= set(run) and all(below[start:end]) and taken.isdisjoint(run):
            runs.append(run)
    # "Total" over "cost", or "Change" over "(%)", is one heading on two lines.
    return own if re.match(r"[(\[]|[a-z]{2}", below[own[0]]) else max(runs, key=len)


def _added(cell: str, box: Box, is_astride: bool) -> str:
    """A cell with one more box in it. A box of several numbers that is astride two columns may be two cells."""
    cause = "it is not clear which column it is in" if is_astride and re.match(r"\W?\d\S* \W?\d", box.text) else box.cause
    text = f"{cell} {box.text}".strip()
    return Unusable(text, cause or getattr(cell, "cause", "")) if cause or isinstance(cell, Unusable) else text


def in_columns(lines: list[list[Box]]) -> list[list[str]]:
    """A row for each line, of which some have numbers. A cell that spans several columns is copied into each."""
    counts = list(map(count_numbers, lines))
    start = next(at for at, count in enumerate(counts) if count > 0.6 * max(counts))
    body = [line for line in lines[start:] if len(line) > 1 and count_numbers(line)] or [lines[start]]
    columns = _columns(body, [line for line in lines if len(line) > 1 and line not in body])
    rows: list[list[str]] = []
    for number, line in reversed(list(enumerate(lines))):
        row = [""] * len(columns)
        header = rows[: max(0, start - number - 1)]
        below = [next((lower[at] for lower in header if lower[at]), "") for at in range(len(columns))]
        for at, box in enumerate(line):
            places = _spanned(box, line, columns, below) if header else _under(box, columns)
            is_title = len(line) == 1 and (number > start or places[0] == 0)
            for place in [at] if len(line) == len(columns) else places[:1] if is_title else places:
                row[place] = _added(row[place], box, len(places) > 1)
        rows.insert(0, row)
    return rows
