"""The solvers against their baselines and the published optima: `python -m benchmarks.solvers DATA`.

docs/benchmarks.md says what DATA holds. Exits 1 on any wrong answer.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

from benchmarks import fpt_reach, hard_kinds, networks, pace, scale, tightness, vertex_cover
from benchmarks.trials import Trials


def main() -> None:
    sections: dict[str, Callable[[Trials], None]] = {
        "exact": pace.exact,
        "weighted": pace.weighted_and_two_faults,
        "feedback": pace.feedback,
        "heuristics": pace.heuristics,
        "cover": vertex_cover.compare,
        "networks": networks.gaps,
        "variants": networks.variants,
        "growth": networks.growth,
        "certificates": networks.certificates,
        "anytime": hard_kinds.anytime,
        "girth": hard_kinds.high_girth,
        "sparse": hard_kinds.sparse,
        "cycle": hard_kinds.long_cycle,
        "fpt": fpt_reach.compare,
        "scale": lambda _: scale.compare(),
        "tight": lambda _: tightness.compare(),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--only", nargs="+", choices=sections, default=list(sections))
    parser.add_argument("--seconds", type=float, default=10, help="the exact solvers' limit (default: 10)")
    parser.add_argument("--cores", type=int, default=1, help="runs at once, one core each (default: 1)")
    args = parser.parse_args()
    if not args.data.is_dir():
        parser.error(f"{args.data} is not a folder")
    for name in args.only:
        print(f"\n## {name}\n", flush=True)
        sections[name](Trials(args.data, args.seconds, args.cores))


if __name__ == "__main__":
    main()
