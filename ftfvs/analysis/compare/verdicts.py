"""What a comparison is asked, and what it answers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ftfvs.records import RunRecord

# Each check of a solver on a family, with its verdict that means a regression.
CHECKS = {
    "answers": "wrong",
    "finished": "worse",
    "weight": "worse",
    "work": "more work",
    "time": "slower",
    "memory": "larger",
}
SAME = "same"
INCONCLUSIVE = "inconclusive"
NOT_JUDGED = "not judged"


@dataclass(frozen=True)
class Thresholds:
    """Changes up to these are no regression. All but the two floors are fractions: 0.1 is 10%."""

    time: float = 0.1
    memory: float = 0.2
    weight: float = 0.0
    work: float = 0.0
    min_seconds: float = 0.0005
    min_mb: float = 10.0
    near_limit: float = 0.5
    drift: float | None = None  # None: from the runs' own probes
    confidence: float = 0.95


@dataclass(frozen=True)
class Interval:
    """NEW over BASE, with its confidence interval."""

    ratio: float
    low: float
    high: float
    censored: bool = False  # some run was cut off at its limit, so the true change may be larger

    def __str__(self) -> str:
        text = f"{ratio_digits(self.ratio)}x [{ratio_digits(self.low)}, {ratio_digits(self.high)}]"
        return f"{text} with timeouts" if self.censored else text


@dataclass(frozen=True)
class Move:
    """How one instance changed, with the run of NEW that shows it."""

    run: RunRecord
    change: str


@dataclass(frozen=True)
class Finding:
    verdict: str
    detail: str = ""
    moves: Sequence[Move] = ()  # the largest first
    interval: Interval | None = None
    points: Sequence[tuple[float, float]] = ()  # each instance's typical value, before and after


@dataclass(frozen=True)
class Row:
    """One solver on one family."""

    sample: RunRecord  # any of its runs in NEW
    instances: int
    pairs: int
    findings: Mapping[str, Finding]

    @property
    def solver(self) -> str:
        return self.sample.solver

    @property
    def family(self) -> str:
        return self.sample.family

    @property
    def regressions(self) -> list[str]:
        return [check for check, finding in self.findings.items() if finding.verdict == CHECKS[check]]


@dataclass(frozen=True)
class Unpaired:
    """The runs of one solver on one family that the other side lacks."""

    side: str
    solver: str
    family: str
    runs: Sequence[RunRecord]


@dataclass(frozen=True)
class Comparison:
    base: str
    new: str  # the folder, as the commands that repeat a run spell it
    thresholds: Thresholds
    rows: Sequence[Row]
    unpaired: Sequence[Unpaired]
    notes: Sequence[str]

    @property
    def regressed(self) -> bool:
        return any(row.regressions for row in self.rows)

    def findings(self) -> Iterator[tuple[Row, str, Finding]]:
        for row in self.rows:
            for check, finding in row.findings.items():
                yield row, check, finding


def ratio_digits(ratio: float) -> str:
    return f"{ratio:.2g}" if ratio < 0.1 else f"{ratio:.2f}" if ratio < 100 else f"{ratio:.0f}"
