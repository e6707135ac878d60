from ftfvs import families
from ftfvs.cli import main
from ftfvs.solvers import BUILT_IN


def test_shows_every_guarantee_and_key(capsys):
    assert main(["list"]) == 0
    text = capsys.readouterr().out
    assert all(f"  {name} " in text for name in [*BUILT_IN, *families.BUILT_IN])
    assert all(solver.guarantee in text for solver in BUILT_IN.values())
    assert "p: probability of each edge (a number from 0 to 1)" in text


def test_shows_one_part(capsys):
    assert main(["list", "solvers"]) == 0
    assert "gnp" not in capsys.readouterr().out
