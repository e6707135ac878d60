"""Every instance of a config, named and seeded but not built."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ftfvs.errors import InputError
from ftfvs.families import estimate_size
from ftfvs.harness.config.settings import Config, FamilyEntry
from ftfvs.harness.digests import derived_seed
from ftfvs.harness.instances.graph_files import Survey, survey_file


@dataclass(frozen=True, kw_only=True)
class InstanceSpec:
    """Its name and its seed depend on nothing else in the config."""

    name: str
    family: FamilyEntry
    seed: int
    parameters: Mapping[str, Any] = field(default_factory=dict)
    file: Path | None = None
    position: int = 0  # among the graphs of that file
    faults: int = 1
    edges: int = 0  # roughly, before any reduction; 0 where that is not known


def plan_instances(
    config: Config, survey: Callable[[Path, FamilyEntry], Survey] = survey_file
) -> list[InstanceSpec]:
    """What the readers merged, dropped or kept goes to standard error."""
    specs: dict[str, InstanceSpec] = {}
    for family in config.families.values():
        graphs = _read(config.seed, family, survey) if family.files else _generated(config.seed, family)
        for graph in graphs:
            for faults in family.faults:
                name = graph.name if faults == 1 else f"{graph.name}/d={faults}"
                if name in specs:
                    raise InputError(f"two instances would be called {name!r}", config.path)
                specs[name] = replace(graph, name=name, faults=faults)
    return list(specs.values())


def _generated(seed: int, family: FamilyEntry) -> Iterator[InstanceSpec]:
    for parameters in family.combinations:
        values = [f"{key}={_spelt(value)}" for key, value in sorted(parameters.items())]
        size = estimate_size(str(family.generator), parameters, family.folder)
        for index in range(family.count):
            yield InstanceSpec(
                name="/".join([family.name, *values, str(index)]),
                family=family,
                seed=derived_seed(seed, family.generator, parameters, index),
                parameters=parameters,
                edges=size.edges if size else 0,
            )


def _spelt(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def _read(
    seed: int, family: FamilyEntry, survey: Callable[[Path, FamilyEntry], Survey]
) -> Iterator[InstanceSpec]:
    for name, path in family.files.items():
        found = survey(path, family)
        shown = name.encode(errors="surrogateescape").decode(errors="backslashreplace")
        for note in found.notes:
            print(note, file=sys.stderr)
        for position, edges in enumerate(found.edges):
            yield InstanceSpec(
                name=f"{family.name}/{shown}" + (f"/{position + 1}" if len(found.edges) > 1 else ""),
                family=family,
                seed=derived_seed(seed, name, position),
                parameters={"file": shown},
                file=path,
                position=position,
                edges=edges,
            )
