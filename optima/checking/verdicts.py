"""The one rule that turns what we computed about a printed value into a verdict."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from optima.checking.chance import LUCKY_PASS, ODDS, Random, chance_of_a_hit, holm_level, log_odds
from optima.checking.printed import ILLEGIBLE, Value, as_decimal, as_number, like, matches
from optima.checking.report import Cell, Verdict
from optima.checking.tables import Printed

Computed = Value | Random | None
Ruling = tuple[Verdict, str]
ORDER = list(Verdict)
NOTHING_FITS = "nothing that we tried accounts for it"
AS_STATED = ""  # Stands where a departure has its name.


@dataclass(frozen=True)
class Departure:
    """A cell's value under a named departure from what the paper states. ``used`` if the cell served to find it.

    One that ``is_given``, as by the paper's own cells or by the user, was not sought to fit, and need predict nothing.
    """

    name: str
    value: Computed
    used: bool = False
    is_given: bool = False


@dataclass(frozen=True)
class CrossCheck:
    """What the paper's other cells require of this one. ``accepts`` is given a value as it would be printed."""

    description: str
    accepts: Callable[[str], bool]


@dataclass(frozen=True, eq=False)
class Recomputed:
    """All that we computed about one cell. The verdict is not among it.

    ``computed`` follows from the paper's equations and inputs, and ``corrected`` from the right model.
    ``rounded`` is the value under the table's declared rule. ``used`` marks a cell from which omitted
    inputs were inferred. Cells with the same ``quantity`` print one result more than once.
    """

    cell: Printed
    computed: Computed
    corrected: Value | None
    _: KW_ONLY
    rounded: Value | None = None
    departures: Sequence[Departure] = ()
    cross_checks: Sequence[CrossCheck] = ()
    used: bool = False
    quantity: Hashable = None

    @property
    def result(self) -> Hashable:
        """The same for cells that print one value for one quantity."""
        return self.quantity or self.cell, self.cell.text


def _expected(value: Computed) -> Value | None:
    return value.expected if isinstance(value, Random) else value


def _stored(value: Computed) -> float | str | None:
    """Twelve digits, which leaves out the noise in a float's last bits."""
    value = _expected(value)
    if value is None or isinstance(value, str):
        return value
    text = f"{float(value):.12g}"
    return None if as_decimal(text) is None else float(text) + 0.0


def _failed(item: Recomputed) -> list[CrossCheck]:
    return [check for check in item.cross_checks if not check.accepts(item.cell.text)]


class _Judge:
    """Holds what a cell's verdict needs to know of the paper's other cells."""

    def __init__(self, items: Sequence[Recomputed], rules: Mapping[str, str]) -> None:
        self.rules = rules
        self.printings: dict[Hashable, list[Recomputed]] = defaultdict(list)
        self.accounts: dict[str, list[tuple[Recomputed, Departure]]] = defaultdict(list)
        for item in items:
            self.printings[item.quantity or item.cell].append(item)
            for account in (Departure(AS_STATED, item.computed, item.used), *item.departures):
                self.accounts[account.name].append((item, account))
        self.levels = {name: holm_level(self._p_values(name)) for name in self.accounts}
        self.direct = {item: self._direct(item) for item in items}
        fitted, others = self._split(AS_STATED)
        self.inference_holds = sum(bool(self.direct[item]) for item, _ in others) > fitted
        self.predictions = {name: self._predictions(name) for name in self.accounts if name != AS_STATED}
        self.rulings = {item: self._ruling(item) for item in items}

    def same_as(self, item: Recomputed) -> list[Recomputed]:
        return self.printings[item.quantity or item.cell]

    def first_printing(self, item: Recomputed) -> Recomputed:
        return next(other for other in self.same_as(item) if other.result == item.result)

    def _p_values(self, name: str) -> Iterator[float]:
        for item, account in self.accounts[name]:
            if (
                isinstance(account.value, Random)
                and (number := as_number(item.cell.text)) is not None
                and self.first_printing(item) is item
            ):
                yield account.value.p_value(number)

    def _test(self, text: str, value: Computed, account: str) -> tuple[bool, str]:
        """Whether a random method could have given this text, and the test in words."""
        if not isinstance(value, Random) or (number := as_number(text)) is None:
            return False, ""
        p_value, level = value.p_value(number), self.levels[account]
        return p_value >= level, f"against {value.description}, p = {p_value:.2g}, where {level:.2g} is needed to pass"

    def _rival_printing(self, item: Recomputed) -> Printed | None:
        """Another value for the same quantity that is printed at least as often, and is no more in doubt."""
        legible = [other for other in self.same_as(item) if not other.cell.text.startswith(ILLEGIBLE)]
        cells = [other.cell for other in legible if _failed(item) or not _failed(other)]
        counts = Counter(cell.text for cell in cells)
        rivals = [cell for cell in cells if cell.text != item.cell.text and counts[cell.text] >= counts[item.cell.text]]
        return max(rivals, key=lambda cell: counts[cell.text], default=None)

    def _contradictions(self, item: Recomputed) -> list[CrossCheck]:
        found = _failed(item)
        if rival := self._rival_printing(item):
            found.insert(0, CrossCheck(f"the same quantity is {rival.text} in {rival.id}", rival.text.__eq__))
        return found

    def _gives(self, item: Recomputed, value: Computed, account: str) -> bool:
        """A test is too lenient to overrule the paper's own cells, so a contradiction is looked for first."""
        if matches(item.cell.text, _expected(value)):
            return True
        return (
            isinstance(value, Random)
            and not self._contradictions(item)
            and self._test(item.cell.text, value, account)[0]
        )

    def _direct(self, item: Recomputed) -> Ruling | None:
        printed, rule = item.cell.text, self.rules.get(item.cell.table)
        if printed.startswith(ILLEGIBLE):
            return None
        if matches(printed, _expected(item.computed)):
            return Verdict.REPRODUCED, "the computed value agrees to the last printed digit"
        if rule and matches(printed, item.rounded):
            return Verdict.ROUNDING, f"it follows under the table's rule: {rule}"
        if self._gives(item, item.computed, AS_STATED):
            return Verdict.CONSISTENT, self._test(printed, item.computed, AS_STATED)[1]
        return None

    def _split(self, name: str) -> tuple[int, list[tuple[Recomputed, Computed]]]:
        """How many distinct cells an account was fitted to, and the distinct others with its values for them.

        The same text beside the same value is a repeat, whether or not the paper's folder says so.
        """
        seen: set[Hashable] = set()
        fitted, others = 0, []
        for item, account in sorted(self.accounts[name], key=lambda pair: not pair[1].used):
            marks = {item.quantity or item.cell, (item.cell.text, _stored(account.value))}
            if not marks & seen and not item.cell.text.startswith(ILLEGIBLE):
                if account.used:
                    fitted += 1
                else:
                    others.append((item, account.value))
            seen |= marks
        return fitted, others

    def _predictions(self, name: str) -> int:
        """How many distinct cells a departure predicts, or none if chance is a fair account of them."""
        fitted, others = self._split(name)
        hits, misses = list[float](), list[float]()
        for item, value in others:
            text, stated = item.cell.text, _expected(item.computed if item.rounded is None else item.rounded)
            gives, follows = self._gives(item, value, name), bool(self.direct[item])
            if (gives and follows) or _stored(value) == _stored(stated):
                continue  # This cell cannot tell the two accounts apart.
            by_test = isinstance(value, Random)
            (hits if gives else misses).append(LUCKY_PASS if by_test else chance_of_a_hit(text, stated))
        if hits and not fitted:
            hits.remove(min(hits))  # Something suggested it: we take that to be its most striking hit.
        return len(hits) if log_odds(hits, misses) >= math.log(ODDS) else 0

    def _explained(self, item: Recomputed) -> Ruling | None:
        for departure in item.departures:
            if departure.is_given and self._gives(item, departure.value, departure.name):
                return Verdict.EXPLAINED, f"it follows from {departure.name}"
            if (count := self.predictions[departure.name]) and self._gives(item, departure.value, departure.name):
                record = f"also gives {count} {'value' if count == 1 else 'values'} not used in the fit"
                test = self._test(item.cell.text, departure.value, departure.name)[1]
                return Verdict.EXPLAINED, _joined(f"it follows with {departure.name}, which {record}", test)
        return None

    def _misprint(self, item: Recomputed) -> Ruling | None:
        values = (item.rounded if self.rules.get(item.cell.table) else None, _expected(item.computed))
        sources = [("as computed", value) for value in values]
        sources += [(f"with {d.name}", _expected(d.value)) for d in item.departures if self.predictions[d.name]]
        mended = [(how, like(item.cell.text, value)) for how, value in sources if value is not None]
        mended += [("which follows", other.cell.text) for other in self.same_as(item) if self.direct[other]]
        for check in self._contradictions(item):
            for how, text in mended:
                if check.accepts(text):
                    return Verdict.MISPRINT, f"{check.description}; {text}, {how}, would fit"
        return None

    def _attempts(self, item: Recomputed) -> Iterator[str]:
        printed = item.cell.text
        if self.direct[item]:
            yield "inputs were fitted to this cell, and they predict too few others"
        elif self.rules.get(item.cell.table) and item.rounded is not None:
            yield f"the table's rule gives {like(printed, item.rounded)}"
        yield self._test(printed, item.computed, AS_STATED)[1]
        yield from (f"it conflicts with other cells: {check.description}" for check in self._contradictions(item))
        for departure in item.departures:
            if self._gives(item, departure.value, departure.name):
                yield f"it would follow with {departure.name}, but that predicts too little else to rule out chance"
            elif (value := _expected(departure.value)) is not None:
                yield f"with {departure.name} it is {like(printed, value, 1)}"

    def _ruling(self, item: Recomputed) -> Ruling:
        if item.cell.text.startswith(ILLEGIBLE):
            return Verdict.UNREADABLE, "our copy of this cell is illegible"
        direct = self.direct[item]
        if direct and (self.inference_holds or not any(other.used for other in self.same_as(item))):
            return direct
        found = None if direct else self._explained(item) or self._misprint(item)
        return found or (Verdict.UNEXPLAINED, _joined(NOTHING_FITS, *self._attempts(item)))

    def cell(self, item: Recomputed) -> Cell:
        printed, first = item.cell, self.first_printing(item)
        # One value has one verdict, however often it is printed: the first that holds for any of its printings.
        printings = [item, *(other for other in self.same_as(item) if other.result == item.result)]
        best = min(printings, key=lambda other: ORDER.index(self.rulings[other][0]))
        verdict, reason = self.rulings[best]
        return Cell(
            id=printed.id,
            paper=printed.paper,
            table=printed.table,
            row=printed.row,
            column=printed.column,
            printed=printed.text,
            computed=_stored(item.computed),
            corrected=_stored(item.corrected),
            verdict=verdict,
            reason=reason if best is item else f"it is the same result as {best.cell.id}, where {reason}",
            used=any(other.used or any(d.used for d in other.departures) for other in self.same_as(item)),
            repeats=None if first is item else first.cell.id,
        )


def _joined(*parts: str) -> str:
    return "; ".join(filter(None, parts))


def judge(items: Sequence[Recomputed], rules: Mapping[str, str]) -> tuple[Cell, ...]:
    """The verdict on each cell: the first that holds. ``rules`` maps a table to its declared rounding."""
    return tuple(map(_Judge(items, rules).cell, items))
