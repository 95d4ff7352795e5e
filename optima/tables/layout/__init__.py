"""From a grid to a plain table, to scenarios, or to a matrix or a list."""
