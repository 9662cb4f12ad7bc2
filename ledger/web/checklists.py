"""The two checklists: setting a ledger up, and the work of a month."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from domain.dates import add_months, first_day, month_of
from domain.messages import Message, phrase, term
from ledger.application import Ledger
from ledger.application.base import today
from ledger.web import wording
from ledger.web.jobs import Jobs

State = Literal["done", "to_do", "optional", "later"]
STATE_NAMES: dict[State, Message] = {
    "done": term("checklist", "Done"),
    "to_do": term("checklist", "To do"),
    "optional": term("checklist", "If needed"),
    "later": term("checklist", "Later"),
}


@dataclass(frozen=True, slots=True)
class Item:
    """One step of a checklist: where it is done, and a `note` on how it stands."""

    title: Message
    page: str
    state: State
    note: Message


def _state(done: object, otherwise: State = "to_do") -> State:
    return "done" if done else otherwise


class Checklists:
    """Both checklists of one ledger. Their notes are worded when a page is being rendered."""

    def __init__(self, ledger: Ledger, jobs: Jobs) -> None:
        self._ledger, self._jobs = ledger, jobs
        self.overview, self.routine = ledger.overview(), ledger.routine()
        self.unmatched = ledger.unmatched_money().transfers

    @cached_property
    def setting_up(self) -> list[Item]:
        """What a new ledger needs, in the order in which to do it."""
        o, r = self.overview, self.routine
        has_user = any(not each.revoked_at for each in self._ledger.tokens())
        priced = _state(not o.missing_indices) if r.has_tariff else "later"
        checked = self._jobs.latest("takeover_check")
        waits = r.takeover_waits and not (
            checked
            and checked.succeeded
            and checked.result.past_bills
            and not checked.result.unconfirmed
        )
        return [
            Item(
                term("setting up", "First user"),
                "/people" if has_user else "/start",
                _state(has_user),
                phrase("Every entry bears the name of whoever made it."),
            ),
            Item(
                term("menu", "Company"),
                "/settings",
                _state(r.has_issuer),
                phrase("The name and registration number that a qualified invoice needs."),
            ),
            Item(
                term("menu", "Tariffs"),
                "/tariffs" if r.has_tariff else "/tariffs/new",
                _state(r.has_tariff),
                phrase("Begin with your general tariff."),
            ),
            Item(term("setting up", "Import prices"), "/prices", priced, self._prices_note()),
            Item(
                term("setting up", "The subsidy"),
                "/prices#subsidy",
                _state(r.has_subsidy, "optional"),
                phrase("Without it, no bill takes the government's subsidy off."),
            ),
            Item(
                term("setting up", "The bank"),
                "/debits" if r.has_collector else "/debits/collector",
                _state(r.has_collector, "optional"),
                phrase("The collector's code and account, if you collect by direct debit."),
            ),
            Item(
                term("setting up", "Customers and the takeover"),
                "/takeover",
                _state(o.accounts and not waits),
                phrase("Import contracts, readings and the old system's bills, and check them."),
            ),
        ]

    @cached_property
    def missing(self) -> list[Item]:
        """What Home says is not yet set up. What is optional is dropped once billing has begun."""
        begun = self.routine.billed_at is not None
        wanted = ("to_do",) if begun else ("to_do", "optional", "later")
        return [
            x for x in self.setting_up if x.state in wanted and not (begun and x.page == "/prices")
        ]

    @cached_property
    def month(self) -> list[Item]:
        """The steps of the reading month, in their order."""
        return [*self._before_billing(), *self._billing(), *self._after_billing()]

    def _prices_note(self) -> Message:
        return next(
            iter(self.overview.missing_indices),
            phrase("The prices that the fuel adjustment needs, and any subsidy."),
        )

    def _before_billing(self) -> Iterator[Item]:
        o, debit = self.overview, self.routine.last_debit
        yield Item(
            term("menu", "Prices and subsidy"),
            "/prices",
            _state(not o.missing_indices),
            self._prices_note(),
        )
        yield Item(
            term("month", "Changes"),
            "/record",
            "optional",
            phrase("Moves, new contracts, discounts and appliances, before the bills go out."),
        )
        title, unmatched = term("month", "Money in"), self.unmatched
        if debit and not debit.answered and debit.debit_on <= today():
            yield Item(
                title,
                "/debits",
                "to_do",
                phrase("The result of the debit of {day} is not in.", day=debit.debit_on),
            )
        elif unmatched:
            yield Item(
                title,
                "/transfers",
                "to_do",
                phrase("Transfers that match no account yet: {count:,}.", count=unmatched),
            )
        else:
            yield Item(
                title,
                "/transfers",
                "optional",
                phrase("Nothing waits. Import any new statement or payments before billing."),
            )
        read = phrase("{done:,} of {all:,} accounts.", done=o.read, all=o.expected)
        yield Item(term("month", "Readings"), "/import", _state(0 < o.expected <= o.read), read)

    def _billing(self) -> Iterator[Item]:
        o = self.overview
        billed = phrase("{done:,} of {all:,} accounts.", done=o.billed, all=o.expected)
        state: State = "to_do" if o.unbilled else _state(0 < o.expected <= o.billed, "later")
        yield Item(term("menu", "Billing"), "/billing", state, billed)
        waiting = phrase("Accounts awaiting settlement: {count:,}.", count=o.unsettled)
        yield Item(
            term("menu", "Settlements"),
            "/settlements",
            _state(not o.unsettled),
            waiting if o.unsettled else phrase("Nothing awaits settlement."),
        )

    def _after_billing(self) -> Iterator[Item]:
        o, r = self.overview, self.routine
        due: State = "to_do" if o.billed and r.billed_at else "later"
        billed_at = r.billed_at if o.billed and r.billed_at else 2**62
        yield self._by_job("printing", term("menu", "Printing"), "/printing", billed_at, due)
        debit, title = r.last_debit, term("month", "Debit file")
        said = phrase("The last request is for {day}.", day=debit.debit_on) if debit else _NOT_YET
        yield Item(
            title,
            "/debits",
            _state(debit and debit.position > billed_at, due if r.has_collector else "optional"),
            said,
        )
        reminded = r.reminded_on and r.reminded_on >= first_day(o.month)
        overdue = phrase("Accounts past their due date: {count}", count=wording.number(o.overdue))
        yield Item(
            term("menu", "Reminders"), "/reminders", _state(reminded or not o.overdue), overdue
        )
        # A month can be closed only once it is over.
        closable = min(o.month, add_months(month_of(today()), -1))
        closed = r.closed_through and r.closed_through >= closable
        through = (
            phrase("Closed through {month}.", month=wording.month(r.closed_through))
            if r.closed_through
            else _NOT_YET
        )
        yield Item(
            term("menu", "Closing"),
            "/close",
            _state(
                closed, "to_do" if r.closed_through else due if closable == o.month else "optional"
            ),
            through,
        )
        yield self._by_job("backup", term("month", "Backup"), "/audit", billed_at, due)

    def _by_job(self, kind: str, title: Message, page: str, since: int, otherwise: State) -> Item:
        """A step that records nothing is done if the console ran it after the last bill."""
        job = next((x for x in self._jobs.all() if x.kind.name == kind and x.succeeded), None)
        if job is None:
            return Item(title, page, otherwise, _NOT_YET)
        done = job.last_event and job.last_event[0] >= since
        return Item(
            title,
            page,
            _state(done, otherwise),
            phrase("Last done on {day}, by {actor}.", day=job.started_at.date(), actor=job.actor),
        )


_NOT_YET = phrase("Not done here yet.")
