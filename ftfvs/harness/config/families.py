"""One entry under a config's `families`."""

import math
import os
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

from ftfvs import families
from ftfvs.errors import InputError, unknown_name
from ftfvs.formats.registry import check_format
from ftfvs.harness.config.file_patterns import expanded, matching_files
from ftfvs.harness.config.settings import FamilyEntry, Limits, check_run_count
from ftfvs.harness.config.yaml_file import Document

_ONLY_WITH = {"generator": ("parameters", "count"), "files": ("format", "simplify")}

Keys = dict[str, Any]


def resolve_family(
    document: Document, name: str, given: Keys, solvers: Sequence[str], limits: Limits
) -> tuple[FamilyEntry, Keys]:
    """The entry, and its keys with the defaults filled in."""
    place, folder = ("families", name), document.path.parent.absolute()
    if ("generator" in given) == ("files" in given):
        raise document.error(place, "give either 'generator' or 'files'")
    for kind, its_keys in _ONLY_WITH.items():
        for key in its_keys:
            if key in given and kind not in given:
                raise document.error((*place, key), f"this key goes only with {kind!r}")
    for index, solver in enumerate(given.get("solvers", [])):
        if solver not in solvers:
            raise document.error((*place, "solvers", index), unknown_name("solver", solver, solvers))
    if given.get("reduction") not in (None, *families.REDUCTIONS):
        cause = unknown_name("reduction", given["reduction"], families.REDUCTIONS)
        raise document.error((*place, "reduction"), cause)
    with document.blaming(*place, "weights"):
        weights = _weights(given.get("weights", "unit"), folder)
    keys: Keys = {key: given[key] for key in ("generator", "reduction") if key in given}
    keys["faults"] = [int(faults) for faults in _listed(given.get("faults", 1))]
    keys["solvers"] = list(given.get("solvers", solvers))
    if "files" in given:
        if "format" in given:
            with document.blaming(*place, "format"):
                keys["format"] = check_format(given["format"])
        keys["simplify"] = given.get("simplify", False)
        with document.blaming(*place, "files"):
            patterns = expanded(given["files"], folder)
            source: Keys = {"files": matching_files(patterns, folder)}
        written: Keys = {"files": patterns}
    else:
        keys["count"] = int(given.get("count", 1))
        written = {"parameters": given.get("parameters") or {}}
        source = {"combinations": _combinations(document, name, keys, written["parameters"])}
    entry = FamilyEntry(
        name=name,
        weights=weights if weights in families.WEIGHT_SCHEMES else folder / weights,
        limits=Limits(**vars(limits) | given.get("limits", {})),
        folder=folder,
        **keys,
        **source,
    )
    return entry, keys | written | {"weights": weights, "limits": vars(entry.limits)}


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _weights(value: str, folder: Path) -> str:
    if value in families.WEIGHT_SCHEMES:
        return value
    (path,) = expanded(value, folder)
    if not os.path.isfile(folder / path):
        cause = unknown_name("weight scheme", value, families.WEIGHT_SCHEMES)
        raise InputError(f"{cause}, and there is no such file")
    return path


def _combinations(document: Document, name: str, keys: Keys, parameters: Keys) -> list[Keys]:
    place, generator, folder = ("families", name), keys["generator"], document.path.parent
    with document.blaming(*place, "generator"):
        recipe = families.find_generator(generator, folder)
    for key in parameters:
        if recipe.keys is not None and key not in recipe.keys:
            raise document.error((*place, "parameters", key), unknown_name("key", key, recipe.keys))
    defaults = {key: declared.default for key, declared in (recipe.keys or {}).items()}
    lists = [_listed(value) for value in parameters.values()]
    combinations = []
    with document.blaming(*place, "parameters"):
        check_run_count(math.prod(map(len, [*lists, keys["faults"], keys["solvers"]])) * keys["count"])
        for values in product(*lists):
            typed = families.check_parameters(generator, dict(zip(parameters, values, strict=True)), folder)
            if "reduction" in keys and (size := families.estimate_size(generator, typed, folder)):
                families.reduced_size(keys["reduction"], size)
            # Spelling a default out must not change an instance's name or seed.
            combinations.append({k: v for k, v in typed.items() if k not in defaults or defaults[k] != v})
    return combinations
