"""Reading Zengin 01 and 03, and statements as CSV."""

from datetime import date
from random import Random

import pytest

from domain.events.layouts import FileLayout
from ledger import Refused
from ledger.bank.statement import read_statement
from tests.support.statements import Line, notice, record, statement, table

TODAY, FEB_20, FEB_21 = date(2026, 1, 15), date(2024, 2, 20), date(2024, 2, 21)
LINES = [
    Line("ﾐﾎﾝ ﾀﾛｳ", 2000, number=7, code="123", edi="000123-20240215"),
    Line("ｶ)ｼｹﾝ", 9_999_999_999, "060221"),
    Line("ﾐﾎﾝ ﾀﾛｳ", 2000, "060221", 7, cancels=True),
]


def joined(records, ending=b"\r\n"):
    return b"".join(each + ending for each in records)


def put(records, number, position, value):
    old = records[number]
    new = old[: position - 1] + value + old[position - 1 + len(value) :]
    return [*records[:number], new, *records[number + 1 :]]


@pytest.fixture
def read(tmp_path):
    def read(records, **options):
        data = records if isinstance(records, bytes) else joined(records)
        (path := tmp_path / "statement.txt").write_bytes(data)
        return read_statement(path, today=TODAY, **options)

    return read


def money(found):
    return [(x.booked_on, -x.amount if x.cancels else x.amount, x.payer) for x in found.receipts]


MONEY = [(FEB_20, 2000, "ﾐﾎﾝ ﾀﾛｳ"), (FEB_21, 9_999_999_999, "ｶ)ｼｹﾝ"), (FEB_21, -2000, "ﾐﾎﾝ ﾀﾛｳ")]


@pytest.mark.parametrize("form", [notice, statement])
def test_every_field_is_read_from_its_place(read, form):
    found = read(form(*LINES))
    assert (money(found), found.warnings) == (MONEY, [])
    assert [(x.line, x.number, x.payer_code, x.note) for x in found.receipts] == [
        (2, "7", "0000000123", "000123-20240215"),
        (3, "", "", ""),
        (4, "7", "", ""),
    ]
    assert {(x.form, x.bank_account) for x in found.receipts} == {
        (form.__name__, "9999-012-0765432")
    }


@pytest.mark.parametrize("form", [notice, statement])
def test_fields_that_are_full_do_not_run_into_each_other(read, form):
    [found] = read(form(Line("ｱ" * 48, 1, number=999_999, code="9" * 10, edi="E" * 20))).receipts
    assert (found.payer, found.payer_code, found.note) == ("ｱ" * 48, "9" * 10, "E" * 20)


def test_form_b_has_an_amount_of_twelve_digits(read):
    records = put(notice(Line("ﾐﾎﾝ", 0)), 1, 129, b"123456789012" + b"0" * 12 + b"EDI")
    [found] = read(put(records, 2, 8, b"123456789012")).receipts
    assert (found.amount, found.note) == (123_456_789_012, "EDI")


@pytest.mark.parametrize(
    ("digits", "day", "warns"),
    [
        ("071222", date(2025, 12, 22), False),
        ("010501", date(2019, 5, 1), False),
        ("310430", date(2019, 4, 30), True),  # the last day of Heisei
        ("251222", date(2025, 12, 22), True),  # a bank that writes the western year
    ],
)
def test_years_are_those_of_the_era(read, digits, day, warns):
    found = read(notice(Line("ﾐﾎﾝ", 1, digits)))
    assert (found.receipts[0].booked_on, bool(found.warnings)) == (day, warns)


@pytest.mark.parametrize("form", [statement, table])
def test_money_that_goes_out_is_left_out(read, form):
    assert money(read(form(LINES[0], Line("ﾃｽｳﾘﾖｳ", 2000, out=True)))) == MONEY[:1]


@pytest.mark.parametrize("counted", [b"000003010000003999", b"000002010000001999"])
def test_a_notice_may_or_may_not_count_its_cancellations(read, counted):
    assert money(read(put(notice(*LINES), 4, 2, counted))) == MONEY


def test_a_statement_with_no_lines_is_sound(read):
    assert [read(form()).receipts for form in (notice, statement)] == [[], []]


def text(records):
    return joined(records).decode("cp932")


FORMS = {
    "no separators": lambda r: joined(r, b""),
    "LF": lambda r: joined(r, b"\n"),
    "CR": lambda r: joined(r, b"\r"),
    "end-of-file mark": lambda r: joined(r) + b"\x1a",
    "trimmed": lambda r: b"\n".join(each.rstrip() for each in r),
    "blank lines": lambda r: b"\r\n" + joined(r, b"\r\n\r\n"),
    "UTF-8": lambda r: text(r).encode(),
    "UTF-8 with a mark": lambda r: text(r).replace("\r\n", "").encode("utf-8-sig"),
    "UTF-16": lambda r: text(r).encode("utf-16"),
    "EUC-JP": lambda r: text(r).encode("euc_jp"),
}


@pytest.mark.parametrize("form", [notice, statement])
def test_the_forms_that_banks_and_pcs_give_a_file(read, form):
    for name, save in FORMS.items():
        assert money(read(save(form(*LINES)))) == MONEY, name


FAULTS = [
    ("line 5: The trailer's count is 4", notice, lambda r: put(r, 4, 2, b"000004")),
    ("trailer's total is", notice, lambda r: put(r, 1, 29, b"1")),
    ("cancelled total is 2,001", notice, lambda r: put(r, 4, 37, b"1")),
    ("at byte 128", notice, lambda r: put(r, 1, 128, b"2")),
    ("at byte 8 is '060230', not a date", notice, lambda r: put(r, 1, 8, b"060230")),
    ("at byte 8 is '000220', not a date", notice, lambda r: put(r, 1, 8, b"000220")),
    ("amount at byte 20", notice, lambda r: put(r, 1, 20, b"-")),
    ("cut short", notice, lambda r: r[:-1]),
    ("must begin with 2 or 8", notice, lambda r: r[:4] + r[5:]),
    ("has 202 bytes", notice, lambda r: put(r, 1, 201, b"xx")),
    ("type 02", notice, lambda r: [*r[:-1], record((1, "102"))]),
    ("total in is", statement, lambda r: put(r, 1, 36, b"1")),
    ("count out is 2", statement, lambda r: put(r, 4, 26, b"2")),
    ("at byte 22", statement, lambda r: put(r, 1, 22, b"3")),
    ("deposit account", statement, lambda r: put(r, 0, 63, b"6")),
    ("EBCDIC", statement, lambda r: b"\xf1\xf0\xf3\xf1".ljust(200, b"\x40")),
    ("empty", statement, lambda r: b""),
    ("debit result", statement, lambda r: [b"1910" + b"0" * 116]),
]


def test_a_faulty_file_is_refused_with_its_place(read):
    for message, form, spoil in FAULTS:
        with pytest.raises(Refused, match=message):
            read(spoil(form(*LINES)))


@pytest.mark.parametrize("form", [notice, statement, table])
def test_any_bytes_give_rows_or_a_refusal(read, form):
    chance, data, refused = Random(3), joined(form(*LINES)), 0
    for _ in range(300):
        at, cut = chance.randrange(len(data)), chance.choice([0, 1, 1, 1, 7, 202, 10_000])
        noise = chance.randbytes(chance.choice([0, 1, 1, 1, 2, 300]))
        try:
            found = read(data[:at] + noise + data[at + cut :])
        except Refused as refusal:
            refused += all(each.code for each in refusal.problems)
        else:
            # A table has no totals by which damage could be told.
            assert form is table or [x[1] for x in money(found)] == [x[1] for x in MONEY]
    assert refused


def test_an_anser_statement_needs_no_layout(read):
    found = read(table(*LINES))
    assert (money(found), found.warnings) == (MONEY, [])


def test_a_table_through_a_layout(read):
    layout = FileLayout(
        name="見本銀行",
        kinds=("statement",),
        columns={"お取引日": "booked_on", "増減": "money_in", "お相手": "payer"},
        ignore=("差引",),
    )
    data = (
        "お取引日,増減,差引,お相手\nR6.2.20,2000,9000,ﾐﾎﾝ ﾀﾛｳ\nR6.2.20,-500,8500,ﾃｽｳﾘﾖｳ\n".encode()
    )
    assert money(read(data, layout=layout)) == money(read(data, saved=[layout])) == MONEY[:1]
    with pytest.raises(Refused, match="layout"):
        read(data)
