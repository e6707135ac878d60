"""Show that a real SLURM gives the same answers as a local run: `sudo python -m benchmarks.slurm`.

It starts a one-node SLURM of its own, and stops it again.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.loopback_slurm import loopback_slurm
from ftfvs.records import read_experiment

ROOT = Path(__file__).absolute().parent.parent
CONFIG = """\
limits: {seconds: 30, memory_mb: 1000}
solvers:
  approx: {}
  ilp: {}
  greedy: {command: [python3, greedy_command.py]}
families:
  sparse: {generator: gnm, parameters: {n: [20, 30], m: 45}, count: 4}
  weighted: {generator: regular, parameters: {n: 20, degree: 3}, count: 4, weights: uniform}
"""
FTFVS = ["ftfvs", "run", "small.yaml", "--output"]
SNAKEMAKE = ["snakemake", "--snakefile", str(ROOT / "Snakefile"), "--configfile", "small.yaml"]
NO_ACCOUNTS = ["--slurm-status-command", "squeue"]
SLURM = ["--jobs", "2", "--slurm-init-seconds-before-status-checks", "5", *NO_ACCOUNTS]
PROFILE = str(ROOT / "workflow" / "profiles" / "slurm")
ON_SLURM = {
    "by-ftfvs": [*FTFVS, "by-ftfvs", "--", "--workflow-profile", "slurm", *SLURM],
    "by-snakemake": [*SNAKEMAKE, "--config", "output=by-snakemake", "--profile", PROFILE, *SLURM],
}


def answers(folder: Path, output: str, arguments: list[str]) -> dict[tuple[str, str], Any]:
    command = [sys.executable, "-m", *arguments]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    experiment = read_experiment(folder / output)
    keys = {record.instance: record.key for record in experiment.instances}
    return {
        (run.instance, run.solver): (keys[run.instance], run.status, run.solution, run.weight)
        for run in experiment.runs
    }


def main() -> int:
    with tempfile.TemporaryDirectory() as daemons, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "small.yaml").write_text(CONFIG)
        (folder / "greedy_command.py").write_bytes((ROOT / "examples/greedy_command.py").read_bytes())
        local = answers(folder, "local", [*FTFVS, "local"])
        with loopback_slurm(Path(daemons)):
            remote = {name: answers(folder, name, arguments) for name, arguments in ON_SLURM.items()}
            listing = ["squeue", "--states=all", "--format=%.5i %.10T %.10l %.10m %k"]
            jobs = subprocess.run(listing, check=True, capture_output=True, text=True).stdout
    print(jobs)
    for name, runs in remote.items():
        differing = sorted(key for key in local.keys() | runs.keys() if local.get(key) != runs.get(key))
        print(f"{name}: {len(runs)} runs on SLURM, {len(differing)} differ from the local run", *differing)
    solved = all(status in ("optimal", "feasible") for _, status, *_ in local.values())
    return int(not solved or "COMPLETED" not in jobs or any(runs != local for runs in remote.values()))


if __name__ == "__main__":
    sys.exit(main())
