"""Recording a bank's statement: what is new in it, what it cancels, and what it matches."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from domain.account.admission import in_the_future
from domain.errors import Problem
from domain.events.envelope import Origin
from domain.events.receipts import ReceiptRecorded
from domain.messages import Message, phrase
from domain.receipt.aggregate import Receipt
from ledger.bank.assigning import Share, assign, cancel, closed_month_notice
from ledger.bank.identifying import Ground, identify
from ledger.bank.overlaps import CANCELLED_WITHIN_DAYS, Known, cancelled_by, known_receipts, overlap
from ledger.bank.receipts import RECEIPTS_A_BATCH, find_receipt, receipt_ids, with_payers
from ledger.bank.statement_receipts import BankReceipt, BankStatement
from ledger.bank.transfer_list import Transfer, transfers_named
from ledger.store.bulk import chunks, insert_rows
from ledger.store.chain import seal
from ledger.store.schema import personal
from ledger.store.writer import Writer
from ledger.support.progress import Progress
from projections.read_models.tables import receipts

TRANSFERS_DETAILED = 1000


@dataclass(slots=True)
class TransferImport:
    """What the reading of a statement recorded. The lines that it `skipped` were known.

    `details` holds the first thousand that it recorded or cancelled, unmatched ones first.
    """

    dry_run: bool
    recorded: int = 0
    total: int = 0
    matched: int = 0
    matched_total: int = 0
    unmatched: int = 0
    unmatched_total: int = 0
    cancelled: int = 0
    cancelled_total: int = 0
    skipped: int = 0
    details: list[Transfer] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


class StatementImport:
    """One statement on its way into the ledger. `origin` names its file."""

    def __init__(self, writer: Writer, origin: Origin, today: date, dry_run: bool) -> None:
        self._writer, self._origin, self._today = writer, origin, today
        self._done = TransferImport(dry_run)
        # The line of each new receipt, by its id.
        self._new: dict[str, int] = {}
        self._cancelled: list[str] = []
        self._unmatched: list[str] = []
        self._matched: dict[str, Ground | None] = {}
        self._said: set[str] = set()

    def run(self, statement: BankStatement, progress: Progress) -> TransferImport:
        """Records all of it. A receipt that the same file cancels never becomes a payment."""
        done = self._done
        done.warnings += statement.warnings
        sections: dict[tuple[int, str], list[BankReceipt]] = defaultdict(list)
        for line in statement.receipts:
            sections[line.section, line.bank_account].append(line)
        for lines in sections.values():
            self._take_section(lines)
        for count, some in enumerate(chunks(self._new, RECEIPTS_A_BATCH)):
            progress(phrase("Matching"), count * RECEIPTS_A_BATCH, len(self._new))
            self._match(some)
        shown = [*self._unmatched, *self._cancelled, *self._matched][:TRANSFERS_DETAILED]
        done.details = transfers_named(self._writer, shown)
        for each in done.details:
            each.matched_by = self._matched.get(each.transfer)
        done.warnings.sort(key=lambda each: each.line or 0)
        return done

    def _take_section(self, lines: Sequence[BankReceipt]) -> None:
        days: dict[date, list[BankReceipt]] = defaultdict(list)
        for line in lines:
            if not line.cancels:
                days[line.booked_on].append(line)
        lines_of: dict[str, int] = {}
        gone: list[tuple[BankReceipt, Known]] = []
        for place, day in enumerate(sorted(days)):
            known = known_receipts(self._writer, receipts.c.received_on == str(day))
            found = overlap(days[day], known, opens_file=not place)
            lines_of |= self._record(day, found.new)
            for line, twin in found.known:
                self._skip(line, twin)
                lines_of[twin.receipt_id] = line.line
            gone += [(line, twin) for line, twin in found.known if twin.cancelled_by_bank_on]
        taken: set[str] = set()
        for line in (each for each in lines if each.cancels):
            self._cancel(line, taken, lines_of)
        for line, twin in gone:
            if twin.receipt_id not in taken:
                self._warn(
                    line.line,
                    Message(
                        "transfer_was_cancelled",
                        "This was taken for {transfer}, which the bank has cancelled. If it was "
                        "sent again, import the statement of that whole day.",
                        transfer=twin.receipt_id,
                    ),
                )

    def _skip(self, line: BankReceipt, twin: Known) -> None:
        self._done.skipped += 1
        was = twin.recorded
        if was.form == line.form and was.number and line.number and was.number != line.number:
            self._warn_once(
                line.line,
                Message(
                    "transfer_renumbered",
                    "From here on, lines that were skipped as known have other numbers than "
                    "before. If any is a second, equal transfer, import the statement of that "
                    "whole day.",
                ),
            )

    def _record(
        self, day: date, lines: Sequence[tuple[BankReceipt, Known | None]]
    ) -> dict[str, int]:
        """Records the new lines of one day, and returns them by their receipts' ids."""
        writer, recorded = self._writer, {}
        numbered = zip(lines, receipt_ids(writer, day), strict=False)
        for some in chunks(numbered, RECEIPTS_A_BATCH):
            made, sealed = [], []
            for (line, twin), receipt_id in some:
                made.append(receipt := Receipt.replay(receipt_id))
                sealed.append(
                    seal(receipt.id, {x: getattr(line, x) for x in ReceiptRecorded.PERSONAL})
                )
                event = ReceiptRecorded(
                    personal=sealed[-1].digest,
                    received_on=day,
                    amount=line.amount,
                    form=line.form,
                    bank_account=line.bank_account,
                    number=line.number,
                    may_repeat=twin.receipt_id if twin else None,
                )
                receipt.record(event, self._from(line.line))
                recorded[receipt_id] = line.line
                self._done.total += line.amount
            insert_rows(writer.connection, personal, sealed)
            writer.save_receipts(made)
        if lines:
            self._check_day(lines[0][0])
        self._done.recorded += len(recorded)
        self._new |= recorded
        return recorded

    def _check_day(self, line: BankReceipt) -> None:
        if line.booked_on > self._today:
            self._warn_once(line.line, in_the_future(line.booked_on))
        if later := closed_month_notice(self._writer, line.booked_on):
            self._warn_once(line.line, later)

    def _cancel(self, line: BankReceipt, taken: set[str], lines_of: dict[str, int]) -> None:
        found = cancelled_by(self._writer, line, taken, lines_of)
        if found is None:
            self._warn(
                line.line,
                Message(
                    "cancellation_unmatched",
                    "The bank takes back {amount:,} yen here, and no one transfer of the last "
                    "{days} days fits, so nothing was recorded. Import the earlier statement and "
                    "then this one again, or set the transfer aside as void.",
                    amount=line.amount,
                    days=CANCELLED_WITHIN_DAYS,
                ),
            )
            return
        taken.add(found.receipt_id)
        if found.is_void:
            self._done.skipped += 1
            return
        cancel(
            self._writer,
            find_receipt(self._writer, found.receipt_id),
            line.booked_on,
            self._from(line.line),
        )
        self._check_day(line)
        self._cancelled.append(found.receipt_id)
        self._done.cancelled += 1
        self._done.cancelled_total += line.amount

    def _match(self, ids: Sequence[str]) -> None:
        done, shares = self._done, []
        waiting = [each for each in with_payers(self._writer, ids) if each[0].waiting]
        for (receipt, _), finding in zip(waiting, identify(self._writer, waiting), strict=True):
            line = self._new[receipt.receipt_id]
            if finding.account:
                shares.append(
                    Share(receipt, finding.account, receipt.waiting, finding.pays, self._from(line))
                )
                self._matched[receipt.receipt_id] = finding.ground
                done.matched += 1
                done.matched_total += receipt.waiting
            else:
                self._unmatched.append(receipt.receipt_id)
                done.unmatched += 1
                done.unmatched_total += receipt.waiting
            if finding.doubt:
                self._warn(line, finding.doubt)
        for share, warning in assign(self._writer, shares):
            self._warn(self._new[share.receipt.receipt_id], warning)

    def _from(self, line: int) -> Origin:
        return replace(self._origin, line=line)

    def _warn(self, line: int, message: Message) -> None:
        self._done.warnings.append(Problem(message, self._origin.file, line))

    def _warn_once(self, line: int, message: Message) -> None:
        if message not in self._said:
            self._said.add(message)
            self._warn(line, message)
