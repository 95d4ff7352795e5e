"""Works back from printed results to the inputs that gave them.

A few cells give a value, and that value is believed only if it then predicts the other cells.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from optima.checking.chance import ODDS, chance_of_a_hit, log_odds
from optima.checking.printed import last_digit, matches, significant
from optima.checking.reading import inferring, note_read, watching
from optima.checking.slips import slips
from optima.checking.tables import Printed
from optima.errors import OptimaError
from optima.fuzzy import Fuzzy

# Given trial inputs and the positions of some cells, the value of each of those cells. A search asks for all the
# trials of a round before it reads any, so values that come lazily can be solved together.
Predict = Callable[[Mapping[str, float], Sequence[int]], Iterable[float]]
# A cell's value at these inputs.
ValueOf = Callable[[Printed, dict[str, float]], float]
MOST_DIGITS = 6
ROUNDS = 12
NOISE = 0.05  # Of a last digit.
# A step is the logarithm of a factor on an input. Each search opens with a slope, and a look past any nearby jump.
FIRST_STEPS = (-0.4, 0.4, 0.01, 0.0)
# These follow if the input has changed nothing so far, or was not valid.
WIDE_STEPS = (-6, -3, -1.2, -0.1, -0.01, 0.1, 1.2, 3, 6)


def by_vertex(inputs: Mapping[str, Any]) -> dict[str, float]:
    """The inputs as plain numbers: the vertices of a fuzzy ``x`` become ``x[1]``, ``x[2]`` and so on."""
    flat: dict[str, float] = {}
    for name, value in inputs.items():
        fuzzy = isinstance(value, Fuzzy)
        flat |= {f"{name}[{n}]": v for n, v in enumerate(value.vertices, 1)} if fuzzy else {name: value}
    return flat


def with_changes(inputs: Mapping[str, Any], changes: Mapping[str, float]) -> dict[str, Any]:
    """The inputs with some changed, named as by ``by_vertex``. Vertices out of order raise ``InputError``."""
    changed = {**inputs, **{name: value for name, value in changes.items() if "[" not in name}}
    for name, value in changed.items():
        if isinstance(value, Fuzzy):
            changed[name] = Fuzzy(*(changes.get(key, v) for key, v in by_vertex({name: value}).items()))
    return changed


def _predicted(predict: Predict, inputs: Mapping[str, float], cells: Sequence[int]) -> Iterable[float]:
    try:
        return predict(inputs, cells)
    except OptimaError:
        return [np.nan] * len(cells)


def _misses(printed: Sequence[str], values: Iterable[float]) -> np.ndarray:
    """Each error, in units of the last printed digit, or NaN."""
    errors = [(value - float(text)) / float(last_digit(text)) for text, value in zip(printed, values, strict=True)]
    return np.where(np.isfinite(errors), errors, np.nan)


def _predictor(value_of: ValueOf, cells: Sequence[Printed], known: Mapping[str, float]) -> Predict:
    return lambda trial, wanted: [value_of(cells[place], {**known, **trial}) for place in wanted]


def infer(value_of: ValueOf, used: Sequence[Printed], start: Mapping[str, float]) -> dict[str, float]:
    """Positive inputs, each with as few digits as possible, that give these cells. ``start`` need only be rough."""
    with inferring(*start):
        printed = [cell.text for cell in used]
    predict, cells = _predictor(value_of, used, {}), range(len(printed))

    def fit(free: Mapping[str, float], fixed: Mapping[str, float]) -> tuple[dict[str, float], float]:
        def misses(logs: Sequence[float]) -> list[float]:
            values = _predicted(predict, {**fixed, **dict(zip(free, np.exp(logs), strict=True))}, cells)
            return list(np.nan_to_num(_misses(printed, values), nan=1e9))

        logs = least_squares(misses, np.log(list(free.values())), diff_step=1e-6, max_nfev=60).x if free else []
        return dict(zip(free, np.exp(logs).tolist(), strict=True)), float(np.mean(np.square(misses(logs))))

    free, _ = fit(start, {})
    fixed: dict[str, float] = {}
    for digits in range(1, MOST_DIGITS + 1):
        # The values that are nearest to round go first: each one fixed sharpens the others.
        for name in sorted(free, key=lambda name: abs(significant(free[name], digits) / free[name] - 1)):
            trial = fixed | {name: significant(free[name], digits)}
            rest, mean_square = fit({other: value for other, value in free.items() if other != name}, trial)
            if mean_square <= 0.5**2:  # No worse than rounding can make it.
                fixed, free = trial, rest
    return {name: (fixed | free)[name] for name in start}


@dataclass(frozen=True)
class Suspect:
    """Another value for one input, solved from the cell at position ``used``, and how well it predicts.

    ``mended`` counts the other mismatched cells that it gives, and ``left`` the cells that it does not give.
    """

    input: str
    stated: float
    value: float
    used: int
    mended: int
    left: int

    @property
    def digits(self) -> int:
        """How many digits had to be fitted: none for a common slip."""
        if self.value in dict(slips(self.stated)):
            return 0
        return next((n for n in range(1, MOST_DIGITS + 1) if significant(self.value, n) == self.value), 17)


def _distance(misses: np.ndarray) -> Any:
    """How many digits are wrong in all, roughly. Unlike a sum of squares, this is not swayed by a misprint."""
    return np.nan_to_num(np.log1p(np.abs(misses)).sum(axis=-1), nan=np.inf)


def _best(tried: Mapping[float, np.ndarray]) -> float:
    """Of steps that are equally good, as on the plateau of a whole input, the latest."""
    return min(reversed([*tried]), key=lambda step: _distance(tried[step]))


def _next_steps(tried: Mapping[float, np.ndarray]) -> list[float]:
    """Where to try one input next, given the misses at each step so far: the secant method, for many cells at once.

    Each cell proposes the step that would mend it, and the one that is best for all is taken. An input that spoils as
    much as it mends is thus dropped at once.
    """
    best = _best(tried)
    changes = {step - best: misses - tried[best] for step, misses in tried.items()}
    nearest = min((move for move, change in changes.items() if abs(change).max() > NOISE), key=abs, default=None)
    if nearest is None:
        return [step for step in WIDE_STEPS if step not in tried]
    slopes = changes[nearest] / nearest
    moves = -tried[best][slopes != 0] / slopes[slopes != 0]
    move = moves[np.argmin(_distance(tried[best] + np.outer(moves, slopes)))]
    # At most a factor of 30 at a time, and 2,000 in all. A step that has proved worse, or not valid, is halved.
    steps = np.clip(best + np.clip(move, -3.4, 3.4) / [1, 2, 4, 8], -7.6, 7.6).tolist()
    return [step for step in steps if step not in tried and abs((step - best) * slopes).max() > NOISE][:1]


def _is_promising(misses: np.ndarray, before: np.ndarray) -> bool:
    """Whether some cell has come nearer, and most are within two units or a tenth of their miss ``before``."""
    return bool(any(misses < before - 0.1) and np.mean(misses <= 2 + before / 10) > 0.5)


def estimates(
    predict: Predict,
    printed: Sequence[str],
    sample: Sequence[int],
    start: Mapping[str, float],
    progress: Callable[[float], object] = lambda share: None,
    opening: Sequence[float] = FIRST_STEPS,
) -> dict[str, float]:
    """For each input, the value at which it alone best gives the ``sample`` of cells. All are searched in step.

    Those that show no promise are left out. Since steps are factors, 0.1 stands in for a ``start`` of zero.
    """
    texts = [printed[cell] for cell in sample]
    before = abs(_misses(texts, _predicted(predict, {}, sample)))
    tried: dict[str, dict[float, np.ndarray]] = {name: {} for name in start}
    trials = [(name, step) for name in start for step in opening]
    for done in range(ROUNDS):
        progress(done / ROUNDS)
        asked = [
            _predicted(predict, {name: (start[name] or 0.1) * float(np.exp(step))}, sample) for name, step in trials
        ]
        for (name, step), values in zip(trials, asked, strict=True):
            tried[name][step] = _misses(texts, values)
        trials = [(name, step) for name in dict(trials) for step in _next_steps(tried[name])]
    return {
        name: (start[name] or 0.1) * float(np.exp(step))
        for name, step in zip(tried, map(_best, tried.values()), strict=True)
        if _is_promising(abs(tried[name][step]), before)
    }


def _simplest_first(exact: float, stated: float) -> list[float]:
    """The common slips of the stated value that lie near an estimate, and then its roundings."""
    near = [slipped for slipped, _ in slips(stated) if abs(slipped - exact) <= 0.05 * abs(exact)]
    return list(dict.fromkeys(near + [significant(exact, digits) for digits in range(1, MOST_DIGITS + 1)]))


def suspects(
    predict: Predict,
    printed: Sequence[str],
    sample: Sequence[int],
    stated: Mapping[str, float],
    estimated: Mapping[str, float],
    agrees: Callable[[str, float], bool] = matches,
) -> list[Suspect]:
    """The single changes to the ``stated`` inputs that account for the mismatched cells, best first.

    Each is a rounding of a value that was ``estimated`` from the ``sample``. Of the cells that it mends, the one with
    most digits counts as used. It must give the others beyond chance, and leave at most a fifth as many wrong.
    """
    every = sorted(range(len(printed)), key=lambda at: -abs(float(printed[at]) / float(last_digit(printed[at]))))

    def wrong(inputs: Mapping[str, float], cells: Sequence[int]) -> dict[int, float]:
        values = zip(cells, _predicted(predict, inputs, cells), strict=True)
        return {cell: value for cell, value in values if np.isnan(value) or not agrees(printed[cell], value)}

    mismatched = wrong({}, every)

    def trials(name: str) -> Iterator[Suspect]:
        """A value is tried on the whole table only if it mends half of a few cells that were wrong so far."""
        few = [cell for cell in sample if cell in mismatched][: max(3, len(sample) // 3)]
        for value in _simplest_first(estimated[name], stated[name]):
            if few and 2 * len(wrong({name: value}, few)) <= len(few):
                left = wrong({name: value}, every)
                few = [*left][: len(sample)]
                mended = [cell for cell in mismatched if cell not in left]
                chances = (chance_of_a_hit(printed[cell], mismatched[cell]) for cell in mended[1:])
                if len(left) <= len(mismatched) / 5 and log_odds(chances, []) >= np.log(ODDS):
                    yield Suspect(name, stated[name], value, mended[0], len(mended) - 1, len(left))

    ranked = sorted((one for name in estimated for one in trials(name)), key=lambda one: (one.left, one.digits))
    return [one for at, one in enumerate(ranked) if all(one.input != better.input for better in ranked[:at])]


def suspects_in(value_of: ValueOf, cells: Sequence[Printed], stated: Mapping[str, float]) -> list[Suspect]:
    """The ``suspects`` for a paper's cells. Only those from which one was solved count as used."""
    with watching():
        printed = [cell.text for cell in cells]
    predict, every = _predictor(value_of, cells, stated), range(len(cells))
    found = suspects(predict, printed, every, stated, estimates(predict, printed, every, stated))
    for suspect in found:
        with inferring(suspect.input):
            note_read(cells[suspect.used].id)
    return found
