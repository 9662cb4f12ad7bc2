"""Which documents are printed."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any, get_args

from sqlalchemy import Column, Select, func, literal, select

from domain.dates import Month, iso
from domain.errors import LedgerError, NotFound
from domain.events.documents import LateKind, account_of, bill_id
from domain.messages import Message, phrase
from ledger.store.bulk import chunks
from ledger.store.view import View
from projections.read_models.tables import accounts, bills, postings, reminders, settlement_lines

ACCOUNTS_IN_A_FILE = 20_000
_BILL_DAY = re.compile(r"-(\d{8})$", re.ASCII)

# An account's documents by id, each with the first period end that it concerns, if that is known.
Wanted = dict[str, date | None]


@dataclass(frozen=True, slots=True)
class Selection:
    """Documents that are `named`, or those of a run. It is small, as each worker gets a copy.

    A run has the bills of its `months`. With `issued_on` it has only that day's, and may
    have that day's `reminders` and `others`: settlements and late charges.
    """

    named: Mapping[str, Wanted] = field(default_factory=dict)
    months: Sequence[Month] = ()
    issued_on: date | None = None
    others: bool = False
    reminders: bool = False

    def account_ids(self, view: View) -> list[str]:
        """The accounts that it goes to, in order."""
        found = set(self.named)
        for account, query in self._queries(view):
            found.update(view.connection.execute(query.with_only_columns(account)).scalars())
        return sorted(found)

    def wanted(self, view: View, account_ids: Sequence[str]) -> dict[str, Wanted]:
        """The documents of some of those accounts."""
        found = {each: dict(self.named.get(each, ())) for each in account_ids}
        for account, query in self._queries(view):
            rows = view.connection.execute(query.where(account.in_(account_ids))).all()
            for account_id, document, end in rows:
                day = date.fromisoformat(end) if end else None
                found[account_id][
                    bill_id(account_id, day) if day and not document else document
                ] = day
        return found

    def _queries(self, view: View) -> Iterator[tuple[Column[Any], Select[Any, Any, Any]]]:
        """Each gives an account, a document's id unless it is a bill, and a period's end."""
        day, nothing = self.issued_on and iso(self.issued_on), literal("")
        queries: list[tuple[Any, Select[Any, Any, Any]]] = []
        if self.months:
            query = select(bills.c.account, nothing, bills.c.period_end)
            query = query.where(bills.c.month.in_(self.months))
            queries.append((bills.c, query.where(bills.c.issued_on == day) if day else query))
        if self.others:
            line, late = settlement_lines.c, postings.c
            settled = select(line.account, line.settlement, func.min(line.period_end))
            settled = settled.where(line.issued_on == day, line.settlement.is_not(None))
            charged = select(late.account, late.document, nothing)
            charged = charged.where(late.kind.in_(get_args(LateKind)), late.day == day)
            queries += [(line, settled.group_by(line.account, line.settlement)), (late, charged)]
        if self.reminders:
            sent = select(reminders.c.account, reminders.c.reminder, nothing)
            queries.append((reminders.c, sent.where(reminders.c.issued_on == day)))
        for table, query in queries:
            yield table.account, query.where(table.position <= view.position)


def by_id(view: View, documents: Iterable[str]) -> Selection:
    """These documents. An id whose account does not exist is refused."""
    named: dict[str, Wanted] = {}
    for document in documents:
        named.setdefault(account_of(document), {})[document] = _end_of(document)
    for some in chunks(sorted(named), 1000):
        known = view.account_ids(accounts.c.account.in_(some), limit=len(some))
        for account_id in sorted(set(some).difference(known)):
            raise no_document(min(named[account_id]))
    return Selection(named)


def _end_of(document: str) -> date | None:
    """The period end in a bill's id."""
    if found := _BILL_DAY.search(document):
        with suppress(ValueError):
            return date.fromisoformat(found[1])
    return None


def of_run(view: View, month: Month | None, issued_on: date | None) -> Selection:
    """The bills of a reading month, or all that was issued on a day; with both, bills of both."""
    if month or not issued_on:
        return Selection(months=[month or ""], issued_on=issued_on)
    months = select(bills.c.month).where(bills.c.issued_on == iso(issued_on)).distinct()
    found = view.connection.execute(months).scalars().all()
    return Selection(months=found, issued_on=issued_on, others=True, reminders=True)


def files_of(account_ids: Sequence[str], part: int | None) -> list[Sequence[str]]:
    """The accounts of each file, or of the one `part`."""
    starts = range(0, len(account_ids), ACCOUNTS_IN_A_FILE)
    files = [account_ids[at : at + ACCOUNTS_IN_A_FILE] for at in starts]
    if part is not None and not 1 <= part <= len(files):
        raise LedgerError(
            Message(
                "no_such_part",
                "There is no part {part}: the last is {last}.",
                part=part,
                last=len(files),
            )
        )
    return files if part is None else [files[part - 1]]


def no_document(document: str) -> NotFound:
    """The error for an id that no document has."""
    return NotFound(
        Message(
            "no_document_to_print",
            "There is no bill or settlement {document}. `statement ACCOUNT` and `report bills` "
            "list their ids.",
            document=document,
        )
    )


def past_bill(document: str) -> NotFound:
    """The error for the id of a past bill."""
    return NotFound(
        Message(
            "past_bill_not_printed",
            "{document} was billed by the system before this one, so there is no invoice of ours "
            "to print.",
            document=document,
        )
    )


def nothing_issued(month: Month | None, issued_on: date | None) -> NotFound:
    """The error for a run without documents."""
    return NotFound(
        Message(
            "nothing_to_print",
            "Nothing was issued{month}{day}. `report bills` lists what was.",
            month=phrase(" for the reading month {month}", month=month) if month else "",
            day=phrase(" on {issued_on}", issued_on=issued_on) if issued_on else "",
        )
    )
