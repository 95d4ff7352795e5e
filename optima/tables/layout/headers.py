"""Joins a header of several rows, such as groups over names over units, into one heading for each column."""

from __future__ import annotations

import re
from collections.abc import Sequence

from optima.errors import InputError
from optima.tables.cells.headings import Headings
from optima.tables.cells.units import is_unit
from optima.tables.cells.values import is_value
from optima.tables.grid import Content, Grid, cell_at, filled, is_empty
from optima.tables.layout.remarks import is_missing

DEEPEST = 2  # Rows of a header on each side of the one with most names.
_GROUP_UNIT = re.compile(r"[^(\[]*[(\[](.*)[)\]]\s*")
_GROUP_RATE = re.compile(r"(?i)\s*(per (day|week|month|quarter|year)|(dai|week|month|quarter|year)ly)\s*")


def _unit_in(text: str) -> str:
    """The unit that a cell states, alone or as in "Costs ($/month)"."""
    inside = found[1] if (found := _GROUP_UNIT.fullmatch(text)) else text
    return inside.strip() if is_unit(inside) else ""


def _may_be_unit(text: str) -> bool:
    """Whether a cell under a heading is meant as its unit, known or not, and is no faulty value."""
    looks_so = is_unit(text) or re.fullmatch(r"\s*[(\[].*|[^/]+/[^/]+.*", text)
    return bool(looks_so) and not is_missing(text) and not re.match(r"\s*\d(?!/[^\W\d])", text)


def _joins(upper: Content, lower: Content, headings: Headings) -> bool:
    """Whether one name was broken over two rows, as "Holding" over "cost"."""
    found = headings.match(f"{upper} {lower}")
    return bool(found and not is_empty(upper) and not is_empty(lower) and upper != lower)


def _continues_above(row: Sequence[Content], header: Sequence[Content], headings: Headings) -> bool:
    places = filled(row)
    if any(is_value(row[place]) for place in places):
        return False
    if any(_joins(row[place], cell_at(header, place), headings) for place in places):
        return True
    if len({row[place] for place in places}) == 1 and places[0] <= filled(header)[0]:
        return False  # A title.
    if any(row[place] == cell_at(header, place) for place in places):
        return True  # Merged down.
    over_nothing = any(is_empty(cell_at(header, place)) for place in places) and len(row) <= len(header) + 1
    names = headings.matches(row)
    stands_alone = any(not headings.match(cell_at(header, place)) for place in names) and over_nothing
    return stands_alone or (not names and (over_nothing or any(_unit_in(str(row[place])) for place in places)))


def _continues_below(row: Sequence[Content], header: Sequence[Content], headings: Headings) -> bool:
    if any(map(is_value, row)):
        return False
    tells = False
    for place in filled(row):
        cell, upper = str(row[place]), cell_at(header, place)
        over, named = headings.match(upper), headings.match(cell)
        if over and over.column.role != "output":
            if not (named or cell == upper or cell.strip() == "-" or _may_be_unit(cell)):
                return False
            tells = tells or cell.strip() != "-"
        else:  # An item may well be labelled "c", so a symbol alone shows nothing.
            tells = tells or _joins(upper, cell, headings) or bool(named and (named.exact or is_empty(upper)))
    return tells


def _heading(texts: Sequence[str], headings: Headings, where: str) -> str:
    """One heading from a column's texts, top to bottom."""
    whole = " ".join(texts)
    matches = {text: found for text in texts if (found := headings.match(text))}
    if len(texts) < 2 or headings.match(whole) or not matches:
        return whole
    text, found = [*matches.items()][-1]
    if len({match.name for match in matches.values() if match.column.role != "output"}) > 1:
        raise InputError(f"{where}: the headings {' and '.join(map(repr, matches))} name different inputs")
    below = [other.strip("()[] ") for other in texts[texts.index(text) + 1 :] if other.strip() != "-"]
    units = [found.unit, *below, *(match.unit for match in matches.values()), *map(_unit_in, reversed(texts))]
    unit = next((unit for unit in units if unit and unit != text), "")
    return text if unit == found.unit else f"{text} ({unit})"


def header_of(grid: Grid, at: int, headings: Headings) -> tuple[int, int, list[str]]:
    """The places of the first and last rows of the header around the row ``at``, and its headings."""
    first = last = at
    rows, numbers = grid.rows, grid.numbers
    while (
        first > max(0, at - DEEPEST)
        and numbers[first] - numbers[first - 1] == 1
        and _continues_above(rows[first - 1], rows[at], headings)
    ):
        first -= 1
    while last < min(len(rows) - 1, at + DEEPEST) and _continues_below(rows[last + 1], rows[at], headings):
        last += 1
    band = [list(map(str, row)) for row in rows[first : last + 1]]
    width = max(map(len, band))
    for row in band[: at - first]:  # In CSV, a group's heading stands over only the first of its columns.
        row += [""] * (width - len(row))
        for place in range(1, width):
            is_group = _GROUP_UNIT.fullmatch(row[place - 1]) or _GROUP_RATE.fullmatch(row[place - 1])
            if is_empty(row[place]) and is_group and not headings.match(row[place - 1]):
                row[place] = row[place - 1]
    columns = [dict.fromkeys(str(cell_at(row, place)) for row in band) for place in range(width)]
    texts = [[text for text in column if text.strip()] for column in columns]
    return first, last, [_heading(text, headings, grid.where(numbers[at], place)) for place, text in enumerate(texts)]
