# Written by `make stubs`.
from optima import models as models
from optima.auditing import Audit as Audit
from optima.auditing import Cause as Cause
from optima.auditing import Column as Column
from optima.auditing import Diagnosis as Diagnosis
from optima.auditing import Policy as Policy
from optima.auditing import audit as audit
from optima.errors import InputError as InputError
from optima.errors import NoOptimumError as NoOptimumError
from optima.errors import NotSolvedError as NotSolvedError
from optima.errors import OptimaError as OptimaError
from optima.fuzzy import Fuzzy as Fuzzy
from optima.inputs import Number as Number
from optima.inputs import Requirement as Requirement
from optima.model import Model as Model
from optima.papers import check as check
from optima.papers import cite as cite
from optima.results import Output as Output
from optima.results import Result as Result
from optima.solving.identities import AlgebraCheck as AlgebraCheck
from optima.solving.normal import normal_density as normal_density
from optima.solving.normal import normal_loss as normal_loss
from optima.solving.normal import normal_tail as normal_tail
from optima.solving.optimisation import Optimisation as Optimisation
from optima.solving.statement import Decision as Decision
from optima.solving.statement import Regime as Regime
from optima.solving.statement import Statement as Statement
from optima.solving.stock import Stock as Stock
from optima.tables.options import Reading as Reading

__version__: str
__released__: str
