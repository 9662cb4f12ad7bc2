import pytest

from domain.errors import Refused
from ledger.files import read_text

HEADER = "account,accepted_on,tariff,name\n"
CLEAN = HEADER + "00123,2024-01-05,general,髙橋　見本\n00124,2024-01-06,general,㈱みほん①\n"


def windows_euc(text):
    return b"\xfc\xe2".join(part.encode("euc_jis_2004") for part in text.split("髙"))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("end_mark", ["", "\x1a"])
@pytest.mark.parametrize("delimiter", [",", "\t", ";"])
@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "cp932", "euc", "utf-16", "utf-16-le", "utf-16-be"]
)
def test_every_way_of_saving_gives_the_clean_rows(read, codec, delimiter, end_mark, ending):
    text = CLEAN.replace(",", delimiter).replace("\n", ending) + end_mark
    outcome = read(windows_euc(text) if codec == "euc" else text.encode(codec))
    assert outcome.values == read(CLEAN).values
    assert [(row.line, row.values["name"]) for row in outcome.rows] == [
        (2, "髙橋　見本"),
        (3, "㈱みほん①"),
    ]


def test_bytes_that_fit_two_encodings_need_the_option(read):
    content = (HEADER + "1,2024-01-05,general,山田\n").encode("euc_jp")
    assert all(word in read(content).refusal.message for word in ("山田", "ｻｳﾅﾄ", "--encoding"))
    assert read(content, encoding="euc-jp").rows[0].values["name"] == "山田"
    assert read(content, encoding="shift_jis").rows[0].values["name"] == "ｻｳﾅﾄ"


@pytest.mark.parametrize(("name", "codec"), [("あいうえお", "euc_jp"), ("ﾐﾎﾝ ｼﾞﾛｳ", "cp932")])
def test_kana_are_told_apart(read, name, codec):
    [(_, values)] = read(f"{HEADER}1,2024-01-05,general,{name}\n".encode(codec)).values
    assert values["name"] == name


def test_the_encoding_is_judged_on_the_whole_file(read):
    text = HEADER + "1,2024-01-05,general,Sample\n" * 20_000 + "2,2024-01-05,general,見本\n"
    assert read(text.encode("cp932")).values[-1][1]["name"] == "見本"


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_the_option_does_not_garble_a_file_that_shows_its_encoding(read, codec):
    assert read(CLEAN.encode(codec), encoding="Shift_JIS").values == read(CLEAN).values


@pytest.mark.parametrize(
    ("content", "cause", "line"),
    [
        (CLEAN.encode() + "3,2024-01-05,general,見本\n".encode("cp932"), "partly UTF-8", 4),
        (f"{HEADER}1,2024-01-05,general,Exémple\n".encode("cp1252"), "in doubt", 2),
        (HEADER.encode() + b"1,2024-01-05,general,\x81\n", "not UTF-8", 2),
        (CLEAN.encode("utf-16")[:-1], "not valid UTF-16", 3),
    ],
)
def test_doubtful_bytes_are_refused_at_their_line(read, content, cause, line):
    outcome = read(content)
    assert cause in outcome.refusal.message
    assert (outcome.refusal.line, outcome.rows) == (line, [])


@pytest.mark.parametrize("name", ["klingon", "base64"])
def test_an_unknown_encoding_is_refused(read, name):
    assert "not an encoding" in read(CLEAN, encoding=name).refusal.message


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
def test_a_tariff_file_reads_the_same_however_saved(tmp_path, codec):
    text = 'id = "general"\nname = "一般料金①"\n'
    path = tmp_path / "tariff.toml"
    path.write_bytes((text.replace("\n", "\r\n") + "\x1a").encode(codec))
    assert read_text(path) == text


def test_a_missing_or_huge_tariff_file_is_refused(tmp_path):
    path = tmp_path / "tariff.toml"
    with pytest.raises(Refused, match="no such file"):
        read_text(path)
    path.write_text("#\n" * 600_000)
    with pytest.raises(Refused, match="limit of 1 MB"):
        read_text(path)
