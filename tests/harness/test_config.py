import pytest

from ftfvs.errors import InputError
from ftfvs.harness.config.loading import load_config, parse_config, shipped_config
from ftfvs.harness.config.settings import Limits
from ftfvs.harness.instances.building import build_instance, build_instances
from ftfvs.harness.instances.specs import plan_instances
from tests.harness.experiments import config_from

CLEAN = """\
seed: 1
limits: {seconds: 10, memory_mb: 1000}
solvers:
  approx: {}
  mine: {command: [sh, -c, cat]}
families:
  spärse:
    generator: gnm
    parameters: {n: [20, 40], m: 60}
    count: 5
"""
FILES = "solvers: [approx]\nfamilies:\n  lab:\n    files: {}\n"


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("seed", "sead", 1, "unknown key 'sead'; the nearest is 'seed'"),
        ("seconds", "second", 2, "limits.second: unknown key 'second'; the nearest is 'seconds'"),
        ("families", "famlies", 6, "the nearest is 'families'"),
        ("approx", "aprox", 4, "the nearest is 'approx'"),
        ("command", "comand", 5, "the nearest is 'command'"),
        ("gnm", "gmn", 8, "unknown generator 'gmn'"),
        ("m: 60", "mm: 60", 9, "the nearest is 'm'"),
        ("m: 60", "m: 600", 9, "gnm"),
        ("[20, 40]", "[20, 20]", 9, "different values"),
        ("[20, 40]", "1e12", 9, "the limit is"),
        ("count: 5", "count: 1e9", 9, "the limit is 1,000,000"),
        ("seed: 1", "repeats: 1e6", 7, "the limit is 1,000,000"),
        ("count: 5", "count: 0", 10, "1 or more, found 0"),
        ("count: 5", "solvers: [mien]", 10, "the nearest is 'mine'"),
        ("count: 5", "weights: unifrom", 10, "the nearest is 'uniform'"),
        ("count: 5", "reduction: cover", 10, "the nearest is 'vertex-cover'"),
        ("count: 5", "faults: [1, -1]", 10, "0 or more"),
        ("count: 5", "simplify: true", 10, "only with 'files'"),
        ("count: 5", "columns: [1, 2]", 10, "only with 'files'"),
        ("count: 5", "known: best.csv", 10, "there is no file 'best.csv'"),
        ("count: 5", "paired: {n: [9, 10], m: [3, 4]}", 10, "under 'parameters' too"),
        ("parameters: {n: [20, 40], m: 60}", "paired: {n: [9, 10], m: [3]}", 9, "but n has 2"),
        ("parameters: {n: [20, 40], m: 60}", "paired: {n: [9, 9], m: [3, 3]}", 9, "given twice"),
        ("parameters: {n: [20, 40], m: 60}", "paired: {n: [9], mm: [3]}", 9, "the nearest is 'm'"),
        ("count: 5", "files: x", 7, "either 'generator' or 'files'"),
        ("count: 5", "generator: gnp", 10, "given twice, first on line 8"),
        ("10,", ".inf,", 2, "expected seconds"),
        ("10,", "true,", 2, "expected seconds"),
        ("[sh, -c, cat]", "sh -c cat", 5, "a list of words"),
        ("[sh, -c, cat]", "[cat, {graph}]", 5, "quotes around a placeholder"),
        ("[sh, -c, cat]", "[no-such-program]", 5, "there is no program"),
        ("command: [sh, -c, cat]", "function: 'nowhere:f'", 5, "there is no module"),
        ("approx: {}", "approx: {exact: true}", 4, "proves no optimum"),
        ("approx: {}", "local: {options: {step: 1}}", 4, "the nearest is 'steps'"),
        ("    count", "\tcount", 10, "not tabs"),
        ("seed: 1", "seed: \x07", 1, ""),
    ],
)
def test_an_error_gives_the_line_and_the_cause(tmp_path, old, new, line, said):
    with pytest.raises(InputError) as caught:
        config_from(tmp_path, CLEAN.replace(old, new))
    assert (caught.value.path.name, caught.value.line) == ("experiment.yaml", line)
    assert said in caught.value.cause


@pytest.mark.parametrize("text", ["", "- a", "a: &a [*a]", "[" * 600, "a: 1\n---\nb: 2", "{[1]: 2}"])
def test_what_is_no_config_is_refused(tmp_path, text):
    with pytest.raises(InputError):
        config_from(tmp_path, text)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(" ", "\xa0").encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("  ", "\t").replace(": ", ":\t").encode(),
        CLEAN.replace("1000", "1e3").replace("60", "6.0E1").replace("count: 5", "count: 05").encode(),
        CLEAN.replace("generator: gnm", "<<: {generator: gnm, count: 9}").encode(),
    ],
)
def test_a_config_as_people_save_it_means_the_same(tmp_path, saved):
    (tmp_path / "saved.yaml").write_bytes(saved)
    assert load_config(tmp_path / "saved.yaml").resolved == config_from(tmp_path, CLEAN).resolved


def test_names_and_commands_stay_as_typed(tmp_path):
    config = config_from(tmp_path, CLEAN.replace("mine", "007").replace("sh, -c, cat", "true, 1.10, no, 1e3"))
    assert config.solvers["007"].command == ["true", "1.10", "no", "1e3"]


def test_the_resolved_config_is_a_config_with_the_same_meaning(tmp_path):
    config = config_from(tmp_path, CLEAN + "    limits: {seconds: 2}\n")
    assert config.families["spärse"].limits == Limits(2, 1000)
    assert parse_config(config.resolved, tmp_path, "experiment") == config


def test_an_instance_depends_on_nothing_else_in_the_config(tmp_path):
    def keys(text):
        specs = plan_instances(config_from(tmp_path, text))
        return {built.record.instance: built.record.key for built in build_instances(specs)}

    before = keys(CLEAN)
    after = keys(
        CLEAN.replace("n: [20, 40], m: 60", "m: 60, n: [30, 40, 20]").replace("5", "6\n    faults: [0, 1]")
    )
    assert len(set(before.values())) == 10 and len(set(after.values())) == 36
    assert before.items() <= after.items()
    assert not set(before.values()) & set(keys(CLEAN.replace("seed: 1", "seed: 2")).values())


def test_a_list_of_faults_keeps_the_graph_and_its_weights(tmp_path):
    specs = plan_instances(config_from(tmp_path, CLEAN + "    faults: [0, 2]\n    weights: uniform\n"))
    first, second, third = (build_instance(spec).record for spec in specs[:3])
    assert (first.instance, second.instance) == ("spärse/m=60/n=20/0/d=0", "spärse/m=60/n=20/0/d=2")
    assert (
        first.weighted and first.graph_key == second.graph_key != third.graph_key and first.key != second.key
    )


def test_files_of_any_format_and_of_many_graphs(tmp_path, capsys):
    folder = tmp_path / "my [graphs]"
    folder.mkdir()
    (folder / "it's.col").write_text("p edge 3 3\ne 1 2\ne 2 1\ne 2 3\n")
    (folder / "many.g6").write_text("Bw\nC~\n")
    records = [
        built.record
        for built in build_instances(plan_instances(config_from(tmp_path, FILES.format("my [graphs]/*"))))
    ]
    sizes = {record.instance: (record.vertices, record.edges) for record in records}
    assert sizes == {"lab/it's.col": (3, 2), "lab/many.g6/1": (3, 3), "lab/many.g6/2": (4, 6)}
    assert "it's.col" in capsys.readouterr().err


def test_a_weights_file_and_the_reduction(tmp_path):
    (tmp_path / "path.txt").write_text("a b\nb c\n")
    (tmp_path / "w.txt").write_text("c 3\na 1\nb 2\n")
    text = (
        FILES.format("path.txt") + "    weights: w.txt\n  hard: {files: path.txt, reduction: vertex-cover}\n"
    )
    weighted, reduced = build_instances(plan_instances(config_from(tmp_path, text)))
    assert dict(zip(weighted.labels, weighted.instance.weights, strict=True)) == {"a": 1, "b": 2, "c": 3}
    assert (reduced.record.vertices, reduced.record.facts) == (6, {"vertex_cover": 1})


def test_a_pattern_that_matches_nothing_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"line 4: families.lab.files: no file matches 'graphs/\*.graph'"):
        config_from(tmp_path, FILES.format("graphs/*.graph"))


def test_the_default_config_uses_every_built_in_solver():
    from ftfvs.solvers import BUILT_IN

    assert {entry.algorithm for entry in load_config(shipped_config("default")).solvers.values()} == set(
        BUILT_IN
    )


@pytest.mark.parametrize(
    ("right", "old", "new", "nearest"),
    [
        ("command: [python3, my solver.py]", "solver.py", "solvr.py", "my solver.py"),
        ("function: 'methods:greedy'", "greedy", "gredy", "greedy"),
    ],
)
def test_a_misspelt_script_or_function_is_refused_before_any_run(tmp_path, right, old, new, nearest):
    (tmp_path / "my solver.py").touch()
    (tmp_path / "methods.py").write_text("raise SystemExit\ndef greedy(instance, control): ...")
    text = CLEAN.replace("command: [sh, -c, cat]", right)
    config_from(tmp_path, text)
    with pytest.raises(InputError, match=f"line 5: solvers.mine.*the nearest is '{nearest}'"):
        config_from(tmp_path, text.replace(old, new))


def test_a_function_that_its_module_does_not_spell_out_is_accepted(tmp_path):
    (tmp_path / "methods.py").write_text("from elsewhere import *")
    config = config_from(tmp_path, CLEAN.replace("command: [sh, -c, cat]", "function: 'methods:greedy'"))
    assert config.solvers["mine"].function == "methods:greedy"
