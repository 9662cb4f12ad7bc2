"""An office's own headers and codes are given once, and then recognised."""

import pytest

from ledger import NotFound, Refused
from tests.support.office import codes

HEADER = "KOKYAKU_CD,KENSHIN_YMD,SHISHIN,KBN,TANTO"
LAYOUT = """
kinds = ["readings"]
ignore = ["TANTO"]
columns = { KOKYAKU_CD = "account", KENSHIN_YMD = "date", SHISHIN = "reading", KBN = "kind" }
codes.kind = { 01 = "regular", 09 = "closing" }
"""


@pytest.fixture
def handy(tmp_path):
    (path := tmp_path / "handy.toml").write_text(LAYOUT)
    return path


def test_a_layout_is_given_once(office, handy):
    [problem] = office.refused(HEADER, "1,20250210,90,01,7")
    assert "layout draft" in problem.message
    office.load(HEADER, "1,20250210,90,01,7", layout=handy, dry_run=True)
    assert office.ledger.layouts() == []
    assert office.load(HEADER, "1,20250210,90,01,7", layout=handy).recorded == 1
    done = office.load(HEADER, "1,20250220,95,9,7")
    assert (done.layouts, done.warnings) == (["handy"], [])
    assert office.last("MeterRead").data["kind"] == "closing"
    assert office.load(HEADER, "1,20250220,95,9,7", layout="handy").position == done.position
    assert office.ledger.verify().ok


def test_a_code_that_the_layout_lacks_is_refused(office, handy):
    assert codes(office.refused(HEADER, "1,20250210,90,05,7", layout=handy)) == ["not_a_choice"]


def test_a_layout_is_replaced_and_removed(office, handy):
    assert office.ledger.save_layout(handy).recorded == 1
    assert office.ledger.save_layout(handy).skipped == 1
    handy.write_text(LAYOUT.replace("09", "05"))
    assert office.ledger.save_layout(handy).corrected == 1
    assert office.load(HEADER, "1,20250210,90,05,7").recorded == 1
    office.ledger.remove_layout("handy", reason="new handsets")
    with pytest.raises(NotFound, match="no layout handy"):
        office.load(HEADER, layout="handy")
    assert office.ledger.verify().ok


def test_a_layout_says_which_rows_to_take_and_what_the_file_omits(office, tmp_path):
    (path := tmp_path / "bank.toml").write_text(
        'kind = "payments"\ncolumns = { "番号" = "account", "日" = "paid_on", "円" = "amount" }\n'
        'constants.method = "debit"\nkeep."結果" = [0]\nleave_out."結果" = [1]\n',
        encoding="utf-8",
    )
    rows = ["番号,日,円,結果", "1,2025/02/26,500,0", "1,2025/03/26,700,1"]
    assert codes(office.refused(*rows, "1,2025/04/26,1,8", layout=path)) == ["status_not_in_layout"]
    assert codes(office.load(*rows, layout=path)) == ["rows_left_out"]
    assert (office.balance(), office.last("PaymentReceived").data["method"]) == (-500, "debit")


def test_a_layout_reads_facts_from_a_customer_master(office, tmp_path):
    (path := tmp_path / "master.toml").write_text(
        'kinds = ["contracts", "facts"]\nfacts = { "浴乾" = "bath_dryer" }\n'
        'columns = { "客" = "account", "開始" = "accepted_on" }\n'
        'constants.tariff = "home-heating"\n',
        encoding="utf-8",
    )
    done = office.load("客,開始,浴乾", "2,2025/01/10,あり", "3,2025/01/10,", layout=path)
    assert done.kinds == {"contracts": 2, "facts": 1}


@pytest.mark.parametrize(
    ("wrong", "right", "cause"),
    [
        ('"reading"', '"readng"', "Did you mean reading?"),
        ('["readings"]', '["poems"]', "no such kind"),
        ("ignore", "ignroe", "Did you mean ignore?"),
        ('"TANTO"', '"KBN"', "also read as a column"),
        ("SHISHIN", "METER", "also needs: METER"),
    ],
)
def test_a_faulty_layout_names_its_fault(office, handy, wrong, right, cause):
    handy.write_text(LAYOUT.replace(wrong, right))
    with pytest.raises(Refused, match=cause):
        office.load(HEADER, "1,20250210,90,01,7", layout=handy)


def test_the_commands_lead_from_an_unknown_header_to_a_saved_layout(office, gasledger, tmp_path):
    path = office.write(HEADER, "1,20250210,90,01,7")
    gasledger("layout", "draft", path, "--name", "handy", "-o", "draft.toml")
    draft = tmp_path / "draft.toml"
    draft.write_text(draft.read_text().replace('01 = "01"', '01 = "regular"'))
    gasledger("layout", "save", draft)
    assert [each["name"] for each in gasledger.json("layout", "list")] == ["handy"]
    assert 'SHISHIN = "reading"' in gasledger("layout", "show", "handy").stdout
    assert "Read by the layout handy." in gasledger("import", path).stdout
    assert office.bill("2025-02-10") == 10_000
