"""Results as JSON: whole yen are integers, other decimals are strings, and dates are ISO.

Beside each message stands its code: `code` for a field named `message`, and otherwise the field's
name with `_code`, or with `_codes` for a list. A dataclass field's `metadata["json"]` renames it.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel

from domain.messages import Message, code_of

_Messages = Literal["one", "many"] | None


class _Field(NamedTuple):
    attribute: str
    key: str
    messages: _Messages


def plain_data(value: Any) -> Any:
    """The value in JSON's own types."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, BaseModel):
        return _with_codes(value, value.model_dump(mode="json"))
    if is_dataclass(value):
        found = {}
        for field in _fields(value.__class__):
            each = getattr(value, field.attribute)
            found[field.key] = plain_data(each)
            found.update(_codes(field, each))
        return found
    if isinstance(value, Mapping):
        return {key: plain_data(each) for key, each in value.items()}
    return [plain_data(each) for each in value]


def to_json(value: Any) -> str:
    """The value as one JSON document."""
    return json.dumps(plain_data(value), ensure_ascii=False, indent=2)


def _with_codes(value: Any, dumped: Any) -> Any:
    """Adds the codes to what pydantic made of a value, at every depth."""
    if isinstance(dumped, list) and isinstance(value, list | tuple):
        return [_with_codes(*pair) for pair in zip(value, dumped, strict=True)]
    if not isinstance(dumped, dict):
        return dumped
    if isinstance(value, Mapping):
        return {key: _with_codes(value.get(key), each) for key, each in dumped.items()}
    if isinstance(value, BaseModel) or is_dataclass(value):
        for field in _fields(value.__class__):
            if is_dataclass(value) and field.key != field.attribute:
                dumped[field.key] = dumped.pop(field.attribute)
            key = field.key if field.key in dumped else field.attribute
            if key in dumped:
                each = getattr(value, field.attribute)
                dumped[key] = _with_codes(each, dumped[key])
                dumped.update(_codes(field._replace(key=key), each))
    return dumped


@cache
def _fields(result: Any) -> list[_Field]:
    if issubclass(result, BaseModel):
        return [
            _Field(name, each.serialization_alias or name, _declared(each.annotation))
            for name, each in result.model_fields.items()
        ]
    return [
        _Field(each.name, each.metadata.get("json", each.name), _declared(each.type))
        for each in fields(result)
    ]


def _declared(annotation: Any) -> _Messages:
    """Whether a type holds messages, so that the key is there even when the field is empty."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType):
        return next(filter(None, map(_declared, inner)), None)
    if inner:
        return "many" if _declared(inner[0]) == "one" else None
    return "one" if annotation is Message else None


def _codes(field: _Field, value: Any) -> Iterator[tuple[str, Any]]:
    if field.key == "message":
        yield "code", code_of(value)
    elif field.messages == "one" or code_of(value):
        yield f"{field.key}_code", code_of(value)
    elif field.messages or (isinstance(value, list | tuple) and any(map(code_of, value))):
        yield f"{field.key}_codes", [code_of(each) for each in value or ()]
