"""Declarations of a model's inputs. Validation, help and notation tables are all made from them."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Generic, Self, TypeVar, overload

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from optima.errors import InputError
from optima.fuzzy import Fuzzy

Floats = NDArray[np.float64]
Value = TypeVar("Value")
REQUIRED: Any = object()


class Input(Generic[Value]):
    """One input. On a model's class it is this declaration; on an instance, the validated value."""

    name = ""

    def __init__(self, default: Any, symbol: sp.Symbol | str, unit: str, meaning: str) -> None:
        self.default = default
        self.symbol = sp.Symbol(symbol) if isinstance(symbol, str) else symbol
        self.unit = unit
        self.meaning = meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type) -> Value: ...
    def __get__(self, instance: object, owner: type) -> Any:
        # A model's own __dict__ holds the values and is searched first.
        return self

    @property
    def allowed(self) -> str:
        """What is allowed, worded to follow "must be"."""
        raise NotImplementedError

    def called(self, name: str) -> Self:
        """This declaration under a name, for one that stands in no model's class."""
        self.name = name
        return self

    def validate(self, value: Any) -> Any:
        """The value as the model keeps it. An input whose default is ``None`` may be left out."""
        return None if value is None and self.default is None else self.convert(value)

    def convert(self, value: Any) -> Value:
        """The same, for a value that is given. Raises ``InputError`` when it is not allowed."""
        raise NotImplementedError

    def refusal(self, value: Any) -> InputError:
        shown = " ".join(repr(value.item() if isinstance(value, np.generic) else value).split())
        return InputError(f"{self.name} must be {self.allowed}, got {shown[:60]}{'...' * (len(shown) > 60)}")


@dataclass(frozen=True)
class Range:
    """Limits on a finite number. ``admits`` takes one number or an array of them."""

    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    whole: bool = False

    def _limits(self) -> list[tuple[str, Any, float]]:
        limits = [
            ("above", operator.gt, self.above),
            ("at least", operator.ge, self.at_least),
            ("below", operator.lt, self.below),
            ("at most", operator.le, self.at_most),
        ]
        return [(words, compare, limit) for words, compare, limit in limits if limit is not None]

    def admits(self, values: Any) -> Any:
        admitted = np.isfinite(values)
        for _, compare, limit in self._limits():
            admitted &= compare(values, limit)
        return admitted & (np.floor(values) == values) if self.whole else admitted

    def ensures(self, sign: str | None) -> bool:
        """Whether every number admitted has this sign, in sympy's words."""
        least = max(limit for limit in (self.above, self.at_least, -math.inf) if limit is not None)
        return sign is None or (
            least >= 0 and (sign == "nonnegative" or (sign == "positive" and (least > 0 or self.above == 0)))
        )

    def describe(self, plural: str = "") -> str:
        limits = " and ".join(f"{words} {limit:,.12g}" for words, _, limit in self._limits())
        return f"{'whole' if self.whole else 'finite'} number{plural} {limits}".strip()


def as_float(value: Any) -> float:
    """A real number as a float, and NaN for anything else, which no range admits."""
    if isinstance(value, bool | np.bool_) or not isinstance(value, Real | Decimal):
        return math.nan
    try:
        return float(value)
    except (OverflowError, ValueError):
        return math.nan


class Number(Input[Any]):
    """A numeric input.

    ``limits`` are ``above``, ``at_least``, ``below``, ``at_most`` and ``whole``. With a default of ``None``, it may
    be left out. With ``fuzzy``, or as a real input of an optimisation, it also takes a ``Fuzzy`` or its 3 or 4
    vertices. ``fuzzy`` says that these are expected, so that on the command line ``100,200,300`` is three vertices.
    """

    def __init__(
        self,
        default: Any,
        symbol: sp.Symbol | str,
        unit: str,
        meaning: str,
        *,
        fuzzy: bool = False,
        **limits: Any,
    ) -> None:
        super().__init__(default, symbol, unit, meaning)
        self.range = Range(**limits)
        self.fuzzy = self.takes_fuzzy = fuzzy

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.takes_fuzzy = name, self.fuzzy or (hasattr(owner, "takes_fuzzy") and not self.range.whole)

    @property
    def allowed(self) -> str:
        return f"a {self.range.describe()}" + (", or a fuzzy number of such" if self.fuzzy else "")

    def convert(self, value: Any) -> Any:
        if self.takes_fuzzy and (isinstance(value, tuple | list) or np.ndim(value) == 1):
            try:
                value = Fuzzy(*value)
            except InputError as error:
                raise InputError(f"{self.name}: {error}") from None
        if self.takes_fuzzy and isinstance(value, Fuzzy) and self.range.admits(np.array(value.vertices)).all():
            return value
        number = as_float(value)
        if not self.range.admits(number):
            raise self.refusal(value)
        return int(number) if self.range.whole else number


class Array(Input[Floats]):
    """A list (``dimensions=1``) or a matrix (``dimensions=2``) of numbers, kept as a read-only array."""

    def __init__(
        self,
        default: Any,
        symbol: sp.Symbol | str,
        unit: str,
        meaning: str,
        *,
        dimensions: int,
        **limits: Any,
    ) -> None:
        super().__init__(default, symbol, unit, meaning)
        self.range = Range(**limits)
        self.dimensions = dimensions

    @property
    def allowed(self) -> str:
        shape = "list" if self.dimensions == 1 else "matrix, with rows of equal length,"
        return f"a {shape} of {self.range.describe('s')}"

    def convert(self, value: Any) -> Floats:
        numeric = isinstance(value, np.ndarray) and value.dtype.kind in "fiu"
        try:
            given = value if numeric else np.array(value, dtype=object)
        except ValueError:
            raise self.refusal(value) from None
        if given.ndim != self.dimensions or given.size == 0:
            raise self.refusal(value)
        array: Floats = given.astype(float) if numeric else np.vectorize(as_float, otypes=[float])(given)
        for place in np.argwhere(~self.range.admits(array))[:1]:
            position = ", ".join(str(index + 1) for index in place)
            raise InputError(f"{self.refusal(given[tuple(place)])} at position {position}")
        array.setflags(write=False)
        return array


class Choice(Input[Any]):
    """One of a few words, or of ``True`` and ``False``. The first is the default."""

    def __init__(self, options: Sequence[str | bool], meaning: str) -> None:
        super().__init__(options[0], "", "", meaning)
        self.options = tuple(options)

    @property
    def allowed(self) -> str:
        return " or ".join(map(repr, self.options))

    def convert(self, value: Any) -> Any:
        if not isinstance(value, str | bool | np.bool_) or value not in self.options:
            raise self.refusal(value)
        return self.options[self.options.index(value)]


def checked_number(name: str, value: Any, **limits: Any) -> Any:
    """An argument of a method, validated as a ``Number`` is."""
    return Number(REQUIRED, "", "", "", **limits).called(name).validate(value)


def checked_choice(name: str, value: Any, options: Sequence[str | bool] = (False, True)) -> Any:
    """An argument of a method, validated as a ``Choice`` is."""
    return Choice(options, "").called(name).validate(value)


@dataclass(frozen=True)
class Requirement:
    """A sympy condition that ties inputs together, and what to say when it fails.

    ``message`` may name inputs in braces. With ``for_optimum`` the inputs are valid but leave no
    optimum, so that ``solve()`` raises ``NoOptimumError`` and other methods still work. With ``assumption``
    there may be an optimum, but the model is not meant for it: ``solve()`` raises ``InputError`` and says so.
    """

    condition: sp.Basic
    message: str
    for_optimum: bool = False
    assumption: bool = False
