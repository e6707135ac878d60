import pytest

from ftfvs.errors import InputError
from ftfvs.harness.build import build_solvers
from ftfvs.harness.config.settings import SolverEntry


def entry(folder, *build, name="mine"):
    return SolverEntry(name=name, command=["./heur"], build=build, folder=folder)


def test_solvers_with_one_build_command_share_one_build(tmp_path):
    build = ["sh", "-c", "echo >> heur; chmod +x heur"]
    build_solvers([entry(tmp_path, *build, name="a"), entry(tmp_path, *build, name="b")])
    assert (tmp_path / "heur").read_text() == "\n"


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (
            ["sh", "-c", "seq 1000; exit 3"],
            r"status 3. It printed:\n    1\n(?s:.*)940 lines left out(?s:.*)1000$",
        ),
        (["make all"], "could not be started.*each word"),
        (["true"], "succeeded, but there is no program './heur'"),
    ],
)
def test_a_failed_build_says_why(tmp_path, build, words):
    with pytest.raises(InputError, match=words):
        build_solvers([entry(tmp_path, *build)])
