"""One colour, marker and line for each solver. The marker alone tells them apart in grey."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.colors import to_hex, to_rgb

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

    style = keywords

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
    "ilp": Style("#0072B2", "s"),
    "ilp-plain": Style("#56B4E9", "D", DASHED),
    "kernel": Style("#CC79A7", "v", DOTTED),
    "brute": Style("#777777", "p", DASHED),
    "local": Style("#D55E00", "P", DASHED),
    "lp-round": Style("#000000", "*", DOTTED),
}
OTHER_COLOURS = ("#332288", "#882255", "#999933", "#117733", "#AA4499", "#44AA99", "#CC6677")
OTHER_MARKERS = (">", "<", "h", "d", (4, 1, 0), (6, 1, 0), "o", "s", "^", "D", "v", "p")
OTHER_LINES = (SOLID, DASHED, DASH_DOT, DOTTED, (0, (8, 2)))


def solver_styles(runs: Iterable[RunRecord]) -> dict[str, Style]:
    """Ours in their fixed order, then the others by name."""
    algorithms = {run.solver: run.algorithm for run in runs}
    styles = {name: style for name, style in BUILT_IN_STYLES.items() if algorithms.get(name) == name}
    for index, name in enumerate(sorted(algorithms.keys() - styles.keys())):
        styles[name] = Style(
            OTHER_COLOURS[index % len(OTHER_COLOURS)],
            OTHER_MARKERS[index % len(OTHER_MARKERS)],
            OTHER_LINES[index % len(OTHER_LINES)],
            fill="none",
        )
    return styles
