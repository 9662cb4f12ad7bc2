"""Builds the ledgers, measures each target beside the yardstick, and prints a table."""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from postgres_server import HOW_TO_INSTALL, Server, find_programs

from benchmark import measures
from benchmark.measures import Month, apart
from benchmark.pages import page_times
from benchmark.workload import Workload

PARTS = ("paying", "history", "accounts", "postgres")
MONTHS, REPEATS = 12, 3
TARGETS = {"Monthly run": 1.5, "`settle --all`": 3, "The same on two workers": 1.6}


def show(work: str, figure: str, target: str = "", met: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "MISSED"}[met]
    print(f"| {work} | {figure} | {target} | {verdict} |", flush=True)


def yardstick(function: str, accounts: int) -> Any:
    code = f"import json, yardstick; print(json.dumps(yardstick.{function}({accounts}, {MONTHS})))"
    return json.loads(subprocess.check_output([os.environ["YARDSTICK_PYTHON"], "-c", code]))


def spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f}–{max(ratios):.2f})"


def usual(months: list[Month]) -> Month:
    return Month(*map(statistics.median, zip(*months, strict=True)))


def serial_parts(month: Month) -> str:
    return f"imports {month.importing:,.0f} readings/s; appends {month.writing:,.0f} bills/s"


def show_ratio(work: str, rate: str, ours: list[float], theirs: list[float], unit: str) -> None:
    ratios, target = [a / b for a, b in zip(ours, theirs, strict=True)], TARGETS[work]
    figure = f"{statistics.median(ours):,.0f} {rate}: {spread(ratios)} × {unit}"
    show(work, figure, f"{target} ×", statistics.median(ratios) >= target)


class Case:
    """A ledger, and the months that it has been through."""

    def __init__(
        self, db: Path | str, workload: Workload, months: int, paying: bool = False
    ) -> None:
        self.db, self.workload, self.months, self.paying = str(db), workload, months, paying
        print(f"Building {workload.accounts:,} accounts × {months} months…", file=sys.stderr)
        apart(measures.build, self.db, workload, months, paying)

    def next_month(self) -> Month:
        self.months += 1
        files = [self.workload.readings(range(self.months, self.months + 1))]
        if self.paying:
            files.append(apart(measures.write_payments, self.db, self.workload, self.months - 1))
        return apart(measures.monthly_run, self.db, self.workload, self.months, files)

    def usual_month(self) -> Month:
        return usual([self.next_month() for _ in range(REPEATS)])

    def against(self, base: "Case") -> tuple[list[float], float]:
        """Time a bill relative to `base`, in alternating runs, and the peak memory."""
        pairs = [(self.next_month(), base.next_month()) for _ in range(REPEATS)]
        peak = max(ours.peak_mb for ours, _ in pairs)
        return [theirs.rate / ours.rate for ours, theirs in pairs], peak

    def settle_rate(self, workers: int | None = None) -> float:
        return self.workload.accounts * self.months / apart(measures.settle_all, self.db, workers)


def measure_base(base: Case) -> None:
    """A shared machine's speed drifts, so every round measures the yardstick again beside it."""
    rates = yardstick("measure", base.workload.accounts)
    show("Yardstick", ", ".join(f"{name} {rate:,}" for name, rate in rates.items()) + " bills/s")
    tuned, months, alone, shared = [rates["tuned"]], [], [], []
    for turn in range(REPEATS):
        if turn:
            tuned.append(yardstick("tuned_rate", base.workload.accounts))
        months.append(base.next_month())
        alone.append(base.settle_rate())
        shared.append(base.settle_rate(2))
    show_ratio("Monthly run", "bills/s", [each.rate for each in months], tuned, "tuned")
    show_ratio("`settle --all`", "periods/s", alone, tuned, "tuned")
    show_ratio("The same on two workers", "periods/s", shared, alone, "one process")
    show("The single writer", serial_parts(usual(months)))
    share = usual(months).rate / rates["floor"]
    show("Monthly run against the floor", f"{share:.2f} ×", "goal 0.33 ×", share >= 1 / 3)
    show("`verify`", f"{apart(measures.verify, base.db):,.0f} events/s")
    size = Path(base.db).stat().st_size / (base.workload.accounts * base.months)
    show("Stored, with its reading and its share of all else", f"{size:,.0f} bytes a bill")
    command = [str(Path(sys.executable).with_name("gasledger")), "--help"]
    runs = [measures.timed(lambda: subprocess.check_output(command))[0] for _ in range(7)]
    seconds = statistics.median(runs)
    show("`gasledger --help`", f"{seconds:.2f} s", "0.4 s", seconds < 0.4)


def measure_wide(wide: Case, base: Case) -> None:
    count = wide.workload.accounts
    ratios, peak = wide.against(base)
    figure = f"{spread(ratios)} × the time a bill; {peak:.0f} MB"
    show(
        "Monthly run, ten times the accounts",
        figure,
        "1.25 ×; 500 MB",
        statistics.median(ratios) <= 1.25 and peak < 500,
    )
    ratio = wide.settle_rate(2) / wide.settle_rate()
    figure = f"{ratio:.2f} × one process"
    show(f"`settle --all` on two workers at {count:,} accounts", figure, "1.6 ×", ratio >= 1.6)
    first, later = apart(measures.statements, wide.db, count)
    figure = f"{later:.1f} ms; the first, {first:.0f} ms"
    show(f"A statement at {count:,} accounts", figure, "50 ms", max(first, later) < 50)
    # Pages have most to do when a month is read and not yet billed.
    unbilled = wide.workload.readings(range(wide.months + 1, wide.months + 2))
    apart(measures.import_file, wide.db, unbilled)
    times = page_times(wide.db, count)
    for path, milliseconds in times.items():
        print(f"{milliseconds:7.0f} ms  {path}", file=sys.stderr)
    slowest = max(times, key=times.__getitem__)
    figure = f"median {statistics.median(times.values()):.0f} ms; slowest {times[slowest]:.0f} ms"
    show(
        f"{len(times)} pages at {count:,} accounts",
        f"{figure}, `{slowest}`",
        "200 ms",
        times[slowest] < 200,
    )


def measure_postgres(workload: Workload, programs: Path) -> None:
    with closing(Server(programs)) as server:
        case = Case(server.url(), workload, MONTHS)
        month = case.usual_month()
        show("PostgreSQL: monthly run", f"{month.rate:,.0f} bills/s")
        show("PostgreSQL: the single writer", serial_parts(month))
        show("PostgreSQL: `settle --all`", f"{case.settle_rate():,.0f} periods/s")
        show("PostgreSQL: `verify`", f"{apart(measures.verify, case.db):,.0f} events/s")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--accounts", type=int, default=20_000)
    parser.add_argument("--skip", nargs="*", choices=PARTS, default=[], help="parts to leave out")
    options = parser.parse_args()
    postgres = find_programs()
    if not postgres and "postgres" not in options.skip:
        sys.exit(f"No PostgreSQL server was found. {HOW_TO_INSTALL} Or pass --skip postgres.")
    with TemporaryDirectory() as name:
        folder = Path(name)
        workload = Workload(folder, options.accounts)
        base = Case(folder / "base.db", workload, MONTHS)
        print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
        print("| Work | Measured | Target | |\n|---|---|---|---|")
        measure_base(base)
        if "paying" not in options.skip:
            rate = Case(folder / "paying.db", workload, MONTHS, paying=True).usual_month().rate
            show("Monthly run with a payment imported for each bill", f"{rate:,.0f} bills/s")
        if "history" not in options.skip:
            ratios, _ = Case(folder / "long.db", workload, 10 * MONTHS).against(base)
            figure = f"{spread(ratios)} × the time a bill"
            show(
                "Monthly run, ten times the history",
                figure,
                "1.25 ×",
                statistics.median(ratios) <= 1.25,
            )
            (folder / "long.db").unlink()
        if "accounts" not in options.skip:
            many = Workload(folder, 10 * options.accounts)
            measure_wide(Case(folder / "wide.db", many, MONTHS), base)
        if postgres and "postgres" not in options.skip:
            measure_postgres(workload, postgres)


if __name__ == "__main__":
    main()
