"""The one call of git."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

from ftfvs.errors import InputError


def run_git(
    folder: Path, *arguments: str, failure: str = "", environment: Mapping[str, str] | None = None
) -> str:
    """What it prints. When it fails, `InputError` says `failure`, or else git's own first line."""
    # A repository's own settings could name a program as its file monitor.
    command = ["git", "--no-optional-locks", "-c", "core.fsmonitor=false", "-C", str(folder), *arguments]
    try:
        done = subprocess.run(command, env={**os.environ, **(environment or {})}, capture_output=True)
    except FileNotFoundError:
        raise InputError("this needs git, which is not installed") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise InputError(f"{failure} ({said})" if failure and said else failure or f"git: {said}", folder)
    return os.fsdecode(done.stdout).removesuffix("\n")
