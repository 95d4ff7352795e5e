"""Judges a plain table against a model. ``verdicts`` is the road.

Each value becomes one of the ``claims`` about the model's ``solutions``. What the table leaves open is settled by
``changes`` and ``lost_in_print``. ``diagnosis`` seeks the cause of what still fails, and ``report`` is the outcome.
"""

from optima.auditing.diagnosis import Diagnosis
from optima.auditing.findings import Cause, Column, Policy
from optima.auditing.report import Audit
from optima.auditing.verdicts import audit

__all__ = ["Audit", "Cause", "Column", "Diagnosis", "Policy", "audit"]
