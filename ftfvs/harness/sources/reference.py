"""What a config's `source` names, and where its files lie once they are fetched."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Literal
from urllib.parse import unquote, urlsplit

from ftfvs.errors import InputError
from ftfvs.harness.digests import digest
from ftfvs.system import cache_folder

_URL_SCHEMES = ("https", "http", "file")


class TransferError(InputError):
    """A failure of the network or the server, which another attempt may not meet."""


@dataclass(frozen=True)
class DataSource:
    kind: Literal["git", "url"]
    address: str
    checksum: str  # the commit, or the file's SHA-256

    def __str__(self) -> str:
        address = re.sub(r"//[^/]*@", "//", self.address)  # without a password
        return f"{address} at {self.checksum[:7]}" if self.kind == "git" else address

    @property
    def file_name(self) -> str:
        """Of a download that is no archive."""
        name = PurePosixPath(unquote(urlsplit(self.address).path)).name
        return name if name.strip(".") and name.isprintable() else "download"

    @property
    def key(self) -> str:
        """It names the content, so a mirror finds the same files in the cache."""
        if self.kind == "git":
            return f"git-{self.checksum}"
        return f"sha256-{self.checksum}-{digest(self.file_name)[:8]}"

    @property
    def folder(self) -> Path:
        """It exists only when it is whole."""
        return Path(os.environ.get("FTFVS_SOURCES") or cache_folder() / "sources").absolute() / self.key


def parse_source(keys: Mapping[str, str], folder: Path) -> DataSource:
    """A repository on this machine may be given by its path from `folder`."""
    given = keys.keys() & {"git", "commit", "url", "sha256"}
    if given == {"git", "commit"}:
        remote = re.match(r"[^/]*:", keys["git"])
        address = keys["git"] if remote else os.path.normpath(folder / os.path.expanduser(keys["git"]))
        return DataSource("git", address, keys["commit"].lower())
    if given != {"url", "sha256"}:
        raise InputError("give either `git` and `commit`, or `url` and `sha256`")
    try:
        scheme = urlsplit(keys["url"]).scheme
    except ValueError as error:
        raise InputError(f"{keys['url']!r} is not a URL: {error}") from None
    if scheme not in _URL_SCHEMES:
        raise InputError(f"the URL must start with https://, http:// or file://, not as {keys['url']!r}")
    return DataSource("url", keys["url"], keys["sha256"].lower())
