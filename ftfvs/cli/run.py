"""`ftfvs run`: an experiment, from its config to its report."""

import argparse
import sys
from pathlib import Path

from ftfvs.errors import InputError

EXAMPLES = """\
examples:
  ftfvs run                                the default experiment
  ftfvs run mine.yaml --dry-run            how many runs, and how long at worst
  ftfvs run mine.yaml --cores 4            the same command goes on after any stop
  ftfvs run mine.yaml -- --forceall        make every run again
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
    from ftfvs.harness.config.loading import load_config, shipped_config
    from ftfvs.harness.manifest import default_folder
    from ftfvs.harness.scheduling.dry_run import forecast
    from ftfvs.harness.scheduling.jobs import RESUMES
    from ftfvs.harness.scheduling.plan import make_plan
    from ftfvs.harness.scheduling.run_experiment import DRY_RUN, run_experiment
    from ftfvs.harness.scheduling.snakefile_api import redo_for

    cores = _cores(args.cores)
    config = load_config(args.config or shipped_config("default"))
    folder = args.output or default_folder(config.name)
    redo = "errors" if args.retry_errors else redo_for(args.passed_on)
    if args.dry_run or DRY_RUN.intersection(args.passed_on):
        print(forecast(make_plan(config, folder, redo), cores), flush=True)
    if args.dry_run:
        return 0
    try:
        return run_experiment(config, folder, cores, redo, args.passed_on)
    except KeyboardInterrupt:
        print(f"ftfvs: interrupted; {RESUMES}", file=sys.stderr)
        return 130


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
