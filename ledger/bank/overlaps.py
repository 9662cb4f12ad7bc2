"""Which lines of a statement the ledger already has, and which receipt a cancellation means.

No bank file gives a transfer a lasting id. So the lines of a day are paired off with that day's
receipts by amount and payer, and only those that are left over are new.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from domain.dates import DAY
from domain.events.receipts import ReceiptRecorded
from domain.receipt.payer_names import payer_key
from ledger.bank.receipts import with_payers
from ledger.bank.statement_receipts import BankReceipt
from ledger.store.view import View
from projections.read_models.tables import receipts

# A cancellation reaches back less than a month, since many pay the same sum every month.
CANCELLED_WITHIN_DAYS = 14
# A statement cuts a long name short. With fewer characters than this, it is another name.
_SHORTEST_CUT_NAME = 10


class Known(NamedTuple):
    """A recorded receipt, as far as it is compared. No `payer` means that it was erased."""

    receipt_id: str
    recorded: ReceiptRecorded
    payer: str | None
    payer_code: str
    note: str
    is_void: bool
    cancelled_by_bank_on: date | None


class Overlap(NamedTuple):
    """One day's lines: those that are `known`, and the `new` ones with any that they may repeat."""

    known: list[tuple[BankReceipt, Known]]
    new: list[tuple[BankReceipt, Known | None]]


def known_receipts(view: View, *where: ColumnElement[bool]) -> list[Known]:
    """The receipts whose rows match, oldest first."""
    ids = view.connection.scalars(
        select(receipts.c.receipt).where(*where).order_by(receipts.c.receipt)
    )
    found = []
    for receipt, payer in with_payers(view, ids.all()):
        aside = receipt.set_aside
        by_bank = any(each.data is aside and each.origin.file for each in receipt.entries)
        found.append(
            Known(
                receipt_id=receipt.receipt_id,
                recorded=receipt.recorded,
                payer=payer_key(payer["payer"]) if payer else None,
                payer_code=payer.get("payer_code", ""),
                note=payer.get("note", ""),
                is_void=receipt.status == "cancelled",
                cancelled_by_bank_on=aside.set_aside_on if aside and by_bank else None,
            )
        )
    return found


def overlap(lines: Sequence[BankReceipt], known: Iterable[Known], opens_file: bool) -> Overlap:
    """Pairs off one day's lines with its receipts. `opens_file` if the file has no earlier day."""
    # A receipt that stands is paired before one that was cancelled.
    free = {each.receipt_id: each for each in sorted(known, key=lambda each: each.is_void)}
    earlier = [
        x for x in free.values() if x.recorded.form == lines[0].form and _one_account(lines[0], x)
    ]
    if not (opens_file and _carry_on_from(lines, earlier)):
        earlier = []
    for each in earlier:
        del free[each.receipt_id]
    found, left = Overlap([], []), [(line, payer_key(line.payer)) for line in lines]
    for key in _KEYS:
        groups: dict[Hashable, list[Known]] = defaultdict(list)
        for each in free.values():
            groups[key(each.recorded, each.payer)].append(each)
        unpaired = []
        for line, payer in left:
            alike = groups.get(key(line, payer), [])
            if twin := next((each for each in alike if _is_same(line, payer, each)), None):
                alike.remove(twin)
                found.known.append((line, free.pop(twin.receipt_id)))
            else:
                unpaired.append((line, payer))
        left = unpaired
    suspects: dict[int, list[Known]] = defaultdict(list)
    for each in [*earlier, *free.values()]:
        if not each.is_void:
            suspects[each.recorded.amount].append(each)
    for line, payer in left:
        twin = next((x for x in suspects[line.amount] if _may_be_same(line, payer, x)), None)
        found.new.append((line, twin))
    return found


# From the closest likeness to the loosest, so that a line does not take another's own receipt.
_KEYS: tuple[Callable[[BankReceipt | ReceiptRecorded, str | None], Hashable], ...] = (
    lambda each, payer: (each.amount, payer, each.form, each.number),
    lambda each, payer: (each.amount, payer),
    lambda each, _: each.amount,
)


def _carry_on_from(lines: Sequence[BankReceipt], earlier: Sequence[Known]) -> bool:
    """Do the bank's numbers go on where that day's ended, as in a file of only what is new?"""
    now, before = [each.number for each in lines], [each.recorded.number for each in earlier]
    if not (before and all(each.isdecimal() for each in now + before)):
        return False
    return min(map(int, now)) > max(map(int, before))


def _one_account(line: BankReceipt, known: Known) -> bool:
    theirs = known.recorded.bank_account
    return not (line.bank_account and theirs) or line.bank_account == theirs


def _one_payer(line: BankReceipt, payer: str, known: Known) -> bool:
    if known.payer in (None, payer):
        return True
    short, long = sorted((payer, known.payer or ""), key=len)
    is_cut = len(short) >= _SHORTEST_CUT_NAME and long.startswith(short)
    return is_cut and line.form != known.recorded.form


def _is_same(line: BankReceipt, payer: str, known: Known) -> bool:
    codes = {each.lstrip("0") for each in (line.payer_code, known.payer_code) if each}
    # A Zengin file always says the same of one transfer. A table's columns vary.
    comparable = line.form == known.recorded.form != "table" and known.payer is not None
    return (
        _one_account(line, known)
        and _one_payer(line, payer, known)
        and len(codes) < 2
        and not (comparable and line.note != known.note)
    )


def _may_be_same(line: BankReceipt, payer: str, known: Known) -> bool:
    """Of one day and amount, and either alike but for its number, or from another kind of file."""
    if line.form != known.recorded.form:
        return _one_account(line, known)
    return _is_same(line, payer, known)


def cancelled_by(
    view: View, line: BankReceipt, taken: Collection[str], lines_of: dict[str, int]
) -> Known | None:
    """The receipt that a cancellation takes back or has taken back, if that is beyond doubt.

    `taken` are those of the file's other cancellations, and `lines_of` has its receipts' lines.
    """
    day, payer = line.booked_on, payer_key(line.payer)
    recent = receipts.c.received_on.between(str(day - CANCELLED_WITHIN_DAYS * DAY), str(day))
    alike = [
        each
        for each in known_receipts(view, recent, receipts.c.amount == line.amount)
        if each.receipt_id not in taken
        and _one_account(line, each)
        and (not payer or _one_payer(line, payer, each))
    ]

    def has_its_number(each: Known) -> bool:
        return bool(line.number) and (each.recorded.form, each.recorded.number) == (
            line.form,
            line.number,
        )

    def likeness(each: Known) -> tuple[object, ...]:
        return (
            has_its_number(each),
            each.cancelled_by_bank_on == day,
            lines_of.get(each.receipt_id, 0) < line.line,
            each.recorded.received_on,
            each.cancelled_by_bank_on is not None,
            not each.is_void,
        )

    best = max(alike, key=likeness, default=None)
    if best and (has_its_number(best) or best.cancelled_by_bank_on == day):
        return best
    # Among equal transfers of one payer it makes no difference which. Among several payers it does.
    return best if len({(x.payer, x.payer_code, x.note) for x in alike}) == 1 else None
