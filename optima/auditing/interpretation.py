"""Settles what a plain table leaves open about its values, by the interpretation that most of them bear out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from optima.auditing.claims import MEASURES, Claim, missed, rows_of, solve
from optima.auditing.lost_signs import with_lost_signs_doubted
from optima.auditing.rounded_inputs import with_inputs_in_full
from optima.auditing.solutions import Measure, Solutions
from optima.checking.printed import as_decimal, last_digit, matches
from optima.tables.plain import PlainTable, Scenario, stepped

_DECIMALS = range(7)  # To which an author may have rounded levels that are not printed.
_ROUND_STEP = 0.05
_SIDES = ("the row above", "the column to the left")
_FEWEST_MENDED = 3  # Fewer could be slips that some rounding happens to give.


def _fit(claims: Sequence[Claim], solutions: Solutions) -> tuple[int, int]:
    """How many values are near the model's, and how many agree with it."""
    solve(claims, solutions)
    pairs = [(claim.printed, claim.value(solutions)) for claim in claims if claim.is_legible]
    agree = [matches(*pair) for pair in pairs]
    near = [same or abs(float(text) - value) < abs(value) / 4 for same, (text, value) in zip(agree, pairs, strict=True)]
    return sum(near), sum(agree)


def _series(claims: Sequence[Claim]) -> list[list[int]]:
    """The places of the claims of each kind."""
    series: dict[object, list[int]] = defaultdict(list)
    for at, claim in enumerate(claims):
        series[claim.part, claim.position, claim.output, claim.shows].append(at)
    return list(series.values())


def _measured(claims: Sequence[Claim], solutions: Solutions) -> list[Claim]:
    """Where a heading leaves open what its values are, they are taken to be what most of them are close to."""
    chosen: dict[Claim, Claim] = {}
    for group in ([claims[at] for at in places] for places in _series(claims)):
        first, *others = ([replace(claim, measure=one) for claim in group] for one in MEASURES[group[0].shows])
        is_open = others and _fit(first, solutions)[1] < len(group) / 2
        close = [other for other in others if is_open and _fit(other, solutions)[0] >= max(2, len(group) / 2)]
        best = max([first, *close], key=lambda version: _fit(version, solutions)) if close else first
        chosen |= zip(group, best, strict=True)
    return [_or_base_level(chosen[claim], solutions) for claim in claims]


def _or_base_level(claim: Claim, solutions: Solutions) -> Claim:
    """Among changes, the base row may give the levels that they are changes from."""
    if not claim.is_change or abs(solutions.value(claim.scenario, claim.output, Measure.SHARE)) > 1e-6:
        return claim
    level = replace(claim, measure=Measure.LEVEL)
    return max(claim, level, key=lambda version: _fit([version], solutions))


def _with_base_row(claims: Sequence[Claim], solutions: Solutions) -> list[Claim]:
    """In a table by value, the row whose change is zero gives the base case, if the other changes bear it out."""
    changes = [claim for claim in claims if claim.is_change]
    zeros = missed([claim for claim in changes if as_decimal(claim.number) == 0], solutions)
    base = {name: value for claim in zeros for name, value in claim.scenario.values if name not in solutions.given}
    if not base:
        return list(claims)
    moved = [claim.moved(lambda old: replace(old, base=tuple((base | dict(old.base)).items()))) for claim in claims]
    before, after = (len(missed(_with_measures(version, solutions), solutions)) for version in (claims, moved))
    return moved if before - after > len(zeros) and 2 * after < before else list(claims)


def _from_rounded_levels(claims: Sequence[Claim], solutions: Solutions) -> list[Claim]:
    """Authors often work out a change from levels that they have rounded: as printed, or else to some decimals."""
    changes: dict[str, list[Claim]] = defaultdict(list)
    printed: dict[str, set[int]] = defaultdict(set)
    for claim in claims:
        if claim.is_change:
            changes[claim.output].append(claim)
        elif claim.is_legible and claim.scale == 1:
            printed[claim.output].add(-last_digit(claim.number).adjusted())
    chosen: dict[Claim, Claim] = {}
    for name, group in changes.items():
        rounded = ([replace(claim, decimals=n) for claim in group] for n in sorted(printed[name]) or _DECIMALS)
        chosen |= zip(group, min([group, *rounded], key=lambda version: len(missed(version, solutions))), strict=True)
    # Decimals that were searched for are held to the standard of a suspect.
    guessed = [claim for claim in chosen if not printed[claim.output]]
    before, after = len(missed(guessed, solutions)), len(missed([chosen[claim] for claim in guessed], solutions))
    if before - after < _FEWEST_MENDED or 5 * after > before:
        chosen |= zip(guessed, guessed, strict=True)
    return [chosen.get(claim, claim) for claim in claims]


def _with_measures(claims: Sequence[Claim], solutions: Solutions) -> list[Claim]:
    solutions.solve(claim.scenario for claim in claims)
    return _from_rounded_levels(_measured(claims, solutions), solutions)


def _differences(one: Scenario, other: Scenario) -> set[str]:
    """The inputs that two scenarios do not share."""
    return {name for mine, theirs in zip(one.parts, other.parts, strict=True) for name, _ in set(mine) ^ set(theirs)}


def _from_neighbour(claim: Claim, side: int) -> Claim:
    """The change measured from the value before it. The first of a group is from the base case, or is zero."""
    other = claim.neighbours[side]
    if other and len(_differences(claim.scenario, other)) == 1:
        return replace(claim, start=other)
    first = replace(claim, start=claim.scenario if as_decimal(claim.number) == 0 else None)
    return first.doubted(f"changes run from {_SIDES[side]}, and it is not clear what this one is measured from")


def _with_starts(claims: Sequence[Claim], solutions: Solutions, notes: list[str]) -> list[Claim]:
    """Changes are from the base case, unless most are near those from their neighbours, and two more fit so."""
    best = _with_measures(claims, solutions)
    wrong = set(missed(best, solutions))
    doubtful = [places for places in _series(claims) if any(best[at] in wrong for at in places)]
    doubtful = [p for p in doubtful if best[p[-1]].is_change or 2 * _fit([best[at] for at in p], solutions)[0] < len(p)]
    every = set(chain(*doubtful))
    for side, name in enumerate(_SIDES):
        if not any(claims[at].neighbours[side] for at in every):
            continue
        tried = [_from_neighbour(claim, side) if at in every else best[at] for at, claim in enumerate(claims)]
        other = _with_measures(tried, solutions)
        for places in [sorted(every)] if side else doubtful:  # Across the page, a series fills several columns.
            linked = [at for at in places if other[at].is_change and other[at].start not in (None, other[at].scenario)]
            old, new = (_fit([version[at] for at in linked], solutions) for version in (best, other))
            if new <= old or 2 * new[0] <= len(linked):
                continue
            is_clear = max(new[0] - old[0], new[1] - old[1]) > 1
            cause = f"it is not clear whether this change is from the base case or from {name}"
            for at in places:
                best[at] = other[at] if is_clear else best[at].doubted(cause)
            if is_clear:
                notes.append(f"changes in {other[linked[0]].output} follow from {name}, and were judged so")
    return best


def _other_scenarios(
    claim: Claim, varied: Sequence[str], table: PlainTable, solutions: Solutions
) -> Iterator[Scenario]:
    """What else a row by value may mean: a round step whose value is cut short, or the input of another group."""
    scenario = claim.scenario
    if len(scenario.values) != 1 or scenario.steps or scenario.values[0][0] not in solutions.model.declared:
        return
    [(name, value)] = scenario.values
    base = dict(scenario.base).get(name, solutions.given.get(name, solutions.model.declared[name].default))
    if (name, value) in table.digits and isinstance(base, float | int) and base:
        exact = stepped(base, round((value / base - 1) / _ROUND_STEP, 0) * _ROUND_STEP)
        if matches(table.digits[name, value], exact):
            yield replace(scenario, values=((name, exact),))
    if claim.is_in_group:
        yield from (replace(scenario, values=((other, value),)) for other in varied if other != name)


def _with_rows_reread(claims: Sequence[Claim], table: PlainTable, solutions: Solutions) -> list[Claim]:
    """A row that does not follow is read in another way only if every one of its values then does."""
    rows = rows_of(claims)
    wrong = [row for row in rows if missed(row, solutions)]
    names = dict.fromkeys(name for row in rows for name, _ in row[0].scenario.values)
    varied = list(names) if 2 * len(wrong) <= len(rows) else []  # If most rows are wrong, their names are not why.
    chosen: dict[Claim, Claim] = {}
    for row in wrong:
        for scenario in _other_scenarios(row[0], varied, table, solutions):
            reread = [replace(claim, scenario=scenario) for claim in row]
            if _fit(reread, solutions)[1] == len(row):
                chosen |= zip(row, reread, strict=True)
                where, meant = f"row {row[0].row}, column {row[0].column}", scenario.described(without=scenario.base)
                table.notes.append(f"{where}: these values are those of {meant}, and were judged so")
                break
    return [chosen.get(claim, claim) for claim in claims]


def interpreted(claims: Sequence[Claim], table: PlainTable, solutions: Solutions) -> list[Claim]:
    """The claims, solved, and each with its measure. What was chosen is added to the table's notes."""
    claims = _with_starts(_with_base_row(claims, solutions), solutions, table.notes)
    claims = with_inputs_in_full(_with_rows_reread(claims, table, solutions), table, solutions)
    return with_lost_signs_doubted(claims, solutions)
