"""The figures of an experiment, drawn from its records alone."""

from ftfvs.analysis.figures.render import draw_figures

__all__ = ["draw_figures"]
