"""From the clues about a printed value to its scenario."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from optima.auditing.clues import AMOUNTS, Clue, Says, named
from optima.auditing.scenarios import Item, Scenario, Solutions, stepped
from optima.checking.printed import as_decimal, matches, significant
from optima.errors import InputError
from optima.fuzzy import Fuzzy
from optima.results import readable
from optima.tables.cells.figures import Figure, Spot, figure
from optima.tables.cells.headings import Match
from optima.tables.cells.marks import tidy
from optima.tables.cells.numbers import Numbers
from optima.tables.cells.values import as_input, as_number, as_option, converted, has_percent
from optima.tables.grid import Content, Unusable
from optima.tables.stored import Stored


class Unread(Exception):
    """A row that cannot be read. It gets no verdict."""

    def __init__(self, spot: Spot, match: Match | None, cause: object) -> None:
        super().__init__(f"row {spot.number}, column {match.name if match else spot.column + 1}: {cause}")


def bare(cell: Content) -> Content:
    """A cell without its footnote marks, and without any unit or second number."""
    if isinstance(cell, Stored | Unusable):
        return cell
    return (figure(tidy(cell)) or Figure(tidy(cell))).text


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


def _bound(clues: Sequence[Clue]) -> list[Clue]:
    """The clues that give an input its value, each with that input."""
    parameters = [clue for clue in clues if clue.says is Says.PARAMETER]
    is_base = any(clue.says is Says.BASE_ROW for clue in clues)
    amounts = [clue for clue in clues if clue.says in AMOUNTS]
    needs_parameter = not amounts or not all(amount.match for amount in amounts)
    for clue in clues:
        if clue.says is Says.FAULT or (clue.says is Says.STRANGER and needs_parameter):
            raise Unread(clue.spot, None, clue.cell)
    # Under a title such as "A = 250", the steps are those of A.
    settings = [clue for clue in clues if clue.says is Says.SETTING and clue.is_title]
    parameter = next((clue.match for clue in reversed([*settings, *parameters])), None)
    bound = []
    for clue in clues:
        if clue.says in (*AMOUNTS, Says.SETTING, Says.BASE, Says.GAP) and (match := clue.match or parameter):
            bound.append(clue._replace(match=match))
        elif clue.says in AMOUNTS and not is_base and str(clue.cell).strip("+-0.,% "):
            raise Unread(clue.spot, None, "the row does not say which input is varied; name it on a group's first row")
    given = {match.name for match in named(bound, *AMOUNTS)}
    for gap in (clue for clue in clues if clue.says is Says.GAP and not is_base):
        if not (gap.match.name in given if gap.match else amounts):
            raise Unread(gap.spot, gap.match, gap.cell)
    for clue in parameters if not (amounts or is_base) else ():
        if not clue.is_title:
            raise Unread(clue.spot, clue.match, "the input is named, but given neither a value nor a step")
    return [clue for clue in bound if clue.says is not Says.GAP]


class Settler:
    """Reads the inputs of one table. It first finds the base values that the table states for all its rows."""

    def __init__(self, table: Sequence[Sequence[Clue]], solutions: Solutions, numbers: Numbers) -> None:
        self._solutions, self._numbers, self._model = solutions, numbers, solutions.model
        self.digits: dict[Item, str] = {}
        self._known: dict[tuple[Clue, ...], Scenario] = {}
        stated: dict[str, set[Any]] = defaultdict(set)
        pairs: dict[str, set[tuple[str, float]]] = defaultdict(set)
        for clues in dict.fromkeys(map(_about_inputs, table)):
            with suppress(Unread):
                bound = _bound(clues)
                for clue in bound:
                    if clue.says is Says.BASE and clue.match:
                        stated[clue.match.name].add(self._value(clue))
                for name, (value, step) in self._pairs(bound).items():
                    pairs[name].add((self._digits(value), step))
        self.base = {name: values.pop() for name, values in stated.items() if len(values) == 1}
        for name in pairs.keys() - self.base.keys() - solutions.given.keys():
            if (implied := self._implied(name, pairs[name])) is not None:
                self.base[name] = implied

    def _value(self, clue: Clue) -> Any:
        assert clue.match
        match, cell = clue.match, bare(clue.cell)
        typed = figure(tidy(str(clue.cell)))
        try:
            if match.column.role == "option":
                return as_option(str(cell), self._model.solve_options()[match.name])
            top, slash, bottom = str(cell).partition("/")
            if slash and typed and (divisor := self._numbers.number(bottom)):  # Such as 30/365.
                if divisor in (360, 365) and match.column.unit == "days":  # The paper counts in years.
                    return self._numbers.number(top)
                value = self._numbers.number(top) / divisor
            else:
                value = as_input(self._model.declared[match.name], cell, self._numbers)
        except InputError as error:
            raise Unread(clue.spot, match, error) from None
        unit = typed.unit if typed and typed.unit else match.unit
        if isinstance(value, str | bool) or not unit:
            return _frozen(value)
        try:
            return _frozen(converted(value, Match(match.column, match.heading, unit), cell))
        except InputError as error:
            raise InputError(f"{clue.spot.where}: {error}") from None

    def _step(self, clue: Clue) -> float:
        try:
            number = as_number(bare(clue.cell), self._numbers)
        except InputError as error:
            raise Unread(clue.spot, None, error) from None
        return number if clue.says is Says.SHARE or has_percent(bare(clue.cell)) else number / 100

    def _digits(self, clue: Clue) -> str:
        """A value or a step with the digits that were printed, which are kept, or nothing if it is no plain number."""
        value, cell = (self._step if clue.says in (Says.STEP, Says.SHARE) else self._value)(clue), bare(clue.cell)
        with suppress(InputError):
            text = cell.shown() if isinstance(cell, Stored) else self._numbers.plain(cell)
            if isinstance(value, float | int) and clue.match and as_decimal(text) is not None:
                for form in (form for form in (text, str(Decimal(text).scaleb(-2))) if matches(form, value)):
                    self.digits[clue.match.name, value] = form
                    return form
                return f"{value:.12g}"
        return ""

    def _pairs(self, bound: Sequence[Clue]) -> dict[str, tuple[Clue, float]]:
        """The inputs for which a row gives both a value and a step."""
        values = {clue.match.name: clue for clue in bound if clue.match and clue.says is Says.VALUE}
        steps = {clue.match.name: clue for clue in bound if clue.match and clue.says in (Says.STEP, Says.SHARE)}
        return {name: (values[name], self._step(steps[name])) for name in values.keys() & steps.keys()}

    def _implied(self, name: str, pairs: set[tuple[str, float]]) -> float | None:
        """The base from which all the steps give all the values, if it is not the example's."""
        usable = [(text, step) for text, step in pairs if text and step > -1]
        example = self._model.declared[name].default

        def fits(base: Any) -> bool:
            return isinstance(base, float | int) and all(matches(text, stepped(base, step)) for text, step in usable)

        if len(usable) < 2 or fits(example):
            return None
        text, step = max(usable, key=lambda pair: (len(pair[0]), pair))
        return next(filter(fits, (significant(float(text) / (1 + step), digits) for digits in range(1, 13))), None)

    def scenario(self, clues: Sequence[Clue]) -> Scenario:
        """Raises ``Unread`` if the clues do not settle it."""
        if (about := _about_inputs(clues)) not in self._known:
            self._known[about] = self._scenario(about)
        return self._known[about]

    def _scenario(self, clues: Sequence[Clue]) -> Scenario:
        bound = _bound(clues)
        by_kind: dict[Says, dict[str, Clue]] = defaultdict(dict)
        for clue in bound:
            kind = {Says.SHARE: Says.STEP, Says.BASE: Says.SETTING}.get(clue.says, clue.says)
            assert clue.match
            first = by_kind[kind].setdefault(clue.match.name, clue)
            if kind is not Says.SETTING and bare(first.cell) != bare(clue.cell):
                raise Unread(clue.spot, None, f"{clue.match.name} is given twice")
            by_kind[kind][clue.match.name] = clue
        values = {name: self._value(clue) for name, clue in by_kind[Says.VALUE].items()}
        steps = {name: self._step(clue) for name, clue in by_kind[Says.STEP].items()}
        for clue in bound:
            with suppress(Unread):
                self._digits(clue)
        base = dict(self.base)
        for name, clue in by_kind[Says.SETTING].items():
            try:
                base[name] = self._value(clue)
            except Unread:  # A caption may list the values that the rows then take.
                if name not in values:
                    raise
        # Where one input is varied by name or by step, any other in the row belongs to its base case.
        if varied := steps.keys() | ({match.name for match in named(clues, Says.PARAMETER)} & values.keys()):
            base |= {name: values.pop(name) for name in list(values) if name not in varied}
        for name, (clue, step) in self._pairs(bound).items():
            is_rounded = self._is_rounded(clue, step, Scenario(tuple(base.items())))
            (values if is_rounded else steps).pop(name)
        moved = {name: step for name, step in steps.items() if step}
        return Scenario(tuple(base.items()), tuple(values.items()), tuple(moved.items()))

    def _is_rounded(self, clue: Clue, step: float, base: Scenario) -> bool:
        """Whether a printed value only rounds what its step gives. Raises ``Unread`` if the two disagree."""
        assert clue.match
        name, text, value = clue.match.name, self._digits(clue), self._value(clue)
        try:
            start = self._solutions.base_value(name, base)
        except InputError:
            return False
        if isinstance(value, tuple) and isinstance(start, Fuzzy | float | int):  # Vertices, which may be rounded.
            agrees = isinstance(start, Fuzzy) and np.allclose((value[0], value[-1]), stepped(start, step).cut(0), 0.01)
        else:
            agrees = not (text and isinstance(start, float | int)) or matches(text, stepped(start, step))
        if not agrees:
            cause = f"{text or bare(clue.cell)} is not {100 * step:+.6g}% from the base value, {readable(start)}"
            raise Unread(clue.spot, clue.match, f"{cause}; if the base is another, give {name}=VALUE")
        return bool(text) and isinstance(start, float) and float(text) != stepped(start, step)


def _about_inputs(clues: Sequence[Clue]) -> tuple[Clue, ...]:
    return tuple(clue for clue in clues if clue.says not in (Says.OUTPUT, Says.CHANGE))
