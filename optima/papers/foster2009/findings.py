"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Report


def findings(paper: Paper, report: Report) -> Causes:
    yield Cause(
        1,
        "The paper sees cultural distance in every case, and we could not find it in one of the accounts",
        Kind.CLAIM,
        printed="The second conclusion says that a gap between the investor's culture and the host's runs through "
        "every case. It adds that this was not the main or direct focus of the modelling in them.",
        found="One account does not say that culture bore on the outcome. But the author's claim is about the "
        "ventures themselves, and nothing in the paper contradicts it.",
        evidence=f"In our model-labelled table of the factors that each case invokes, "
        f"{report.check('claim-culture-common').evidence}.",
        cost="We can measure none. The advice to assess cultural distance before entering a market stands.",
        checks=["claim-culture-common"],
        note=Note.OUR_ACCOUNT,
    )
