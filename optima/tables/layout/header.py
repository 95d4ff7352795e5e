"""Reads a header of one row or several, such as groups over names over units, into the headings of each column."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from optima.tables.cells import GridCell, Label, Match, Role, Vocabulary, damage, is_unit, unconverted, would_change
from optima.tables.layout.remarks import Row, filled_cells, is_missing, is_prose, unit_doubts
from optima.wording import quoted

_UNIT_HEADING = re.compile(r"(?i)(?:.*[ _])?(?:units?|uom|per|basis)|period")
_PERIOD_HEADING = re.compile(r"(?i)per|period|basis")  # Under these, "month" means per month.


class Heading(NamedTuple):
    """``depth`` is its row of the header, from 0."""

    cell: GridCell
    label: Label
    depth: int


@dataclass(eq=False)
class Column:
    """``header`` has its cells as they stand, and ``headings`` what they say, from the top down."""

    index: int
    header: Row
    headings: list[Heading]
    cells: list[GridCell]

    @property
    def is_unknown(self) -> bool:
        """Whether its own heading, the lowest, is neither understood nor an aside in brackets."""
        return any(
            not (label.is_known or label.text[0] in "([" or label.text == "-") for _, label, _ in self.headings[-1:]
        )

    @property
    def labels(self) -> list[Label]:
        return [] if self.is_unknown else [heading.label for heading in self.headings]

    @property
    def match(self) -> Match | None:
        return next((label.match for label in reversed(self.labels) if label.match), None)

    @property
    def input(self) -> Match | None:
        return next((label.input for label in reversed(self.labels) if label.input), None)

    @property
    def role(self) -> Role | None:
        return next((label.role for label in reversed(self.labels) if label.role), None)

    @property
    def top(self) -> GridCell:
        """Its own heading, or the place for one."""
        return self.headings[-1].cell if self.headings else self.header[-1]

    @property
    def title(self) -> str:
        return self.headings[-1].label.text if self.headings else f"column {self.top.column + 1}"


def _unit_in(text: str) -> str:
    """The unit that a cell states, alone or as in "Costs ($/month)"."""
    inside = found[1] if (found := re.fullmatch(r"[^(\[]*[(\[](.*)[)\]]", text)) else text
    return inside.strip() if is_unit(inside) else ""


def _may_be_unit(cell: GridCell) -> bool:
    """Whether a cell under a name is meant as its unit, known or not, and is no faulty value."""
    looks_so = is_unit(cell.text) or re.fullmatch(r"[(\[].*|[^/]+/[^/]+.*", cell.text)
    return bool(looks_so) and not (is_missing(cell.text) or cell.is_value or re.match(r"\d(?!/[^\W\d])", cell.text))


def _is_broken_name(upper: GridCell, lower: GridCell, vocabulary: Vocabulary) -> bool:
    """Whether one heading was broken over two rows, as "Holding" over "cost"."""
    whole, parts = f"{upper.text} {lower.text}", [vocabulary.of(cell) for cell in (upper, lower)]
    if any(cell.is_empty or cell.is_value for cell in (upper, lower)) or all(part.is_known for part in parts):
        return False
    return bool(vocabulary.headings.match(whole) or (vocabulary.label(whole).role and not any(p.match for p in parts)))


def continues_above(row: Row, header: Row, vocabulary: Vocabulary) -> bool:
    """Whether the row over a header heads groups of its columns, and is no title."""
    cells, label = filled_cells(row), vocabulary.of(filled_cells(row)[0])
    is_title = is_prose(row) or (label.settings and len(cells) == 1 and len(label.text.split()) > 3)
    pairs = [(cell, under) for cell, under in zip(row, header, strict=True) if cell in cells]
    fills_a_gap = any(vocabulary.of(cell).is_known and under.is_empty for cell, under in pairs)
    heads_a_group = row[0].row + 1 == header[0].row and any(
        vocabulary.of(cell).is_known
        or under.text in ("", cell.text)
        or _unit_in(cell.text)
        or _is_broken_name(cell, under, vocabulary)
        for cell, under in pairs
    )
    return not is_title and (fills_a_gap or heads_a_group)


def continues_below(row: Row, header: Row, vocabulary: Vocabulary) -> bool:
    """Whether a row of words under a header adds names or units to it, and is no faulty row of values."""
    adds = []
    for upper, cell in (pair for pair in zip(header, row, strict=True) if pair[1].text not in ("", "-")):
        above, label = vocabulary.of(upper), vocabulary.of(cell)
        is_its_unit = above.match and _may_be_unit(cell) and not label.match
        if not is_its_unit and (is_prose(row) or (above.input and not label.is_known)):
            return False
        # An item may well be labelled "c", so under an unknown heading an input's symbol shows nothing.
        is_name = (
            label.is_known
            and label.role is not Role.BASE
            and (above.is_known or upper.is_empty or not label.input or label.input.exact)
        )
        adds.append(is_its_unit or is_name or _is_broken_name(upper, cell, vocabulary))
    return any(adds)


def spread(row: Row, below: Row) -> list[GridCell]:
    """The heading over each column. A file without merged cells holds it once, over the first or the middle."""
    if any(not left.is_empty and left.text == right.text for left, right in pairwise(row)):
        return list(row)
    groups = [at for at, cell in enumerate(row) if not cell.is_empty and not below[at].is_empty]
    for size in range(len(row) // len(groups), 1, -1) if groups else ():
        start = len(row) - size * len(groups)
        under = [cell.text for cell in below[start:]]
        repeats = under == under[:size] * len(groups) if len(groups) > 1 else all(c.is_value for c in below[start:])
        if repeats and [(at - start) // size for at in range(start, len(row)) if row[at].text] == list(
            range(len(groups))
        ):
            return [*row[:start], *(row[at] for at in groups for _ in range(size))]
    cells = list(row)
    for at in range(1, len(row)):
        cells[at] = (
            cells[at - 1] if row[at].is_empty and not (below[at].is_empty or below[at - 1].is_empty) else row[at]
        )
    return cells


def _joined(upper: Heading, lower: Heading, vocabulary: Vocabulary) -> str:
    """One text for two headings that belong together, or nothing.

    They are a name over its unit, the halves of a name, or a name that states no unit under a group that does.
    """
    over, own = upper.label.match, lower.label.match
    if over and not (own or lower.label.settings) and _may_be_unit(lower.cell.holding(lower.label.text)):
        return f"{upper.label.text} ({lower.label.text.strip('()[] ')})"
    if _is_broken_name(upper.cell.holding(upper.label.text), lower.cell.holding(lower.label.text), vocabulary):
        return f"{upper.label.text} {lower.label.text}"
    is_same = over and own and over.name == own.name
    unit = over.unit if over and is_same else "" if upper.label.is_known else _unit_in(upper.label.text)
    applies = own and not own.unit and len(upper.label.text) > 1 and would_change(unit, own.column.unit)
    return f"{lower.label.text} ({unit})" if applies else ""


def _headings(cells: Row, vocabulary: Vocabulary) -> list[Heading]:
    """A column's headings from the top down. A merged cell counts once, and those that belong together are joined."""
    headings: list[Heading] = []
    for depth, cell in enumerate(cells):
        if cell.text not in ("", *(other.text for other in cells[:depth])):
            headings.append(Heading(cell, vocabulary.of(cell), depth))
        while len(headings) > 1 and (text := _joined(headings[-2], headings[-1], vocabulary)):
            headings[-2:] = [headings[-2]._replace(label=vocabulary.label(text))]
    return headings


def _without_dittos(cells: Iterable[GridCell]) -> Iterator[GridCell]:
    above = None
    for cell in cells:
        yield cell.holding(above.content) if above and cell.is_ditto else cell
        above = above if cell.is_empty or cell.is_ditto else cell


def columns_under(header: Sequence[Row], rows: Sequence[Row], vocabulary: Vocabulary) -> list[Column]:
    spread_rows, below = [header[-1]], header[-1]
    for row in reversed(header[:-1]):
        spread_rows.insert(0, spread(row, below))
        below = [under if cell.is_empty else cell for cell, under in zip(spread_rows[0], below, strict=True)]
    return [
        Column(
            at,
            [row[at] for row in header],
            _headings(cells, vocabulary),
            list(_without_dittos(row[at] for row in rows)),
        )
        for at, cells in enumerate(zip(*spread_rows, strict=True))
    ]


def header_doubts(columns: Sequence[Column], vocabulary: Vocabulary) -> Iterator[str]:
    """What a header holds that was not taken in, and that may change what its numbers mean."""
    is_kept = vocabulary.headings.is_kept
    for column in columns:
        for cell in (cell for cell, label, _ in column.headings if not (label.is_known or is_kept(label.text))):
            yield from unit_doubts(cell, [column.match] if column.match else [])
            if cause := damage(cell.content):
                yield f"{cell.where}: {cause}. Say what it is with --column {cell.text + '=NAME'!r}, or --keep it"
    # A column may give each row its own unit for the input beside it.
    for units, beside in (*pairwise(columns), *pairwise(reversed(columns))):
        match, per = beside.input, "per " if _PERIOD_HEADING.fullmatch(units.title) else ""
        if match and not match.unit and _UNIT_HEADING.fullmatch(units.title) and not is_kept(units.title):
            yield from (
                f"{units.top.where}: {quoted(cell.text)} under {units.title!r} seems to be the unit of {match.name}. "
                f"Give one unit in its heading, or pass the column through with --keep {units.title!r}"
                for cell in units.cells
                if not cell.is_value and would_change(per + cell.text, match.column.unit)
            )


def mixed_units(matches: Sequence[Match]) -> Iterator[str]:
    """Two currencies, say, which the model would take for one."""
    seen: dict[str, tuple[str, str]] = {}
    for match in matches:
        for kind, word in unconverted(match.unit, match.column.unit).items():
            other_word, other = seen.setdefault(kind, (word, match.heading))
            if other_word != word:
                yield f"{other!r} and {match.heading!r} are in different units, which cannot be converted; use one"
