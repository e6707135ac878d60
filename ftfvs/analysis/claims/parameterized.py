"""Claims 5 to 7: the reduction rules, and the answers and the search of `fpt`."""

from collections.abc import Iterator

from ftfvs.analysis.claims.case import Case, Claim, share
from ftfvs.analysis.claims.decisions import answer_claims, count_case, decisions_of
from ftfvs.analysis.evidence import Observation, Observations
from ftfvs.analysis.guarantees import cycle_bound, log10_tree_bound
from ftfvs.notation import counted

# Rule 1 only ends the search; the others change the instance.
_CHANGING_RULES = ("rule_2", "rule_3", "rule_4", "rule_5")
_FREE_OF_THE_RULES = ("ilp-plain", "brute")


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


def _at_one_fault(observations: Observations) -> Iterator[Observation]:
    """At any other d, `fpt` is not the paper's algorithm."""
    return (seen for seen in observations.of("fpt") if seen.instance.faults == 1)


def _cycles(observations: Observations) -> Iterator[Case]:
    for run, _, _ in _at_one_fault(observations):
        for decision in decisions_of(run):
            if cycle := decision["tightest_cycle"]:
                k, length = decision["k"], cycle["length"]
                bound = cycle_bound(k, cycle["s"], cycle["n"])
                text = f"length {length}, bound {bound:.1f} (k = {k}, |S| = {cycle['s']}, n = {cycle['n']})"
                yield Case(run, length <= bound, text, length, bound, share(length, bound))


def _tree(observations: Observations) -> Iterator[Case]:
    for run, instance, _ in _at_one_fault(observations):
        for decision in decisions_of(run):
            k, nodes = decision["k"], decision["nodes"]
            if nodes > 1:  # a search that never branched meets any bound
                exponent = log10_tree_bound(k, instance.vertices)
                yield count_case(run, nodes, "nodes", exponent, f"k = {k}, n = {instance.vertices}")


_NEEDS_BRANCHING = "a run of fpt that branches"
CLAIMS = (
    Claim(
        "5",
        "The reduction rules keep the optimum",
        "kernel where a rule fires, and ilp-plain, brute, a planted optimum or a certificate",
        _rules,
    ),
    *answer_claims("6", "fpt", _at_one_fault, "paper"),
    Claim("7a", "The cycles that fpt branches on stay inside the paper's bound", _NEEDS_BRANCHING, _cycles),
    Claim("7b", "The search tree of fpt stays inside the paper's bound", _NEEDS_BRANCHING, _tree),
)
