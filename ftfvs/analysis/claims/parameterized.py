"""Claims 5 to 7: the reduction rules, and the answers and the search of `fpt`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ftfvs.analysis.claims.case import Case, Claim, share
from ftfvs.analysis.evidence import Evidence, Observations, Statement
from ftfvs.analysis.guarantees import cycle_bound, log10_tree_bound
from ftfvs.analysis.tolerance import exceeds
from ftfvs.notation import counted
from ftfvs.records import RunRecord

# Rule 1 only ends the search; the others change the instance.
_CHANGING_RULES = ("rule_2", "rule_3", "rule_4", "rule_5")
_FREE_OF_THE_RULES = ("ilp-plain", "brute")
_SHARING_CODE_WITH_FPT = ("fpt", "kernel")
_LARGEST_EXPONENT = 300


def _rules(observations: Observations) -> Iterator[Case]:
    for run, _, evidence in observations.of("kernel"):
        fired = sum(run.counters.get(rule, 0) for rule in _CHANGING_RULES)
        if not fired:
            continue
        proof = evidence.proof(lambda other: other.algorithm in _FREE_OF_THE_RULES)
        reference = proof or evidence.lightest
        after = f"after {counted(int(fired), 'firing')}"
        if run.status == "invalid":
            yield Case(run, False, f"{after}, the answer is invalid: {run.message}")
        elif run.status == "infeasible" and reference:
            yield Case(run, False, f"infeasible {after}, but {reference.source} has a solution")
        elif run.status == "optimal" and run.solution is not None and reference:
            size = len(run.solution)
            holds = size == reference.size
            if proof or not holds:
                text = f"{size} {after}, {reference.size} by {reference.source}"
                yield Case(run, holds, text, size, reference.size, fired)


def _decisions(run: RunRecord) -> Sequence[Mapping[str, Any]]:
    decisions: Sequence[Mapping[str, Any]] = run.details.get("decisions", ())
    return decisions


def _other_proof(evidence: Evidence) -> Statement | None:
    return evidence.proof(lambda other: other.algorithm not in _SHARING_CODE_WITH_FPT)


def _yes_at_optimum(observations: Observations) -> Iterator[Case]:
    for run, _, evidence in observations.of("fpt"):
        proof = _other_proof(evidence)
        reference = proof or evidence.lightest
        if reference is None or reference.size is None:
            continue
        size = reference.size
        said = {decision["k"]: decision["answer"] for decision in _decisions(run)}
        known = f"{reference.source} has a solution of {size}"
        refused = [k for k, answer in said.items() if not answer and k >= size]
        if refused:
            yield Case(run, False, f"No at k = {max(refused)}, but {known}", max(refused), size, -size)
        elif run.status == "infeasible":
            yield Case(run, False, f"No at every k, but {known}", None, size, -size)
        elif run.status == "optimal" and len(run.solution or ()) > size:
            found = len(run.solution or ())
            yield Case(run, False, f"the least Yes has {found} vertices, but {known}", found, size, -size)
        elif proof and said.get(size):
            holds = run.status != "invalid"
            text = f"Yes at k = {size}, " + (
                f"the optimum by {proof.source}" if holds else "with an invalid set"
            )
            yield Case(run, holds, text, size, size, size if holds else -size)


def _no_below_optimum(observations: Observations) -> Iterator[Case]:
    for run, _, evidence in observations.of("fpt"):
        proof = _other_proof(evidence)
        if proof is None or proof.size is None:
            continue
        for decision in _decisions(run):
            k, yes = decision["k"], decision["answer"]
            if k == proof.size - 1 or (yes and k < proof.size):
                text = f"{'Yes' if yes else 'No'} at k = {k}; {proof.source} needs {proof.size}"
                yield Case(run, not yes, text, k, proof.size - 1, -k if yes else k)


def _cycles(observations: Observations) -> Iterator[Case]:
    for run, _, _ in observations.of("fpt"):
        for decision in _decisions(run):
            if cycle := decision["tightest_cycle"]:
                k, length = decision["k"], cycle["length"]
                bound = cycle_bound(k, cycle["s"], cycle["n"])
                text = f"length {length}, bound {bound:.1f} (k = {k}, |S| = {cycle['s']}, n = {cycle['n']})"
                yield Case(run, length <= bound, text, length, bound, share(length, bound))


def _tree(observations: Observations) -> Iterator[Case]:
    for run, instance, _ in observations.of("fpt"):
        for decision in _decisions(run):
            k, nodes = decision["k"], decision["nodes"]
            if nodes > 1:  # a search that never branched meets any bound
                exponent = log10_tree_bound(k, instance.vertices)
                bound = 10**exponent if exponent < _LARGEST_EXPONENT else math.inf
                shown = f"{bound:,.0f}" if exponent < 9 else f"10^{exponent:.1f}"
                text = f"{nodes:,} nodes, bound {shown} (k = {k}, n = {instance.vertices})"
                yield Case(run, not exceeds(nodes, bound), text, nodes, bound, math.log10(nodes) - exponent)


_NEEDS_ANOTHER_PROOF = "fpt, and an optimum proved by neither fpt nor kernel"
_NEEDS_BRANCHING = "a run of fpt that branches"
CLAIMS = (
    Claim(
        "5",
        "The reduction rules keep the optimum",
        "kernel where a rule fires, and ilp-plain, brute, a planted optimum or a certificate",
        _rules,
    ),
    Claim("6a", "fpt says Yes at OPT", _NEEDS_ANOTHER_PROOF, _yes_at_optimum),
    Claim("6b", "fpt says No at OPT - 1", _NEEDS_ANOTHER_PROOF, _no_below_optimum),
    Claim("7a", "The cycles that fpt branches on stay inside the paper's bound", _NEEDS_BRANCHING, _cycles),
    Claim("7b", "The search tree of fpt stays inside the paper's bound", _NEEDS_BRANCHING, _tree),
)
