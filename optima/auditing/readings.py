"""Settles what a table leaves open about its values, by the reading that most of them bear out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from optima.auditing.clues import Account, Says
from optima.auditing.entries import Entry, missed, rows_of
from optima.auditing.scenarios import Measure, Scenario, Solutions, stepped
from optima.auditing.settling import bare
from optima.auditing.shortened import with_inputs_in_full
from optima.checking.printed import as_decimal, last_digit, matches

_DECIMALS = range(7)  # To which an author may have rounded levels that are not printed.
_ROUND_STEP = 0.05
_SIDES = ("the row above", "the column to the left")
_FEWEST_MENDED = 3  # Fewer could be slips that some rounding happens to give.


def _fit(entries: Sequence[Entry], solutions: Solutions) -> tuple[int, int]:
    """How many values are near the model's, and how many agree with it."""
    solutions.solve(scenario for entry in entries for scenario in entry.needs)
    pairs = [(entry.printed, entry.value(solutions)) for entry in entries if entry.is_legible]
    agree = [matches(*pair) for pair in pairs]
    near = [same or abs(float(text) - value) < abs(value) / 4 for same, (text, value) in zip(agree, pairs, strict=True)]
    return sum(near), sum(agree)


def _series(entries: Sequence[Entry]) -> list[list[int]]:
    """The places of the entries of each kind."""
    series: dict[object, list[int]] = defaultdict(list)
    for at, entry in enumerate(entries):
        series[entry.found.series, entry.output.heading, entry.measures].append(at)
    return list(series.values())


def _measured(entries: Sequence[Entry], solutions: Solutions) -> list[Entry]:
    """Where a heading leaves open what its values are, they are taken to be what most of them are close to."""
    chosen: dict[Entry, Entry] = {}
    for group in ([entries[at] for at in places] for places in _series(entries)):
        first, *others = ([replace(entry, measures=(one,)) for entry in group] for one in group[0].measures)
        is_open = others and _fit(first, solutions)[1] < len(group) / 2
        close = [other for other in others if is_open and _fit(other, solutions)[0] >= max(2, len(group) / 2)]
        best = max([first, *close], key=lambda reading: _fit(reading, solutions)) if close else first
        chosen |= zip(group, best, strict=True)
    return [_or_base_level(chosen[entry], solutions) for entry in entries]


def _or_base_level(entry: Entry, solutions: Solutions) -> Entry:
    """Among changes, the base row may give the levels that they are changes from."""
    if not entry.is_change or abs(solutions.value(entry.scenario, entry.output.name, Measure.SHARE)) > 1e-6:
        return entry
    level = replace(entry, measures=(Measure.LEVEL,), unit=Fraction(1) if entry.output.percent else entry.unit)
    return max(entry, level, key=lambda reading: _fit([reading], solutions))


def _with_base_row(entries: Sequence[Entry], solutions: Solutions) -> list[Entry]:
    """In a table by value, the row whose change is zero gives the base case, if the other changes bear it out."""
    changes = [entry for entry in entries if entry.is_change]
    zeros = missed([entry for entry in changes if as_decimal(entry.number) == 0], solutions)
    base = {name: value for entry in zeros for name, value in entry.scenario.values if name not in solutions.given}
    if not base:
        return list(entries)
    moved = [entry.moved(lambda old: replace(old, base=tuple((base | dict(old.base)).items()))) for entry in entries]
    before, after = (len(missed(_read_out(reading, solutions), solutions)) for reading in (entries, moved))
    return moved if before - after > len(zeros) and 2 * after < before else list(entries)


def _from_rounded_levels(entries: Sequence[Entry], solutions: Solutions) -> list[Entry]:
    """Authors often work out a change from levels that they have rounded: as printed, or else to some decimals."""
    changes: dict[str, list[Entry]] = defaultdict(list)
    printed: dict[str, set[int]] = defaultdict(set)
    for entry in entries:
        if entry.is_change:
            changes[entry.output.name].append(entry)
        elif entry.is_legible and entry.unit == 1:
            printed[entry.output.name].add(-last_digit(entry.number).adjusted())
    chosen: dict[Entry, Entry] = {}
    for name, group in changes.items():
        rounded = ([replace(entry, decimals=n) for entry in group] for n in sorted(printed[name]) or _DECIMALS)
        chosen |= zip(group, min([group, *rounded], key=lambda reading: len(missed(reading, solutions))), strict=True)
    # Decimals that were searched for are held to the standard of a suspect.
    guessed = [entry for entry in chosen if not printed[entry.output.name]]
    before, after = len(missed(guessed, solutions)), len(missed([chosen[entry] for entry in guessed], solutions))
    if before - after < _FEWEST_MENDED or 5 * after > before:
        chosen |= zip(guessed, guessed, strict=True)
    return [chosen.get(entry, entry) for entry in entries]


def _read_out(entries: Sequence[Entry], solutions: Solutions) -> list[Entry]:
    solutions.solve(entry.scenario for entry in entries)
    return _from_rounded_levels(_measured(entries, solutions), solutions)


def _from_neighbour(entry: Entry, side: int) -> Entry:
    """The change measured from the value before it. The first of a group is from the base case, or is zero."""
    other = entry.neighbours[side]
    if other and len(entry.scenario.differences(other)) == 1:
        return replace(entry, start=other)
    first = replace(entry, start=entry.scenario if as_decimal(entry.number) == 0 else None)
    return first.doubted(f"changes run from {_SIDES[side]}, and it is not clear what this one is measured from")


def _with_starts(entries: Sequence[Entry], solutions: Solutions, notes: list[str]) -> list[Entry]:
    """Changes are from the base case, unless most are near those from their neighbours, and two more fit so."""
    best = _read_out(entries, solutions)
    wrong = set(missed(best, solutions))
    doubtful = [places for places in _series(entries) if any(best[at] in wrong for at in places)]
    doubtful = [p for p in doubtful if best[p[-1]].is_change or 2 * _fit([best[at] for at in p], solutions)[0] < len(p)]
    every = set(chain(*doubtful))
    for side, name in enumerate(_SIDES):
        if not any(entries[at].neighbours[side] for at in every):
            continue
        tried = [_from_neighbour(entry, side) if at in every else best[at] for at, entry in enumerate(entries)]
        other = _read_out(tried, solutions)
        for places in [sorted(every)] if side else doubtful:  # Across the page, a series fills several columns.
            linked = [at for at in places if other[at].is_change and other[at].start not in (None, other[at].scenario)]
            old, new = (_fit([reading[at] for at in linked], solutions) for reading in (best, other))
            if new <= old or 2 * new[0] <= len(linked):
                continue
            is_clear = max(new[0] - old[0], new[1] - old[1]) > 1
            cause = f"it is not clear whether this change is from the base case or from {name}"
            for at in places:
                best[at] = other[at] if is_clear else best[at].doubted(cause)
            if is_clear:
                notes.append(f"changes in {other[linked[0]].output.name} follow from {name}, and were judged so")
    return best


def _other_scenarios(entry: Entry, varied: Sequence[str], solutions: Solutions) -> Iterator[Scenario]:
    """What else a row by value may mean: a round step whose value is cut short, or the input of another group."""
    scenario, clues = entry.scenario, entry.found.clues
    if len(scenario.values) != 1 or scenario.steps or scenario.values[0][0] not in solutions.model.declared:
        return
    [(name, value)] = scenario.values
    base = dict(scenario.base).get(name, solutions.given.get(name, solutions.model.declared[name].default))
    if isinstance(value, float) and isinstance(base, float | int) and base:
        step = round((value / base - 1) / _ROUND_STEP, 0) * _ROUND_STEP
        typed = [str(bare(clue.cell)) for clue in clues if clue.says is Says.VALUE]
        if any(matches(text, stepped(base, step)) for text in typed):
            yield replace(scenario, values=((name, stepped(base, step)),))
    if any(clue.says is Says.PARAMETER and clue.spot.number != entry.found.spot.number for clue in clues):
        yield from (replace(scenario, values=((other, value),)) for other in varied if other != name)


def _with_rows_reread(entries: Sequence[Entry], solutions: Solutions, notes: list[str]) -> list[Entry]:
    """A row that does not follow is read in another way only if every one of its values then does."""
    rows = rows_of(entries)
    wrong = [row for row in rows if missed(row, solutions)]
    names = dict.fromkeys(name for row in rows for name, _ in row[0].scenario.values)
    varied = list(names) if 2 * len(wrong) <= len(rows) else []  # If most rows are wrong, their names are not why.
    chosen: dict[Entry, Entry] = {}
    for row in wrong:
        for scenario in _other_scenarios(row[0], varied, solutions):
            reread = [replace(entry, scenario=scenario) for entry in row]
            if _fit(reread, solutions)[1] == len(row):
                chosen |= zip(row, reread, strict=True)
                meant = scenario.described(without=scenario.base)
                notes.append(f"{row[0].found.spot.where}: these values are those of {meant}, and were judged so")
                break
    return [chosen.get(entry, entry) for entry in entries]


def settled(entries: Sequence[Entry], account: Account, solutions: Solutions) -> list[Entry]:
    """The entries, solved, and each with one measure."""
    read = _with_starts(_with_base_row(entries, solutions), solutions, account.notes)
    return with_inputs_in_full(_with_rows_reread(read, solutions, account.notes), account, solutions)
