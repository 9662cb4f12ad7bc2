"""Runs many seeds of the simulation: python -m tests.simulation FIRST_SEED COUNT [MONTHS]"""

import sys
import traceback
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.simulation.history import MONTHS, empty_ledger, simulate


def main(first, count, months=MONTHS):
    failed = []
    for seed in range(first, first + count):
        with TemporaryDirectory() as folder:
            try:
                simulate(seed, Path(folder), empty_ledger, months)
            except Exception:
                failed.append(seed)
                traceback.print_exc()
        if (seed - first) % 100 == 99:
            print(f"{seed - first + 1} seeds, {len(failed)} failed", flush=True)
    print(f"{count - len(failed)} of {count} seeds kept every promise.", *failed)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
