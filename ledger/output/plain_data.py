"""Results as JSON: whole yen are integers, other decimals are strings, and dates are ISO.

Beside each message stands its code: `code` for a field named `message`, and otherwise the field's
name with `_code`, or with `_codes` for a list.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel

from domain.messages import Message, code_of


def plain_data(value: Any) -> Any:
    """The value in JSON's own types."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if is_dataclass(value):
        return dict(_fields(value))
    if isinstance(value, Mapping):
        return {key: plain_data(each) for key, each in value.items()}
    return [plain_data(each) for each in value]


def _fields(result: Any) -> Iterator[tuple[str, Any]]:
    for each in fields(result):
        value = getattr(result, each.name)
        yield each.metadata.get("json", each.name), plain_data(value)
        if each.type in (Message, Message | None) or each.name == "message":
            yield "code" if each.name == "message" else f"{each.name}_code", code_of(value)
        elif get_args(each.type)[:1] == (Message,):
            yield f"{each.name}_codes", list(map(code_of, value))


def to_json(value: Any) -> str:
    """The value as one JSON document."""
    return json.dumps(plain_data(value), ensure_ascii=False, indent=2)
