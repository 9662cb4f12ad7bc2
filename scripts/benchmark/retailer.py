"""One ledger of the benchmark, taken through its months by one version of gasledger."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any, NamedTuple

from benchmark.workload import Workload
from ledger.demo.bank import answer_request
from ledger.store.database import Database

STEPS = Path(__file__).with_name("steps.py")


class Timing(NamedTuple):
    """One step: its time by the clock and on the processor, its most memory, and its answer."""

    seconds: float
    cpu: float
    megabytes: float
    answer: Any


# By the step's name, in the order of the month.
MonthTimings = dict[str, Timing]


class Retailer:
    """A ledger with its workload. `python` is that of the version which runs it."""

    def __init__(
        self,
        folder: Path,
        accounts: int,
        history: int,
        *,
        python: str = sys.executable,
        url: str | None = None,
        workers: int | None = None,
    ) -> None:
        self.folder = Path(mkdtemp(dir=folder))
        self.workload, self.python = Workload(self.folder, accounts, history), python
        self.db = url or str(self.folder / "ledger.db")
        self.workers = {"workers": workers} if workers else {}
        self.billed = 0

    def step(self, name: str, db: str | None = None, **arguments: Any) -> Timing:
        """Runs one of steps.py, away from this checkout so that the right version is imported."""
        command = [
            self.python,
            "-I",
            str(STEPS),
            db or self.db,
            name,
            json.dumps(arguments, default=str),
        ]
        return Timing(**json.loads(subprocess.check_output(command, cwd=self.folder)))

    def set_up(self) -> Timing:
        """Creates the ledger with its customers."""
        return self.step("set_up", tariffs=self.workload.tariffs(), files=self.workload.customers())

    def build(self) -> "Retailer":
        """Creates the ledger, and goes through its history without printing or verifying."""
        workload = self.workload
        print(
            f"Building {workload.accounts:,} accounts × {workload.history} months…", file=sys.stderr
        )
        self.set_up()
        self.step("load", files=[workload.readings([0])])
        while self.billed < workload.history:
            self._through_debit_file()
        return self

    def whole_month(self) -> MonthTimings:
        """Times every step of the next month."""
        (head,) = self.rows("SELECT hash FROM head")[0]
        timings, count = self._through_debit_file(), self.workload.accounts
        with TemporaryDirectory(dir=self.folder) as folder:
            month = self.workload.month(self.billed)
            timings["Invoices"] = self.step(
                "invoices", month=month, folder=folder, count=count, **self.workers
            )
        timings["Verify"] = self.step("verify", since=head, **self.workers)
        if not timings["Bills"].answer == timings["Invoices"].answer == count:
            raise SystemExit(f"Not every one of {count} accounts was billed and printed: {timings}")
        return timings

    def _through_debit_file(self) -> MonthTimings:
        workload, timings = self.workload, {}
        request, result = self.folder / "request.txt", self.folder / "result.txt"
        if self.billed:
            result.write_bytes(answer_request(request.read_bytes(), Random(self.billed)))
            request.unlink()
            slips = workload.payments(self.billed, self.bills_of(self.billed))
            timings["Payments"] = self.step("payments", files=[slips], result=result)
        self.billed = count = self.billed + 1
        timings["Readings"] = self.step("load", files=[workload.readings([count])])
        timings["Bills"] = self.step("bills", day=workload.billing_day(count), **self.workers)
        timings["Debit file"] = self.step("debit_file", day=workload.debit_day(count), file=request)
        return timings

    def settle_wrong_index(self, months_back: int = 3) -> Timing:
        """Times the correction of one index. A file is copied first, so that it can be repeated."""
        row = self.workload.wrong_index(self.billed - months_back)
        day = self.workload.debit_day(self.billed)
        with TemporaryDirectory(dir=self.folder) as folder:
            db = self.db if "://" in self.db else shutil.copy(self.db, folder)
            return self.step("wrong_index", db, row=row, day=day, **self.workers)

    def bills_of(self, count: int) -> list[Any]:
        """The account, period end and total of each bill of one month."""
        month = self.workload.month(count)
        return self.rows(f"SELECT account, period_end, amount FROM bills WHERE month = '{month}'")

    def rows(self, query: str) -> list[Any]:
        """Reads the database as it is. To open the ledger would upgrade the first release's."""
        database = Database(self.db, read_only=True)
        try:
            with database.reading() as connection:
                return list(connection.exec_driver_sql(query))
        finally:
            database.close()
