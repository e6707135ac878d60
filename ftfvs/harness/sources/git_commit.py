"""One attempt to fetch a commit. Its files are taken byte for byte, past any filter, attribute or hook."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from ftfvs.errors import InputError
from ftfvs.harness.git import run_git
from ftfvs.harness.sources.download import SILENT_SECONDS
from ftfvs.harness.sources.reference import DataSource, TransferError
from ftfvs.harness.sources.unpacking import TreeWriter

_ENVIRONMENT = {
    "GIT_TERMINAL_PROMPT": "0",
    "GIT_HTTP_LOW_SPEED_LIMIT": "1",
    "GIT_HTTP_LOW_SPEED_TIME": str(SILENT_SECONDS),
    "LC_ALL": "C",
}
_PROTOCOLS = "file:git:http:https:ssh"  # others can run a command that the address names
_NO_SINGLE_COMMIT = re.compile(r"not our ref|unadvertised object|does not support shallow|find remote ref")
_LASTING = re.compile(r"not found|not appear to be a git|not allowed|Authentication|read Username|denied")
_LINK_MODE = "120000"


def fetch_commit(source: DataSource, repository: Path) -> None:
    own = {"GIT_DIR": str(repository)}  # inside a git hook, the environment names the user's repository
    run_git(repository.parent, "init", "--quiet", "--bare", "--template=", environment=own)
    failure = _fetch(repository, "--depth=1", "--", source.address, source.checksum)
    if _NO_SINGLE_COMMIT.search(failure):  # some servers hand out only whole branches
        failure = _fetch(repository, "--", source.address, "+refs/*:refs/fetched/*")
    if failure:
        raise (InputError if _LASTING.search(failure) else TransferError)(f"git: {failure}")
    try:
        run_git(repository, "cat-file", "-e", f"{source.checksum}^{{commit}}", environment=own)
    except InputError:
        raise InputError(f"the repository has no commit {source.checksum}") from None


def write_commit(source: DataSource, repository: Path, tree: TreeWriter) -> None:
    own = {"GIT_DIR": str(repository)}
    listing = run_git(repository, "ls-tree", "-r", "-z", source.checksum, environment=own)
    command = ["git", "cat-file", "--batch"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | own
    ) as git:
        assert git.stdin and git.stdout
        for entry in filter(None, listing.split("\0")):
            description, name = entry.split("\t", 1)
            mode, kind, blob = description.split()
            if kind != "blob":  # a submodule
                continue
            git.stdin.write(f"{blob}\n".encode())
            git.stdin.flush()
            size = int(git.stdout.readline().split()[2])
            if mode == _LINK_MODE:
                target = os.fsdecode(git.stdout.read(size))
                with suppress(InputError):  # a link to the outside is left out
                    tree.add_link(name, target)
            else:
                tree.add_file(name, size, git.stdout)
            git.stdout.read(1)


def _fetch(repository: Path, *arguments: str) -> str:
    """Why it failed, or nothing. A terminal sees all of the progress, and a log only its end."""
    environment = {"GIT_ALLOW_PROTOCOL": _PROTOCOLS, **os.environ, **_ENVIRONMENT, "GIT_DIR": str(repository)}
    command = ["git", "fetch", "--progress", "--no-tags", "--no-recurse-submodules", *arguments]
    complaints = []
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment, errors="replace"
    ) as git:
        for line in map(str.strip, git.stderr or ()):
            if not line.startswith(("Receiving", "Unpacking")):
                complaints += [line] if line.startswith(("fatal:", "error:", "ssh:")) else []
            elif line.endswith("done.") or sys.stderr.isatty():
                print(line, end="\n" if line.endswith("done.") else "\r", file=sys.stderr)
    return ("; ".join(dict.fromkeys(complaints)) or "the fetch failed") if git.returncode else ""
