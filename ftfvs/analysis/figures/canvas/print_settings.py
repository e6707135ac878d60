"""The `figures:` keys of a config, and the matplotlib settings that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ftfvs.names.figures import FORMATS
from ftfvs.names.fonts import SHIPPED_FONTS

COLUMN_INCHES = {"one-column": 3.3, "two-column": 6.9}
DOTS_PER_INCH = 300


@dataclass(frozen=True)
class PrintSettings:
    width: str | float = "auto"
    font: str = "serif"
    font_size: float = 8
    formats: tuple[str, ...] = FORMATS

    @classmethod
    def of(cls, manifest: Mapping[str, Any]) -> "PrintSettings":
        keys = manifest.get("config", {}).get("figures") or {}
        return cls(**{**keys, "formats": tuple(keys.get("formats", FORMATS))})

    def inches(self, wide: bool) -> float:
        if self.width == "auto":
            return COLUMN_INCHES["two-column" if wide else "one-column"]
        return COLUMN_INCHES[self.width] if isinstance(self.width, str) else float(self.width)

    @property
    def families(self) -> list[str]:
        """The font, then the one that lends it the letters that it lacks."""
        return list(dict.fromkeys([SHIPPED_FONTS.get(self.font, self.font), SHIPPED_FONTS["sans-serif"]]))

    def rc_params(self) -> dict[str, Any]:
        family = self.families[0].replace("-", r"\-")
        sized = ("font.size", "axes.titlesize", "axes.labelsize", "xtick.labelsize", "ytick.labelsize")
        return {
            **dict.fromkeys((*sized, "legend.fontsize"), self.font_size),
            "font.family": self.families,
            "mathtext.fontset": "custom",
            **{f"mathtext.{face}": family for face in ("rm", "bf", "bfit", "cal", "sf", "tt")},
            "mathtext.it": f"{family}:italic",
            "text.hinting": "no_hinting",  # so that text is as wide in the PNG as in the PDF
            "pdf.fonttype": 42,
            "svg.hashsalt": "ftfvs",
            "figure.dpi": DOTS_PER_INCH,
            "axes.linewidth": 0.6,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "axes.titlelocation": "left",
            "axes.titlepad": 0.6 * self.font_size,
            "axes.titley": 1,
            "axes.labelpad": 3,
            "grid.color": "0.9",
            "grid.linewidth": 0.4,
            "lines.linewidth": 1,
            "lines.markersize": 4,
            "lines.markeredgewidth": 0.7,
            **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
            **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
            "xtick.major.pad": 0.65 * self.font_size - 2.5,  # clear of a y label in the corner
            "ytick.major.pad": 2.5,
        }
