"""Reading the receipts in a bank's statement or transfer notice. It knows no ledger."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from domain.errors import Problem, Refused
from domain.events.layouts import FileLayout
from domain.messages import Message
from ledger.bank.statement_receipts import BankReceipt, BankStatement, bank_account_id
from ledger.bank.statement_zengin import MARKS, MOST_BYTES, read_zengin
from ledger.files import Row, read_rows
from ledger.files.disk import check_file, refusal, refusing_os_errors
from ledger.files.kinds import STATEMENTS
from ledger.files.reader import is_zengin_statement
from ledger.files.text import fold

__all__ = ["BankReceipt", "BankStatement", "read_statement"]

_MOST_FAULTS = 1000
_TAKES_BACK = re.compile("取り?消|訂正|組戻|cancel|revers")
_WHY_TAKEN_BACK = re.compile(r"^(振込|入金)?(取り?消し?|訂正|組戻し?)\s*")
_GOES_OUT = re.compile("出金|支払|引落")
_BANK_ACCOUNT = re.compile(r"\D*(\d{4})\D+(\d{3})\D+(?:\d\D+)?(\d{1,10})\D*", re.ASCII)


def read_statement(
    path: Path,
    *,
    encoding: str | None = None,
    layout: FileLayout | None = None,
    saved: Sequence[FileLayout] = (),
    today: date,
) -> BankStatement:
    """The receipts in a Zengin 01 or 03 file, or in a statement as CSV or a workbook.

    Money that goes out is left out, unless it corrects a receipt. `today` settles the era of a
    Zengin file's years. Raises Refused.
    """
    with refusing_os_errors(path):
        check_file(path, MOST_BYTES)
        with path.open("rb") as file:
            start = file.read(128)
    if is_zengin_statement(start) or start.startswith(
        tuple(each.encode("cp037") for each in MARKS)
    ):
        return read_zengin(path, encoding, today)
    if layout and not layout.is_statement:
        raise refusal(
            path,
            Message(
                "not_a_statement_layout",
                "The layout {name} is not for a statement. Use `import FILE`, or a layout whose "
                'kinds are ["statement"].',
                name=layout.name,
            ),
        )
    faults: list[Problem] = []
    warnings: list[Problem] = []
    receipts, sheets = [], dict[str, int]()
    rows = read_rows(
        path,
        encoding=encoding,
        refuse=faults.append,
        warn=warnings.append,
        kinds=STATEMENTS,
        layout=layout,
        saved=saved,
    )
    for row in rows:
        if row.values.get("money_in") and row.values.get("money_out"):
            faults.append(
                row.problem(
                    "money_out",
                    Message(
                        "money_both_ways",
                        "This line has money both in and out. Check the file, and which column is "
                        "which.",
                    ),
                )
            )
        elif receipt := _receipt(row, sheets.setdefault(row.file, len(sheets))):
            receipts.append(receipt)
    if faults:
        raise Refused(faults[:_MOST_FAULTS])
    # Every statement has a balance and other columns that are of no use here.
    return BankStatement(receipts, [each for each in warnings if each.code != "ignored_columns"])


def _receipt(row: Row, section: int) -> BankReceipt | None:
    """The receipt that a line is or takes back, if any."""
    values = row.values
    amount = values.get("money_in") or -abs(values.get("money_out", 0))
    if values.get("direction") == "out":
        amount = -abs(amount)
    category, mark = (
        fold(values[n]).lower() if n in values else "" for n in ("category", "cancelled")
    )
    is_marked = bool(_TAKES_BACK.search(mark)) or mark in ("1", "yes")
    if is_marked and _GOES_OUT.search(category):
        return None
    if amount > 0:
        cancels = is_marked
    else:
        # Where money out has a column of its own, a minus under money in is a reversal.
        is_reversal = "money_out" in row.format.places and values.get("money_in", 0) < 0
        said = _WHY_TAKEN_BACK.match(values.get("note", ""))
        cancels = (
            is_marked
            or is_reversal
            or bool(_TAKES_BACK.search(category) or category == "19" or said)
        )
    if not amount or (amount < 0 and not cancels):
        return None
    account = (
        _BANK_ACCOUNT.fullmatch(fold(values["bank_account"])) if "bank_account" in values else None
    )
    code = values.get("payer_code", "")
    return BankReceipt(
        line=row.line or 0,
        section=section,
        form="table",
        bank_account=bank_account_id(*account.groups()) if account else "",
        booked_on=values["booked_on"],
        amount=abs(amount),
        # Most statements have no column for the payer, and give the name as the 摘要.
        payer=values.get("payer") or _WHY_TAKEN_BACK.sub("", values.get("note", "")),
        payer_code=code if code.strip("0") else "",
        note=values.get("note", ""),
        number=values.get("number", "").lstrip("0"),
        cancels=cancels,
    )
