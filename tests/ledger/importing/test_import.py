from itertools import permutations

import pytest

from ledger import Ledger, LedgerError, Refused
from ledger.files import KINDS, template
from ledger.importing import importer, spool
from tests.support.households import FOREVER, publish, readings
from tests.support.ledgers import CORRECT, billed, net, position_of

CONTRACTS = "account,accepted_on,tariff\n001,2024-01-15,flat\n002,2024-01-15,flat\n"
READINGS = "account,date,reading\n001,2024-02-15,130\n001,2024-01-15,100\n"
HEATING = {"account": "001", "accepted_on": "2024-01-15", "tariff": "home-heating"}


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return [tmp_path / f"{name}.csv" for name in texts]

    return write


def refusals(ledger, call, *arguments, **options):
    before = ledger.position()
    with pytest.raises(Refused) as refused:
        call(*arguments, **options)
    assert ledger.position() == before
    assert ledger.verify().ok
    return refused.value.problems


def test_every_bad_row_is_listed_and_nothing_is_recorded(ledger, files):
    publish(ledger)
    given = files(
        a=CONTRACTS + "003,2024-01-15,flta\n004,2024-01-15,home-heating\n",
        b=READINGS + "001,2024-03-15,１２０\n002,2024-02-30,5\n009,2024-01-15,5\n",
        c="series,from,to,value\nlng,2023-08,2023-10,88310\nlng,2023-09,2023-10,88310\n",
    )
    found = refusals(ledger, ledger.import_files, given)
    assert [(p.file, p.line, p.column, p.value) for p in found] == [
        ("a.csv", 4, "tariff", "flta"),
        ("b.csv", 4, "reading", "１２０"),
        ("b.csv", 5, "date", "2024-02-30"),
        ("b.csv", 6, "account", "009"),
        ("c.csv", 3, "to", "2023-10"),
    ]
    assert found[1].key == "account 001, date 2024-03-15"
    assert "Did you mean flat?" in found[0].message
    assert [tariff.id for tariff in ledger.tariffs()] == ["flat"]


def test_files_come_in_any_order_and_twice_changes_nothing(tmp_path, files):
    given = files(a=CONTRACTS, b=READINGS, c="account,reference,paid_on,amount\n001,P,2024-03-01,9")
    for number, order in enumerate(permutations(given)):
        with Ledger(tmp_path / f"{number}.db", create=True) as ledger:
            publish(ledger)
            assert ledger.import_files(order).recorded == 5
            ledger.bill(FOREVER)
            before = ledger.position()
            assert ledger.import_files([*order, *order]).skipped == 10
            assert ledger.import_files(order, **CORRECT).position == before
            assert ledger.statement("001").balance == 4000 - 9


def test_a_payment_that_has_left_the_snapshot_is_still_known(ledger):
    billed(ledger, [30])
    row = {"account": "001", "reference": "P", "paid_on": "2024-02-20", "amount": 4000}
    assert ledger.record("payments", [row, row]).recorded == 1
    ledger.record("readings", readings("001", [30, 30]))
    ledger.bill(FOREVER)
    (problem,) = refusals(ledger, ledger.record, "payments", [row | {"paid_on": "2024-06-01"}])
    assert problem.column == "paid_on"


@pytest.mark.parametrize("options", [{}, CORRECT])
def test_two_values_for_one_key_are_refused(ledger, files, options):
    publish(ledger)
    given = files(a=CONTRACTS, b=READINGS, c="account,date,reading\n001,2024-02-15,131")
    (problem,) = refusals(ledger, ledger.import_files, given, **options)
    assert (problem.file, problem.value) == ("c.csv", "131")
    assert "b.csv, line 2, gives 130" in problem.message


def test_another_value_needs_a_correction_with_a_reason(ledger):
    billed(ledger, [30])
    row = {"account": "001", "date": "2024-02-15"}
    assert ledger.record("readings", [row | {"reading": "1030.0"}]).skipped == 1
    (problem,) = refusals(ledger, ledger.record, "readings", [row | {"reading": 1031}])
    assert "recorded with 1030" in problem.message
    with pytest.raises(LedgerError, match="reason"):
        ledger.record("readings", [row | {"reading": 1031}], correct=True, reason=" ")


def test_a_corrected_reading_may_not_pass_the_next(ledger):
    billed(ledger, [30, 20])
    row = {"account": "001", "date": "2024-02-15", "reading": 1051}
    (problem,) = refusals(ledger, ledger.record, "readings", [row], **CORRECT)
    assert (problem.column, problem.value) == ("reading", "1051")


def test_an_id_that_lost_its_zeros_opens_no_second_account(ledger):
    billed(ledger, [30], account="00123")
    contract = {"account": "123", "accepted_on": "2024-05-01", "tariff": "flat"}
    for kind, rows in (("contracts", [contract]), ("readings", readings("123", []))):
        (problem,) = refusals(ledger, ledger.record, kind, rows)
        assert "There is an account 00123" in problem.message
        (problem,) = refusals(ledger, ledger.record, kind, rows, **CORRECT)
        assert "There is an account 00123" in problem.message


@pytest.mark.parametrize(
    ("series", "first", "last", "column"),
    [
        ("lng", "2024-01", "2024-01", "to"),
        ("cp", "2024-01", "2024-03", "to"),
        ("subsidy", "2024-09", "2024-08", "to"),
        ("subsidy", "2024-05", "2024-06", "from"),
        ("lgn", "2024-01", "2024-03", "series"),
    ],
)
def test_a_wrong_window_or_an_overlap_is_refused(ledger, series, first, last, column):
    rows = [
        {"series": "subsidy", "from": "2024-02", "to": "2024-05", "value": 15},
        {"series": series, "from": first, "to": last, "value": 10},
    ]
    (problem,) = refusals(ledger, ledger.record, "indices", rows)
    assert (problem.line, problem.column) == (2, column)


def test_a_subsidy_is_split_in_one_import(ledger):
    billed(ledger, [10, 10])
    row = {"series": "subsidy", "from": "2024-02", "to": "2024-03", "value": 30}
    wrong = ledger.record("indices", [row]).position
    rows = [row | {"from": "2024-03", "value": 15}, row | {"to": "2024-02", "replaces": wrong}]
    ledger.record("indices", rows, **CORRECT)
    ledger.settle()
    assert net(ledger) == [1700, 1850]


def test_an_unknown_fact_or_value_is_refused_with_the_remedy(ledger):
    ledger.record("contracts", [HEATING])
    row = {"account": "001", "since": "2024-02-01"}
    rows = [row | {"fact": "bath_drier", "value": "no"}, row | {"fact": "bath_dryer", "value": 3}]
    name, value = refusals(ledger, ledger.record, "facts", rows)
    assert "Did you mean bath_dryer?" in name.message
    assert value.column == "value"


def test_an_application_that_a_known_fact_contradicts_is_refused(ledger):
    ledger.record("contracts", [HEATING])
    fact = {"account": "001", "fact": "bath_dryer", "since": "2024-02-01", "value": "no"}
    ledger.record("facts", [fact | {"learned_on": "2024-03-01"}])
    row = {"account": "001", "discount": "set", "accepted_on": "2024-03-01"}
    (problem,) = refusals(ledger, ledger.record, "discounts", [row])
    assert "bath_dryer" in problem.message
    assert ledger.record("discounts", [row | {"accepted_on": "2024-02-29"}]).recorded == 1


def test_japanese_names_are_recorded_as_ids(ledger, files):
    given = files(
        a="お客さま番号,承諾日,料金プラン\n001,2024/1/15,家庭用ガス温水暖房契約\n",
        b="お客さま番号,承諾日,割引\n001,2024/1/15,ｾｯﾄ割\n",
        c="お客さま番号,項目,発生日,値\n001,浴室暖房乾燥機,2024/3/1,なし\n",
    )
    assert ledger.import_files(given).tariffs_published == ["home-heating"]
    contract, discount, fact = (event.data for event in ledger.history("001"))
    assert (contract["tariff"], discount["discount"]) == ("home-heating", "set")
    assert (fact["fact"], fact["value"], fact["learned_on"]) == ("bath_dryer", "no", "2024-03-01")


def test_a_contract_moved_to_another_day_keeps_its_holder(ledger):
    billed(ledger, [30], name="架空 花子")
    row = {"account": "001", "accepted_on": "2024-01-10", "tariff": "flat"}
    ledger.record("contracts", [row | {"replaces": position_of(ledger, tariff="flat")}], **CORRECT)
    assert ledger.statement("001").name == "架空 花子"
    assert ledger.verify().ok


def test_rows_past_the_spools_memory_are_still_all_or_nothing(ledger, monkeypatch):
    monkeypatch.setattr(spool, "ROWS_IN_MEMORY", 7)
    monkeypatch.setattr(spool, "ROWS_A_CHUNK", 3)
    monkeypatch.setattr(importer, "ACCOUNTS_A_BATCH", 4)
    publish(ledger)
    numbers = [f"A{n * 7 % 20}" for n in range(20)]
    ledger.record("contracts", [HEATING | {"account": n, "tariff": "flat"} for n in numbers])
    rows = [row for number in numbers for row in readings(number, [10, 20])]
    rows.sort(key=lambda row: row["date"], reverse=True)
    clash = {"account": "A9", "date": "2024-03-15", "reading": 1031}
    (problem,) = refusals(ledger, ledger.record, "readings", [*rows, clash])
    assert problem.line == 61
    assert ledger.record("readings", rows).recorded == 60
    assert ledger.bill(FOREVER).total == 20 * (2000 + 3000)


@pytest.mark.parametrize("japanese", [False, True])
def test_every_template_reads_back(ledger, files, japanese):
    given = files(**{kind: template(kind, japanese) for kind in KINDS})
    assert ledger.import_files(given).position == 0


def test_a_dry_run_leaves_nothing_behind_even_in_memory(ledger):
    done = ledger.record("contracts", [HEATING], dry_run=True)
    assert (done.recorded, done.tariffs_published, done.position) == (1, ["home-heating"], 0)
    billed(ledger, [30])
    before = ledger.position()
    ledger.retract(1, reason="to see", dry_run=True)
    assert ([tariff.id for tariff in ledger.tariffs()], ledger.position()) == (["flat"], before)
    assert (ledger.settle().replayed, ledger.verify().ok) == (0, True)
