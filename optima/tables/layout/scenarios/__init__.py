"""Reads a file of scenarios for ``solve --from``: ``fields`` from its head, then its ``rows``, in two ``passes``."""
