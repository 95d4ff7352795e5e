"""The transportation problem whose objective is a ratio of two linear totals (joshi2009)."""

from optima.models.fractional_transport.model import FractionalTransport as FractionalTransport
