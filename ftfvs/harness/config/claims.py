"""Check the names in a config's claims, so that a slip shows before the first run and not after the last."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from ftfvs.errors import unknown_name
from ftfvs.harness.config.settings import Config
from ftfvs.harness.config.solvers import expand_sweeps
from ftfvs.harness.config.yaml_file import Document
from ftfvs.names.columns import CSV_COLUMNS, MEASURES

_BUILT_IN_NAME = re.compile(r"\d+[a-z]?")
_MISSPELT = 0.7  # a name this similar to a measure's is taken for a slip, and any other for a counter


def check_claims(document: Document, config: Config) -> None:
    for name, claim in document.values.get("claims", {}).items():
        place = ("claims", name)
        if _BUILT_IN_NAME.fullmatch(name):
            raise document.error(place, "numbers name the built-in claims; give this one a name with a word")
        if "at_most" not in claim and "at_least" not in claim:
            raise document.error(place, "a claim needs `at_most` or `at_least`")
        if "at_most" in claim and claim.get("at_least", claim["at_most"]) > claim["at_most"]:
            raise document.error(place, "`at_least` is above `at_most`, so the claim could never hold")
        _check_measure(document, place, claim["measure"])
        _check_scope(document, place, claim, config)


def _check_measure(document: Document, place: tuple[str, str], measure: str) -> None:
    """Counters are known only after the runs. The analysis reports one that no run has."""
    if measure in MEASURES or measure.startswith("counter_"):
        return
    if measure in CSV_COLUMNS or get_close_matches(measure.lower(), MEASURES, cutoff=_MISSPELT):
        hint = f"for a counter of that name, write counter_{measure}"
        raise document.error((*place, "measure"), f"{unknown_name('measure', measure, MEASURES)}; {hint}")


def _check_scope(
    document: Document, place: tuple[str, str], claim: Mapping[str, Any], config: Config
) -> None:
    meant = set(expand_sweeps([claim["solver"]], config.solvers.values())) & config.solvers.keys()
    if not meant:
        cause = unknown_name("solver", claim["solver"], {*document.values["solvers"], *config.solvers})
        raise document.error((*place, "solver"), cause)
    families = claim.get("families", [])
    for family in [families] if isinstance(families, str) else families:
        if family not in config.families:
            raise document.error((*place, "families"), unknown_name("family", family, config.families))
        if meant.isdisjoint(config.families[family].solvers):
            cause = f"the family {family!r} does not run the solver {claim['solver']!r}"
            raise document.error((*place, "families"), cause)
