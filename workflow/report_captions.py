"""Captions for `snakemake --report`, which takes them as files of reStructuredText."""

import re
import tempfile
from pathlib import Path
from typing import Any


def escape_rst(text: str) -> str:
    """It also keeps Jinja from reading any of the text."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))


def caption_file(workflow: Any, text: str) -> str:
    """A job's outputs cannot share a template and differ in caption, so each gets a temporary file."""
    descriptor, path = tempfile.mkstemp(".rst", dir=Path(workflow.snakemake_tmp_dir))
    with open(descriptor, "w", encoding="utf-8") as file:
        file.write(escape_rst(text))
    return path
