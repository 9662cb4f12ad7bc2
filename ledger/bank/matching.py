"""Which request a result answers. The file names none, and its date has no year."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from domain.errors import Problem, Refused
from domain.events.debit_results import DEBITED, FAILURES
from domain.messages import Message, joined, phrase, sentences
from ledger.bank.requests import (
    STATUS_NAMES,
    Asked,
    DebitRequest,
    asked_in,
    collector_of,
    find_request,
    month_and_day,
    request_ids,
)
from ledger.bank.result_file import Answer, Outcome
from ledger.files.disk import name_of, refusal
from ledger.store.view import View

MOST_FAULTS = 1000
Fault = tuple[int, Message]


@dataclass(frozen=True, slots=True)
class Match:
    """An answer beside a request that it may be about."""

    request: DebitRequest
    asked: dict[str, Asked]
    answer: Answer

    def lines(self) -> Iterator[tuple[Asked, Outcome]]:
        """Each debit with its outcome. One that the file does not list was made."""
        for customer, asked in self.asked.items():
            unlisted = Outcome(self.answer.line, customer, asked.amount, DEBITED)
            yield asked, self.answer.outcomes.get(customer, unlisted)

    def differences(self, view: View) -> Iterator[Fault]:
        """Where the file is not about this request."""
        answer, request, name = self.answer, self.request, self.request.request
        if answer.month_and_day != month_and_day(name):
            yield (
                answer.line,
                Message(
                    "result_other_day",
                    "The debit date is {day}, unlike that of {request}.",
                    day=answer.month_and_day,
                    request=name,
                ),
            )
        if answer.collector_code != (code := collector_of(view, request).code):
            yield (
                answer.line,
                Message(
                    "result_other_collector",
                    "The collector code is {said}; {request} has {code}.",
                    said=answer.collector_code,
                    request=name,
                    code=code,
                ),
            )
        for line, customer, amount, _ in answer.outcomes.values():
            if (asked := self.asked.get(customer)) is None:
                yield (
                    line,
                    Message(
                        "result_other_customer",
                        "{request} has no customer number {number}.",
                        request=name,
                        number=customer,
                    ),
                )
            elif asked.amount != amount:
                yield (
                    line,
                    Message(
                        "result_other_amount",
                        "The amount is {said:,} yen, but {request} asks account {account} for "
                        "{amount:,}.",
                        said=amount,
                        request=name,
                        account=asked.account,
                        amount=asked.amount,
                    ),
                )
        if (answer.count, answer.total) != (request.debits, request.total):
            yield (
                answer.line,
                Message(
                    "result_other_total",
                    "It answers {count:,} debits of {said:,} yen; {request} has {debits:,} of "
                    "{total:,}.",
                    count=answer.count,
                    said=answer.total,
                    request=name,
                    debits=request.debits,
                    total=request.total,
                ),
            )

    def contradictions(self) -> Iterator[Fault]:
        """Where the ledger already holds another outcome."""
        name = self.request.request
        for asked, outcome in self.lines():
            if outcome.result in FAILURES and asked.is_paid:
                yield (
                    outcome.line,
                    Message(
                        "debit_recorded_as_paid",
                        "The debit of account {account} is recorded as paid. If the bank has "
                        "corrected that, import a return with the reference {request}.",
                        account=asked.account,
                        request=name,
                    ),
                )
            elif outcome.result == DEBITED and asked.is_answered and not asked.was_paid:
                yield (
                    outcome.line,
                    Message(
                        "debit_recorded_as_failed",
                        "The debit of account {account} is recorded as failed. If the bank has "
                        "corrected that, import a payment with the reference {request}.",
                        account=asked.account,
                        request=name,
                    ),
                )


def match(view: View, answer: Answer, path: Path, named: str | None) -> Match:
    """The request that an answer is about. Raises Refused unless exactly one is safe."""
    same_day = (each for each in request_ids(view) if month_and_day(each) == answer.month_and_day)
    candidates = [
        Match(find_request(view, each), asked_in(view, each), answer)
        for each in ([named] if named else same_day)
    ]
    if not candidates:
        message = Message(
            "result_without_request",
            "No request has the debit date {day} (MMDD). Check --db.",
            day=answer.month_and_day,
        )
        raise refusal(path, message, answer.line)
    alike = _faultless(
        [(each, list(each.differences(view))) for each in candidates],
        path,
        phrase("Check that this is the right file, or ask the bank."),
    )
    if not named:
        alike = _beyond_doubt(alike, path, answer.line)
    return _faultless([(each, list(each.contradictions())) for each in alike], path)[0]


def _beyond_doubt(alike: list[Match], path: Path, line: int) -> list[Match]:
    live = [each for each in alike if each.request.status != "withdrawn"]
    if not live:
        name = alike[0].request.request
        message = Message(
            "result_of_withdrawn",
            "This answers {request}, which was withdrawn. If it reached the bank after all, add "
            "--request {request}, and refund whoever has paid twice.",
            request=name,
        )
        raise refusal(path, message, line)
    if len(live) > 1 and any(each.request.status == "open" for each in live):
        names = (
            phrase(
                "{request} ({status})",
                request=each.request.request,
                status=STATUS_NAMES[each.request.status],
            )
            for each in live
        )
        message = Message(
            "result_fits_several",
            "This fits {requests} alike, and may be an old file. Check when the bank sent it, "
            "and name its request with --request.",
            requests=joined(names, " and "),
        )
        raise refusal(path, message, line)
    return live


def _faultless(
    judged: list[tuple[Match, list[Fault]]], path: Path, remedy: Message | None = None
) -> list[Match]:
    """The matches without a fault. If there is none, it refuses with those of the nearest."""
    if good := [each for each, faults in judged if not faults]:
        return good
    nearest = min((faults for _, faults in judged), key=len)[:MOST_FAULTS]
    raise Refused(
        Problem(sentences(message, remedy), name_of(path), line) for line, message in nearest
    )
