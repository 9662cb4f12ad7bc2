"""Figures that retailers have published. Each case in the data file names its source."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from ledger import quote
from tests.support.households import FLAT, FOREVER, publish
from tests.support.tariff_files import record

DATA = Path(__file__).parents[1] / "data" / "published.json"
CASES = {case["id"]: case for case in json.loads(DATA.read_text("utf-8"))}
TESTED = set()


def cases(*kinds):
    found = [case for case in CASES.values() if case.get("what", case["kind"]) in kinds]
    assert found
    TESTED.update(case["id"] for case in found)
    return pytest.mark.parametrize("case", found, ids=lambda case: case["id"])


def inline(pairs):
    return "{ " + ", ".join(f"{k} = {v}" for k, v in pairs.items() if v is not None) + " }"


@pytest.fixture
def priced(tmp_path):
    def price(case, bands, usage=1, fuel=None, indices=None, included=True, more=""):
        given, path = case["inputs"], tmp_path / "tariff.toml"
        included = str(given.get("prices_include_tax", included)).lower()
        lines = [
            'id = "published"\nname = "published"\nretailer = "published"',
            "effective_from = 2000-01-01",
            f"tax = {inline({'rate': given.get('tax_rate'), 'included': included})}",
            f"fuel = {inline(fuel)}" if fuel else "",
            f"[[table]]\nbands = [{', '.join(map(inline, bands))}]",
            more,
        ]
        path.write_text("\n".join(lines), "utf-8")
        return quote(path, month=case.get("month") or "2024-01", usage=usage, indices=indices)

    return price


def check(case, found):
    published = {key: Decimal(value) for key, value in case["published"].items()}
    assert {key: found[key] for key in published} == published, case["url"]


@cases("adjustment", "average price and change only")
def test_fuel_adjustments(priced, case):
    given = case["inputs"]
    fuel = {key: given.get(key) for key in ("base_price", "cap")}
    fuel |= {"weights": inline(given["weights"]), "coefficient": given.get("coefficient", 0)}
    base = Decimal(given.get("base_unit_price") or 200)
    indices = given["prices"] | {"subsidy": given.get("subsidy", 0)}
    found = priced(case, [{"basic": 0, "unit": base}], fuel=fuel, indices=indices)
    more = {"unit_price": found.unit_price, "adjustment_after_subsidy": found.unit_price - base}
    check(case, found.fuel.model_dump() | more)


@cases("bill")
def test_bills(priced, case):
    check(case, priced(case, case["inputs"]["bands"], case["inputs"]["usage"]).model_dump())


@cases("pre-tax bill")
def test_a_bill_before_tax(priced, case):
    given = case["inputs"]
    band = {"basic": given["basic"], "unit": given["unit"]}
    found = priced(case, [band], given["usage"], included=False)
    check(case, {"total_before_tax": found.total - found.tax})


@cases("unit price of a tax-exclusive tariff")
def test_the_sum_is_cut_and_not_the_adjustment(priced, case):
    # The source gives only the adjustment, so it stands as the coefficient of a change of ±100.
    adjustment = Decimal(case["inputs"]["adjustment_before_tax"])
    fuel = {"weights": "{ lng = 1 }", "base_price": 50000, "coefficient": abs(adjustment)}
    band = {"basic": 0, "unit": case["inputs"]["base_unit_price_before_tax"]}
    indices = {"lng": 50100 if adjustment > 0 else 49900}
    found = priced(case, [band], fuel=fuel, indices=indices, included=False)
    assert found.unit_price == Decimal(case["published"]["unit_price_before_tax"]), case["url"]


@cases("subsidy amount")
def test_the_subsidy_is_not_rounded(priced, case):
    given = case["inputs"]
    indices = {"subsidy": given["subsidy"]}
    found = priced(case, [{"basic": 0, "unit": 200}], given["usage"], indices=indices)
    check(case, {"subsidy_amount": (200 - found.unit_price) * found.usage})


@cases("discount before adjustment")
def test_a_discount_before_the_fuel_adjustment(priced, case):
    given = case["inputs"]
    discount = f'id = "set"\nautomatic = true\npercent = {given["percent"]}\nrounding = "up"'
    found = priced(
        case,
        [{"basic": given["basic"], "unit": given["base_unit_price"]}],
        given["usage"],
        fuel={"announced": '"adjustment"'},
        indices={"adjustment": given["adjustment"]},
        more=f'[[discount]]\n{discount}\nbase = "before_fuel"',
    )
    adjusted = found.fuel.adjustment * found.usage
    subtotal = sum(x.amount for x in found.lines if x.kind in ("basic", "usage")) - adjusted
    figures = {"subtotal": subtotal, "adjustment_amount": adjusted}
    check(case, figures | {"discount": found.discount_amount, "total": found.total})


def late_charges(ledger, payment_terms, paid_on):
    """A bill of 4,500 yen before tax, read on 10 January."""
    publish(ledger, FLAT.replace("true", "false") + f"[payment]\n{payment_terms}")
    record(ledger, "contracts", accepted_on="2023-12-10", tariff="flat")
    for on, dial in (("2023-12-10", 0), ("2024-01-10", 35), ("2024-02-10", 35), ("2024-03-10", 35)):
        record(ledger, "readings", date=on, reading=dial)
    record(ledger, "payments", reference="p", paid_on=paid_on, amount=4950)
    ledger.bill(FOREVER)
    return ledger.statement("1").late_charges


@cases("interest")
def test_interest(ledger, case):
    given = case["inputs"]
    terms = f"daily_interest = {given['daily_rate']}\ngrace_days = {given['grace_days']}"
    charges = late_charges(ledger, terms, f"2024-02-{9 + int(given['days_late'])}")
    check(case, {"interest": sum(each.amount for each in charges)})


@cases("late charge")
def test_the_late_price(ledger, case):
    terms = f"early_days = 20\nlate_percent = {case['inputs']['percent']}"
    (charge,) = late_charges(ledger, terms, "2024-01-31")
    check(case, {"late_addition": charge.amount - charge.tax})


def test_no_case_is_passed_over_unawares():
    assert CASES.keys() == TESTED
