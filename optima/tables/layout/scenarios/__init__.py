"""Reads a file of scenarios for ``solve --from``: ``fields`` from its head, and then its ``rows`` as a ``sheet``."""
