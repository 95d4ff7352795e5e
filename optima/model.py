"""The base of every model: declared inputs in, a frozen result out."""

import functools
import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from itertools import compress, product
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

import numpy as np
import sympy as sp

from optima.errors import InputError, NoOptimumError, OptimaError, unknown
from optima.fuzzy import Fuzzy
from optima.inputs import REQUIRED, Input, Number, Requirement
from optima.results import Frozen, Output, Result, plain, readable

if TYPE_CHECKING:
    import pandas as pd

OK = "ok"
ROW_BY_ROW_CHUNK = 16
Columns = dict[str, Any]


class Model(Frozen):
    """A model with validated, frozen inputs. Those left out take the example's values."""

    declared: ClassVar[dict[str, Input[Any]]] = {}
    outputs: ClassVar[tuple[Output, ...]] = ()
    requirements: ClassVar[tuple[Requirement, ...]] = ()
    __signature__: ClassVar[inspect.Signature]

    def __init_subclass__(cls) -> None:
        cls.declared = cls.declared | {n: v for n, v in vars(cls).items() if isinstance(v, Input)}
        keyword, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
        cls.__signature__ = inspect.Signature(
            [
                inspect.Parameter(name, keyword, default=empty if item.default is REQUIRED else item.default)
                for name, item in cls.declared.items()
            ]
        )

    def __init__(self, **inputs: Any) -> None:
        for name in inputs:
            self.declaration(name)
        for name, item in self.declared.items():
            value = inputs.get(name, item.default)
            if value is REQUIRED:
                raise InputError(f"{name} is missing: it must be {item.allowed}")
            vars(self)[name] = item.validate(value)
        self._require(for_optimum=False)
        self._validate()

    def _validate(self) -> None:
        """Raise ``InputError`` for a fault that neither a range nor a ``Requirement`` can state."""

    @classmethod
    def declaration(cls, name: str) -> Input[Any]:
        """The symbol, unit, meaning and range of one input."""
        if name not in cls.declared:
            raise unknown(f"{cls.__name__} input", name, cls.declared)
        return cls.declared[name]

    @property
    def inputs(self) -> dict[str, Any]:
        """Every input by name."""
        return {name: vars(self)[name] for name in self.declared}

    @property
    def substitutions(self) -> dict[Any, Any]:
        """The numeric inputs by sympy symbol, ready for ``subs``."""
        return {item.symbol: vars(self)[item.name] for item in self.numeric_inputs()}

    @property
    def fuzzy_inputs(self) -> dict[str, Fuzzy]:
        """The inputs that are fuzzy numbers."""
        return {name: value for name, value in self.inputs.items() if isinstance(value, Fuzzy)}

    def replace(self, **changes: Any) -> Self:
        """A copy with some inputs changed."""
        return type(self)(**self.inputs | changes)

    def solve(self) -> Result:
        """The model's outputs."""
        raise NotImplementedError

    @classmethod
    def solve_many(
        cls,
        frame: "pd.DataFrame | Mapping[str, Any]",
        *,
        executor: Executor | None = None,
        progress: Callable[[int], object] | None = None,
        proving: bool = True,
        **options: Any,
    ) -> "pd.DataFrame":
        """Solve one scenario per row, and return the outputs, a ``status`` and any ``proved`` on the same index.

        A bad row gets its reason as its status, and the others are still solved. If any row's result has
        ``warnings``, so has the frame. ``executor`` spreads the work without changing any result, ``progress`` is
        told how many more rows are done, and ``options`` go to ``solve()``. Without ``proving``, rows that are solved
        together skip the proof: that suits a rough scan, since the search alone can miss an optimum.
        """
        from optima.batch import as_frame, in_chunks  # pandas is slow to load.

        frame = as_frame(frame)
        for name in frame.columns:
            cls.declaration(name)
        for name in frame.columns[frame.columns.duplicated()]:
            raise InputError(f"the column {name} appears twice")
        for name in options.keys() - cls.solve_options().keys():
            raise unknown(f"option of {cls.__name__}.solve", name, cls.solve_options())
        if options and all(item.default is not REQUIRED for item in cls.declared.values()):
            cls().solve(**options)  # A bad option is refused once, even if no row would use it.
        work = functools.partial(cls._solve_chunk, options, proving)
        return in_chunks(work, frame, cls._blank(len(frame)), cls._chunk_size(frame.columns), executor, progress)

    @classmethod
    def _chunk_size(cls, names: Iterable[str]) -> int:
        return ROW_BY_ROW_CHUNK

    @classmethod
    def _blank(cls, count: int) -> Columns:
        return {output.name: np.full(count, np.nan, object) for output in cls.outputs}

    @classmethod
    def _solve_together(cls, chunk: Columns, count: int, found: Columns, proving: bool) -> Iterable[int]:
        """Fill ``found`` for the rows that can be solved at once, and return the others."""
        return range(count)

    @classmethod
    def _solve_chunk(cls, options: Mapping[str, Any], proving: bool, task: tuple[Columns, int]) -> Columns:
        chunk, count = task
        found: Columns = cls._blank(count) | {"status": np.empty(count, object), "warnings": {}}
        found["status"].fill(OK)
        for row in cls._solve_together(chunk, count, found, proving):
            try:
                result = cls(**{name: values[row] for name, values in chunk.items()}).solve(**options)
            except OptimaError as error:
                found["status"][row] = str(error)
            else:
                for name in found.keys() - {"status", "warnings"}:
                    found[name][row] = getattr(result, name)
                if result.warnings:
                    found["warnings"][row] = "; ".join(result.warnings)
        return found

    def sensitivity(
        self,
        inputs: Iterable[str] | None = None,
        changes: Sequence[float] = (-0.5, -0.2, 0.2, 0.5),
        **options: Any,
    ) -> "pd.DataFrame":
        """Change one input at a time by each share in ``changes``, and solve again.

        Each row has the outputs, their ``..._change`` as a share of the base, and a ``status``.
        """
        import pandas as pd

        base = self.solve(**options).as_dict(warnings=False)
        names = [item.name for item in self.numeric_inputs() if vars(self)[item.name] is not None]
        rows: dict[tuple[str, float], dict[str, Any]] = {}
        for name, change in product([inputs] if isinstance(inputs, str) else inputs or names, changes):
            if name not in names:
                raise unknown("numeric input", name, names)
            try:
                result = self.replace(**{name: vars(self)[name] * (1 + change)}).solve(**options)
            except OptimaError as error:
                rows[name, change] = {"status": str(error)}
            else:
                shares = {
                    f"{key}_change": (getattr(result, key) - value) / abs(value) if value else np.nan
                    for key, value in base.items()
                    if isinstance(value, int | float)
                }
                notes = {"status": OK, "proved": result.proved, "warnings": "; ".join(result.warnings) or None}
                rows[name, change] = (
                    result.as_dict(warnings=False) | shares | {k: v for k, v in notes.items() if v is not None}
                )
        return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["input", "change"]))

    def _result(self, **values: Any) -> Result:
        return Result(type(self).__name__, self.outputs, values)

    @classmethod
    def solve_options(cls) -> dict[str, Any]:
        """The keyword options of ``solve()``, with their defaults."""
        return {name: item.default for name, item in list(inspect.signature(cls.solve).parameters.items())[1:]}

    @classmethod
    def numeric_inputs(cls) -> list[Number]:
        return [item for item in cls.declared.values() if isinstance(item, Number)]

    @classmethod
    @functools.cache
    def _conditions(cls) -> Callable[..., Any]:
        from sympy.printing.numpy import NumPyPrinter

        # Named in full, since "numpy" would load every part of NumPy.
        names = {"numpy": np, "functools": functools, "math": math}
        symbols, conditions = [x.symbol for x in cls.numeric_inputs()], [x.condition for x in cls.requirements]
        for symbol in sp.Tuple(*conditions).free_symbols - set(symbols):
            raise InputError(f"a requirement uses {symbol}, which is not an input")
        return cast("Callable[..., Any]", sp.lambdify(symbols, conditions, [names], NumPyPrinter(), dummify=True))

    @classmethod
    @np.errstate(all="ignore")
    def _requirements_met(cls, *columns: Any) -> Sequence[Any]:
        """Whether each requirement holds, for a number or an array of each numeric input."""
        return cls._conditions()(*np.broadcast_arrays(*columns)) if cls.requirements else []

    def _require(self, *, for_optimum: bool) -> None:
        due = [(item.for_optimum or item.assumption) == for_optimum for item in self.requirements]
        if not any(due):
            return
        # A fuzzy input must meet each requirement at both ends of its support.
        ends = [v.cut(0) if isinstance(v, Fuzzy) else (v,) for v in self.substitutions.values()]
        corners = np.array(list(product(*ends)), dtype=float).T
        for requirement, met in compress(zip(self.requirements, self._requirements_met(*corners), strict=True), due):
            if not np.all(met):
                raise self._failure(requirement, self.inputs)

    @staticmethod
    def _failure(requirement: Requirement, inputs: Mapping[str, Any]) -> OptimaError:
        message = requirement.message.format(**{name: readable(value) for name, value in inputs.items()})
        if requirement.assumption:
            return InputError(f"outside the model's assumptions: {message}")
        return NoOptimumError(f"no optimum: {message}") if requirement.for_optimum else InputError(message)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and type(other) is type(self) and plain(self.inputs) == plain(other.inputs)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={plain(value)!r}' for name, value in self.inputs.items())})"
