"""The instance families by name: find one, check its parameters, build it, reduce it, weigh it.

A package adds its own through the entry point group `ftfvs.generators`.
"""

from collections.abc import Collection, Mapping
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from ftfvs.errors import InputError, unknown_name
from ftfvs.families.spec import CERTIFICATE_VERSION, Generated, GeneratorSpec, Size
from ftfvs.instance import Floats, Instance, LabelledGraph

# Each is the module of that name in `ftfvs.generators`, with `_` for `-`.
BUILT_IN = (
    "gnp",
    "gnm",
    "regular",
    "preferential",
    "geometric",
    "grid",
    "multigraph",
    "wheel",
    "cycle",
    "planted",
    "hub-paths",
    "tight",
    "vc-reduction",
    "real",
)
REDUCTIONS = ("vertex-cover", "complement-vertex-cover")
WEIGHT_SCHEMES = ("unit", "uniform", "heavy-tailed", "degree")
LARGEST = Size(vertices=20_000_000, edges=50_000_000)


def generator_names() -> list[str]:
    """Ours, then those of installed packages. A package cannot replace one of ours."""
    return [*BUILT_IN, *sorted(entry_points(group="ftfvs.generators").names - set(BUILT_IN))]


def find_generator(name: str, folder: Path | None = None) -> GeneratorSpec:
    """`name` is built in, an entry point, or `module:function`, looked for in `folder` first."""
    if name in BUILT_IN:
        spec: GeneratorSpec = _module(name.replace("-", "_")).GENERATOR
    elif ":" in name:
        spec = _module("user_function").generator_of(name, folder)
    elif name in generator_names():
        spec = _module("user_function").generator_of(entry_points(group="ftfvs.generators")[name].value, None)
    else:
        raise InputError(unknown_name("generator", name, generator_names()))
    return spec


def check_parameters(name: str, parameters: Mapping[str, Any], folder: Path | None = None) -> dict[str, Any]:
    """The parameters typed and with their defaults; `InputError` when no graph has them. Builds nothing."""
    return _checked(name, find_generator(name, folder), parameters)[0]


def estimate_size(name: str, parameters: Mapping[str, Any], folder: Path | None = None) -> Size | None:
    """None for a user's generator. Builds nothing."""
    return _checked(name, find_generator(name, folder), parameters)[1]


def generate(
    name: str, parameters: Mapping[str, Any], seed: int = 0, folder: Path | None = None
) -> Generated:
    """The same arguments always give the same labels and edges, in the same order."""
    spec = find_generator(name, folder)
    return spec.build(_unsigned(seed), **_checked(name, spec, parameters)[0])


def reduced_size(reduction: str, size: Size) -> Size:
    """The size that `apply_reduction` gives a simple graph; `InputError` when that is too large."""
    if reduction not in REDUCTIONS:
        raise InputError(unknown_name("reduction", reduction, REDUCTIONS))
    n, m = size
    if reduction == "complement-vertex-cover":
        m = max(0, n * (n - 1) // 2 - m)
    reduced: Size = _module("vc_reduction").size_over(n, m)
    _refuse_if_too_large(reduced)
    return reduced


def apply_reduction(reduction: str, graph: LabelledGraph) -> Generated:
    """The paper's graph H over `graph`, made simple first, or over its complement."""
    simple = graph.simplified()
    reduced_size(reduction, Size(len(simple.labels), len(simple.edges)))
    module = _module("vc_reduction")
    if reduction == "complement-vertex-cover":
        simple = module.complement(simple)
    reduced: Generated = module.reduction_of(simple)
    return reduced


def make_weights(scheme: str, graph: LabelledGraph, seed: int = 0) -> Floats:
    """A positive whole weight for each vertex."""
    if scheme not in WEIGHT_SCHEMES:
        raise InputError(unknown_name("weight scheme", scheme, WEIGHT_SCHEMES))
    weights: Floats = getattr(_module("weights"), scheme.replace("-", "_"))(graph, _unsigned(seed))
    return weights


def check_solution(
    certificate: Mapping[str, Any] | None, instance: Instance, solution: Collection[int]
) -> dict[str, bool]:
    """The family's own checks of a verified solution; empty where it has none."""
    if certificate is None or certificate["kind"] != "vertex-cover" or instance.faults == 0:
        return {}
    if certificate["version"] != CERTIFICATE_VERSION:
        raise InputError(f"a certificate of version {certificate['version']!r} needs a newer ftfvs")
    return {"maps_to_cover": _module("vc_reduction").maps_to_cover(certificate, instance.edges, solution)}


def _checked(name: str, spec: GeneratorSpec, given: Mapping[str, Any]) -> tuple[dict[str, Any], Size | None]:
    try:
        parameters = _typed(spec, given)
        size = spec.size(**parameters)
        if size is not None:
            _refuse_if_too_large(size)
    except OverflowError:
        raise InputError(f"generator {name}: the graph would be far too large") from None
    except InputError as error:
        raise InputError(f"generator {name}: {error}") from None
    return parameters, size


def _typed(spec: GeneratorSpec, given: Mapping[str, Any]) -> dict[str, Any]:
    if spec.keys is None:
        return {str(name): value for name, value in given.items()}
    for name in given:
        if name not in spec.keys:
            raise InputError(unknown_name("key", name, spec.keys))
    for name, key in spec.keys.items():
        if name not in given and key.default is None:
            raise InputError(f"key {name} is missing ({key.meaning}: {key.domain()})")
    return {name: key.checked(name, given.get(name, key.default)) for name, key in spec.keys.items()}


def _refuse_if_too_large(size: Size) -> None:
    for count, limit, what in zip(size, LARGEST, Size._fields, strict=True):
        if count > limit:
            raise InputError(f"the graph would have {count:.3g} {what}; the limit is {limit:,}")


def _unsigned(seed: int) -> int:
    return seed % 2**64


def _module(name: str) -> ModuleType:
    # By name, because a type checker cannot see that generators/ is installed under ftfvs.
    return import_module(f"ftfvs.generators.{name}")
