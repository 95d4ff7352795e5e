"""Random correct tables with one planted error, and what an audit makes of them.

A longer trial than the test's, with programs that CI lacks, keeps the files of every bad outcome:

    python -m tests.auditing.planting SEED COUNT [PROGRAM ...]
"""

import argparse
import random
import re
import shutil
import tempfile
import traceback
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import pandas as pd

from optima import InputError, audit
from tests.auditing.printing import BASE, NAMES, SHAPES, Author, Lot
from tests.auditing.programs import LEFT, PROGRAMS, THIN, UP, Table

GOOD = FOUND, REFUSED, NO_VERDICT = "found", "refused", "no verdict"
# LOST: a value vanished, or was read as another. UNSAVED: the saved reading gives other verdicts.
BAD = MISSED, ACCUSED, LOST, UNSAVED, CRASHED = "MISSED", "ACCUSED", "LOST", "UNSAVED", "CRASHED"

INPUTS = NAMES | {"D": "demand"}
STEPS = [(-50, -25, 25, 50), (-20, -10, 10, 20), (20, 10, -10, -20), (-30, 0, 30), (-40, -20, 0, 20, 40), (10, 20, 30)]
CAPTIONS = ["Sensitivity analysis", "Sensitivity of the optimal policy", "Optimal solutions", "Numerical results"]
IN_CAPTION = ["{} for {}", "{} ({})", "{}, with {}.", "{}. Base case: {}."]
IN_NOTE = ["Note: {}.", "Note. In the base case, {}.", "Notes: base values are {}."]


class Result(str):
    """A cell that holds one result and nothing else."""


class RandomAuthor(Author):
    """Chooses a base case, steps and digits. ``planted`` is printed in place of the result numbered ``wrong``."""

    def __init__(self, rng):
        drawn = {
            "A": rng.randrange(120, 900, 10),
            "h": rng.randrange(12, 60, 2) / 10,
            "θ": rng.randrange(2, 20) / 100,
            "D": rng.randrange(400, 12000, 50),
        }
        self.changed = {name: value for name, value in drawn.items() if rng.random() < 0.7}
        super().__init__(**self.changed)
        self.stated = self.base
        self.varied = rng.sample(list(BASE), rng.choice([2, 3]))
        self.steps, self.swing = rng.choice(STEPS), rng.choice([10, 20, 25, 50])
        self.order_costs = sorted(rng.sample(range(100, 1000, 25), rng.choice([3, 4])))
        self.holding_costs = sorted(rng.sample([1, 1.5, 2, 2.5, 3, 4, 5, 6], 3))
        self.places = {2: rng.choice([1, 2, 3]), 3: rng.choice([2, 3]), 4: rng.choice([3, 4, 5])}
        self.printed, self.stored, self.wrong, self.planted = [], {}, None, None
        self.set_in_every_row = set(drawn)

    def level(self, output, **changes):
        self.set_in_every_row &= set(changes)
        return super().level(output, **changes)

    def change(self, output, **changes):
        self.set_in_every_row.clear()
        return super().change(output, **changes)

    def _text(self, value, places):
        text = super()._text(value, self.places[places])
        if len(self.printed) == self.wrong:
            text = self.planted
        self.printed.append(text)
        # A workbook holds more digits than it shows, except near a tie, which programs round differently.
        is_clear = abs(value - float(text)) < 0.49 * 10 ** -self.places[places]
        self.stored[text] = value if is_clear and float(text) else float(text)
        return Result(text)

    def rows_with_an_error(self, shape, rng):
        shape(self)
        correct, self.printed = self.printed, []
        while self.planted is None:
            self.wrong = rng.randrange(len(correct))
            self.planted = slip(correct, self.wrong, rng)
        return shape(self)


def slip(correct, place, rng):
    """A result with a wrong digit, two digits swapped or a wrong sign. It is None if the slip could be excused."""
    text = correct[place]
    letters = list(text)
    at = rng.choice([at for at, letter in enumerate(text) if letter.isdigit()])
    if text[0] == "-" and rng.random() < 0.2:
        del letters[0]
    elif text[at + 1 : at + 2].isdigit() and rng.random() < 0.5:
        letters[at], letters[at + 1] = letters[at + 1], letters[at]
    else:
        letters[at] = rng.choice("0123456789")
    wrong = Decimal("".join(letters))
    is_clear = abs(wrong - Decimal(text)).scaleb(-wrong.as_tuple().exponent) >= 3
    # Some programs drop a last zero, and so widen the tolerance. A value that is printed twice could not be traced.
    return f"{wrong:f}" if is_clear and letters[-1] != "0" and wrong not in map(Decimal, correct) else None


def merge_groups(rows, heads):
    """Merges each group's name, if it is in the group's first row, with the empty cells under it."""
    for row in rows[heads + 1 :] if rows[heads][0] else ():
        row[0] = row[0] or UP


def decorate(rows, rng, flattens):
    """Groups the digits of the results, and gives footnote marks to some. Returns the marks' notes."""
    results = [(row, c) for row in rows for c, cell in enumerate(row) if isinstance(cell, Result)]
    separator = rng.choice(["", "", "", "", ",", THIN])
    for row, c in results:
        row[c] = f"{Decimal(row[c]):,f}".replace(",", separator)
    if rng.random() < 0.6:
        return []
    mark = rng.choice(["*", "**", "†", "a", "b", *([] if flattens else ["1", "2"])])
    for row, c in rng.sample(results, rng.choice([1, 2, 3])):
        row[c] += f"^{{{mark}}}"
    return [f"^{{{mark}}} Discussed in the text."]


@dataclass
class Case:
    """A table, the arguments that go with it, each result that it prints, and the one that is wrong."""

    name: str
    table: Table
    arguments: dict
    printed: list
    planted: str
    path: Path | None = None


def random_case(name, shape, rng, flattens=False):
    author = RandomAuthor(rng)
    rows = author.rows_with_an_error(SHAPES[shape], rng)
    caption = re.sub(r"Table \d ", "", rows.pop(0)[0]) if len(rows[0]) == 1 else ""
    notes = rows.pop() if len(rows[-1]) == 1 else []
    heads = 2 if LEFT in rows[0] else 1
    has_titles = any(len(row) == 1 for row in rows)
    labels = 0 if has_titles else min(c for row in rows for c, cell in enumerate(row) if isinstance(cell, Result))
    rest = rng.choice([LEFT, ""])
    rows = [row + [rest] * (len(rows[0]) - len(row)) for row in rows]
    if rng.random() < 0.5:
        merge_groups(rows, heads)

    base = {name: value for name, value in author.changed.items() if f"{name} =" not in " ".join([caption, *notes])}
    stated = ", ".join(f"{name} = {value:g}" for name, value in base.items())
    where = rng.choice(["caption", "note", "arguments"]) if base else "arguments"
    if where == "caption":
        caption = rng.choice(IN_CAPTION).format(caption or rng.choice(CAPTIONS), stated)
    elif rng.random() < 0.7:
        caption = caption or rng.choice(CAPTIONS)
    if where == "note":
        notes.append(rng.choice(IN_NOTE).format(stated))
    given = [name for name in base if where == "arguments" and name not in author.set_in_every_row]
    arguments = {INPUTS[name]: base[name] for name in given}

    notes += decorate(rows, rng, flattens)
    table = Table(rows, heads, labels, rng.randint(1, 9), caption, rng.random() < 0.3, notes, author.stored)
    return Case(name, table, arguments, author.printed, author.planted)


def written(program, shapes, seed, folder):
    """A case for each of these layouts, written by a program. Each depends only on the seed and its own name."""
    cases, writer = [], PROGRAMS[program]
    for number, shape in enumerate(shapes):
        name = f"{program}-{number}-{shape}"
        rng = random.Random(f"{seed} {name}")
        case = random_case(name, shape, rng, writer.flattens)
        case.path = folder / f"{name}{writer.suffix}"
        writer.write(case.table, rng, case.path)
        cases.append(case)
    for case, path in zip(cases, writer.convert([case.path for case in cases]), strict=True):
        case.path = path
    return cases


def number_in(printed):
    return Decimal(re.sub(r"[,%\s]", "", printed).replace("−", "-"))


def outcome_of(case, found):
    """What an audit did with the planted error and with the correct values, and the evidence."""
    planted = Decimal(case.planted)
    judged = Counter(number_in(cell.printed) for cell in found.cells)
    blamed = [cell.printed for cell in found.cells if cell.verdict == "unexplained"]
    if accused := [text for text in blamed if number_in(text) != planted]:
        return ACCUSED, f"unexplained: {accused}"
    if not blamed and (planted in judged or not found.faults):
        return MISSED, " ".join(found.summary())
    if misread := judged - Counter(map(Decimal, case.printed)):
        return LOST, f"never printed: {list(map(str, misread))}"
    if len(found.cells) + found.unjudged != len(case.printed) or (found.unjudged and not found.faults):
        return LOST, f"{len(found.cells)} judged and {found.unjudged} not, of {len(case.printed)}: {found.faults}"
    return FOUND if blamed else NO_VERDICT, " ".join(found.faults)


def verdicts_of(found):
    return [(cell.id, cell.printed, str(cell.verdict)) for cell in found.cells]


def change_on_reading_back(case, found, saved):
    """How the verdicts change when the saved reading is audited, as it is and as pandas rewrites it."""
    rewritten = saved.with_suffix(".pandas.csv")
    pd.read_csv(saved).to_csv(rewritten, index=False)
    for path in (saved, rewritten):
        try:
            again = audit(Lot, path, **case.arguments)
        except InputError as error:
            return str(error)
        if verdicts_of(again) != verdicts_of(found):
            changed = sorted(set(verdicts_of(again)) ^ set(verdicts_of(found)))
            return f"{path.name}: {changed[:6] or 'in another order'}"
        # A value without a verdict must stay in the saved reading, or the table could then pass with its error.
        outcome, evidence = outcome_of(case, again)
        if outcome in BAD:
            return f"{path.name}: {outcome}: {evidence}"
    return ""


def tried(case, *, save=True):
    """The outcome of a case, and its evidence."""
    saved = case.path.with_name(f"{case.name}.reading.csv")
    try:
        found = audit(Lot, case.path, **({"save_reading": saved} if save else {}), **case.arguments)
    except InputError as error:
        return REFUSED, str(error)
    outcome, evidence = outcome_of(case, found)
    change = save and outcome in GOOD and change_on_reading_back(case, found, saved)
    return (UNSAVED, change) if change else (outcome, evidence)


def described(case, outcome, evidence):
    arguments = "".join(f" {name}={value}" for name, value in case.arguments.items())
    return f"{outcome}: {case.path.name}{arguments} (planted {case.planted}): {evidence}"


def trial(program, seed, count, kept, *, save):
    """Counts a program's outcomes, logs each, and keeps the files of the bad ones."""
    layouts = random.Random(f"{seed} {program}").sample(list(SHAPES), len(SHAPES))
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder, (kept / "outcomes.txt").open("a", encoding="utf-8") as log:
        for case in written(program, [layouts[n % len(layouts)] for n in range(count)], seed, Path(folder)):
            try:
                outcome, evidence = tried(case, save=save)
            except Exception:
                outcome, evidence = CRASHED, traceback.format_exc()
            counts[outcome] += 1
            print(described(case, outcome, evidence), file=log)
            for path in case.path.parent.glob(f"{case.name}.*") if outcome in BAD else ():
                shutil.copy(path, kept)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int, help=f"tables for each program; {len(SHAPES)} cover every layout")
    parser.add_argument("programs", nargs="*", help=", ".join(PROGRAMS))
    parser.add_argument("--no-saved-reading", action="store_true", help="audit each file once, which is quicker")
    options = parser.parse_args()
    if unknown := set(options.programs) - set(PROGRAMS):
        parser.error(f"no such program: {', '.join(unknown)}")
    kept, total = Path(tempfile.mkdtemp(prefix=f"planted-{options.seed}-")), Counter()

    def show(name, cells):
        print(f"{name:18}", *(f"{cell:>10}" for cell in cells), flush=True)

    show("program", GOOD + BAD)
    for program in options.programs or PROGRAMS:
        if missing := PROGRAMS[program].missing:
            show(program, [f"not run: {', '.join(missing)} is not installed"])
            continue
        counts = trial(program, options.seed, options.count, kept, save=not options.no_saved_reading)
        show(program, (counts[outcome] for outcome in GOOD + BAD))
        total += counts
    show("all", (total[outcome] for outcome in GOOD + BAD))
    print(f"Every outcome, and the files of the bad ones, are in {kept}")
    return int(any(total[outcome] for outcome in BAD))


if __name__ == "__main__":
    raise SystemExit(main())
