"""A small LaTeX document that shows every table, macro and figure in use."""

from collections.abc import Iterator

from ftfvs.analysis.findings import Findings
from ftfvs.analysis.report.figure_index import Figures
from ftfvs.analysis.tables.latex import breakable_latex_text
from ftfvs.analysis.tables.macros import headline_numbers

_TEXT_WIDTH_INCHES = 7.2
_PREAMBLE = rf"""% Compile in this folder: pdflatex document.tex
\documentclass{{article}}
\usepackage[a4paper, textwidth={_TEXT_WIDTH_INCHES}in, vmargin=0.8in]{{geometry}}
\usepackage{{booktabs, graphicx}}
\input{{tables/macros}}
\setlength{{\parindent}}{{0pt}}
\setlength{{\tabcolsep}}{{4pt}}
\sloppy
\begin{{document}}"""
_OPENING = (
    r"""Runs: \ftfvsRuns. Instances: \ftfvsInstances, \ftfvsProvedOptima{} of them with a proved optimum."""
)


def latex_document(findings: Findings, figures: Figures) -> str:
    paragraphs = [
        _PREAMBLE,
        _section(f"Experiment {findings.name}"),
        f"{breakable_latex_text(findings.headline)} {_OPENING}",
        *_tables(findings),
        *_figures(figures),
        _section("Macros"),
        *(rf"\verb|\{name}|\dotfill\{name}" for name in headline_numbers(findings)),
        r"\end{document}",
    ]
    return "\n\n".join(paragraphs) + "\n"


def _section(title: str) -> str:
    return rf"\section*{{{breakable_latex_text(title)}}}"


def _tables(findings: Findings) -> Iterator[str]:
    for table in findings.tables:
        yield _section(table.title)
        yield breakable_latex_text(table.caption)
        yield rf"\begin{{center}}\footnotesize\input{{tables/{table.name}}}\end{{center}}"


def _figures(figures: Figures) -> Iterator[str]:
    question = None
    for figure in figures.drawn:
        if figure.question != question:
            question = figure.question
            yield _section(question)
        width = min(figure.width_inches, _TEXT_WIDTH_INCHES)
        picture = rf"\includegraphics[width={width:g}in]{{{figure.files.get('pdf', figure.preview)}}}"
        yield (
            f"\\begin{{minipage}}{{\\linewidth}}\\centerline{{{picture}}}\\smallskip\n"
            f"\\small {breakable_latex_text(figure.caption)}\n\\end{{minipage}}\\bigskip"
        )
