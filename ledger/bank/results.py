"""Recording a result file as payments and failures."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from domain.account.aggregate import Account
from domain.account.debits import answer
from domain.errors import LedgerError
from domain.events.debit_results import DEBITED, FAILURES, result_in_words
from domain.events.envelope import Origin
from domain.messages import Message, phrase
from ledger.bank.matching import Match, match
from ledger.bank.requests import ACCOUNTS_A_BATCH
from ledger.bank.result_file import Outcome, read_result
from ledger.files.disk import name_of
from ledger.store.bulk import chunks
from ledger.store.store import Store
from ledger.store.writer import Writer
from ledger.support.progress import Progress, bulk_work


@dataclass(frozen=True, slots=True)
class Failure:
    """A debit that was not paid, or is held. `result` is the bank's code."""

    account: str
    amount: int
    result: str
    reason: Message


@dataclass(slots=True)
class DebitResult:
    """What the reading of a result file recorded. What it `skipped` was recorded before.

    A debit with a code of unknown meaning is `held`: it stays open, and is not asked for again.
    """

    dry_run: bool
    requests: list[str] = field(default_factory=list)
    paid: int = 0
    paid_total: int = 0
    failed: list[Failure] = field(default_factory=list)
    failed_total: int = 0
    skipped: int = 0
    held: list[Failure] = field(default_factory=list)


def code_meanings(debited: Collection[str], failed: Collection[str]) -> dict[str, bool]:
    """For each result code that is known or was explained, whether it means that money came."""
    meanings = dict.fromkeys(FAILURES, False) | {DEBITED: True}
    for codes, came in ((debited, True), (failed, False)):
        for code in codes:
            if not (len(code) == 1 and code.isascii() and code.isalnum()):
                raise LedgerError(
                    Message(
                        "bad_result_code",
                        "A result code is one digit or letter, and {code!r} is not.",
                        code=code[:20],
                    )
                )
            if meanings.setdefault(code.upper(), came) != came:
                raise LedgerError(
                    Message(
                        "result_code_both_ways",
                        "The result code {code} cannot mean both debited and failed.",
                        code=code,
                    )
                )
    return meanings


def import_result(
    store: Store,
    path: Path,
    *,
    request: str | None,
    meanings: dict[str, bool],
    origin: Origin,
    dry_run: bool,
    progress: Progress,
) -> DebitResult:
    """Records a file in one transaction. `meanings` are those of `code_meanings`."""
    done, origin = DebitResult(dry_run), replace(origin, file=name_of(path))
    with bulk_work():
        answers = read_result(path)
        with store.writer(keep=not dry_run) as writer:
            for each in answers:
                found = match(writer, each, path, request)
                done.requests.append(name := found.request.request)
                _record(writer, name, _news(found, meanings, done), origin, progress)
    return done


def _news(found: Match, meanings: dict[str, bool], done: DebitResult) -> dict[str, Outcome]:
    """The outcomes that the ledger lacks, by account. They are counted in `done`."""
    news = {}
    for asked, outcome in found.lines():
        code = outcome.result
        if asked.is_answered:
            done.skipped += 1
        elif code not in meanings:
            reason = Message(
                "result_code_unknown",
                "the meaning of result code {result} is not known",
                result=code,
            )
            done.held.append(Failure(asked.account, asked.amount, code, reason))
        elif meanings[code]:
            news[asked.account] = outcome._replace(result=DEBITED)
            done.paid += 1
            done.paid_total += asked.amount
        else:
            news[asked.account] = outcome
            done.failed.append(Failure(asked.account, asked.amount, code, result_in_words(code)))
            done.failed_total += asked.amount
    return news


def _record(
    writer: Writer, request: str, news: dict[str, Outcome], origin: Origin, progress: Progress
) -> None:
    def job(account: Account) -> None:
        outcome, debit = news[account.account_id], account.debit_under(request)
        if debit is None:
            raise LookupError(f"Account {account.account_id} has no debit in {request}.")
        account.record(answer(debit, outcome.result), replace(origin, line=outcome.line))

    for done, batch in enumerate(chunks(list(news), ACCOUNTS_A_BATCH)):
        progress(phrase("Recording"), done * ACCOUNTS_A_BATCH, len(news))
        writer.save_accounts([account for account, _ in writer.work_on(batch, job)])
