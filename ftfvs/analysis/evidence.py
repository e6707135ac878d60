"""What the runs establish about each instance's optimum, and where they contradict each other.

A verified solution is a fact. A proof, a lower bound or `infeasible` is only a solver's word,
and a lighter verified solution refutes it.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ftfvs.analysis.tolerance import exceeds
from ftfvs.errors import InputError
from ftfvs.notation import number_text
from ftfvs.records import RECORDS_FILE, Experiment, InstanceRecord, RunRecord

CERTIFICATE = "certificate"
FINISHED = ("optimal", "feasible", "infeasible")
FAILED = ("invalid", "error", "memout")


class Statement(NamedTuple):
    """A solution's weight, or a lower bound, with the run that gave it; a certificate has no run."""

    weight: float
    size: int | None  # of the solution; None for a bound
    instance: str
    run: RunRecord | None

    @property
    def solver(self) -> str:
        return self.run.solver if self.run else "the certificate"

    @property
    def algorithm(self) -> str | None:
        return self.run.algorithm if self.run else CERTIFICATE


@dataclass
class Evidence:
    """All that is known of one graph with its weights and d. Complete before any property is read."""

    lightest: Statement | None = None
    proofs: list[Statement] = field(default_factory=list)
    bounds: list[Statement] = field(default_factory=list)
    said_infeasible: list[Statement] = field(default_factory=list)

    def add_certificate(self, instance: InstanceRecord) -> None:
        size = instance.facts.get("planted_optimum")
        if size is not None and instance.faults == 1 and instance.weights == "unit":
            self._add_solution(Statement(float(size), size, instance.instance, None), proved=True)

    def add_run(self, run: RunRecord) -> None:
        if run.status in FAILED:
            return
        if run.status == "infeasible":
            self.said_infeasible.append(Statement(math.inf, None, run.instance, run))
        if run.weight is not None:
            size = None if run.solution is None else len(run.solution)
            proved = run.exact and run.status == "optimal"
            self._add_solution(Statement(run.weight, size, run.instance, run), proved)
        if run.lower_bound is not None and (run.exact or run.algorithm):
            self.bounds.append(Statement(run.lower_bound, None, run.instance, run))

    def _add_solution(self, solution: Statement, proved: bool) -> None:
        if proved:
            self.proofs.append(solution)
        if self.lightest is None or solution.weight < self.lightest.weight:
            self.lightest = solution

    def proof(self, accepts: Callable[[str | None], bool]) -> Statement | None:
        """A proof that no solution refutes, by an algorithm that the caller accepts."""
        standing = (proof for proof in self.proofs if not self.refutes(proof.weight))
        return next((proof for proof in standing if accepts(proof.algorithm)), None)

    def refutes(self, lower_bound: float) -> bool:
        return self.lightest is not None and exceeds(lower_bound, self.lightest.weight)

    @cached_property
    def contradictions(self) -> list[tuple[Statement, str]]:
        """One for each solver that a solution refutes."""
        wrong = {(said.instance, said.solver): (said, "says infeasible") for said in self.said_infeasible}
        for verb, statements in ("gives the lower bound", self.bounds), ("gives the optimum", self.proofs):
            for said in statements:
                if self.refutes(said.weight):
                    wrong[said.instance, said.solver] = said, f"{verb} {number_text(said.weight)}"
        if self.lightest is None or not wrong:
            return []
        witness = self.proof(lambda _: True) or self.lightest
        fact = f"{witness.solver} has a verified solution of weight {number_text(witness.weight)}"
        return [(said, f"{said.solver} {words}, but {fact}") for said, words in wrong.values()]

    @cached_property
    def optimum(self) -> float | None:
        """Only where it is proved and nobody disagrees."""
        if self.lightest is None or not self.proofs or self.contradictions:
            return None
        return self.lightest.weight

    @cached_property
    def best_lower_bound(self) -> float | None:
        if self.optimum is not None or self.contradictions or not self.bounds:
            return self.optimum
        highest = max(bound.weight for bound in self.bounds)
        return highest if self.lightest is None else min(highest, self.lightest.weight)


class Observation(NamedTuple):
    run: RunRecord
    instance: InstanceRecord
    evidence: Evidence


class Observations:
    """An experiment's runs, each with its instance. Instances of the same content share their evidence."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.evidence: dict[str, Evidence] = {}
        for instance in experiment.instances:
            self.evidence.setdefault(instance.key, Evidence()).add_certificate(instance)
        by_name = {instance.instance: instance for instance in experiment.instances}
        self._all = []
        for run in experiment.runs:
            if run.instance not in by_name:
                raise InputError(
                    f"a run names the instance {run.instance!r}, which has no record", RECORDS_FILE
                )
            instance = by_name[run.instance]
            self.evidence[instance.key].add_run(run)
            self._all.append(Observation(run, instance, self.evidence[instance.key]))

    def __iter__(self) -> Iterator[Observation]:
        return iter(self._all)

    def of(self, algorithm: str) -> Iterator[Observation]:
        """The runs of a built-in solver, under whatever names the config gives it."""
        return (seen for seen in self._all if seen.run.algorithm == algorithm)
