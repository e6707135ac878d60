"""The sources of a user's solver as the first release saw them, so that its result folders resume.

That release put the digests of our own modules into the key of a solver that imported them.
"""

from collections.abc import Mapping

from ftfvs.harness.cache.module_sources import INTERFACE_VERSION, library_version

_DIGESTS = {
    "ftfvs": "3313f2dd5fb82601bb4f3b4bd0cb7eec",
    "ftfvs.algorithms": "408ddbc56222b0a5cf642c69c86d1c6c",
    "ftfvs.algorithms.adjacency": "dea15db6d98c9b4051699ffd33c47e09",
    "ftfvs.algorithms.annealing": "a591268a49c641ddca6ceb40dc5efb90",
    "ftfvs.algorithms.bits": "918074fedd99cc2d9d8b526e94780ff7",
    "ftfvs.algorithms.bracket": "954d5b865ccced0e38f5b1f57cbad7da",
    "ftfvs.algorithms.branch_and_cut": "b7e367184c95c2a990a222924a55828d",
    "ftfvs.algorithms.cliques": "5a2d2fd9318a67196366a88df4bb9350",
    "ftfvs.algorithms.connectivity": "459fe81cadeb6d70016945388cd69c1d",
    "ftfvs.algorithms.counting": "4a4f7095f2bf3418615a369413cb7bc6",
    "ftfvs.algorithms.cycle_program": "881d448bfba14d58a85e4c9a268bb3b1",
    "ftfvs.algorithms.cycles": "27c6ba922a630f5718a3b509f9007973",
    "ftfvs.algorithms.dict_graph": "7ed56577db61ed6a84806824f04c465d",
    "ftfvs.algorithms.domination": "2b1502ef198c41b278d1c2b396f90719",
    "ftfvs.algorithms.elimination": "7169d618084122df61bb45324d8c03f2",
    "ftfvs.algorithms.enumeration": "1f95da5de2a288f4ef91b71a2d973b2d",
    "ftfvs.algorithms.exact_part": "e5692b9c817e6c97cca8dd176597f144",
    "ftfvs.algorithms.exchanges": "d28e352da1f876b9bed2ad93e64f3ef3",
    "ftfvs.algorithms.feedback_set": "3001d0757c72a6aa9b38a6726afe3435",
    "ftfvs.algorithms.forest_paths": "a5115356c8ba5264594c73a1f435eb35",
    "ftfvs.algorithms.girth": "727d4b348aeb9a3c15f7b76f5e3dd78a",
    "ftfvs.algorithms.greedy": "61566f8a9ac35bf104a933aa384c2d5f",
    "ftfvs.algorithms.jit": "8f568c11c305df1d8be46bf8011eeb5a",
    "ftfvs.algorithms.multicut": "f58274c2f5e03e3f6349c18de9716c09",
    "ftfvs.algorithms.paper_bounds": "cd590c2eb4802297d809ed9e0b201d08",
    "ftfvs.algorithms.paper_kernel": "64229af9f19c416c5c50c174e7236899",
    "ftfvs.algorithms.paper_rules": "fb3e6f83b8584c7613d5816578f44f56",
    "ftfvs.algorithms.paper_search": "6082294f077f73d6bef25c89b46fe818",
    "ftfvs.algorithms.pruning": "9ab25c2a30e46bcd793791667d1ca69c",
    "ftfvs.algorithms.reduction": "c02a1bae658ca916489e51b21474759e",
    "ftfvs.algorithms.rounding": "1458e5dd87b2f21bd30c27c45edabefd",
    "ftfvs.algorithms.scaling": "03fdf67dfcd072cf37aea299b4f4c64c",
    "ftfvs.algorithms.separation": "3ef22a30e565460f8f9bab56874147d8",
    "ftfvs.control": "d641b7de530c0b697323f208231475b6",
    "ftfvs.errors": "432893397148de379aecd63834c78ddb",
    "ftfvs.instance": "7fad9b2248737f7a3200a18a3562fa2a",
    "ftfvs.result": "91fc0be93715229ea9254124f6200a82",
    "ftfvs.solvers.approx": "643445fc15a5966b632dcd2d325c5f11",
    "ftfvs.solvers.brute": "a82fd44545f5766698d629ccedabbaff",
    "ftfvs.solvers.fpt": "53bdf097d17d3bc3fdf91b71c9a33855",
    "ftfvs.solvers.ilp": "2547aaec4cf84ea27cc2e35c3bd57cdd",
    "ftfvs.solvers.ilp_plain": "540ae512d05592db67816e4ea18e28c6",
    "ftfvs.solvers.kernel": "7d73018845a66274b82b95da0972f1f3",
    "ftfvs.solvers.local": "0ddb43ed6a8f861159b7a969c627718f",
    "ftfvs.solvers.lp_round": "c11305d428136d207b8dc0ea78b58dee",
    "ftfvs.verify": "3aa666614c8feb299bef1dbc3745b292",
}
_INSTANCE = ["ftfvs.instance", "ftfvs.errors", "numpy"]
# What each module of the interface imported. The package itself stood for all the solvers.
_REACHED = {
    "ftfvs": [*_DIGESTS.keys() - {"ftfvs.verify"}, "highspy", "numba", "numpy", "pyscipopt", "scipy"],
    "ftfvs.control": ["ftfvs.control", "ftfvs.result", *_INSTANCE],
    "ftfvs.errors": ["ftfvs.errors"],
    "ftfvs.instance": _INSTANCE,
    "ftfvs.result": ["ftfvs.result"],
    "ftfvs.verify": ["ftfvs.verify", *_INSTANCE],
}


def first_release_sources(sources: Mapping[str, str]) -> dict[str, str]:
    interface = [name for name in _REACHED if sources.get(name) == INTERFACE_VERSION]
    reached = {name for module in interface for name in _REACHED[module]}
    return {**sources, **{name: _DIGESTS.get(name) or library_version(name) for name in reached}}
