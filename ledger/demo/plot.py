"""What happens in the demo, month by month, and the story that it has to tell."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from random import Random

from domain.dates import Month, add_months, add_years, first_day, month_of
from domain.events.documents import SettlementIssued
from domain.messages import phrase
from ledger.demo.bank import BANK_CODE, BRANCH_CODE
from ledger.demo.customers import (
    AIRCON,
    COGENERATION,
    HEATING,
    MONTHS_BILLED,
    SEASONAL,
    Customer,
    Row,
    invent_customers,
)
from ledger.demo.office import DEBIT_DAY, DemoLedger, Office
from ledger.demo.prices import SUBSIDIES, write_tariffs
from ledger.demo.takeover import take_over
from ledger.support.progress import Progress
from projections.comparison.reconciliation import Difference
from projections.views.statement import BillSummary

SEED = 1
MONTHS_TAKEN_OVER, MONTHS_UNREPORTED = 4, 8
# This month's readings are in up to this day, or up to today if that is earlier.
READ_THROUGH_DAY = 9
UNPUBLISHED = "suwa-general"
# Thirteen nines happen to pass the check digit.
ISSUER, REGISTRATION_NUMBER = "見本ガス株式会社（架空）", "T9999999999999"


@dataclass(frozen=True, slots=True)
class Story:
    """What the demo has to tell. `bill` is the first that the bath dryer's removal made wrong."""

    customers: int
    bills: int
    first_month: Month
    last_month: Month
    account: str
    name: str | None
    bill: BillSummary
    removed_on: date
    reported_on: date
    settlement: SettlementIssued
    awaiting_settlement: list[str]
    held: str
    held_for: str
    past_bills: int
    taken_over: int
    past_difference: Difference


def play(ledger: DemoLedger, folder: Path, today: date, progress: Progress) -> Story:
    """Plays two years of the invented retailer, up to today."""
    chance, now = Random(SEED), month_of(today)
    months = [add_months(now, -back) for back in range(MONTHS_BILLED + 1, 0, -1)]
    customers = invent_customers(now, chance)
    office = Office(ledger, folder, customers, chance)
    lead, cogenerator, shop, building = (
        next(each for each in customers if each.group is group)
        for group in (HEATING, COGENERATION, SEASONAL, AIRCON)
    )
    _set_up(office, months[0], today)

    reported = first_day(months[-1]).replace(day=17)
    removed = first_day(add_months(months[-1], -MONTHS_UNREPORTED)).replace(day=17)
    office.expect(reported, "facts", lead.fact("bath_dryer", "no", removed, reported))
    notified = shop.day_in(months[-2])
    office.expect(notified, "cancellations", {"account": shop.account, "notified_on": notified})
    _lease_alarms(office, first_day(months[-6]))
    overcharged = next(x for x in customers if x.discount == "bath" and not x.moves_in)
    takeover = take_over(office, months[: MONTHS_TAKEN_OVER + 1], overcharged)
    for done, month in enumerate(rest := months[MONTHS_TAKEN_OVER + 1 :]):
        progress(phrase("Billing two years"), done, len(rest))
        office.open_month(month)
        office.finish_month(month)

    ledger.remind(on=first_day(now))
    ledger.close_month(months[-2])
    office.open_month(now)
    last_day = min(today, today.replace(day=READ_THROUGH_DAY))
    _report_loss(office, cogenerator, "cogeneration_kw", months[-4], last_day)
    _report_loss(office, building, "hpe_kw", months[-7], last_day)
    office.import_through(last_day)
    office.import_unknown_transfer(last_day)

    statement = ledger.statement(lead.account)
    return Story(
        customers=len(customers),
        bills=office.bills,
        first_month=months[MONTHS_TAKEN_OVER + 1],
        last_month=months[-1],
        account=lead.account,
        name=statement.name,
        bill=next(each for each in statement.bills if each.period_end >= removed),
        removed_on=removed,
        reported_on=reported,
        settlement=statement.settlements[-1],
        awaiting_settlement=[cogenerator.account, building.account],
        held=shop.account,
        held_for=UNPUBLISHED,
        past_bills=takeover.past_bills,
        taken_over=takeover.taken_over,
        past_difference=takeover.difference,
    )


def _set_up(office: Office, first_month: Month, today: date) -> None:
    ledger = office.ledger
    ledger.publish_tariffs(write_tariffs(office.folder, first_month, today, UNPUBLISHED))
    ledger.import_files(SUBSIDIES)
    ledger.set_issuer(ISSUER, REGISTRATION_NUMBER, address="架空県見本市例町0番地")
    ledger.set_settings(
        transfer_to="架空銀行 見本支店 普通 9999999 ミホンガス(カ",
        debit_day=DEBIT_DAY,
        note="これは架空の請求書です。",
        stop_after_days=70,
    )
    ledger.set_collector(
        "9999999999",
        "ミホンガス(カ",
        bank_code=BANK_CODE,
        branch_code=BRANCH_CODE,
        account_number="9999999",
    )


def _lease_alarms(office: Office, since: date) -> None:
    """A few homes lease a gas alarm, and have their bills sent to another address."""
    for customer in office.customers:
        if customer.number % 20 == 3 and customer.starts < since:
            lease: Row = {"account": customer.account, "reference": "警報器", "charged_on": since}
            until = add_years(since, 5)
            office.expect(
                since,
                "charges",
                lease | {"item": "ガス警報器リース", "amount": 330, "until": until},
            )
            contact: Row = {"account": customer.account, "since": since, "postcode": "999-9999"}
            office.expect(
                since,
                "contacts",
                contact | {"mailing_address": f"架空県見本市別町{customer.number}番地"},
            )


def _report_loss(office: Office, customer: Customer, fact: str, month: Month, on: date) -> None:
    office.expect(on, "facts", customer.fact(fact, "0", first_day(month).replace(day=20), on))
