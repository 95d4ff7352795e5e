"""What one cell says about the printed values beside or below it."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from optima.tables.cells import GridCell, Label, Match, Role, damage, figure, has_percent
from optima.wording import quoted


class Kind(Enum):
    PARAMETER = auto()  # This input is the one that is varied.
    VALUE = auto()  # An input is varied to this value,
    STEP = auto()  # or by this percentage,
    SHARE = auto()  # or by this share.
    SETTING = auto()  # An input has this value, in the base case too.
    BASE = auto()  # An input has this value throughout the table, wherever it is not varied.
    BASE_ROW = auto()
    OUTPUT = auto()
    CAPTION_OUTPUT = auto()  # This is the output, if no heading names one.
    CHANGE = auto()  # The value is a change from the base case.
    GAP = auto()  # An amount is missing, which only a base row may leave out.
    UNKNOWN_NAME = auto()  # The parameter is not one of the model's.
    UNKNOWN_WORDS = auto()  # Words that may name an output which the model lacks.
    NOTE = auto()  # For the account of how the file was read.
    FAULT = auto()  # These three are as in a plain table's Entry.
    DOUBT = auto()
    ASSUMPTION = auto()


AMOUNTS = (Kind.VALUE, Kind.STEP, Kind.SHARE)
GIVING = (*AMOUNTS, Kind.SETTING, Kind.BASE)  # These give an input a value or a step.
SAMPLE = 1000  # Cells, which show well enough what a column holds.


class Fact(NamedTuple):
    """An amount is in the ``cell``. If it has no ``match``, it is that of the row's parameter."""

    kind: Kind
    cell: GridCell
    match: Match | None = None
    message: str = ""
    is_title: bool = False


class RowError(Exception):
    """The facts about a value do not settle its inputs, so it gets no verdict."""

    def __init__(self, fact: Fact, cause: object) -> None:
        column = fact.match.name if fact.match else fact.cell.column + 1
        super().__init__(f"row {fact.cell.row}, column {column}: {cause}")


def warning(kind: Kind, cell: GridCell, cause: str) -> Fact:
    return Fact(kind, cell, None, f"{cell.where}: {cause}")


def unknown_word(kind: Kind, cell: GridCell, word: str, under: GridCell | None = None) -> Fact:
    """Each value ``under`` an unknown heading is an assumption of its own, since it may matter where others do not."""
    cause = damage(cell.content) or f"{quoted(word)} is not one of the model's names" + (
        f", and is {under.text}" if under else ""
    )
    advice = f"Give --column {f'{word}=NAME'!r} to say which it is, or --keep {word!r} if it changes nothing"
    return warning(kind, cell, f"{cause}. {advice}")


def of_kind(facts: Iterable[Fact], *kinds: Kind) -> list[Fact]:
    return [fact for fact in facts if fact.kind in kinds]


def messages(facts: Iterable[Fact], *kinds: Kind) -> tuple[str, ...]:
    return tuple(dict.fromkeys(fact.message for fact in of_kind(facts, *kinds)))


def named(facts: Iterable[Fact], *kinds: Kind) -> dict[str, Match]:
    """The inputs or outputs that facts of these kinds speak of."""
    return {fact.match.name: fact.match for fact in facts if fact.kind in kinds and fact.match}


def facts_of(label: Label, cell: GridCell, settings_as: Kind = Kind.SETTING) -> Iterator[Fact]:
    """What words say. An input that is only named is the parameter."""
    yield from (Fact(settings_as, cell.holding(value), match) for match, value in label.settings)
    yield from (unknown_word(Kind.ASSUMPTION, cell, word) for word in label.unknowns)
    if label.match:
        yield Fact(Kind.OUTPUT if label.output else Kind.PARAMETER, cell, label.match)
    if label.step:
        yield Fact(Kind.STEP, cell.holding(label.step))
    if label.role is Role.BASE:
        yield Fact(Kind.BASE_ROW, cell)


def kind_of_amounts(labels: Sequence[Label], cells: Sequence[GridCell]) -> tuple[Kind, list[Fact]]:
    """Whether a line of numbers under these labels holds an input's values or steps, and any assumption in that."""
    texts = {cell: found.text for cell in cells[:SAMPLE] if (found := figure(cell.text))}
    if any(label.role is Role.BASE for label in labels):
        return Kind.BASE, []
    has_input, says_percent = any(label.input for label in labels), any(label.percent for label in labels)
    says_change = any(label.role is Role.CHANGE or (label.input and label.input.change) for label in labels)
    all_signed = all(text[0] in "+-" or not text.strip("0.%") for text in texts.values())
    # Among an input's unsigned values, +12% is one too.
    signed = {cell for cell, text in texts.items() if text[0] in ("-" if has_input and not all_signed else "+-")}
    in_percent = {
        cell for cell, text in texts.items() if "%" in text or ("(" not in cell.text and has_percent(cell.content))
    }
    are_percent_steps = signed & in_percent and (2 * len(in_percent) >= len(texts) or not labels)
    if are_percent_steps or (says_percent and signed) or (says_change and (says_percent or in_percent)):
        return Kind.STEP, []
    cause = "it is not clear whether these are values or percentages. Head them 'Value' or '% change'"
    doubt = [warning(Kind.ASSUMPTION, cell, cause) for cell in list(texts)[:1]]
    if not (says_change or (signed and not has_input and Role.VALUE not in (label.role for label in labels))):
        return Kind.VALUE, doubt if not labels or (says_percent and not has_input) else []
    repeats = 2 * len(set(texts.values())) <= len(texts)  # Every parameter takes the same steps, but values of its own.
    are_small = all(text.lstrip("+-0")[:1] in (".", ",", "") for text in texts.values())
    kind = Kind.VALUE if not (signed or repeats) else Kind.SHARE if are_small else Kind.STEP
    return kind, [] if signed and not has_input and (repeats or kind is Kind.STEP) else doubt


def amounts(kind: Kind, cell: GridCell, match: Match | None) -> list[Fact]:
    """The facts in a cell that holds an amount, or both a value and its step, as in 125 (-50%)."""
    found = figure(cell.text)
    if not found or not found.aside:
        is_step = kind is Kind.VALUE and not match and cell.text.startswith(("+", "-")) and cell.text.endswith("%")
        return [Fact(Kind.STEP if is_step else kind, cell, match)]
    step_first = "%" in found.text or (kind is Kind.STEP and "%" not in found.aside)
    step, value = (found.text, found.aside) if step_first else (found.aside, found.text)
    return [Fact(Kind.STEP, cell.holding(step), match), Fact(Kind.VALUE, cell.holding(value), match)]
