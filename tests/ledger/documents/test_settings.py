import pytest

from domain.events.catalog import OfficeSettingsRecorded
from ledger import Refused
from ledger.application.settings import SETTING_NAMES
from tests.support.papers import NUMBER


def test_a_change_keeps_the_rest_and_the_same_again_is_no_event(ledger):
    ledger.set_settings(debit_day="２７", titles={"cash": "普通預金"}, note=" 一行目\r\n二行目 ")
    ledger.set_settings(titles={"gas_sales": "売上高"}, stop_after_days=60)
    found = ledger.set_settings(debit_day=27)
    assert (ledger.position(), found) == (2, ledger.settings())
    assert (found.note, found.titles) == (
        "一行目\n二行目",
        {"cash": "普通預金", "gas_sales": "売上高"},
    )
    found = ledger.set_settings(debit_day="", stop_after_days=None, titles={"cash": ""})
    assert (found.debit_day, found.stop_after_days, len(found.titles)) == (None, None, 1)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"debit_day": 32}, "from 1 to 31"),
        ({"debit_day": True}, "from 1 to 31"),
        ({"stop_after_days": "49"}, "from 50 to 732"),
        ({"second_notice_days": 15}, "fewer days"),
        ({"note": "あ" * 301}, "300 characters"),
        ({"note": "あ\n" * 7}, "6 lines"),
        ({"transfer_to": "a\x00b"}, "control character"),
        ({"show_next_reading": "no"}, "takes no str"),
        ({"debit_days": 27}, "Did you mean debit_day"),
        ({"titles": {"csh": "現金"}}, "Did you mean cash"),
        ({"titles": {"cash": "あ" * 13}}, "24 half-width"),
        ({"titles": "cash"}, "takes no str"),
    ],
)
def test_a_bad_setting_is_refused_whole(ledger, change, said):
    with pytest.raises(Refused, match=said):
        ledger.set_settings(address_top=30, **change)
    assert ledger.position() == 0


def test_every_setting_has_a_name():
    assert list(SETTING_NAMES) == list(OfficeSettingsRecorded.model_fields)


def test_the_commands_record_nothing_in_a_dry_run(ledger, gasledger):
    change = ("settings", "--debit-day", "27", "--no-next-reading", "--title", "cash=普通預金")
    assert "not recorded" in gasledger(*change, "--dry-run").stdout
    assert NUMBER in gasledger("issuer", "set", "架空", NUMBER, "--dry-run").stdout
    assert ledger.position() == 0
    gasledger(*change)
    found = gasledger.json("settings")
    assert (found["debit_day"], found["show_next_reading"]) == (27, False)
    assert found["titles"] == {"cash": "普通預金"}
    gasledger("settings", "--title", "cash", status=2)
