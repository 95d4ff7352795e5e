"""A router that feeds two queues, and whose choice between them depends on its last one (kumar2009)."""

from optima.models.correlated_routing.model import CorrelatedRouting as CorrelatedRouting
