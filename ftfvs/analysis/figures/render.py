"""Draw every figure that the data supports, and write the files and their index."""

import io
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ftfvs.analysis.figures import (
    approximation,
    fault_cost,
    head_to_head,
    problem,
    quality,
    reduction,
    rules,
    solver_choice,
    tractability,
)
from ftfvs.analysis.figures.canvas.layout import Drawn, NoData
from ftfvs.analysis.figures.canvas.print_settings import FORMATS, Page
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.tables.spreadsheet import csv_text
from ftfvs.errors import InputError
from ftfvs.fonts import check_font
from ftfvs.records import Experiment, read_experiment, write_atomically

INDEX_VERSION = 1
FIGURES: dict[str, tuple[str, Callable[[PlotData], Drawn]]] = {
    "approx-ratio": (approximation.QUESTION, approximation.ratio_by_family),
    "approx-trends": (approximation.QUESTION, approximation.ratio_trends),
    "approx-parts": (approximation.QUESTION, approximation.parts),
    "fpt-by-k": (tractability.QUESTION, tractability.against_k),
    "fpt-by-n": (tractability.QUESTION, tractability.against_n),
    "fpt-rules": (tractability.QUESTION, rules.removals),
    "reduction": (reduction.QUESTION, reduction.identity),
    "solved-in-time": (solver_choice.QUESTION, solver_choice.solved_in_time),
    "performance-profiles": (solver_choice.QUESTION, solver_choice.profiles),
    "head-to-head": (solver_choice.QUESTION, head_to_head.duels),
    "quality-in-time": (solver_choice.QUESTION, quality.quality_in_time),
    "fault-cost": (fault_cost.QUESTION, fault_cost.cost),
    "problem": (problem.QUESTION, problem.example),
}
# Dates and library versions would change the bytes of a picture that has not changed.
METADATA: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None},
}


def draw_figures(folder: Path) -> None:
    """Fill `folder/figures`. Our files of earlier runs go; the user's own stay."""
    experiment, target = read_experiment(folder), folder / "figures"
    page = _usable(Page.of(experiment.manifest))
    (target / "index.json").unlink(missing_ok=True)
    entries = []
    for name, outcome in drawings(experiment, page):
        for stale in (f"{name}.{suffix}" for suffix in (*FORMATS, "csv", "preview.png")):
            (target / stale).unlink(missing_ok=True)
        facts = (
            {"absent": str(outcome)} if isinstance(outcome, NoData) else _write(target, name, outcome, page)
        )
        entries.append({"name": name, "question": FIGURES[name][0], **facts})
    index = {"format": "ftfvs-figures", "version": INDEX_VERSION, "figures": entries}
    write_atomically(target / "index.json", json.dumps(index, indent=2).encode() + b"\n")


def drawings(experiment: Experiment, page: Page) -> Iterator[tuple[str, Drawn | NoData]]:
    """The page's settings hold while the caller has a figure, whatever the user's matplotlibrc says."""
    study = PlotData.of(experiment, page)
    with matplotlib.style.context(["default", page.settings()]):
        for name, (_, draw) in FIGURES.items():
            try:
                outcome: Drawn | NoData = draw(study)
            except NoData as reason:
                outcome = reason
            yield name, outcome


def _usable(page: Page) -> Page:
    """Results may be redrawn on a machine that lacks their font."""
    try:
        check_font(page.font)
    except InputError:
        print(
            f"figures: {page.font!r} is no TrueType font installed here; using {Page.font}", file=sys.stderr
        )
        return replace(page, font=Page.font)
    return page


def _write(target: Path, name: str, drawn: Drawn, page: Page) -> dict[str, Any]:
    files = {kind: f"{name}.{kind}" for kind in FORMATS if kind in page.formats}
    preview = files.get("png", f"{name}.preview.png")
    for kind, file in {**files, "png": preview}.items():
        write_atomically(target / file, _rendered(drawn.figure, kind))
    files["csv"] = f"{name}.csv"
    table = csv_text(list(drawn.data.columns), drawn.data.itertuples(index=False))
    write_atomically(target / files["csv"], table.encode())
    width, height = (round(float(inches), 2) for inches in drawn.figure.get_size_inches())
    sizes = {"width_inches": width, "height_inches": height}
    return {"caption": drawn.caption, **sizes, "files": files, "preview": preview}


def _rendered(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    if kind == "png":
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()
        picture = _with_palette(Image.frombytes("RGBA", size, pixels).convert("RGB"))
        picture.save(content, "png", dpi=(figure.dpi, figure.dpi))
    else:
        figure.savefig(content, format=kind, metadata=METADATA[kind])
    return content.getvalue()


def _with_palette(picture: Image.Image) -> Image.Image:
    """Halves the file. Each entry moves to the mean of its pixels, so that greys take no tint."""
    reduced = picture.quantize(method=Image.Quantize.MAXCOVERAGE)
    entries, colours = np.asarray(reduced).ravel(), np.asarray(picture).reshape(-1, 3)
    sums = np.column_stack([np.bincount(entries, channel) for channel in colours.T])
    reduced.putpalette(
        (sums / np.maximum(np.bincount(entries), 1)[:, None]).round().astype(np.uint8).tobytes()
    )
    return reduced
