"""Users' files, read and written. A file goes one way: bytes, grid, plain table.

``reading`` is the road. ``formats`` turns bytes into a ``grid``, ``layout`` turns the grid into a ``plain`` table or
into scenarios, and ``cells`` says what any one cell holds. Every cell, caption and note is used, passed through, or
named as left out. If that could change the answer, no row is solved, and no verdict goes against the author.
"""
