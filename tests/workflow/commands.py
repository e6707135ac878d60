"""Start the real Snakemake, or `ftfvs`, as a user would, on at most two cores."""

import os
import subprocess
import sys
from types import SimpleNamespace

from tests.support import ROOT

SNAKEFILE = ROOT / "Snakefile"


def start(folder, *arguments):
    def keep_two_cores():
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])

    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=keep_two_cores if hasattr(os, "sched_setaffinity") else None,
    )


def finish(process):
    out, err = process.communicate(timeout=300)
    return SimpleNamespace(status=process.returncode, out=out, err=err)


def snakemake(folder, *options, status=0):
    """On the config mine.yaml."""
    given = ["--snakefile", SNAKEFILE, "--configfile", "mine.yaml", "--scheduler", "greedy"]
    return _expect(status, finish(start(folder, "snakemake", *given, *options)))


def ftfvs(folder, *arguments, status=0):
    return _expect(status, finish(start(folder, "ftfvs", *arguments)))


def _expect(status, done):
    assert done.status == status, done.out + done.err
    return done


def rules_in(dot):
    return {line.split('"')[1].partition("\\n")[0] for line in dot.splitlines() if "[label =" in line}
