"""Wording messages in one language."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Any

from domain.messages import JOINED, Message, Name
from ledger.i18n.names import USUAL_NAMES, Names

CATALOGUE = Path(__file__).with_name("ja.po")
_SEPARATORS = {" ": "", ", ": "、", "; ": "。", ": ": "：", " and ": "、", " or ": "または"}


@cache
def catalogue() -> dict[tuple[str, str], str]:
    """The Japanese templates, by code and English template."""
    from babel.messages.pofile import read_po  # English needs neither Babel nor the file

    found: dict[tuple[str, str], str] = {}
    with CATALOGUE.open("rb") as file:
        for entry in read_po(file):
            # Japanese has one form for both the English singular and plural.
            english = [entry.id] if isinstance(entry.id, str) else entry.id
            japanese = entry.string if isinstance(entry.string, str) else entry.string[0]  # type: ignore[index]
            if entry.id and japanese and not entry.fuzzy:
                found |= {(entry.context or "", each): japanese for each in english}
    return found


@dataclass(frozen=True, slots=True)
class Language:
    """Call it with a message to get its text. Anything else comes back as it is."""

    code: str
    names: Names = field(default_factory=dict, compare=False)

    @property
    def japanese(self) -> bool:
        """Is this Japanese?"""
        return self.code == "ja"

    def with_names(self, names: Names) -> "Language":
        """The same language, knowing the names of a ledger's tariffs, discounts and facts."""
        return replace(self, names=names)

    def __call__(self, text: str) -> str:
        if not self.japanese:
            return text
        if isinstance(text, Name):
            return self.name(text)
        if not isinstance(text, Message):
            return text
        if text.template == JOINED:
            separator = text.values["separator"]
            parts = (str(self._value(each)) for each in text.values["parts"])
            return _SEPARATORS.get(separator, separator).join(parts)
        template = catalogue().get((text.code, text.template))
        if not text.values:
            return str(text) if template is None else template.replace("{{", "{").replace("}}", "}")
        values = {name: self._value(each) for name, each in text.values.items()}
        return (template or text.template).format_map(values)

    def name(self, name: Name) -> str:
        """The name that goes with an id, in either language; the id itself if it has none."""
        for known in (self.names, USUAL_NAMES):
            for within in (name.within, None):
                if found := known.get((name.kind, str(name), within)):
                    return self(found)
        return str(name)

    def day(self, day: date) -> str:
        """A date as running text has it."""
        if not self.japanese:
            return day.isoformat()
        return _babel_date(day)

    def _value(self, value: Any) -> Any:
        if isinstance(value, date) and not isinstance(value, datetime):
            return self.day(value)
        return self(value) if isinstance(value, str) else value


@cache
def _babel_date(day: date) -> str:
    from babel.dates import format_date

    return format_date(day, "long", locale="ja")


ENGLISH, JAPANESE = Language("en"), Language("ja")
LANGUAGES = {each.code: each for each in (ENGLISH, JAPANESE)}


def language_named(locale: str) -> Language:
    """From a code or a locale's name, such as ja, ja-JP, ja_JP.UTF-8 or Japanese_Japan."""
    first = locale.strip().lower().replace("-", "_").replace(".", "_").partition("_")[0]
    return JAPANESE if first in ("ja", "japanese") else ENGLISH
