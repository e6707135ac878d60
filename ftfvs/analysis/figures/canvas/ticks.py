"""Round ticks in plain numbers, as many as leave room between their labels."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, starmap

from matplotlib.ticker import MaxNLocator

MOST_TICKS = 8


def choose_ticks(
    limits: tuple[float, float],
    length: float,
    extent: Callable[[str], float],
    *,
    log: bool,
    whole: bool,
    ends: Mapping[float, str],
) -> dict[float, str]:
    """`length` is the axis's and `extent` the room that a label needs along it, in one unit.

    `ends` are ticks that stand for values beyond the scale. The others keep clear of them.
    """
    low, high = limits
    place: Callable[[float], float] = math.log if log else float
    scale = length / (place(high) - place(low))
    slack = 1e-9 * (low if log else high - low)

    def apart(first: tuple[float, str], second: tuple[float, str]) -> bool:
        return abs(place(first[0]) - place(second[0])) * scale >= (extent(first[1]) + extent(second[1])) / 2

    for candidate in _log_candidates(low, high) if log else _even_candidates(low, high):
        inside = [tick for tick in candidate if low - slack <= tick <= high + slack]
        labelled = _label_ticks([tick for tick in inside if not whole or tick == round(tick)])
        ticks = [tick for tick in labelled.items() if all(apart(tick, end) for end in ends.items())]
        if 0 < len(ticks) <= MOST_TICKS and all(starmap(apart, pairwise(ticks))):
            return {**dict(ticks), **ends}
    return dict(ends) or _label_ticks([low])


def _label_ticks(ticks: list[float]) -> dict[float, str]:
    """One notation for the whole axis, and no superscript, which would be smaller than the font size."""
    if all(tick == 0 or 1e-5 <= abs(tick) <= 1e6 for tick in ticks):
        form = ",.6f" if any(tick >= 1e4 for tick in ticks) else ".6f"
        labels = [f"{tick + 0:{form}}".rstrip("0").rstrip(".") for tick in ticks]
    else:
        parts = (f"{tick:.3e}".split("e") for tick in ticks)
        labels = [f"{float(digits):g}e{int(exponent)}" for digits, exponent in parts]
    return {tick: label.replace("-", "\N{MINUS SIGN}") for tick, label in zip(ticks, labels, strict=True)}


def _even_candidates(low: float, high: float) -> Iterator[list[float]]:
    for bins in range(MOST_TICKS, 0, -1):
        ticks = MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(low, high)
        yield [float(f"{tick:.10g}") for tick in ticks]


def _log_candidates(low: float, high: float) -> Iterator[list[float]]:
    if high / low < 2.5:
        yield from _even_candidates(low, high)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    if high / low < 12:
        for digits in (
            (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
            (1, 1.2, 1.5, 2, 3, 4, 6, 8),
            (1, 1.5, 2, 3, 4, 6),
        ):
            yield [float(f"{digit}e{decade}") for decade in decades for digit in digits]
    if high / low < 150:
        yield [float(f"{digit}e{decade}") for decade in decades for digit in (1, 2, 5)]
    for stride in (1, 2, 3, 5, 10, 20, 50, 100):
        yield [float(f"1e{decade}") for decade in decades if decade % stride == 0]
