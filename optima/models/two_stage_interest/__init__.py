"""Stock that spoils at a Weibull rate, with backorders, a credit period and two rates of interest (jain2009)."""

from optima.models.two_stage_interest.model import TwoStageInterest as TwoStageInterest
