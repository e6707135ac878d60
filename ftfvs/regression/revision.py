"""A git revision's files in a folder of their own. The repository is only read."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ftfvs.harness.git import run_git


def find_repository(folder: Path) -> Path:
    cause = "not in a git repository; to compare two solvers of a config instead, give --solvers OLD NEW"
    return Path(run_git(folder, "rev-parse", "--show-toplevel", failure=cause)).resolve()


def find_commit(repository: Path, revision: str) -> str:
    arguments = ["rev-parse", "--verify", "--quiet", "--end-of-options"]
    cause = f"git knows no commit {revision!r} here; a shallow clone may have to fetch it"
    named = run_git(repository, *arguments, revision, failure=cause)
    return run_git(repository, *arguments, f"{named}^{{commit}}", failure=cause)


@contextmanager
def exported(repository: Path, commit: str) -> Iterator[Path]:
    """Through an index of its own: `git worktree` would register itself, and `git archive` omits files."""
    with tempfile.TemporaryDirectory(prefix="ftfvs-base-") as scratch:
        tree, index = Path(scratch).resolve() / "tree", Path(scratch) / "index"
        tree.mkdir()
        own_index = {"GIT_INDEX_FILE": str(index)}
        off = ["core.splitIndex", "core.sparseCheckout", "core.fsmonitor"]
        settings = [word for key in off for word in ("-c", f"{key}=false")]
        settings += ["-c", f"core.hooksPath={os.devnull}"]
        run_git(repository, *settings, "read-tree", commit, environment=own_index)
        run_git(repository, *settings, "checkout-index", "--all", f"--prefix={tree}/", environment=own_index)
        yield tree
