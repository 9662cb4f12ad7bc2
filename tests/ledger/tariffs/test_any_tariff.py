"""For any valid tariff and usage, the lines add up, and everything that shows them agrees."""

from collections import Counter
from datetime import date
from decimal import Decimal
from io import BytesIO
from random import Random

import pytest
from pypdf import PdfReader

from domain.amounts import figure
from domain.catalog.aggregate import Catalog
from domain.pricing import calculation
from domain.pricing.rates import Demand
from domain.pricing.working import price_steps
from domain.tariff.schema import Tariff
from ledger import quote, read_tariff
from ledger.tariffs import as_toml, examples
from tests.support.households import FOREVER, household, publish
from tests.support.random_tariffs import naive_price, random_enquiry, random_tariff
from tests.support.tariff_files import record, record_window


def test_the_lines_add_up_to_the_total_of_a_naive_calculator():
    for seed in range(1500):
        random = Random(seed)
        keys = random_tariff(random)
        asked = random_enquiry(random, keys)
        found = quote(Tariff.model_validate(keys), month="2024-02", **asked)
        assert (found.total, found.tax) == naive_price(keys, asked), seed
        assert sum(each.amount for each in found.lines) == found.total, seed
        assert -sum(x.amount for x in found.lines if x.kind == "discount") == found.discount_amount


def test_any_tariff_is_written_out_and_read_back_equal(tmp_path):
    for seed in range(100):
        tariff = Tariff.model_validate(random_tariff(Random(seed)))
        (tmp_path / "tariff.toml").write_text(as_toml(tariff), "utf-8")
        assert read_tariff(tmp_path / "tariff.toml") == tariff, seed


def bill_one_month(ledger, random):
    """Returns the naive total and tax of the gas, and the account's other charges by tax class."""
    keys = random_tariff(random)
    asked = random_enquiry(random, keys) | {"days": None}
    publish(ledger, as_toml(Tariff.model_validate(keys)))
    household(ledger, "1", [asked["usage"]], "random")
    indices = dict(asked["indices"])
    record_window(ledger, "2024-02", lng=indices.pop("lng"))
    month = {"from": "2024-02", "to": "2024-02"}
    ledger.record("indices", [month | {"series": n, "value": v} for n, v in indices.items()])
    for name, value in asked["facts"].items():
        record(ledger, "facts", fact=name, since="2024-01-15", value=value)
    for each in asked["discount"]:
        record(ledger, "discounts", accepted_on="2024-01-15", discount=each)
    classes = random.sample(["standard", "exempt", "outside"], random.randint(0, 3))
    charges = {tax: random.randint(1, 3000) for tax in classes}
    for place, (tax, amount) in enumerate(charges.items()):
        what = {"reference": tax, "item": f"作業{place}", "amount": amount, "tax": tax}
        record(ledger, "charges", charged_on="2024-02-01", **what)
    assert ledger.bill(FOREVER, on=date(2024, 2, 16)).bills == 1
    return naive_price(keys, asked), charges


@pytest.mark.parametrize("seed", range(25))
def test_invoice_explanation_and_journal_agree_with_the_lines(ledger, seed):
    (gas, gas_tax), charges = bill_one_month(ledger, Random(seed))
    told = ledger.explain("1-20240215").as_issued
    price = told.price
    assert sum(each.amount for each in price.lines) == price.total == gas + sum(charges.values())
    assert "standard" in charges or price.tax == gas_tax

    results = [step.result for step in told.steps]
    assert [x.result for x in told.steps if x.name == "total"] == [f"{price.total:,}"]
    assert all(figure(abs(x.amount)) in results for x in price.lines if x.id or x.limits)

    pages = PdfReader(BytesIO(ledger.invoice("1-20240215"))).pages
    printed = "".join(page.extract_text() for page in pages)
    for each in price.lines:
        if each.amount or each.kind == "fee":
            assert each.name in printed
            assert figure(abs(each.amount)) in printed, each
    assert f"{price.total:,}" in printed

    moved = Counter()
    for row in ledger.report("journal"):
        moved[row["ledger_account"]] += row["debit"] - row["credit"]
    assert (moved["receivables"], -moved["output_tax"]) == (price.total, price.tax)
    assert -moved["gas_sales"] == gas - gas_tax
    assert moved.total() == 0


def test_a_working_shows_the_stored_results_and_does_not_work_them_out_again():
    tariff = examples()["example-city-gas"]
    indices = dict.fromkeys(["lng", "lpg"], Decimal(90000))
    rates = Catalog.replay().rates_with(tariff, date(2024, 2, 15), "2024-02", indices)
    odd = {"average_price": 1, "price_change": 2, "basic": Decimal(3), "charge": 4, "total": 5}
    stored = calculation.price(rates, Demand(Decimal(10))).model_copy(
        update=odd | {"adjustment": Decimal(6)}
    )
    results = {step.name: step.result for step in price_steps(stored, rates)}
    assert [results[name] for name in (*odd, "unit_price")] == [*"12345", "216.00"]
