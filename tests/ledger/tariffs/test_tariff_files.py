"""Reading, checking and writing tariff files."""

import re
from typing import get_args

import pytest

from domain.amounts import Frozen
from domain.tariff.schema import StepName
from ledger import LedgerError, Refused, quote, read_tariff
from ledger.tariffs import as_toml
from tests.support.households import FLAT, FOREVER, household, publish
from tests.support.rating import SHIPPED
from tests.support.tariff_files import (
    REFERENCE,
    record,
    record_window,
    shipped_text,
    sixth_retailer,
)

BAND = '{ name = "A", basic = 1000, unit = 100 }'
TOP = "[tax]"
DISCOUNT = '[[discount]]\nid = "a"\npercent = 3\n'
FEE = '[[fee]]\nid = "f"\nyen = 650\n'
BLOCKS = FLAT.replace(
    f"bands = [{BAND}]",
    "basic = 1\nblocks = [{ up_to = 5, unit = 3 }, { up_to = 9, unit = 2 }, { unit = 1 }]",
)


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "tariff.toml"
        path.write_text(text, encoding)
        return path

    return write


def faults(path):
    with pytest.raises(Refused) as refused:
        read_tariff(path)
    return [each.message for each in refused.value.problems]


def before_tax(text):
    return FLAT.replace(TOP, f"{text}\n{TOP}")


def bands(*limits):
    rows = (f"{{ {f'up_to = {n}, ' if n else ''}basic = 1, unit = 1 }}" for n in limits)
    return FLAT.replace(BAND, ", ".join(rows))


FAULTY = {
    "usage_stp: unknown key here. Did you mean usage_step?": before_tax("usage_stp = 1"),
    "x(y): unknown key here. Remove it.": before_tax('"x(y)" = 1'),
    "table[1].usage_step: unknown key here. It belongs to another": FLAT + "usage_step = 1",
    "tax.included: missing": FLAT.replace("included = true", ""),
    "tax.rate: it should be below 1, not 10. Write 10% as": FLAT.replace(TOP, "[tax]\nrate = 10"),
    "id: 'Flat 1' is no id": FLAT.replace('"flat"', '"Flat 1"'),
    "retailer: it should be at least one character": FLAT.replace("Invented Gas", ""),
    "retailer: it holds a control character": FLAT.replace("Invented", "\\u001b"),
    "effective_from: it should be a date": FLAT.replace("2010-01-01", "20100101"),
    "table: it should be a list in [ ], not a table. Head": FLAT.replace("[[table]]", "[table]"),
    "table[1].bands: give either bands, or basic with blocks": bands(),
    "table[1].bands[2].up_to: 10 is out of order after 20": bands(20, 10, None),
    "table[1].bands[1].up_to: missing": bands(None, None),
    "table[1].bands[2].up_to: nothing covers more than 30": bands(20, 30),
    "table[1].bands[1].basic: it should be a number": FLAT.replace("1000", '"1,000"'),
    "table[1].bands[1].basic: it should be at least 0": FLAT.replace("1000", "-1"),
    "table[1].bands[1].basic: it should be a number with at": FLAT.replace("1000", "1e-9999999"),
    "table[1].months[1]: it should be at most 12": FLAT + "months = [13]",
    "table.months: months [1, 12] are not covered": FLAT + f"months = {[*range(2, 12)]}",
    "table.months: months [5] are covered twice": f"{FLAT}[[table]]\nmonths=[5]\nbands=[{BAND}]",
    "table.class: some tables name a class": f"{FLAT}[[table]]\nclass = 1\nbands = [{BAND}]",
    "capacity_fact: flow_basic needs": FLAT + "flow_basic = 1",
    "general: name the general tariff": before_tax('from_general = ["fuel"]'),
    "fuel.weights: give either": FLAT + "[fuel]\nbase_price = 1\ncoefficient = 1",
    "payment.due_days: it should be a whole number, not true": FLAT + "[payment]\ndue_days = true",
    "payment.early_days: give early_days and late_percent": FLAT + "[payment]\nearly_days = 20",
    "payment.daily_interest: it should be below 0.01, not": FLAT + "[payment]\ndaily_interest = 1",
    "proration.long: it must be above": FLAT + "[proration]\nlong = 20",
    "discount[2].id: a is used twice": FLAT + DISCOUNT * 2,
    "discount[1].rounding: it should be 'down', 'half_up' or": FLAT
    + DISCOUNT
    + 'rounding = "half"',
    "discount[1].uplift: it follows a lost": FLAT + DISCOUNT + "uplift = { percent = 3 }",
    "discount[1].conditions.fact: x is not declared": (
        FLAT + DISCOUNT + 'conditions = [{ fact = "x", is = "yes" }]'
    ),
    "discount[1].tiers[1].off.1: it should be at least 0": (
        shipped_text("toyooka-summer-aircon").replace("1.47", "-1")
    ),
    "condition[2].fact: nothing can meet it": shipped_text("ota-cogeneration").replace(
        "0.7\n", "7\n"
    ),
    "subsidy: it should be true or false": before_tax("subsidy = 15"),
    "rounding.charge: it should be 'down', 'half_up' or 'up'": FLAT + '[rounding]\ncharge = "none"',
    "rounding.flow: it should be 'down' or 'none'": FLAT + '[rounding]\nflow = "up"',
    "rounding.taxes: unknown key here. Did you mean tax?": FLAT + '[rounding]\ntaxes = "up"',
    "fuel.announced: it takes the place of": FLAT + '[fuel]\nannounced = "a"\ncap = 1',
    "fuel.announced: subsidy is no": FLAT + '[fuel]\nannounced = "subsidy"',
    "fuel.base_price: missing": FLAT + "[fuel]\nweights = { lng = 1 }\ncoefficient = 1",
    "table[1].bands: give either": FLAT + "blocks = [{ unit = 1 }]",
    "table[1].basic: give it with blocks": FLAT + "basic = 1",
    "table[1].basic: give it with blocks; a": BLOCKS.replace("basic = 1\n", ""),
    "table[1].blocks[2].up_to: 5 is out of order": BLOCKS.replace("up_to = 9", "up_to = 5"),
    "table[1].blocks[3].up_to: nothing covers": BLOCKS.replace("{ unit", "{ up_to = 20, unit"),
    "table[1].blocks[3].basic: unknown key here": BLOCKS.replace("{ unit", "{ basic = 1, unit"),
    "table[1].quantities: declare most under [facts]": FLAT + "quantities = { most = 1 }",
    "table[1].quantities.most: it should be at least 0": FLAT + "quantities = { most = -1 }",
    "fee[1].yen: give either yen, or the fact": FLAT + FEE + 'fact = "own"',
    "fee[1].yen: it should be a whole number": FLAT + FEE.replace("650", "6.5"),
    "fee[1].fact: declare own under [facts]": FLAT + FEE.replace("yen = 650", 'fact = "own"'),
    "fee[2].id: f is used twice": FLAT + FEE * 2,
    "discount[1].percent: give either percent": FLAT + DISCOUNT + "yen = 55",
    "discount[1].percent: it should be at most 100": FLAT + DISCOUNT.replace("3", "300"),
    "discount[1].percent: no band is named B": FLAT + DISCOUNT.replace("3", "{ B = 1 }"),
    "discount[1].percent.A: it should be at most 100": FLAT + DISCOUNT.replace("3", "{ A = 101 }"),
    "discount[1].base: only a percent": FLAT + '[[discount]]\nid="a"\nyen=1\nbase="before_fuel"',
    "discount[1].for_months: it should be at least 1": FLAT + DISCOUNT + "for_months = 0",
    "discount[1].group: 'A b' is no id": FLAT + DISCOUNT + 'group = "A b"',
    "discount[1].automatic: another of its group": (
        FLAT + "automatic = true\n".join([DISCOUNT, DISCOUNT.replace('"a"', '"b"'), ""])
    ),
    "proration.retailer_delay_fact: declare": FLAT + '[proration]\nretailer_delay_fact = "late"',
    "payment.least_days_after_issue: it should": FLAT + "[payment]\nleast_days_after_issue = -1",
    "This is not TOML": FLAT.replace("1000", "１０００"),
    "A number is far too long": FLAT.replace("1000", "1e" + "9" * 30),
}


@pytest.mark.parametrize("start", FAULTY)
def test_a_fault_is_told_once_with_its_key(written, start):
    (fault,) = faults(written(FAULTY[start]))
    assert fault.startswith(start)


def test_all_faults_are_told_together(written):
    text = FLAT.replace("retailer", "retailor").replace("true", '"maybe"')
    keys = {fault.partition(":")[0] for fault in faults(written(text))}
    assert keys == {"retailer", "retailor", "tax.included"}


@pytest.mark.parametrize(
    "odd", ["true", "-1", "1e9999999", "nan", '"x y"', "[[]]", "{}", "99999999"]
)
def test_any_value_under_any_key_is_priced_or_refused_in_plain_words(written, odd):
    tried = set()
    for text in map(shipped_text, SHIPPED):
        for found in re.finditer(r'(\w+) = ("[^"]*"|[\d.-]+|true|false|\[[^][{}]*\])', text):
            if found[1] not in tried:
                tried.add(found[1])
                path = written(text[: found.start(2)] + odd + text[found.end(2) :])
                indices = dict.fromkeys(
                    ["lng", "lpg", "cp", "tts", "mb", "mb_cost", "expenses"], 99
                )
                try:
                    assert quote(path, month="2021-06", usage=10**8, indices=indices).total > 0
                except LedgerError as error:
                    assert re.fullmatch(r"(?s).{20,}[.?]", str(error))
                    assert not re.search("tuple|instance|Decimal|function|valid", str(error))
    assert len(tried) > 60


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(written, encoding):
    text = shipped_text("ota-cogeneration").replace("–", "-")
    expected = read_tariff(written(text))
    assert read_tariff(written(text.replace("\n", "\r\n"), encoding)) == expected


@pytest.mark.parametrize("tariff_id", SHIPPED)
def test_a_tariff_written_out_reads_back_equal(written, tariff_id):
    renamed = SHIPPED[tariff_id].model_copy(update={"name": '改定　"版" \\'})
    for tariff in (SHIPPED[tariff_id], renamed):
        assert read_tariff(written(as_toml(tariff))) == tariff


def test_a_sixth_retailer_needs_a_file_and_no_code(ledger):
    publish(ledger, sixth_retailer())
    household(ledger, "1", [50], "minato-floor-heating", "2024-12")
    record(ledger, "discounts", accepted_on="2024-12-15", discount="floor")
    record_window(ledger, "2025-01", lng=90000, lpg=100000)
    run = ledger.bill(FOREVER)
    assert (run.total, run.tax) == (8365, 760)  # worked step by step in the manual
    lost = {"since": "2025-01-01", "value": "no", "learned_on": "2025-06-01"}
    record(ledger, "facts", fact="floor_heating", **lost)
    ledger.settle()
    assert ledger.statement("1").settlements[0].total == 259


def test_a_percent_discount_stops_at_its_cap(written):
    indices = {"lng": 60000, "lpg": 60000}
    found = quote(
        written(sixth_retailer()), month="2025-01", usage=1000, discount="floor", indices=indices
    )
    assert (found.discount_amount, found.total) == (2619, 1265 + 120010 - 2619)


def test_the_manual_has_every_key():
    models = [each for each in Frozen.__subclasses__() if "domain.tariff" in each.__module__]
    models += [child for each in models for child in each.__subclasses__()]
    keys = {field.alias or name for each in models for name, field in each.model_fields.items()}
    documented = set(
        re.findall(r"\w+", " ".join(re.findall("`[^`\n]+`", REFERENCE.read_text("utf-8"))))
    )
    assert len(keys) > 60
    assert (keys | set(get_args(StepName))) - documented == set()
