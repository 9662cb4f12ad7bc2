"""A request's file. It follows from the recorded events alone, and so is the same every time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import BinaryIO

import msgspec
from sqlalchemy import select

from domain.errors import LedgerError
from domain.events.base import Details
from domain.events.catalog import CollectorRecorded
from domain.events.documents import DebitRequested
from domain.messages import Message
from ledger.bank.characters import office_to_bank, to_bank
from ledger.bank.layout import ACCOUNT_TYPE_CODES, DATA, END, HEADER, TRAILER
from ledger.bank.requests import ACCOUNTS_A_BATCH, DebitRequest, collector_of, debits_at
from ledger.store.chain import details_digest
from ledger.store.schema import personal
from ledger.store.view import View


class CheckedDetails:
    """Some accounts' personal details, each checked against the digest that its event holds."""

    def __init__(self, view: View, account_ids: Sequence[str]) -> None:
        self.details: Details = {}
        self._altered: set[str] = set()
        row = personal.c
        rows = select(row.account, row.digest, row.salt, row.details).where(
            row.account.in_(account_ids)
        )
        for account_id, digest, salt, text in view.connection.execute(rows).all():
            if details_digest(salt, text) == digest:
                self.details[digest] = msgspec.json.decode(text)
            else:
                self._altered.add(account_id)

    def check(self, account_id: str) -> None:
        """Raises LedgerError if any detail was altered: a holder's name decides a mandate too."""
        if account_id in self._altered:
            raise LedgerError(
                Message(
                    "bank_details_altered",
                    "The details of account {account} were altered outside the ledger, and no "
                    "longer match their digest. Run `verify`, and restore a backup.",
                    account=account_id,
                )
            )


def check_unused(path: Path) -> None:
    """Raises LedgerError if the file exists."""
    if path.exists():
        raise LedgerError(
            Message(
                "bank_file_exists",
                "{path} exists, and a bank file overwrites nothing. Name a new file.",
                path=str(path),
            )
        )


def write_file(
    file: BinaryIO,
    collector: CollectorRecorded,
    debit_on: date,
    debits: Iterable[bytes],
    *,
    count: int,
    total: int,
    separators: bool,
) -> None:
    """Writes the data records of `debits` between their header and their trailer."""
    header = HEADER.pack(
        collector.model_dump(exclude_none=True)
        | {"account_type": ACCOUNT_TYPE_CODES[collector.account_type]}
        | {"debit_date": f"{debit_on:%m%d}"}
    )
    last = [TRAILER.pack({"count": count, "total": total}), END.pack({})]
    ending = b"\r\n" if separators else b""
    file.writelines(record + ending for records in ([header], debits, last) for record in records)


def write_again(view: View, request: DebitRequest, file: BinaryIO, separators: bool) -> None:
    """Writes the file of a recorded request."""
    write_file(
        file,
        collector_of(view, request),
        request.debit_on,
        _recorded_debits(view, request),
        count=request.debits,
        total=request.total,
        separators=separators,
    )


def _recorded_debits(view: View, request: DebitRequest) -> Iterator[bytes]:
    end = request.position + request.debits
    for start in range(request.position, end, ACCOUNTS_A_BATCH):
        debits = debits_at(view, start, min(ACCOUNTS_A_BATCH, end - start))
        checked = CheckedDetails(view, list(debits))
        for account_id, debit in debits.items():
            checked.check(account_id)
            if debit.mandate_digest not in checked.details:
                raise LedgerError(
                    Message(
                        "bank_details_erased",
                        "The bank details of account {account} were erased, so this file cannot "
                        "be made again. If it was never submitted, withdraw it and make a new "
                        "request.",
                        account=account_id,
                    )
                )
            yield data_record(debit, checked.details[debit.mandate_digest])


def data_record(debit: DebitRequested, bank: Mapping[str, str]) -> bytes:
    """The record that asks for one debit, from this bank account."""
    values: dict[str, object] = {
        "bank_code": bank["bank_code"],
        "branch_code": bank["branch_code"],
        "account_type": ACCOUNT_TYPE_CODES[bank["account_type"]],
        "account_number": bank["account_number"],
        "holder": to_bank(bank["holder"]),
        "amount": debit.amount,
        "new_code": debit.new_code,
        "customer_number": debit.customer_number,
    }
    for name in bank.keys() & {"bank_name", "branch_name"}:
        # The bank goes by the codes, so a name in kanji is left blank.
        with suppress(ValueError):
            values[name] = office_to_bank(bank[name])
    return DATA.pack(values)
