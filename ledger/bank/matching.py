"""Which request a result answers. The file names none, and its date has no year."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from domain.account.debits import DEBITED
from domain.errors import Problem, Refused
from ledger.bank.requests import (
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
Fault = tuple[int, str]


@dataclass(frozen=True, slots=True)
class Match:
    request: DebitRequest
    asked: dict[str, Asked]
    answer: Answer

    def lines(self) -> Iterator[tuple[Asked, Outcome]]:
        for customer, asked in self.asked.items():
            unlisted = Outcome(self.answer.line, customer, asked.amount, DEBITED)
            yield asked, self.answer.outcomes.get(customer, unlisted)

    def differences(self, view: View) -> Iterator[Fault]:
        """Where the file is not about this request."""
        answer, request, name = self.answer, self.request, self.request.request
        if answer.month_and_day != month_and_day(name):
            yield answer.line, f"The debit date is {answer.month_and_day}, unlike that of {name}."
        if answer.collector_code != (code := collector_of(view, request).code):
            yield answer.line, f"The collector code is {answer.collector_code}; {name} has {code}."
        for line, customer, amount, _ in answer.outcomes.values():
            if (asked := self.asked.get(customer)) is None:
                yield line, f"{name} has no customer number {customer}."
            elif asked.amount != amount:
                asks = f"{name} asks account {asked.account} for {asked.amount:,}"
                yield line, f"The amount is {amount:,} yen, but {asks}."
        if (answer.count, answer.total) != (request.debits, request.total):
            has = f"{name} has {request.debits:,} of {request.total:,}"
            yield answer.line, f"It answers {answer.count:,} debits of {answer.total:,} yen; {has}."

    def contradictions(self) -> Iterator[Fault]:
        """Where the ledger already holds another outcome."""
        name, answered = self.request.request, self.request.status == "answered"
        for asked, outcome in self.lines():
            if outcome.result != DEBITED and asked.is_paid:
                was, kind = "paid", "return"
            elif outcome.result == DEBITED and answered and not asked.was_paid:
                was, kind = "failed", "payment"
            else:
                continue
            remedy = f"If the bank has corrected that, import a {kind} with the reference {name}."
            yield (
                outcome.line,
                f"The debit of account {asked.account} is recorded as {was}. {remedy}",
            )


def match(view: View, answer: Answer, path: Path, named: str | None) -> Match:
    """Raises Refused unless exactly one reading of the file is safe."""
    same_day = (each for each in request_ids(view) if month_and_day(each) == answer.month_and_day)
    candidates = [
        Match(find_request(view, each), asked_in(view, each), answer)
        for each in ([named] if named else same_day)
    ]
    if not candidates:
        message = f"No request has the debit date {answer.month_and_day} (MMDD). Check --db."
        raise refusal(path, message, answer.line)
    alike = _faultless(
        [(each, list(each.differences(view))) for each in candidates],
        path,
        " Check that this is the right file, or ask the bank.",
    )
    if not named:
        alike = _beyond_doubt(alike, path, answer.line)
    return _faultless([(each, list(each.contradictions())) for each in alike], path)[0]


def _beyond_doubt(alike: list[Match], path: Path, line: int) -> list[Match]:
    live = [each for each in alike if each.request.status != "withdrawn"]
    if not live:
        name = alike[0].request.request
        message = (
            f"This answers {name}, which was withdrawn. If it reached the bank after all, "
            f"add --request {name}, and refund whoever has paid twice."
        )
        raise refusal(path, message, line)
    if len(live) > 1 and any(each.request.status == "open" for each in live):
        names = " and ".join(f"{each.request.request} ({each.request.status})" for each in live)
        message = (
            f"This fits {names} alike, and may be an old file. "
            "Check when the bank sent it, and name its request with --request."
        )
        raise refusal(path, message, line)
    return live


def _faultless(
    judged: list[tuple[Match, list[Fault]]], path: Path, remedy: str = ""
) -> list[Match]:
    """If there is none, the file is refused with the faults of the nearest."""
    if good := [each for each, faults in judged if not faults]:
        return good
    nearest = min((faults for _, faults in judged), key=len)[:MOST_FAULTS]
    raise Refused(Problem(message + remedy, name_of(path), line) for line, message in nearest)
