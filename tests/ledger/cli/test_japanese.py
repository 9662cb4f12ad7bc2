"""The command in Japanese: how it is chosen, and what stays English for programs."""

import re
import subprocess
import sys
from types import SimpleNamespace

import pytest
import typer.main

from ledger.cli import build, language, main
from ledger.i18n import ENGLISH
from tests.support.console import LOSS, discounted_household

# Two English words in a row, that are no option or command in backquotes.
PROSE = re.compile(r"(?<![-`\w])[A-Za-z][a-z]+ [a-z]{2,}\b")


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs the command in this process, which is quick enough for every page of help."""
    monkeypatch.setattr(language, "_spoken", ENGLISH)

    def ran(*words):
        monkeypatch.setattr(sys, "argv", ["gasledger", *words])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return ran


def paths_of(command, path=()):
    yield path
    for name, below in getattr(command, "commands", {}).items():
        yield from paths_of(below, (*path, name))


@pytest.mark.parametrize(
    ("environment", "name"),
    [
        ({"LANG": "ja_JP.UTF-8"}, "ja_JP.UTF-8"),
        ({"LANG": "ja_JP.UTF-8", "LC_MESSAGES": "en_GB"}, "en_GB"),
        ({"LC_MESSAGES": "en_GB", "LC_ALL": "ja_JP", "LANGUAGE": ""}, "ja_JP"),
        ({"LANG": "en_GB", "LANGUAGE": "fr:ja:en"}, "ja"),
        ({"LC_ALL": "C", "LANGUAGE": "ja"}, "C"),
    ],
)
def test_the_locale_is_read_in_gettexts_order(environment, name):
    assert language.locale_name(environment) == name


def test_windows_is_asked_for_its_language(monkeypatch):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: 0x0411)
    monkeypatch.setattr("ctypes.windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="win32"))
    assert (language.locale_name({}), language.locale_name({"LANG": "en"})) == ("ja_JP", "en")


def test_the_option_outranks_the_variable_and_that_the_locale(run, monkeypatch):
    def japanese(*words):
        return run(*words)[1].startswith("使い方")

    assert not japanese("-h")
    assert japanese("--language", "ja", "debit", "list", "-h")
    assert japanese("debit", "list", "-h", "--language=ja")
    monkeypatch.setenv("LANGUAGE", "ja")
    assert japanese("-h") and not japanese("-h", "--language", "en")
    monkeypatch.setenv("GASLEDGER_LANGUAGE", "en")
    assert not japanese("-h") and japanese("-h", "--language", "ja")
    assert run("verify", "--language", "fr")[0] == 2


def test_every_page_of_help_is_japanese_and_names_every_option(run):
    for path in paths_of(typer.main.get_command(build())):
        (_, english), (status, said) = run(*path, "-h"), run(*path, "-h", "--language", "ja")
        assert status == 0 and not PROSE.search(re.sub("`.*?`", "", said.partition("\n")[2])), said
        assert not re.search(r"<(str|int|Path|list)", english), path
        options = re.findall(r"^  (--[\w-]+)", english, re.M)
        assert "--language" in options and all(each in said for each in options), path


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("bil", "コマンド 'bil' はありません。'bill'"),
        ("debit --log", "コマンドの指定が足りません。"),
        ("bill", "--through を指定してください。"),
        ("statement", "ACCOUNT を指定してください。"),
        ("bill --thro 1", "オプション --thro はありません。'--through'"),
        ("bill --through", "--through の後に値を指定してください。"),
        ("bill --dry-run=1", "--dry-run に値は指定できません。"),
        ("verify --workers 0", "--workers の値が正しくありません。1から256までの整数です。"),
        (
            "token create a --role x",
            "--role の値が正しくありません。viewer、operator、clerk、enquiry のいずれかです。",
        ),
        ("verify a b", "余分な引数があります：a b"),
        ("settle --waive-undercharges", "--waive-undercharges には --reason で理由を指定"),
    ],
)
def test_wrong_usage_is_told_in_japanese(run, words, told):
    status, said = run("--language", "ja", *words.split())
    assert status == 2 and f"エラー：{told}" in said


def test_people_read_names_and_programs_what_they_always_did(ledger, gasledger):
    discounted_household(ledger)
    ledger.record("facts", [LOSS])
    for_programs = [("settle", "--dry-run", "--json"), ("report", "bills", "--format", "csv")]
    before = [gasledger(*words).stdout for words in for_programs]
    refusal = gasledger("issuer", "show", "--json", status=1)
    gasledger.env |= {"LANGUAGE": "", "LC_ALL": "ja_JP.UTF-8"}
    assert [gasledger(*words).stdout for words in for_programs] == before
    assert vars(gasledger("issuer", "show", "--json", status=1)) == vars(refusal)
    assert "発行者が登録されていません" in gasledger("issuer", "show", status=1).stderr
    assert "1件の精算、+900円を発行しました。" in gasledger("settle").stdout  # 400 + 500
    for words in (("statement", "001"), ("history", "001"), ("report", "bills")):
        said = gasledger(*words).stdout
        assert ledger.tariffs()[0].name in said and not re.search("flat|Issued|total", said), said


def test_english_help_loads_no_catalogue_and_no_database():
    code = (
        "import atexit, sys; from ledger.cli import main; sys.argv[1:] = ['bill', '-h']\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "typer" in done.stderr.split()
    assert not {"babel", "sqlalchemy", "fastapi", "ledger.application"} & {*done.stderr.split()}
