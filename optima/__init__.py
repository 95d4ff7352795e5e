"""Verified operations-research models, and a check of every number that their papers print."""

from optima._lazy import lazy_names

__version__ = "0.3.0"
__released__ = "2027-01-02"

_HOMES = {
    "OptimaError": "errors",
    "InputError": "errors",
    "NoOptimumError": "errors",
    "NotSolvedError": "errors",
    "Fuzzy": "fuzzy",
    "Model": "model",
    "Number": "inputs",
    "Requirement": "inputs",
    "Output": "results",
    "Result": "results",
    "Optimisation": "solving.optimisation",
    "Statement": "solving.statement",
    "Decision": "solving.statement",
    "Regime": "solving.statement",
    "AlgebraCheck": "solving.identities",
    "Stock": "solving.stock",
    "normal_density": "solving.normal",
    "normal_loss": "solving.normal",
    "normal_tail": "solving.normal",
    "models": "models",
    "check": "papers",
    "cite": "papers",
    "audit": "auditing",
    "Audit": "auditing",
    "Cause": "auditing",
    "Column": "auditing",
    "Diagnosis": "auditing",
    "Policy": "auditing",
    "Reading": "tables.options",
}
__getattr__, __dir__, __all__ = lazy_names(__name__, _HOMES)
