"""Which recorded payment a row means, when its reference is absent, cut short or used again.

Money must be neither lost nor doubled. Where the row cannot tell, it says what it did.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property
from itertools import chain, count
from operator import attrgetter
from typing import NamedTuple, TypeVar

from sqlalchemy import func, select

from domain.account.aggregate import Account
from domain.errors import NeedsHistory
from domain.events.inputs import (
    AccountInput,
    ChargeRecorded,
    MoneyInput,
    PaymentReceived,
    PaymentReturned,
)
from domain.messages import Message, phrase, sentences
from ledger.files import Row
from ledger.importing.intake import Intake
from ledger.importing.recorded_references import DERIVED, LATER_USE, RecordedReferences, Referenced
from ledger.store.view import View
from projections.read_models.tables import corrections, postings

R = TypeVar("R", bound=Referenced)

_DAY = attrgetter("day")
_SERIAL = re.compile(r"[\d-]+")
# A date that differs by less is rather a slip, or the bank's day against the office's.
_LEAST_DAYS_BETWEEN_USES = 10
_OWN_REFERENCE = phrase("If this is another one, give it a reference of its own.")


def first_reference(row: Row) -> str:
    """A payment's reference. For a row without one, that of the first such payment of its day."""
    given: str | None = row.values.get("reference")
    return given or _derived(row.values["paid_on"], row.values["amount"], 1)


def familiar_accounts(view: View, batch: Mapping[str, list[Row]]) -> set[str]:
    """Those that have had a row's reference, or that have had a payment corrected or withdrawn."""
    given = {
        (account_id, first_reference(row))
        for account_id, rows in batch.items()
        for row in rows
        if row.kind == PaymentReceived.KIND
    }
    if not given:
        return set()
    paying = {account_id for account_id, _ in given}
    changed = select(corrections.c.account).where(
        corrections.c.account.between(min(paying), max(paying)),
        corrections.c.kind == PaymentReceived.KIND,
    )
    known = {account_id for account_id, _ in view.known_references(given)}
    return known.union(view.connection.execute(changed).scalars())


def _derived(day: date, amount: int, ordinal: int) -> str:
    return f"{day:%Y%m%d}-{amount}-{ordinal}"


def _under(new: R, reference: str) -> R:
    return new.model_copy(update={"reference": reference})  # type: ignore[return-value]


class _EqualRows(NamedTuple):
    """What one file's rows of one day and amount, which have no reference, were taken to be."""

    unclaimed: list[PaymentReceived]
    by_line: dict[int | None, str]
    ordinals: Iterator[int]


class References:
    """Settles the references of one account's rows, one after another."""

    def __init__(self, view: View, account: Account, intake: Intake, familiar: bool) -> None:
        """`familiar` says that the account may have had one of these payments before."""
        self._view, self._account, self._intake = view, account, intake
        self._familiar = familiar
        self._equal: dict[tuple[str, date, int], _EqualRows] = {}

    @cached_property
    def _recorded(self) -> RecordedReferences:
        return RecordedReferences(self._account)

    def remedy(self, old: AccountInput, new: AccountInput, usual: Message) -> Message:
        """What to do about a known key. On another day, a correction may destroy real money."""
        if not isinstance(old, MoneyInput | ChargeRecorded):
            return usual
        if old.day == new.day or not (position := self._recorded.entry(old).position):
            return sentences(_OWN_REFERENCE, usual)
        retract = phrase(
            "If the recorded one is wrong, retract it first: it is at position {position}.",
            position=position,
        )
        return sentences(_OWN_REFERENCE, retract)

    def is_plainly_new(self, new: AccountInput) -> bool:
        """Is this a payment of which a snapshot alone shows that it is new?

        A snapshot that can take a payment lists all the others of that day.
        """
        account = self._account
        if account.complete or not isinstance(new, PaymentReceived):
            return False
        credits = account.state.receivables.credits
        at = bisect_left(credits, new.paid_on, key=_DAY)
        return not (
            self._intake.correct
            or account.state.returned
            or self._familiar
            or new.key in account.since_resumed.inputs
            or (at < len(credits) and credits[at].day == new.paid_on)
        )

    def resolve(self, row: Row, new: Referenced) -> Referenced | None:
        """The input under the reference that it is to have. None if it was moved elsewhere."""
        if not self._account.complete:
            raise NeedsHistory
        if "replaces" in row.values:
            return new
        if isinstance(new, PaymentReturned):
            return self._of_return(row, new)
        if not isinstance(new, PaymentReceived):
            return self._with_its_zeros(new)
        if "reference" in row.values:
            payment = self._of_later_use(row, self._with_its_zeros(new))
        else:
            payment = self._of_unnumbered(row, new)
        if self._account.find(payment.key):
            return payment
        self._warn_of_lookalike(row, payment)
        return None if self._was_moved(row, payment) else payment

    def _with_its_zeros(self, new: R) -> R:
        """451 is the 000451 of the same day. A correction may also move that by a few days."""
        days = _LEAST_DAYS_BETWEEN_USES if self._intake.correct else 1
        near = [
            each
            for each in self._recorded.alike(new.KIND, new.reference)
            if abs((each.day - new.day).days) < days
            and (each.key == new.key or self._recorded.entry(each).position)
        ]
        best = min(near, key=lambda x: (x.day != new.day, x.key != new.key), default=new)
        return _under(new, best.reference)

    def _of_later_use(self, row: Row, new: PaymentReceived) -> PaymentReceived:
        """A serial number that comes again in another month is another payment's."""
        old = self._account.find(new.key)
        if not (
            isinstance(old, PaymentReceived)
            and (old.day.year, old.day.month) != (new.day.year, new.day.month)
            and abs((old.day - new.day).days) >= _LEAST_DAYS_BETWEEN_USES
        ):
            return new
        for each in self._recorded.alike(new.KIND, new.reference):
            if (each.day.year, each.day.month) == (new.day.year, new.day.month):
                return _under(new, each.reference)
        if self._intake.correct and self._recorded.entry(old).position:
            message = Message(
                "correction_moves_payment",
                "This takes the place of the payment of {amount:,} yen on {day}. If that was "
                "another payment, record it again under a reference of its own.",
                amount=old.amount,
                day=old.day,
            )
            self._intake.warn(row.problem("paid_on", message))
            return new
        if not _SERIAL.fullmatch(new.reference):
            return new
        reference = f"{new.reference}/{new.day:%Y%m%d}"
        message = Message(
            "reference_used_again",
            "The payment of {amount:,} yen on {day} has this number too, so this one is a new "
            "payment, with the reference {reference}. If they are one payment, retract one of "
            "them.",
            amount=old.amount,
            day=old.day,
            reference=reference,
        )
        self._intake.warn(row.problem("reference", message))
        return _under(new, reference)

    def _of_unnumbered(self, row: Row, new: PaymentReceived) -> PaymentReceived:
        """The nth equal row of a file is the nth such payment, whichever file brought that."""
        correct, figures = self._intake.correct, (row.file, new.day, new.amount)
        if figures not in self._equal:
            recorded = list(self._recorded.like(new, derived=True))
            self._equal[figures] = _EqualRows(recorded, {}, count(1))
        unclaimed, by_line, ordinals = self._equal[figures]
        exact = (x for x in unclaimed if (x.method, x.pays) == (new.method, new.pays))
        near = (x for x in unclaimed if correct or _could_be_one(x, new))
        # The same line comes again if one file is given twice.
        old = self._account.find((new.KIND, by_line.get(row.line, "")))
        if not (isinstance(old, PaymentReceived) and _could_be_one(old, new)) and (
            old := next(chain(exact, near), None)
        ):
            unclaimed.remove(old)
        if isinstance(old, PaymentReceived):
            by_line[row.line] = old.reference
            self._warn_if_from_elsewhere(row, old)
            kept = {} if correct else {"method": old.method, "pays": old.pays}
            return new.model_copy(update={"reference": old.reference, **kept})
        references = (_derived(new.day, new.amount, each) for each in ordinals)
        reference = next(x for x in references if not self._account.find((new.KIND, x)))
        by_line[row.line] = reference
        if correct:
            message = Message(
                "unnumbered_corrects_nothing",
                "Without a reference this row corrects nothing, and is a new payment. To correct "
                "one, give its reference, or its position under replaces.",
            )
            self._intake.warn(row.problem(None, message))
        return _under(new, reference)

    def _warn_if_from_elsewhere(self, row: Row, old: PaymentReceived) -> None:
        origin = self._recorded.entry(old).origin
        # Rows that come from no file all have one source, which so tells nothing.
        if origin.file != row.file or not row.format.headers:
            message = Message(
                "unnumbered_already_recorded",
                "This has no reference, and is taken to be the payment of {amount:,} yen on "
                "{day} that came from {file}. If it is another one, give it a reference.",
                amount=old.amount,
                day=old.day,
                file=origin.file or origin.actor,
            )
            self._intake.warn(row.problem(None, message))

    def _warn_of_lookalike(self, row: Row, new: PaymentReceived) -> None:
        """One payment may come once with its number and once without."""
        others = self._recorded.like(new, derived=not DERIVED.fullmatch(new.reference))
        equal = self._equal.get((row.file, new.day, new.amount))
        for each in chain(others, equal.unclaimed if equal else ()):
            same = (each.day, each.amount) == (new.day, new.amount)
            if same and self._recorded.entry(each).origin.file != row.file:
                message = Message(
                    "payment_may_be_doubled",
                    "The payment {reference} is also of {amount:,} yen on {day}. Both count: if "
                    "they are one payment, retract one of them.",
                    reference=each.reference,
                    amount=new.amount,
                    day=new.day,
                )
                self._intake.warn(row.problem("amount", message))
                return

    def _was_moved(self, row: Row, new: PaymentReceived) -> bool:
        """An old file must not bring back a payment that has since gone to another account."""
        if not (gone := self._recorded.retractions_of(new)):
            return False
        position, own = max(gone.values()), self._account.account_id
        holders = (
            select(postings.c.account)
            .where(
                postings.c.position > position,
                postings.c.kind == "payment",
                postings.c.document.in_([*gone, *(f"{each}/{own}" for each in gone)]),
                postings.c.day == str(new.day),
                postings.c.account != own,
            )
            .group_by(postings.c.account)
            .having(func.sum(postings.c.amount) == -new.amount)
        )
        if holder := self._view.connection.execute(holders).scalar():
            message = Message(
                "payment_was_moved",
                "This payment was moved to account {account}, so the row was left out.",
                account=holder,
            )
            self._intake.skipped += 1
        else:
            message = Message(
                "payment_was_retracted",
                "This payment was retracted at position {position}, and this row records it "
                "again. Check that it should.",
                position=position,
            )
        self._intake.warn(row.problem(None, message))
        return bool(holder)

    def _of_return(self, row: Row, new: PaymentReturned) -> PaymentReturned:
        """Of the payments that have had its number, a return means the last before it."""
        if LATER_USE.search(new.reference):
            return new
        if self._account.find(new.key) == new:
            return new
        alike = self._recorded.alike(PaymentReceived.KIND, new.reference)
        paid = [x for x in alike if isinstance(x, PaymentReceived) and x.day <= new.day]
        own = [each for each in paid if LATER_USE.sub("", each.reference) == new.reference]
        meant = max(own or paid, key=lambda each: each.day, default=None)
        if meant is None or meant.reference == new.reference:
            return new
        message = Message(
            "return_of_later_payment",
            "This is taken to be the return of the payment {reference}, of {amount:,} yen on "
            "{day}.",
            reference=meant.reference,
            amount=meant.amount,
            day=meant.day,
        )
        self._intake.warn(row.problem("reference", message))
        return _under(new, meant.reference)


def _could_be_one(old: PaymentReceived, new: PaymentReceived) -> bool:
    pairs = ((old.method, new.method), (old.pays, new.pays))
    return all(one == other or None in (one, other) for one, other in pairs)
