"""`reconcile`: their file, sorted by account on disk, is walked beside the ledger's accounts."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from domain.errors import LedgerError
from ledger.files import THEIR_BILLS, Row, read_rows
from ledger.importing.intake import Intake
from ledger.importing.spool import Spool
from ledger.store.bulk import chunks
from ledger.store.store import Store
from ledger.store.view import View
from ledger.support.progress import Progress, bulk_work
from projections.comparison.changes import Span
from projections.comparison.reconciliation import (
    Difference,
    billed_months,
    differences,
    our_bills,
    unequal,
)
from projections.read_models.tables import accounts

_BATCH, _WIDEST_ID = 200, 20


@dataclass(slots=True)
class Reconciliation:
    """`bills` counts theirs. Ours are looked for from their first period's end to their last."""

    position: int
    first_period_end: date
    last_period_end: date
    bills: int = 0
    agreed: int = 0
    differences: list[Difference] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def reconcile(
    store: Store, path: Path, encoding: str | None, intake: Intake, progress: Progress
) -> Reconciliation:
    with Spool() as spool, bulk_work():
        first, last = date.max, date.min
        for row in read_rows(
            path, encoding=encoding, refuse=intake.refuse, warn=intake.warn, kinds=THEIR_BILLS
        ):
            spool.add(row)
            first, last = min(first, row.values["period_end"]), max(last, row.values["period_end"])
            if not spool.count % 10_000:
                progress("Reading", spool.count, None)
        if not spool.count:
            intake.stop_if_refused()
            raise LedgerError(f"{path.name} holds no bills. Give rows of account,period_end,total.")
        with store.view() as view:
            result = _walk(view, spool, Span(first, last), intake, progress)
    intake.stop_if_refused()
    result.warnings = [str(each) for each in intake.warnings]
    return result


def _walk(
    view: View, spool: Spool, span: Span, intake: Intake, progress: Progress
) -> Reconciliation:
    result, months = Reconciliation(view.position, *span), billed_months(view, span)
    for batch in chunks(_side_by_side(view, spool), _BATCH):
        theirs = {number: _amounts(rows, intake) for number, _, rows in batch}
        _check_zeros(view, [rows[0] for _, known, rows in batch if not known], intake)
        if intake.problems:
            continue
        ours = our_bills(view, list(theirs), span, months)
        differing = [number for number in theirs if unequal(theirs[number], ours[number])]
        replayed = {account.account_id: account for account in view.replay_each(differing)}
        for number in differing:
            result.differences += differences(
                number, replayed.get(number), view.catalog, theirs[number], ours[number]
            )
        result.bills += sum(map(len, theirs.values()))
        progress("Reconciling", result.bills, spool.count)
    result.agreed = result.bills - sum(each.theirs is not None for each in result.differences)
    return result


def _side_by_side(view: View, spool: Spool) -> Iterator[tuple[str, bool, list[Row]]]:
    """Every account of either side: whether the ledger knows it, and their rows."""
    ours = ((number, list[Row]()) for batch in view.batches() for number in batch)
    merged = heapq.merge(ours, spool.by_account(), key=itemgetter(0))
    for number, sides in groupby(merged, itemgetter(0)):
        rows = [side for _, side in sides]
        yield number, not rows[0], rows[-1]


def _amounts(rows: list[Row], intake: Intake) -> dict[date, int]:
    seen: dict[date, Row] = {}
    for row in rows:
        first = seen.setdefault(row.values["period_end"], row)
        if first.values["total"] != row.values["total"]:
            said = f"Line {first.line} gives {first.values['total']:,} for the same bill."
            intake.refuse(row.problem("total", f"{said} Keep one row, with the final amount."))
        elif first is not row:
            said = f"This repeats line {first.line}, and counts once."
            intake.warn(row.problem(None, f"{said} Check that it was not charged twice."))
    return {end: row.values["total"] for end, row in seen.items()}


def _check_zeros(view: View, unknown: list[Row], intake: Intake) -> None:
    padded = {
        number.zfill(width): row
        for row in unknown
        for number in [row.values["account"]]
        for width in range(len(number) + 1, _WIDEST_ID + 1)
    }
    for match in view.numbers(accounts.c.account.in_(padded), limit=_BATCH) if padded else ():
        intake.refuse(
            padded[match].problem(
                "account",
                f"This id seems to have lost its leading zeros: there is an account {match}. "
                "Format the column as text, and export the file again.",
            )
        )
