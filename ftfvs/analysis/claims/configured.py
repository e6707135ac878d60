"""The claims of a config: bounds on one measure of one solver. They are data, and nothing is evaluated."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ftfvs.analysis.claims.case import Case, Claim
from ftfvs.analysis.claims.interval import Interval, ratio_interval
from ftfvs.analysis.evidence import FINISHED, Observation, Observations
from ftfvs.analysis.order import base_name
from ftfvs.analysis.runs import run_row, variables_of
from ftfvs.errors import InputError, unknown_name
from ftfvs.names.columns import MEASURES
from ftfvs.notation import number_text
from ftfvs.records import MANIFEST_FILE, Experiment

# These would have grown, had a run that was stopped gone on.
_GROWING = ("seconds", "cpu_seconds", "peak_mb")
_NEEDS = {
    "ratio": "an answer, and an optimum or a good enough bound from another solver or a certificate",
    "gap": "an answer, and a known value or another solver's answer to compare it with",
}


@dataclass(frozen=True)
class _Bounds:
    solver: str
    measure: str
    families: Sequence[str]
    at_least: float
    at_most: float
    variables: Mapping[tuple[str, str], str]

    def cases(self, observations: Observations) -> Iterator[Case]:
        for seen in observations:
            run = seen.run
            if self.solver not in (run.solver, base_name(run)):
                continue
            if self.families and run.family not in self.families:
                continue
            case = self._case(seen)
            yield case if run.solver == self.solver else replace(case, text=f"{run.solver}: {case.text}")

    def _case(self, seen: Observation) -> Case:
        run = seen.run
        interval = self._interval(seen)
        case = interval.case(run, self.at_least, self.at_most) if interval else None
        if run.weight is None and run.status not in FINISHED and (case is None or case.holds is not False):
            return Case(run, None, f"no answer ({run.status})", severity=math.inf)
        return case or Case(run, None, f"no {self.measure} to judge ({run.status})")

    def _interval(self, seen: Observation) -> Interval | None:
        run, _, evidence = seen
        if self.measure == "ratio":
            return None if run.weight is None else ratio_interval(run, run.weight, evidence)
        value = run_row(seen, self.variables).get(self.measure)
        if self.measure == "gap" and run.weight is not None:
            value = math.inf if value is None else value  # the best known weight is 0
            if not value and not evidence.has_reference_for(run.solver):
                return None
        if value is None:
            return None
        if run.status in FINISHED or (run.weight is not None and self.measure not in _GROWING):
            return Interval(value, value, f"{self.measure} {value:.6g}")
        return Interval(value, math.inf, f"{self.measure} at least {value:.6g} ({run.status})")


def configured_claims(experiment: Experiment) -> list[Claim]:
    config = experiment.manifest.get("config")
    written = config.get("claims") if isinstance(config, dict) else None
    if not written:
        return []
    if not isinstance(written, dict):
        raise InputError("its claims are not given by name", MANIFEST_FILE)
    variables = variables_of(experiment)
    return [_claim(name, keys, variables) for name, keys in written.items()]


def _claim(name: str, keys: Any, variables: Mapping[tuple[str, str], str]) -> Claim:
    if not _is_well_formed(keys):
        cause = f"the claim {name!r} needs a solver, a measure, and a number for at_most or at_least"
        raise InputError(cause, MANIFEST_FILE)
    solver, measure, families = keys["solver"], keys["measure"], keys.get("families", [])
    families = [families] if isinstance(families, str) else families
    limits = [
        f"at {end} {number_text(keys[f'at_{end}'])}" for end in ("least", "most") if f"at_{end}" in keys
    ]
    scope = f" on {', '.join(families)}" if families else ""
    statement = f"For {solver}{scope}, {measure} is {' and '.join(limits)}"
    counters = {counter: column for (kind, counter), column in variables.items() if kind == "counter"}
    columns = counters | {f"counter_{counter}": column for counter, column in counters.items()}
    column = measure if measure in MEASURES else columns.get(measure)
    if column is None:
        cause = unknown_name("measure", measure, [*MEASURES, *counters])
        return Claim(name, statement, f"a measure that some run has: {cause}", lambda _: (), "config")
    ends = keys.get("at_least", -math.inf), keys.get("at_most", math.inf)
    needs = _NEEDS.get(column, f"a run of {solver} with an answer and a value of {measure}")
    return Claim(name, statement, needs, _Bounds(solver, column, families, *ends, variables).cases, "config")


def _is_well_formed(keys: Any) -> bool:
    """The config was checked, but a manifest may have been edited since."""
    if not isinstance(keys, dict):
        return False
    families = keys.get("families", [])
    names = [
        keys.get("solver"),
        keys.get("measure"),
        *(families if isinstance(families, list) else [families]),
    ]
    ends = [keys[end] for end in ("at_least", "at_most") if end in keys]
    are_numbers = all(type(end) in (int, float) and abs(end) < 1e308 for end in ends)
    return bool(ends) and are_numbers and all(isinstance(name, str) for name in names)
