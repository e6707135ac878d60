"""Claims 9 and 10, which are ours: `fpt-degree`, and `fpt` for d >= 2. See docs/open-questions.md."""

from collections.abc import Iterator

from ftfvs.analysis import guarantees
from ftfvs.analysis.claims.case import Case, Claim, share
from ftfvs.analysis.claims.decisions import answer_claims, count_case, decisions_of
from ftfvs.analysis.evidence import Evidence, Observation, Observations


def _by_degree(observations: Observations) -> Iterator[Observation]:
    return observations.of("fpt-degree")


def _at_more_faults(observations: Observations) -> Iterator[Observation]:
    return (seen for seen in observations.of("fpt") if seen.instance.faults > 1)


def _suffices(k: int, evidence: Evidence) -> bool:
    lightest = evidence.lightest
    return lightest is not None and lightest.size is not None and lightest.size <= k


def _barred(observations: Observations) -> Iterator[Case]:
    """The search stops itself at the bound, so a false bound shows as a No that was cut off."""
    for run, _, evidence in _by_degree(observations):
        for decision in decisions_of(run):
            k, barred = decision["k"], decision["barred"]
            bound = guarantees.BARRED_PER_VERTEX * k
            if decision["answer"] and decision["nodes"] > 1:
                text = f"{barred} barred, bound {bound} (k = {k})"
                yield Case(run, barred <= bound, text, barred, bound, share(barred, bound))
            elif not decision["answer"] and decision["cut_off"] and _suffices(k, evidence):
                yield Case(
                    run,
                    False,
                    f"the limit cut the search off, and it missed a solution (k = {k})",
                    None,
                    bound,
                )


def _degree_tree(observations: Observations) -> Iterator[Case]:
    for run, _, _ in _by_degree(observations):
        for decision in decisions_of(run):
            k = decision["k"]
            bounds = {
                "nodes": guarantees.log10_degree_tree_bound(k),
                "guesses": guarantees.log10_guess_bound(k),
            }
            for noun, exponent in bounds.items():
                if decision[noun] > 1:  # a search that never branched meets any bound
                    yield count_case(run, decision[noun], noun, exponent, f"k = {k}")


def _cycles(observations: Observations) -> Iterator[Case]:
    for run, instance, evidence in _at_more_faults(observations):
        for decision in decisions_of(run):
            k, length = decision["k"], decision["longest_cycle"]
            if length and _suffices(k, evidence):
                bound = guarantees.any_faults_cycle_bound(k, instance.faults)
                text = f"length {length}, bound {bound} (k = {k}, d = {instance.faults})"
                yield Case(run, length <= bound, text, length, bound, share(length, bound))


def _cycle_tree(observations: Observations) -> Iterator[Case]:
    for run, instance, _ in _at_more_faults(observations):
        for decision in decisions_of(run):
            k, nodes = decision["k"], decision["nodes"]
            if nodes > 1:
                exponent = guarantees.log10_full_tree(
                    guarantees.any_faults_cycle_bound(k, instance.faults), k
                )
                yield count_case(run, nodes, "nodes", exponent, f"k = {k}, d = {instance.faults}")


_BARE = "fpt-degree, best with prune: 0"
_BRANCHING = "a run of fpt at d >= 2 that branches"
CLAIMS = (
    *answer_claims("9", "fpt-degree", _by_degree, "ftfvs", _BARE),
    Claim("9c", "fpt-degree bars at most 3k vertices on the way to a solution", _BARE, _barred, "ftfvs"),
    Claim("9d", "The nodes and guesses of fpt-degree stay inside their bounds", _BARE, _degree_tree, "ftfvs"),
    *answer_claims("10", "fpt at d >= 2", _at_more_faults, "ftfvs"),
    Claim("10c", "The cycles that fpt meets at d >= 2 stay inside their bound", _BRANCHING, _cycles, "ftfvs"),
    Claim("10d", "The search tree of fpt at d >= 2 stays inside its bound", _BRANCHING, _cycle_tree, "ftfvs"),
)
