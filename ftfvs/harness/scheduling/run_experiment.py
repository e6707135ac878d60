"""Carry an experiment out: plan it, start Snakemake on what is left, and show the progress."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ftfvs.errors import InputError
from ftfvs.harness.build import build_solvers
from ftfvs.harness.config.settings import Config
from ftfvs.harness.lock import locked
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling.dry_run import memory_warning
from ftfvs.harness.scheduling.job_state import CONCLUSION_LOG, RESUMES, publish, read_error, runs_done
from ftfvs.harness.scheduling.plan import Plan, make_plan
from ftfvs.harness.scheduling.plan_file import write_plan
from ftfvs.harness.scheduling.snakemake_command import SnakemakeOptions, snakemake_command
from ftfvs.harness.sources.fetching import fetch_sources
from ftfvs.system import die_with_parent

_LOG_LINES = 15
_LEAST_FREE_BYTES = 1 << 20
_CANCEL_SECONDS = 30  # for Snakemake to cancel its cluster jobs


def run_experiment(
    config: Config,
    folder: Path,
    cores: int,
    retry_errors: bool = False,
    options: SnakemakeOptions | None = None,
) -> int:
    """Print the conclusion, and return the exit status."""
    options = options or SnakemakeOptions()
    try:
        with locked(ResultFolder(folder)) as lock:
            build_solvers(config.solvers.values())
            # Here and not in the rule `fetch`, so that its progress shows and the runs can be counted.
            config = fetch_sources(config)
            plan = make_plan(config, folder, options.forced, retry_errors, read_only=False)
            if options.is_local and (warning := memory_warning(plan, cores)):
                print(warning, file=sys.stderr)
            if options.words or plan.stages_to_do():
                publish(plan)
                _run_workflow(plan, cores, options.words, lock)
            if plan.markers.out_of_date():  # an option such as --until leaves nothing to conclude
                return 0
            print(plan.layout.conclusion.read_text(encoding="utf-8"), end="")
            return int(plan.layout.exit_status.read_text())
    except OSError as error:
        raise InputError(f"{error}; {RESUMES}", folder) from None


def inspect_experiment(plan: Plan, cores: int, options: Sequence[str]) -> int:
    """Let Snakemake print what an option such as --dag asks for. The plan is not published."""
    with tempfile.TemporaryDirectory(prefix="ftfvs-") as scratch:
        plan_file = Path(scratch, "plan.json")
        write_plan(plan_file, plan)
        return subprocess.call(snakemake_command(plan.folder, plan_file, cores, options))


def _run_workflow(plan: Plan, cores: int, options: Sequence[str], lock: int) -> None:
    given = ResultFolder(plan.folder)
    log = given.logs / "snakemake.log"
    with log.open("wb") as stream:
        snakemake = subprocess.Popen(
            snakemake_command(plan.folder, given.plan, cores, options),
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=stream,
            process_group=0,
            pass_fds=[lock],  # on macOS it outlives a kill of this process, and the folder is still in use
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
    # The last job fails on purpose when the verdict is bad.
    if snakemake.returncode != 0 and not (given.job_logs / CONCLUSION_LOG).exists():
        raise InputError(read_error(plan) or _why_it_stopped(log))
    if plan.unbuilt:  # what a user's generator printed
        printed = "".join(
            job.read_text(errors="replace") for job in sorted(given.job_logs.glob("generate.*"))
        )
        for line in list(dict.fromkeys(printed.splitlines()))[:_LOG_LINES]:
            print(line, file=sys.stderr)


def _why_it_stopped(log: Path) -> str:
    if shutil.disk_usage(log).free < _LEAST_FREE_BYTES:  # then no log could say so
        return f"the disk that holds {log.parent.parent} is full; {RESUMES}"
    tail = "\n".join(log.read_text(errors="replace").splitlines()[-_LOG_LINES:])
    return f"the workflow stopped; {RESUMES}. {log} ends with:\n{tail}"


def _show_progress(plan: Plan, snakemake: "subprocess.Popen[bytes]") -> None:
    tqdm.monitor_interval = 0
    afterwards = f"writing {'certificates, ' if plan.uncertified else ''}tables and figures"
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
            bar.set_postfix_str(afterwards if analysing else "", refresh=False)
            bar.update(done - bar.n)
