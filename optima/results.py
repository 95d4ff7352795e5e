"""What ``solve()`` returns: frozen, named values that read well in a terminal and in a notebook."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any

import numpy as np

from optima.fuzzy import Fuzzy


@dataclass(frozen=True)
class Output:
    """One output of a model: its public name, the paper's symbol, its unit and its meaning."""

    name: str
    symbol: Any
    unit: str
    meaning: str


def plain(value: Any) -> Any:
    """A value in the types that strict JSON has. What is not finite becomes ``None``."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Fuzzy):
        return list(value.vertices)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float | Fraction):
        return float(value) if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def readable(value: Any, digits: int = 8) -> str:
    """A value as short text, with ``digits`` significant digits."""
    value = plain(value)
    if isinstance(value, list):
        return f"[{', '.join(readable(item, digits) for item in value)}]"
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}"
    return "none" if value is None else str(value)


class Frozen:
    """Refuses assignment. Subclasses fill ``__dict__`` themselves."""

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen: cannot set {name}")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen: cannot delete {name}")


class Preformatted:
    """Shows in a notebook as it does in a terminal."""

    def _repr_html_(self) -> str:
        return f"<div class='optima'><pre>{escape(repr(self))}</pre></div>"


class Result(Frozen):
    """The outputs of a model, each under its own name.

    ``proved`` says whether the proof has shown them to be optimal, and is ``None`` where there is no such question.
    ``warnings`` says what else a reader of them should know.
    """

    proved: bool | None
    warnings: tuple[str, ...]
    _title: str
    _outputs: tuple[Output, ...]

    def __init__(
        self,
        title: str,
        outputs: Sequence[Output],
        values: Mapping[str, Any],
        warnings: Sequence[str] = (),
        proved: bool | None = None,
    ) -> None:
        vars(self).update(_title=title, _outputs=tuple(outputs), warnings=tuple(warnings), proved=proved)
        for output in outputs:
            value = values[output.name]
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
            vars(self)[output.name] = value.item() if isinstance(value, np.generic) else value

    def __getattr__(self, name: str) -> Any:
        names = ", ".join(output.name for output in vars(self).get("_outputs", ()))
        raise AttributeError(f"no output {name!r}; this result has {names}")

    def as_dict(self, *, warnings: bool = True) -> dict[str, Any]:
        """The outputs by name, and then the ``warnings``, if there are any and they are wanted."""
        found = {output.name: vars(self)[output.name] for output in self._outputs}
        return found | {"warnings": list(self.warnings)} if warnings and self.warnings else found

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and plain(self.as_dict()) == plain(other.as_dict())

    def __hash__(self) -> int:
        return hash(repr(plain(self.as_dict())))

    def _rows(self) -> list[tuple[str, str, str]]:
        rows = [(output.name, readable(vars(self)[output.name]), output.unit) for output in self._outputs]
        return rows if self.proved is None else [*rows, ("proved", "yes" if self.proved else "no", "")]

    def __repr__(self) -> str:
        width = max(len(name) for name, _, _ in self._rows())
        lines = [f"  {name:<{width}}  {value} {unit}".rstrip() for name, value, unit in self._rows()]
        return "\n".join([self._title, *lines, *(f"warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(name)}</th><td>{escape(value)}</td><td class='words'>{escape(unit)}</td></tr>"
            for name, value, unit in self._rows()
        )
        warnings = "".join(f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in self.warnings)
        return f"<div class='optima'><table><caption>{escape(self._title)}</caption>{rows}</table>{warnings}</div>"
