"""The numbers in each figure and caption, on records whose answer is known."""

import matplotlib
import networkx as nx
import numpy as np
import pytest

from ftfvs.analysis.figures.canvas.layout import FigureLayout, NoData
from ftfvs.analysis.figures.canvas.marks import MOST_VECTOR_POINTS, draw_points
from ftfvs.analysis.figures.canvas.print_settings import PrintSettings
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.figures.render import FIGURES
from tests.analysis.figures.made_up import LIMIT, Records
from tests.support import all_cycles, hits_enough, instance_of


def figure(name, records):
    with matplotlib.rc_context(PrintSettings().rc_params()):
        return FIGURES[name][1](PlotData.of(records.experiment, PrintSettings()))


def crosses(axes):
    return [tuple(point) for line in axes.lines if line.get_marker() == "x" for point in line.get_xydata()]


def with_ratios(*weights, **fields):
    records = Records()
    for weight in weights:
        graph = records.instance(**fields)
        records.run(graph, "ilp", 10)
        records.run(graph, "approx", weight, details={"feedback_weight": 9, "multicut_weight": weight - 9})
    return records


def test_ratios_name_their_worst_case_and_say_what_they_leave_out():
    records = with_ratios(10, 15, 12)
    unproved = records.instance()
    records.run(unproved, "ilp", seconds=9)
    records.run(unproved, "approx", 99)
    drawn = figure("approx-ratio", records)
    assert "median 1.200, worst 1.500 on f/1" in drawn.caption
    assert "only the 3 of 4 instances" in drawn.caption
    assert [label.get_text() for label in drawn.figure.axes[0].get_yticklabels(minor=True)] == ["3/4"]


@pytest.mark.parametrize(("weight", "right_end"), [(12, 4), (70, 7)])
def test_the_axis_ends_at_the_bound_4_unless_a_ratio_breaks_it(weight, right_end):
    drawn = figure("approx-ratio", with_ratios(weight, weighted=True)).figure
    assert right_end < drawn.axes[0].get_xlim()[1] < 1.1 * right_end
    assert drawn.legends[0].get_texts()[4].get_text() == "bound 4 (34 in the paper)"


def test_a_far_outlier_is_marked_above_the_scale_of_the_trends():
    records = Records()
    for n, weight in enumerate([11] * 45 + [25], start=10):
        graph = records.instance(vertices=n)
        records.run(graph, "ilp", 10)
        records.run(graph, "approx", weight)
    drawn = figure("approx-trends", records).figure
    assert drawn.axes[0].get_ylim()[1] < 1.2
    assert drawn.legends[0].get_texts()[1].get_text() == "1 above the scale, up to 2.50"


def test_the_parts_are_shares_of_the_weight():
    assert (
        "median of 75% of the weight, and from 60% to 90%"
        in figure("approx-parts", with_ratios(10, 15, 12)).caption
    )


def test_the_fitted_base_keeps_the_timeouts():
    records = Records()
    for k in range(3, 11):
        for noise in (0.25, 0.5, 1, 2, 4):
            nodes = noise * 4**k
            graph = records.instance(facts={"planted_optimum": k})
            records.run(graph, "fpt", k, nodes / 1e4, counters={"nodes": int(min(nodes, LIMIT * 1e4))})
    drawn = figure("fpt-by-k", records)
    finished = drawn.data[drawn.data.finished]
    assert np.exp(np.polyfit(finished.k, np.log(finished.nodes), 1)[0]) < 3.6
    assert float(drawn.caption.split("b = ")[1].split()[0]) == pytest.approx(4, abs=0.1)
    assert "14 timeouts" in drawn.caption
    assert {(7, LIMIT), (8, LIMIT), (9, LIMIT), (10, LIMIT)} == set(crosses(drawn.figure.axes[1]))


def test_a_timeout_of_unknown_k_is_reported_and_k_counts_vertices():
    records = Records()
    for k in (2, 3):
        records.run(records.instance(weights="file"), "fpt", 5 * k, solution=list(range(k)))
    records.run(records.instance(), "fpt", seconds=9)
    drawn = figure("fpt-by-k", records)
    assert "1 run of unknown k (1 timeout)" in drawn.caption
    assert drawn.data.k.dropna().tolist() == [2, 3]


def test_the_fitted_exponent():
    records = Records()
    for n in (10, 20, 40, 80, 160):
        records.run(records.instance(vertices=n), "fpt", 4, n**2 / 1e4)
    assert "c = 2.00" in figure("fpt-by-n", records).caption


def test_rules_are_shares_of_the_vertices():
    records = Records()
    records.run(
        records.instance(vertices=50), "kernel", 3, counters={"removed_3": 5, "removed_4": 10, "removed_5": 1}
    )
    drawn = figure("fpt-rules", records)
    assert [bar.get_width() for bar in drawn.figure.axes[0].patches] == [10, 20, 2]


def test_the_reduction_shows_a_violation_and_a_timeout():
    records = Records()
    graphs = [records.instance(facts={"vertex_cover": cover}) for cover in (3, 4, 20)]
    records.run(graphs[0], "ilp", 5)
    records.run(graphs[1], "ilp", 7)
    records.run(graphs[2], "ilp", 25, status="timeout", lower_bound=19)
    drawn = figure("reduction", records)
    assert "equal on 1 of the 2 instances" in drawn.caption
    assert "differs is f/1" in drawn.caption
    assert crosses(drawn.figure.axes[0]) == [(22, 25)]


@pytest.fixture
def race():
    """`fpt` is four times slower where it finishes; it times out once, fails once and refuses once."""
    records = Records()
    for outcome in ({}, {}, {"seconds": 9}, {"status": "error", "weight": None}, {"status": "unsupported"}):
        graph = records.instance()
        records.run(graph, "ilp", 5, 0.1)
        records.run(graph, "fpt", **{"weight": 5, "seconds": 0.4, **outcome})
    return records


@pytest.mark.parametrize("name", ["solved-in-time", "performance-profiles"])
def test_curves_stop_short_by_the_runs_that_did_not_finish(race, name):
    drawn = figure(name, race)
    curves = [line for line in drawn.figure.axes[0].lines if line.get_drawstyle() == "steps-post"]
    assert [curve.get_ydata()[-1] for curve in curves] == [50, 100]
    assert "1 timeout and 1 failed run" in drawn.caption


def test_head_to_head_puts_timeouts_at_the_limit(race):
    drawn = figure("head-to-head", race)
    assert "only the 2 that both finished, fpt takes 4.00 times as long" in drawn.caption
    assert crosses(drawn.figure.axes[0]) == [(0.1, LIMIT)]


def test_quality_keeps_runs_with_no_answer(race):
    assert "fpt no answer in over 2.70 s, ilp 1.000 in 0.100 s" in figure("quality-in-time", race).caption


def test_a_refuted_proof_is_not_a_solved_instance():
    records = Records()
    graph = records.instance()
    records.run(graph, "ilp", 5)
    records.run(graph, "liar", 6, exact=True)
    assert "ilp 1, liar 0" in figure("solved-in-time", records).caption


def test_repeats_count_once_by_their_median():
    records = Records()
    for times in ((1, 3, 2), (9, 0.1, 9)):
        graph = records.instance()
        for repeat, seconds in enumerate(times):
            records.run(graph, "ilp", 5, seconds, repeat=repeat)
    data = figure("solved-in-time", records).data
    assert data[["seconds", "finished"]].values.tolist() == [[2, True], [LIMIT, False]]


def test_solvers_meet_only_on_instances_that_all_of_them_ran():
    records = Records()
    for solvers in [("ilp", "fpt")] * 7 + [("ilp", "fpt", "brute"), ("ilp",), ("kernel",)]:
        graph = records.instance()
        for solver in solvers:
            records.run(graph, solver, 5)
    panels = figure("solved-in-time", records).data.groupby("panel").solver
    assert [solvers.value_counts().to_dict() for _, solvers in panels] == [
        {"ilp": 8, "fpt": 8},
        {"ilp": 1, "fpt": 1, "brute": 1},
        {"kernel": 1},
    ]


def test_fault_cost_pairs_each_graph_with_itself():
    records = Records()
    outcomes = {"a": (4, 6, 12), "b": (2, 5, "infeasible"), "c": (3, "timeout", 9), "forest": (0, 0, 0)}
    for graph_key, optima in outcomes.items():
        for faults, optimum in enumerate(optima):
            outcome = {"status": optimum} if isinstance(optimum, str) else {"weight": optimum}
            records.run(records.instance("f", graph_key, faults), "ilp", **outcome)
    caption = figure("fault-cost", records).caption
    assert "d = 1: median 2.00, from 1.50 to 2.50 (2 proved, 0 infeasible, 1 open)" in caption
    assert "d = 2: median 3.00, from 3.00 to 3.00 (2 proved, 1 infeasible, 0 open)" in caption
    assert "1 graph with no cycle" in caption


def with_graphs(*networks):
    records = Records()
    for network in networks:
        edges = instance_of(network).edges.tolist()
        records.instance(vertices=len(network), edges=len(edges), edge_list=edges)
    return records


def test_the_example_has_least_solutions():
    data = figure("problem", with_graphs(nx.path_graph(14), nx.petersen_graph())).data
    cycles = all_cycles(instance_of(nx.petersen_graph()))
    for faults, optimum in ((0, 3), (1, 4)):
        chosen = data.vertex[data[f"chosen_at_{faults}"]].tolist()
        assert len(chosen) == optimum and hits_enough(cycles, chosen, faults)


def test_the_example_is_a_graph_without_crossings_if_there_is_one():
    assert "(f/1," in figure("problem", with_graphs(nx.petersen_graph(), nx.ladder_graph(4))).caption


def test_a_forest_or_a_loop_is_no_example():
    with pytest.raises(NoData, match="has a cycle and no self-loop"):
        figure("problem", with_graphs(nx.path_graph(5), nx.MultiGraph([(0, 0), (0, 1), (0, 1)])))


def test_huge_scatters_are_thinned_and_rasterised_but_keep_their_outliers():
    (axes,) = FigureLayout(PrintSettings()).panels
    points = np.random.default_rng(0).random((2, 50_000))
    draw_points(axes, *points)
    draw_points(axes, [*points[0], 100], [*points[1], 100])
    spread, clustered = axes.lines
    assert spread.get_rasterized() and MOST_VECTOR_POINTS < len(spread.get_xdata()) < 15_000
    assert not clustered.get_rasterized() and clustered.get_xydata()[-1].tolist() == [100, 100]
