"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Report


def findings(paper: Paper, report: Report) -> Causes:
    yield Cause(
        1,
        "Cultural distance is said to matter in every case study, but is not shown in all",
        Kind.CLAIM,
        printed="The second conclusion has cultural distance running through every case. It adds that this was not "
        "the main or direct focus of the modelling in them.",
        found="Read as a claim about what the accounts show, it misses one case. Read with the author's hedge, as a "
        "claim about the ventures themselves, nothing in the paper contradicts it.",
        evidence=f"In our model-labelled matrix, {report.check('claim-culture-common').evidence}.",
        cost="None that we can measure. The advice to assess cultural distance before entering a market stands.",
        checks=["claim-culture-common"],
        note=Note.OUR_ACCOUNT,
    )
