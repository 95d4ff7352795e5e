"""What one cell says about the values beside or below it, and the account of how a file was read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from optima.tables.cells.figures import Spot, figure
from optima.tables.cells.headings import Match
from optima.tables.cells.labels import Label, Role
from optima.tables.cells.values import has_percent
from optima.tables.grid import Content, Grid
from optima.wording import quoted


class Says(Enum):
    PARAMETER = auto()  # This input is the one that is varied.
    OUTPUT = auto()
    CHANGE = auto()  # The value is a change from the base case.
    BASE_ROW = auto()
    VALUE = auto()  # An input is varied to this value,
    STEP = auto()  # or by this percentage,
    SHARE = auto()  # or by this share.
    SETTING = auto()  # An input has this value, in the base case too.
    BASE = auto()  # An input has this value throughout the table, wherever it is not varied.
    STRANGER = auto()  # The parameter is not one of the model's.
    GAP = auto()  # An amount is missing, which only a base row may leave out.
    FAULT = auto()


AMOUNTS = (Says.VALUE, Says.STEP, Says.SHARE)


class Clue(NamedTuple):
    """An amount without a ``match`` is that of the parameter. The ``cell`` of a fault holds its cause."""

    says: Says
    spot: Spot
    match: Match | None = None
    cell: Content = ""
    is_title: bool = False


class Doubt(NamedTuple):
    """Something unread or guessed. The file is refused if more than this share of its values then do not follow."""

    message: str
    tolerated: float = 0


@dataclass
class Account:
    """How a grid was read. A cell that is never ``used`` is named as left out, so that none is dropped without a word.

    Cells go by their row's number and their column's place. ``assumed`` is the output that the table is taken to
    show, if nothing names one. ``digits`` has the printed text of each input's value or step, by its name and number.
    """

    grid: Grid
    is_transposed: bool = False
    assumed: str = ""
    used: set[tuple[int, int]] = field(default_factory=set)
    unjudged: Counter[tuple[int, int]] = field(default_factory=Counter)
    digits: dict[tuple[str, Any], str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def use(self, spots: Iterable[Spot]) -> None:
        self.used.update((spot.number, spot.column) for spot in spots)

    def withhold(self, spot: Spot, fault: str) -> None:
        """Give a printed value no verdict, and say why."""
        self.unjudged[spot.number, spot.column] += 1
        self.faults.append(fault)

    def doubt(self, spot: Spot, cause: str, tolerated: float = 0) -> None:
        self.doubts.append(Doubt(f"{spot.where}: {cause}", tolerated))

    def doubt_word(self, spot: Spot, word: str, tolerated: float = 0) -> None:
        self.doubt(spot, f"{not_known(word)}, or --keep {word!r} if it changes nothing", tolerated)


def not_known(word: str) -> str:
    return f"{quoted(word)} is not one of the model's names. Give --column {f'{word}=NAME'!r} to say which it is"


def named(clues: Iterable[Clue], *kinds: Says) -> list[Match]:
    """The inputs or outputs that clues of these kinds speak of."""
    return [clue.match for clue in clues if clue.says in kinds and clue.match]


def clues_of(label: Label, spot: Spot, settings: Says = Says.SETTING) -> list[Clue]:
    """What words say. An input that is only named is the parameter."""
    found = [Clue(settings, spot, match, value) for match, value in label.settings]
    if label.match:
        found.append(Clue(Says.OUTPUT if label.output else Says.PARAMETER, spot, label.match))
    if label.step:
        found.append(Clue(Says.STEP, spot, None, label.step))
    if label.role is Role.BASE:
        found.append(Clue(Says.BASE_ROW, spot))
    return found


def kind_of_amounts(labels: Sequence[Label], spots: Sequence[Spot], account: Account) -> Says:
    """Whether a line of numbers under these labels holds an input's values, or steps from its base value."""
    typed = [(spot, found) for spot in spots if (found := figure(spot.text))]
    if any(label.role is Role.BASE for label in labels):
        return Says.BASE
    is_change = any(label.role is Role.CHANGE or (label.input and label.input.change) for label in labels)
    says_percent = any(label.percent for label in labels)
    signed = [spot for spot, found in typed if found.is_signed]
    in_percent = [spot for spot, found in typed if has_percent(spot.cell if not found.aside else found.text)]
    are_all_signed = all(found.is_signed or not found.text.strip("0.%") for _, found in typed)
    if any(label.input for label in labels) and not are_all_signed:
        signed = [spot for spot in signed if spot.text.startswith("-")]  # Among an input's values, +12% is one too.
    if set(signed) & set(in_percent) or (says_percent and signed) or (is_change and (says_percent or in_percent)):
        return Says.STEP
    if not is_change and (not signed or any(label.input or label.role is Role.VALUE for label in labels)):
        return Says.VALUE
    texts = [found.text for _, found in typed]
    repeats = 2 * len(set(texts)) <= len(texts)  # Every parameter takes the same steps, but values of its own.
    are_small = all(text.lstrip("+-0")[:1] in (".", ",", "") for text in texts)
    kind = Says.VALUE if not (signed or repeats) else Says.SHARE if are_small else Says.STEP
    if typed and not (signed and (repeats or kind is Says.STEP)):
        cause = "it is not clear whether these are values or percentages. Head them 'Value' or '% change'"
        account.doubt(typed[0][0], cause, tolerated=0.5)
    return kind


def amounts(kind: Says, spot: Spot, match: Match | None) -> list[Clue]:
    """The clues in a cell that holds an amount, or both a value and its step, as in 125 (-50%)."""
    found = figure(spot.text)
    if not found or not found.aside:
        return [Clue(kind, spot, match, spot.cell)]
    step_first = "%" in found.text or (kind is Says.STEP and "%" not in found.aside)
    step, value = (found.text, found.aside) if step_first else (found.aside, found.text)
    return [Clue(Says.STEP, spot, match, step), Clue(Says.VALUE, spot, match, value)]
