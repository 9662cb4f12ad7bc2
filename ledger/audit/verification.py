"""`verify`: the chain first, and then everything that derives from it."""

import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Literal, NamedTuple
from unicodedata import normalize

from sqlalchemy import Column, func, select

from domain.account.record import STREAM_PREFIX
from domain.catalog.aggregate import CATALOG
from domain.errors import LedgerError
from domain.events.access import ACCESS
from domain.messages import Message, phrase
from domain.receipt.aggregate import RECEIPT_PREFIX
from ledger.audit import log_check, row_check
from ledger.audit.access_check import check_tokens
from ledger.audit.account_check import check_accounts
from ledger.audit.findings import Checked, Finding, earliest, to_rebuild
from ledger.audit.receipt_check import check_receipts
from ledger.runs.batches import Runner
from ledger.store.mapper import Unreadable
from ledger.store.schema import events, resume_points
from ledger.store.view import View
from ledger.support.progress import bulk_work
from projections.read_models.tables import accounts, receipts

# Whole histories are large, and recent events few.
STREAMS_A_BATCH, RECENT_STREAMS_A_BATCH = 100, 500


@dataclass(frozen=True, slots=True)
class Verification:
    """The outcome of `verify`. `position` and `head` are the last event's.

    `findings` holds the earliest hundred. With an earlier head to start from, `since` is its
    position, and `taken_on_trust` says what was not checked.
    """

    ok: bool
    position: int
    head: str
    first_bad_position: int | None
    findings: list[Finding]
    since: int | None = None
    taken_on_trust: Message | None = None


class Streams(NamedTuple):
    """A batch of accounts or of receipts."""

    kind: Literal["accounts", "receipts"]
    ids: Sequence[str]


# What one worker checks at a time: a stretch of the chain, or a batch of streams.
Part = range | Streams


def verify(runner: Runner, head: str | None = None, since: str | None = None) -> Verification:
    """Checks the whole ledger, or all after the head `since`. `head` must be in the chain."""
    kept = [parse_head(each) for each in (head, since) if each is not None]
    with runner.store.database.reading() as connection, log_check.damage_readable(connection):
        view = runner.store.view_on(connection)
        places = [log_check.position_of(connection, each) for each in kept]
        start = places[-1] if since is not None else None
        if None in places:
            # A break says more than that the head is gone, so the whole chain is searched for one.
            findings = _check(runner, view, 0, chain_only=True) or [log_check.head_not_found()]
        else:
            findings = _check(runner, view, start or 0)
        findings = earliest([*findings, *log_check.check_guards(connection)])
    last = view.recorder.head
    return Verification(
        ok=not findings,
        position=last.position,
        head=str(last.hash),
        first_bad_position=findings[0].position if findings else None,
        findings=findings,
        since=start,
        taken_on_trust=_trusted(start) if start else None,
    )


def parse_head(given: str) -> str:
    """A head as it is stored, however it was spaced when it was copied."""
    head = "".join(normalize("NFKC", given).split()).lower()
    if not re.fullmatch("[0-9a-f]{64}", head):
        raise LedgerError(
            Message(
                "not_a_head", "A head is 64 hexadecimal digits, as an earlier `verify` printed it."
            )
        )
    return head


def _trusted(position: int) -> Message:
    return Message(
        "taken_on_trust",
        "Taken on trust: the events up to position {position}, the rows and resume points that "
        "follow from them, and which accounts a changed tariff or index marked for settlement. A "
        "full `verify` checks those too.",
        position=position,
    )


def _check(runner: Runner, view: View, since: int, chain_only: bool = False) -> list[Finding]:
    whole, bad_end = Checked(), list(log_check.check_end(view))
    parts: Iterator[Part] = log_check.stretches(max(1, since), view.position)
    chain_only |= bool(bad_end)
    if not chain_only:
        parts = chain(parts, _batches(view, since))
    job = partial(_check_part, since=since, months=_resumable_months(view))
    with bulk_work(), closing(_worked(runner, view, job, parts)) as answers:
        for part, checked in answers:
            if isinstance(part, Streams):
                whole.add(checked)
                runner.progress(phrase("Replaying"), whole.events, view.position - since)
            elif checked.findings:
                return checked.findings  # nothing can be derived from a broken log
            else:
                runner.progress(
                    phrase("Checking the chain"), part[-1] - since, view.position - since
                )
    if chain_only:
        return bad_end
    try:
        return [*whole.findings, *_check_whole(view, whole, since)]
    except Unreadable as error:
        return [*whole.findings, _unreadable(error)]


def _worked(
    runner: Runner, view: View, job: "partial[Checked]", parts: Iterator[Part]
) -> Generator[tuple[Part, Checked], None, None]:
    if view.position and (runner.workers or runner.scheduler):
        from ledger.runs.cluster import on_cluster

        return on_cluster(runner, job, parts, view.position)
    return ((part, job(view, part)) for part in parts)


def _batches(view: View, since: int) -> Iterator[Streams]:
    size = RECENT_STREAMS_A_BATCH if since else STREAMS_A_BATCH
    yield from (Streams("accounts", ids) for ids in _ids(view, accounts.c.account, since, size))
    yield from (Streams("receipts", ids) for ids in _ids(view, receipts.c.receipt, since, size))


def _ids(view: View, key: Column[str], since: int, size: int) -> Iterator[Sequence[str]]:
    query = select(key).order_by(key).limit(size)
    if since:
        query = query.where(key.table.c.position > since)
    ids = view.connection.execute(query).scalars().all()
    while ids:
        yield ids
        ids = view.connection.execute(query.where(key > ids[-1])).scalars().all()


def _resumable_months(view: View) -> list[str]:
    """One look-up for each month, where DISTINCT would read every row."""
    month, found = resume_points.c.month, [""]
    while later := view.connection.execute(
        select(func.min(month)).where(month > found[-1])
    ).scalar():
        found.append(later)
    return found


def _check_part(view: View, part: Part, *, since: int, months: Sequence[str]) -> Checked:
    with log_check.damage_readable(view.connection):
        if isinstance(part, range):
            broken = log_check.check_chain(view.connection, part)
            return Checked([broken] if broken else [])
        try:
            if part.kind == "receipts":
                return check_receipts(view, part.ids, since)
            return check_accounts(view, part.ids, since, months)
        except Unreadable as error:
            return Checked([_unreadable(error)], whole=False)


def _unreadable(error: Unreadable) -> Finding:
    if error.code == "event_too_new":
        raise error
    return Finding(error.message.values.get("position"), error.message)


def _check_whole(view: View, whole: Checked, since: int) -> Iterator[Finding]:
    connection = view.connection
    yield from log_check.check_formats(connection, since)
    yield from check_tokens(view)
    shared = sum(x.position > since for x in (*view.catalog_entries(), *view.access_entries()))
    if not whole.whole:
        return
    if whole.events + shared != view.position - since:
        yield _stream_without_row(view, since)
        return
    yield from row_check.check_spare_rows(connection, whole, since)
    if not since:
        yield from row_check.check_orphans(connection)
    if not whole.findings:  # a damaged row may hold anything
        yield from row_check.check_sums(connection, whole, since)


def _stream_without_row(view: View, since: int) -> Finding:
    stream = events.c.stream
    first = select(func.min(events.c.position)).where(
        events.c.position > since,
        stream.not_in((CATALOG, ACCESS)),
        stream.not_in(
            select(STREAM_PREFIX + accounts.c.account).where(accounts.c.position > since)
        ),
        stream.not_in(
            select(RECEIPT_PREFIX + receipts.c.receipt).where(receipts.c.position > since)
        ),
    )
    fault = Message("stream_without_row", "An account's row is missing from accounts.")
    return to_rebuild(view.connection.execute(first).scalar(), fault)
