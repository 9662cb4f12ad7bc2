"""`reconcile`: their file, sorted by account on disk, is walked beside the ledger's accounts."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from domain.errors import LedgerError
from domain.messages import Message, phrase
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

_BATCH = 200


@dataclass(slots=True)
class Reconciliation:
    """How another system's `bills` compare with ours, from their first period end to their last."""

    position: int
    first_period_end: date
    last_period_end: date
    bills: int = 0
    agreed: int = 0
    differences: list[Difference] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def reconcile(
    store: Store, path: Path, encoding: str | None, intake: Intake, progress: Progress
) -> Reconciliation:
    """Compares a file of another system's bills with ours. Raises Refused, with every bad row."""
    with Spool() as spool, bulk_work():
        first, last = date.max, date.min
        for row in read_rows(
            path, encoding=encoding, refuse=intake.refuse, warn=intake.warn, kinds=THEIR_BILLS
        ):
            spool.add(row)
            first, last = min(first, row.values["period_end"]), max(last, row.values["period_end"])
            if not spool.count % 10_000:
                progress(phrase("Reading"), spool.count, None)
        if not spool.count:
            intake.stop_if_refused()
            raise LedgerError(
                Message(
                    "no_bills_in_file",
                    "{file} holds no bills. Give rows of account,period_end,total.",
                    file=path.name,
                )
            )
        with store.view() as view:
            result = _walk(view, spool, Span(first, last), intake, progress)
    intake.stop_if_refused()
    result.warnings = [each.with_place for each in intake.warnings]
    return result


def _walk(
    view: View, spool: Spool, span: Span, intake: Intake, progress: Progress
) -> Reconciliation:
    result, months = Reconciliation(view.position, *span), billed_months(view, span)
    for batch in chunks(_side_by_side(view, spool), _BATCH):
        theirs = {account_id: _amounts(rows, intake) for account_id, _, rows in batch}
        _check_zeros(view, [rows[0] for _, known, rows in batch if not known], intake)
        if intake.problems:
            continue
        ours = our_bills(view, list(theirs), span, months)
        differing = [
            account_id for account_id in theirs if unequal(theirs[account_id], ours[account_id])
        ]
        replayed = {account.account_id: account for account in view.replay_each(differing)}
        for account_id in differing:
            result.differences += differences(
                account_id,
                replayed.get(account_id),
                view.catalog,
                theirs[account_id],
                ours[account_id],
            )
        result.bills += sum(map(len, theirs.values()))
        progress(phrase("Reconciling"), result.bills, spool.count)
    result.agreed = result.bills - sum(each.theirs is not None for each in result.differences)
    return result


def _side_by_side(view: View, spool: Spool) -> Iterator[tuple[str, bool, list[Row]]]:
    """Every account of either side: whether the ledger knows it, and their rows."""
    ours = ((account_id, list[Row]()) for batch in view.batches() for account_id in batch)
    merged = heapq.merge(ours, spool.by_account(), key=itemgetter(0))
    for account_id, sides in groupby(merged, itemgetter(0)):
        rows = [side for _, side in sides]
        yield account_id, not rows[0], rows[-1]


def _amounts(rows: list[Row], intake: Intake) -> dict[date, int]:
    seen: dict[date, Row] = {}
    for row in rows:
        first = seen.setdefault(row.values["period_end"], row)
        if first.values["total"] != row.values["total"]:
            said = Message(
                "their_bill_twice",
                "Line {line} gives {total:,} for the same bill. Keep one row, with the final "
                "amount.",
                line=first.line,
                total=first.values["total"],
            )
            intake.refuse(row.problem("total", said))
        elif first is not row:
            said = Message(
                "their_bill_repeated",
                "This repeats line {line}, and counts once. Check that it was not charged twice.",
                line=first.line,
            )
            intake.warn(row.problem(None, said))
    return {end: row.values["total"] for end, row in seen.items()}


def _check_zeros(view: View, unknown: list[Row], intake: Intake) -> None:
    rows = {row.values["account"]: row for row in unknown}
    for account_id, match in view.with_lost_zeros(list(rows)).items():
        said = Message(
            "their_id_lost_zeros",
            "This id seems to have lost its leading zeros: there is an account {account}. Format "
            "the column as text, and export the file again.",
            account=match,
        )
        intake.refuse(rows[account_id].problem("account", said))
