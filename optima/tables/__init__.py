"""The one reader of users' files, and the one writer. It knows no model, only descriptions of columns.

Every cell that is not empty is used, passed through, or named as left out. If what is left out could
change the answer, the file is refused, with the row, the column and the cause.
"""
