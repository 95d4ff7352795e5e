"""Singh, Indumati and Kapur (2011): when to release software. Our copy ends in the introduction."""

from optima.checking.paper import Paper
from optima.papers.volumes import in_jha_hoda

PAPER = Paper(
    __file__,
    in_jha_hoda(
        ("Singh, Ompal", "Indumati", "Kapur, P. K."),
        "Optimal Release Policy for a Discrete Flexible Model Incorporating the Effect of Fault Removal Efficiency "
        "under Fuzzy Environment",
        pages="7",
    ),
    topic="When to release software",
    models=("software-release",),
    sentence="Our copy stops in the introduction, so we check nothing and pass no judgement. "
    "The chapter is our own reconstruction of the model that the paper describes.",
    unchecked={
        "The model, the cost function and every equation": "They come after our copy ends.",
        "The fuzzy method and its numerical example": "They come after our copy ends.",
        "The introduction's account of earlier models": "It reports other papers, which we have not seen.",
        "Discrete models often fit better than continuous ones": "It is background, and names no data to test.",
    },
)
