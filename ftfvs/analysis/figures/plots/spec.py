"""One entry of `plots:`, read from a manifest that may be a stranger's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from ftfvs.errors import InputError


@dataclass(frozen=True)
class PlotSpec:
    kind: str
    x: str
    y: str | None = None
    hue: str | None = None
    facet: str | None = None
    log: Sequence[str] = ()
    average: str = "median"
    families: Sequence[str] = ()
    solvers: Sequence[str] = ()
    xlabel: str | None = None
    ylabel: str | None = None
    caption: str | None = None

    @classmethod
    def of(cls, keys: Any) -> "PlotSpec":
        if error := next(_validator().iter_errors(keys), None):
            raise InputError(f"not a valid plot: {error.message[:200]}")
        lists = {key: [keys[key]] for key in ("log", "families", "solvers") if isinstance(keys.get(key), str)}
        return cls(**{"average": "mean" if keys["kind"] == "bar" else "median", **keys, **lists})

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.x, self.y, self.hue, self.facet))))


@cache
def _validator() -> Any:
    import yaml  # needed only by an experiment with plots
    from jsonschema import Draft202012Validator

    text = files("ftfvs.workflow").joinpath("schemas/plots.schema.yaml").read_text(encoding="utf-8")
    return Draft202012Validator(yaml.safe_load(text)["additionalProperties"])
