"""The list of models, and their names on the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

from optima.errors import unknown

if TYPE_CHECKING:
    from optima.model import Model

HOMES = {
    "Outsourcing": "outsourcing",
    "UnreliableProduction": "unreliable_production",
    "ImperfectQuality": "imperfect_quality",
    "RandomHorizon": "random_horizon",
    "TradeCredit": "trade_credit",
    "TwoStageInterest": "two_stage_interest",
    "ReworkLine": "rework_line",
    "CorrelatedRouting": "correlated_routing",
    "FractionalTransport": "fractional_transport",
    "SoftwareRelease": "software_release",
    "PlanningFramework": "market_entry",
    "FdiScreen": "market_entry",
    "SevenForces": "market_entry",
}


def command_name(class_name: str) -> str:
    """The name of a model on the command line.

    >>> command_name("TwoStageInterest")
    'two-stage-interest'
    """
    return "".join(f"-{letter.lower()}" if letter.isupper() else letter for letter in class_name).lstrip("-")


def find_model(name: str) -> "type[Model]":
    """The model with this command-line name, or the one in a user's file, named as ``path/to/file.py:Class``."""
    if name.endswith(".py") or ".py:" in name:
        from optima.models.loading import load_model

        return load_model(name)
    classes = {command_name(class_name): class_name for class_name in HOMES}
    if name not in classes:
        raise unknown("model", name, classes)
    return cast("type[Model]", getattr(import_module(f"optima.models.{HOMES[classes[name]]}"), classes[name]))
