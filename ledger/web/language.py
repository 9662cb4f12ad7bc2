"""Japanese and English. Pages give both wordings in place; codes and messages are looked up."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from ledger.files import KINDS

_BREAK = re.compile(r"((?<=[.?]) |; |\n)")
_SLOT = re.compile(r"\{\d\}")
_LONGEST_PART = 600
_HEADERS = {c.name: c.japanese for kind in reversed(KINDS.values()) for c in kind.columns}


@cache
def phrasebook(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


@cache
def _patterns(code: str) -> list[tuple[re.Pattern[str], str]]:
    """The most specific first."""
    pairs = sorted(phrasebook("messages")[code].items(), key=lambda p: -len(_SLOT.sub("", p[0])))
    return [
        (re.compile("(.+?)".join(map(re.escape, _SLOT.split(source)))), target)
        for source, target in pairs
    ]


class Language:
    def __init__(self, code: str) -> None:
        self.code, self.japanese = code, code == "ja"

    def pick(self, english: str, japanese: str, *values: object) -> str:
        text = japanese if self.japanese else english
        return text.format(*values) if values else text

    def word(self, group: str, code: str | None) -> str:
        """The name of a step, a cause, a column and the like. An unknown code stands as it is."""
        if pair := phrasebook("words")[group].get(code):
            return str(pair[self.japanese])
        if group == "column" and code:
            english = code.replace("_", " ").capitalize()
            return self.pick(english, _HEADERS.get(code, code))
        return code or ""

    def message(self, text: object) -> str:
        """The ledger's English, sentence by sentence. What is not in the phrasebook stays."""
        parts = _BREAK.split(str(text))
        said = ""
        for part, gap in zip(parts[::2], [*parts[1::2], ""], strict=True):
            new = self._sentence(part)
            if new == part and part.endswith("."):  # a clause that ends its sentence
                new = self._sentence(part[:-1])
                new += "." if new == part[:-1] else "。"
            if self.japanese and new != part:
                gap = {" ": "", "; ": "。"}.get(gap, gap)
            said += new + gap
        return said

    def _sentence(self, text: str) -> str:
        if len(text) <= _LONGEST_PART:
            for pattern, target in _patterns(self.code):
                if found := pattern.fullmatch(text):
                    return target.format(*map(self._sentence, found.groups()))
        return text


LANGUAGES = {code: Language(code) for code in ("en", "ja")}


def preferred(accept_language: str) -> Language:
    offers = re.findall(
        r"(?:^|,)\s*(en|ja)\b[\w-]*\s*(?:;\s*q=([01](?:\.\d+)?))?", accept_language.lower()[:500]
    )
    code, _ = max(offers, key=lambda offer: float(offer[1] or 1), default=("en", ""))
    return LANGUAGES[code]
