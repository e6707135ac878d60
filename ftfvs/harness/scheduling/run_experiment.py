"""Carry an experiment out: plan it, start Snakemake on what is left, and show the progress."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib.resources import files
from pathlib import Path

from tqdm import tqdm

from ftfvs.api.supervise import die_with_parent
from ftfvs.errors import InputError
from ftfvs.harness.config.settings import Config
from ftfvs.harness.launch import module_command
from ftfvs.harness.lock import locked
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling.job_state import posted_error, publish, runs_done
from ftfvs.harness.scheduling.jobs import RESUMES, conclude
from ftfvs.harness.scheduling.plan import Plan, Redo, make_plan
from ftfvs.harness.scheduling.snakefile_api import PLANNED

DRY_RUN = frozenset({"-n", "--dry-run", "--dryrun"})
_LOG_LINES = 15
_LEAST_FREE_BYTES = 1 << 20
_CANCEL_SECONDS = 30  # for Snakemake to cancel its cluster jobs


def run_experiment(config: Config, folder: Path, cores: int, redo: Redo, options: Sequence[str]) -> int:
    """The exit status. `options` go to Snakemake."""
    try:
        with locked(ResultFolder(folder)):
            plan = make_plan(config, folder, redo)
            publish(plan)
            if options or not plan.stamps.all_current():
                _run_workflow(plan, cores, options)
            # An option such as --dag or --until leaves nothing to conclude.
            return conclude(plan) if plan.stamps.all_current() and DRY_RUN.isdisjoint(options) else 0
    except OSError as error:
        raise InputError(f"{error}; {RESUMES}", folder) from None


def _run_workflow(plan: Plan, cores: int, options: Sequence[str]) -> None:
    log = plan.folder / "logs" / "snakemake.log"
    places = ["--snakefile", str(files("ftfvs.workflow") / "Snakefile"), "--directory", str(plan.layout.root)]
    settings = ["--config", f"{PLANNED}=1", "--cores", str(cores), "--scheduler", "greedy", "--nolock"]
    command = [*module_command("snakemake"), "report", *places, *settings, *options]
    with log.open("wb") as stream:
        snakemake = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stderr=stream,
            process_group=0,
            preexec_fn=partial(die_with_parent, os.getpid()),
        )
    try:
        _show_progress(plan, snakemake)
    finally:
        if snakemake.poll() is None:
            os.killpg(snakemake.pid, signal.SIGINT)  # its local jobs too, or it would wait for them
            with suppress(subprocess.TimeoutExpired):
                snakemake.wait(_CANCEL_SECONDS)
        snakemake.kill()
        snakemake.wait()
    if snakemake.returncode != 0:
        raise InputError(posted_error(plan) or _why_it_stopped(log))
    # What reading weights had to say, or a user's generator printed.
    notes = "".join(
        job.read_text(errors="replace") for job in sorted(plan.layout.job_logs.glob("generate.*"))
    )
    for note in list(dict.fromkeys(notes.splitlines()))[:_LOG_LINES]:
        print(note, file=sys.stderr)


def _why_it_stopped(log: Path) -> str:
    if shutil.disk_usage(log).free < _LEAST_FREE_BYTES:  # then no log could say so
        return f"the disk that holds {log.parent.parent} is full; {RESUMES}"
    tail = "\n".join(log.read_text(errors="replace").splitlines()[-_LOG_LINES:])
    return f"the workflow stopped; {RESUMES}. {log} ends with:\n{tail}"


def _show_progress(plan: Plan, snakemake: "subprocess.Popen[bytes]") -> None:
    tqdm.monitor_interval = 0
    with tqdm(
        desc=plan.config.name,
        total=plan.run_count,
        initial=plan.run_count - plan.pending_count,
        unit="run",
        smoothing=0,
        miniters=0,
        mininterval=0.2 if sys.stderr.isatty() else 15,
        delay=0 if plan.pending_count else 0.5,
        bar_format="{l_bar}{bar}| {n_fmt}/{total_fmt} runs, {elapsed} so far, {remaining} left{postfix}",
    ) as bar:
        while snakemake.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                snakemake.wait(0.2)
            done = min(plan.run_count, plan.run_count - plan.pending_count + runs_done(plan))
            analysing = done == plan.run_count and snakemake.returncode is None
            bar.set_postfix_str("writing tables and figures" if analysing else "", refresh=False)
            bar.update(done - bar.n)
