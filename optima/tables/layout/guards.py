"""Refuses a file of scenarios whose titles, notes or unread columns say something that bears on the answer."""

from __future__ import annotations

import re
from collections.abc import Sequence

from optima.errors import InputError
from optima.tables.cells.headings import Headings, Match
from optima.tables.cells.units import Unit, unconverted, would_change
from optima.tables.cells.values import has_percent
from optima.tables.grid import Content, cell_at, filled
from optima.tables.layout.layouts import YEAR, Layout
from optima.tables.layout.remarks import Omissions
from optima.tables.stored import Stored
from optima.wording import quoted

SIGNS = re.compile("[$€£₹]")
_EVERY = "(?:daily|weekly|monthly|quarterly|yearly|annual)"
# "Monthly report" says nothing of the numbers, as "Monthly figures" and "Demand is monthly" do.
_RATE = re.compile(
    rf"(?i)(?:\bper |/)(?:day|week|month|quarter|year)\b|(?:(?<=\bis )|(?<=\bare )){_EVERY}\b"
    rf"|\b{_EVERY}(?= (?:figure|value|amount|number|data|rate|cost|demand|quantit|basis))"
)
_AMOUNT = rf"(?<![\w.])(?!{YEAR})\d"
_UNIT_HEADING = re.compile(r"(?i)\s*(?:.*[ _])?(?:units?|uom|per|basis)\s*")
_PERIOD_HEADING = re.compile(r"(?i)\s*(?:per|period|basis)\s*")  # Under these, "month" means per month.


def _would_change(unit: str, match: Match) -> bool:
    """Whether a unit that is stated elsewhere would convert a column that states none."""
    return not match.unit and would_change(unit, match.column.unit)


def leave_out(layout: Layout, number: int, row: Sequence[Content], headings: Headings, omissions: Omissions) -> None:
    """Leave out prose, unless it gives an input, as "Holding cost is 2", or a column's unit, as "Costs per month"."""
    absent, used = sorted(headings.inputs - set(layout.fields)), layout.used
    for place in filled(row):
        text = str(row[place])
        if headings.is_kept(text):
            continue
        meant = [
            name for name in absent if re.search(rf"(?i)\b{name.replace('_', '[ _-]')}\b\D{{0,12}}{_AMOUNT}", text)
        ]
        meant += [f"the unit of {m.name}" for unit in _RATE.findall(text) for m in used if _would_change(unit, m)]
        if meant:
            raise InputError(
                f"{layout.body.where(number, place)}: {quoted(text)} seems to give {meant[0]}. "
                "Give inputs and their units in the table, and remove the remark"
            )
    omissions.add_remark(number, row)


def _refuse_unit_column(layout: Layout, place: int, headings: Headings, beside: Match) -> None:
    """Refuse a column that gives each row its own unit for the input beside it."""
    heading = layout.header[place]
    per = "per " if _PERIOD_HEADING.fullmatch(heading) else ""
    if (per or _UNIT_HEADING.fullmatch(heading)) and not headings.is_kept(heading):
        for cell in (cell_at(row, place) for row in layout.body.rows):
            if isinstance(cell, str) and _would_change(per + cell, beside):
                raise InputError(
                    f"{layout.heading_at(place)}: {quoted(cell)} under {heading!r} seems to be the unit of "
                    f"{beside.name}. Give one unit in its heading, or pass the column through with --keep {heading!r}"
                )


def check_money(match: Match, cell: Content, currencies: set[str]) -> None:
    """Refuse an amount of money that is a percentage, or in another currency than the ``currencies`` of its row."""
    if ("money", 1) not in Unit.read(match.column.unit).parts:
        return
    if has_percent(cell):
        raise InputError(f"it is a percentage, and {match.name} is an amount in {match.column.unit}")
    currencies.update(SIGNS.findall(cell.caption if isinstance(cell, Stored) else cell))
    if len(currencies) > 1:
        raise InputError(f"the row has amounts in {' and '.join(sorted(currencies))}; give all in one currency")


def _refuse_mixed_units(layout: Layout) -> None:
    """Refuse two currencies, say, since the model would take them for one."""
    seen: dict[str, tuple[str, str]] = {}
    for match in layout.used:
        for kind, word in unconverted(match.unit, match.column.unit).items():
            other_word, other = seen.setdefault(kind, (word, match.heading))
            if other_word != word:
                raise InputError(
                    f"{layout.body.name}: {other!r} and {match.heading!r} are in different units, "
                    "and neither can be converted; give both in one"
                )


def check_layout(layout: Layout, headings: Headings, omissions: Omissions) -> None:
    _refuse_mixed_units(layout)
    for number, row in layout.remarks.items():
        leave_out(layout, number, row, headings, omissions)
    for place, match in layout.columns.items():
        for beside in (beside for beside in (place + 1, place - 1) if 0 <= beside < len(layout.header)):
            _refuse_unit_column(layout, beside, headings, match)
