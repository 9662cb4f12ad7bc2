"""The journal and what stands behind it, against the arithmetic of the bookkeeping history."""

import csv
import io
from decimal import Decimal
from operator import itemgetter

import pytest

from domain.catalog.aggregate import Catalog
from domain.events.ledger_accounts import USUAL_TITLES
from ledger import LedgerError, NotFound
from ledger.output.yayoi import write_yayoi
from projections.reports.entries import JournalEntry, Part
from tests.support.bookkeeping import TARIFF, record
from tests.support.eventful import bill
from tests.support.households import household, publish

LINE = itemgetter("ledger_account", "sub_account", "tax_category", "debit", "credit")


def lines(ledger, kind, **filters):
    return [LINE(row) for row in ledger.report("journal", **filters) if row["kind"] == kind]


def test_cash_is_split_by_the_method_of_payment(open_books):
    assert lines(open_books, "payment", month_to="2024-02") == [
        ("cash", None, "outside", 690, 0),
        ("cash", "cash", "outside", 2830 + 1000, 0),
        ("receivables", None, "outside", 0, 4520),
    ]


def test_a_bad_debt_gives_its_tax_back_and_a_recovery_owes_it_again(open_books):
    # 2,000 holds 181 of tax. After 1,100 is paid, 900 stands written off, with 81.
    assert lines(open_books, "write_off") == [
        ("bad_debts", None, "bad_debt", 1819, 0),
        ("output_tax", None, "outside", 181, 0),
        ("receivables", None, "outside", 0, 2000),
    ]
    assert lines(open_books, "recovery") == [
        ("receivables", None, "outside", 1100, 0),
        ("bad_debts_recovered", None, "bad_debt_recovered", 0, 1000),
        ("output_tax", None, "outside", 0, 100),
    ]


def test_interest_is_exempt(books):
    assert lines(books, "interest")[1] == ("interest_income", None, "exempt", 0, 18)


def test_other_charges_are_booked_apart_from_the_gas(open_books):
    february = {"account": "001", "month_to": "2024-02"}
    # The bill's taxed lines come to 2,330, with 211 of tax. The gas alone has 181.
    assert [x for x in lines(open_books, "charge", **february) if x[0] != "receivables"] == [
        ("other_sales", None, "taxable_sale", 0, 300),
        ("output_tax", None, "outside", 0, 30),
        ("other_sales", None, "outside", 0, 500),
    ]
    shown = itemgetter("total", "tax", "other_charges")
    [billed], [revenue] = (open_books.report(name, **february) for name in ("bills", "revenue"))
    assert shown(billed) == shown(revenue) == (2830, 211, 830) and revenue["billed"] == 2000
    taxed = [(x["tax_category"], x["total"]) for x in open_books.report("tax", **february)]
    assert taxed == [("outside", 500), ("taxable_sale", 2330)]


def test_each_stacked_discount_has_its_own_row(open_books):
    rows = open_books.report("discounts", month_to="2024-02")
    assert [(x["discount"], x["periods"], x["billed"]) for x in rows] == [
        ("loyal", 1, 200),
        ("web", 1, 110),
    ]
    assert open_books.report("bills", account="002")[0]["discount_amount"] == 310


def test_what_was_taken_over_is_no_sale(open_books):
    assert lines(open_books, "taken_over")[1] == ("takeover_clearing", None, "outside", 0, 3700)
    assert [open_books.report(x, account="004") for x in ("bills", "revenue", "tax")] == [[]] * 3
    [row] = open_books.report("balances", account="004")
    assert (row["charged"], row["taken_over"], row["balance"]) == (0, 3700, 3700)


def test_the_subsidy_is_claimed_without_its_tax(open_books):
    # March: 11 + 10 + 11 m³ × 7.5 = 240, less 21. April settles 10 m³ more: 75, less 6.
    assert [x for x in lines(open_books, "subsidy") if x[3]] == [
        ("subsidy_receivable", None, "outside", 219, 0),
        ("subsidy_receivable", None, "outside", 69, 0),
    ]


def test_unmatched_money_waits_in_the_journal_and_in_its_report(open_books):
    assert lines(open_books, "unmatched")[1] == ("unmatched_money", None, "outside", 0, 777)
    assert [row["waiting"] for row in open_books.report("unmatched")] == [777]
    [paid] = [x for x in open_books.report("postings", account="003") if x["kind"] == "payment"]
    before = open_books.report("unmatched", as_known_at=paid["position"] - 2)
    assert [(row["payer"][:2], row["waiting"]) for row in before] == [("ﾌﾒ", 2000), ("ﾌﾒ", 777)]


def test_the_history_reaches_the_ledger_accounts_that_the_eventful_one_does_not(open_books, books):
    reached = {row["ledger_account"] for x in (open_books, books) for row in x.report("journal")}
    assert reached == set(USUAL_TITLES)


@pytest.mark.parametrize("filters", [{}, {"by": "use"}, {"account": "001"}])
def test_the_postings_behind_each_line_add_up_to_it(closing_books, filters):
    ledger = closing_books[0]
    for row in ledger.report("journal", **filters):
        behind = ledger.report("postings", entry=row["line"], **filters)
        own = row["ledger_account"] in ("receivables", "unmatched_money")
        column = "amount" if own else "tax" if row["ledger_account"] == "output_tax" else "net"
        if row["kind"] == "subsidy":
            gross = sum(each["subsidy"] for each in behind)
            assert abs(gross / Decimal("1.1") - row["debit"] - row["credit"]) < 2
        else:
            found = sum(each[column] for each in behind)
            assert found == (row["debit"] - row["credit"]) * (1 if own else -1), row


def test_postings_can_be_read_a_row_at_a_time(closing_books):
    ledger, rows, cursor = closing_books[0], [], None
    while not rows or cursor:
        page = ledger.report_page("postings", limit=1, cursor=cursor)
        rows, cursor = rows + page.items, page.next_cursor
    assert rows == ledger.report("postings")


@pytest.mark.parametrize("entry", ["J202402-99", "J202402-1.9", "J202413-1", "1", "", "\0"])
def test_an_unknown_entry_is_refused(open_books, entry):
    with pytest.raises(NotFound, match="no entry"):
        open_books.report("postings", entry=entry)


def yayoi_rows(data):
    assert data.count(b"\n") == data.count(b"\r\n")
    return list(csv.reader(io.StringIO(data.decode("cp932"))))


def yayoi(ledger, **filters):
    file = io.BytesIO()
    ledger.write_report("journal", file, format="yayoi", **filters)
    return yayoi_rows(file.getvalue())


def test_the_yayoi_layout(open_books):
    rows = yayoi(open_books, account="005")
    assert ",".join(rows[0]) == (
        "2000,1,,2024/02/29,売掛金,,,対象外,2000,0,ガス売上,,,課税売上込10%,2000,181,"
        "ガス料金 J202402-1,,,0,,,0,0,no"
    )
    assert [row[4:16] for row in rows[1:]] == [
        [
            "貸倒損失",
            "",
            "",
            "課税売倒込10%",
            "2000",
            "181",
            "売掛金",
            "",
            "",
            "対象外",
            "2000",
            "0",
        ],
        ["普通預金", "", "", "対象外", "1100", "0", "売掛金", "", "", "対象外", "1100", "0"],
        [
            "売掛金",
            "",
            "",
            "対象外",
            "1100",
            "0",
            "償却債権取立益",
            "",
            "",
            "課税売回込10%",
            "1100",
            "100",
        ],
    ]
    assert {len(row) for row in yayoi(open_books)} == {25}


@pytest.mark.parametrize(("amount", "tax"), [(2_200_000_000, 200_000_000), (0, 1), (-5, 1), (1, 2)])
def test_yayoi_gets_every_yen_in_nine_digits_and_no_minus(amount, tax):
    file, entry = io.BytesIO(), JournalEntry("2024-02", 1, "bill", "0.1", [Part("", amount, tax)])
    write_yayoi(file, [entry], Catalog.replay())
    owed = taxed = 0
    for row in yayoi_rows(file.getvalue()):
        for sign, (title, _, _, _, yen, its_tax) in ((1, row[4:10]), (-1, row[10:16])):
            assert 0 <= int(its_tax) <= int(yen) <= 999_999_999
            owed += sign * int(yen) * (title == "売掛金")
            taxed -= sign * int(yen if title == "仮受消費税" else its_tax)
    assert (owed, taxed) == (amount, tax)


def test_yayoi_takes_any_method_but_not_any_title(ledger):
    publish(ledger, TARIFF)
    household(ledger, "001", [10])
    bill(ledger, 2)
    record(
        ledger,
        "payments",
        "001",
        reference="P",
        paid_on="2024-02-20",
        amount=1,
        method="=𠮷" + "あ" * 20,
    )
    assert yayoi(ledger)[1][5] == "?" + "あ" * 11
    ledger.set_settings(titles={"gas_sales": "𠮷売上"})
    with pytest.raises(LedgerError, match="Shift_JIS"):
        yayoi(ledger)
    with pytest.raises(LedgerError, match="Only the journal"):
        ledger.write_report("bills", io.BytesIO(), format="yayoi")
