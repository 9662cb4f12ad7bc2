"""Settlements, waivers and re-ratings."""

from collections.abc import Sequence

from domain.account.aggregate import Account
from domain.account.settling import Differences, documents_for
from domain.events.documents import LinesIssued, SettlementIssued
from domain.events.settlement_line import SettlementLine
from ledger.audit.documents.likeness import alike


def lines_follow(account: Account, issued: LinesIssued, found: Differences) -> bool:
    """Is each line one of these differences, and the document the one that such lines make?"""
    lines, due = issued.lines, {line.subject: line for line in found.lines}
    if not (distinct(lines) and all(line == due.get(line.subject) for line in lines)):
        return False
    carrier = issued.issued_with if isinstance(issued, SettlementIssued) else None
    last_bill = next(reversed(account.history.bills.values()), None)
    if carrier and not (last_bill and last_bill.document == carrier):
        return False
    right = documents_for(account, lines, found.terms, issued.issued_on, carrier)
    return len(right) == 1 and alike(issued, right[0])


def distinct(lines: Sequence[SettlementLine]) -> bool:
    """Does each line adjust something else?"""
    return len({line.subject for line in lines}) == len(lines)
