"""Invented accounts that between them show every part of a customer's documents."""

from datetime import date
from io import BytesIO

from pypdf import PdfReader

from domain.dates import add_months
from tests.support.households import FLAT, household, publish

# 9 − (0 mod 9) = 9 is the check digit of twelve zeros, which no company has.
NUMBER = "T9000000000000"

# 1,000 + 100 a m³. With lng at 60,000: +10,000 ÷ 100 × 0.08 × 1.1 = +8.80 a m³.
HOME = (
    FLAT.replace('"flat"', '"home"').replace("一般料金", "あったかプラン")
    + """
[fuel]
weights = { lng = 1 }
base_price = 50000
coefficient = 0.08

[[discount]]
id = "floor"
name = "床暖房割引"
percent = 5
conditions = [{ fact = "floor_heating", is = "yes", loss = "retroactive" }]
uplift = { percent = 3 }

[facts]
floor_heating = { type = "yes_no" }

[payment]
daily_interest = 0.000274
grace_days = 10
"""
)
EARLY = (
    FLAT.replace('"flat"', '"early"').replace("included = true", "included = false")
    + "[payment]\nearly_days = 20\nlate_percent = 3\n"
)


def record(ledger, kind, account, *rows, **options):
    ledger.record(kind, [{"account": account, **row} for row in rows], **options)


def pay(ledger, account, paid_on, amount):
    record(
        ledger, "payments", account, {"reference": paid_on, "paid_on": paid_on, "amount": amount}
    )


def lng(ledger, values, first="2024-02"):
    """The import price for each reading month from `first` on."""
    months = (add_months(first, n) for n in range(len(values)))
    rows = [
        {"series": "lng", "from": add_months(m, -5), "to": add_months(m, -3), "value": value}
        for m, value in zip(months, values, strict=True)
    ]
    ledger.record("indices", rows)


def subsidy(ledger, month, value):
    ledger.record("indices", [{"series": "subsidy", "from": month, "to": month, "value": value}])


def heated_home(ledger, account, usages, **contract):
    publish(ledger, HOME)
    household(ledger, account, usages, "home", **contract)
    record(ledger, "discounts", account, {"accepted_on": "2024-01-15", "discount": "floor"})


def bill_month(ledger, month):
    day = date.fromisoformat(f"{month}-16")
    run = ledger.bill(day, on=day)
    assert not run.held
    return run


def pages(pdf):
    """Each page's text, without spaces."""
    return ["".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(ledger, document, **options):
    """The whole text of one document, without spaces."""
    return "".join(pages(ledger.invoice(document, **options)))


def lacks(page, *texts):
    """Those of the texts that are not on the page."""
    return [text for text in texts if text not in page]
