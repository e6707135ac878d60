"""solve, verify and info, and what `main` does for every command."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ftfvs.cli import COMMANDS, info, main

SQUARE = 'source,target\n007,7\n7,New York\nNew York,"#ü"\n"#ü",007\n'


@pytest.fixture
def ftfvs(tmp_path, monkeypatch, capsys):
    """Runs a command line beside `square.csv` and the files given as keywords."""
    monkeypatch.chdir(tmp_path)
    Path("square.csv").write_text(SQUARE, encoding="utf-8")

    def run(line, **files):
        for name, content in files.items():
            Path(name).write_text(content, encoding="utf-8")
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_solve_prints_one_object_with_the_files_own_labels(ftfvs):
    status, out, err = ftfvs("solve square.csv --weights w --json", w='007 1,5\n7 9\nNew York 9\n"#ü" 2\n')
    answer = json.loads(out)
    assert (status, answer["status"], answer["solution"]) == (0, "optimal", ["007", "#ü"])
    assert answer["weight"] == answer["lower_bound"] == 3.5 and answer["seconds"] > 0
    assert "skipped the header" in err


@pytest.mark.parametrize("flag", ["", "--json"])
def test_what_solve_prints_is_a_solution_file(ftfvs, flag):
    out = ftfvs(f"solve square.csv --faults 3 {flag}")[1]
    assert ftfvs("verify square.csv s --faults 3", s=out)[:2] == (0, "valid: a 3-fvs of 4 vertices\n")


def test_verify_names_the_cycle(ftfvs):
    status, out, _ = ftfvs("verify square.csv s", s="7\n")
    verdict, cycle = out.splitlines()
    assert (status, set(cycle.split(" - "))) == (1, {"007", "7", "New York", "#ü"})
    assert "holds 1 chosen vertex and needs 2" in verdict


def test_infeasible_shows_the_cycle_and_mentions_simplify_only_where_it_helps(ftfvs):
    status, out, _ = ftfvs("solve g", g="a b\nb b\n")
    assert status == 0 and "infeasible" in out and "b - b" in out and "--simplify" in out
    assert json.loads(ftfvs("solve g --simplify --json")[1])["solution"] == []
    answer = json.loads(ftfvs("solve square.csv --faults 4 --json")[1])
    assert (answer["status"], answer["solution"], len(answer["cycle"])) == ("infeasible", None, 4)
    assert "--simplify" not in answer["message"]


def test_solver_options_reach_the_solver(ftfvs):
    wheel = "".join(f"hub {v}\n{v} {(v + 1) % 30}\n" for v in range(30))
    few, many = (
        json.loads(ftfvs(f"solve g --solver local --option steps={steps} --json", g=wheel)[1])["counters"]
        for steps in ("10", "1e3")
    )
    assert few != many


def test_info_counts_what_the_solver_would_see(ftfvs, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a b\na b\nb a\nc c\n")))
    status, out, err = ftfvs("info - --json")
    expected = {"vertices": 3, "edges": 4, "self_loops": 1, "parallel_edges": 2, "format": "edgelist"}
    assert (status, json.loads(out)) == (0, {**expected, "graphs": 1})
    assert "standard input: kept 2 parallel edges" in err


def test_a_file_of_many_graphs(ftfvs):
    assert "edges: 4\n" in ftfvs("info many", many="Bw\nA_\n")[1]
    assert "holds 2 graphs; choose one with --index" in ftfvs("solve many")[2]
    assert [json.loads(ftfvs(f"solve many --index {n} --json")[1])["weight"] for n in (1, 2)] == [2, 0]


def test_plot(ftfvs):
    assert ftfvs("solve square.csv --plot out/square.PDF")[0] == 0
    picture = Path("out/square.PDF").read_bytes()
    assert picture.startswith(b"%PDF") and b"Type3" not in picture


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent", "absent: no such file"),
        ("solve g --weights w", "w, line 2: the weight of 'b' must be positive"),
        ("solve g --solver ipl", "nearest is 'ilp'"),
        ("solve g --solver fpt --faults 0", "unsupported by fpt"),
        ("solve g --format gmll", "nearest is 'gml'"),
        ("solve g --faults -1", "faults"),
        ("solve g --time-limit 0", "time limit"),
        ("solve g --option steps", "KEY=VALUE"),
        ("solve g --index 2", "has no graph 2"),
        ("solve g --plot g", ".pdf, .png or .svg"),
        ("verify g w", "w, line 1: unknown vertex"),
        ("verify - -", "only one"),
        ("slove g", "nearest is 'solve'"),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(ftfvs, line, message):
    status, out, err = ftfvs(line, g="a b\n", w="a 1\nb 0\n")
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_command_has_help(ftfvs, command):
    status, out, _ = ftfvs(f"{command} --help")
    assert status == 0 and out.startswith(f"usage: ftfvs {command}")


def test_version(ftfvs):
    status, out, _ = ftfvs("--version")
    assert status == 0 and out.removeprefix("ftfvs ")[0].isdigit()


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        (KeyboardInterrupt(), (130, "", "ftfvs: interrupted\n")),
        (PermissionError(13, "Permission denied", "here"), (2, "", "ftfvs: here: Permission denied\n")),
    ],
)
def test_no_traceback_for_what_the_user_or_the_system_does(ftfvs, monkeypatch, fault, expected):
    def run(args):
        raise fault

    monkeypatch.setattr(info, "run", run)
    assert ftfvs("info g") == expected


def test_a_closed_pipe_ends_quietly(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "ftfvs", "info", "-"]
    done = subprocess.run(command, input=b"1 2\n", stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_certificate_meets_the_optimum_with_weights_and_the_files_labels(ftfvs):
    weights = '007 0.1\n7 0.9\nNew York 0.7\n"#ü" 0.2\n'
    status, out, err = ftfvs("solve square.csv --faults 2 --weights w --certificate c.json.gz", w=weights)
    assert status == 0 and "certifies the lower bound 1; optimal" in err
    check = "verify square.csv s --faults 2 --weights w --certificate c.json.gz"
    assert ftfvs(check, s=out)[1].endswith("certified lower bound: 1\noptimal\n")
    status, out, _ = ftfvs(check, s="007\n7\nNew York\n")
    assert status == 0 and out.endswith("gap 0.7 (70.00% of the bound)\n") and "optimal" not in out


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        (lambda text: text.replace('"007"', '"7"', 1), 1, "false certificate: c: row 1 is false"),
        (lambda text: text.replace('"faults": 1', '"faults": 2'), 2, "c: the certificate is for d = 2"),
        (lambda text: text[:-9], 2, "c, line 2: not a certificate"),
    ],
)
def test_a_spoilt_certificate_is_refused(ftfvs, change, status, message):
    solution = ftfvs("solve square.csv --solver approx --certificate c")[1]
    found, out, err = ftfvs(
        "verify square.csv s --certificate c", s=solution, c=change(Path("c").read_text())
    )
    assert found == status and message in out + err and "optimal" not in out


def test_a_certificate_that_cannot_be_written_is_refused_before_solving(ftfvs):
    status, out, err = ftfvs("solve square.csv --certificate nowhere/c.json")
    assert (status, out) == (2, "") and "no such folder" in err


def test_anytime_needs_a_time_limit(ftfvs):
    assert ftfvs("solve square.csv --solver local --anytime")[0] == 2
    answer = json.loads(ftfvs("solve square.csv --solver local --anytime --time-limit 0.2 --json")[1])
    assert (answer["status"], answer["weight"]) == ("feasible", 2)
