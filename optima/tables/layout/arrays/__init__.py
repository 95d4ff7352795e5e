"""A matrix or a list that is given as NAME=@FILE.

``entries`` finds the columns of the file, and ``matrices`` or ``lists`` takes the numbers from them. ``periods`` checks
a list of counts, and ``alignment`` puts the arrays of several files into one order.
"""
