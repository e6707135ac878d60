"""`ftfvs compare` on stored folders, in each format."""

import json
import shlex
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from ftfvs.cli import main
from ftfvs.records import write_experiment
from tests.analysis.compare.experiments import experiment, on

NAME = "<b>a_1 & $50%$ | `x`"


@pytest.fixture
def folders(tmp_path):
    def changed(run):
        crash = on("a/2", status="error", weight=None, message="oops \x1b[31m\x00")
        return crash(on("b/5", 2)(on("b", 3)(run)))

    write_experiment(tmp_path / "base", experiment(families="abc", solver=NAME))
    write_experiment(tmp_path / "new one", experiment(changed, solver=NAME))
    return [str(tmp_path / "base"), str(tmp_path / "new one")]


def test_the_terminal_names_what_moved_most_with_its_command(folders, capsys):
    assert main(["compare", *folders]) == 1
    lines = capsys.readouterr().out.splitlines()
    moved = lines.index("    b/5: 0.12 -> 0.72 s (6.00x)")
    assert shlex.split(lines[moved + 1]) == ["ftfvs", "rerun", folders[1], "b/5", NAME]
    assert lines[-1] == f"REGRESSION: {NAME} on a: wrong; {NAME} on b: slower"
    assert any("8 runs only in BASE" in line for line in lines)
    assert all(line.isprintable() for line in lines)


def test_json(folders, capsys):
    assert main(["compare", *folders, "--json", "--time-threshold", "25%"]) == 1
    content = json.loads(capsys.readouterr().out)
    assert [row["regressions"] for row in content["rows"]] == [["answers"], ["time"]]
    assert content["rows"][1]["checks"]["time"]["ratio"] == pytest.approx(3 * 2 ** (1 / 8))
    assert (content["thresholds"]["time"], len(content["unpaired"])) == (0.25, 8)


def test_junit_fails_just_the_regressions(folders, capsys):
    assert main(["compare", *folders, "--junit"]) == 1
    suite = ElementTree.fromstring(capsys.readouterr().out)[0]
    failed = [(case.get("classname"), case.get("name")) for case in suite if case.find("failure") is not None]
    assert failed == [(f"{NAME}.a", "answers"), (f"{NAME}.b", "time")]
    assert (suite.get("tests"), suite.get("failures")) == ("13", "2")


def test_markdown_keeps_names_as_text(folders, capsys):
    assert main(["compare", *folders, "--markdown"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert {line.replace("\\|", "").count("|") for line in lines if line.startswith("|")} == {10}
    assert not any("<b>" in line.partition("<br>``")[0] for line in lines)


def test_output_holds_every_format_and_the_plot(folders, tmp_path):
    main(["compare", *folders, "--output", str(tmp_path / "out")])
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {
        ".txt",
        ".md",
        ".json",
        ".xml",
        ".png",
        ".pdf",
    }
    assert (tmp_path / "out" / "comparison.png").read_bytes().startswith(b"\x89PNG")


def test_a_folder_against_itself_passes_and_says_so(folders, capsys):
    assert main(["compare", folders[0], folders[0]]) == 0
    assert "one and the same measurement" in capsys.readouterr().out


def test_an_undecided_comparison_says_so_and_fails_only_if_strict(folders, tmp_path, capsys):
    write_experiment(tmp_path / "close", experiment(on("a", 1.12), families="a", solver=NAME))
    arguments = ["compare", folders[0], str(tmp_path / "close")]
    assert main(arguments) == 0
    assert capsys.readouterr().out.splitlines()[-1] == f"UNDECIDED after 8 pairs of runs: {NAME} on a: time"
    assert main([*arguments, "--strict", "--json"]) == 1
    content = json.loads(capsys.readouterr().out)
    assert (content["regression"], content["undecided"]) == (False, True)
    assert main([*arguments, "--strict", "--junit"]) == 1
    assert ElementTree.fromstring(capsys.readouterr().out)[0].get("failures") == "1"
    assert main([*arguments, "--strict", "--time-threshold=50"]) == 0


def test_nothing_to_compare_is_bad_input(folders, tmp_path, capsys):
    write_experiment(tmp_path / "empty", replace(experiment(), runs=[]))
    assert main(["compare", folders[0], str(tmp_path / "empty")]) == 2
    assert "no runs in common" in capsys.readouterr().err
    assert main(["compare", folders[0], str(tmp_path / "missing")]) == 2
    assert "not a result folder" in capsys.readouterr().err


@pytest.mark.parametrize("option", ["--confidence=100", "--time-threshold=-1", "--drift=nan", "--min-mb=x"])
def test_a_threshold_out_of_range_is_refused(folders, option):
    with pytest.raises(SystemExit, match="2"):
        main(["compare", *folders, option])
