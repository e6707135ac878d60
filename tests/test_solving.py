import pytest

from ftfvs.api import checked_solve
from ftfvs.errors import SolverError
from ftfvs.instance import Instance
from ftfvs.result import Result

TRIANGLE = Instance.of(3, [(0, 1), (1, 2), (2, 0)])


def checked(monkeypatch, answer):
    monkeypatch.setattr(checked_solve, "load_solver", lambda name: lambda instance, control: answer)
    return checked_solve.solve_checked(TRIANGLE, "abc", "brute", None, 0, {})


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (Result("optimal", frozenset({0})), "holds 1 of the cycle a - "),
        (Result("timeout", frozenset({0})), "holds 1 of the cycle"),
        (Result("feasible", frozenset({0, 9})), "vertex 9"),
        (Result("optimal"), "no solution"),
        (Result("infeasible"), "every cycle has more"),
        (Result("feasible", frozenset({0, 1}), lower_bound=3), "lower bound"),
    ],
)
def test_a_wrong_answer_is_never_shown(monkeypatch, answer, message):
    with pytest.raises(SolverError, match=message):
        checked(monkeypatch, answer)


def test_the_weight_is_summed_again(monkeypatch):
    assert checked(monkeypatch, Result("feasible", frozenset({0, 1}), weight=1)).weight == 2
