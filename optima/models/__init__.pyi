# Written by `make stubs`.
from typing import Any

from numpy.typing import NDArray

from optima.models import (
    correlated_routing,
    fractional_transport,
    imperfect_quality,
    market_entry,
    outsourcing,
    random_horizon,
    rework_line,
    software_release,
    trade_credit,
    two_stage_interest,
    unreliable_production,
)
from optima.models.names import command_name as command_name
from optima.models.names import find_model as find_model
from optima.results import Result

class _OutsourcingResult(Result):
    price: float
    demand: float
    in_house_share: float
    order_quantity: float
    max_stock: float
    max_backorder: float
    profit: float

class Outsourcing(outsourcing.Outsourcing):
    def solve(self, method: str = ..., defuzzify: str | None = ...) -> _OutsourcingResult: ...

class _UnreliableProductionResult(Result):
    run_time: float
    lot_size: float
    cost: float

class UnreliableProduction(unreliable_production.UnreliableProduction):
    def solve(self, method: str = ..., defuzzify: str | None = ...) -> _UnreliableProductionResult: ...

class _ImperfectQualityResult(Result):
    order_quantity: float
    max_backorder: float
    profit: float

class ImperfectQuality(imperfect_quality.ImperfectQuality):
    def solve(self, method: str = ..., defuzzify: str | None = ...) -> _ImperfectQualityResult: ...

class _RandomHorizonResult(Result):
    cycle_time: float
    order_quantity: float
    expected_profit: float

class RandomHorizon(random_horizon.RandomHorizon):
    def solve(
        self, method: str = ..., defuzzify: str | None = ..., *, attitude: str | None = ..., level: float | None = ...
    ) -> _RandomHorizonResult: ...

class _TradeCreditResult(Result):
    cycle_days: float
    customer_credit_days: int
    demand: float
    order_quantity: float
    profit_per_day: float

class TradeCredit(trade_credit.TradeCredit):
    def solve(self, method: str = ..., defuzzify: str | None = ...) -> _TradeCreditResult: ...

class _TwoStageInterestResult(Result):
    stock_days: float
    cycle_days: float
    order_quantity: float
    cost: float

class TwoStageInterest(two_stage_interest.TwoStageInterest):
    def solve(self, method: str = ..., defuzzify: str | None = ...) -> _TwoStageInterestResult: ...

class _ReworkLineResult(Result):
    machine_busy: float
    machine_blocked: float
    rework_busy: float
    rework_idle: float
    rework_by_type: NDArray[Any]
    error: float

class ReworkLine(rework_line.ReworkLine):
    def solve(self, *, method: str = ..., tolerance: float = ...) -> _ReworkLineResult: ...

class _CorrelatedRoutingResult(Result):
    delay_1: float
    queue_length_1: float
    utilisation_1: float
    delay_2: float
    queue_length_2: float
    utilisation_2: float
    delay_3: float
    queue_length_3: float
    utilisation_3: float

class CorrelatedRouting(correlated_routing.CorrelatedRouting):
    def solve(self, *, allow_overload: bool = ...) -> _CorrelatedRoutingResult: ...

class _FractionalTransportResult(Result):
    ratio: float
    plan: NDArray[Any]
    numerator_total: float
    denominator_total: float
    unused_supply: float
    unmet_demand: float

class FractionalTransport(fractional_transport.FractionalTransport):
    def solve(self, method: str = ...) -> _FractionalTransportResult: ...

class _SoftwareReleaseResult(Result):
    release_period: int
    cost: float
    reliability: float
    overspend: float
    shortfall: float
    satisfaction: float
    failures_seen: float
    remaining_faults: float
    initial_faults: float
    detection_rate: float

class SoftwareRelease(software_release.SoftwareRelease):
    def solve(self, method: str = ...) -> _SoftwareReleaseResult: ...

class _PlanningFrameworkResult(Result):
    profile: Any
    weakest: Any

class PlanningFramework(market_entry.PlanningFramework):
    def solve(self, *, count: int = ...) -> _PlanningFrameworkResult: ...

class _FdiScreenResult(Result):
    profile: Any
    weakest: Any

class FdiScreen(market_entry.FdiScreen):
    def solve(self, *, count: int = ...) -> _FdiScreenResult: ...

class _SevenForcesResult(Result):
    profile: Any
    weakest: Any

class SevenForces(market_entry.SevenForces):
    def solve(self, *, count: int = ...) -> _SevenForcesResult: ...
