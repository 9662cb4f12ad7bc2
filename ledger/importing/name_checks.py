"""The customer's name in a row, held against the ledger's. It shows up a wrong account id."""

import json
import re
from collections.abc import Iterator, Mapping
from unicodedata import normalize

from sqlalchemy import select

from domain.errors import Problem
from domain.messages import Message
from domain.receipt.payer_names import payer_key
from ledger.files import Row
from ledger.files.row import shown
from ledger.store.bulk import select_by_key
from ledger.store.schema import personal
from ledger.store.view import View
from projections.read_models.tables import customers

# Exports in Shift_JIS write these letters in their common forms.
_COMMON_FORMS = str.maketrans(
    "髙﨑嵜邊邉齋齊斎濵濱澤廣德惠國櫻𠮷栁瀨ヶ", "高崎崎辺辺斉斉斉浜浜沢広徳恵国桜吉柳瀬ケ"
)
_NO_PART = re.compile(
    r"[\s・.,\ufe00-\ufe0f\U000e0100-\U000e01ef]|(様|さま|殿|御中)$|\([株有同]\)|(株式|有限|合同)会社"
)
_KANJI = re.compile("[\u3400-\u9fff]")
_KANA = re.compile("[ぁ-ヿ]")
_NAMES = ("name", "addressee", "kana", "holder", "payer")
# A column of fixed width cuts a long name short.
_SHORTEST_CUT = 5


def wrong_names(view: View, batch: Mapping[str, list[Row]]) -> Iterator[Problem]:
    """A warning for each account of which a row gives a name that it has never had."""
    named = {
        account_id: found
        for account_id, rows in batch.items()
        if (found := {row.checks["name"]: row for row in rows if "name" in row.checks})
    }
    holders = select_by_key(view.connection, customers, ("account", "name"), list(named))
    for account_id, holder in holders:
        for name, row in named[account_id].items():
            if not holder or name == holder or _is_same(name, holder):
                continue
            known = _names_of(view, account_id)
            comparable = [each for each in known if _is_kana(each) or not _is_kana(name)]
            if comparable and not any(_is_same(name, each) for each in comparable):
                message = Message(
                    "name_differs",
                    "The row names {said}, but the account is {holder}'s. Check the account id.",
                    said=shown(name),
                    holder=shown(holder),
                )
                yield row.problem("name", message)


def _names_of(view: View, account_id: str) -> list[str]:
    query = select(personal.c.details).where(personal.c.account == account_id)
    details = map(json.loads, view.connection.execute(query).scalars())
    return [each[name] for each in details for name in _NAMES if name in each]


def _compared(name: str) -> str:
    if _is_kana(name):
        return payer_key(_NO_PART.sub("", normalize("NFKC", name)))
    return _NO_PART.sub("", normalize("NFKC", name)).lower().translate(_COMMON_FORMS)


def _is_kana(name: str) -> bool:
    text = _NO_PART.sub("", normalize("NFKC", name))
    return bool(_KANA.search(text)) and not _KANJI.search(text)


def _is_same(said: str, known: str) -> bool:
    said, known = _compared(said), _compared(known)
    return said == known or (len(said) >= _SHORTEST_CUT and known.startswith(said))
