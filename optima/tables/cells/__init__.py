"""What one cell says: a number, a unit, a heading or a label. These names are all that the other parts use."""

from optima.tables.cells.headings import Headings, Match, Quantity, columns_of, converted, squeezed
from optima.tables.cells.labels import Label, Role, Vocabulary
from optima.tables.cells.marks import DITTO, NOTE, NOTHING, is_footnote, tidy
from optima.tables.cells.numbers import AmbiguousNumberError, Figure, Numbers, figure, is_barred, plain_forms
from optima.tables.cells.units import Unit, is_unit, unconverted, would_change
from optima.tables.cells.values import (
    GridCell,
    as_input,
    as_number,
    as_option,
    damage,
    has_percent,
    is_number,
    is_value,
    joined,
    marks_of,
    numbers_of,
    numbers_with,
    plain_floats,
    takes_bars,
)

__all__ = [
    "DITTO",
    "NOTE",
    "NOTHING",
    "AmbiguousNumberError",
    "Figure",
    "GridCell",
    "Headings",
    "Label",
    "Match",
    "Numbers",
    "Quantity",
    "Role",
    "Unit",
    "Vocabulary",
    "as_input",
    "as_number",
    "as_option",
    "columns_of",
    "converted",
    "damage",
    "figure",
    "has_percent",
    "is_barred",
    "is_footnote",
    "is_number",
    "is_unit",
    "is_value",
    "joined",
    "marks_of",
    "numbers_of",
    "numbers_with",
    "plain_floats",
    "plain_forms",
    "squeezed",
    "takes_bars",
    "tidy",
    "unconverted",
    "would_change",
]
