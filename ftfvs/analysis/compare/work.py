"""More work: the solvers' own counters, which repeat exactly and need no statistics."""

import re
from collections.abc import Sequence

from ftfvs.analysis.compare.pairing import Match, Pair, same_luck, varies
from ftfvs.analysis.compare.verdicts import NOT_JUDGED, SAME, Finding, Move

LIBRARY_PREFIX = "mip_"  # any change, or another CPU, can send SCIP and HiGHS down another search path
# These describe a run, and a rise in them is as often good as bad.
_NOT_WORK = re.compile(f"{LIBRARY_PREFIX}.*|rule_.*|removed_.*|.*_refusals|longest_cycle")


def judge_work(matches: Sequence[Match], threshold: float) -> Finding:
    pairs = [pair for match in matches for pair in _one_per_seed(match)]
    names = sorted({name for base, new in pairs for name in base.counters.keys() & new.counters.keys()})
    if not names:
        return Finding(NOT_JUDGED)
    more, less, changed = [], [], []
    for name in names:
        counted = [pair for pair in pairs if all(name in run.counters for run in pair)]
        before, after = (sum(pair[side].counters[name] for pair in counted) for side in (0, 1))
        if before == after:
            continue
        text = f"{name} {before} -> {after}"
        if _NOT_WORK.fullmatch(name) or _varies(matches, name):
            changed.append((name, counted, text))
        elif after > before * (1 + threshold):
            more.append((name, counted, text))
        elif before > after * (1 + threshold):
            less.append((name, counted, text))
    detail = ", ".join(text for _, _, text in more + less + changed)
    for verdict, found, sign in ("more work", more, 1), ("less work", less, -1):
        if found:
            return Finding(verdict, detail, _moves(*found[0][:2], sign))
    return Finding("changed", f"{detail} (not judged as work)") if changed else Finding(SAME)


def _one_per_seed(match: Match) -> list[Pair]:
    """A run cut off at its limit counts only as far as the machine got."""
    pairs = list(filter(same_luck, match.finished_pairs))
    return list({pair[1].seed: pair for pair in reversed(pairs)}.values())


def _varies(matches: Sequence[Match], name: str) -> bool:
    return varies(matches, lambda run: run.counters.get(name))


def _moves(name: str, pairs: Sequence[Pair], sign: int) -> list[Move]:
    def rise(pair: Pair) -> int:
        return sign * (pair[1].counters[name] - pair[0].counters[name])

    moves: dict[str, Move] = {}
    for base, new in sorted((pair for pair in pairs if rise(pair) > 0), key=rise, reverse=True):
        moves.setdefault(new.instance, Move(new, f"{name} {base.counters[name]} -> {new.counters[name]}"))
    return list(moves.values())
