"""A comparison for the terminal, for a pull request, as JSON and as JUnit XML."""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ftfvs.analysis.compare import wording
from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, NOT_JUDGED, CheckResult, Comparison
from ftfvs.analysis.tables.markdown import markdown_table, markdown_text
from ftfvs.errors import InputError
from ftfvs.notation import printable
from ftfvs.records import rerun_command, write_atomically

JSON_VERSION = 1


def as_text(comparison: Comparison) -> str:
    rows = [
        [printable(cell) for cell in row]
        for row in (wording.headings(comparison), *wording.table(comparison))
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    for heading, remarks in wording.sections(comparison):
        lines += ["", heading]
        for remark in remarks:
            lines.append(f"  {remark.text}")
            for example in remark.examples:
                lines += [f"    {example.text}", f"      {example.command}"]
    return "".join(f"{printable(line)}\n" for line in [*lines, "", wording.headline(comparison)])


def as_markdown(comparison: Comparison) -> str:
    headings = wording.headings(comparison)
    numeric = [heading == "pairs" for heading in headings]
    lines = [f"### {markdown_text(wording.headline(comparison))}", ""]
    lines += markdown_table(headings, wording.table(comparison), numeric).splitlines()
    for heading, remarks in wording.sections(comparison):
        lines += ["", f"#### {heading}", ""]
        for remark in remarks:
            lines.append(f"- {markdown_text(remark.text)}")
            lines += [f"  - {markdown_text(text)}<br>{_code(command)}" for text, command in remark.examples]
    return "".join(f"{printable(line)}\n" for line in lines)


def as_json(comparison: Comparison) -> str:
    rows = [
        {
            "solver": row.solver,
            "family": row.family,
            "instances": row.instances,
            "pairs": row.pairs,
            "regressions": row.regressions,
            "undecided": row.undecided,
            "checks": {check: _check_as_json(comparison, result) for check, result in row.checks.items()},
        }
        for row in comparison.rows
    ]
    unpaired = [
        {"side": group.side, **{key: getattr(run, key) for key in ("solver", "family", "instance", "repeat")}}
        for group in comparison.unpaired
        for run in group.runs
    ]
    content = {
        "format": "ftfvs-comparison",
        "version": JSON_VERSION,
        "base": comparison.base,
        "new": comparison.new,
        "regression": comparison.regressed,
        "undecided": comparison.undecided,
        "thresholds": asdict(comparison.thresholds),
        "rows": rows,
        "unpaired": unpaired,
        "notes": comparison.notes,
    }
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def as_junit(comparison: Comparison) -> str:
    """A test case for each check: failed on a regression, skipped where nothing was decided."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="ftfvs compare", errors="0")

    def case(solver: str, family: str, name: str) -> ElementTree.Element:
        return ElementTree.SubElement(suite, "testcase", classname=printable(f"{solver}.{family}"), name=name)

    for row, check, result in comparison.all_checks():
        element, message = case(row.solver, row.family, check), printable(wording.describe(result))
        if check in row.regressions or (comparison.strict and check in row.undecided):
            failure = ElementTree.SubElement(element, "failure", type=result.verdict, message=message)
            lines = (line for example in wording.examples(comparison, result) for line in example)
            failure.text = "\n".join(map(printable, lines))
        elif result.verdict in (INCONCLUSIVE, NOT_JUDGED):
            ElementTree.SubElement(element, "skipped", message=message)
        else:
            ElementTree.SubElement(element, "system-out").text = message
    for group in comparison.unpaired:
        element = case(group.solver, group.family, f"only in {group.side}")
        ElementTree.SubElement(element, "skipped", message=printable(wording.unpaired_text(group)))
    for attribute, tag in ("tests", "testcase"), ("failures", "failure"), ("skipped", "skipped"):
        suite.set(attribute, str(sum(1 for _ in suite.iter(tag))))
    ElementTree.SubElement(suite, "system-out").text = "\n".join(map(printable, comparison.notes))
    ElementTree.indent(root)
    content: bytes = ElementTree.tostring(root, encoding="us-ascii", xml_declaration=True)
    return content.decode() + "\n"


WRITERS = {"text": as_text, "markdown": as_markdown, "json": as_json, "junit": as_junit}
_SUFFIXES = {"text": "txt", "markdown": "md", "json": "json", "junit": "xml"}


def write_outputs(comparison: Comparison, folder: Path) -> None:
    """Every format and the plot, as `comparison.*`."""
    from ftfvs.analysis.compare.plot import draw_comparison  # matplotlib is slow to import

    try:
        for name, writer in WRITERS.items():
            write_atomically(folder / f"comparison.{_SUFFIXES[name]}", writer(comparison).encode())
        draw_comparison(comparison, [folder / "comparison.png", folder / "comparison.pdf"])
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", folder) from None


def _check_as_json(comparison: Comparison, result: CheckResult) -> dict[str, Any]:
    changes = [
        {
            "instance": change.run.instance,
            "change": change.text,
            "command": rerun_command(comparison.new, change.run),
        }
        for change in result.changes
    ]
    interval = (
        asdict(result.interval) if result.interval else dict.fromkeys(["ratio", "low", "high", "censored"])
    )
    return {"verdict": result.verdict, "detail": result.detail, **interval, "moved": changes}


def _code(command: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", command)), default=0))
    return f"{fence} {command} {fence}" if len(fence) > 1 else f"`{command}`"
