"""Real solvers on real instances: every claim holds, and fails once its solver is broken on purpose."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from ftfvs.algorithms.paper.rules import Extension
from ftfvs.analysis.claims import CLAIMS
from ftfvs.analysis.findings import Findings
from ftfvs.control import Control
from ftfvs.harness.config.loading import parse_config
from ftfvs.harness.execution.outcome import Outcome
from ftfvs.harness.execution.run_record import checked_record
from ftfvs.harness.instances.building import build_instance
from ftfvs.harness.instances.specs import plan_instances
from ftfvs.records import Experiment
from ftfvs.solvers import load_solver

SOLVERS = ["approx", "lp-round", "ilp-plain", "kernel", "fpt"]
RING = {"generator": "cycle", "parameters": {"n": 120}}
CONFIG = {
    "solvers": {name: {} for name in SOLVERS},
    "families": {
        "ring": RING | {"faults": [0, 1]},
        "weighted": RING | {"weights": "uniform"},
        "random": {"generator": "gnm", "parameters": {"n": 12, "m": 19}, "count": 3},
        "planted": {"generator": "planted", "parameters": {"n": 20, "k": 4}},
        "reduced": {"generator": "vc-reduction", "parameters": {"n": 7, "p": 0.4}, "solvers": ["ilp-plain"]},
    },
}


def experiment_findings():
    config = parse_config(CONFIG, Path(), "broken")
    instances, runs = [], []
    for spec in plan_instances(config):
        built = build_instance(spec)
        instances.append(built.record)
        for entry in map(config.solvers.get, spec.family.solvers):
            result = load_solver(entry.solver)(built.instance, Control(time_limit=20))
            solution = None if result.solution is None else sorted(result.solution)
            outcome = Outcome(result.status, solution, result.lower_bound, result.counters, result.details)
            runs.append(checked_record(entry, built, spec.family.limits, 0, 0, outcome))
    return Findings(Experiment({}, instances, runs))


def spoil(patch, target, change):
    """Pass what the function `module:name` returns, and its arguments, through `change`."""
    module, name = target.split(":")
    sound = getattr(import_module(module), name)
    patch.setattr(import_module(module), name, lambda *a, **k: change(sound(*a, **k), *a))


def takes_every_vertex(result, instance, _control):
    return replace(result, solution=frozenset(range(instance.n)))


def pads_the_exact_answer(patch):
    spoil(patch, "ftfvs.solvers.ilp_plain:solve", takes_every_vertex)


def forgets_the_apex(patch):
    def without_spokes(generated, simple):
        edges = generated.graph.edges
        kept = edges[(edges >= len(simple.labels)).sum(axis=1) != 1]
        return replace(generated, graph=replace(generated.graph, edges=kept))

    spoil(patch, "ftfvs.generators.vc_reduction:reduction_of", without_spokes)


def cuts_nothing(patch):
    spoil(patch, "ftfvs.solvers.approx:forest_multicut", lambda cut, *_: (np.zeros_like(cut[0]), 0.0))


def cuts_the_whole_forest(patch):
    spoil(patch, "ftfvs.solvers.approx:forest_multicut", lambda cut, _g, _w, first: (~first, cut[1]))


def pads_the_first_part(patch):
    spoil(patch, "ftfvs.solvers.approx:feedback_set", lambda first, *_: first | (np.arange(len(first)) < 4))


def rule_4_chooses_its_vertex(patch):
    patch.setattr(Extension, "rule_4", lambda self, v: self._choose(v))


def searches_with(shift):
    def breakage(patch):
        fpt = import_module("ftfvs.solvers.fpt")
        search = fpt.search
        patch.setattr(fpt, "search", lambda root, k, prune: replace(search(root, k + shift, prune), k=k))

    return breakage


def branches_before_reducing(patch):
    def unreduced(extension):
        """The ring is left whole until one of its vertices is chosen."""
        if extension.chosen or len(extension.graph) < RING["parameters"]["n"]:
            reduce(extension)

    reduce = Extension.reduce
    patch.setattr(Extension, "reduce", unreduced)
    patch.setattr("ftfvs.algorithms.paper.search.has_long_path", lambda *_: False)
    patch.setattr("ftfvs.algorithms.paper.search.packing_bound", lambda *_: 0)


def rounds_everything_up(patch):
    spoil(patch, "ftfvs.solvers.lp_round:solve", takes_every_vertex)


BREAKAGES = [
    (pads_the_exact_answer, {"1a", "5"}),  # kernel ends in ilp-plain
    (forgets_the_apex, {"1a", "1b"}),
    (cuts_nothing, {"2a"}),
    (pads_the_first_part, {"2b", "4a", "4b"}),
    (cuts_the_whole_forest, {"2c", "3", "4a", "4b"}),
    (rule_4_chooses_its_vertex, {"5", "6a"}),
    (searches_with(-1), {"6a"}),
    (searches_with(+1), {"6b"}),
    (branches_before_reducing, {"7a", "7b"}),
    (rounds_everything_up, {"8"}),
]


def test_sound_solvers_uphold_every_claim():
    found = experiment_findings()
    assert {verdict.claim.name: verdict.word for verdict in found.verdicts} == {
        c.name: "holds" for c in CLAIMS
    }
    assert found.failures == []


@pytest.mark.parametrize(("breakage", "claims"), BREAKAGES)
def test_a_broken_solver_violates_its_claims_and_no_other(breakage, claims, monkeypatch):
    breakage(monkeypatch)
    found = experiment_findings()
    assert {verdict.claim.name for verdict in found.verdicts if verdict.word == "violated"} == claims
    assert found.failed


def test_every_claim_is_broken_by_something():
    assert set().union(*(claims for _, claims in BREAKAGES)) == {claim.name for claim in CLAIMS}
