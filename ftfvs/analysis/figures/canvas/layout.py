"""A figure at its printed size: panels, one legend above them, and labels fitted to their room."""

import math
from dataclasses import dataclass
from itertools import pairwise
from string import ascii_lowercase
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import NullLocator

from ftfvs.analysis.figures.canvas.labels import fit_names, text_width, wrap_text
from ftfvs.analysis.figures.canvas.print_settings import PrintSettings
from ftfvs.analysis.figures.canvas.ticks import choose_ticks

POINTS_PER_INCH = 72
# In units of the font size:
NARROWEST_PANEL = 20
PANEL_HEIGHT = 15
LINE = 1.15
LEGEND_HANDLE, LEGEND_PAD, LEGEND_GAP = 2.2, 0.5, 1.2


class NoData(Exception):
    """The data does not support a figure; the message says why."""


@dataclass(frozen=True)
class CaptionedFigure:
    figure: Figure
    caption: str
    data: pd.DataFrame


class FigureLayout:
    """Panels stand side by side where the width allows, and below each other where not."""

    def __init__(
        self,
        settings: PrintSettings,
        panels: int = 1,
        *,
        narrowest: float = NARROWEST_PANEL,
        wide: bool | None = None,
    ) -> None:
        self.em = settings.font_size
        self.width = settings.inches(panels > 1 if wide is None else wide) * POINTS_PER_INCH
        across = max(1, int(self.width / (narrowest * self.em)))
        self.columns = 3 if across >= 3 and panels in (3, 5, 6) else min(panels, across, 2)
        self.panel_width = self.width / self.columns
        self.figure = Figure()
        FigureCanvasAgg(self.figure)
        self._grid = self.figure.add_gridspec(math.ceil(panels / self.columns), self.columns)
        self.panels = [self.figure.add_subplot(self._grid[index]) for index in range(panels)]
        self.heights = dict.fromkeys(self.panels, float(PANEL_HEIGHT))
        self.whole_x: set[Axes] = set()  # panels whose x axis takes whole numbers only
        self.fixed_y: set[Axes] = set()  # panels that set their own y ticks
        self.x_names: dict[Axes, list[str]] = {}  # the labels at x = 0, 1, ..., where x is no number
        self.end_ticks: dict[Axis, dict[float, str]] = {}  # for values beyond a scale, such as "no answer"
        self._legend_entries: dict[str, Any] = {}

    def fit_names(self, names: list[str], share: float = 0.4) -> dict[str, str]:
        """Labels for users' names, each within a share of a panel's width."""
        return fit_names(names, share * self.panel_width)

    def fit_text(self, text: str) -> str:
        """A user's label for an axis. It is wrapped later, so each word must fit on its own."""
        words = text.split()
        return " ".join(map(fit_names(words, (PANEL_HEIGHT - 1) * self.em).__getitem__, words))

    def add_legend_entry(self, label: str, handle: Artist | None = None, **line: Any) -> None:
        """It shows a handle, a line with these keywords, or the line over the handle."""
        handles = ([handle] if handle else []) + ([Line2D([], [], **line)] if line else [])
        self._legend_entries.setdefault(label, handles[0] if len(handles) == 1 else tuple(handles))

    def finish(self, caption: str, data: pd.DataFrame) -> CaptionedFigure:
        if len(self.panels) > 1:
            for letter, axes in zip(ascii_lowercase, self.panels, strict=False):
                axes.set_title(f"({letter}) {axes.get_title('left')}")
        legend_height = self._add_legend()
        engine = ConstrainedLayoutEngine(w_pad=0.035, h_pad=0.035, wspace=0.04, hspace=0.03)
        self._resize(legend_height)
        fitted = None
        for _ in range(4):  # the room decides the labels, and the labels decide the room
            before, fitted = fitted, [self._fit(axes) for axes in self.panels]
            if fitted == before:
                break
            self._resize(legend_height)
            engine.execute(self.figure)
        return CaptionedFigure(self.figure, caption, data)

    def _resize(self, legend_height: float) -> None:
        rows = [self.panels[at : at + self.columns] for at in range(0, len(self.panels), self.columns)]
        heights = [max(self.heights[axes] for axes in row) for row in rows]
        lines = sum(max(map(_lines_around, row)) + 1 for row in rows)
        self._grid.set_height_ratios(heights)
        points = (sum(heights) + (LINE + 0.15) * lines) * self.em + legend_height
        self.figure.set_size_inches(self.width / POINTS_PER_INCH, round(points / POINTS_PER_INCH, 2))

    def _add_legend(self) -> float:
        """In as few rows as fit the width; returns its height."""
        if not self._legend_entries:
            return 0
        room, handle = self.width - self.em, (LEGEND_HANDLE + LEGEND_PAD) * self.em
        labels = [wrap_text(label, room - handle) for label in self._legend_entries]
        widths = [text_width(label) + handle for label in labels]
        for rows in range(1, len(labels) + 1):
            columns = [widths[at : at + rows] for at in range(0, len(widths), rows)]
            if sum(map(max, columns)) + LEGEND_GAP * self.em * (len(columns) - 1) <= room:
                break
        blanks = rows * len(columns) - len(labels)  # so that matplotlib fills the columns as measured
        legend = self.figure.legend(
            [*self._legend_entries.values(), *(Line2D([], [], linestyle="none") for _ in range(blanks))],
            labels + [""] * blanks,
            loc="outside upper center",
            ncols=len(columns),
            frameon=False,
            borderpad=0,
            borderaxespad=0.3,
            labelspacing=0.3,
            handlelength=LEGEND_HANDLE,
            handletextpad=LEGEND_PAD,
            columnspacing=LEGEND_GAP,
        )
        return float(legend.get_window_extent().height / self.figure.dpi * POINTS_PER_INCH + self.em)

    def _fit(self, axes: Axes) -> list[Any]:
        """Wrap a panel's labels and choose its ticks for its present size; returns what was set."""
        width = axes.bbox.width / self.figure.dpi * POINTS_PER_INCH
        height = self.heights[axes] * self.em  # what `_resize` aims at, and steadier than the measure
        _wrap(axes.set_title(axes.get_title("left")), width)
        fitted: list[Any] = [axes.get_title("left")]
        if not axes.axison:
            return fitted
        for axis, length in ((axes.xaxis, width), (axes.yaxis, height)):
            _wrap(axis.label, length + (0 if axis is axes.xaxis else self.em))
            fitted.append(axis.label.get_text())
            if axis is axes.yaxis and axes in self.fixed_y:
                continue
            if axis is axes.xaxis and axes in self.x_names:
                ticks = self._fit_x_names(axes, width)
            else:
                ticks = self._choose_ticks(axes, axis, length)
            axis.set_ticks(list(ticks), list(ticks.values()))
            axis.set_minor_locator(NullLocator())
            fitted.append(ticks)
        return fitted

    def _choose_ticks(self, axes: Axes, axis: Axis, length: float) -> dict[float, str]:
        is_x = axis is axes.xaxis
        return choose_ticks(
            axes.get_xlim() if is_x else axes.get_ylim(),
            length,
            (lambda label: text_width(label) + 0.9 * self.em) if is_x else (lambda _: 1.7 * self.em),
            log=axis.get_scale() == "log",
            whole=is_x and axes in self.whole_x,
            ends=self.end_ticks.get(axis, {}),
        )

    def _fit_x_names(self, axes: Axes, width: float) -> dict[float, str]:
        """Upright where they do not fit side by side, and only some of them where they still do not."""
        names = self.x_names[axes]
        room = width / len(names)
        widths = [0, *map(text_width, names), 0]
        upright = max(map(sum, pairwise(widths))) / 2 + 0.5 * self.em > room
        axes.tick_params(axis="x", labelrotation=90 * upright)
        stride = math.ceil(1.25 * self.em / room) if upright else 1
        return dict(list(enumerate(names))[::stride])


def _wrap(label: Text, room: float) -> None:
    text = wrap_text(label.get_text(), room)
    # Only the font's own spacing keeps single lines of neighbouring panels on one baseline.
    label.set(text=text, linespacing=LINE if "\n" in text else "normal")


def _lines_around(axes: Axes) -> float:
    """Lines of text above and below a panel."""
    texts = [axes.get_title("left"), axes.get_xlabel()]
    upright = [
        text_width(label.get_text()) / (LINE * float(label.get_fontsize()))
        for label in axes.get_xticklabels()
        if label.get_rotation()
    ]
    return max(upright, default=axes.axison) + sum(len(text.splitlines()) for text in texts)
