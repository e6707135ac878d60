"""How the approximation's answer divides into its feedback vertex set and its multicut."""

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.plot_data import PlotData, family_rows, reported
from ftfvs.notation import counted

PARTS = ("feedback_weight", "multicut_weight")


def draw_parts(data: PlotData) -> CaptionedFigure:
    every, style = data.once_each("approx")
    every = every.assign(**{name: reported(every, "details", name) for name in PARTS})
    every["feedback_share"] = every.feedback_weight / (every.feedback_weight + every.multicut_weight)
    cases = every.dropna(subset="feedback_share")
    if cases.empty:
        raise NoData("approx gave no answer with a vertex in it")
    medians = cases.groupby("family").feedback_share.transform("median")
    rows = family_rows(cases.loc[medians.sort_values(ascending=False, kind="stable").index])
    layout = FigureLayout(data.settings)
    (axes,) = layout.panels
    marks.draw_box_rows(layout, axes, [100 * row.feedback_share for row in rows.values()], style)
    counts = [str(len(row)) for row in rows.values()]
    marks.label_rows(layout, axes, list(layout.fit_names(list(rows)).values()), counts, "instances")
    axes.set(xlim=(0, 101), xlabel="feedback vertex set, share of the weight (%)")
    shares = cases.feedback_share
    caption = captions.compose(
        "The answer of approx at d = 1 is a feedback vertex set and a multicut; this is the share of the "
        "first in its weight",
        f"over {counted(len(cases), 'instance')} it has a median of {shares.median():.0%}, and runs from "
        f"{shares.min():.0%} to {shares.max():.0%}",
        captions.left_out_text(len(every) - len(cases), "with an empty answer or none"),
    )
    return layout.finish(
        caption, every[["family", "instance", "weighted", "status", *PARTS, "feedback_share"]]
    )
