from datetime import date
from decimal import Decimal

import pytest

from domain.errors import Refused
from ledger.files import parse_record

GOOD = {
    "readings": {"account": "1", "date": "2024-01-05", "reading": "1"},
    "indices": {"series": "lng", "from": "2024-01", "to": "2024-03", "value": "1"},
    "payments": {"account": "1", "reference": "P1", "paid_on": "2024-01-05", "amount": "1"},
    "facts": {"account": "1", "fact": "f", "since": "2024-01-05", "value": "1"},
    "contracts": {"account": "1", "accepted_on": "2024-01-05", "tariff": "general"},
    "discounts": {"account": "1", "accepted_on": "2024-01-05", "discount": "set"},
    "mandates": {
        "account": "1",
        "accepted_on": "2024-01-05",
        "bank_code": "1",
        "branch_code": "1",
        "account_type": "1",
        "account_number": "1",
        "holder": "ﾐﾎﾝ",
    },
}

# The column, its value as text, and the ways of writing it, split at "|".
ACCEPTED = [
    ("readings.date", "2024-01-05", "2024/1/5|20240105|2024年1月5日|２０２４／１／５|2024.1.5"),
    ("readings.date", "2024-01-05", "R6.1.5|R060105|令和6年1月5日(金)|㋿6年1月5日|5-Jan-2024"),
    ("readings.date", "2024-01-05", "2024/1/5 0:00|2024-01-05T00:00:00+09:00"),
    ("readings.date", "2024-01-05", "2024/1/5 9:32|2024/1/5(金) 23:59:59|202401050932|R6.1.5 9時"),
    ("readings.date", "2024-01-05", "2024年1月5日午後3時5分|2024/1/5 3:05 PM|20240105 093200"),
    (
        "readings.date",
        "2024-01-05",
        "2024-01-04T15:00:00Z|2024-01-05T14:59Z|2024-01-04 20:00-05:00",
    ),
    ("indices.value", "-12.5", "-12.5|△12.5|▲12.5|(12.5)|12.5-|－１２．５"),
    ("mandates.customer_number", "0000000000000000A012", "A012|ａ０１２"),
    ("mandates.in_use", "True", "yes|1|○|継続"),
    ("mandates.in_use", "False", "no|0|新規"),
    ("readings.date", "2019-05-13", "令和元年5月13日|R1.5.13"),
    ("readings.date", "2019-04-30", "平成31年4月30日|H31/4/30"),
    ("indices.from", "2023-08", "2023/8|202308|2023年8月|R5.8|2023/8/1|2023-08-31|Aug-23"),
    ("readings.reading", "1234.5", "1,234.5|１，２３４．５|01234.50|　1234.5 |1234.5㎥|1234.5 m³"),
    ("readings.reading", "1200", "1200.0|1,200|001200"),
    ("readings.reading", "0", "0|0.0|-0"),
    ("payments.amount", "8937", "¥8,937|￥８９３７|\\8,937|8,937円|8937.00|¥8,937-"),
    ("readings.kind", "regular", "定例|Regular"),
    ("readings.account", "A-012", " Ａ－０１２ |Aー012"),
    ("contracts.class", "1", "第一種|第1種|１種|1"),
    ("contracts.name", "髙橋　㈱①", "　髙橋　㈱① "),
    ("discounts.discount", "none", "なし|None"),
    ("discounts.discount", "セット割", "ｾｯﾄ割"),
    ("indices.series", "propane", "プロパン|PROPANE"),
    ("payments.method", "debit", "口座振替|Debit"),
    ("payments.method", "debit_delayed", "振替遅延|Debit Delayed"),
    ("payments.method", "cheque", "Cheque"),
    ("facts.value", "yes", "あり|YES|TRUE|○"),
    ("facts.value", "no", "なし|No"),
    ("facts.value", "56+71", "５６＋７１|56.0 + 71"),
    ("facts.value", "1200", "1,200|1200.00"),
    ("facts.value", "専用住宅", " 専用住宅"),
    ("mandates.bank_code", "0005", "5|０００５"),
    ("mandates.account_type", "current", "当座|2"),
]
REFUSED = [
    ("readings.date", "ambiguous", "03/04/05|03/04/2024|6.1.5|240105"),
    ("readings.date", "no such date", "2023-02-29|2024-13-01"),
    ("readings.date", "outside", "1949-12-31|2101-01-01"),
    ("readings.date", "era", "令和元年4月30日|H31.5.1|R0.6.1"),
    ("readings.date", "time of day", "2024-01-05 25:00|2024-01-05 9:75"),
    ("readings.date", "day number for 2024-01-05", "45296"),
    ("indices.from", "ambiguous", "2023.1"),
    ("indices.from", "within a month", "2023-08-15"),
    ("readings.reading", "not a number", "inf|1_000|12 34|.|1.2.3|١٢|5円"),
    ("readings.reading", "error or a gap", "NaN|#N/A|#DIV/0!|####"),
    ("readings.reading", "thousands", "12,34|0,123"),
    ("readings.reading", "negative", "-1|▲1"),
    ("readings.reading", "too large", "1000000000"),
    ("readings.reading", "Scientific", "1.2E+05"),
    ("readings.reading", "plain digits", "10²|①"),
    ("payments.amount", "whole yen", "10.5|1.000"),
    ("payments.amount", "above zero", "0|-5|(5)|-¥5"),
    ("payments.method", "debit_delayed", "debit_delay|debit_dealyed|引落遅延"),
    ("readings.digits", "1 to 9", "0|10"),
    ("readings.kind", "mean closing", "closng"),
    ("readings.account", "empty", "|　|-"),
    ("readings.account", "scientific", "1.23E+16"),
    ("readings.account", "64", "1" * 65),
    ("readings.replaces", "position", "0|-1|x"),
    ("contracts.name", "control", "a\0b|a\x1b[0m"),
    ("facts.value", "joined by", "56,71|112,140|56+|5kw|2024-01-05"),
    ("mandates.bank_code", "4 digits", "12345|12a"),
]


def each_spelling(table):
    return [
        (*name.split("."), due, text) for name, due, texts in table for text in texts.split("|")
    ]


def parse(kind, /, **fields):
    return parse_record(kind, GOOD[kind] | fields, file="form").values


@pytest.mark.parametrize(("kind", "column", "value", "text"), each_spelling(ACCEPTED))
def test_each_spelling_gives_the_same_value(kind, column, value, text):
    assert str(parse(kind, **{column: text})[column]) == value


@pytest.mark.parametrize(("kind", "column", "cause", "text"), each_spelling(REFUSED))
def test_a_bad_value_is_refused_with_its_cause(kind, column, cause, text):
    with pytest.raises(Refused) as refused:
        parse(kind, **{column: text})
    [problem] = refused.value.problems
    assert problem.column == column
    assert cause in problem.message


def test_python_values_are_read_like_their_text():
    typed = parse("readings", date=date(2024, 1, 5), reading=Decimal("1.0"), digits=4, meter=None)
    assert typed == parse("readings", digits="4")
    assert parse("facts", value=False)["value"] == "no"


def test_floats_and_unknown_fields_are_refused_together():
    with pytest.raises(Refused) as refused:
        parse("readings", reading=1.5, metre="M1", account=True)
    messages = {problem.column: problem.message for problem in refused.value.problems}
    assert messages.keys() == {"reading", "metre", "account"}
    assert "float" in messages["reading"]
    assert "Did you mean meter?" in messages["metre"]
