"""Fetch a source once. The cache holds only whole, checked sources, so later runs need no network."""

import fcntl
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ftfvs.errors import InputError
from ftfvs.harness.config.loading import load_config
from ftfvs.harness.config.settings import Config
from ftfvs.harness.sources.download import download
from ftfvs.harness.sources.git_commit import fetch_commit, write_commit
from ftfvs.harness.sources.reference import DataSource, TransferError
from ftfvs.harness.sources.unpacking import TreeWriter, unpack

RETRY_SECONDS = (1, 2, 4)  # the wait before each further attempt


def missing_sources(config: Config) -> list[DataSource]:
    """Those whose families were loaded without their files."""
    waiting = [family.source for family in config.families.values() if family.source and not family.files]
    return list({source.key: source for source in waiting}.values())


def fetch_sources(config: Config) -> Config:
    """The config with the files of all its families."""
    missing = missing_sources(config)
    for source in missing:
        fetch_source(source)
    return load_config(config.path) if missing else config


def fetch_source(source: DataSource) -> None:
    if source.folder.is_dir():
        return
    scratch = source.folder.with_name(f".{source.key}.partial")
    try:
        scratch.parent.mkdir(parents=True, exist_ok=True)
        with open(scratch.with_suffix(".lock"), "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # another experiment may be fetching the same
            if not source.folder.is_dir():
                print(f"fetching {source}", file=sys.stderr)
                try:
                    _fetch_into(source, scratch).rename(source.folder)
                finally:
                    shutil.rmtree(scratch, ignore_errors=True)
    except InputError as error:
        raise InputError(f"cannot fetch {source}: {error.cause}") from None
    except OSError as error:
        raise InputError(f"cannot fetch {source} into {scratch.parent}: {error}") from None


def _fetch_into(source: DataSource, scratch: Path) -> Path:
    received, files = scratch / "received", scratch / "files"
    _transfer(fetch_commit if source.kind == "git" else download, source, received)
    tree = TreeWriter(files)
    if source.kind == "git":
        write_commit(source, received, tree)
    else:
        unpack(received, source.file_name, tree)
    tree.finish()
    return files


def _transfer(attempt: Callable[[DataSource, Path], None], source: DataSource, target: Path) -> None:
    for wait in (*RETRY_SECONDS, None):
        with suppress(FileNotFoundError):
            shutil.rmtree(target.parent)  # what the last attempt, or a killed process, left
        target.parent.mkdir()
        try:
            return attempt(source, target)
        except TransferError as error:
            if wait is None:
                raise InputError(f"{error.cause} (tried {len(RETRY_SECONDS) + 1} times)") from None
            print(f"{error.cause}; trying again in {wait} s", file=sys.stderr)
            time.sleep(wait)
