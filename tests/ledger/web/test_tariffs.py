"""The tariff form, its preview, quotes and comparisons in the console."""

import re
from datetime import date
from html.parser import HTMLParser
from random import Random

import pytest

from domain.errors import Refused
from domain.tariff.schema import Tariff
from ledger.i18n import JAPANESE
from ledger.tariffs import as_toml, known_tariffs
from ledger.web.tariff_form.fields import fields_of
from ledger.web.tariff_form.reading import tariff_from
from tests.support.console import discounted_household, words
from tests.support.households import FLAT, publish
from tests.support.random_tariffs import random_tariff

SHIPPED = {each.id: each for each, _ in known_tariffs([])}
CITY = SHIPPED["example-city-gas"]


class Form(HTMLParser):
    """What a browser would send for a page's last form."""

    def __init__(self, page):
        super().__init__()
        assert page.status_code in (200, 422)
        self.feed(page.text)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "form":
            self.fields = {}
        elif tag == "select":
            self.select = given["name"]
        elif tag == "option" and ("selected" in given or self.select not in self.fields):
            self.fields[self.select] = given["value"]
        elif tag == "input" and (given.get("type") != "checkbox" or "checked" in given):
            self.fields[given["name"]] = given.get("value", "on")


def filled(client, query, changes):
    fields = Form(client.get(f"/tariffs/new?{query}")).fields | changes
    return client.submit("/tariffs/new", **fields)


def confirm(client, preview):
    return client.submit("/tariffs/publish", preview=preview.url.path.rpartition("/")[2])


def english_in(page):
    text = re.sub(r"(?s).*<main>", "", page.text)
    return set(re.findall(r"[A-Za-z][\w-]{2,}", re.sub("<[^>]+>", " ", text), re.ASCII)) - {
        "LNG",
        "LPG",
    }


def test_a_form_that_is_sent_unchanged_keeps_all_of_any_tariff(ledger, clerk):
    drawn = [Tariff.model_validate(random_tariff(Random(seed))) for seed in range(200)]
    for tariff in drawn:
        assert tariff_from(fields_of(tariff), tariff) == tariff
    for tariff in SHIPPED.values():
        publish(ledger, as_toml(tariff))
        sent = Form(clerk.get(f"/tariffs/new?base={tariff.id}")).fields
        assert tariff_from(sent | {"effective_from": str(tariff.effective_from)}, tariff) == tariff


def test_a_first_tariff_is_made_from_an_example_in_japanese(ledger, sign_in_as):
    clerk = sign_in_as("operator", "ja")
    typed = {
        "name": "プロパン料金",
        "retailer": "見本燃料",
        "effective_from": "2024-04-01",
        "table.0.row.0.basic": "２，０００",
        "fee.1.name": "警報器リース",
        "fee.1.yen": "200",
        "discount.0.name": "乾燥機割",
        "discount.0.percent": "5",
        "discount.0.needs": "衣類乾燥機",
        "discount.0.retroactive": "on",
    }
    preview = filled(clerk, "base=example-lp-gas", typed)
    assert "8,910円" in words(preview)  # (2,000 + 620 × 5 + 560 × 5 + 200) × 1.1
    assert ledger.tariffs() == []
    done = confirm(clerk, preview)
    (made,) = ledger.tariffs()
    assert (made.id, made.discounts[0].conditions[0].loss) == ("plan-1", "retroactive")
    quote = clerk.get(f"/tariffs/plan-1?month=2024-05&usage=10&discount={made.discounts[0].id}")
    assert "8,475円" in words(quote)  # (7,900 − 395 + 200) × 1.1 = 8,475.5
    pages = [clerk.get(f"/tariffs{x}") for x in ("", "/new", "/new?base=plan-1")]
    assert [english_in(each) for each in (preview, done, quote, *pages)] == [set()] * 6


def test_a_revision_shows_old_beside_new_and_its_effect_on_the_book(ledger, clerk):
    discounted_household(ledger)
    preview = filled(clerk, "base=flat", {"table.0.row.0.unit": "1000"})
    shown = words(preview)
    assert "1,000 is far from the 100" in shown
    assert "+¥9,000" in shown  # the model bill for 10 m³
    assert "+¥72,900" in shown  # 90 m³ × 900, less 10%
    back = clerk.submit("/tariffs/new", **Form(preview).fields, do="edit")
    confirm(
        clerk, clerk.submit("/tariffs/new", **Form(back).fields | {"table.0.row.0.unit": "110"})
    )
    old, new = ledger.tariffs()
    assert (new.tables[0].bands[0].unit, new.discounts) == (110, old.discounts)


def test_a_misprint_is_corrected_only_on_request_and_is_then_settled(ledger, clerk):
    discounted_household(ledger)
    typed = {"effective_from": "2010-01-01", "table.0.row.0.basic": "1100"}
    assert "A version of this day is published" in words(filled(clerk, "base=flat", typed))
    preview = filled(clerk, "base=flat", typed | {"correct": "on", "reason": "誤植"})
    assert "+¥270" in words(preview)
    assert "awaiting settlement: 1" in words(confirm(clerk, preview))
    assert [each.effective_from for each in ledger.tariffs()] == [date(2010, 1, 1)]


def test_one_name_is_one_fact_in_every_tariff_and_two_names_are_two():
    def made(appliance):
        typed = {"name": f"{appliance}割", "percent": "2", "needs": appliance}
        fields = fields_of(CITY) | {f"discount.1.{key}": text for key, text in typed.items()}
        discount = tariff_from(fields, CITY, [SHIPPED["home-heating"]]).discounts[1]
        return discount.id, discount.conditions[0].fact

    assert made("浴室暖房乾燥機")[1] == "bath_dryer"
    assert len({*made("床暖房"), *made("床暖房"), *made("衣類乾燥機")}) == 4


def test_a_table_is_added_for_the_winter(clerk, ledger):
    publish(ledger)
    form = Form(filled(clerk, "base=flat", {"do": "table"})).fields
    form |= {"table.0.months": "5～11月", "table.1.months": "12-4", "table.1.row.0.unit": "90.50"}
    preview = clerk.submit("/tariffs/new", **form)
    assert "−¥95" in words(preview)  # 10 m³ in winter, whatever the month is now
    confirm(clerk, preview)
    winter = ledger.tariffs()[-1].tables[1]
    assert (winter.months, str(winter.bands[0].unit)) == ((12, 1, 2, 3, 4), "90.50")


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({"name": ""}, "name", "入力してください"),
        ({"name": "あ" * 201}, "name", "200文字以内"),
        ({"id": "一般"}, "id", "半角の英字"),
        ({"effective_from": "来月"}, "effective_from", ""),
        ({"table.0.row.1.unit": "百円"}, "table.0.row.1.unit", ""),
        ({"table.0.row.1.unit": "-1"}, "table.0.row.1.unit", ""),
        ({"table.0.row.1.unit": "200000000"}, "table.0.row.1.unit", "大きすぎます"),
        ({"table.0.row.1.up_to": "10"}, "table.0.row.1.up_to", "順に大きく"),
        ({"table.0.row.2.up_to": "500"}, "table.0.row.2.up_to", "最後の行だけ"),
        ({"table.0.row.4.unit": "1", "table.0.row.4.basic": "1"}, "table.0.row.2.up_to", "最後"),
        ({"table.0.months": "1-11"}, "table.0.months", "12月の料金表がありません"),
        ({"table.0.months": "冬"}, "table.0.months", "月を数字で"),
        ({"table.0.shape": "blocks"}, "table.0.row.1.basic", "1行目だけ"),
        ({"table.0.quantity.0.yen": "5"}, "table.0.quantity.0.name", "入力してください"),
        ({"fuel.weights.lng": "", "fuel.weights.lpg": ""}, "fuel.kind", "構成比"),
        ({"fuel.weights.lng": "9500"}, "fuel.weights.lng", "上限は1,000"),
        ({"fuel.kind": "", "fuel.cap": "90000"}, "fuel.kind", "使われません"),
        ({"fuel.cap": "1.5"}, "fuel.cap", "整数"),
        ({"payment.daily_interest": "10"}, "payment.daily_interest", "上限は1です"),
        ({"payment.early_days": "20"}, "payment.early_days", "両方"),
        ({"payment.due_days": "0"}, "payment.due_days", "0より大きい"),
        ({"fee.0.name": "設備", "fee.0.yen": "1.5"}, "fee.0.yen", "整数"),
        ({"fee.0.name": "設備", "fee.0.yen": "1", "fee.0.own": "on"}, "fee.0.yen", "空欄"),
        ({"discount.0.percent": "3"}, "discount.0.percent", "どちらか一方"),
        ({"discount.1.name": "割", "discount.1.percent": "300"}, "discount.1.percent", "上限は100"),
    ],
)
def test_a_fault_stands_at_its_field_in_japanese(typed, field, said):
    with pytest.raises(Refused) as refused:
        tariff_from(fields_of(CITY) | typed, CITY)
    problem = refused.value.problems[0]
    text = JAPANESE(problem.column) + JAPANESE(problem.message)
    assert problem.field == field
    assert said in text
    assert not re.search("[a-z]{3}", text)


def test_a_tariff_file_gets_the_same_preview_and_is_then_quoted(clerk):
    preview = clerk.submit("/tariffs/upload", files={"files": ("flat.toml", FLAT)})
    assert "¥11,000" in words(preview)
    confirm(clerk, preview)
    assert "¥3,500" in words(clerk.get("/tariffs/flat?month=2024-01&usage=25"))  # 1,000 + 2,500
    assert "This is not a number" in words(clerk.get("/tariffs/flat?month=2024-01&usage=x"))
    assert clerk.get("/tariffs/pyproject.toml?month=2024-01&usage=1").status_code == 404


def test_an_account_is_compared_on_another_tariff(ledger, clerk):
    discounted_household(ledger)
    publish(ledger, FLAT.replace('"flat"', '"cheap"').replace("unit = 100", "unit = 50"))
    # 3 × 1,000 + 90 × 50, against 10,800 with the discount.
    assert "−¥3,300" in words(clerk.submit("/compare", tariff="cheap", account="001"))
    assert "There is no tariff" in words(clerk.submit("/compare", tariff="pyproject.toml"))


def test_a_clerk_quotes_and_cannot_make_a_tariff(sign_in_as):
    clerk = sign_in_as("clerk")
    assert clerk.get("/tariffs/example-lp-gas?month=2024-01&usage=5").status_code == 200
    assert clerk.get("/tariffs/new").status_code == 403
    for path in ("/tariffs/new", "/tariffs/publish"):
        assert clerk.submit(path, preview="x").status_code == 403
