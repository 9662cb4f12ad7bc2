"""A bill's spliced text is held to what pydantic writes and reads by itself."""

import json
from datetime import date
from decimal import Decimal

import pytest

from domain.events.documents import BillIssued
from ledger import Ledger
from ledger.store import event_texts
from ledger.store.event_texts import event_from, event_text
from tests.support import every_event
from tests.support.ledgers import sql


def plain(bill):
    return bill.model_dump_json(exclude_none=True, exclude_computed_fields=True)


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bills")
    with Ledger(folder / "ledger.db", create=True) as ledger:
        every_event.play(ledger, folder)
    found = sql(folder / "ledger.db", "SELECT data FROM events WHERE type = 'BillIssued'")
    assert len(found) >= 8
    return [text for (text,) in found]


@pytest.fixture
def bill(texts):
    return BillIssued.model_validate_json(texts[0])


def test_stored_bills_are_what_pydantic_writes_and_reads(texts):
    for text in texts:
        bill = BillIssued.model_validate_json(text)
        assert text == plain(bill)
        assert event_from(BillIssued, text) == bill


def test_bills_at_one_price_share_it(bill):
    other = bill.model_copy(update={"bill": "other", "due_on": date(2030, 1, 1)})
    first, second = (event_from(BillIssued, event_text(each)) for each in (bill, other))
    assert (first, second) == (bill, other)
    assert first.price is second.price


@pytest.mark.parametrize("words", [',"price":', ',"due_on":', '\\",\\"price\\":{}', "ガス"])
def test_text_that_looks_like_a_key_stays_text(bill, words):
    price = bill.price.model_copy(update={"tariff": words})
    odd = bill.model_copy(update={"bill": words, "price": price})
    assert event_text(odd) == plain(odd)
    assert event_from(BillIssued, plain(odd)) == odd


@pytest.mark.parametrize("sort_keys", [False, True])
@pytest.mark.parametrize("separators", [(",", ":"), (", ", ": ")])
def test_the_order_of_keys_and_the_spaces_make_no_difference(bill, sort_keys, separators):
    text = json.dumps(json.loads(plain(bill)), sort_keys=sort_keys, separators=separators)
    assert event_from(BillIssued, text) == bill


def test_equal_prices_keep_their_own_digits(bill):
    for digits in ("0.1", "0.10"):
        price = bill.price.model_copy(update={"tax_rate": Decimal(digits)})
        spelt = bill.model_copy(update={"price": price})
        assert event_text(spelt) == plain(spelt)


def test_a_forgotten_price_leaves_its_text_to_no_other(bill, monkeypatch):
    monkeypatch.setattr(event_texts, "_PRICES_KEPT", 3)
    for total in range(20):
        price = bill.price.model_copy(update={"total": total})
        text = event_text(bill.model_copy(update={"price": price}))
        assert json.loads(text)["price"]["total"] == total
        assert len(event_texts._price_texts) <= 3


@pytest.mark.parametrize(
    ("sound", "damaged"),
    [('"total":', '"total":x'), ('"due_on":"', '"due_on":"x'), (',"price":', ',"prize":')],
)
def test_a_damaged_bill_is_refused(bill, sound, damaged):
    with pytest.raises(ValueError, match="BillIssued"):
        event_from(BillIssued, plain(bill).replace(sound, damaged))
