"""The closing summary of an experiment, for the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from ftfvs.analysis.claims.case import SOURCE_TITLES, Verdict
from ftfvs.analysis.claims.failures import by_kind_and_solver
from ftfvs.analysis.findings import Findings
from ftfvs.analysis.report.figure_index import read_plot_errors
from ftfvs.analysis.report.notices import Notice, find_notices
from ftfvs.notation import counted, printable
from ftfvs.records import rerun_command

_SHOWN_OF_A_KIND = 5
_SHOWN_NOTICES = 10
_LONGEST_CAUSE = 240
_FAILURE_LOG = Path("logs", "failures.log")


@dataclass(frozen=True)
class Conclusion:
    text: str
    failed: bool


def closing_summary(findings: Findings, folder: Path) -> Conclusion:
    totals = findings.totals
    proofs = f" ({findings.proofs_text})" if findings.proofs_text else ""
    lines = [
        f"{findings.name}: {counted(totals['runs'], 'run')} on {counted(totals['instances'], 'instance')}, "
        f"{totals['proved optima']:,} with a proved optimum{proofs}; {findings.timeouts_text}",
        *_claim_lines(findings.verdicts),
        *_failure_lines(findings, folder),
        *_notice_lines(find_notices(findings, read_plot_errors(folder))),
        "",
        *(f"{solver} never ran: {' '.join(cause.split())}" for solver, cause in findings.unloaded.items()),
        f"{findings.partial} {findings.headline}".strip(),
        "Answers were verified when they were recorded; `ftfvs check` verifies them again.",
        f"Results are in {folder}; open {folder / 'report.html'}",
    ]
    return Conclusion("\n".join(printable(line.replace("≤", "<=")) for line in lines), findings.failed)


def _claim_lines(verdicts: Sequence[Verdict]) -> Iterator[str]:
    folded = [one.claim.name for one in verdicts if not one.cases and one.claim.source != "config"]
    shown = (one for one in verdicts if one.cases or one.claim.source == "config")
    for source, group in groupby(shown, lambda verdict: verdict.claim.source):
        listed = list(group)
        width = max(3, *(len(verdict.claim.name) for verdict in listed))
        yield from ("", SOURCE_TITLES[source])
        for verdict in listed:
            claim, cases = verdict.claim, counted(len(verdict.cases), "case")
            undecided = f" ({len(verdict.undecided):,} undecided)" if verdict.undecided else ""
            yield f"  {claim.name:<{width}} {verdict.word:<8} {cases:>12}  {claim.statement}{undecided}"
            if not verdict.cases:
                yield f"    It needs {claim.needs}."
    if folded:
        yield from ("", f"Built-in claims that are untested here: {', '.join(folded)}")


def _failure_lines(findings: Findings, folder: Path) -> Iterator[str]:
    failures = findings.failures
    of_loaded = (one for one in failures if one.kind != "error" or one.source not in findings.unloaded)
    for title, group in by_kind_and_solver(of_loaded).items():
        yield from ("", f"{title}: {len(group):,}")
        for failure in group[:_SHOWN_OF_A_KIND]:
            cause = " ".join(failure.cause.split())
            yield f"  {failure.instance}: {cause[:_LONGEST_CAUSE]}{'...' * (len(cause) > _LONGEST_CAUSE)}"
            if failure.run:
                yield f"    {rerun_command(folder, failure.run)}"
        if len(group) > _SHOWN_OF_A_KIND:
            yield f"  and {len(group) - _SHOWN_OF_A_KIND:,} more"
    if failures:
        yield from ("", f"Every failure is listed in {folder / 'tables' / 'failures.csv'}")
        if (folder / _FAILURE_LOG).exists():
            yield f"What the failed runs printed is in {folder / _FAILURE_LOG}"


def _notice_lines(notices: Sequence[Notice]) -> Iterator[str]:
    for kind, group in groupby(notices, lambda notice: notice.kind):
        listed = list(group)
        yield ""
        yield from (f"{kind}: {notice.text}" for notice in listed[:_SHOWN_NOTICES])
        if len(listed) > _SHOWN_NOTICES:
            yield f"  and {len(listed) - _SHOWN_NOTICES:,} more, in the report"
