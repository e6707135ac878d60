"""Claims, judged from the runs. No claim is checked against the solver that it is about."""

from ftfvs.analysis.claims import approximation, beyond_paper, parameterized, reduction
from ftfvs.analysis.claims.case import Verdict, judge
from ftfvs.analysis.claims.configured import configured_claims
from ftfvs.analysis.evidence import Observations
from ftfvs.analysis.order import natural_key

CLAIMS = sorted(
    (*reduction.CLAIMS, *approximation.CLAIMS, *parameterized.CLAIMS, *beyond_paper.CLAIMS),
    key=lambda claim: (claim.source != "paper", natural_key(claim.name)),
)
UNTESTABLE = (
    "The hardness theorems, NP-completeness and no factor below 2 under the Unique Games Conjecture, "
    "cannot be tested by experiment. Claim 1 tests only the reduction that both rest on."
)


def judge_claims(observations: Observations) -> list[Verdict]:
    """The config's claims, then the paper's, then those of ftfvs."""
    return [judge(claim, observations) for claim in (*configured_claims(observations.experiment), *CLAIMS)]
