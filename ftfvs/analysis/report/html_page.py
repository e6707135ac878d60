"""report.html: one file that loads nothing else."""

import base64
import io
import re
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from PIL import Image, features

from ftfvs.analysis.claims import UNTESTABLE
from ftfvs.analysis.failures import by_kind_and_solver
from ftfvs.analysis.findings import Findings
from ftfvs.analysis.report.figure_index import Figures
from ftfvs.analysis.summary import Row
from ftfvs.analysis.tables.contents import SUMMARY_NOTE
from ftfvs.notation import counted
from ftfvs.records import rerun_command

_SHOWN_OF_A_KIND = 20
_RUN_COLUMNS = {
    "instance": "Instance",
    "solver": "Solver",
    "status": "Status",
    "weight": "Weight",
    "optimum": "Optimum",
    "ratio": "Ratio",
    "seconds": "Seconds",
    "lower_bound": "Lower bound",
    "ratio_upper_estimate": "Ratio, upper estimate",
    "cpu_seconds": "CPU seconds",
    "peak_mb": "Peak MB",
    "vertices": "Vertices",
    "edges": "Edges",
    "faults": "d",
    "repeat": "Repeat",
    "family": "Family",
}
_TEXT_COLUMNS = ("family", "instance", "solver", "status")
_DIGITS = {
    "lower_bound": 10,
    "ratio": 5,
    "ratio_upper_estimate": 5,
    "seconds": 3,
    "cpu_seconds": 3,
    "peak_mb": 3,
}
_FULL_DIGITS = 12
_LONGEST_WEBP_SIDE = 16383


def html_page(findings: Findings, figures: Figures) -> str:
    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["data_address"] = _data_address
    environment.filters["counted"] = counted
    environment.filters["rerun_command"] = lambda run: rerun_command(".", run)
    return environment.get_template("report.html").render(
        findings=findings,
        manifest=findings.experiment.manifest,
        untestable=UNTESTABLE,
        summary_note=SUMMARY_NOTE,
        questions=[(key, list(group)) for key, group in groupby(figures.drawn, lambda one: one.question)],
        absent=figures.absent,
        failures=by_kind_and_solver(findings.failures),
        most_shown=_SHOWN_OF_A_KIND,
        runs=[_run_column(findings.runs, key) for key in _RUN_COLUMNS],
    )


def _data_address(png: bytes) -> str:
    """Lossless WebP is a third of the size, where a picture fits it."""
    kind, content = "png", png
    with Image.open(io.BytesIO(png)) as picture:
        if max(picture.size) <= _LONGEST_WEBP_SIDE and features.check("webp"):
            webp = io.BytesIO()
            picture.convert("RGB").save(webp, "WEBP", lossless=True, method=1, quality=20)
            kind, content = "webp", webp.getvalue()
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _run_column(runs: Sequence[Row], key: str) -> dict[str, Any]:
    """Each text is stored once, in `names`, and the values index it."""
    column: dict[str, Any] = {"key": key, "heading": _RUN_COLUMNS[key]}
    if key in _TEXT_COLUMNS:
        names = sorted({run[key] for run in runs}, key=_natural_order)
        index = {name: number for number, name in enumerate(names)}
        return column | {"names": names, "packed": _packed((index[run[key]] for run in runs), _FULL_DIGITS)}
    return column | {"packed": _packed((run[key] for run in runs), _DIGITS.get(key, _FULL_DIGITS))}


def _packed(values: Iterable[float | None], digits: int) -> str:
    """With commas between them; `-` is no value, and an empty place repeats the one before."""
    texts = ["-" if value is None else f"{value:.{digits}g}" for value in values]
    return ",".join("" if text == before else text for before, text in pairwise(["", *texts]))


def _natural_order(name: str) -> tuple[str, str]:
    """n=20 before n=100."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name), name
