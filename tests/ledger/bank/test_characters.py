import pytest

from domain.errors import BadValue
from ledger import Refused
from ledger.bank.characters import check_mandate, office_to_bank, to_bank
from tests.support.debits import mandate
from tests.support.households import household


@pytest.mark.parametrize(
    ("typed", "sent"),
    [
        ("ミホン　タロウ", "ﾐﾎﾝ ﾀﾛｳ"),
        ("みほん  きょうこ", "ﾐﾎﾝ ｷﾖｳｺ"),
        ("ﾐﾎﾝ ｼﾞｭﾝﾍﾟｰ", "ﾐﾎﾝ ｼﾞﾕﾝﾍﾟ-"),
        ("カ）ミホン・ガーデン", "ｶ)ﾐﾎﾝ.ｶﾞ-ﾃﾞﾝ"),
        ("カヲル ヰヱヮヵヶ ヴ", "ｶｵﾙ ｲｴﾜｶｹ ｳﾞ"),
        ("カ゛ス ハ゜ン カ\u3099ス", "ｶﾞｽ ﾊﾟﾝ ｶﾞｽ"),
        ("Ｓａｍｐｌｅ－１ co.", "SAMPLE-1 CO."),
        ("ミホン／タロウ", "ﾐﾎﾝ/ﾀﾛｳ"),
    ],
)
def test_names_are_put_into_the_banks_characters(typed, sent):
    assert to_bank(typed) == sent


def test_every_kana_becomes_single_bytes_that_all_banks_take():
    kana = [*range(0x3041, 0x3097), *range(0x30A1, 0x30F8), *range(0xFF66, 0xFF9E)]
    sent = to_bank("".join(map(chr, kana))).encode("shift_jis")
    assert set(sent) == {*range(0xB1, 0xE0), ord("-")}


@pytest.mark.parametrize("holder", ["見本 太郎", "㈱ミホン", "A&B", "ミホン*タロウ", "Zoë"])
def test_other_characters_are_refused(holder):
    with pytest.raises(BadValue, match="cannot hold") as caught:
        check_mandate({"holder": holder})
    assert caught.value.column == "holder"


def test_a_branch_name_takes_no_symbol_but_the_hyphen():
    assert office_to_bank("センター(ミホン)") == "ｾﾝﾀ- ﾐﾎﾝ"


def test_a_holder_in_kanji_is_refused_at_import(ledger, bank):
    household(ledger, "1", [10])
    with pytest.raises(Refused, match=r"column holder.*cannot hold '見'"):
        mandate(ledger, "1", holder="見本 太郎")
