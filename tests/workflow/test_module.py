"""Another Snakefile uses ours as a module."""

from tests.harness.experiments import EVERYTHING
from tests.workflow.commands import SNAKEFILE, finish, start

PARENT = """\
module experiment:
    snakefile: {snakefile!r}
    config: {config!r}
    prefix: "study"

rule mine:
    input: "study/out/records.jsonl.gz"
    output: "lines.txt"
    run: shell("gzip -dc {{input}} | wc -l >{{output}}")

use rule * from experiment as ftfvs_*

use rule solve_all from experiment as ftfvs_solve_all with:
    priority: 1
"""
CONFIG = {
    "output": "out",
    "solvers": {"all": {"command": ["sh", "solver.sh"]}},
    "families": {"ring": {"generator": "cycle", "parameters": {"n": [3, 4]}}},
}


def run_parent(folder, config, *options):
    (folder / "Snakefile").write_text(PARENT.format(snakefile=str(SNAKEFILE), config=config))
    return finish(start(folder, "snakemake", "--cores", "1", "--scheduler", "greedy", *options))


def test_a_module_has_its_own_config_and_leaves_the_directory_and_the_target_alone(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/solver.sh").write_text(EVERYTHING)
    done = run_parent(tmp_path, CONFIG, "--directory", "work")
    assert done.status == 0, done.err
    assert int((tmp_path / "work/lines.txt").read_text()) == 5  # a header, two instances and two runs
    assert {path.name for path in (tmp_path / "work").iterdir()} == {
        ".snakemake",
        "lines.txt",
        "solver.sh",
        "study",
    }
    assert not (tmp_path / "work/study/out/tables").exists()


def test_a_module_without_a_config_is_refused(tmp_path):
    done = run_parent(tmp_path, {}, "--dry-run")
    assert done.status == 2 and "the module needs an experiment" in done.err
