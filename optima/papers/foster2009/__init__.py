"""Foster (2009): screening a market entry. The paper has no result tables."""

from optima.checking.paper import Paper
from optima.papers.volumes import in_asor_bulletin

PAPER = Paper(
    __file__,
    in_asor_bulletin(("Foster, M. J.",), "Tales of the Unexpected: Issues in Overseas Market Entry", pages="2"),
    topic="Screening a market entry",
    models=("planning-framework", "fdi-screen", "seven-forces"),
    sentence="It argues from four case histories that checklists can help a firm entering a foreign market, and "
    "computes no result, so we can neither confirm nor refute that.",
    unchecked={
        "Soft models may matter as much as financial ones, or more": "The cases were chosen because they met "
        "trouble, and were read with hindsight.",
        "The checklists might have foreseen some of the troubles": "That needs ventures scored beforehand.",
        "The checklists would surely have improved the decisions of universities that relied heavily on Malaysian "
        "students": "The paper mentions them only in passing, and we cannot know what they would have done.",
        "Regular use of the screen would ensure that cultural distance is not overlooked": "That needs a study of "
        "planners who use it.",
        "Cultural distance was common to all the ventures": "With the author's hedge, this goes beyond what the "
        "accounts tell. We test only whether they show it.",
        "Bridging cultural gaps is necessary for success": "That needs a sample with successes in it.",
        "Exploring with such models is never wasted time": "It is a judgement, with nothing to compute.",
        "The facts, the alleged causes and the sums of money in the cases": "We have no source for them but the paper.",
        "What it reports of earlier studies and of the country-risk scheme": "We have not seen those sources.",
    },
)
