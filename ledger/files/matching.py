"""Which of a header's cells are the columns of one kind."""

import re
from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from domain.messages import Message
from ledger.files.columns import Kind
from ledger.files.parts import Source, joiner
from ledger.files.row import label_of, shown
from ledger.files.spellings import certain_spellings, is_known, loose, loose_spellings, plain

CERTAIN, _PIECE = 0, 100
_ADDRESS_PIECE = (
    r"(住所)?([1-5]|都道府県名?|市区?町?村?郡?名?|町名|町域|町名番地|大字|字|丁目|番地等?|丁目番地|番|号|方書き?|肩書"
    r"|(建物|マンション|アパート|ビル)名?(部屋番号|号室)?|部屋番号|号室)"
    r"|address(line)?[1-5]|prefecture|city|street|building"
)
_PREMISES = re.compile(rf"(?!\d)(使用場所|供給先|設置場所|顧客)?({_ADDRESS_PIECE})")
_MAILING = re.compile(rf"(送付先|請求先|郵送先|転居先|mailing)({_ADDRESS_PIECE})")
_NAME_PIECE = re.compile("(氏名|顧客名?)?(姓|名)")
# A header that ends in one of these is a word of its own: メーター号数 is no slip for メーター番号.
_OTHER_NOUN = re.compile(
    "(号数|種別|種類|型式|形式|型番|機種|容量|口径|位置|場所|期限|区分|区域|時刻|時間|理由|方法|状態|状況|"
    "名称|個数|台数|件数|回数|日数|担当|コード|番号|カナ|[名者員月年日順額率先元])$"
)


class Match(NamedTuple):
    """A header that may be a column's. The lower its rank, the likelier it is."""

    rank: int
    place: int


Matches = dict[str, list[Match]]
"""By column, with the likeliest first."""


def matches_of(kind: Kind, names: Sequence[str], taken: Collection[int] = ()) -> Matches:
    """The headers that may be this kind's columns, other than those at the places in `taken`."""
    found: Matches = {}
    free = {place: loose(name) for place, name in enumerate(names) if place not in taken}
    for place, spelling in free.items():
        if column := certain_spellings(kind).get(plain(names[place])):
            found.setdefault(column, []).append(Match(CERTAIN, place))
        elif spelling in loose_spellings(kind):
            column, rank = loose_spellings(kind)[spelling]
            # 番号 alone is a line's number, unless it follows the 記号 of a passbook.
            if (column, spelling) != ("account_number", "番号") or "記号" in free.get(
                place - 1, ""
            ):
                found.setdefault(column, []).append(Match(rank, place))
    for each in kind.all_columns:
        if pieces := _pieces(each.name, free, found):
            found.setdefault(each.name, []).extend(Match(_PIECE, place) for place in pieces)
    return {column: sorted(each) for column, each in found.items()}


def _pieces(column: str, free: dict[int, str], found: Matches) -> list[int]:
    """The places of an address or a name that stands in several columns."""
    whole = [free[each.place] for each in found.get(column, ())]

    def places(pattern: re.Pattern[str]) -> list[int]:
        return [at for at, text in free.items() if pattern.fullmatch(text) and text not in whole]

    if column == "address":
        return places(_PREMISES)
    if column == "mailing_address":
        return places(_MAILING) or (places(_PREMISES) if set(whole) <= {"住所"} else [])
    if column == "name" and not whole and len(both := places(_NAME_PIECE)) == 2:
        return both
    return []


def sources_of(matches: Matches, names: Sequence[str]) -> dict[str, Source]:
    """Where each matched column is read from."""
    sources = {}
    for column, found in matches.items():
        best = found[0].place
        if pieces := {each.place for each in found if each.rank == _PIECE}:
            # The plain 住所 is no piece of the 送付先住所1 beside it.
            if not (loose(names[best]) == "住所" and _MAILING.match(loose(names[min(pieces)]))):
                pieces.add(best)
            sources[column] = Source(tuple(sorted(pieces)), joiner(column))
        elif column == "holder":
            # A bank takes only kana, so a column that says it has them comes first.
            kana = [each.place for each in found if loose(names[each.place]).endswith("カナ")]
            sources[column] = Source(tuple(dict.fromkeys([*kana, best])))
        elif column in ("branch_code", "account_number"):
            # A form has a bank's numbers and a passbook's side by side, and one pair filled in.
            passbook = [m.place for m in found if re.match("通帳|記号|番号", loose(names[m.place]))]
            sources[column] = Source(tuple(dict.fromkeys([best, *passbook])))
        else:
            sources[column] = Source((best,))
    return sources


def twins(
    kind: Kind, matches: Matches, names: Sequence[str], lenient: Collection[str]
) -> Iterator[tuple[int, Message]]:
    """The headers that are as likely as another to be the same column, each with its fault."""
    for column in kind.columns:
        found = [] if column.name in lenient else matches.get(column.name, [])
        alike = [each.place for each in found if each.rank == found[0].rank != _PIECE]
        for place in alike[:-1]:
            yield (
                place,
                Message(
                    "two_headers_for_a_column",
                    'Both this column and "{other}" would be read as {column}. Remove or rename '
                    "one.",
                    other=shown(names[alike[-1]]),
                    column=column.label,
                ),
            )


def near_miss(kind: Kind, header: str, present: Collection[str]) -> Message | None:
    """The fault of an unknown header that looks like a slip for a column that is absent."""
    lenient = {each.name for each in kind.all_columns if each.lenient}
    absent = {
        spelling: name
        for spelling, name in certain_spellings(kind).items()
        if name not in present and name not in lenient
    }
    text = plain(header).rpartition("/")[2]
    # One wrong letter in four scores 0.75.
    near = get_close_matches(text, absent, 1, 0.75 if text.isascii() and len(text) <= 4 else 0.8)
    if not near or is_known(header) or text == near[0]:
        return None
    if not text.isascii():
        noun = _OTHER_NOUN.search(text)
        if near[0] in text or (noun and not near[0].endswith(noun[0])):
            return None
    return Message(
        "misspelt_header",
        "This header is close to {column}, which the file lacks. Write {column}, or a clearly "
        "different name to have the column ignored.",
        column=label_of(absent[near[0]]),
    )
