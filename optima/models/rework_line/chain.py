"""The exact solution for Erlang times, under which the line is a Markov chain on the stages."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from optima.inputs import Floats
from optima.models.rework_line.line import Erlang, Line

MOST_STATES = 400
# Machine I's stage, or None when it is blocked; and the rework machine's type and stage, or None when it is free.
State = tuple[int | None, tuple[int, int] | None]


@dataclass(frozen=True)
class Chain:
    """``rewards`` has a row for each state and a column for each measure. The line starts in the first state."""

    states: list[State]
    generator: Floats
    rewards: Floats

    def durations(self, horizon: float) -> Floats:
        """The expected time that counts towards each measure in [0, horizon]."""
        return horizon * self._means(horizon)

    def _means(self, time: float, doublings: int = 0) -> Floats:
        """The share that counts towards each measure, of a period that is ``time`` doubled so many times."""
        from scipy.linalg import expm

        size, fastest = len(self.states), -self.generator.diagonal().min()
        halvings = max(0, math.ceil(math.log2(time) + math.log2(fastest)))
        # Van Loan's block matrix gives the transition matrix over a short step, and its mean over that step.
        block = np.zeros((size + self.rewards.shape[1],) * 2)
        block[:size] = np.hstack([self.generator * math.ldexp(time, -halvings), self.rewards])
        moves, means = np.hsplit(expm(block)[:size], [size])
        for _ in range(halvings + doublings):
            means, moves = (means + moves @ means) / 2, moves @ moves
            moves /= moves.sum(axis=1, keepdims=True)  # Else rounding error doubles with each step.
        return np.asarray(means[0].clip(0, 1))

    def shares(self) -> Floats:
        """The long-run share of time that counts towards each measure."""
        # The start is then forgotten to the last bit. Unlike a linear solve, this keeps tiny shares accurate.
        return self._means(-1 / self.generator.diagonal().max(), doublings=80)


@dataclass(frozen=True)
class Stages:
    """The line's rules, stage by stage. Its rates and chances may be numbers or symbols."""

    machine: Erlang
    reworks: Sequence[Erlang]
    p_rework: Any
    shares: Iterable[Any]
    any_part: bool

    def _released(self, chance: Any) -> dict[State, Any]:
        """Machine I starts anew, and its last part goes to the free rework machine with this chance."""
        return {(0, None): 1 - chance} | {(0, (kind, 0)): chance * share for kind, share in enumerate(self.shares)}

    def _after_machine(self, stage: int, job: tuple[int, int] | None) -> dict[State, Any]:
        if stage + 1 < self.machine.stages:
            return {(stage + 1, job): 1}
        if job is None:
            return self._released(self.p_rework)
        return {(None, job): 1} if self.any_part else {(None, job): self.p_rework, (0, job): 1 - self.p_rework}

    def _after_rework(self, stage: int | None, kind: int, step: int) -> dict[State, Any]:
        if step + 1 < self.reworks[kind].stages:
            return {(stage, (kind, step + 1)): 1}
        return self._released(self.p_rework if self.any_part else 1) if stage is None else {(stage, None): 1}

    def events(self, state: State) -> Iterator[tuple[Any, dict[State, Any]]]:
        """The rate of each thing that can happen next, and the chance of each state after it."""
        stage, job = state
        if stage is not None:
            yield self.machine.rate, self._after_machine(stage, job)
        if job is not None:
            yield self.reworks[job[0]].rate, self._after_rework(stage, *job)

    def conditions(self, state: State) -> list[bool]:
        """Whether time in this state counts towards each measure."""
        stage, job = state
        types = [job is not None and job[0] == kind for kind in range(len(self.reworks))]
        return [stage is not None, stage is None, job is not None, job is None, *types]


def chain(line: Line) -> Chain | None:
    """The line's chain, if every time is Erlang and the states are few enough."""
    machine = line.machine.erlang
    reworks = [erlang for time in line.reworks if (erlang := time.erlang)]
    if not machine or len(reworks) < len(line.reworks):
        return None
    if (machine.stages + 1) * (1 + sum(time.stages for time in reworks)) > MOST_STATES:
        return None
    jobs = [(kind, stage) for kind, time in enumerate(reworks) for stage in range(time.stages)]
    states: list[State] = [*product(range(machine.stages), [None, *jobs]), *product([None], jobs)]
    rules = Stages(machine, reworks, line.p_rework, line.shares, line.any_part)
    place = {state: number for number, state in enumerate(states)}
    generator = np.zeros((len(states),) * 2)
    for state in states:
        for rate, outcomes in rules.events(state):
            for onward, chance in outcomes.items():
                generator[place[state], place[onward]] += rate * chance
    np.fill_diagonal(generator, 0)
    np.fill_diagonal(generator, -generator.sum(axis=1))
    return Chain(states, generator, np.array(list(map(rules.conditions, states)), dtype=float))
