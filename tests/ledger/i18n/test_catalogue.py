"""Every message has its Japanese, with the same placeholders and the same terms throughout."""

import ast
import pickle
import re
from collections import defaultdict
from string import Formatter

import pytest

from domain.errors import Problem, choose_from
from ledger.i18n import JAPANESE, language_named, names_in
from ledger.i18n.language import catalogue
from ledger.tariffs import BUNDLED, shipped
from scripts.catalogue import ROOT, messages

USED = {
    (each.context or "", text)
    for each in messages()
    for text in ([each.id] if isinstance(each.id, str) else each.id)
    if text
}
# Each is another word for something that the glossary names.
AVOIDED = {
    "お客様": "お客さま",
    "顧客番号": "お客さま番号",
    "メータ(?!ー)": "メーター",
    "料金メニュー": "料金プラン",
    "支払期日": "支払期限",
    "指示数": "指針",
    "清算": "精算",
    "延滞金": "延滞利息",
    "督促状": "お支払いのお願い",
    "補助金": "国の支援",
    "元帳": "台帳",
}
CODED = [
    node
    for package in ("domain", "projections", "ledger")
    for path in (ROOT / package).rglob("*.py")
    if path.name != "messages.py"
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message"
]


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def test_every_message_has_its_japanese():
    assert sorted(USED - catalogue().keys()) == [], "Run scripts/messages, and translate these."


def test_the_catalogue_holds_nothing_else():
    assert sorted(catalogue().keys() - USED) == [], "Run scripts/messages."


def test_the_japanese_has_the_same_placeholders():
    differing = [
        english
        for (_, english), japanese in catalogue().items()
        if placeholders(english) != placeholders(japanese)
    ]
    assert differing == []


def test_each_code_is_a_literal_with_one_template_and_its_values():
    templates = defaultdict(set)
    for call in CODED:
        code, template = (ast.literal_eval(each) for each in call.args)
        assert re.fullmatch("[a-z][a-z0-9_]+", code)
        assert placeholders(template) == {each.arg for each in call.keywords}, code
        templates[code].add(template)
    assert [code for code, found in templates.items() if len(found) > 1] == []


@pytest.mark.parametrize("avoided", AVOIDED)
def test_one_term_stands_for_one_thing(avoided):
    # A bank's own fields and a file's headers are quoted in 「」 as their owners spell them.
    found = [t for t in catalogue().values() if re.search(avoided, re.sub("「.*?」", "", t))]
    assert found == [], f"Write {AVOIDED[avoided]}."


def test_a_message_is_its_english_and_keeps_its_parts_across_processes():
    remedy = choose_from("home-heatng", ["home-heating"], "tariff")
    said = pickle.loads(pickle.dumps(Problem(remedy, "a.csv", 2).with_place))
    assert (said, said.code) == ("a.csv, line 2: Did you mean home-heating?", "did_you_mean")
    tariff = shipped(BUNDLED)["home-heating"]
    japanese = JAPANESE.with_names(names_in([tariff]))
    assert japanese(said) == f"a.csv、2行目：「{tariff.name}」ではありませんか。"


@pytest.mark.parametrize(
    ("locale", "code"),
    [("ja_JP.UTF-8", "ja"), ("ja-JP", "ja"), ("Japanese_Japan", "ja"), ("C", "en"), ("jam", "en")],
)
def test_a_locale_names_its_language(locale, code):
    assert language_named(locale).code == code
