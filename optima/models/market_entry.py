"""Three checklists for a market entry, each giving a profile of scores and no total (foster2009)."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self

from optima import InputError, Output, Result
from optima.inputs import REQUIRED, Number, checked_number
from optima.models.kinds import Labelled

if TYPE_CHECKING:
    import pandas as pd


class _Scale(Number):
    allowed = "5 or 7"

    def convert(self, value: Any) -> Any:
        if (points := super().convert(value)) not in (5, 7):
            raise self.refusal(value)
        return points


class _Score(Number):
    """A factor's score. That of a ``difficulty`` is turned round in the profile, so that high is always good."""

    allowed = "a whole number from 1 to the scale, which is 5 or 7"

    def __init__(self, code: str, title: str, *, difficulty: bool = False) -> None:
        meaning = title + " (high is bad)" * difficulty
        super().__init__(REQUIRED, code and f"{code[0]}_{code[1:]}", "points", meaning, at_least=1, whole=True)
        self.title, self.difficulty = f"{code} {title}".strip(), difficulty


class Profile(Labelled):
    """What the three checklists share. Scores are judgements, so none has a default."""

    scale = _Scale(5, "n", "points", "Highest score", whole=True)

    outputs = (
        Output("profile", "", "points", "The scores in the order of the factors, turned so that high is good"),
        Output("weakest", "", "", "The factors that stand lowest in the profile"),
    )
    axes: ClassVar = {"profile": ("factor",)}

    @classmethod
    def axis_labels(cls, axis: str, size: int) -> Sequence[str]:
        return [f"{name} (complement)" if item.difficulty else name for name, item in cls._factors().items()]

    @classmethod
    def _factors(cls) -> dict[str, _Score]:
        return {name: item for name, item in cls.declared.items() if isinstance(item, _Score)}

    @classmethod
    def factors(cls) -> dict[str, str]:
        """The title of each factor by the name of its input, in the profile's order."""
        return {name: item.title for name, item in cls._factors().items()}

    def _validate(self) -> None:
        for name in self._factors():
            if (score := self.inputs[name]) > self.scale:
                raise InputError(f"{name} must be a whole number from 1 to {self.scale}, the scale, got {score}")

    def solve(self, *, count: int = 1) -> Result:
        """The profile, and its ``count`` weakest factors, lowest first. Any that tie with the last are named too."""
        profile = {
            name: self.scale + 1 - self.inputs[name] if item.difficulty else self.inputs[name]
            for name, item in self._factors().items()
        }
        ranked = sorted(profile, key=profile.__getitem__)
        last = ranked[: checked_number("count", count, at_least=1, whole=True)][-1]
        weakest = tuple(name for name in ranked if profile[name] <= profile[last])
        return self._labelled(profile=tuple(profile.values()), weakest=weakest)

    @classmethod
    def compare(cls, options: Mapping[str, Self]) -> "pd.DataFrame":
        """Named profiles side by side, a row for each factor. They must share one checklist and one scale."""
        import pandas as pd

        if not isinstance(options, Mapping) or not options:
            raise InputError(f"options must map at least one name to a {cls.__name__}")
        for name, option in options.items():
            if type(option) is not cls:
                raise InputError(f"option {name!r} must be a {cls.__name__}, got {type(option).__name__}")
        if len({option.scale for option in options.values()}) > 1:
            raise InputError("options must share one scale: scores out of 5 and out of 7 cannot be compared")
        titles = [item.title + " (complement)" * item.difficulty for item in cls._factors().values()]
        return pd.DataFrame(
            {name: option.solve().profile for name, option in options.items()}, pd.Index(titles, name="Factor")
        )


class PlanningFramework(Profile):
    """Foster and Dyson's thirteen attributes of an effective strategic planning process.

    >>> scores = dict.fromkeys(PlanningFramework.factors(), 4) | {"feasibility": 2}
    >>> PlanningFramework(**scores).solve().weakest
    ('feasibility',)
    """

    objectives = _Score("E0", "Clear objectives")
    integration = _Score("E1", "Integration of planning")
    catalytic_action = _Score("E2", "Planning as a catalyst")
    richness = _Score("E3", "Richness of the plans")
    evaluation_depth = _Score("E4", "Depth of evaluation")
    uncertainty = _Score("E5", "Treatment of uncertainty")
    resources = _Score("E6", "Resources planned")
    data = _Score("E7", "Data used")
    iteration = _Score("E8", "Iteration in the process")
    assumptions = _Score("E9", "Assumptions made")
    quantified_goals = _Score("E10", "Quantification of goals")
    control = _Score("E11", "Control measures")
    feasibility = _Score("E12", "Feasibility of implementation")


class FdiScreen(Profile):
    """Foster's six-factor screen of a foreign direct investment.

    Give cultural distance and country risk as they are, with 1 for the least. The profile holds their complements.

    >>> FdiScreen(infrastructure=4, power=5, labour=3, cultural_distance=2, market=4, country_risk=5).solve().profile
    (4, 5, 3, 4, 4, 1)
    """

    infrastructure = _Score("F1", "Infrastructure")
    power = _Score("F2", "Power supply")
    labour = _Score("F3", "Labour")
    cultural_distance = _Score("F4", "Cultural distance", difficulty=True)
    market = _Score("F5", "Market potential")
    country_risk = _Score("F6", "Country risk", difficulty=True)


class SevenForces(Profile):
    """Tseng and Foster's model: Porter's five forces and two levels of government, as they bear on one company.

    The paper draws these forces and does not score them; the scale is our addition. Give the pressure of each on
    the company, with 1 for the least. The profile holds the complements, so the strongest force is the weakest point.

    >>> pressures = dict.fromkeys(SevenForces.factors(), 2) | {"central_government": 7}
    >>> SevenForces(scale=7, **pressures).solve().weakest
    ('central_government',)
    """

    rivalry = _Score("", "Rivalry", difficulty=True)
    new_entrants = _Score("", "New entrants", difficulty=True)
    substitutes = _Score("", "Substitutes", difficulty=True)
    buyers = _Score("", "Power of buyers", difficulty=True)
    suppliers = _Score("", "Power of suppliers", difficulty=True)
    central_government = _Score("", "Central government", difficulty=True)
    local_government = _Score("", "Local government", difficulty=True)
