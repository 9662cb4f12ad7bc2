"""The steps that are timed, each in a process of its own: steps.py LEDGER STEP ARGUMENTS

It uses the public API alone, so that the first release can run it too. It prints one line of JSON.
"""

import inspect
import json
import resource
import sys
import time
from datetime import date
from pathlib import Path
from typing import Any

import holidays.countries.japan  # noqa: F401  (imported here, since start-up is not measured)

from ledger import Ledger

REASON = {"correct": True, "reason": "benchmark"}
# The first release refuses more documents than this in one file.
DOCUMENTS_A_PART = 20_000


def set_up(ledger: Ledger, tariffs: list[str], files: list[str]) -> int:
    """Publishes the tariffs, names the retailer, and imports its customers."""
    ledger.publish_tariffs(tariffs)
    ledger.set_issuer("見本ガス株式会社（架空）", "T9999999999999")
    bank = {"bank_code": "9999", "branch_code": "999", "account_number": "9999999"}
    ledger.set_collector("9999999999", "ミホンガス", **bank)
    return load(ledger, files)


def load(ledger: Ledger, files: list[str]) -> int:
    """Imports files, and counts their rows."""
    return ledger.import_files(files).recorded


def payments(ledger: Ledger, files: list[str], result: str) -> int:
    """Imports the slips that were paid, and the bank's answer to the last debit."""
    ledger.import_debit_result(result)
    return load(ledger, files)


def bills(ledger: Ledger, day: str, **workers: int) -> int:
    """Bills everyone."""
    run = ledger.bill(date.fromisoformat(day), on=date.fromisoformat(day), **workers)
    if run.held:
        raise SystemExit(f"The benchmark's accounts are held: {run.needs}")
    return run.bills


def debit_file(ledger: Ledger, day: str, file: str) -> int:
    """Asks the bank for what is owed."""
    return ledger.request_debits(date.fromisoformat(day), file).total


def invoices(ledger: Ledger, month: str, folder: str, count: int, **workers: int) -> int:
    """Prints every bill of a month."""
    if "workers" in inspect.signature(ledger.write_invoices).parameters:
        return ledger.write_invoices(Path(folder, "bills.pdf"), month=month, **workers).documents
    parts = range(1, (count - 1) // DOCUMENTS_A_PART + 2)
    printed = (ledger.write_invoices(Path(folder, f"{n}.pdf"), month=month, part=n) for n in parts)
    return sum(each.documents for each in printed)


def verify(ledger: Ledger, since: str | None = None, **workers: int) -> int:
    """Verifies what followed a head, and counts the log. The first release has to verify it all."""
    can = since and "since" in inspect.signature(ledger.verify).parameters
    found = ledger.verify(since=since, **workers) if can else ledger.verify(**workers)
    if not found.ok:
        raise SystemExit(f"The ledger does not verify: {found.findings[0]}")
    return found.position


def wrong_index(ledger: Ledger, row: dict[str, Any], day: str, **workers: int) -> int:
    """Corrects an import price, and counts the accounts that then get a settlement."""
    ledger.record("indices", [row], **REASON)
    return ledger.settle(on=date.fromisoformat(day), **workers).settlements


def settle_all(ledger: Ledger) -> int:
    """Replays everyone, which must change nothing."""
    run = ledger.settle(all_accounts=True)
    if run.accounts or run.held:
        raise SystemExit("The replay differs from the bills.")
    return run.replayed


def check_takeover(ledger: Ledger) -> dict[str, int]:
    """Prices the past bills."""
    check = ledger.check_takeover()
    return {"bills": check.past_bills, "priced": check.priced, "differ": len(check.differences)}


def confirm_takeover(ledger: Ledger) -> int:
    """Confirms the past bills."""
    return ledger.confirm_takeover(reason="benchmark").past_bills


def main(db: str, step: str, arguments: str) -> None:
    """Times one step, from opening the ledger to closing it."""
    started, used = time.perf_counter(), time.process_time()
    with Ledger(db, create=step == "set_up") as ledger:
        answer = globals()[step](ledger, **json.loads(arguments))
    seconds, cpu = time.perf_counter() - started, time.process_time() - used
    print(json.dumps({"seconds": seconds, "cpu": cpu, "megabytes": _peak(), "answer": answer}))


def _peak() -> float:
    """This process's most memory. On Linux, getrusage would count its parent's too."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


if __name__ == "__main__":
    main(*sys.argv[1:])
