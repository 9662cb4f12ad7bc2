"""Builds invented ledgers, measures them, and prints a table."""

import argparse
import os
import platform
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from postgres_server import HOW_TO_INSTALL, find_programs

from benchmark import parts

# Each part, with its usual number of accounts.
ACCOUNTS = {
    "month": 3_000,
    "history": 1_000,
    "growth": 1,
    "scale": 200_000,
    "takeover": 100_000,
    "postgres": 300_000,
}


def main() -> None:
    """Runs the parts that are asked for."""
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ACCOUNTS, default=list(ACCOUNTS))
    parser.add_argument("--accounts", type=int, help="in place of each part's usual number")
    options = parser.parse_args()
    programs = find_programs()
    if "postgres" in options.only and not programs:
        sys.exit(f"No PostgreSQL server was found. {HOW_TO_INSTALL} Or leave it out with --only.")
    run = {
        "month": parts.beside_the_release,
        "history": parts.with_long_history,
        "growth": lambda *_: parts.of_one_account(),
        "scale": parts.at_scale,
        "takeover": parts.taking_over,
        "postgres": lambda folder, accounts: parts.on_postgres(folder, accounts, programs),
    }
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Work | Measured |\n|---|---|")
    for part in options.only:
        with TemporaryDirectory() as folder:
            run[part](Path(folder), options.accounts or ACCOUNTS[part])


if __name__ == "__main__":
    main()
