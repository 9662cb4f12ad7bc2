"""The rules that need several bills, or meet each other. Every amount is worked by hand."""

from datetime import date

import pytest

from ledger import Refused
from tests.support.households import FLAT, FOREVER, household, publish
from tests.support.ledgers import ON, billed, net, settled
from tests.support.tariff_files import record

BLOCKS = FLAT.replace(
    'bands = [{ name = "A", basic = 1000, unit = 100 }]',
    "basic = 1000\nblocks = [{ up_to = 10, unit = 200 }, { unit = 100 }]",
)
STACKED = (
    FLAT
    + """
[facts]
dryer = { type = "yes_no", name = "浴室乾燥機" }
stove = { type = "yes_no", name = "ガスコンロ" }
power = { type = "yes_no", name = "電気の契約" }

[[discount]]
id = "dryer"
percent = 5
conditions = [{ fact = "dryer", is = "yes", loss = "retroactive" }]

[[discount]]
id = "both"
group = "set"
percent = 3
conditions = [
  { fact = "power", is = "yes", loss = "retroactive" },
  { fact = "stove", is = "yes", loss = "retroactive" },
]

[[discount]]
id = "stove"
group = "set"
percent = 1
conditions = [{ fact = "stove", is = "yes", loss = "retroactive" }]

[[discount]]
id = "debit"
group = "payment"
yen = 55
"""
)
ENDING = FLAT + '[[discount]]\nid = "new"\ngroup = "new"\npercent = 10\nfor_months = 2\n'
OWN = FLAT + '[[discount]]\nid = "own"\ngroup = "plan"\npercent = 10\nautomatic = true\n'


def apply_for(ledger, *discounts, on="2024-01-15", **more):
    rows = [{"account": "001", "accepted_on": on, "discount": x, **more} for x in discounts]
    ledger.record("discounts", rows)


def fact(ledger, name, value, since, learned_on=None):
    record(
        ledger, "facts", "001", fact=name, value=value, since=since, learned_on=learned_on or since
    )


def customer(ledger, text, usages):
    publish(ledger, text)
    household(ledger, "001", usages)


def bills(ledger):
    assert ledger.bill(FOREVER, on=ON).held == []
    return net(ledger)


def lines(ledger, bill="001-20240215"):
    return [(x.kind, x.amount) for x in ledger.explain(bill).as_issued.price.lines]


def test_each_stacked_discount_is_lost_and_falls_back_alone(ledger):
    customer(ledger, STACKED, [30, 30, 30])
    apply_for(ledger, "dryer", "both", "debit")
    assert bills(ledger) == [4000 - 200 - 120 - 55] * 3
    fact(ledger, "power", "no", "2024-02-20", "2024-08-01")
    assert settled(ledger) == [120 - 40] * 2
    fact(ledger, "dryer", "no", "2024-03-20", "2024-08-01")
    assert settled(ledger) == [200]
    told = ledger.explain("001-20240415")
    assert told.now.price.discounts() == ["stove", "debit"]
    assert [x.result for x in told.now.steps if x.name == "fallback"] == ["none", "stove"]
    rows = ledger.report("eligibility", on=ON)
    assert [(x["discount"], x["fact"]) for x in rows] == [("dryer", "dryer"), ("both", "power")]


def test_none_ends_only_its_own_group(ledger):
    customer(ledger, STACKED, [30, 30, 30])
    apply_for(ledger, "dryer", "debit")
    apply_for(ledger, "none", on="2024-02-15", group="payment")
    apply_for(ledger, "none", on="2024-03-15")
    assert bills(ledger) == [3745, 3800, 4000]


def test_a_quote_takes_one_discount_of_each_group(ledger):
    publish(ledger, STACKED)
    found = ledger.quote("flat", month="2024-02", usage=30, discount=["debit", "both", "dryer"])
    assert (found.discount, found.discount_amount, found.total) == ("dryer", 375, 3625)
    with pytest.raises(Refused, match="both and stove are of one group"):
        ledger.quote("flat", month="2024-02", usage=30, discount=["both", "stove"])


def test_yen_take_the_gas_to_nothing_and_leave_a_fee(ledger):
    text = OWN.replace("percent = 10", "yen = 5000") + '[[fee]]\nid = "lease"\nyen = 330\n'
    billed(ledger, [10], text)
    assert lines(ledger) == [("basic", 1000), ("usage", 1000), ("discount", -2000), ("fee", 330)]


@pytest.mark.parametrize("monthly", [True, False])
def test_a_discount_ends_after_its_bills_however_they_are_run(ledger, monthly):
    customer(ledger, ENDING, [10] * 5)
    apply_for(ledger, "new", on="2024-02-01")  # so from the period after the next reading
    for month in range(2, 7) if monthly else ():
        ledger.bill(date(2024, month, 28), on=ON)
    assert bills(ledger) == [2000, 1800, 1800, 2000, 2000]
    assert settled(ledger, all_accounts=True) == []


def test_the_old_systems_bills_count_towards_the_end_of_a_discount(ledger):
    publish(ledger, ENDING)
    household(ledger, "001", [10, 10], accepted_on="2023-12-15")
    apply_for(ledger, "new", on="2023-12-15")
    assert bills(ledger) == [1800, 2000]


def test_a_plans_own_discount_needs_no_application_and_can_be_given_up(ledger):
    customer(ledger, OWN, [10, 10])
    apply_for(ledger, "none", on="2024-02-15", group="plan")
    assert bills(ledger) == [1800, 2000]


def test_a_long_period_that_the_retailer_caused_is_not_prorated(ledger):
    keys = '[proration]\nretailer_delay_fact = "late"\n[facts]\nlate = { type = "yes_no" }'
    customer(ledger, FLAT + keys, [])
    for day, dial in (("2024-02-23", 1010), ("2024-04-02", 1020)):  # 39 days each
        record(ledger, "readings", "001", date=day, reading=dial)
    assert bills(ledger) == [1300 + 1000] * 2
    fact(ledger, "late", "yes", "2024-02-23", "2024-08-01")
    assert settled(ledger) == [-300]


def test_an_account_is_excluded_from_the_subsidy_from_a_day(ledger):
    ledger.record(
        "indices", [{"series": "subsidy", "from": "2024-02", "to": "2024-03", "value": 15}]
    )
    billed(ledger, [20, 20], BLOCKS)
    assert net(ledger) == [1000 + 185 * 10 + 85 * 10] * 2
    fact(ledger, "subsidy_excluded", "yes", "2024-03-01", "2024-08-01")
    assert settled(ledger) == [300]
    assert ledger.explain("001-20240315").now.total == 4000


def test_an_announced_adjustment_goes_by_reading_month_and_is_settled_when_corrected(ledger):
    customer(ledger, BLOCKS + '[fuel]\nannounced = "lp_adjustment"', [20, 20, 20])
    span = {"series": "lp_adjustment", "from": "2024-02", "to": "2024-03"}
    ledger.record("indices", [span | {"value": "-12.5"}])
    run = ledger.bill(FOREVER, on=ON)
    assert run.held[0].needs == ("Import the index lp_adjustment from 2024-04 to 2024-04.",)
    assert net(ledger) == [4000 - 250] * 2
    ledger.record("indices", [span | {"value": "2.5"}], correct=True, reason="sign")
    assert settled(ledger) == [300, 300]
    steps = [(x.name, x.result) for x in ledger.explain("001-20240215").now.steps]
    assert [r for name, r in steps if name in ("unit_price", "block")] == [
        "202.50",
        "102.50",
        "2,025",
        "1,025",
    ]


def test_contracted_quantities_hold_a_bill_until_all_are_known_and_then_change_ahead(ledger):
    facts = '[facts]\nday = { type = "number" }\nnight = { type = "number" }'
    customer(ledger, FLAT + f"quantities = {{ day = 10.5, night = 2.5 }}\n{facts}", [10, 10])
    assert len(ledger.bill(FOREVER, on=ON).held[0].needs) == 2
    fact(ledger, "day", 3, "2024-01-15")
    fact(ledger, "night", 5, "2024-01-15")
    fact(ledger, "day", 5, "2024-02-01")
    assert bills(ledger) == [2000 + 31 + 12, 2000 + 52 + 12]


def test_blocks_are_shared_out_between_two_versions(ledger):
    publish(ledger, BLOCKS)
    dearer = BLOCKS.replace("2010-01-01", "2024-04-26\nsplit_by_days = true").replace("200", "220")
    publish(ledger, dearer)
    household(ledger, "001", [30], first="2024-04")
    # 10 of the 30 days are the old version's: 10 m³, of which 3 lie in its first block.
    assert bills(ledger) == [1000 + (3 * 200 + 7 * 100) + (7 * 220 + 13 * 100)]


def test_a_bill_issued_late_shows_where_its_due_date_comes_from(ledger):
    billed(ledger, [10], FLAT + "[payment]\nleast_days_after_issue = 10")
    due = ledger.explain("001-20240215").as_issued.steps[-1]
    assert (due.working, due.result) == ("2024-09-02 + 10 d", "2024-09-12")


def test_a_confirmed_past_bill_is_explained_with_what_was_accepted(ledger):
    customer(ledger, FLAT, [10])
    record(ledger, "past_bills", "001", period_end="2024-02-15", total=1900, number="A-1")
    ledger.confirm_takeover(reason="taken over")
    told = ledger.explain("001-20240215")
    assert (told.as_issued.total, told.stands, told.unsettled) == (2000, True, 0)
    assert (told.taken_over.total, told.taken_over.accepted) == (1900, 100)


def test_compare_sums_each_line_and_leaves_other_charges_alone(ledger, tmp_path):
    customer(ledger, FLAT, [10, 20])
    record(
        ledger, "charges", "001", reference="c", charged_on="2024-02-01", item="開栓", amount=550
    )
    draft = tmp_path / "draft.toml"
    draft.write_text(BLOCKS + '[[fee]]\nid = "kit"\nname = "設備料金"\nyen = 70', "utf-8")
    (case,) = ledger.compare(draft).cases
    assert [(x.name, x.before, x.after) for x in case.by_line] == [
        ("基本料金", 2000, 2000),
        ("従量料金", 3000, 5000),
        ("設備料金", 0, 140),
        ("その他料金", 550, 550),
    ]
    assert case.change == 2140


def test_the_cheapest_plan_stacks_the_best_of_each_group(ledger):
    customer(ledger, STACKED, [30])
    fact(ledger, "stove", "yes", "2024-01-15")
    fact(ledger, "dryer", "no", "2024-01-15")
    (choice,) = ledger.compare("flat", accounts="001").choices
    assert (choice.cheapest.stacked, choice.cheapest.total) == (("stove", "debit"), 4000 - 40 - 55)
    doubtful = choice.cheaper_if_verified
    assert (doubtful.stacked, doubtful.unverified_facts) == (("both", "debit"), ("power",))
