"""All that the analysis derives from an experiment, each part computed when first asked for."""

from collections import Counter
from functools import cached_property

from ftfvs.analysis.claims import judge_claims
from ftfvs.analysis.evidence import Observations
from ftfvs.analysis.failures import find_failures
from ftfvs.analysis.runs import run_row, variables_of
from ftfvs.analysis.summary import Row
from ftfvs.analysis.tables.contents import claims_table, summary_table
from ftfvs.analysis.tables.table import Table
from ftfvs.notation import counted
from ftfvs.records import Experiment


class Findings:
    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.name = str(experiment.manifest.get("name", "experiment"))
        self._observations = Observations(experiment)
        self.verdicts = judge_claims(self._observations)
        self.failures = find_failures(self._observations, self.verdicts)

    @property
    def failed(self) -> bool:
        return any(failure.is_wrong_answer for failure in self.failures)

    @property
    def headline(self) -> str:
        kinds = Counter(failure.kind for failure in self.failures)
        claims = self.verdict_counts
        counts = {
            "violated claim": claims["violated"],
            "contradiction": kinds["contradiction"],
            "invalid answer": kinds["invalid"],
            "error": kinds["error"],
            "memout": kinds["memout"],
        }
        trouble = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
        if self.failed:
            return f"Failed: {trouble}."
        held = f"{counted(claims['holds'], 'claim')} held" if claims["holds"] else "No claim was tested"
        untested = f", {claims['untested']} untested" if claims["holds"] and claims["untested"] else ""
        return f"{held}{untested}. No wrong answer was found{f', but {trouble}' if trouble else ''}."

    @cached_property
    def runs(self) -> list[Row]:
        variables = variables_of(self.experiment)
        return [run_row(seen, variables) for seen in self._observations]

    @cached_property
    def by_solver(self) -> Table:
        return summary_table("solvers", self.runs, ["solver"])

    @cached_property
    def by_family(self) -> Table:
        return summary_table("summary", self.runs, ["family", "solver"])

    @property
    def tables(self) -> list[Table]:
        return [claims_table(self.verdicts), self.by_solver, self.by_family]

    @property
    def verdict_counts(self) -> dict[str, int]:
        words = [verdict.word for verdict in self.verdicts]
        return {word: words.count(word) for word in ("holds", "violated", "untested")}

    @cached_property
    def totals(self) -> dict[str, int]:
        instances, runs = self.experiment.instances, self.experiment.runs
        evidence = self._observations.evidence
        return {
            "families": len({instance.family for instance in instances}),
            "instances": len(instances),
            "proved optima": sum(evidence[instance.key].optimum is not None for instance in instances),
            "solvers": len({run.solver for run in runs}),
            "runs": len(runs),
            "timeouts": sum(run.status == "timeout" for run in runs),
        }
