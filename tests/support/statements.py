"""An invented bank's statements, built by byte position alone. The payers are invented too."""

from typing import NamedTuple


class Line(NamedTuple):
    """`day` is as the bank writes it: 060220 is 20 February of Reiwa 6, which is 2024."""

    payer: str
    amount: int
    day: str = "060220"
    number: int | None = None
    cancels: bool = False
    code: str = ""
    edi: str = ""
    out: bool = False


def record(*fields):
    """200 bytes, from fields given as (position from 1, text). All else is spaces."""
    data = bytearray(b" " * 200)
    for position, text in fields:
        value = text.encode("cp932")
        data[position - 1 : position - 1 + len(value)] = value
    assert len(data) == 200
    return bytes(data)


def _number(line, width):
    return "" if line.number is None else f"{line.number:0{width}}"


def _header(kind, *fields):
    start = [(1, f"1{kind}0"), (5, "060301"), (11, "060201"), (17, "060229"), (23, "9999")]
    return record(*start, (27, "ﾐﾎﾝ"), (42, "012"), (45, "ﾎﾝﾃﾝ"), *fields)


def notice(*lines, account="0765432"):
    """The records of a Zengin 01, in form A."""
    data = [
        record(
            (1, "2"),
            (2, _number(each, 6)),
            (8, each.day),
            (14, each.day),
            (20, f"{each.amount:010}"),
            (30, "0" * 10),
            (40, each.code and each.code.zfill(10)),
            (50, each.payer),
            (98, "ﾍﾞﾂ"),
            (113, "ｴｷﾏｴ"),
            (128, "1" if each.cancels else "0"),
            (129, each.edi),
        )
        for each in lines
    ]
    cancelled = [each.amount for each in lines if each.cancels]
    trailer = record(
        (1, "8"),
        (2, f"{len(lines):06}"),
        (8, f"{sum(each.amount for each in lines):012}"),
        (20, f"{len(cancelled):06}"),
        (26, f"{sum(cancelled):012}"),
    )
    header = _header("01", (60, "1"), (61, account), (68, "ﾐﾎﾝｶﾞｽ(ｶ"))
    return [header, *data, trailer, record((1, "9"))]


def statement(*lines, account="0000765432"):
    """The records of a Zengin 03."""
    data = [
        record(
            (1, "2"),
            (2, _number(each, 8)),
            (10, each.day),
            (16, each.day),
            (22, "2" if each.cancels or each.out else "1"),
            (23, "19" if each.cancels else "11"),
            (25, f"{each.amount:012}"),
            (37, "0" * 12),
            (72, each.code and each.code.zfill(10)),
            (82, each.payer),
            (130, "ﾍﾞﾂ"),
            (145, "ｴｷﾏｴ"),
            (180, each.edi),
        )
        for each in lines
    ]
    came = [each.amount for each in lines if not (each.cancels or each.out)]
    went = [each.amount for each in lines if each.cancels or each.out]
    trailer = record(
        (1, "8"),
        (2, f"{len(came):06}"),
        (8, f"{sum(came):013}"),
        (21, f"{len(went):06}"),
        (27, f"{sum(went):013}"),
        (55, f"{len(lines):07}"),
    )
    header = _header("03", (60, "000"), (63, "1"), (64, account), (74, "ﾐﾎﾝｶﾞｽ(ｶ"))
    return [header, *data, trailer, record((1, "9"), (2, f"{len(lines) + 3:010}"), (12, "00001"))]


def table(*lines):
    """The lines of an ANSER statement as CSV."""
    header = (
        "照会口座,番号,勘定日,(起算日),出金金額(円),入金金額(円),小切手区分,残高(円),"
        "取引区分,明細区分,金融機関名,支店名,摘要"
    )
    rows = [header.split(",")]
    for each in lines:
        day = f"{2018 + int(each.day[:2])}年{each.day[2:4]}月{each.day[4:]}日"
        money = [f"{each.amount:,}", ""] if each.out else ["", f"{each.amount:,}"]
        kind = ["出金" if each.out else "振込入金", "取消" if each.cancels else ""]
        start = ["ミホン銀行 ホンテン 普通 0765432", _number(each, 3), day, ""]
        rows.append([*start, *money, "", "1,000,000", *kind, "ﾍﾞﾂ", "ｴｷﾏｴ", each.payer])
    return [",".join(f'"{cell}"' for cell in row).encode("cp932") for row in rows]
