"""./run benchmark [PART ...] prints the tables of docs/performance.md. Run it on an idle machine."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import parts
from benchmarks.measure import busy_and_stolen_ticks

PARTS = {"calculix": parts.against_calculix, "start": parts.start_up, "ranks": parts.ranks, "growth": parts.growth}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", choices=PARTS, help="all of them by default")
    chosen = parser.parse_args().parts or PARTS
    with tempfile.TemporaryDirectory() as scratch:
        parts.compile_forms(Path(scratch))
        for name in chosen:
            before = busy_and_stolen_ticks()
            for index, row in enumerate(PARTS[name](Path(scratch))):
                print(f"| {' | '.join(row)} |" + ("" if index else "\n" + "|---" * len(row) + "|"), flush=True)
            busy, stolen = busy_and_stolen_ticks() - before
            print(f"\nOther virtual machines took {stolen / (busy + stolen):.0%} of the processor time.\n", flush=True)


main()
