"""Reads a file of scenarios for ``solve --from``: its ``structure`` from the text, and its values in two ``passes``."""
