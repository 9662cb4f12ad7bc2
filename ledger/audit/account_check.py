"""Checks a batch of accounts: their documents, and all that is derived from their events."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from eventsourcing.domain import OriginatorVersionError

from domain.account.aggregate import Account
from domain.dates import iso
from domain.errors import NeedsHistory
from domain.events.base import DetailsErased, InputRetracted, WithDetails
from domain.events.envelope import Entry
from domain.events.inputs import PaymentReceived
from domain.messages import Message, phrase, term
from ledger.audit.details_check import StoredDetails
from ledger.audit.documents.examiner import Examiner
from ledger.audit.findings import MISFITS, Checked, Finding, misfit, to_rebuild
from ledger.audit.receipt_check import check_payments
from ledger.audit.row_check import check_rows, rows_by_account
from ledger.bank.receipts import is_receipt_id
from ledger.store.schema import resume_points, snapshots
from ledger.store.snapshots import SNAPSHOT_SCHEMA, dump_snapshot
from ledger.store.view import View
from ledger.store.writer import resume_point
from projections.read_models.customers import detail_rows
from projections.read_models.rows import Row, Summary, account_row, rows_for
from projections.read_models.source import Start
from projections.read_models.tables import BY_ACCOUNT, accounts
from projections.settlement.differences import differences
from projections.settlement.settle import awaits_settlement

_SNAPSHOT = term("derived", "snapshot")
_RESUME_POINT = term("derived", "resume point")
_MARK = term("derived", "mark for settlement")


@dataclass(slots=True)
class _Replayed:
    """What one account's events gave. It is not `whole` if one of them could not be applied."""

    findings: list[Finding] = field(default_factory=list)
    rows: list[tuple[str, Row]] = field(default_factory=list)
    positions: list[int] = field(default_factory=list)
    # The payments that claim to be made of bank receipts.
    from_receipts: list[Entry] = field(default_factory=list)
    whole: bool = True
    # Its rows in BY_ACCOUNT, if they are to be compared.
    detail_rows: list[tuple[str, Row]] | None = None


def check_accounts(
    view: View, account_ids: Sequence[str], since: int, months: Sequence[str]
) -> Checked:
    """Checks what these accounts recorded after a position. `months` have resume points."""
    return _Batch(view, account_ids, since, months).check()


class _Batch:
    def __init__(
        self, view: View, account_ids: Sequence[str], since: int, months: Sequence[str]
    ) -> None:
        self.view, self.account_ids, self.since = view, account_ids, since
        connection, point = view.connection, resume_points.c
        self.catalog_positions = [entry.position for entry in view.catalog_entries()]
        self.details = StoredDetails(connection, account_ids)
        self.summaries = rows_by_account(connection, accounts, account_ids)
        self.snapshots = rows_by_account(connection, snapshots, account_ids)
        usable = [point.month.in_(months), point.schema == SNAPSHOT_SCHEMA]
        if since:
            usable.append(point.position > since)
        self.points = rows_by_account(connection, resume_points, account_ids, *usable)

    def check(self) -> Checked:
        view = self.view
        if unusable := [key for key, (row,) in self.summaries.items() if not _is_usable(row)]:
            what = _row_in(accounts.name)
            return Checked([_not_as_replayed(None, what, each) for each in unusable], whole=False)
        done = {
            account.account_id: replayed
            for account, replayed in view.work_through(
                self.account_ids, self._replay, Start(position=self.since)
            )
        }
        checked = check_rows(view.connection, (row for x in done.values() for row in x.rows))
        for account_id in self.account_ids:
            if replayed := done.get(account_id):
                checked.findings += replayed.findings
                checked.events += len(replayed.positions)
                checked.whole &= replayed.whole
            elif not self._written_meanwhile(account_id):
                fault = Message(
                    "row_without_events",
                    "Account {account} has a row but no events.",
                    account=account_id,
                )
                checked.findings.append(to_rebuild(None, fault))
        checked.findings += self._check_detail_rows(done)
        from_receipts = [entry for each in done.values() for entry in each.from_receipts]
        checked.findings += check_payments(view, from_receipts)
        return checked

    def _written_meanwhile(self, account_id: str) -> bool:
        """A worker reads the tables as they are now, which may be later than the run's position."""
        later = range(self.view.position + 1, self.view.recorder.head.position + 1)
        return any(row[-1] in later for row in self.summaries[account_id])

    def _replay(self, account: Account, entries: list[Entry]) -> _Replayed:
        replayed = _Replayed()
        examiner = Examiner(account, self.details.intact)
        points = {x.version: x for x in self.points[account.account_id]}
        wrong: list[Message] = []
        for entry in entries:
            try:
                self._apply(account, entry, examiner, replayed)
            except (OriginatorVersionError, *MISFITS) as error:
                if not account.complete:
                    raise NeedsHistory from None
                replayed.findings.append(_not_applied(account, entry, error))
                replayed.whole = False
                return replayed
            if (point := points.pop(account.version, None)) and point != _point(account, entry):
                wrong.append(_RESUME_POINT)
        if not self._written_meanwhile(account.account_id):
            wrong += [_RESUME_POINT] if points else []
            wrong += self._wrong_states(account, entries)
            self._check_details(account, entries, replayed)
        if (wrong or replayed.findings) and not account.complete:
            raise NeedsHistory  # the fault may lie in the point that it was resumed from
        last = entries[-1].position if entries else None
        replayed.findings += [_not_as_replayed(last, what, account.account_id) for what in wrong]
        return replayed

    def _apply(
        self, account: Account, entry: Entry, examiner: Examiner, replayed: _Replayed
    ) -> None:
        position = entry.position
        if position <= self.since:
            entry.mutate(account)
            return
        catalog = self.view.catalog_at(bisect_left(self.catalog_positions, position))
        if fault := examiner.fault_in(entry, catalog):
            replayed.findings.append(Finding(position, fault))
        entry.mutate(account)
        replayed.positions.append(position)
        data = entry.data
        if type(data) is PaymentReceived and not entry.format_1 and is_receipt_id(data.reference):
            replayed.from_receipts.append(entry)
        for table, row in rows_for(account, entry, catalog.first_open_month()):
            replayed.rows.append((table, (*row, position)))

    def _wrong_states(self, account: Account, entries: list[Entry]) -> Iterator[Message]:
        ((*summary, position),) = self.summaries[account.account_id]
        mark = Summary(*summary).unsettled_from
        right = Summary(*account_row(account))._replace(unsettled_from=mark)
        if not entries or (*summary, position) != (*right, entries[-1].position):
            yield _row_in(accounts.name)
        for _, version, schema, text in self.snapshots[account.account_id]:
            if schema == SNAPSHOT_SCHEMA and not self._is_snapshot(account, version, text):
                yield _SNAPSHOT
        if self.view.current and not self._mark_holds(account, mark):
            yield _MARK

    def _is_snapshot(self, account: Account, version: int, text: str) -> bool:
        # Just after a bill it is the resume point, which has been compared already.
        points = self.points[account.account_id]
        known = any((each.version, each.state) == (version, text) for each in points)
        return version == account.version and (known or text == dump_snapshot(account))

    def _mark_holds(self, account: Account, mark: str | None) -> bool:
        """Will a plain `settle` find all that is due? A mark too many does no harm."""
        if mark == iso(date.min):
            return True
        if self.since and not account.unsettled_from:
            return True  # none of its recent events reaches a bill
        if not account.complete:
            raise NeedsHistory
        catalog = self.view.catalog
        if mark is None:
            return not awaits_settlement(account, catalog)
        bills, day = account.history.bills, date.fromisoformat(mark)
        ends = (line.period_end for line in differences(account, catalog, day).lines)
        # Settling goes back past estimates by itself.
        return not any(end and end < day and not bills[end].estimated for end in ends)

    def _check_details(self, account: Account, entries: list[Entry], replayed: _Replayed) -> None:
        owner, details = account.account_id, self.details
        if details.altered(owner) and not account.complete:
            raise NeedsHistory  # to name the event that they belong to
        found = list(details.check(owner, entries, whole=account.complete))
        replayed.findings += found
        changing = WithDetails | InputRetracted | DetailsErased
        if not found and (account.complete or any(isinstance(x.data, changing) for x in entries)):
            replayed.detail_rows = detail_rows(account, details.intact)

    def _check_detail_rows(self, done: dict[str, _Replayed]) -> Iterator[Finding]:
        expected = {key: x.detail_rows for key, x in done.items() if x.detail_rows is not None}
        for table in BY_ACCOUNT:
            stored = rows_by_account(self.view.connection, table, list(expected))
            for account_id, rows in expected.items():
                if set(stored[account_id]) != {row for name, row in rows if name == table.name}:
                    last = max(done[account_id].positions, default=None)
                    yield _not_as_replayed(last, _row_in(table.name), account_id)


def _point(account: Account, entry: Entry) -> Row:
    day, text = iso(account.state.billed_through), dump_snapshot(account) or ""
    return resume_point(account.account_id, day, account.version, entry.position, text)


def _is_usable(row: Row) -> bool:
    """Can an account be loaded by this row of `accounts`?"""
    mark = Summary(*row[:-1]).unsettled_from
    try:
        return type(row[-1]) is int and (mark is None or iso(date.fromisoformat(mark)) == mark)
    except (TypeError, ValueError):
        return False


def _row_in(table: str) -> Message:
    return phrase("row in {table}", table=table)


def _not_as_replayed(position: int | None, what: Message, account_id: str) -> Finding:
    fault = Message(
        "not_as_replayed",
        "The {what} of account {account} is not as replayed.",
        what=what,
        account=account_id,
    )
    return to_rebuild(position, fault)


def _not_applied(account: Account, entry: Entry, error: Exception) -> Finding:
    if not isinstance(error, OriginatorVersionError):
        return misfit(entry.position)
    return Finding(
        entry.position,
        Message(
            "earlier_event_missing",
            "An earlier event of {account} is missing.",
            account=account.account_id,
        ),
    )
