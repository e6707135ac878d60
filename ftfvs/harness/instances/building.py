"""Build a planned instance: its graph, its weights and its record."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from ftfvs import families, formats
from ftfvs.errors import InputError
from ftfvs.families.spec import Generated
from ftfvs.harness.digests import digest
from ftfvs.harness.instances.graph_files import graph_in
from ftfvs.harness.instances.specs import InstanceSpec
from ftfvs.instance import Floats, Instance
from ftfvs.records import DRAWABLE_EDGES, DRAWABLE_VERTICES, InstanceRecord


@dataclass(frozen=True)
class BuiltInstance:
    record: InstanceRecord
    instance: Instance
    labels: Sequence[str]
    certificate: Mapping[str, Any] | None


def build_instance(spec: InstanceSpec) -> BuiltInstance:
    return next(build_instances([spec]))


def build_instances(specs: Iterable[InstanceSpec]) -> Iterator[BuiltInstance]:
    """Neighbours that differ only in their faults share the work."""
    for _, group in groupby(specs, graph_identity):
        first, *others = group
        try:
            generated = _graph(first)
            weights = _weights(first, generated)
        except InputError as error:
            raise InputError(f"{error.cause} (instance {first.name})", error.path, error.line) from None
        yield from (_built(spec, generated, weights) for spec in [first, *others])


def graph_identity(spec: InstanceSpec) -> tuple[str, int]:
    return spec.family.name, spec.seed


def _graph(spec: InstanceSpec) -> Generated:
    family = spec.family
    if spec.file is not None:
        generated = Generated(graph_in(spec.file, spec.position, family))
    else:
        generated = families.generate(str(family.generator), spec.parameters, spec.seed, family.folder)
    return families.apply_reduction(family.reduction, generated.graph) if family.reduction else generated


def _weights(spec: InstanceSpec, generated: Generated) -> Floats:
    if not isinstance(spec.family.weights, Path):
        return families.make_weights(spec.family.weights, generated.graph, spec.seed)
    notes: list[str] = []
    weights = formats.read_weights(spec.family.weights, generated.graph.labels, notes)
    for note in notes:
        print(note, file=sys.stderr)
    return weights


def _built(spec: InstanceSpec, generated: Generated, weights: Floats) -> BuiltInstance:
    family, instance = spec.family, generated.graph.instance(weights, spec.faults)
    graph_key = digest(instance.edges.astype("<i8").tobytes(), instance.weights.astype("<f8").tobytes())
    parameters = dict(spec.parameters)
    if family.generator:
        parameters = families.check_parameters(family.generator, parameters, family.folder)
    drawable = instance.n <= DRAWABLE_VERTICES and len(instance.edges) <= DRAWABLE_EDGES
    record = InstanceRecord(
        family=family.name,
        instance=spec.name,
        key=digest(graph_key, spec.faults),
        graph_key=graph_key,
        generator=family.generator or "files",
        parameters=parameters | ({"reduction": family.reduction} if family.reduction else {}),
        seed=spec.seed,
        weights="file" if isinstance(family.weights, Path) else family.weights,
        weighted=not instance.is_unweighted,
        faults=spec.faults,
        vertices=instance.n,
        edges=len(instance.edges),
        edge_list=instance.edges.tolist() if drawable else None,
        facts=generated.facts_for(instance),
    )
    return BuiltInstance(record, instance, generated.graph.labels, generated.certificate)
