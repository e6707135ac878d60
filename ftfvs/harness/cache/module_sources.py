"""A module's source with all that it imports, found without running any of it."""

import ast
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

from ftfvs.harness.digests import file_digest
from ftfvs.solvers import BUILT_IN

# These reach every solver by name. Holding a module does not make them part of it; calling them does.
_FACADES = ("ftfvs", "ftfvs.solvers")
# A user's code talks to us through these. What they do for it is stable, so an edit to them reruns nothing.
_INTERFACE = {"ftfvs", *(f"ftfvs.{name}" for name in ("control", "errors", "instance", "result", "verify"))}
INTERFACE_VERSION = "interface 1"  # stands in for their digests
_MAPPED = ("ftfvs.generators", "ftfvs.workflow", "ftfvs.config")  # in a checkout, not inside ftfvs/


def locate(module: str, folders: Sequence[Path] = ()) -> ModuleSpec | None:
    """Where `module` would be imported from, with `folders` first on the path."""
    parent, _, name = module.rpartition(".")
    if parent and module not in _MAPPED:
        package = locate(parent, folders)
        places = package and package.submodule_search_locations
        return PathFinder.find_spec(name, list(places)) if places else None
    local = None if parent else PathFinder.find_spec(module, [str(folder) for folder in folders])
    if local is not None and local.origin is not None and module != "ftfvs":
        return local
    with suppress(ImportError, ValueError):
        return find_spec(module) or local
    return local


def module_sources(module: str, folders: Sequence[Path] = ()) -> dict[str, str]:
    """A digest for each module that it reaches, and a version for each installed library."""
    walk = _Walk(folders, own={"ftfvs", module.partition(".")[0]})
    walk.visit(module)
    return walk.found


def script_sources(script: Path, folders: Sequence[Path] = ()) -> dict[str, str]:
    """The same for what a script imports."""
    walk = _Walk([script.parent, *folders], own={"ftfvs"})
    walk.follow(script, package="")
    return walk.found


def library_version(name: str) -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(name)
    return " ".join(metadata.version(package) for package in sorted(set(_providers().get(name, []))))


@cache
def _providers() -> dict[str, list[str]]:
    return dict(metadata.packages_distributions())


class _Walk:
    def __init__(self, folders: Sequence[Path], own: set[str]) -> None:
        self.found: dict[str, str] = {}
        self._folders = folders
        self._own = own
        self._seen: set[str] = set()

    def visit(self, module: str) -> None:
        top = module.partition(".")[0]
        if module in self._seen or top in sys.stdlib_module_names:
            return
        self._seen.add(module)
        if top not in self._own and self._is_library(top):
            self.found[top] = self.found.get(top) or library_version(top)
            return
        parent = module.rpartition(".")[0]
        if parent and parent not in _FACADES:
            self.visit(parent)
        spec = locate(module, self._folders)
        if spec is not None and spec.origin is not None and Path(spec.origin).is_file():
            self.found[module] = file_digest(Path(spec.origin))
            self.follow(Path(spec.origin), parent if spec.submodule_search_locations is None else module)
        if module in _FACADES:
            for solver in BUILT_IN.values():
                self.visit(solver.target.partition(":")[0])

    def follow(self, source: Path, package: str) -> None:
        is_users = package.partition(".")[0] != "ftfvs"
        for module, name in _imports(source, package):
            is_submodule = name is not None and locate(f"{module}.{name}", self._folders) is not None
            imported = f"{module}.{name}" if is_submodule else module
            if is_users and imported in _INTERFACE:
                self.found.setdefault(imported, INTERFACE_VERSION)
                if (imported == "ftfvs" and name in ("solve", "*")) or _may_call_solve(source):
                    self.visit("ftfvs")
            else:
                self.visit(imported)

    def _is_library(self, top: str) -> bool:
        spec = locate(top, self._folders)
        places = [] if spec is None else [spec.origin or "", *(spec.submodule_search_locations or [])]
        return any({"site-packages", "dist-packages"} & set(Path(place).parts) for place in places)


def _may_call_solve(source: Path) -> bool:
    text = source.read_text(encoding="utf-8", errors="replace")
    package = "|".join(["ftfvs", *re.findall(r"\bftfvs\s+as\s+(\w+)", text)])
    return bool(re.search(rf"\b({package})\s*\.\s*solve|\b(getattr|vars)\(\s*({package})\b", text))


def _imports(source: Path, package: str) -> Iterator[tuple[str, str | None]]:
    """Each imported module, with the name taken from it. Imports inside functions count."""
    statements = list(_parsed(source.read_bytes()) if source.suffix == ".py" else [])
    for node in statements:
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from ((module, alias.name) for alias in node.names)
        elif isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
            statements += node.orelse
        else:
            statements += (child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr))


@cache
def _parsed(source: bytes) -> Sequence[ast.AST]:
    with suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
        return ast.parse(source).body
    return []
