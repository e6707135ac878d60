"""The stages that follow the runs. Each is a function of what the result folder stores, not of where it lies.

Only the stages that need them load Jinja, pandas or matplotlib, since `conclude` runs at every start.
"""

from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

from ftfvs.analysis.conclusion import Conclusion, conclusion
from ftfvs.analysis.findings import Findings
from ftfvs.analysis.runs import variables_of
from ftfvs.analysis.tables.latex import latex_table
from ftfvs.analysis.tables.macros import latex_macros
from ftfvs.analysis.tables.markdown import markdown_table, markdown_text
from ftfvs.analysis.tables.spreadsheet import csv_text
from ftfvs.columns import CSV_COLUMNS
from ftfvs.errors import InputError
from ftfvs.records import read_experiment, write_atomically


def write_tables(folder: Path) -> None:
    for name, text in _table_files(Findings(read_experiment(folder))):
        _write(folder / "tables" / name, text)


def write_report(folder: Path) -> None:
    """report.html and document.tex, with the figures that are in the folder."""
    from ftfvs.analysis.report.figure_index import read_figures
    from ftfvs.analysis.report.html_page import html_page
    from ftfvs.analysis.report.latex_document import latex_document

    findings, figures = Findings(read_experiment(folder)), read_figures(folder)
    _write(folder / "document.tex", latex_document(findings, figures))
    _write(folder / "report.html", html_page(findings, figures))


def conclude(folder: Path) -> Conclusion:
    return conclusion(Findings(read_experiment(folder)), folder)


def rebuild(folder: Path) -> Conclusion:
    """Every stage in order, as the workflow runs them."""
    from ftfvs.analysis.figures import draw_figures

    write_tables(folder)
    draw_figures(folder)
    write_report(folder)
    return conclude(folder)


def _table_files(findings: Findings) -> Iterator[tuple[str, str]]:
    """The workflow takes runs.csv as the sign that all are written, so it comes last."""
    for table in findings.tables:
        headings = [column.full_heading for column in table.columns]
        markdown = markdown_table(headings, table.cells(), [column.numeric for column in table.columns])
        yield f"{table.name}.md", f"{markdown}\n{markdown_text(table.caption)}\n"
        yield f"{table.name}.tex", latex_table(table)
        yield f"{table.name}.csv", csv_text(table.fields, map(itemgetter(*table.fields), table.rows))
    yield "macros.tex", latex_macros(findings)
    failures = (
        (kind, instance, run and run.solver, run and run.repeat, cause)
        for kind, instance, cause, run in findings.failures
    )
    yield "failures.csv", csv_text(("kind", "instance", "solver", "repeat", "cause"), failures)
    columns = [*CSV_COLUMNS, *variables_of(findings.experiment).values()]
    yield "runs.csv", csv_text(columns, (map(row.get, columns) for row in findings.runs))


def _write(path: Path, text: str) -> None:
    try:
        # A file's name, and so an instance's, need not be valid Unicode.
        write_atomically(path, text.encode(errors="backslashreplace"))
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None
