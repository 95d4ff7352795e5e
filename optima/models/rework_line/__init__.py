"""A machine that feeds a rework machine with no buffer between them (kannan2009)."""

from optima.models.rework_line.model import ReworkLine as ReworkLine
