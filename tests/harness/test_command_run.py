import sys

import pytest

from ftfvs.harness.config.settings import Limits, SolverEntry
from ftfvs.harness.execution.runner import Runner
from tests.harness.experiments import TRIANGLE, built_from, is_alive, wait_until

PYTHON = f"'{sys.executable}' -S -c"
SHARE = "import time; x = bytearray(45 << 20); time.sleep(9)"
WORK = "import time\nwhile time.process_time() < 0.2: pass"
ANSWER = "echo a; echo b"
SCRIPTS = {
    "good": "echo '# a comment'; printf 'a\\r\\n\\n007\\n'",
    "hangs": "echo stuck >&2; sleep 100",
    "ignores SIGTERM": "trap '' TERM; while :; do sleep 1; done",
    "answers at SIGTERM": "trap 'echo a; echo b; exit' TERM; sleep 100 & wait",
    "leaves grandchildren": "sleep 100 & echo $! >left\nsetsid sh -c 'sleep 100 & echo $! >>left'\n" + ANSWER,
    "eats memory": f"{PYTHON} 'x = [bytearray(1 << 20) for _ in range(2000)]'",
    "eats memory together": f"for i in 1 2 3; do {PYTHON} '{SHARE}' & done; wait",
    "holds 60 MB": f"{PYTHON} 'x = bytearray(60 << 20)'; echo a; echo b",
    "works in an orphan": f"({PYTHON} '{WORK}' &) | cat; {ANSWER}",
    "segfaults": "echo a; echo b; kill -SEGV $$",
    "fails": "echo sorry >&2; exit 3",
    "floods": "yes",
    "chatters": "echo first >&2; head -c 50000000 /dev/zero >&2; echo last >&2; echo a; echo b",
    "prints rubbish": "printf '\\377\\376 what'",
    "names a stranger": "echo a; echo 7",
    "is wrong": "echo a",
    "gives up": "echo infeasible",
    "declines": "echo unsupported",
    "kills its watcher": "sleep 100 & echo $! >left; kill -9 $PPID; sleep 100",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("it's a földer")


@pytest.fixture(scope="module")
def behave(folder):
    command = ["sh", "-c", ". ./script"]
    with Runner(SolverEntry(name="mine", command=command, folder=folder)) as runner:

        def run(name, seconds=20, built=TRIANGLE):
            (folder / "script").write_text(SCRIPTS[name])
            return runner.run(built, Limits(seconds, 100))

        yield run


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("eats memory", "memout", "more than 100 MB"),
        ("eats memory together", "memout", "more than 100 MB"),
        ("segfaults", "error", "signal 11"),
        ("fails", "error", "status 3 sorry"),
        ("floods", "error", "printed more than"),
        ("prints rubbish", "invalid", "what"),
        ("names a stranger", "invalid", "line 2 of its answer, '7'"),
        ("is wrong", "invalid", "holds 1 of the cycle a - "),
        ("gives up", "invalid", "every cycle has more than 1"),
        ("declines", "unsupported", ""),
    ],
)
def test_a_failure_is_a_row_and_the_next_run_is_unharmed(behave, name, status, said):
    run = behave(name)
    assert (run.status, run.weight) == (status, None)
    assert said in f"{run.message} {run.output}"
    assert len(run.output) < 5000
    assert behave("good").status == "feasible"


def test_an_answer_is_weighed_but_not_believed_optimal(behave):
    run = behave("good")
    assert (run.status, run.solution, run.weight, run.lower_bound) == ("feasible", [0, 2], 2, None)


def test_a_true_infeasible_is_accepted(behave):
    assert behave("gives up", built=built_from([(0, 0)], ["a"])).status == "infeasible"


@pytest.mark.parametrize(
    ("name", "weight"), [("hangs", None), ("ignores SIGTERM", None), ("answers at SIGTERM", 2)]
)
def test_the_time_limit_holds(behave, name, weight):
    run = behave(name, seconds=0.3)
    assert (run.status, run.weight) == ("timeout", weight)
    assert 0.3 <= run.seconds < 10
    assert ("stuck" in run.output) == (name == "hangs")


def test_grandchildren_end_with_the_run(behave, folder):
    assert behave("leaves grandchildren").status == "feasible"
    assert list(map(is_alive, (folder / "left").read_text().split())) == [False, False]


def test_a_run_that_kills_its_watcher_is_an_error_and_leaves_nothing(behave, folder):
    assert behave("kills its watcher").status == "error"
    wait_until(lambda: not is_alive((folder / "left").read_text()), seconds=5)
    assert behave("good").status == "feasible"


def test_both_ends_of_a_long_log_are_kept(behave):
    run = behave("chatters")
    assert run.status == "feasible"
    assert run.output.startswith("first") and run.output.endswith("last\n") and len(run.output) < 3000


def test_peak_memory_is_the_commands_own(behave):
    assert 60 < behave("holds 60 MB").peak_mb < 80
    assert 0 < behave("good").peak_mb < 8  # the Python process that starts it holds about 30


def test_cpu_time_counts_processes_that_nobody_waited_for(behave):
    assert behave("works in an orphan").cpu_seconds >= 0.2


def test_placeholders_and_options_arrive_unparsed(tmp_path):
    script = 'cat "$1" "$2" >&2; shift 2; printf "<%s>" "$@" $OMP_NUM_THREADS >&2; echo 0; echo 1; echo 2'
    words = ["{graph}", "{weights}", "d={faults}", "{seed}", "{seconds}", "$(touch x); {other}"]
    entry = SolverEntry(
        name="mine", command=["sh", "-c", script, "sh", *words], options={"a": 1}, exact=True, folder=tmp_path
    )
    built = built_from([(0, 1), (1, 2), (2, 0)], ["New York", "b", "c", "alone"], [1, 2.5, 3, 4], faults=2)
    with Runner(entry) as runner:
        run = runner.run(built, Limits(7), seed=5)
    assert run.output == "0 1\n1 2\n2 0\n0 1\n1 2.5\n2 3\n3 4\n<d=2><5><7><$(touch x); {other}><--a=1><1>"
    assert (run.status, run.weight, run.lower_bound) == ("optimal", 6.5, 6.5)


def test_an_exact_command_proves_nothing_about_weights_that_it_never_saw(tmp_path):
    entry = SolverEntry(name="mine", command=["printf", "a\\nb\\n"], exact=True, folder=tmp_path)
    weighted = built_from([(0, 1), (1, 2), (2, 0)], ["a", "b", "c"], [5, 5, 1])
    with Runner(entry) as runner:
        assert [runner.run(built, Limits()).status for built in (TRIANGLE, weighted)] == [
            "optimal",
            "feasible",
        ]
