"""The names with which a paper's folder is written, so that each of its files needs one import from here.

``inference`` is left out, since it is slow to load and few papers need it.
"""

# mypy: implicit-reexport
# ruff: noqa: F401
from optima.checking.accounts import Account, Accounts, CrossChecks, Values
from optima.checking.chance import Random, holm_level
from optima.checking.claims import Claim, Claims, Compared, Equation, Equations, trend
from optima.checking.paper import Paper, spoken
from optima.checking.printed import Value, last_digit, like, matches, significant, truncated
from optima.checking.reading import inferring
from optima.checking.report import FOLLOWS, Kind, Origin, Report, Verdict
from optima.checking.solutions import evaluated, loss_of, solution
from optima.checking.tables import TEXT, Printed, Row, Table
from optima.checking.verdicts import CrossCheck
from optima.checking.weighing import Cause, Causes, Loss, Note, worst
from optima.fuzzy import Fuzzy
from optima.inputs import Floats
