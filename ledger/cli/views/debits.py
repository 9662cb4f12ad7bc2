"""Direct debits: the collector, requests and results."""

from collections.abc import Sequence
from pathlib import Path

from domain.events.catalog import CollectorRecorded
from domain.messages import Message, joined, phrase, term
from ledger.application.collecting import (
    STATUS_NAMES,
    DebitRequest,
    DebitResult,
    DebitRun,
    reach_of,
)
from ledger.cli.screen import command, first_few, print_table, say, titled
from ledger.output.counts import counted
from ledger.output.titles import column_title, value_in_words


def debit_figures(request: DebitRequest | DebitRun) -> Message:
    """The number, day and sum of a request's debits."""
    return phrase(
        "{debits} on {day}: {total:,} yen",
        debits=counted(request.debits, "debit"),
        day=request.debit_on,
        total=request.total,
    )


def show_collectors(collectors: Sequence[CollectorRecorded]) -> None:
    """The retailer's own bank details, with a column for each collector."""
    if not collectors:
        say(phrase("No bank details are recorded. Run `debit collector`."))
        return
    names = [each for each in CollectorRecorded.model_fields if each != "own_customers_only"]
    details = [
        [
            titled(name.replace("_", " "), column_title(name, CollectorRecorded.KIND)),
            *(value_in_words(name, getattr(each, name) or "", {}) for each in collectors),
        ]
        for name in names
    ]
    payers = [term("heading", "debits at"), *map(reach_of, collectors)]
    print_table([term("heading", "collector"), *[""] * len(collectors)], [*details, payers])


def show_debit_run(run: DebitRun, output: Path | None, db: str | None) -> None:
    """What was requested, and who was left out."""
    if run.left_out:
        say(phrase("Owing, and not debited:"))
        for each in first_few(run.left_out):
            say(_with_reason(each.account, each.amount, each.reason), 2)
    _show_request(run, output)
    for other in run.other_files:
        bank = ["--bank", other.bank] if other.bank else []
        name = f"debit-{run.debit_on}-{other.bank or 'others'}.txt"
        again = command(
            "debit", "request", "--on", str(run.debit_on), *bank, "--output", name, db=db
        )
        say(
            phrase(
                "For another bank's file, {debits} of {total:,} yen: {command}",
                debits=counted(other.debits, "debit"),
                total=other.total,
                command=again,
            )
        )


def _with_reason(account_id: str, amount: int, reason: Message) -> Message:
    return phrase(
        "{account}: {amount:,} yen, {reason}", account=account_id, amount=amount, reason=reason
    )


def _show_request(run: DebitRun, output: Path | None) -> None:
    if not run.request:
        say(phrase("Nothing to request for {day}. No file was written.", day=run.debit_on))
        return
    if run.dry_run:
        say(phrase("Would request {figures}.", figures=debit_figures(run)))
    else:
        say(phrase("Requested {figures}.", figures=debit_figures(run)))
    if run.delayed:
        say(
            phrase(
                "First asked for after the day to pay, so with no late charge: {count:,}.",
                count=run.delayed,
            )
        )
    if not run.dry_run:
        say(
            phrase(
                "The request is {request}. Submit {file} to the bank, once.",
                request=run.request,
                file=output,
            )
        )


def show_debit_result(done: DebitResult) -> None:
    """The payments and failures of a bank's result file."""
    if done.failed:
        say(phrase("Failed, and free for a later request:"))
        for each in first_few(done.failed):
            say(_with_reason(each.account, each.amount, each.reason), 2)
    if done.held:
        say(phrase("Held, and still open:"))
        for each in first_few(done.held):
            say(_with_reason(each.account, each.amount, each.reason), 2)
    figures = phrase(
        "{payments} ({paid:,} yen) and {failures} ({failed:,} yen)",
        payments=counted(done.paid, "payment"),
        paid=done.paid_total,
        failures=counted(len(done.failed), "failure"),
        failed=done.failed_total,
    )
    requests = joined(done.requests)
    if done.dry_run:
        say(phrase("{requests}: would record {figures}.", requests=requests, figures=figures))
    else:
        say(phrase("{requests}: recorded {figures}.", requests=requests, figures=figures))
    if done.skipped:
        say(phrase("Already recorded, and skipped: {count:,}.", count=done.skipped))


def show_requests(requests: Sequence[DebitRequest]) -> None:
    """Requests as a table."""
    if not requests:
        say(phrase("No debit has been requested."))
        return
    print_table(
        [
            term("heading", "request"),
            term("heading", "debit on"),
            term("heading", "status"),
            term("heading", "debits"),
            term("heading", "yen"),
            term("heading", "paid"),
            term("heading", "yen paid"),
            term("heading", "unanswered"),
            term("heading", "bank"),
        ],
        [
            [
                each.request,
                each.debit_on,
                STATUS_NAMES[each.status],
                each.debits,
                each.total,
                each.paid,
                each.paid_total,
                each.unanswered,
                each.bank,
            ]
            for each in requests
        ],
    )
