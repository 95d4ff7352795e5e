"""Reads a file of scenarios for ``solve --from``.

``fields`` finds the inputs in its head, ``rows`` tells scenarios from other rows, and ``passes`` streams their values.
"""
