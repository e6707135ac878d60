"""Whether a folder's records are well formed, and are the runs that its config asks for."""

import math
import re
from collections import Counter, abc, defaultdict
from collections.abc import Mapping, Sequence
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from ftfvs.audit.findings import Findings
from ftfvs.harness.stored_config import StoredConfig
from ftfvs.records import Experiment, InstanceRecord, RunRecord

_LARGEST = 2**63
_FIELD_TYPES = {kind: get_type_hints(kind) for kind in (InstanceRecord, RunRecord)}


def is_regression_side(manifest: Mapping[str, Any]) -> bool:
    return "interleaved" in manifest


def drop_malformed(experiment: Experiment, findings: Findings) -> Experiment:
    """The records that later checks can rely on: each of the right types, and stored once."""
    instances: dict[str, InstanceRecord] = {}
    for record in experiment.instances:
        if key := _malformed_key(record):
            findings.refute(f"the record of {record.instance}", f"its `{key}` is malformed")
        elif instances.setdefault(record.instance, record) is not record:
            findings.refute(record.instance, "it is stored twice")
    runs: dict[tuple[str, str, int], RunRecord] = {}
    named = {str(record.instance) for record in experiment.instances}
    for run in experiment.runs:
        if key := _malformed_key(run):
            findings.refute(run, f"its `{key}` is malformed")
        elif run.instance not in instances:
            if run.instance not in named:
                findings.refute(run, "its instance is not stored")
        elif runs.setdefault((run.instance, run.solver, run.repeat), run) is not run:
            findings.refute(run, "it is stored twice")
    return Experiment(experiment.manifest, list(instances.values()), list(runs.values()))


def check_against_config(experiment: Experiment, config: StoredConfig, findings: Findings) -> None:
    """No run may be left out or slipped in, or made with another seed or limit."""
    if is_regression_side(experiment.manifest):
        reason = "whether it is complete, since `ftfvs regression` chooses its own runs"
        findings.unchecked[reason].append("the set of runs")
        return
    families, partial = config.values["families"], experiment.manifest.get("partial")
    if partial:
        findings.unchecked["it is unfinished, so runs are missing"].append("the experiment")
    runs_of: defaultdict[str, list[RunRecord]] = defaultdict(list)
    for run in experiment.runs:
        runs_of[run.instance].append(run)
    for record in experiment.instances:
        if record.family not in families:
            findings.refute(record.instance, f"the config has no family {record.family!r}")
            continue
        solvers = set(families[record.family].get("solvers", config.values["solvers"]))
        _check_runs(record, runs_of[record.instance], solvers, config, findings)
        stored = Counter(run.solver for run in runs_of[record.instance])
        for solver in [] if partial else sorted(solvers):
            if stored[solver] < config.values.get("repeats", 1):
                findings.refute(f"{solver} on {record.instance}", "a run that the config asks for is missing")
    for family in [] if partial else families.keys() - {record.family for record in experiment.instances}:
        findings.refute(f"the family {family}", "none of its instances is stored")


def _check_runs(
    record: InstanceRecord,
    runs: Sequence[RunRecord],
    solvers: set[str],
    config: StoredConfig,
    findings: Findings,
) -> None:
    values = config.values
    limits = values.get("limits", {}) | values["families"][record.family].get("limits", {})
    for run in runs:
        keys = values["solvers"].get(run.solver)
        if keys is None or run.solver not in solvers or not 0 <= run.repeat < values.get("repeats", 1):
            findings.refute(run, "the config asks for no such run")
            continue
        expected = {
            "family": record.family,
            "seed": values.get("seed", 1) + run.repeat,
            "time_limit": limits.get("seconds", run.time_limit),
            "exact": keys.get("exact", run.exact),
            "anytime": keys.get("anytime", False),
        }
        for key, value in expected.items():
            if getattr(run, key) != value:
                findings.refute(run, f"its {key} is {getattr(run, key)!r}, but the config gives {value!r}")


def _malformed_key(record: InstanceRecord | RunRecord) -> str | None:
    for key, kind in _FIELD_TYPES[type(record)].items():
        if not _has_type(getattr(record, key), kind):
            return key
    if isinstance(record, RunRecord):
        return "progress" if any(len(point) != 2 for point in record.progress) else None
    if not _has_type(list(record.facts.values()), Sequence[int]):
        return "facts"
    return None if re.fullmatch(r"[0-9a-f]{32}", record.key) else "key"


def _has_type(value: Any, kind: Any) -> bool:
    """Whether a JSON value fits an annotation of the records."""
    if kind in (int, float):
        fits = type(value) is int or (kind is float and type(value) is float)
        return fits and (abs(value) < _LARGEST if type(value) is int else math.isfinite(value))
    if kind is Any or isinstance(kind, type):
        return kind is Any or type(value) is kind
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return any(_has_type(value, argument) for argument in arguments)
    if origin is Literal:
        return value in arguments
    if origin is abc.Mapping:
        return isinstance(value, dict) and all(_has_type(item, arguments[1]) for item in value.values())
    return isinstance(value, list | tuple) and all(_has_type(item, arguments[0]) for item in value)
