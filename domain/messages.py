"""What the ledger says to people.

A message is its English text, so a program can use it as any other string. It also keeps a stable
code, its template and its values, from which `ledger.i18n` words it in Japanese.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self


class Message(str):
    """A refusal, hold, warning, finding, cause or working. The code never changes.

    Write the code and the template as literals, so that they are found for the catalogue. A value
    may be another message, a `Name`, a date, a number or plain text.
    """

    __slots__ = ("code", "template", "values")
    code: str
    template: str
    values: Mapping[str, Any]

    def __new__(cls, code: str, template: str, /, **values: Any) -> Self:
        return cls.restored(template.format_map(values), code, template, values)

    @classmethod
    def restored(cls, text: str, code: str, template: str, values: Mapping[str, Any]) -> Self:
        """A message whose English is given, and not made from its template."""
        message = str.__new__(cls, text)
        message.code, message.template, message.values = code, template, values
        return message

    def as_issued(self, text: str) -> "Message":
        """The same message in the English that a stored document used for it."""
        return self if text == self else self.restored(text, self.code, self.template, self.values)

    def with_code(self, code: str) -> "Message":
        """The same words under another code, for a phrase that wraps a coded message."""
        return self.restored(str(self), code, JOINED, {"parts": (self,), "separator": ""})

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        """Pydantic would make a plain string of it."""
        from pydantic_core import core_schema

        return core_schema.any_schema()

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restored, (str(self), self.code, self.template, self.values)


def phrase(template: str, /, **values: Any) -> Message:
    """Words that no program tells apart, and that so have no code: a heading, a help text."""
    return Message("", template, **values)


def term(subject: str, name: str, /) -> Message:
    """The name of a fixed value or a column. The subject tells two senses of one word apart."""
    return Message.restored(name, subject, name, {})


def plural(count: int, one: str, several: str, /, **values: Any) -> Message:
    """A phrase whose English depends on `count`, which both templates may show."""
    return phrase(one if count == 1 else several, count=count, **values)


def as_written(text: str) -> Message:
    """Text from a tariff file or a library. It is translated only if the catalogue has it."""
    return text if isinstance(text, Message) else Message.restored(text, "", text, {})


def joined(parts: Iterable[object], separator: str = ", ") -> Message:
    """Several things as one message, with the code of the first. Each language has its separators.

    A space joins sentences. The others are ", ", "; ", ": ", " and ", " or " and a line feed.
    """
    items = tuple(parts)
    code = next((each.code for each in items if isinstance(each, Message)), "")
    values = {"parts": items, "separator": separator}
    return Message.restored(separator.join(map(str, items)), code, JOINED, values)


def sentences(*parts: Message | None) -> Message:
    """One sentence after another. A None is left out."""
    return joined(filter(None, parts), " ")


JOINED = "{parts}"
NameKind = Literal["tariff", "discount", "fact", "value", "series", "column", "kind"]


class Name(str):
    """An id in a message or a report. Japanese shows the name that goes with it, if it has one.

    `within` is the tariff of a discount, or the fact of a value.
    """

    __slots__ = ("kind", "within")
    kind: NameKind
    within: str | None

    def __new__(cls, kind: NameKind, identifier: str, within: str | None = None) -> Self:
        name = str.__new__(cls, identifier)
        name.kind, name.within = kind, within
        return name

    def __reduce__(self) -> tuple[Any, ...]:
        return Name, (self.kind, str(self), self.within)


def message_of(error: BaseException) -> Message:
    """What an exception says. A parser raises `ValueError(Message(...))`."""
    said = error.args[0] if len(error.args) == 1 else None
    return said if isinstance(said, Message) else as_written(str(error))


def code_of(text: object) -> str | None:
    """The code of a message. Plain text has none."""
    return text.code or None if isinstance(text, Message) else None
