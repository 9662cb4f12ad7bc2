from datetime import date

import pytest

from ledger import LedgerError
from tests.support.households import FLAT, household, publish
from tests.support.papers import HOME, bill_month, heated_home, lng, record

# 1,500 + 80 a m³: dearer than 1,000 + 100 below 25 m³, and cheaper above.
DRAFT = FLAT.replace("basic = 1000, unit = 100", "basic = 1500, unit = 80")
NEW = DRAFT.replace('"flat"', '"new"').replace("2010-01-01", "2030-01-01")
CONDITIONAL = (
    NEW.replace('"new"', '"new"\ngeneral = "flat"')
    + '[facts]\nstove = { type = "yes_no" }\n[[condition]]\nfact = "stove"\nis = "yes"\n'
)


@pytest.fixture
def draft(tmp_path):
    def write(text=DRAFT, start="2010-01-01", name="draft.toml"):
        path = tmp_path / name
        path.write_text(text.replace("2010-01-01", start), encoding="utf-8")
        return path

    return write


@pytest.fixture
def town(ledger):
    publish(ledger)
    for number, usage in (("small", 10), ("even", 25), ("large", 100)):
        household(ledger, number, [usage] * 3)
    bill_month(ledger, "2024-04")
    return ledger


def changes(case):
    return {each.account: each.change for each in [*case.gainers, *case.losers]}


@pytest.mark.parametrize(
    ("start", "options", "applied", "months"),
    [
        ("2010-01-01", {}, "as_dated", 3),
        ("2024-03-01", {}, "as_dated", 2),
        ("2024-03-01", {"throughout": True}, "throughout", 3),
        ("2030-01-01", {}, "throughout", 3),
        ("2024-04-01", {"last": date(2024, 3, 31)}, "throughout", 2),
        ("2010-01-01", {"first": date(2024, 4, 1)}, "as_dated", 1),
    ],
)
def test_a_draft_stands_in_for_its_tariff(town, draft, start, options, applied, months):
    position = town.position()
    (case,) = town.compare(draft(start=start), **options).cases
    assert [reading.applied for reading in case.readings] == [applied]
    # 2,000 → 2,300, and 11,000 → 9,500, each month.
    assert changes(case) == {"large": -1500 * months, "small": 300 * months}
    assert (case.accounts, case.change, town.position()) == (3, -1200 * months, position)


def test_a_dated_draft_foretells_the_settlement_of_publishing_it(town, draft):
    (case,) = town.compare(draft(start="2024-03-01")).cases
    town.publish_tariffs(draft(start="2024-03-01"))
    assert town.settle().total == case.change == -2400


def test_the_baseline_is_a_fresh_rating(town, draft):
    misread = {"date": "2024-04-15", "reading": 1040}
    record(town, "readings", "small", misread, correct=True, reason="misread")
    (case,) = town.compare(draft(FLAT), accounts="small").cases
    assert (case.before, case.change) == (2000 + 2000 + 3000, 0)


def test_a_new_id_moves_the_contracts_that_it_replaces(town, draft):
    lng(town, [60000])
    heated_home(town, "warm", [30])
    (case,) = town.compare(draft(NEW), replaces="home").cases
    assert changes(case) == {"warm": 3900 - 4051}
    (case,) = town.compare(draft(NEW)).cases
    assert changes(case) == {"large": -4500, "small": 900, "warm": -151}
    assert "Contracts on flat, home move to new" in case.readings[0].description
    (case,) = town.compare("flat").cases
    assert changes(case) == {"warm": 4000 - 4051}


def test_a_future_rate_of_tax_does_not_hold_older_periods(ledger, draft):
    publish(ledger)
    household(ledger, "old", [10], first="2018-01")
    (case,) = ledger.compare(draft(NEW.replace("[tax]", "[tax]\nrate = 0.10"))).cases
    assert (case.change, case.unpriced) == (300, [])


def test_a_period_without_a_price_is_left_out_of_both_sides(town, draft):
    lng(town, [60000, 60000])
    (case,) = town.compare(draft(HOME), accounts="small").cases
    assert (case.periods, case.before, case.after) == (2, 4000, 2 * 2088)
    (lack,) = case.unpriced
    assert (lack.periods, lack.period_end, lack.in_ledger) == (1, date(2024, 4, 15), False)
    assert "lng from 2023-11 to 2024-01" in lack.need


@pytest.mark.parametrize(
    ("stove", "cheapest", "doubtful"),
    [(None, "flat", "new"), ("yes", "new", None), ("no", "flat", None)],
)
def test_the_cheapest_plan_presumes_nothing(town, draft, stove, cheapest, doubtful):
    publish(town, CONDITIONAL.replace("2030", "2010"))
    stranger = FLAT.replace('"flat"', '"free"').replace("Invented", "Other")
    publish(town, stranger.replace("unit = 100", "unit = 1"))
    if stove:
        record(town, "facts", "large", {"fact": "stove", "since": "2024-04-01", "value": stove})
    (choice,) = town.compare("flat", accounts="large").choices
    assert {plan.tariff for plan in choice.plans} == {"flat", "new"}
    assert (choice.present, choice.cheapest.tariff) == (33000, cheapest)
    maybe = choice.cheaper_if_verified
    assert (maybe and maybe.tariff) == doubtful
    assert not maybe or (maybe.total, maybe.unverified) == (28500, ("stove must be yes",))


def test_a_discount_is_offered_once_its_fact_is_known(ledger):
    lng(ledger, [60000])
    heated_home(ledger, "warm", [30])
    (choice,) = ledger.compare("home", accounts="warm").choices
    assert (choice.cheapest.total, choice.cheaper_if_verified.total) == (4264, 4051)
    fact = {"fact": "floor_heating", "since": "2024-01-01", "value": "yes"}
    record(ledger, "facts", "warm", fact)
    assert ledger.compare("home", accounts="warm").choices[0].cheapest.discount == "floor"


def test_mistakes_are_named(town, draft):
    for tariffs, options, said in [
        ("flatt", {}, "Did you mean flat"),
        (draft(), {"accounts": "nobody"}, "no account nobody"),
        (draft(), {"replaces": "flat"}, "known id"),
        (draft(NEW, name="new.toml"), {"replaces": "flatt"}, "Did you mean flat"),
        ([draft(), draft(FLAT, name="other.toml")], {}, "Two drafts"),
        (draft(), {"first": date(2025, 1, 1), "last": date(2024, 1, 1)}, "Swap"),
    ]:
        with pytest.raises(LedgerError, match=said):
            town.compare(tariffs, **options)


def test_workers_give_the_same_answer(town, draft):
    pytest.importorskip("distributed")
    assert town.compare(draft(NEW), workers=1) == town.compare(draft(NEW))


def test_the_command(town, draft, gasledger):
    out = gasledger("compare", draft(CONDITIONAL), "--account", "large").stdout
    assert "33,000 → 28,500 yen: -4,500" in out and "unverified: stove" in out
    (case,) = gasledger.json("compare", draft(), "--from", "2024-03", "--to", "2024-03")["cases"]
    assert (case["change"], case["last_period_end"]) == (-1200, "2024-03-15")
    assert "No period" in gasledger("compare", draft(), "--from", "2031-01", status=1).stderr


def test_a_tariff_with_no_relatives_is_tried_on_everyone(town):
    publish(town, DRAFT.replace('"flat"', '"rival"').replace("Invented", "Other"))
    household(town, "theirs", [10], "rival")
    (case,) = town.compare("rival").cases
    assert changes(case) == {"large": -4500, "small": 900}
