"""Direct debits: the collector, requests and results."""

from collections.abc import Sequence
from pathlib import Path

from domain.events.inputs import CollectorRecorded
from domain.messages import Message, joined, phrase, term
from ledger.application.results import DebitRequest, DebitResult, DebitRun
from ledger.cli.screen import first_few, print_table, say, titled
from ledger.output.counts import counted
from ledger.output.titles import column_title, value_in_words

_STATUSES = {
    "open": term("debit request", "open"),
    "answered": term("debit request", "answered"),
    "withdrawn": term("debit request", "withdrawn"),
}


def request_status(request: DebitRequest) -> Message:
    """What has become of a request."""
    return _STATUSES[request.status]


def debit_figures(request: DebitRequest | DebitRun) -> Message:
    """The number, day and sum of a request's debits."""
    return phrase(
        "{debits} on {day}: {total:,} yen",
        debits=counted(request.debits, "debit"),
        day=request.debit_on,
        total=request.total,
    )


def show_collector(collector: CollectorRecorded) -> None:
    """The retailer's own bank details."""
    print_table(
        [term("heading", "collector"), ""],
        [
            [
                titled(name.replace("_", " "), column_title(name, collector.KIND)),
                value and value_in_words(name, value, {}),
            ]
            for name, value in collector
        ],
    )


def show_debit_run(run: DebitRun, output: Path | None) -> None:
    """What was requested, and who was left out."""
    if run.lapsed:
        say(phrase("Owing, and not debited:"))
        for each in first_few(run.lapsed):
            say(joined([each.account, each.reason], ": "), 2)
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
            say(
                phrase(
                    "{account}: {amount:,} yen, {reason}",
                    account=each.account,
                    amount=each.amount,
                    reason=each.reason,
                ),
                2,
            )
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
        ],
        [
            [
                each.request,
                each.debit_on,
                request_status(each),
                each.debits,
                each.total,
                each.paid,
                each.paid_total,
            ]
            for each in requests
        ],
    )
