"""Recording a result file as payments and failures: all of it, or none."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from domain.account.aggregate import Account
from domain.account.debits import DEBITED, FAILURES, answer, find_debit
from domain.events.envelope import Origin
from ledger.bank.matching import Match, match
from ledger.bank.requesting import load
from ledger.bank.requests import ACCOUNTS_A_BATCH
from ledger.bank.result_file import Outcome, read_result
from ledger.files.disk import name_of
from ledger.store.bulk import chunks
from ledger.store.store import Store
from ledger.store.writer import Writer
from ledger.support.progress import Progress, bulk_work


@dataclass(frozen=True, slots=True)
class Failure:
    account: str
    amount: int
    result: str
    reason: str


@dataclass(slots=True)
class DebitResult:
    """`paid` and `failed` are what this reading recorded; `skipped` was recorded before."""

    dry_run: bool
    requests: list[str] = field(default_factory=list)
    paid: int = 0
    paid_total: int = 0
    failed: list[Failure] = field(default_factory=list)
    failed_total: int = 0
    skipped: int = 0


def import_result(
    store: Store, path: Path, named: str | None, origin: Origin, dry_run: bool, progress: Progress
) -> DebitResult:
    done, origin = DebitResult(dry_run), replace(origin, file=name_of(path))
    with bulk_work():
        answers = read_result(path)
        with store.writer(keep=not dry_run) as writer:
            for each in answers:
                found = match(writer, each, path, named)
                done.requests.append(found.request.request)
                _record(writer, found, _news(found, done), origin, progress)
    return done


def _news(found: Match, done: DebitResult) -> dict[str, Outcome]:
    """The outcomes that the ledger lacks, by account. They are counted in `done`."""
    news = {}
    for asked, outcome in found.lines():
        if asked.was_paid or found.request.status == "answered":
            done.skipped += 1
            continue
        news[asked.account], result = outcome, outcome.result
        if result == DEBITED:
            done.paid += 1
            done.paid_total += asked.amount
        else:
            done.failed.append(Failure(asked.account, asked.amount, result, FAILURES[result]))
            done.failed_total += asked.amount
    return news


def _record(
    writer: Writer, found: Match, news: dict[str, Outcome], origin: Origin, progress: Progress
) -> None:
    request = found.request

    def in_full(account: Account) -> bool:
        return (
            request.status == "withdrawn"
            or account.state.receivables.abridged
            or account.pays_back(request.debit_on)
        )

    for done, batch in enumerate(chunks(list(news), ACCOUNTS_A_BATCH)):
        progress("Recording", done * ACCOUNTS_A_BATCH, len(news))
        loaded = load(writer, batch, in_full)
        for account in loaded:
            outcome = news[account.account_id]
            event = answer(find_debit(account, request.request), outcome.result)
            account.record(event, replace(origin, line=outcome.line))
        writer.save_accounts(loaded)
