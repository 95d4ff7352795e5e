"""Judges a plain table against a model. ``auditor`` is the road.

Each value becomes one of the ``claims`` about the model's ``solutions``. What the table leaves open is settled by
``held``, ``changes`` and ``lost_in_print``. ``policies`` asks what follows from each row's own policy, and ``accounts``
gathers that and what variants give, for the ``verdicts``. ``diagnosis`` seeks a wrong input, and ``patterns`` describes
what still fails. ``findings`` prices each cause, ``report`` is the outcome, and ``page`` shows it.
"""

from optima.auditing.auditor import audit
from optima.auditing.diagnosis import Diagnosis
from optima.auditing.findings import Cause, Column, Policy
from optima.auditing.report import Audit

__all__ = ["Audit", "Cause", "Column", "Diagnosis", "Policy", "audit"]
