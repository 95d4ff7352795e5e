"""From the facts about a printed value to its scenario."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from optima.checking.printed import ILLEGIBLE, as_decimal, matches, significant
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
    converted,
    damage,
    figure,
    has_percent,
    tidy,
)
from optima.tables.grid import Content
from optima.tables.layout.results.facts import AMOUNTS, GIVING, Fact, Kind, RowError, named, of_kind
from optima.tables.plain import BaseCase, Item, Scenario, stepped
from optima.tables.stored import Stored

_ABOUT_INPUTS = (*GIVING, Kind.PARAMETER, Kind.BASE_ROW, Kind.GAP, Kind.UNKNOWN_NAME)
_LISTED = r"[^(\[].*(, | and | to |\d-\d).*"
_MAY_BE_POWER = re.compile(r"\d+(\^\{?[23]\}?|[²³])")  # On a result this is a footnote mark.
Stated = dict[Kind, dict[str, Any]]  # What a row gives each input, by the kind of fact. Steps are shares.


def bare(content: Content) -> Content:
    """A cell without its footnote marks, and without any unit or second number."""
    if isinstance(content, Stored) or damage(content):
        return content
    return (figure(tidy(content)) or Figure(tidy(content))).text


def printed_number(content: Content, numbers: Numbers) -> tuple[str, str]:
    """The number in plain form, with the digits that it shows. If it is illegible, the second part says why."""
    try:
        if cause := damage(content):
            raise InputError(cause)
        if str(content).startswith(ILLEGIBLE):
            return str(content), ""
        text = content.shown() if isinstance(content, Stored) else numbers.plain(content)
        if as_decimal(text) is None:
            raise InputError(f"{text!r} is out of range")
    except InputError as error:
        return ILLEGIBLE + str(content).strip(), str(error)
    return text, ""


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


class Amounts:
    """Reads the amounts that facts give, and keeps the ``digits`` with which each was printed."""

    def __init__(self, base: BaseCase, numbers: Numbers) -> None:
        self.base, self.numbers = base, numbers
        self.digits: dict[Item, str] = {}

    def read(self, fact: Fact, match: Match) -> Any:
        """An input's value, or its step as a share."""
        content, unit = bare(fact.cell.content), (figure(fact.cell.text) or Figure("")).unit
        content = fact.cell.content if _MAY_BE_POWER.fullmatch(fact.cell.text) else content
        try:
            if fact.kind in (Kind.STEP, Kind.SHARE):
                value = as_number(content, self.numbers) / (
                    1 if fact.kind is Kind.SHARE or has_percent(content) else 100
                )
            else:
                value = self._value(replace(match, unit=unit) if unit else match, content)
        except InputError as error:
            raise RowError(replace(fact, match=match), error) from None
        number = as_decimal(printed_number(content, self.numbers)[0])
        # A heading may say that it is in percent.
        forms = [str(number), str(number.scaleb(-2))] if number is not None and isinstance(value, float | int) else []
        self.digits.update(((match.name, value), text) for text in reversed(forms) if matches(text, value))
        return value

    def _value(self, match: Match, content: Content) -> Any:
        if match.column.role == "option":
            return as_option(str(content), self.base.options[match.name])
        top, slash, bottom = str(content).partition("/")
        if slash and not damage(content) and figure(str(content)) and (divisor := self.numbers.number(bottom)):
            if divisor in (360, 365) and match.column.unit == "days":  # In 30/365, the paper counts in years.
                return self.numbers.number(top)
            value = self.numbers.number(top) / divisor
        else:
            value = as_input(self.base.model.declared[match.name], content, self.numbers)
        return value if isinstance(value, str | bool) else _frozen(converted(value, match, content))


def _with_inputs(facts: Sequence[Fact]) -> list[tuple[Fact, Match]]:
    """The facts that give an input a value or a step, each with that input."""
    amounts, is_base = of_kind(facts, *AMOUNTS), bool(of_kind(facts, Kind.BASE_ROW))
    # Under a title such as "A = 250", the steps are those of A.
    parameters = [*(fact for fact in of_kind(facts, Kind.SETTING) if fact.is_title), *of_kind(facts, Kind.PARAMETER)]
    parameter = parameters[-1].match if parameters else None
    for fact in facts:
        if fact.kind is Kind.UNKNOWN_NAME and not (amounts and all(amount.match for amount in amounts)):
            raise RowError(fact, fact.message.partition(": ")[2])
    for fact in () if is_base else facts:
        if fact.kind in AMOUNTS and not (fact.match or parameter) and fact.cell.text.strip("+-0.,% "):
            raise RowError(fact, "the row does not say which input is varied; name it on a group's first row")
        if fact.kind is Kind.GAP and not (fact.match.name in named(amounts, *AMOUNTS) if fact.match else amounts):
            raise RowError(fact, "the cell is empty" + ("; fill it, or use --empty example" if fact.match else ""))
        if fact.kind is Kind.PARAMETER and not (amounts or fact.is_title or of_kind(facts, Kind.GAP)):
            raise RowError(fact, "the input is named, but given neither a value nor a step")
    return [(fact, match) for fact in of_kind(facts, *GIVING) if (match := fact.match or parameter)]


class Scenarios:
    """Reads the inputs of one table. It first finds the base values that the table states for all its rows."""

    def __init__(self, table: Iterable[Sequence[Fact]], amounts: Amounts) -> None:
        self._case, self._amounts, rows = amounts.base, amounts, []
        self._read_once, self._scenario_once = cache(self._read), cache(self._scenario)
        for facts in table:
            with suppress(RowError):
                rows.append(self._read_once(tuple(of_kind(facts, *_ABOUT_INPUTS))))
        self._base = self._base_of(rows)

    def of(self, facts: Sequence[Fact]) -> Scenario:
        """Raises ``RowError`` if the facts do not settle it."""
        return self._scenario_once(tuple(of_kind(facts, *_ABOUT_INPUTS)))

    def _read(self, facts: tuple[Fact, ...]) -> Stated:
        row: Stated = defaultdict(dict)
        giving = _with_inputs(facts)
        by_value = {match.name for fact, match in giving if fact.kind is Kind.VALUE}
        for fact, match in giving:
            if fact.kind is Kind.SETTING and match.name in by_value and re.fullmatch(_LISTED, fact.cell.text):
                continue  # A caption lists the values that the rows then take.
            value, stated = self._amounts.read(fact, match), row[Kind.STEP if fact.kind is Kind.SHARE else fact.kind]
            if fact.kind in AMOUNTS and stated.get(match.name, value) != value:
                raise RowError(fact, f"{match.name} is given twice")
            stated[match.name] = value
        return row

    def _text(self, name: str, value: Any) -> str:
        """A value with the digits that were printed, if it is one number."""
        return self._amounts.digits.get((name, value), f"{value:.12g}") if isinstance(value, float | int) else ""

    def _base_of(self, rows: Sequence[Stated]) -> dict[str, Any]:
        stated: dict[str, set[Any]] = defaultdict(set)
        pairs: dict[str, set[tuple[str, float]]] = defaultdict(set)
        for row in rows:
            for name, value in row[Kind.BASE].items():
                stated[name].add(value)
            for name in row[Kind.VALUE].keys() & row[Kind.STEP].keys() - self._case.given.keys():
                pairs[name].add((self._text(name, row[Kind.VALUE][name]), row[Kind.STEP][name]))
        implied = {name: value for name in pairs if (value := self._implied(name, pairs[name])) is not None}
        return implied | {name: values.pop() for name, values in stated.items() if len(values) == 1}

    def _implied(self, name: str, pairs: set[tuple[str, float]]) -> float | None:
        """The base from which all the steps give all the values, if it is not the example's."""
        usable = [(text, step) for text, step in pairs if text and step > -1]

        def fits(base: Any) -> bool:
            return isinstance(base, float | int) and all(matches(text, stepped(base, step)) for text, step in usable)

        if len(usable) < 2 or fits(self._case.model.declared[name].default):
            return None
        text, step = max(usable, key=lambda pair: (len(pair[0]), pair))
        return next(filter(fits, (significant(float(text) / (1 + step), digits) for digits in range(1, 13))), None)

    def _scenario(self, facts: tuple[Fact, ...]) -> Scenario:
        row = self._read_once(facts)
        base, values, steps = (
            self._base | row[Kind.SETTING] | row[Kind.BASE],
            dict(row[Kind.VALUE]),
            dict(row[Kind.STEP]),
        )
        # Where one input is varied by name or by step, any other in the row belongs to its base case.
        if varied := steps.keys() | (named(facts, Kind.PARAMETER).keys() & values.keys()):
            base |= {name: values.pop(name) for name in list(values) if name not in varied}
        for name in values.keys() & steps.keys():
            try:
                is_rounded = self._is_rounded(name, values[name], steps[name], Scenario(tuple(base.items())))
            except InputError as error:
                raise RowError(
                    of_kind(facts, Kind.VALUE)[-1], f"{error}; if the base is another, give {name}=VALUE"
                ) from None
            (values if is_rounded else steps).pop(name)
        return Scenario(tuple(base.items()), tuple(values.items()), tuple(item for item in steps.items() if item[1]))

    def _is_rounded(self, name: str, value: Any, step: float, base: Scenario) -> bool:
        """Whether a printed value only rounds what its step gives. Raises ``InputError`` if the two disagree."""
        text, start = self._text(name, value), self._case.base_value(name, base)
        if isinstance(value, tuple) and isinstance(start, Fuzzy | float | int):  # Vertices, which may be rounded.
            agrees = isinstance(start, Fuzzy) and np.allclose((value[0], value[-1]), stepped(start, step).cut(0), 0.01)
        else:
            agrees = not (text and isinstance(start, float | int)) or matches(text, stepped(start, step))
        if not agrees:
            raise InputError(f"{text or value} is not {100 * step:+.6g}% from the base value, {readable(start)}")
        return bool(text) and isinstance(start, float) and float(text) != stepped(start, step)
