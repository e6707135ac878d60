"""One colour, marker and line for each solver. The marker alone tells them apart in grey."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import cycle, groupby, islice
from typing import Any

from matplotlib import colormaps
from matplotlib.colors import to_hex, to_rgb

from ftfvs.analysis.order import base_name, solver_order
from ftfvs.records import RunRecord

GUIDE: dict[str, Any] = {"color": "0.25", "linewidth": 0.7, "linestyle": (0, (4, 2))}
LIMIT: dict[str, Any] = {"color": "0.45", "linewidth": 0.6, "linestyle": (0, (1, 1.5))}
# No solver has this marker: a cross always means a run that did not finish.
UNFINISHED: dict[str, Any] = {"marker": "x", "linestyle": "none", "markeredgewidth": 0.8}

SOLID, DASHED, DOTTED, DASH_DOT = "solid", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1.2, 1, 1.2))


@dataclass(frozen=True)
class Style:
    colour: str
    marker: Any
    line: Any = SOLID
    fill: str = "full"  # or "none" or "bottom"

    def keywords(self, **changes: Any) -> dict[str, Any]:
        """Keywords for `Axes.plot`."""
        face = {"markerfacecolor": "white" if self.fill == "none" else self.colour}
        half = {"fillstyle": "bottom", "markerfacecoloralt": "white"} if self.fill == "bottom" else {}
        return {
            "color": self.colour,
            "marker": self.marker,
            "linestyle": self.line,
            **face,
            **half,
            **changes,
        }

    def variant(self, index: int) -> "Style":
        """For up to three series of one solver: its hue and marker, in another shade and line."""
        near, far = (0.4, -0.7) if sum(to_rgb(self.colour)) < 1 else (-0.5, 0.3)
        return [
            self,
            replace(
                self,
                colour=shade(self.colour, near),
                line=DASHED,
                fill="none" if self.fill == "full" else "full",
            ),
            replace(self, colour=shade(self.colour, far), line=DOTTED, fill="bottom"),
        ][index]


def shade(colour: str, amount: float) -> str:
    """Towards white for an amount up to 1, towards black down to -1."""
    red, green, blue = (part + abs(amount) * ((amount > 0) - part) for part in to_rgb(colour))
    return to_hex((red, green, blue))


# Okabe and Ito's palette for ours, Paul Tol's "muted" for the users'.
BUILT_IN_STYLES = {
    "approx": Style("#E69F00", "o"),
    "fpt": Style("#009E73", "^", DASH_DOT),
    "fpt-degree": Style("#882255", "d"),
    "ilp": Style("#0072B2", "s"),
    "ilp-plain": Style("#56B4E9", "D", DASHED),
    "kernel": Style("#CC79A7", "v", DOTTED),
    "brute": Style("#777777", "p", DASHED),
    "local": Style("#D55E00", "P", DASHED),
    "lp-round": Style("#000000", "*", DOTTED),
}
OTHER_COLOURS = ("#332288", "#CC6677", "#999933", "#117733", "#AA4499", "#44AA99", "#882255")
OTHER_MARKERS = (">", "<", "h", (4, 1, 0), (6, 1, 0), "o", "d", "s", "^", "D", "v", "p")
OTHER_LINES = (SOLID, DASHED, DASH_DOT, DOTTED, (0, (8, 2)))
RAMPS = ("viridis", "flare_r", "copper", "cool")  # one for each sweep
RAMP_END = 0.85  # beyond it, a colour is too pale on white


def solver_styles(runs: Iterable[RunRecord]) -> dict[str, Style]:
    """In the order of the solvers. The variants of a sweep take their colours from one ramp."""
    samples = {run.solver: run for run in runs}
    order = solver_order(samples.values())
    styles = {name: style for name, style in BUILT_IN_STYLES.items() if name in samples}
    styles = {name: style for name, style in styles.items() if samples[name].algorithm == name}
    others = [name for name in order if name not in styles]
    styles |= dict(zip(others, distinct_styles(len(others)), strict=True))
    swept = groupby((samples[name] for name in order if samples[name].sweep), base_name)
    for ramp, (_, variants) in zip(cycle(RAMPS), swept):
        styles |= _sweep_styles(list(variants), styles, ramp)
    return {name: styles[name] for name in order}


def distinct_styles(count: int) -> list[Style]:
    styles = zip(cycle(OTHER_COLOURS), cycle(OTHER_MARKERS), cycle(OTHER_LINES))
    return [Style(*each, fill="none") for each in islice(styles, count)]


def ramp_colours(count: int, ramp: str = RAMPS[0]) -> list[str]:
    """From dark to light, for values that have an order."""
    return [to_hex(colormaps[ramp](RAMP_END * place / max(count - 1, 1))) for place in range(count)]


def _sweep_styles(variants: list[RunRecord], styles: dict[str, Style], ramp: str) -> dict[str, Style]:
    """The colour shows the option with the most values, and the line shows the other options."""
    values = {
        option: list(dict.fromkeys(run.sweep.get(option) for run in variants)) for option in variants[0].sweep
    }
    widest = max(values, key=lambda option: len(values[option]))
    colours = dict(zip(values[widest], ramp_colours(len(values[widest]), ramp), strict=True))
    rest = [tuple(run.sweep.get(option) for option in values if option != widest) for run in variants]
    lines = dict(zip(dict.fromkeys(rest), cycle(OTHER_LINES)))
    return {
        run.solver: replace(styles[run.solver], colour=colours[run.sweep.get(widest)], line=lines[others])
        for run, others in zip(variants, rest, strict=True)
    }
