"""`quote` and `tariff`."""

from decimal import Decimal

import pytest

from domain.tariff.doubts import price_doubts
from ledger import LedgerError, quote, read_tariff
from ledger.tariffs import known_tariffs
from tests.support.households import FLAT, publish
from tests.support.rating import tariff
from tests.support.tariff_files import record_window, shipped_text, sixth_retailer

PRICES = {"lng": 35000, "lpg": 45000}


def test_a_quote_needs_no_ledger(gasledger, db):
    words = ["quote", "home-heating", "--discount", "set", "--month", "2019-04", "--usage", "77"]
    held = gasledger(*words, "--index", "lng=35000", status=1)
    assert "lpg from 2018-11 to 2019-01" in held.stderr
    words += ["--index", "lng=35000", "--index", "lpg=45000"]
    assert "9,389 yen" in gasledger(*words).stdout
    # 103.42 − 0.071 × 32 × 1.08 = 100.966; 2,006.83 + 100.96 × 77 = 9,780.75; 4% is 391.2
    expected = {
        "total": 9389,
        "tax": 695,
        "discount_amount": 391,
        "unit_price": "100.96",
        "fuel": {"average_price": 36330, "price_change": -3200, "adjustment": "-2.46"},
    }
    found = gasledger.json(*words)
    assert {key: found[key] for key in expected} == expected
    assert not db.exists()


def test_a_given_index_stands_in_for_the_ledgers(ledger):
    record_window(ledger, "2019-04", lng=90000, lpg=45000)
    asked = {"month": "2019-04", "usage": 77, "discount": "set", "indices": {"lng": 35000}}
    assert ledger.quote("home-heating", **asked).total == 9389


def test_days_always_prorate_and_no_fuel_section_gives_no_fuel(ledger):
    publish(ledger)
    found = ledger.quote("flat", month="2024-01", usage=0, days=27)
    assert (found.total, found.fuel) == (900, None)


def test_a_usage_finer_than_the_step_is_priced_as_given_with_a_warning(ledger):
    publish(ledger)
    found = ledger.quote("flat", month="2024-01", usage="10.5")
    assert found.total == 2050
    assert "steps of 1 m³" in found.warnings[0]


def test_an_outdated_fixed_rate_is_priced_with_a_warning():
    indices = {"lng": 40000, "lpg": 10000}
    found = quote("home-heating-general", month="2020-01", usage=0, indices=indices)
    assert (found.tax_rate, found.tax) == (Decimal("0.08"), 55)
    assert "statutory rate is 10%" in found.warnings[-1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tariff": "home-heat"}, "Did you mean home-heating"),
        ({"tariff": "x" * 5000}, "There is no tariff"),
        ({"tariff": "absent.toml"}, "absent.toml"),
        ({"tariff": "suwa-seasonal", "month": "2021-01"}, "needs a class: 1, 2, 3"),
        ({"month": "2017-03"}, "before 2017-04-01"),
        ({"month": "2019-13"}, "month"),
        ({"usage": -1}, "usage"),
        ({"usage": 0.1}, "float is not exact"),
        ({"days": 0}, "from 1 to"),
        ({"discount": "gold"}, "bath, eco, set"),
        ({"discount": "set", "facts": {"bath_dryer": "no"}}, "bath_dryer must be yes"),
        ({"facts": {"bath_drier": "no"}}, "Did you mean bath_dryer"),
        ({"facts": {"meters": "0"}}, "from 1 to"),
        ({"indices": PRICES | {"subsidi": 30}}, "Did you mean subsidy"),
        ({"indices": PRICES | {"lng": 900_000_000}}, "lng"),
    ],
)
def test_a_quote_that_cannot_be_right_says_why(change, message):
    asked = {"tariff": "home-heating", "month": "2019-04", "usage": 77, "indices": PRICES}
    with pytest.raises(LedgerError, match=message):
        quote(**asked | change)


def test_check_goes_through_every_file(gasledger, tmp_path, db):
    (tmp_path / "bad.toml").write_text(FLAT.replace("unit", "unti"), "utf-8")
    (tmp_path / "good.toml").write_text(FLAT, "utf-8")
    done = gasledger("tariff", "check", "bad.toml", "absent.toml", "good.toml", status=1)
    assert "bad.toml: table[1].bands[1].unti: unknown key here. Did you mean unit?" in done.stderr
    assert "absent.toml" in done.stderr
    assert done.stdout == "good.toml: ok, flat from 2010-01-01\n"
    assert not db.exists()


def test_any_published_version_can_be_shown_and_taken_out_as_a_file(gasledger, ledger, tmp_path):
    publish(ledger, sixth_retailer())
    publish(ledger, sixth_retailer().replace("2024-04-01", "2025-04-01").replace("120.01", "121"))
    first, _ = ledger.tariffs()
    shown = gasledger("tariff", "show", first.id, "--toml", "--on", "2025-03-31").stdout
    (tmp_path / "back.toml").write_text(shown, "utf-8")
    assert read_tariff(tmp_path / "back.toml") == first
    assert "from 2025-04-01 (published)" in gasledger("tariff", "show", first.id).stdout
    statuses = [row["status"] for row in gasledger.json("tariff", "list")]
    assert statuses == ["published"] * 2 + ["bundled"] * 5 + ["example"] * 8


def test_a_price_far_from_the_version_before_is_warned_of(gasledger, ledger, tmp_path):
    publish(ledger)
    tenfold = FLAT.replace("2010", "2025").replace("unit = 100", "unit = 1000")
    (tmp_path / "new.toml").write_text(tenfold, "utf-8")
    said = "table[1].bands[1].unit: 1,000 is far from the 100 of the version of 2010-01-01"
    assert said in gasledger("tariff", "check", "new.toml").stderr
    assert said in publish(ledger, tenfold, dry_run=True).warnings[0].message
    assert not publish(ledger, tenfold.replace("unit = 1000", "unit = 140")).warnings


def test_a_slipped_digit_in_a_first_version_is_warned_of_and_no_shipped_price_is():
    slipped = tariff(shipped_text("example-lp-gas").replace("560", "5600"))
    assert price_doubts(slipped, [])[0].startswith("table[1].blocks[2].unit: 5,600 is far from")
    assert [x.id for x, _ in known_tariffs([]) if price_doubts(x, [])] == []


def test_an_example_is_taken_out_and_quoted_with_its_quantities(gasledger):
    gasledger("tariff", "show", "example-commercial", "--output", "mine.toml")
    words = ["quote", "mine.toml", "--month", "2025-05", "--usage", "100"]
    words += ["--index", "lng=85000", "--index", "lpg=85000", "--fact", "max_hourly=3"]
    assert "peak_volume" in gasledger(*words, status=1).stderr
    refused = gasledger(*words, "--fact", "peak_volume=many", status=1).stderr
    assert "--fact" in refused and "column" not in refused
    # 22,000 + 1,045.5 × 3 + 2.75 × 402 + 121 × 100
    assert "38,342 yen" in gasledger(*words, "--fact", "peak_volume=402").stdout
