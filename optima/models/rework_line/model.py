"""The model's inputs, and the ways to solve it."""

from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from optima import InputError, Model, NotSolvedError, Output, Result
from optima.inputs import Array, Choice, Floats, Number, Requirement, checked_choice, checked_number
from optima.models.rework_line import convolution, transforms
from optima.models.rework_line.chain import MOST_STATES, Chain, chain
from optima.models.rework_line.line import MEASURES, Distributions, Erlang, Line
from optima.models.rework_line.simulation import replicate, runs_needed
from optima.models.rework_line.transforms import lambda_1, lambda_2, p_r, p_s, t

if TYPE_CHECKING:
    import pandas as pd

_MOST_RUNS, _MOST_DRAWS = 10**6, 10**9
# As shares of the horizon: the error that solve() aims at by default, and the largest that it then accepts.
_TOLERANCE, _WORST_ERROR = 1e-8, 1e-5


class ReworkLine(Model):
    """Expected busy, blocked and idle times of a machine and its rework machine, from an empty start.

    Processing times are Erlang-2, as in the paper's tables, unless distributions are given in place of the rates.
    By default only a part that needs rework waits for the rework machine.
    With ``blocking="any"`` every part waits, as in the paper's equations.

    >>> round(ReworkLine().solve().machine_blocked, 5)
    0.01666
    >>> round(ReworkLine(blocking="any").solve().machine_blocked, 5)
    0.07317
    """

    machine_rate = Number(2, lambda_1, "1/time", "Rate of each of Machine I's two stages", above=0)
    rework_rate = Number(4, lambda_2, "1/time", "Rate of each of a rework's two stages", above=0)
    p_rework = Number(0.2, p_r, "probability", "Chance that a part needs rework", at_least=0, at_most=1)
    p_scrap = Number(0.05, p_s, "probability", "Chance that a part is scrapped", at_least=0, at_most=1)
    horizon = Number(5, t, "time", "Length of the period", above=0)
    blocking = Choice(("rework", "any"), "Which finished parts wait for a busy rework machine")
    type_shares = Array((1,), "q_k", "share", "Share of each type among the reworks", dimensions=1, at_least=0)
    type_rates = Array(None, "lambda_3", "1/time", "Stage rate of each type (λ₃, λ₄ and so on)", dimensions=1, above=0)
    machine_time = Distributions("f", "Machine I's processing time, in place of its rate")
    rework_time = Distributions("g_k", "Rework time, or one for each type, in place of the rates", several=True)

    requirements = (Requirement(p_r + p_s <= 1, "p_rework + p_scrap must be at most 1, got {p_rework} + {p_scrap}"),)
    outputs = (
        Output("machine_busy", r"\mu^{I}", "time", "Expected time that Machine I is busy"),
        Output("machine_blocked", r"\mu^{BL}", "time", "Expected time that Machine I is blocked"),
        Output("rework_busy", r"\mu^{R(B)}", "time", "Expected time that the rework machine is busy"),
        Output("rework_idle", r"\mu^{R(I)}", "time", "Expected time that the rework machine is idle"),
        Output("rework_by_type", r"\mu^{R(k)}", "time", "Expected time spent on each type of rework"),
        Output("error", "", "time", "Estimated error of the grid; 0 when the solution is exact"),
    )

    def _changed(self, *names: str) -> list[str]:
        return [name for name in names if not np.array_equal(self.inputs[name], self.declared[name].default)]

    def _validate(self) -> None:
        if abs((total := self.type_shares.sum()) - 1) > 1e-9:
            raise InputError(f"type_shares must add up to 1, got a total of {total:.10g}")
        for rivals in (("machine_rate", "machine_time"), ("rework_rate", "type_rates", "rework_time")):
            if len(given := self._changed(*rivals)) > 1:
                raise InputError(f"{' and '.join(given)} set the same processing time: give only one")
        for name in self._changed("type_rates", "rework_time"):
            if (count := len(self.inputs[name])) not in (1, len(self.type_shares)):
                raise InputError(
                    f"{name} must have one entry, or one for each of the {len(self.type_shares)} in type_shares, "
                    f"got {count}"
                )

    @property
    def _line(self) -> Line:
        rates = [self.rework_rate] if self.type_rates is None else self.type_rates
        reworks = self.rework_time or tuple(Erlang(2, float(rate)) for rate in rates)
        return Line(
            self.machine_time or Erlang(2, self.machine_rate),
            reworks * (len(self.type_shares) // len(reworks)),
            self.p_rework,
            self.type_shares / self.type_shares.sum(),
            any_part=self.blocking == "any",
        )

    def markov_chain(self) -> Chain:
        """The ``states``, ``generator`` and ``rewards`` of the line's chain. It needs Erlang times."""
        return self._chain("markov_chain()")

    def _chain(self, user: str) -> Chain:
        if found := chain(self._line):
            return found
        raise InputError(f"{user} needs machine_time and rework_time to be Erlang, with at most {MOST_STATES} states")

    @staticmethod
    def _named(values: Floats) -> dict[str, Any]:
        return dict(zip(MEASURES, values, strict=False)) | {"rework_by_type": values[len(MEASURES) :]}

    def solve(self, *, method: str = "auto", tolerance: float = _TOLERANCE) -> Result:
        """The expected durations within the horizon.

        ``method`` is "phase-type", which is exact and needs Erlang times; "convolution", which takes any times;
        or "auto", the first of these that applies. The convolution's grid is refined until ``error`` is at most
        ``tolerance`` times the horizon. The finest grid may fall short of that. If its ``error`` is also above
        1e-5 times the horizon, ``NotSolvedError`` is raised.
        """
        method = checked_choice("method", method, ("auto", "phase-type", "convolution"))
        tolerance = checked_number("tolerance", tolerance, at_least=1e-10, below=1)
        if method == "phase-type" or (method == "auto" and chain(self._line)):
            values, error = self._chain("the phase-type method").durations(self.horizon), 0.0
        else:
            values, error = convolution.durations(self._line, self.horizon, tolerance)
        if error > max(tolerance, _WORST_ERROR) * self.horizon:
            raise NotSolvedError(
                f"the finest grid leaves an error of {error:.2g}, since the processing times vary too little or "
                "too sharply for so long a horizon: use simulate(), or a shorter horizon"
            )
        return self._result(**self._named(values), error=error)

    def simulate(self, replications: int = 100_000, seed: int = 0, *, short_run: bool = False) -> "pd.DataFrame":
        """A data frame of the ``mean`` and ``standard_error`` of each duration over seeded, independent runs.

        A rare duration needs many runs. So if ``replications`` are too few, more are made, and the frame's heading
        says how many. A need for over 1,000,000 raises ``NotSolvedError``. With ``short_run`` none are added, and
        a rare duration's mean and standard error may be far out. A duration that the convolution cannot tell
        from 0, to within its ``error`` and 1e-8 times the horizon, need not be seen.
        """
        import pandas as pd

        count = checked_number("replications", replications, at_least=2, at_most=_MOST_RUNS, whole=True)
        seed, line = checked_number("seed", seed, at_least=0, below=2**53, whole=True), self._line
        if count > (most := min(_MOST_RUNS, int(_MOST_DRAWS / convolution.parts_within(line.machine, self.horizon)))):
            raise InputError(f"replications must be at most {most:,} over this horizon, got {count:,}")
        if not checked_choice("short_run", short_run):
            values, error = convolution.durations(line, self.horizon, _TOLERANCE)
            needed = runs_needed(line, self.horizon, values > error + _TOLERANCE * self.horizon, most)
            if needed > most:
                raise NotSolvedError(
                    f"it takes {needed:,} runs or more to see the rarest duration, above the limit of {most:,}: "
                    "use solve() (short_run=True allows fewer runs, whose estimates may be far out)"
                )
            count = max(count, needed)
        runs = replicate(line, self.horizon, count, np.random.default_rng(seed)) / self.horizon
        names = [*MEASURES, *(f"rework_type_{kind + 1}" for kind in range(len(line.shares)))]
        shares = {"mean": runs.mean(axis=1), "standard_error": runs.std(axis=1, ddof=1) / np.sqrt(count)}
        return (
            pd.DataFrame(shares, pd.Index(names, name="measure"))
            .rename_axis(columns=f"{count:,} runs")
            .mul(self.horizon)
        )

    def long_run(self) -> Result:
        """The long-run share of time in each condition, and the rate of good parts. It needs Erlang times."""
        shares, machine = self._named(self._chain("long_run()").shares()), self._line.machine.erlang
        assert machine
        outputs = [Output(o.name, o.symbol, "share", o.meaning) for o in self.outputs if o.name in shares]
        outputs.append(Output("throughput", "", "parts/time", "Good parts, reworked ones included"))
        throughput = (1 - self.p_scrap) * shares["machine_busy"] * machine.rate / machine.stages
        return Result(f"{type(self).__name__}, long run", outputs, shares | {"throughput": throughput})

    def _symbolic(self) -> bool:
        for name in self._changed("type_rates", "machine_time", "rework_time"):
            raise InputError(f"the formulas are in machine_rate and rework_rate: leave {name} out")
        return self._line.any_part

    def transforms(self) -> dict[str, sp.Expr]:
        """The Laplace transform in the horizon of each duration, as a formula in s and the inputs' symbols."""
        return dict(transforms.transforms(any_part=self._symbolic()))

    def long_run_rates(self) -> dict[str, sp.Expr]:
        """The long-run share of time in each condition, as a formula in the inputs' symbols."""
        return dict(transforms.long_run_rates(any_part=self._symbolic()))
