from datetime import date

import pytest

from ledger import LedgerError, Refused
from ledger.importing import spool
from tests.support.households import FLAT, household, publish
from tests.support.papers import bill_month, lng, record, subsidy

SEASONS = """
id = "seasons"
name = "季節別（架空）"
retailer = "Invented Gas"
effective_from = 2010-01-01
tax = { included = true }
fuel = { weights = { lng = 1 }, base_price = 50000, coefficient = 0.081 }
discount = [{ id = "floor", percent = 5 }]

[[table]]
months = [12, 1, 2, 3]
bands = [
  { name = "A", up_to = 20, basic = 1000, unit = 150 },
  { name = "B", basic = 1400, unit = 130 },
]

[[table]]
months = [4, 5, 6, 7, 8, 9, 10, 11]
bands = [
  { name = "A", up_to = 20, basic = 1000, unit = 160 },
  { name = "B", basic = 1400, unit = 140 },
]
"""


@pytest.fixture
def theirs(tmp_path):
    def write(*rows, header="account,period_end,total", encoding="utf-8"):
        path = tmp_path / "theirs.csv"
        path.write_text("\n".join([header, *rows]) + "\n", encoding=encoding)
        return path

    return write


@pytest.fixture
def billed(ledger):
    """Each account has bills of 2,000, 3,000 and 4,000 yen, from February to April."""
    publish(ledger)
    for number in ("001", "002"):
        household(ledger, number, [10, 20, 30, 40])
    bill_month(ledger, "2024-04")
    return ledger


# March: 130 − 3.564, cut = 126.43; less the subsidy, 111.43.
# 1,400 + 111.43 × 200 = 23,686, less 5%.
@pytest.mark.parametrize(
    ("total", "cause"),
    [
        (22333, "neighbouring month's index: that for readings in 2024-02"),  # unit 110.54
        (22840, "neighbouring month's index: that for readings in 2024-04"),  # 113.21
        (23686, "missed discount: they left out floor"),
        (25922, "another band: they used A"),  # 1,000 + 131.43 × 200, less 5%
        (24402, "another season"),  # 121.43
        (22504, "other rounding of the adjustment: cut toward zero, to -3.56"),  # 111.44
        (25352, "missed subsidy"),  # 126.43
        (20457, "tax left out"),  # less 2,045
        (22999, None),
    ],
)
def test_the_slip_that_gives_their_figure_is_named(ledger, theirs, total, cause):
    publish(ledger, SEASONS)
    lng(ledger, [45000, 46000, 48000])
    subsidy(ledger, "2024-03", 15)
    household(ledger, "1", [200], "seasons", first="2024-02")
    record(ledger, "discounts", "1", {"accepted_on": "2024-02-15", "discount": "floor"})
    bill_month(ledger, "2024-03")
    (found,) = ledger.reconcile(theirs(f"1,2024-03-15,{total}")).differences
    assert (found.theirs, found.ours, found.other_causes) == (total, 22502, ())
    assert found.likely_cause.startswith(cause) if cause else found.likely_cause is None


# From 2024, 1,000 + 110 a m³. Twenty days and 10 m³: 666.66 + 1,100 = 1,766, less 5%, is 1,678.
@pytest.mark.parametrize(
    ("total", "cause"),
    [
        (1590, "another discount: they gave big"),  # less 176
        (1631, "another subsidy: 5 yen/m³, of the month before"),  # 1,716 − 85
        (1995, "missed proration"),  # 2,100 − 105
        (1583, "older tariff: they used the version of 2010-01-01"),  # 1,666 − 83
        (1866, "another tariff: they used flat"),  # 666.66 + 120 × 10
    ],
)
def test_slips_in_the_terms_are_named(ledger, theirs, total, cause):
    terms = """general = "flat"
discount = [{ id = "small", percent = 5 }, { id = "big", percent = 10 }]
[tax]"""
    optional = FLAT.replace('"flat"', '"optional"').replace("[tax]", terms)
    publish(ledger, FLAT.replace("unit = 100", "unit = 120"))
    publish(ledger, optional)
    publish(ledger, optional.replace("2010", "2024").replace("unit = 100", "unit = 110"))
    subsidy(ledger, "2024-02", 5)
    household(ledger, "1", [], "optional", first="2024-02")
    record(ledger, "discounts", "1", {"accepted_on": "2024-02-15", "discount": "small"})
    record(ledger, "readings", "1", {"date": "2024-03-06", "reading": 1010})
    bill_month(ledger, "2024-03")
    (found,) = ledger.reconcile(theirs(f"1,2024-03-06,{total}")).differences
    assert found.ours == 1678 and found.likely_cause.startswith(cause)


def test_missing_and_extra_bills_within_their_span(billed, theirs, monkeypatch):
    monkeypatch.setattr(spool, "ROWS_IN_MEMORY", 2)
    position = billed.position()
    result = billed.reconcile(
        theirs(
            "009,2024-04-15,500",
            "001,2024-05-15,5000",
            "001,2024-04-17,4000",
            "001,2024-03-15,3000",
        )
    )
    assert [
        (d.account, str(d.period_end), d.theirs, d.ours, d.likely_cause) for d in result.differences
    ] == [
        ("001", "2024-04-15", None, 4000, "another reading day: theirs ends on 2024-04-17"),
        ("001", "2024-04-17", 4000, None, "another reading day: ours ends on 2024-04-15"),
        ("001", "2024-05-15", 5000, None, "not billed yet: `bill` would charge 5,000 yen"),
        ("002", "2024-03-15", None, 3000, None),
        ("002", "2024-04-15", None, 4000, None),
        ("009", "2024-04-15", 500, None, "unknown account: the ledger has no contract for it"),
    ]
    assert (result.bills, result.agreed, billed.position()) == (4, 1, position)


def test_ours_is_the_bill_with_its_settlements(billed, theirs):
    misread = {"date": "2024-04-15", "reading": 1055}
    record(billed, "readings", "001", misread, correct=True, reason="misread")
    right = theirs("001,2024-04-15,3500", "002,2024-04-15,4000")
    (found,) = billed.reconcile(right).differences
    assert found.ours == 4000 and found.likely_cause.startswith("pending settlement")
    billed.settle(on=date(2024, 5, 1))
    assert billed.reconcile(right).differences == []
    (found,) = billed.reconcile(theirs("001,2024-04-15,4000", "002,2024-04-15,4000")).differences
    assert found.ours == 3500 and found.likely_cause.startswith("settlement left out")


def test_every_bad_row_is_refused_at_once(billed, theirs):
    file = theirs("001,2024-02-15,2000", "001,2024-02-15,2001", "2,2024-02-15,2000", "001,x,1")
    with pytest.raises(Refused) as refused:
        billed.reconcile(file)
    twice, zeros, day = refused.value.problems
    assert (twice.line, zeros.line, day.line) == (3, 4, 5)
    assert "Line 2 gives 2,000" in twice.message and "account 002" in zeros.message
    with pytest.raises(LedgerError):
        billed.reconcile(theirs())


def test_the_command_exits_1_only_on_a_difference(billed, theirs, gasledger):
    rows = ["001,2024/2/15,2000", "001,2024/2/15,2000", "002,2024/2/15,2000"]
    japanese = {"header": "お客さま番号,検針日,請求額", "encoding": "cp932"}
    done = gasledger("reconcile", theirs(*rows, **japanese), "--encoding", "shift_jis")
    assert "2 the same" in done.stdout and "repeats line 2" in done.stderr
    (found,) = gasledger.json("reconcile", theirs(rows[0]), status=1)["differences"]
    wanted = {"account": "002", "period_end": "2024-02-15", "theirs": None, "ours": 2000}
    assert found.items() >= (wanted | {"likely_cause": None}).items()
