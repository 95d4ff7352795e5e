"""The terms in which a table of results is read: each printed value has facts, and each fact comes from one cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum

from optima.tables.cells import GridCell, Label, Match, Role, Vocabulary, damage, figure, has_percent
from optima.tables.grid import Grid
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry
from optima.wording import quoted


@dataclass
class Source:
    """A grid, with all that it is read by. ``used`` gathers the places of the cells that have been taken in."""

    grid: Grid
    vocabulary: Vocabulary
    base: BaseCase
    options: Reading
    used: set[tuple[int, int]]


Kind = Enum(
    "Kind",
    {
        "PARAMETER": "This input is the one that is varied.",
        "VALUE": "An input is varied to this value.",
        "STEP": "An input is varied by this percentage.",
        "SHARE": "An input is varied by this share.",
        "SETTING": "An input has this value, in the base case too.",
        "BASE": "An input has this value throughout the table, wherever it is not varied.",
        "BASE_ROW": "Nothing is varied.",
        "OUTPUT": "This is the output.",
        "CAPTION_OUTPUT": "This is the output, if no heading names one.",
        "CHANGE": "The value is a change from the base case.",
        "GAP": "An amount is missing, which only a base row may leave out.",
        "UNKNOWN_NAME": "The parameter is not one of the model's.",
        "UNKNOWN_WORDS": "These words may name an output which the model lacks.",
        "NOTE": "This goes into the account of how the file was read.",
        "FAULT": "The value gets no verdict.",
        "DOUBT": "The value gets no verdict unless it follows.",
        "ASSUMPTION": "The file is refused unless the values that share this bear it out.",
    },
)
AMOUNTS = (Kind.VALUE, Kind.STEP, Kind.SHARE)
GIVING = (*AMOUNTS, Kind.SETTING, Kind.BASE)  # These give an input a value or a step.
SAMPLE = 1000  # Cells, which show well enough what a column holds.


@dataclass(eq=False)  # Many values share one fact, and it is quick to hash by identity.
class Fact:
    """An amount is in the ``cell``. If it has no ``match``, it is that of the row's parameter.

    ``message`` is for the user, or for a setting is the remark that made it.
    """

    kind: Kind
    cell: GridCell
    match: Match | None = None
    message: str = ""
    is_title: bool = False


@dataclass
class Value:
    """A printed value. Its ``entry`` is filled in step by step, and starts with only its place."""

    entry: Entry
    cell: GridCell
    facts: list[Fact]

    @property
    def naming_rows(self) -> set[int]:
        """The rows in which its parameter is named."""
        return {fact.cell.row for fact in of_kind(self.facts, Kind.PARAMETER)}


class RowError(Exception):
    """The facts about a value do not settle its inputs, so it gets no verdict."""

    def __init__(self, fact: Fact, cause: object) -> None:
        super().__init__(
            f"row {fact.cell.row}, column {fact.match.name if fact.match else fact.cell.column + 1}: {cause}"
        )


def warning(kind: Kind, cell: GridCell, cause: str) -> Fact:
    return Fact(kind, cell, None, f"{cell.where}: {cause}")


def assumption(message: str) -> Fact:
    """One whose message names its place already."""
    return Fact(Kind.ASSUMPTION, GridCell(0, 0, ""), None, message)


def unknown_word(kind: Kind, cell: GridCell, word: str, detail: str = "") -> Fact:
    cause = damage(cell.content) or f"{quoted(word)} is not one of the model's names{detail}"
    return warning(
        kind,
        cell,
        f"{cause}. Give --column {f'{word}=NAME'!r} to say which it is, or --keep {word!r} if it changes nothing",
    )


def of_kind(facts: Iterable[Fact], *kinds: Kind) -> list[Fact]:
    return [fact for fact in facts if fact.kind in kinds]


def facts_about(values: Iterable[Value]) -> Iterable[Fact]:
    """Each only once, though many values share it."""
    return dict.fromkeys(fact for value in values for fact in value.facts)


def messages(facts: Iterable[Fact], *kinds: Kind) -> tuple[str, ...]:
    return tuple(dict.fromkeys(fact.message for fact in of_kind(facts, *kinds)))


def named(facts: Iterable[Fact], *kinds: Kind) -> dict[str, Match]:
    """The inputs or outputs that facts of these kinds speak of."""
    return {fact.match.name: fact.match for fact in facts if fact.kind in kinds and fact.match}


def facts_of(label: Label, cell: GridCell, settings_as: Kind = Kind.SETTING) -> list[Fact]:
    """What words say. An input that is only named is the parameter."""
    return [
        *(Fact(settings_as, cell.holding(value), match) for match, value in label.settings),
        *(unknown_word(Kind.ASSUMPTION, cell, word) for word in label.unknowns),
        *([Fact(Kind.OUTPUT if label.output else Kind.PARAMETER, cell, label.match)] if label.match else []),
        *([Fact(Kind.STEP, cell.holding(label.step))] if label.step else []),
        *([Fact(Kind.BASE_ROW, cell)] if label.role is Role.BASE else []),
    ]


def _kind_of_changes(texts: Sequence[str], *, is_signed: bool) -> tuple[Kind, bool]:
    """What changes without a percent sign are likely to be, and whether they show it well enough."""
    repeats = 2 * len(set(texts)) <= len(texts)  # Every parameter takes the same steps, but values of its own.
    kind = Kind.SHARE if all(text.lstrip("+-0")[:1] in (".", ",", "") for text in texts) else Kind.STEP
    return kind if is_signed or repeats else Kind.VALUE, is_signed and (repeats or kind is Kind.STEP)


def kind_of_amounts(labels: Sequence[Label], cells: Sequence[GridCell]) -> tuple[Kind, list[Fact]]:
    """Whether a line of numbers under these labels holds an input's values or steps, and any assumption in that.

    They are steps if both a change and a percentage are shown, by labels or by signs. Without a change they are values.
    """
    roles, inputs = {label.role for label in labels}, [label.input for label in labels if label.input]
    if Role.BASE in roles:
        return Kind.BASE, []
    texts = {cell: found.text for cell in cells[:SAMPLE] if (found := figure(cell.text))}
    says_percent = any(label.percent for label in labels)
    says_change = Role.CHANGE in roles or any(match.change for match in inputs)
    # Among an input's unsigned values, +12% is one too.
    signs = "-" if inputs and any(text[0] not in "+-" and text.strip("0.%") for text in texts.values()) else "+-"
    is_signed = any(text[0] in signs for text in texts.values())
    percents = sum("%" in text or ("(" not in cell.text and has_percent(cell.content)) for cell, text in texts.items())
    enough = 1 if says_change or not labels else len(texts) / 2
    if (says_change or is_signed) and (says_percent or percents >= enough):
        return Kind.STEP, []
    doubt = [
        warning(
            Kind.ASSUMPTION,
            cell,
            "it is not clear whether these are values or percentages. Head them 'Value' or '% change'",
        )
        for cell in list(texts)[:1]
    ]
    if says_change or (is_signed and not inputs and Role.VALUE not in roles):
        kind, is_sure = _kind_of_changes(list(texts.values()), is_signed=is_signed)
        return kind, [] if is_sure and not inputs else doubt
    return Kind.VALUE, doubt if not labels or (says_percent and not inputs) else []


def amounts(kind: Kind, cell: GridCell, match: Match | None) -> list[Fact]:
    """The facts in a cell that holds an amount, or both a value and its step, as in 125 (-50%)."""
    if (found := figure(cell.text)) and found.aside:
        step_first = "%" in found.text or (kind is Kind.STEP and "%" not in found.aside)
        step, value = (found.text, found.aside) if step_first else (found.aside, found.text)
        return [Fact(Kind.STEP, cell.holding(step), match), Fact(Kind.VALUE, cell.holding(value), match)]
    is_step = kind is Kind.VALUE and not match and cell.text.startswith(("+", "-")) and cell.text.endswith("%")
    return [Fact(Kind.STEP if is_step else kind, cell, match)]
