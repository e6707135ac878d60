"""One entry under a config's `solvers`."""

import os
import re
from pathlib import Path
from typing import Any

from ftfvs.errors import InputError, unknown_name
from ftfvs.harness.cache.module_sources import locate
from ftfvs.harness.cache.solver_keys import find_program
from ftfvs.harness.config.file_patterns import expanded, matching_files
from ftfvs.harness.config.settings import SolverEntry
from ftfvs.harness.config.yaml_file import Document
from ftfvs.solvers import BUILT_IN, check_options, find_solver

_KINDS = ("solver", "command", "function")
_SCRIPT = re.compile(r"[^-{][^{]*\.(py|sh|bash|jl|[rR]|rb|pl|js|lua)")
_INTERPRETER = re.compile(r"(python|pypy)[\d.]*|(ba|da|z)?sh|julia|Rscript|ruby|perl|node|lua")
_HIDDEN_NAMES = re.compile(r"import\s+\*|__getattr__|globals\(|setattr\(|exec\(")


def resolve_solver(
    document: Document, name: str, given: dict[str, Any]
) -> tuple[SolverEntry, dict[str, Any]]:
    """The entry, and its keys with the defaults filled in."""
    folder = document.path.parent.absolute()
    kinds = [kind for kind in _KINDS if kind in given]
    if len(kinds) > 1:
        raise document.error(
            ("solvers", name, kinds[1]), f"give either {kinds[0]!r} or {kinds[1]!r}, not both"
        )
    keys = {kind: given[kind] for kind in kinds} or {"solver": name}
    options, proves = given.get("options") or {}, False
    with document.blaming("solvers", name, *kinds):
        if "command" in keys:
            _check_program(keys["command"][0], folder)
            _check_script(keys["command"], folder)
        elif "function" in keys:
            _check_function(keys["function"], folder)
        else:
            proves = find_solver(keys["solver"]).exact
    with document.blaming("solvers", name, "options"):
        check_options(keys.get("solver", ""), options)
    keys |= {"options": options, "exact": given.get("exact", proves)}
    if keys["exact"] and not proves and keys.get("solver") in BUILT_IN:
        raise document.error(("solvers", name, "exact"), f"{keys['solver']} proves no optimum")
    with document.blaming("solvers", name, "depends"):
        patterns = expanded(given.get("depends", []), folder)
        depends = [path for pattern in patterns for path in matching_files([pattern], folder).values()]
    entry = SolverEntry(name=name, depends=depends, folder=folder, **keys)
    return entry, keys | ({"depends": patterns} if patterns else {})


def _check_program(program: str, folder: Path) -> None:
    if find_program(program, folder) is not None:
        return
    if not os.path.isfile(folder / program):
        raise InputError(f"there is no program {program!r} (paths start at the config's folder, {folder})")
    if not os.access(folder / program, os.X_OK):
        raise InputError(f"{program!r} is not executable; put its interpreter first, or use chmod +x")
    raise InputError(f"{program!r} is not on the PATH; write './{program}'")


def _check_script(command: list[str], folder: Path) -> None:
    program, script, *_ = [*command, ""]
    path = folder / script
    if _INTERPRETER.fullmatch(Path(program).name) and _SCRIPT.fullmatch(script) and not os.path.exists(path):
        beside = [str(Path(script).parent / other.name) for other in path.parent.glob(f"*{path.suffix}")]
        cause = unknown_name("script", script, beside) if beside else f"there is no script {script!r}"
        raise InputError(f"{cause} (paths start at the config's folder, {folder})")


def _check_function(target: str, folder: Path) -> None:
    """From the text alone, since importing a half-finished solver is not safe here."""
    module, _, function = target.partition(":")
    spec = locate(module, [folder])
    if spec is None:
        raise InputError(f"there is no module {module!r}, beside the config or installed")
    if spec.origin and spec.origin.endswith(".py") and os.access(spec.origin, os.R_OK):
        source = Path(spec.origin).read_text(encoding="utf-8", errors="replace")
        defined = re.findall(r"^def (\w+)", source, re.MULTILINE)
        if defined and function not in re.findall(r"\w+", source) and not _HIDDEN_NAMES.search(source):
            raise InputError(unknown_name(f"function of {module}", function, defined))
