"""A statement pays once, and only the account that it names."""

from datetime import date
from random import Random

import pytest

from ledger import Ledger, Refused
from tests.support.debits import pay, payments, set_up
from tests.support.households import FOREVER, household
from tests.support.postgres import location  # noqa: F401
from tests.support.statements import Line, notice, statement, table
from tests.support.transfers import FIRST, HANAKO, SECOND, TARO, Office, two_customers

FROM_TARO = Line("000123 ﾐﾎﾝ ﾀﾛｳ", 2000)


def whose(office, line):
    [found] = office.read(notice(line), dry_run=True).details
    return [each.account for each in found.assigned], found.matched_by


def test_matched_money_is_paid_and_the_rest_waits(location, tmp_path):  # noqa: F811
    with Ledger(location, create=True) as ledger:
        set_up(ledger)
        two_customers(ledger)
        office, file = Office(ledger, tmp_path), notice(FROM_TARO, Line("ｼｹﾝ ﾊﾅｺ", 3000))
        position = ledger.position()
        assert (office.read(file, dry_run=True).total, ledger.position()) == (5000, position)
        done = office.read(file)
        assert (done.matched_total, done.unmatched_total, done.warnings) == (2000, 3000, [])
        assert payments(ledger, TARO) == [("2024-02-20", 2000, "transfer")]
        assert office.books() == (0, 3000, 3000)
        [waiting] = ledger.transfers()
        assert [(x.account, x.grounds) for x in waiting.suggestions] == [
            (HANAKO, ("name", "amount"))
        ]
        ledger.assign_transfer(SECOND, HANAKO, remember=True)
        ledger.rebuild()
        assert (office.read(file).skipped, office.books()) == (2, (0, 0, 0))
        assert office.read(notice(Line("ｼｹﾝ ﾊﾅｺ", 1, "060221"))).matched == 1
        assert ledger.verify().findings == []


def test_what_names_an_account(office):
    for ground, line in [
        ("customer_number", FROM_TARO),
        ("customer_number", Line("ﾐﾎﾝ ﾀﾛｳ000123", 1)),
        ("customer_number", Line("ﾀﾞﾚｶ", 1, code="123")),
        ("customer_number", Line("ﾀﾞﾚｶ", 1, edi="000123")),
        ("customer_number", Line("123 ﾐﾎﾝ ﾀﾛｳ", 1)),  # without its zeros, under his own name
        ("document", Line("000123-20240215 ﾀﾞﾚｶ", 1)),
        ("document", Line("000123ｰ20240215ﾀﾞﾚｶ", 1)),
        ("document", Line("00012320240215ﾀﾞﾚｶ", 1)),
        ("document", Line("ﾀﾞﾚｶ", 1, edi="000123-20240215")),
    ]:
        assert whose(office, line) == ([TARO], ground), line


def test_nothing_is_guessed(ledger, office):
    for account in ("2", "2024"):
        household(ledger, account, [10])
    for line in [
        Line("ﾐﾎﾝ ﾀﾛｳ", 2000),  # his name and his amount
        Line("123 ﾀﾞﾚｶ", 2000),
        Line("ﾀﾞﾚｶ 2ｶﾞﾂﾌﾞﾝ", 2000),
        Line("ﾀﾞﾚｶ 2024", 2000),
        Line("000123 000456 ﾀﾞﾚｶ", 5000),
        Line("000123 ｼｹﾝ ﾊﾅｺ", 3000),  # his number under her name
        Line("000123-20240215", 2000, code="456"),
        Line("000123-20240216", 2000),  # no such bill
        Line("", 2000),
    ]:
        assert whose(office, line) == ([], None), line


def test_a_named_bill_is_paid_before_an_older_one(ledger, office):
    ledger.record("readings", [{"account": TARO, "date": "2024-03-15", "reading": 1020}])
    ledger.bill(FOREVER)
    office.read(notice(Line("ﾐﾎﾝ", 2000, "060320", edi="000123-20240315")))
    assert [each.document for each in ledger.statement(TARO).open_items] == ["000123-20240215"]


def test_a_confirmed_name_matches_while_it_is_one_accounts(ledger, office):
    line = Line("ｶ)ｼﾞﾕｳﾀｸ ｾﾝﾀ-", 500)
    row = {"account": TARO, "since": "2024-01-15", "payer": "カ）ジュウタクセンター"}
    ledger.record("payers", [row])
    assert whose(office, line) == ([TARO], "confirmed_name")
    ledger.record("payers", [row | {"account": HANAKO}])
    assert whose(office, line) == ([], None)


def test_the_name_of_someone_who_has_left_and_paid_only_suggests(ledger, office):
    ledger.record("payers", [{"account": TARO, "since": "2024-01-15", "payer": "ミホン"}])
    closing = {"account": TARO, "date": "2024-03-15", "kind": "closing", "reading": 1020}
    ledger.record("readings", [closing])
    ledger.bill(FOREVER)
    assert office.read(notice(Line("ﾐﾎﾝ", 4000, "060316"))).matched == 1
    assert office.read(notice(Line("ﾐﾎﾝ", 4000, "060416"))).matched == 0


def test_two_equal_transfers_on_one_day_are_two(office):
    assert office.read(notice(FROM_TARO)).recorded == 1
    assert [office.read(notice(FROM_TARO, FROM_TARO)).recorded for _ in range(2)] == [1, 0]
    assert office.read(notice(FROM_TARO, account="1111111")).recorded == 1
    assert office.books() == (-4000, 3000, 0)


def test_equal_transfers_for_two_customers_in_two_files(office):
    for code in ("123", "456"):
        assert office.read(notice(Line("ｵｵﾔ", 2000, code=code))).matched == 1


@pytest.mark.parametrize("first", [notice, statement, table])
@pytest.mark.parametrize("second", [notice, statement, table])
def test_overlapping_statements_pay_once_in_any_form(office, first, second):
    earlier, later = Line("ﾀﾞﾚｶ", 700, "060219", 1), Line("000456ｼｹﾝ", 3000, "060221", 2)
    office.read(first(earlier, FROM_TARO._replace(number=2)))
    done = office.read(second(FROM_TARO._replace(number=1), later))
    assert (done.skipped, done.recorded, office.books()) == (1, 1, (0, 0, 700))
    assert [each.code for each in done.warnings] == ["transfer_renumbered"] * (first is second)


def test_one_file_that_holds_both_forms_pays_once(office):
    done = office.read(notice(FROM_TARO)[:-1] + statement(FROM_TARO))
    assert (done.recorded, done.skipped) == (1, 1)


def test_an_equal_transfer_with_the_banks_next_number_waits_for_a_clerk(ledger, office):
    office.read(notice(FROM_TARO._replace(number=1)))
    afternoon = notice(FROM_TARO._replace(number=2))
    assert [each.code for each in office.read(afternoon).warnings] == ["transfer_may_repeat"]
    assert (office.read(afternoon).skipped, office.books()) == (1, (0, 3000, 2000))
    assert FIRST in ledger.transfer(SECOND).doubt


def test_what_may_be_the_same_money_under_another_name_waits(office):
    office.read(table(Line("ﾐﾎﾝ", 2000)))
    done = office.read(notice(FROM_TARO))
    assert (done.matched, [each.code for each in done.warnings]) == (0, ["transfer_may_repeat"])


def test_a_transfer_that_was_keyed_by_hand_is_not_paid_again(ledger, office):
    pay(ledger, TARO, 2000, "2024-02-20", "slip-7")
    [warning] = office.read(notice(FROM_TARO)).warnings
    assert "slip-7" in warning.message
    ledger.set_transfer_aside(FIRST, reason="keyed by hand", void=True)
    assert (office.read(notice(FROM_TARO)).skipped, office.books()) == (1, (0, 3000, 0))


@pytest.mark.parametrize("form", [notice, statement, table])
def test_a_cancellation_takes_the_money_back_once(ledger, office, form):
    unknown = Line("ﾀﾞﾚｶ", 700)
    came = [FROM_TARO, FROM_TARO, unknown]
    back = [each._replace(day="060222", cancels=True) for each in (FROM_TARO, unknown)]
    office.read(form(*came))
    assert office.books() == (-2000, 3000, 700)
    assert office.read(form(*back)).cancelled_total == 2700
    for again in (form(*back), statement(*came, *back)):
        assert (office.read(again).warnings, office.books()) == ([], (0, 3000, 0))
    [returned] = [e.data for e in ledger.history(TARO) if e.type == "PaymentReturned"]
    assert (returned["returned_on"], ledger.verify().findings) == ("2024-02-22", [])


def test_a_transfer_that_is_cancelled_and_sent_again_is_one_payment(ledger, office):
    file = statement(FROM_TARO, FROM_TARO._replace(cancels=True), FROM_TARO)
    assert [office.read(file).matched for _ in range(2)] == [1, 0]
    assert payments(ledger, TARO) == [("2024-02-20", 2000, "transfer")]


@pytest.mark.parametrize(
    "line", [FROM_TARO._replace(day="060320"), Line("", 2000), Line("ﾍﾞﾂ", 2000)]
)
def test_a_cancellation_that_fits_no_one_transfer_is_warned_of(office, line):
    office.read(statement(FROM_TARO, Line("000456", 2000)))
    [warning] = office.read(statement(line._replace(cancels=True))).warnings
    assert (warning.code, warning.line, office.books()) == (
        "cancellation_unmatched",
        2,
        (0, 1000, 0),
    )


def test_a_day_in_the_future_or_in_a_closed_month_is_warned_of(ledger, office):
    ledger.close_month("2024-02")
    ahead = f"{date.today().year - 2016:02}0101"  # noqa: DTZ011
    done = office.read(notice(FROM_TARO, Line("ﾀﾞﾚｶ", 1, ahead)))
    assert [each.code for each in done.warnings] == ["booked_in_later_month", "date_in_future"]


def test_a_plain_import_points_to_transfers(ledger, office):
    for form in (notice, statement, table):
        with pytest.raises(Refused, match="transfers import"):
            ledger.import_files(office.save(form(FROM_TARO)))


@pytest.mark.parametrize("seed", range(4))
def test_any_overlapping_statements_come_to_what_the_bank_holds(ledger, office, seed):
    chance, lines = Random(seed), []
    for day in range(10, 20):
        for _ in range(chance.randrange(4)):
            payer = chance.choice(["000123ﾐﾎﾝ", "000456ｼｹﾝ", "ﾀﾞﾚｶ"])
            lines.append(Line(payer, chance.choice([100, 200]), f"0602{day}", len(lines) + 1))
            if chance.random() < 0.25:
                lines.append(lines[-1]._replace(cancels=True))
    for last in [*sorted(chance.choices(range(10, 20), k=5)), 19]:
        first = chance.randint(10, last) if last < 19 else 10
        some = [each for each in lines if first <= int(each.day[4:]) <= last]
        if some:
            office.read(chance.choice([notice, statement, table])(*some))

    def net(payer):
        return sum(-x.amount if x.cancels else x.amount for x in lines if x.payer == payer)

    assert office.books() == (2000 - net("000123ﾐﾎﾝ"), 3000 - net("000456ｼｹﾝ"), net("ﾀﾞﾚｶ"))
    assert ledger.verify().findings == []
