"""`ftfvs run`: an experiment, from its config to its report."""

import argparse
import os
import shlex
import sys
from pathlib import Path

from ftfvs.errors import InputError
from ftfvs.system import check_platform

EXAMPLES = """\
examples:
  ftfvs run                                the default experiment
  ftfvs run mine.yaml --dry-run            how many runs, and how long at worst
  ftfvs run mine.yaml --cores 4            the same command goes on after any stop
  ftfvs run mine.yaml -- --forceall        make every run again
  ftfvs run mine.yaml -- --forcerun solve_approx
  ftfvs run mine.yaml -- --workflow-profile slurm --jobs 50
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "ftfvs run [CONFIG] [OPTIONS] [-- SNAKEMAKE OPTIONS]"
    parser.epilog = EXAMPLES
    parser.add_argument("config", nargs="?", type=Path, metavar="CONFIG", help="default: the shipped one")
    parser.add_argument("--cores", type=int, metavar="N", help="runs at once (default: all cores)")
    parser.add_argument("--output", type=Path, metavar="DIR", help="default: results/<config's name>")
    parser.add_argument("-n", "--dry-run", action="store_true", help="count the runs and stop")
    parser.add_argument("--retry-errors", action="store_true", help="make runs that ended in `error` again")
    parser.set_defaults(passed_on=[])


def run(args: argparse.Namespace) -> int:
    check_platform()  # first, since the modules below do not load on Windows
    from ftfvs.harness.config.loading import load_config, shipped_config
    from ftfvs.harness.config.solvers import solver_notes
    from ftfvs.harness.manifest import default_folder
    from ftfvs.harness.scheduling.dry_run import describe_work, memory_warning
    from ftfvs.harness.scheduling.job_state import RESUMES
    from ftfvs.harness.scheduling.plan import make_plan
    from ftfvs.harness.scheduling.run_experiment import inspect_experiment, run_experiment
    from ftfvs.harness.scheduling.snakemake_command import parse_options

    cores = _cores(args.cores)
    _refuse_results(args.config)
    config = load_config(args.config or shipped_config("default"))
    for note in solver_notes(config.solvers.values()):
        print(note, file=sys.stderr)
    folder = args.output or default_folder(config.name)
    options = parse_options(args.passed_on, config)
    if args.dry_run or not options.runs_jobs:
        plan = make_plan(config, folder, options.forced, args.retry_errors)
        if args.dry_run or options.is_dry_run:
            print(describe_work(plan, cores), flush=True)
            if options.is_local and (warning := memory_warning(plan, cores)):
                print(warning, file=sys.stderr)
        return 0 if args.dry_run else inspect_experiment(plan, cores, options.words)
    try:
        return run_experiment(config, folder, cores, args.retry_errors, options)
    except KeyboardInterrupt:
        report = shlex.join(["ftfvs", "report", str(folder)])
        print(f"ftfvs: interrupted; {RESUMES}. `{report}` shows the runs so far", file=sys.stderr)
        return 130


def _refuse_results(path: Path | None) -> None:
    """A result folder, or a file of one, is no config."""
    from ftfvs.records import MANIFEST_FILE, RECORDS_FILE

    if path is None:
        return
    folder = path.parent if path.name in (MANIFEST_FILE, RECORDS_FILE) else path
    if os.path.isfile(folder / MANIFEST_FILE) and os.path.isfile(folder / RECORDS_FILE):
        command = shlex.join(["ftfvs", "reproduce", str(folder), "--output", "DIR"])
        raise InputError(
            f"these are an experiment's results, not its config; `{command}` runs it again", path
        )


def _cores(asked: int | None) -> int:
    from ftfvs.harness.machine import usable_cores

    usable = usable_cores()
    if asked is not None and asked < 1:
        raise InputError(f"--cores must be 1 or more, not {asked}")
    if asked is not None and asked > usable:
        print(
            f"ftfvs: using the {usable} cores that there are, so that runs do not share one", file=sys.stderr
        )
    return min(asked or usable, usable)
