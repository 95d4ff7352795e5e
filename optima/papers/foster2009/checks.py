"""Statements about the cases, each against the matrix of what those cases invoke."""

from optima.checking.kit import Claim, Claims, Paper, spoken
from optima.models.market_entry import FdiScreen
from optima.papers.foster2009.published import CASES, CHECKLIST_OF, CHECKLISTS, LABELS, Labels, cases_with, title

CULTURE, RISK = "cultural_distance", "country_risk"
NONE = ["no case"]


def claims(paper: Paper, labels: Labels = LABELS) -> Claims:
    named = {factor: cases_with(labels, factor, "named") for factor in CHECKLIST_OF}
    used = {case: {CHECKLIST_OF[factor] for factor in named if case in named[factor]} for case in CASES}
    applied = set().union(*used.values())
    rival = max((factor for factor in FdiScreen.factors() if factor != RISK), key=lambda factor: len(named[factor]))
    described = cases_with(labels, CULTURE, "described")
    absent = [case for case in CASES if case not in named[CULTURE] + described]
    leader = max(named, key=lambda factor: len(named[factor]))
    return [
        # The matrix was labelled from the passages that say these three things, so they test only our labels.
        Claim(
            "every-case",
            "The three checklists, between them, bear on all four cases.",
            all(used.values()) and applied == set(CHECKLISTS),
            f"{sum(map(bool, used.values()))} cases name a factor, from {len(applied)} checklists in all",
            "ours",
        ),
        Claim(
            "all-three",
            "All three checklists apply to the Unitek case.",
            used["Unitek"] == set(CHECKLISTS),
            f"that case names factors from {len(used['Unitek'])} of them",
            "ours",
        ),
        Claim(
            "risk-cases",
            "Country risk bears on the Unitek and Hopewell cases.",
            {"Unitek", "Hopewell"} <= set(named[RISK]),
            f"it is named in {spoken(named[RISK] or NONE)}",
            "ours",
        ),
        Claim(
            "risk-focus",
            "Of the screen's factors, the cases attend most to country risk.",
            len(named[RISK]) > len(named[rival]),
            f"it is named in {len(named[RISK])} of the cases, against {len(named[rival])} for the next, "
            f"{title(rival)}, which is described in passing in {len(cases_with(labels, rival, 'described'))} more",
        ),
        # The author allows that the accounts do not dwell on culture, so this asks for more than the paper claims.
        Claim(
            "culture-common",
            "Cultural distance is a factor in all four cases, as their accounts show it.",
            not absent,
            f"it is named in {spoken(named[CULTURE] or NONE)}, described in {spoken(described or NONE)}, "
            f"and absent from {spoken(absent or NONE)}",
            "ours",
        ),
        Claim(
            "culture-secondary",
            "Cultural distance is not the main focus of the cases' modelling.",
            len(named[CULTURE]) < len(named[leader]),
            f"it is named in {len(named[CULTURE])} of the cases, and {title(leader).lower()} in {len(named[leader])}",
        ),
    ]
