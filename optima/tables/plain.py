"""The plain table: an entry for each printed value, whatever the layout was. An audit sees nothing else of a file."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, Self

from optima.errors import InputError
from optima.model import Model
from optima.results import readable
from optima.solving.optimisation import Optimisation

Item = tuple[str, Any]
Items = tuple[Item, ...]
SAME_INPUTS = "have the same inputs but other results"  # Marks the assumption that a held decision lifts.


class Scenario(NamedTuple):
    """Inputs that the table gives its ``base`` case, and those that it varies: to ``values``, or by ``steps``.

    A decision, or another output, stands among them if it is held at a value.
    """

    base: Items = ()
    values: Items = ()
    steps: Items = ()

    @property
    def unvaried(self) -> Self:
        return type(self)(self.base)

    def without(self, names: Container[str]) -> Self:
        return type(self)(*(tuple(item for item in items if item[0] not in names) for items in self))

    def holding(self, policy: Mapping[str, float]) -> Self:
        return self._replace(values=tuple((dict(self.values) | dict(policy)).items()))

    @property
    def stated(self) -> dict[str, Any]:
        return dict(self.base) | dict(self.values)

    def described(self, without: Iterable[Item] = ()) -> str:
        """Its inputs in words, but for those that the whole table shares."""
        parts = [f"{name} = {readable(value)}" for name, value in self.stated.items() if (name, value) not in without]
        return ", ".join([*parts, *(f"{name} {100 * step:+.6g}%" for name, step in self.steps)]) or "base case"


def stepped(value: Any, step: float) -> Any:
    """A value changed by a share, without the noise that would make 10 + 10% anything but 11."""
    if value is None or isinstance(value, str | bool):
        raise InputError("a percentage step needs a base value that is a number")
    changed = value * (1 + step)
    return float(f"{changed:.14g}") if isinstance(changed, float) else changed


class BaseCase:
    """A model, with the inputs and options that the user has ``given`` for the whole table."""

    def __init__(self, model: type[Model], given: Mapping[str, Any]) -> None:
        self.model, self.options = model, model.solve_options()
        self.holdable = [output.name for output in model.outputs if output.name not in model.declared]
        self.decisions = model.decision_symbols() if issubclass(model, Optimisation) else {}
        self.names = [*model.declared, *self.options, *self.holdable]  # All that a scenario may give.
        self.given = {name: self.validated(name, value) for name, value in given.items()}

    def validated(self, name: str, value: Any) -> Any:
        return value if name in self.options or name in self.holdable else self.model.declaration(name).validate(value)

    def base_value(self, name: str, scenario: Scenario) -> Any:
        """As the table states it, or else as it was given, or else as in the model's example."""
        stated = self.given | dict(scenario.base)
        return self.validated(name, stated[name] if name in stated else self.model.declared[name].default)


class Shows(StrEnum):
    """What a value is, so far as its headings say. The audit settles the rest by what the values bear out."""

    LEVEL = "level"
    PERCENT_CHANGE = "% change"
    CHANGE = "change"  # As a percentage, a share, a difference or a ratio.
    PERCENTAGE = "% change or level"


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry:
    """One printed value. ``row`` and ``column`` are its place in the file, from 1.

    ``line`` counts the rows of results, ``position`` the table's columns, and ``part`` its headers. ``label`` is the
    number that the paper gives its row, if it gives one. If its heading ``is_starred``, the paper calls it optimal.

    ``number`` is in plain form, with every printed digit, and is empty if the cell gives no value. It is a hundredth
    of what the cell shows if that is ``in_percent``. A level times its ``scale`` is in the model's unit. If it
    ``is_in_group``, the input that it varies was named on another row.

    What was not read with certainty is said in one of three ways. With a ``fault``, the value gets no verdict. With a
    ``doubt``, it gets none unless it follows. The file is refused unless the values that share one of the
    ``assumptions`` bear it out.
    """

    row: int
    column: int
    line: int
    position: int = 0
    part: int = 0
    label: str = ""
    is_starred: bool = False
    output: str = ""
    shows: Shows = Shows.LEVEL
    number: str = ""
    in_percent: bool = False
    scale: float = 1
    scenario: Scenario = Scenario()  # noqa: RUF009 (a tuple cannot change)
    is_in_group: bool = False
    fault: str = ""
    doubt: str = ""
    assumptions: tuple[str, ...] = ()


class Shown(NamedTuple):
    """A cell of the file as a report shows it. It may span several columns."""

    column: int
    text: str
    is_used: bool
    is_value: bool
    width: int = 1


@dataclass
class PlainTable:
    """``digits`` has the printed text of each input's value or step, and ``notes`` say how the file was read.

    ``assumed`` is the output that the table was taken to show, if nothing names one. If the layout was not understood,
    ``refusal`` says why, and each number in the file is an entry with a fault. ``picture`` has the file's cells by row.
    """

    name: str
    entries: list[Entry] = field(default_factory=list)
    digits: dict[Item, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    is_turned: bool = False
    assumed: str = ""
    refusal: str = ""
    picture: Mapping[int, Sequence[Shown]] = field(default_factory=dict)
    way_out: str = "--save-reading FILE.csv writes a row for each value, to correct in a spreadsheet and audit instead"

    def refused(self, cause: str) -> InputError:
        return InputError(f"{self.name}, {cause.rstrip('.')}. {self.way_out}")
