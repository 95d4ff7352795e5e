"""From the facts about a printed value to its scenario."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from optima.checking.printed import as_decimal, matches, significant
from optima.errors import InputError
from optima.fuzzy import Fuzzy
from optima.results import readable
from optima.tables.cells import (
    Figure,
    Match,
    Numbers,
    as_input,
    as_number,
    as_option,
    bare,
    converted,
    damage,
    figure,
    has_percent,
    printed_number,
)
from optima.tables.grid import Content
from optima.tables.layout.results.facts import AMOUNTS, GIVING, Fact, Kind, RowError, named, of_kind
from optima.tables.plain import BaseCase, Item, Scenario, stepped

_ABOUT_INPUTS = (*GIVING, Kind.PARAMETER, Kind.BASE_ROW, Kind.GAP, Kind.UNKNOWN_NAME)
_LISTED = r"[^(\[].*(, | and | to |\d-\d).*"
Stated = dict[Kind, dict[str, Any]]  # What a row gives each input, by the kind of fact. Steps are shares.


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


class Amounts:
    """Reads the amounts that facts give, and keeps the ``digits`` with which each was printed."""

    def __init__(self, base: BaseCase, numbers: Numbers) -> None:
        self.base, self.numbers = base, numbers
        self.digits: dict[Item, str] = {}

    def read(self, fact: Fact, match: Match) -> Any:
        """An input's value, or its step as a share."""
        # On a result the 2 of 30² is a footnote mark, but here it may be a power.
        content = (
            fact.cell.content if re.fullmatch(r"\d+(\^\{?[23]\}?|[²³])", fact.cell.text) else bare(fact.cell.content)
        )
        try:
            if fact.kind in (Kind.STEP, Kind.SHARE):
                if match.name in self.base.holdable:
                    raise InputError("a decision has no base value to take a step from; give the values it is held at")
                value = as_number(content, self.numbers) / (
                    1 if fact.kind is Kind.SHARE or has_percent(content) else 100
                )
            else:
                value = self._value(
                    replace(match, unit=(figure(fact.cell.text) or Figure("")).unit or match.unit), content
                )
        except InputError as error:
            raise RowError(replace(fact, match=match), error) from None
        number = as_decimal(printed_number(content, self.numbers)[0])
        # A heading may say that it is in percent.
        forms = [str(number.scaleb(-2)), str(number)] if number is not None and isinstance(value, float | int) else []
        self.digits.update(((match.name, value), text) for text in forms if matches(text, value))
        return value

    def text(self, name: str, value: Any) -> str:
        """A value with the digits that were printed, if it is one number."""
        return self.digits.get((name, value), f"{value:.12g}") if isinstance(value, float | int) else ""

    def _value(self, match: Match, content: Content) -> Any:
        if match.column.role == "option":
            return as_option(str(content), self.base.options[match.name])
        top, slash, bottom = str(content).partition("/")
        if slash and not damage(content) and figure(str(content)) and (divisor := self.numbers.number(bottom)):
            if divisor in (360, 365) and match.column.unit == "days":  # In 30/365, the paper counts in years.
                return self.numbers.number(top)
            value = self.numbers.number(top) / divisor
        elif match.name in self.base.holdable:
            value = as_option(repr(as_number(content, self.numbers)), example=0)  # A whole number is an int.
        else:
            value = as_input(self.base.model.declared[match.name], content, self.numbers)
        return value if isinstance(value, str | bool) else _frozen(converted(value, match, content))


def _omissions(facts: Sequence[Fact], parameter: Match | None) -> Iterator[RowError]:
    """Each amount needs its input, and each input its amount, except in a row for the base case."""
    amounts, checked = of_kind(facts, *AMOUNTS), () if of_kind(facts, Kind.BASE_ROW) else facts
    unknown = () if amounts and all(fact.match for fact in amounts) else of_kind(facts, Kind.UNKNOWN_NAME)
    yield from (RowError(fact, fact.message.partition(": ")[2]) for fact in unknown)
    yield from (
        RowError(fact, "the row does not say which input is varied; name it on a group's first row")
        for fact in of_kind(checked, *AMOUNTS)
        if not (fact.match or parameter) and fact.cell.text.strip("+-0.,% ")
    )
    yield from (
        RowError(fact, "the cell is empty" + ("; fill it, or use --empty example" if fact.match else ""))
        for fact in of_kind(checked, Kind.GAP)
        if not (fact.match.name in named(amounts, *AMOUNTS) if fact.match else amounts)
    )
    yield from (
        RowError(fact, "the input is named, but given neither a value nor a step")
        for fact in of_kind(checked, Kind.PARAMETER)
        if not (amounts or fact.is_title or of_kind(facts, Kind.GAP))
    )


def _stated(facts: tuple[Fact, ...], amounts: Amounts) -> Stated:
    """What the facts about a value give each input. Raises ``RowError`` if they do not settle that."""
    # Under a title such as "A = 250", the steps are those of A.
    naming = [fact for fact in of_kind(facts, Kind.SETTING) if fact.is_title] + of_kind(facts, Kind.PARAMETER)
    parameter = naming[-1].match if naming else None
    if error := next(_omissions(facts, parameter), None):
        raise error
    giving = [(fact, match) for fact in of_kind(facts, *GIVING) if (match := fact.match or parameter)]
    by_value = {match.name for fact, match in giving if fact.kind is Kind.VALUE}
    row: Stated = {kind: {} for kind in GIVING}
    for fact, match in giving:
        # A caption may list the values that the rows then take.
        is_list = fact.kind is Kind.SETTING and match.name in by_value and re.fullmatch(_LISTED, fact.cell.text)
        # A decision's base value is only its optimum.
        if not (is_list or (fact.kind is Kind.BASE and match.is_held)):
            value, stated = amounts.read(fact, match), row[Kind.STEP if fact.kind is Kind.SHARE else fact.kind]
            if fact.kind in AMOUNTS and stated.get(match.name, value) != value:
                raise RowError(fact, f"{match.name} is given twice")
            stated[match.name] = value
    return row


def _implied(name: str, rows: Sequence[Stated], amounts: Amounts) -> float | None:
    """The base from which all an input's steps give all its values, if it is not the example's."""
    both = {
        (amounts.text(name, row[Kind.VALUE].get(name)), row[Kind.STEP][name]) for row in rows if name in row[Kind.STEP]
    }
    pairs = [(text, step) for text, step in both if text and step > -1]

    def fits(base: Any) -> bool:
        return isinstance(base, float | int) and all(matches(text, stepped(base, step)) for text, step in pairs)

    if len(pairs) < 2 or name in amounts.base.given or fits(amounts.base.model.declared[name].default):
        return None
    text, step = max(pairs, key=lambda pair: (len(pair[0]), pair))
    return next(filter(fits, (significant(float(text) / (1 + step), digits) for digits in range(1, 13))), None)


def _agreed(rows: Sequence[Stated], kind: Kind) -> dict[str, Any]:
    """The inputs that facts of this kind give one value, in all the rows that give them any."""
    given = {name: value for row in rows for name, value in row[kind].items()}
    return {name: value for name, value in given.items() if all(row[kind].get(name, value) == value for row in rows)}


def _is_rounded(name: str, value: Any, step: float, base: Scenario, amounts: Amounts) -> bool:
    """Whether a printed value only rounds what its step gives. Raises ``InputError`` if the two disagree."""
    text, start = amounts.text(name, value), amounts.base.base_value(name, base)
    if isinstance(value, tuple) and isinstance(start, Fuzzy | float | int):  # Vertices, which may be rounded.
        agrees = isinstance(start, Fuzzy) and np.allclose((value[0], value[-1]), stepped(start, step).cut(0), 0.01)
    else:
        agrees = not (text and isinstance(start, float | int)) or matches(text, stepped(start, step))
    if not agrees:
        raise InputError(f"{text or value} is not {100 * step:+.6g}% from the base value, {readable(start)}")
    return bool(text) and isinstance(start, float) and float(text) != stepped(start, step)


class Scenarios:
    """Gives each value of one table its scenario. It first looks over the facts of them all, for the base case."""

    def __init__(self, by_value: Sequence[Sequence[Fact]], amounts: Amounts) -> None:
        self._amounts, rows = amounts, []
        self._stated = cache(partial(_stated, amounts=amounts))  # The values of a row share its facts.
        for facts in by_value:
            with suppress(RowError):
                rows.append(self._stated(tuple(of_kind(facts, *_ABOUT_INPUTS))))
        implied = {name: _implied(name, rows, amounts) for name in amounts.base.model.declared}
        self._base = {name: base for name, base in implied.items() if base is not None} | _agreed(rows, Kind.BASE)
        # A column that never changes, while others do, is part of the base case, from which changes are measured.
        constant = _agreed(rows, Kind.VALUE) if any(row != rows[0] for row in rows) else {}
        self._constant = {name for name in constant if all(name in row[Kind.VALUE] for row in rows)}

    def of(self, facts: Sequence[Fact]) -> Scenario:
        """Of a value and its step, the more exact is kept. Raises ``RowError`` if the facts do not settle it."""
        row = self._stated(tuple(of_kind(facts, *_ABOUT_INPUTS)))
        values, steps = dict(row[Kind.VALUE]), dict(row[Kind.STEP])
        # Where one input is varied by name or by step, any other in the row belongs to its base case.
        varied = steps.keys() | (named(facts, Kind.PARAMETER).keys() & values.keys()) or values.keys() - self._constant
        unvaried = {name: values.pop(name) for name in list(values) if name not in varied}
        base = tuple((self._base | row[Kind.SETTING] | row[Kind.BASE] | unvaried).items())
        for name in values.keys() & steps.keys():
            try:
                spare = values if _is_rounded(name, values[name], steps[name], Scenario(base), self._amounts) else steps
            except InputError as error:
                raise RowError(
                    of_kind(facts, Kind.VALUE)[-1], f"{error}; if the base is another, give {name}=VALUE"
                ) from None
            del spare[name]
        return Scenario(base, tuple(values.items()), tuple(item for item in steps.items() if item[1]))
