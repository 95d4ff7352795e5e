"""Text copied from a PDF: aligned by spaces, or with single spaces between its cells."""

import io
import re
import sys

import pytest

from optima.tables.formats.pasted import SPACES, read_pasted
from optima.tables.grid import Prose

NAMES = r"(?i)parameter|change( \(%\))?|% change|K|h|d|∆?[QWt] ?∗?(_?[12])?( \(%\))?|lot size|(setup|total) cost"


def read(text, names=NAMES):
    (grid,) = read_pasted(text, "t.txt", lambda rows: (int(bool(re.fullmatch(names, rows[0][0]))),))
    return grid


def rows_of(text):
    return ["|".join(row) for row in read(text).rows]


def test_an_empty_cell_of_aligned_text_stays_in_its_column():
    text = "d        Q        W\n80   454.99   241.33\n90            255.00\n100  508.10\n"
    assert rows_of(text) == ["d|Q|W", "80|454.99|241.33", "90||255.00", "100|508.10|"]
    assert read(text).delimiter == ""


@pytest.mark.parametrize(
    "short",
    ["-10 427.85 229.67", "-10  427.85  229.67", "-10     427.85  229.67", "\f        -10     427.85  229.67"],
)
def test_cells_that_are_not_clearly_aligned_are_marked_as_guessed(short):
    text = f"Parameter Change Q W\nK       -20     399.64  217.25\n{short}\n"
    assert rows_of(text)[1:] == ["K|-20|399.64|217.25", "|-10|427.85|229.67"]
    assert read(text).delimiter == SPACES


def test_each_page_has_its_own_columns_and_keeps_its_header():
    text = "Parameter  Change   Q\nK   -20    399.64\n\fParameter     Change      Q\n                 +10   480.84\n"
    assert rows_of(text) == ["Parameter|Change|Q", "K|-20|399.64", "Parameter|Change|Q", "|+10|480.84"]
    assert read(text).numbers == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("d t∗\n1 Q∗ W∗", "d|t∗_1|Q∗|W∗"),
        ("d t∗\n1 t∗\n2 Q∗", "d|t∗_1|t∗_2|Q∗"),
        ("d Q∗ W∗ t∗\r\n1", "d|Q∗|W∗|t∗_1"),
        ("d Q∗\nW∗\n∆W∗\n(%)", "d|Q∗|W∗|∆W∗ (%)"),
        ("d Change\n(%) Q∗ W∗", "d|Change (%)|Q∗|W∗"),
        ("d K Q\n∗ W\n∗", "d|K|Q ∗|W ∗"),
    ],
)
def test_a_header_that_is_broken_after_a_star_is_mended(header, cells):
    assert rows_of(f"{header}\n1 2.50 399.64 217.25\n") == [cells, "1|2.50|399.64|217.25"]


def test_a_subscript_under_the_header_goes_to_the_name_that_needs_it():
    assert read("d t∗ W∗\n1\n80 2.50 217.25\n", "d|t∗_1|W∗").rows[0] == ["d", "t∗_1", "W∗"]


def test_a_line_of_stars_is_named_as_left_out():
    assert "only stars" in read("      ∗\n".join(["Results\n", "d    Q\n80   1.5\n"])).notes[0]
    assert read("d    Q\n80   1.5\n").notes == []


def test_text_that_was_copied_partly_by_columns_is_not_read_as_rows():
    text = "Change\nQ W\n-10\n1782.3 217.2\n10\n1715.7 216.5\nt\n2.51\n2.62\n1\n"
    assert read_pasted(text, "t.txt", lambda rows: (1,)) == []


def test_a_title_under_a_starred_heading_is_no_subscript():
    assert rows_of("% change Q∗ W∗\nh\n-20 505.13 220.87\n") == ["% change|Q∗|W∗", "h", "-20|505.13|220.87"]


@pytest.mark.parametrize("space", [" ", "\u00a0", "\u2009"])
def test_digits_in_groups_are_one_number(space):
    assert rows_of(f"     d      Q\n  8500    931.08\n12{space}500  4{space}750.12\n")[2].split("|") == [
        f"12{space}500",
        f"4{space}750.12",
    ]


def test_grouped_digits_may_have_marks_and_close_neighbours():
    text = "d     Q        W\n80    4 340.97 4 604.42\n90    4 670.06 4 998.7a\n"
    assert rows_of(text) == ["d|Q|W", "80|4 340.97|4 604.42", "90|4 670.06|4 998.7a"]


def test_digits_are_not_grouped_if_that_leaves_a_heading_over():
    text = "h         Q         W\n1 372.10            2.5\n2 316.23            3.5\n"
    assert rows_of(text) == ["h|Q|W", "1|372.10|2.5", "2|316.23|3.5"]


def test_headings_that_have_slipped_take_their_columns_in_order():
    text = "          t        W         t    W\n-30   0.2474 10,593.5 0.2265 11,116.8\n"
    assert rows_of(text)[0] == "|t|W|t|W"


def test_two_numbers_that_look_like_groups_stay_two():
    text = "K     h Q       W\n200 1 372.10    1867.47\n      2 316.23  2038.42\n"
    assert rows_of(text)[2] == "|2|316.23|2038.42"


def test_prose_takes_no_part_in_the_table():
    prose = [
        "The setup cost and the total cost are found for 3 values of K, which",
        "lie between 480 720",
        "and are near to those that we used in Section 2 with d = 80",
    ]
    table = ["", "Table 1: Results.", "K       Q", "480   399.64", "720   505.91", ""]
    rows = read("\n".join(prose + table + prose)).rows
    assert [row for row in rows if not isinstance(row[0], Prose)] == [["K", "Q"], ["480", "399.64"], ["720", "505.91"]]
    assert [row[0] for row in rows if len(row) == 1] == [*prose, table[1], *prose]


def test_a_header_of_several_lines_keeps_its_columns():
    text = """\
                         Optimal values
Parameter Change (%)                       ∆W ∗ (%)
                            ∗         ∗
                          Q         W
K                −20   399.64    217.25       −9.98
"""
    assert rows_of(text) == [
        "||Optimal values|Optimal values|",
        "Parameter|Change (%)|||∆W ∗ (%)",
        "||Q|W|",
        "K|−20|399.64|217.25|−9.98",
    ]


@pytest.mark.parametrize(
    "row", ["− 20|5 %|12.5 (+3%)|7 a", "Case 2|(1, 2, 3)|4|(5)", "Setup cost|K = 480|1,200.5|–", "Base case|–|2|3"]
)
def test_words_that_belong_together_are_one_cell(row):
    assert rows_of(row.replace("|", " ")) == [row]


@pytest.mark.parametrize("text", ["d,Q\n80,1.5\n", "d\tQ\n80\t1.5\n", "", "d\n80\n90\n", "1 " * 300 + "\n"])
def test_other_text_is_left_to_other_readers(text):
    assert read_pasted(text, "t.txt", lambda rows: (0,)) == []


def test_pasted_text_is_read_from_standard_input(optima_command, monkeypatch):
    text = "Table 2 Effect of m\nBuy cost Price Total profit\n8 58.08 1,552.96\n10 59.85 1,495.24\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    done = optima_command("audit outsourcing - --format json").json()
    assert (done["source"], [cell["verdict"] for cell in done["cells"]]) == ("standard input", ["reproduced"] * 4)
