"""How often the detector raises a false alarm, or misses a real regression.

    python -m benchmarks.detector [--trials 20]              bad edits, against `ftfvs regression`
    python -m benchmarks.detector shipped DIR [--trials 20]  `make regression` on identical code
    python -m benchmarks.detector folders DIR [--trials 20]  `ftfvs compare` on folders run at other times

The last two add their runs to DIR and then judge all that it holds, so `--trials 0` only judges.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.detector import edits, folders, shipped
from ftfvs.harness.machine import describe_machine


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("experiment", nargs="?", choices=["edits", "shipped", "folders"], default="edits")
    parser.add_argument("store", metavar="DIR", nargs="?", type=Path, default=Path("results/detector"))
    parser.add_argument("--trials", type=int, default=20, help="of each edit, or of each solver (default 20)")
    parser.add_argument("--record-only", action="store_true", help="leave the judging for later")
    args = parser.parse_args()
    if args.experiment == "edits":
        met = edits.run(max(1, args.trials))
    else:
        experiment = shipped if args.experiment == "shipped" else folders
        experiment.record(args.store / args.experiment, args.trials)
        met = args.record_only or experiment.judge(args.store / args.experiment)
    machine = describe_machine()
    print(f"{machine['cpu']}, {machine['cores']} cores")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
