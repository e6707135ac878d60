"""The closing summary of an experiment, for the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ftfvs.analysis.claims.case import Verdict
from ftfvs.analysis.failures import Failure, by_kind_and_solver
from ftfvs.analysis.findings import Findings
from ftfvs.notation import counted, printable
from ftfvs.records import rerun_command

_SHOWN_OF_A_KIND = 5
_LONGEST_CAUSE = 240
_FAILURE_LOG = Path("logs", "failures.log")


@dataclass(frozen=True)
class Conclusion:
    text: str
    failed: bool


def conclusion(findings: Findings, folder: Path) -> Conclusion:
    totals = findings.totals
    lines = [
        f"{findings.name}: {counted(totals['runs'], 'run')} on {counted(totals['instances'], 'instance')}, "
        f"{totals['proved optima']:,} with a proved optimum; {counted(totals['timeouts'], 'timeout')}",
        "",
        *map(_verdict_line, findings.verdicts),
        *_failure_lines(findings.failures, folder),
        "",
        findings.headline,
        f"Results are in {folder}; open {folder / 'report.html'}",
    ]
    return Conclusion("\n".join(printable(line.replace("≤", "<=")) for line in lines), findings.failed)


def _verdict_line(verdict: Verdict) -> str:
    cases = counted(len(verdict.cases), "case")
    return f"  {verdict.claim.name:<3} {verdict.word:<8} {cases:>12}  {verdict.claim.statement}"


def _failure_lines(failures: Sequence[Failure], folder: Path) -> Iterator[str]:
    for title, group in by_kind_and_solver(failures).items():
        yield from ("", f"{title}: {len(group):,}")
        for failure in group[:_SHOWN_OF_A_KIND]:
            cause = " ".join(failure.cause.split())
            yield f"  {failure.instance}: {cause[:_LONGEST_CAUSE]}{'...' * (len(cause) > _LONGEST_CAUSE)}"
            if failure.run:
                yield f"    {rerun_command(folder, failure.run)}"
        if len(group) > _SHOWN_OF_A_KIND:
            yield f"  and {len(group) - _SHOWN_OF_A_KIND:,} more"
    if failures:
        yield from ("", f"All are listed in {folder / 'tables' / 'failures.csv'}")
        if (folder / _FAILURE_LOG).exists():
            yield f"What the failed runs printed is in {folder / _FAILURE_LOG}"
