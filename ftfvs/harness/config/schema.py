"""Check a config's shape against the shipped JSON Schema, and word its first fault."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from ftfvs.errors import unknown_name
from ftfvs.harness.config.yaml_file import Document, Place


def check_schema(document: Document) -> None:
    faults = [_worded(error) for error in _validator().iter_errors(document.values)]
    if faults:
        # A misspelt key also leaves a required one missing, and is the better thing to say.
        _, place, cause = min(faults, key=lambda fault: (fault[0], document.lines.get(fault[1], 0)))
        raise document.error(place, cause)


@cache
def _validator() -> Draft202012Validator:
    text = files("ftfvs.workflow").joinpath("schemas/config.schema.yaml").read_text(encoding="utf-8")
    return Draft202012Validator(yaml.safe_load(text))


def _worded(error: ValidationError) -> tuple[int, Place, str]:
    place: Place = tuple(error.absolute_path)
    schema: Any = error.schema
    value: Any = error.instance
    if error.validator == "additionalProperties":
        key = next(key for key in value if key not in schema["properties"])
        return 0, (*place, key), unknown_name("key", key, schema["properties"])
    if error.validator == "required":
        key = next(key for key in schema["required"] if key not in value)
        return 2, place, f"the key {key!r} is missing"
    if error.validator == "enum":
        return 1, place, unknown_name("value", value, schema["enum"])
    found = "nothing" if value is None else json.dumps(value, ensure_ascii=False)[:60]
    return 1, place, f"expected {schema['description']}, found {found}"
