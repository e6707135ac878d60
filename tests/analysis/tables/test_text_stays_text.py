import csv
import io
import math

import pytest

from ftfvs.analysis.tables.latex_text import latex_text
from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.analysis.tables.spreadsheet import csv_text
from tests.analysis.made_up import instance, run, tables


def test_a_spreadsheet_gets_no_formula_and_numbers_stay_numbers():
    cells = ["=1+1", " +a", "-a", "@a", "a\r=b", 'é, "x"', -2.5, 3.0, math.nan, None]
    _, row = csv.reader(io.StringIO(csv_text(["name"], [cells]), newline=""))
    assert row == ["'=1+1", "' +a", "'-a", "'@a", "a\n=b", 'é, "x"', "-2.5", "3", "", ""]


def test_markdown_gets_no_markup_and_no_extra_cell():
    table = markdown_table(["a", "b"], [["<b>a_1 & 50%", "x|y\n*é*"]], [False, True])
    assert table.splitlines()[1:] == ["| --- | --: |", r"| &lt;b&gt;a\_1 &amp; 50% | x\|y \*é\* |"]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("<b>a_1 & 50%", r"$<$b$>$a\_1 \& 50\%"),
        ("up to 10^161, a^b", r"up to $10^{161}$, a\texttt{\char94}b"),
        ("a--b", "a-{}-b"),
        ("Erdo\u030bs ï", r"Erd\H{o}s \"{\i}"),
        ("[λ]\n\n图", r"{[}$\lambda${]} {[}U+56FE{]}"),
    ],
)
def test_latex(text, latex):
    assert latex_text(text) == latex


def test_macros_hold_the_headline_numbers_under_distinct_names():
    numbers = tables(
        instance("a", facts={"planted_optimum": 4}),
        instance("b", facts={"planted_optimum": 4}),
        run("approx", "feasible", 5, on="a"),
        run("approx", "feasible", 6, on="b"),
        run("my-2", "feasible", 8, on="a"),
        run("my_2", "timeout", on="a"),
    ).macros
    expected = {
        "Runs": "4",
        "ProvedOptima": "2",
        "ClaimsHeld": "2",
        "ApproxUnweightedMeanRatio": "1.375",
        "ApproxUnweightedWorstRatio": "1.500",
        "ApproxWeightedWorstRatio": "\N{EN DASH}",
        "SolverMyTwoSolved": "1",
        "SolverMyTwoXMedianSeconds": "≥10.0",
    }
    assert {name: numbers[f"ftfvs{name}"] for name in expected} == expected
