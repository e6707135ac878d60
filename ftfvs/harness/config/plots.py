"""Check a config's `plots:` as far as can be done before the runs, which alone tell the counters' names."""

from collections.abc import Collection, Mapping

from ftfvs.errors import InputError, unknown_name
from ftfvs.harness.config.settings import FamilyEntry, SolverEntry
from ftfvs.harness.config.yaml_file import Document
from ftfvs.names.columns import variable_columns
from ftfvs.names.figures import COLUMN_KEYS, PLOT_COLUMNS, check_plot_name, unknown_column


def check_plots(
    document: Document, solvers: Mapping[str, SolverEntry], families: Mapping[str, FamilyEntry]
) -> None:
    plots = document.values.get("plots", {})
    variables = variable_columns(
        (name for family in families.values() for parameters in family.combinations for name in parameters),
        (name for solver in solvers.values() for name in solver.sweep),
        (),
    )
    columns = {*PLOT_COLUMNS, *variables.values()}
    choices = {
        "families": ("family", set(families)),
        "solvers": (
            "solver",
            {*solvers, *(name.partition("[")[0] for name in solvers if solvers[name].sweep)},
        ),
    }
    for number, (name, keys) in enumerate(plots.items()):
        with document.blaming("plots", name):
            check_plot_name(name, list(plots)[:number])
        for key, (kind, valid) in choices.items():
            listed = keys.get(key, [])
            for index, chosen in enumerate([listed] if isinstance(listed, str) else listed):
                if chosen not in valid:
                    raise document.error(("plots", name, key, index), unknown_name(kind, chosen, valid))
        for key in COLUMN_KEYS:
            if key in keys:
                with document.blaming("plots", name, key):
                    _check_column(keys[key], columns)


def _check_column(name: str, columns: Collection[str]) -> None:
    """Any unknown name may be a counter's, so only one that looks like a slip is refused."""
    if name not in columns and (name in ("n", "m", "d") or any(_is_slip(name, each) for each in columns)):
        raise InputError(f"{unknown_column(name, columns)}; for a counter of that name, write counter_{name}")


def _is_slip(typed: str, column: str) -> bool:
    """Whether they differ only in case and dashes, and by one letter or two that are swapped."""
    typed, column = (name.lower().replace("-", "_").replace(" ", "_") for name in (typed, column))
    if len(column) < 3:
        return typed in (column, 2 * column)
    first, second = (
        {name, *(name[:at] + name[at + 1 :] for at in range(len(name)))} for name in (typed, column)
    )
    return bool(first & second)
