"""Where a plot's values stand on its axes, also those that a scale has no place for."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures.canvas.layout import FigureLayout
from ftfvs.analysis.figures.canvas.styles import LIMIT
from ftfvs.analysis.figures.plots.points import NO_RESULT, value_text
from ftfvs.errors import InputError

MARGIN, BEYOND = 0.05, 0.16  # as shares of the range of the values
ROW_HEIGHT = 1.3  # in units of the font size
MOST_NAMED_ROWS = 60
LARGEST = 1e100  # beyond it, and below its inverse on a logarithmic scale, the margins may overflow


@dataclass(frozen=True)
class NumberScale:
    """A missing answer stands above the numbers, and on a logarithmic scale 0 stands below them."""

    log: bool
    limits: tuple[float, float]
    floor: float
    ceiling: float
    ends: dict[float, str]
    whole: bool

    @classmethod
    def of(cls, values: pd.Series, *, log: bool, from_zero: bool = False) -> "NumberScale":
        on_scale = values[np.isfinite(values) & ((values > 0) | (not log))]
        if (on_scale.abs() > LARGEST).any() or (log and (on_scale < 1 / LARGEST).any()):
            raise InputError(f"no axis can hold values from {on_scale.min():g} to {on_scale.max():g}")
        low, high = _extent(np.log10(on_scale) if log else on_scale, log=log, from_zero=from_zero)
        margin, beyond = MARGIN * (high - low), BEYOND * (high - low)
        below, above = log and (values <= 0).any(), np.isposinf(values).any()
        floor, ceiling = low - beyond, high + beyond
        bottom = (floor if below or (from_zero and log) else low) - margin
        if from_zero and not log and low == 0:
            bottom = 0  # bars stand on the axis
        places = np.array([bottom, (ceiling if above else high) + margin, floor, ceiling])
        bottom, top, floor, ceiling = (10**places if log else places).tolist()
        ticks = {floor: "0" if values.min() == 0 else "0 or less"} if below else {}
        ticks |= {ceiling: NO_RESULT} if above else {}
        whole = len(on_scale) > 0 and bool((on_scale % 1 == 0).all())
        return cls(log, (bottom, top), floor, ceiling, ticks, whole)

    def place(self, values: pd.Series) -> pd.Series:
        return values.mask(np.isposinf(values), self.ceiling).mask((values <= 0) & self.log, self.floor)

    def set_range(self, axes: Axes, key: str) -> None:
        axes.set(**{f"{key}lim": self.limits})
        axes.set(**{f"{key}scale": "log" if self.log else "linear"})

    def apply(self, layout: FigureLayout, axes: Axes, key: str) -> None:
        self.set_range(axes, key)
        axis = getattr(axes, f"{key}axis")
        axis.grid(True)
        layout.end_ticks[axis] = self.ends
        if self.whole and key == "x":
            layout.whole_x.add(axes)
        for end in self.ends:
            (axes.axvline if key == "x" else axes.axhline)(end, **LIMIT, zorder=1)


def _extent(heights: pd.Series, *, log: bool, from_zero: bool) -> tuple[float, float]:
    """The lowest and the highest, moved apart if they are the same."""
    every = [*heights, 0] if heights.empty or (from_zero and not log) else list(heights)
    low, high = min(every), max(every)
    if high - low > 1e-9 * abs(high):
        return low, high
    if log:
        return low - 0.3, high + 0.3
    return (low - 0.1 * abs(low), high + 0.1 * abs(high)) if high else (0, 1)


@dataclass(frozen=True)
class NameScale:
    """The values stand at 0, 1, 2 and so on."""

    levels: list[Any]
    series: int = 1  # how many stand side by side at each

    def place(self, values: pd.Series) -> pd.Series:
        return values.map({level: float(index) for index, level in enumerate(self.levels)})

    def apply(self, layout: FigureLayout, axes: Axes, key: str) -> None:
        names = [value_text(level) for level in self.levels]
        labels = layout.fit_names(names, 0.38)
        texts, last = [labels[name] for name in names], len(names) - 0.5
        if key == "x":
            axes.set_xlim(-0.5, last)
            layout.x_names[axes] = texts
            return
        stride = -(-len(texts) // MOST_NAMED_ROWS)
        axes.set_yticks(range(0, len(texts), stride), texts[::stride])
        axes.set_ylim(last, -0.5)
        layout.fixed_y.add(axes)
        row = max(ROW_HEIGHT, 0.7 * self.series)
        layout.heights[axes] = min(max(row * len(texts), 8), ROW_HEIGHT * MOST_NAMED_ROWS)


Scale = NumberScale | NameScale
