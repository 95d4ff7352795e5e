import csv
from pathlib import Path

import pytest

from optima.tables.writing import replacing


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (target := tmp_path / "out.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(target) as file:
        file.write("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


@pytest.mark.parametrize("output", ["in.csv", "./link.csv", "missing/out.csv", ".", "out.pdf"])
def test_an_output_that_is_the_input_or_cannot_be_written_is_refused(optima_command, output):
    Path("in.csv").write_text("buy_cost\n10\n")
    Path("link.csv").symlink_to("in.csv")
    assert optima_command(f"solve outsourcing --from in.csv --output {output}").code == 2
    assert Path("in.csv").read_text() == "buy_cost\n10\n"


def test_users_text_stays_text_in_a_spreadsheet_and_in_a_terminal(optima_command):
    texts = ["=1+1", "@SUM(A1)", "-5", "007", "[bold]x[/red]", "\x1b[31mred"]
    Path("in.csv").write_text("=note,buy_cost\n" + "".join(f"{text},10\n" for text in texts))
    optima_command("solve outsourcing --from in.csv --output out.csv")
    written = [row[0] for row in csv.reader(Path("out.csv").read_text().splitlines())]
    assert written == ["'=note", "'=1+1", "'@SUM(A1)", *texts[2:]]
    shown = optima_command("solve outsourcing --from in.csv").out
    assert "[bold]x[/red]" in shown
    assert "\x1b" not in shown


def test_a_users_column_with_an_outputs_name_is_not_lost(optima_command):
    Path("in.csv").write_text("buy_cost,status,price\n10,active,49\n")
    (row,) = csv.DictReader(optima_command("solve outsourcing --from in.csv --format csv").out.splitlines())
    assert (row["status"], row["price"], row["status_solved"], row["price_solved"][:5]) == (
        "active",
        "49",
        "ok",
        "59.85",
    )
