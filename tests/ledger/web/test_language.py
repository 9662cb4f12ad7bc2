import ast
import re
from pathlib import Path
from typing import get_args

import pytest

from domain.events.documents import Cause
from domain.events.envelope import EVENT_TYPES
from ledger.files import KINDS
from ledger.web.language import LANGUAGES, phrasebook, preferred

ROOT = Path(__file__).parents[3]
SOURCE = [
    path.read_text(encoding="utf-8")
    for package in ("domain", "projections", "ledger")
    for path in (ROOT / package).rglob("*.py")
]


def test_every_code_has_its_words():
    steps = {name for text in SOURCE for name in re.findall(r'\bStep\(\s*"(\w+)"', text)}
    assert len(steps) > 20
    wanted = {"step": steps, "cause": get_args(Cause), "event": EVENT_TYPES, "kind": KINDS}
    for group, codes in wanted.items():
        assert not set(codes) - phrasebook("words")[group].keys()


def test_every_translated_message_is_one_that_the_ledger_still_gives():
    constants = (n.value for t in SOURCE for n in ast.walk(ast.parse(t)) if type(n) is ast.Constant)
    said = "\n".join(each for each in constants if isinstance(each, str))
    stale = [
        english
        for book in phrasebook("messages").values()
        for english in book
        if not all(part.strip(" .:,()") in said for part in re.split(r"\{\d\}", english))
    ]
    assert not stale, "Reword these in ledger/web/messages.toml."


def test_an_unknown_sentence_stays_beside_a_known_one():
    assert LANGUAGES["ja"].message("This is empty. Odd {0}.") == "未入力です。Odd {0}."


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("ja,en-US;q=0.9", "ja"),
        ("en;q=0.5, ja-JP", "ja"),
        ("fr,en;q=0.8,ja;q=0.1", "en"),
        ("", "en"),
    ],
)
def test_the_browser_chooses_the_language(header, code):
    assert preferred(header).code == code
