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

from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, NoData
from ftfvs.analysis.figures.canvas.print_settings import PrintSettings
from ftfvs.analysis.figures.comparisons import curves, head_to_head, quality
from ftfvs.analysis.figures.paper import approximation, fault_cost, fpt_rules, fpt_scaling, problem, reduction
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.tables.spreadsheet import csv_text
from ftfvs.errors import InputError
from ftfvs.figure_names import FORMATS
from ftfvs.fonts import check_font
from ftfvs.records import Experiment, read_experiment, write_atomically

INDEX_VERSION = 1
FIGURES: dict[str, tuple[str, Callable[[PlotData], CaptionedFigure]]] = {
    "approx-ratio": (approximation.QUESTION, approximation.draw_ratio_by_family),
    "approx-trends": (approximation.QUESTION, approximation.draw_ratio_trends),
    "approx-parts": (approximation.QUESTION, approximation.draw_parts),
    "fpt-by-k": (fpt_scaling.QUESTION, fpt_scaling.draw_by_k),
    "fpt-by-n": (fpt_scaling.QUESTION, fpt_scaling.draw_by_n),
    "fpt-rules": (fpt_scaling.QUESTION, fpt_rules.draw_rules),
    "reduction": (reduction.QUESTION, reduction.draw_reduction),
    "solved-in-time": (curves.QUESTION, curves.draw_solved_in_time),
    "performance-profiles": (curves.QUESTION, curves.draw_profiles),
    "head-to-head": (curves.QUESTION, head_to_head.draw_head_to_head),
    "quality-in-time": (curves.QUESTION, quality.draw_quality_in_time),
    "fault-cost": (fault_cost.QUESTION, fault_cost.draw_fault_cost),
    "problem": (problem.QUESTION, problem.draw_problem),
}
# Dates and library versions would change the bytes of a picture that has not changed.
METADATA: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None},
}


def draw_figures(folder: Path) -> None:
    """Fill `folder/figures`. Our files of earlier runs go; the user's own stay."""
    experiment, target = read_experiment(folder), folder / "figures"
    settings = _with_installed_font(PrintSettings.of(experiment.manifest))
    (target / "index.json").unlink(missing_ok=True)
    entries = []
    for name, outcome in draw_each(experiment, settings):
        for stale in (f"{name}.{suffix}" for suffix in (*FORMATS, "csv", "preview.png")):
            (target / stale).unlink(missing_ok=True)
        facts = (
            {"absent": str(outcome)}
            if isinstance(outcome, NoData)
            else _write(target, name, outcome, settings)
        )
        entries.append({"name": name, "question": FIGURES[name][0], **facts})
    index = {"format": "ftfvs-figures", "version": INDEX_VERSION, "figures": entries}
    write_atomically(target / "index.json", json.dumps(index, indent=2).encode() + b"\n")


def draw_each(
    experiment: Experiment, settings: PrintSettings
) -> Iterator[tuple[str, CaptionedFigure | NoData]]:
    """The page's settings hold while the caller has a figure, whatever the user's matplotlibrc says."""
    data = PlotData.of(experiment, settings)
    with matplotlib.style.context(["default", settings.rc_params()]):
        for name, (_, draw) in FIGURES.items():
            try:
                outcome: CaptionedFigure | NoData = draw(data)
            except NoData as reason:
                outcome = reason
            yield name, outcome


def _with_installed_font(settings: PrintSettings) -> PrintSettings:
    """Results may be redrawn on a machine that lacks their font."""
    try:
        check_font(settings.font)
    except InputError:
        print(
            f"figures: {settings.font!r} is no TrueType font installed here; using {PrintSettings.font}",
            file=sys.stderr,
        )
        return replace(settings, font=PrintSettings.font)
    return settings


def _write(target: Path, name: str, drawn: CaptionedFigure, settings: PrintSettings) -> dict[str, Any]:
    files = {kind: f"{name}.{kind}" for kind in FORMATS if kind in settings.formats}
    preview = files.get("png", f"{name}.preview.png")
    for kind, file in {**files, "png": preview}.items():
        write_atomically(target / file, _render(drawn.figure, kind))
    files["csv"] = f"{name}.csv"
    table = csv_text(list(drawn.data.columns), drawn.data.itertuples(index=False))
    write_atomically(target / files["csv"], table.encode())
    width, height = (round(float(inches), 2) for inches in drawn.figure.get_size_inches())
    sizes = {"width_inches": width, "height_inches": height}
    return {"caption": drawn.caption, **sizes, "files": files, "preview": preview}


def _render(figure: Figure, kind: str) -> bytes:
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
