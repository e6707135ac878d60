"""A result folder that the first release left half done resumes."""

import subprocess
import sys

import pytest

from ftfvs.errors import InputError
from ftfvs.harness.git import run_git
from tests.harness.experiments import EVERYTHING, carry_out
from tests.support import ROOT

RELEASE = "3a1a954"
CONFIG = """\
solvers:
  script: {command: [sh, solver.sh]}
  typed: {function: "typed:solve"}
  facade: {function: "facade:solve"}
families:
  random: {generator: gnm, parameters: {n: 6, m: 8}, count: 2, weights: uniform, faults: [0, 1]}
  lab: {files: "*.txt"}
"""
BODY = """
def solve(instance, control):
    with open("calls.log", "a") as log:
        print("called", file=log)
    return range(instance.n)
"""
FILES = {
    "experiment.yaml": CONFIG,
    "solver.sh": f"echo called >>calls.log\n{EVERYTHING}",
    "typed.py": "from ftfvs.control import Control\nfrom ftfvs.verify import offending_cycle\n" + BODY,
    "facade.py": "import ftfvs\nfrom ftfvs import result\n" + BODY,
    "one.txt": "b c\nc a\na b\nb 007\n",
}
# With that release's modules: build the instances, and make three of each solver's five runs.
HALF = """
from dataclasses import replace
from pathlib import Path
from ftfvs.harness import board, config, jobs, plan, solving
whole = plan.make_plan(config.load_config(Path("experiment.yaml")), Path("out"))
board.publish(whole)
jobs.generate_shard(whole, 0, 1)
for solver, runs in whole.pending.items():
    solving.solve_shard(replace(whole, pending={solver: runs[:3]}), solver, 0, 1)
"""


def test_a_users_own_runs_are_not_repeated(tmp_path):
    old, lab = tmp_path / "old", tmp_path / "lab"
    try:
        run_git(ROOT, "archive", "--prefix=old/", "--output", str(tmp_path / "old.tar"), RELEASE)
    except InputError:
        pytest.skip("this needs the project's git history")
    subprocess.run(["tar", "xf", "old.tar"], cwd=tmp_path, check=True)
    for name in ("config", "generators", "workflow"):
        (old / name).rename(old / "ftfvs" / name)
    lab.mkdir()
    for name, text in FILES.items():
        (lab / name).write_text(text)
    subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path[0] = {str(old)!r}{HALF}"], cwd=lab, check=True
    )
    assert len((lab / "calls.log").read_text().split()) == 9
    assert [run.status for run in carry_out(lab, CONFIG).runs] == ["feasible"] * 15
    assert len((lab / "calls.log").read_text().split()) == 15
    assert not list(lab.rglob("*.pickle"))
