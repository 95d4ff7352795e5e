from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from optima import InputError, audit
from optima.checking.printed import truncated
from optima.models import ImperfectQuality, Outsourcing, TradeCredit, TwoStageInterest
from optima.papers import find_paper


def table_of(model, varied, columns, show="{:.3f}".format, **actual):
    return pd.DataFrame(varied).join(model.solve_many(varied | actual)[columns].map(show))


def outsourcing_table(**changes):
    return table_of(Outsourcing, {"make_cost": [2, 4, 6]}, ["price", "order_quantity", "profit"], **changes)


def test_a_sound_table_has_no_suspect_and_nor_has_one_misprint():
    table = outsourcing_table()
    assert audit(Outsourcing, table, diagnose=True).counts == {"reproduced": 9}
    table.loc[1, "profit"] = "1459.241"
    found = audit(Outsourcing, table, diagnose=True)
    assert (found.counts["unexplained"], found.suspects, found.truncated) == (1, (), False)


def test_unrelated_errors_have_no_suspect():
    table = outsourcing_table()
    table.loc[0, "price"], table.loc[2, "profit"], table.loc[1, "order_quantity"] = "58.111", "1499.999", "36.500"
    assert audit(Outsourcing, table, diagnose=True).suspects == ()


def test_rediscovers_the_buy_cost_of_jain2011(optima_command):
    rows = [",".join(row.values()) for row in find_paper("jain2011").table("3").rows]
    Path("t.csv").write_text("\n".join(["price_sensitivity,price,demand,profit", *rows]))
    cells = optima_command("audit outsourcing t.csv --format json").json()["cells"]
    # Demand does not depend on the buy cost, so it follows from the printed price.
    assert {(cell["column"], cell["verdict"]) for cell in cells} == {
        ("price", "unexplained"),
        ("demand", "explained"),
        ("profit", "unexplained"),
    }
    done = optima_command("audit outsourcing t.csv --diagnose --format json")
    assert (done.code, [(s["input"], s["value"]) for s in done.json()["suspects"]]) == (0, [("buy_cost", 8)])


def test_rediscovers_the_fuzzy_vertex_of_halim2011(optima_command):
    row = '"(0.45, 0.475, 0.525, 0.55)","(0.135, 0.1425, 0.1575, 0.165)",2.8087,242.958'
    Path("t.csv").write_text(f"demand_ratio,defect_share,run_time,cost\n{row}\n")
    line = "audit unreliable-production t.csv method=function-principle --diagnose --format json"
    best = optima_command(line).json()["suspects"][0]
    assert (best["input"], best["vertex"], best["value"], best["slip"]) == ("demand_ratio", 2, 0.47, "a dropped digit")


@pytest.mark.parametrize(
    ("name", "value", "slip"),
    [
        ("holding_cost", 0.05, "a power of ten"),
        ("capacity_cost", 1520, "swapped digits"),
        ("holding_cost", 0.5 / 365, "days for years"),
    ],
)
def test_slips_are_named(name, value, slip):
    best = audit(Outsourcing, outsourcing_table(**{name: value}), diagnose=True).suspects[0]
    assert (best.input, best.value, best.slip[: len(slip)]) == (name, value, slip)


def test_truncation_is_detected_alone_and_beside_a_wrong_input():
    def cut(value):
        return f"{truncated(value, '0.000'):.3f}"

    alone = audit(Outsourcing, outsourcing_table(show=cut), diagnose=True)
    assert (alone.truncated, alone.suspects, set(alone.counts)) == (True, (), {"reproduced", "rounding"})
    both = audit(Outsourcing, outsourcing_table(show=cut, buy_cost=9), diagnose=True)
    assert (both.truncated, both.suspects[0].value, both.counts["unexplained"]) == (True, 9, 0)


def test_inputs_that_the_table_cannot_tell_apart_are_said_to_be_tied():
    table = table_of(
        ImperfectQuality,
        {"demand": [60_000, 62_000, 64_000]},
        ["order_quantity", "profit"],
        "{:.0f}".format,
        unit_cost=27.5,
    )
    found = audit(ImperfectQuality, table, diagnose=True)
    assert found.tied
    assert {"unit_cost", "screening_cost"} <= {suspect.input for suspect in found.suspects}
    assert "equally well" in repr(found)


@pytest.mark.parametrize(
    ("model", "varied", "columns", "name", "value"),
    [
        (
            TradeCredit,
            {"ordering_cost": [500, 1000, 1200]},
            ["cycle_days", "profit_per_day"],
            "supplier_credit_days",
            30,
        ),
        (TwoStageInterest, {"unit_cost": [20, 40, 120]}, ["stock_days", "cost"], "weibull_scale", 0.2),
    ],
)
def test_models_with_regimes_are_diagnosed(model, varied, columns, name, value):
    best = audit(model, table_of(model, varied, columns, **{name: value}), diagnose=True).suspects[0]
    assert (best.input, best.value) == (name, value)


def test_printed_digits_are_kept_as_typed_or_as_formatted(tmp_path):
    (tmp_path / "t.csv").write_text("buy_cost;price;in_house_share;profit\n10;59,90;7,3 %;1.495,2\n")
    book = openpyxl.Workbook()
    for row in (["buy_cost", "price", "in_house_share", "profit"], [10, 59.9, 0.0731, 1495.22]):
        book.active.append(row)
    for cell, format in zip(book.active[2][1:], ["0.00", "0.0%", "#,##0.0"], strict=True):
        cell.number_format = format
    book.save(tmp_path / "t.xlsx")
    for name in ("t.csv", "t.xlsx"):
        cells = [(cell.printed, cell.verdict) for cell in audit("outsourcing", tmp_path / name).cells]
        assert cells == [("59.90", "unexplained"), ("0.073", "reproduced"), ("1495.2", "reproduced")]


def test_faults_are_reported_and_the_report_keeps_text_as_text(optima_command):
    Path("&copy;t.csv").write_text("buy_cost,price,profit\n10,59.85,<script>x</script>\n-1,59.85,\n")
    done = optima_command("audit outsourcing '&copy;t.csv' --diagnose --output report.html")
    assert done.code == 1
    assert all(part in done.err for part in ("row 2, column profit", "row 3: buy_cost must be", "row 3, column profit"))
    page = Path("report.html").read_text()
    assert "&lt;script&gt;" in page and "&amp;copy;t.csv" in page
    assert not any(part in page for part in ("<script", "&copy;t.csv", "http", "src="))


def test_titles_and_empty_rows_do_not_change_the_cells(tmp_path):
    def cells(text):
        (tmp_path / "t.csv").write_text(text)
        return audit(Outsourcing, tmp_path / "t.csv").cells

    assert cells("Table 2\n\nbuy_cost,price\n\n10,59.85\n") == cells("buy_cost,price\n10,59.85\n")


def test_a_table_without_outputs_is_refused():
    with pytest.raises(InputError, match="no column of printed values"):
        audit(Outsourcing, pd.DataFrame({"buy_cost": [1]}))


def test_faults_come_in_the_order_of_the_rows_and_the_page_marks_their_values(tmp_path):
    (tmp_path / "t.csv").write_text("buy_cost,price\n-1,59.85\n10,59.85\nmany,59.85\n11,5x9\n-2,59.85\n")
    found = audit(Outsourcing, tmp_path / "t.csv")
    assert [fault[:5] for fault in found.faults] == ["row 2", "row 4", "row 5", "row 6"]
    assert found.page().count("<small>no verdict</small>") == found.unjudged == 3


def test_a_long_table_is_solved_in_one_batch_and_a_short_one_is_proved(monkeypatch):
    table = table_of(Outsourcing, {"make_cost": [2 + step / 32 for step in range(120)]}, ["price", "profit"])
    short, sizes, solve_many = outsourcing_table(), [], Outsourcing.solve_many

    def counting(frame, **options):
        sizes.append(len(frame))
        return solve_many(frame, **options)

    monkeypatch.setattr(Outsourcing, "solve_many", counting)
    assert audit(Outsourcing, table).counts == {"reproduced": 240}
    assert audit(Outsourcing, short).proved
    assert sizes == [120]
