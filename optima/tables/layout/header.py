"""Reads a header of one row or several, such as groups over names over units, into the headings of each column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise
from statistics import mode
from typing import NamedTuple

from optima.tables.cells import (
    GridCell,
    Label,
    Match,
    Role,
    Vocabulary,
    is_unit,
    is_value,
    unconverted,
    would_change,
)
from optima.tables.layout.remarks import Row, cell_doubts, filled_cells, is_missing, is_prose
from optima.wording import quoted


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


def _is_unit_of(upper: Label, lower: Label) -> bool:
    """Whether what stands under a name is meant as its unit, known or not, and is no faulty value."""
    looks_so = is_unit(lower.text) or re.fullmatch(r"[(\[].*|[^/]+/[^/]+.*", lower.text)
    is_faulty = is_missing(lower.text) or is_value(lower.text) or re.match(r"\d(?!/[^\W\d])", lower.text)
    return bool(upper.match and looks_so) and not (lower.match or lower.settings or is_faulty)


def _is_broken_name(upper: Label, lower: Label, vocabulary: Vocabulary) -> bool:
    """Whether one heading was broken over two rows, as "Holding" over "cost"."""
    are_words = all(part.text and not is_value(part.text) for part in (upper, lower))
    whole = f"{upper.text} {lower.text}" if are_words and not (upper.is_known and lower.is_known) else ""
    label = vocabulary.label(whole)
    return bool(
        vocabulary.headings.match(whole)
        or (label.output and label.output.version and (upper.output or lower.output))
        or (label.role and not (upper.match or lower.match))
    )


def _continues_above(row: Row, header: Row, vocabulary: Vocabulary) -> bool:
    """Whether the row over a header is part of it, and no title. After an empty row, it must fill a gap in it."""
    pairs = [(vocabulary.of(cell), vocabulary.of(header[at])) for at, cell in enumerate(row) if not cell.is_empty]
    is_sentence = len(pairs) == 1 and pairs[0][0].settings and len(pairs[0][0].text.split()) > 3
    fills_a_gap = any(upper.is_known and not lower.text for upper, lower in pairs)
    heads_a_group = row[-1].row + 1 == header[-1].row and any(
        upper.is_known
        or (upper.is_starred and lower.output)
        or lower.text in ("", upper.text)
        or _unit_in(upper.text)
        or _is_broken_name(upper, lower, vocabulary)
        for upper, lower in pairs
    )
    return (fills_a_gap or heads_a_group) and not (is_prose(row) or is_sentence)


def _is_name_under(upper: Label, lower: Label) -> bool:
    """Whether a word adds a name to a heading. Under unknown words, a symbol such as "c" may be an item's label."""
    may_be_item = upper.text and not upper.is_known and lower.input and not lower.input.exact
    return lower.is_known and lower.role is not Role.BASE and not may_be_item


def _continues_below(row: Row, header: Row, vocabulary: Vocabulary) -> bool:
    """Whether a row of words under a header adds units or names to it, and is no title or faulty row of values."""
    pairs = [(vocabulary.of(header[at]), vocabulary.of(cell)) for at, cell in enumerate(row) if cell.text.strip("-")]
    is_barred = (
        not all(_is_unit_of(*pair) for pair in pairs)  # A lone phrase is a title, unless it is a unit.
        if is_prose(row)
        else any(upper.input and not (lower.is_known or _is_unit_of(upper, lower)) for upper, lower in pairs)
    )
    return not is_barred and any(
        _is_unit_of(*pair) or _is_name_under(*pair) or _is_broken_name(*pair, vocabulary) for pair in pairs
    )


def extent(rows: Sequence[Row], main: int, vocabulary: Vocabulary) -> tuple[int, int]:
    """The start and the end of the header among some rows, given the place of its ``main`` row."""
    starts = (at for at in range(main, 0, -1) if not _continues_above(rows[at - 1], rows[at], vocabulary))
    ends = (at for at in range(main + 1, len(rows)) if not _continues_below(rows[at], rows[main], vocabulary))
    return next(starts, 0), next(ends, len(rows))


def _centred(row: Row, below: Row) -> dict[int, GridCell]:
    """Each heading by the place where its group starts, if the row below shows groups that have one heading each.

    Under several headings the same names come round again: in "A, Q, Z, Q, Z" each Q starts a group. Under a lone
    heading, the group is the run of numbers that it stands over.
    """
    heads = [at for at, cell in enumerate(row) if cell.text and below[at].text]
    names = ["a number" if cell.is_value and len(heads) == 1 else cell.text for cell in below]
    first = mode(filter(None, names)) if len(heads) > 1 else next((names[at] for at in heads), None)
    starts = [at for at, (left, name) in enumerate(pairwise(["", *names])) if name == first != left]
    found = {
        start: row[at]
        for at, (start, end) in zip(heads, pairwise([*starts, len(row)]), strict=False)
        if start <= at < end
    }
    return found if len(found) == len(heads) == len(starts) else {}


def spread(row: Row, below: Row) -> Row:
    """The heading over each column. Without merged cells, it runs on to the next or to a gap in the row below."""
    if any(left.text and left.text == right.text for left, right in pairwise(row)):
        return row
    cells = dict(enumerate(row)) | _centred(row, below)
    for left, at in pairwise(range(len(row))):
        cells[at] = cells[left] if cells[at].is_empty and below[at].text and below[left].text else cells[at]
    return list(cells.values())


def _joined(upper: Label, lower: Label, vocabulary: Vocabulary) -> str:
    """One text for two headings that belong together, or nothing.

    They are a name over its unit, the halves of a name, or a name that states no unit under a group that does.
    """
    if _is_unit_of(upper, lower):
        return f"{upper.text} ({lower.text.strip('()[] ')})"
    if _is_broken_name(upper, lower, vocabulary):
        return f"{upper.text} {lower.text}"
    over, own = upper.match, lower.match
    unit = over.unit if over and own and over.name == own.name else "" if upper.is_known else _unit_in(upper.text)
    applies = own and not own.unit and len(upper.text) > 1 and would_change(unit, own.column.unit)
    return f"{lower.text} ({unit})" if applies else ""


def _headings(cells: Row, vocabulary: Vocabulary) -> list[Heading]:
    """A column's headings from the top down. A merged cell counts once, and those that belong together are joined."""
    headings: list[Heading] = []
    for depth, cell in enumerate(cells):
        if cell.text not in ("", *(other.text for other in cells[:depth])):
            headings.append(Heading(cell, vocabulary.of(cell), depth))
        while len(headings) > 1 and (text := _joined(headings[-2].label, headings[-1].label, vocabulary)):
            headings[-2:] = [headings[-2]._replace(label=vocabulary.label(text))]
    return headings


def _undittoed(above: GridCell, cell: GridCell) -> GridCell:
    """A ditto mark gives way to the cell above it. Under an empty one it stays, and so has no value."""
    return cell.holding(above.content) if cell.is_ditto and not above.is_empty else cell


def columns_under(header: Sequence[Row], rows: Sequence[Row], vocabulary: Vocabulary) -> list[Column]:
    """A panel by columns. Headings are spread from the bottom up, each row over the nearest words below it."""
    spread_rows = [header[-1]]
    for row in reversed(header[:-1]):
        spread_rows.insert(
            0, spread(row, [(filled_cells(under) or under)[0] for under in zip(*spread_rows, strict=True)])
        )
    return [
        Column(
            at,
            [row[at] for row in header],
            _headings(cells, vocabulary),
            list(accumulate((row[at] for row in rows), _undittoed)),
        )
        for at, cells in enumerate(zip(*spread_rows, strict=True))
    ]


def header_doubts(columns: Sequence[Column], vocabulary: Vocabulary) -> Iterator[str]:
    """What a header holds that was not taken in, and that may change what its numbers mean."""
    for column in columns:
        for cell in (
            c for c, label, _ in column.headings if not (label.is_known or vocabulary.headings.is_kept(label.text))
        ):
            yield from cell_doubts(cell, [column.match] if column.match else [])
    # A column may give each row its own unit for the input beside it. Under "Period", "month" means per month.
    for units, beside in (*pairwise(columns), *pairwise(reversed(columns))):
        heading = re.fullmatch(r"(?i)(?P<per>per|period|basis)|(?:.*[ _])?(?:units?|uom|per|basis)", units.title)
        if heading and (match := beside.input) and not (match.unit or vocabulary.headings.is_kept(units.title)):
            yield from (
                f"{units.top.where}: {quoted(cell.text)} under {units.title!r} seems to be the unit of {match.name}. "
                f"Give one unit in its heading, or pass the column through with --keep {units.title!r}"
                for cell in units.cells
                if not cell.is_value
                and would_change(f"per {cell.text}" if heading["per"] else cell.text, match.column.unit)
            )


def mixed_units(matches: Sequence[Match]) -> Iterator[str]:
    """Two currencies, say, which the model would take for one."""
    units = {match.heading: unconverted(match.unit, match.column.unit) for match in matches}
    return (
        f"{one!r} and {other!r} are in different units, which cannot be converted; use one"
        for one, other in combinations(filter(units.get, units), 2)
        if units[one] | units[other] != units[other] | units[one]  # They have different words for one kind of unit.
    )
