import json

import pytest

from ftfvs.errors import InputError
from ftfvs.harness.config.loading import parse_config
from ftfvs.harness.config.solvers import solver_notes

RING = {"generator": "cycle", "parameters": {"n": 5}}


def config_with(folder, family=None, **solvers):
    return parse_config({"solvers": solvers, "families": {"ring": RING | (family or {})}}, folder, "c")


def test_a_sweep_multiplies_out_in_order_of_value(tmp_path):
    mine = {
        "command": ["true"],
        "options": {"a": 0},
        "sweep": {"iters": [25, "all", 3], "fast": [True, False]},
    }
    config = config_with(
        tmp_path, {"solvers": ["mine", "local[steps=9]"]}, mine=mine, local={"sweep": {"steps": [10, 9]}}
    )
    names = [f"mine[iters={iters},fast={fast}]" for iters in (3, 25, "all") for fast in ("false", "true")]
    assert list(config.solvers) == [*names, "local[steps=9]", "local[steps=10]"]
    assert config.families["ring"].solvers == [*names, "local[steps=9]"]
    first = config.solvers[names[0]]
    assert (first.options, first.sweep) == ({"a": 0, "iters": 3, "fast": False}, {"iters": 3, "fast": False})
    assert config.solvers["local[steps=9]"].algorithm == "local"
    again = parse_config(json.loads(json.dumps(config.resolved)), tmp_path, "c")
    assert (again.solvers, again.resolved) == (config.solvers, config.resolved)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"solver": "local", "sweep": {"step": [1]}}, "the nearest is 'steps'"),
        ({"solver": "local", "sweep": {"steps": [1]}, "options": {"steps": 2}}, "also under `options`"),
        ({"command": ["true"], "sweep": {"a": [1, "1"]}}, "two solvers would be called"),
        ({"command": ["true"], "sweep": {"a": ["x\ny"]}}, "part of a solver's name"),
        ({"command": ["true"], "sweep": {key: list(range(11)) for key in "abc"}}, "1,331 solvers"),
        ({"command": ["true"], "input": "snap"}, "format to write"),
        ({"solver": "local", "input": "gr"}, "only with 'command'"),
        ({"command": ["./heur"]}, "no program"),
    ],
)
def test_a_bad_entry_is_refused(tmp_path, keys, said):
    with pytest.raises(InputError, match=said):
        config_with(tmp_path, mine=keys)


def test_a_program_need_not_exist_before_its_build(tmp_path):
    entry = config_with(tmp_path, mine={"command": ["./heur"], "build": ["make"], "depends": "*.so"}).solvers[
        "mine"
    ]
    assert (entry.build, entry.depends) == (["make"], [])


@pytest.mark.parametrize(
    ("word", "keys", "said"),
    [
        ("--seed={sede}", {"sweep": {"a": [1, 2]}}, "did you mean {seed}?"),
        ("{Graph}", {}, "did you mean {graph}?"),
        ("{timeout}", {}, "did you mean {seconds}?"),
        ("{iters}", {"sweep": {"iters": [1, 2]}}, "--iters=VALUE"),
        ("x", {"options": {"iters": [1, 2]}}, "move `iters` under `sweep`"),
        ("{seed} ${seeds} {print} {}", {}, None),
    ],
)
def test_what_is_probably_not_meant_gets_one_note(tmp_path, word, keys, said):
    notes = solver_notes(config_with(tmp_path, mine={"command": ["true", word], **keys}).solvers.values())
    assert [note.startswith("solvers.mine: ") and said in note for note in notes] == [True] * bool(said)
