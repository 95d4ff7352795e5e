from optima import check
from optima.checking.report import Label


def test_nothing_of_ours_counts_as_a_check_of_the_paper():
    report = check("singh2011")
    assert report.cells == report.checks == report.findings == ()
    assert report.summary.label == Label.NO_RESULTS
