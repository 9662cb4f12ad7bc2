"""A request's file, made from its recorded events alone, and so the same every time."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from domain.account.aggregate import STREAM_PREFIX
from domain.errors import LedgerError
from domain.events.documents import DebitRequested
from ledger.bank.characters import office_to_bank, to_bank
from ledger.bank.layout import ACCOUNT_TYPE_CODES, DATA, END, HEADER, TRAILER
from ledger.bank.requests import ACCOUNTS_A_BATCH, DebitRequest, collector_of
from ledger.store.view import View


def check_unused(path: Path) -> None:
    if path.exists():
        raise LedgerError(f"{path} exists, and a bank file overwrites nothing. Name a new file.")


def write_request(view: View, request: DebitRequest, file: BinaryIO, separators: bool) -> None:
    ending = b"\r\n" if separators else b""
    file.writelines(record + ending for record in _records(view, request))


def _records(view: View, request: DebitRequest) -> Iterator[bytes]:
    collector = collector_of(view, request)
    yield HEADER.pack(
        collector.model_dump(exclude_none=True)
        | {"account_type": ACCOUNT_TYPE_CODES[collector.account_type]}
        | {"debit_date": f"{request.debit_on:%m%d}"}
    )
    end = request.position + request.debits
    for start in range(request.position, end, ACCOUNTS_A_BATCH):
        debits = {
            entry.originator_id.removeprefix(STREAM_PREFIX): entry.data
            for entry in view.entries(start, min(ACCOUNTS_A_BATCH, end - start))
            if isinstance(entry.data, DebitRequested)
        }
        details = view.details(list(debits))
        for number, debit in debits.items():
            if debit.mandate_digest not in details:
                raise LedgerError(
                    f"The bank details of account {number} were erased, so this file cannot be "
                    "made again. If it was never submitted, withdraw it and make a new request."
                )
            yield data_record(debit, details[debit.mandate_digest])
    yield TRAILER.pack({"count": request.debits, "total": request.total})
    yield END.pack({})


def data_record(debit: DebitRequested, bank: Mapping[str, str]) -> bytes:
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
