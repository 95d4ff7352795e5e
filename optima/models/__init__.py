"""What is true: one module per model, knowing nothing of printed tables or verdicts."""

from optima._lazy import lazy_names
from optima.models.names import HOMES as _HOMES
from optima.models.names import command_name, find_model  # noqa: F401

__getattr__, __dir__, __all__ = lazy_names(__name__, _HOMES)
