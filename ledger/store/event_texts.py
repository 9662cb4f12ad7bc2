"""Between an event and its JSON.

A bill's price is three quarters of the work, and most bills share theirs with other households.
So each price is written once and read once, and its text is spliced into the bill's.
"""

from functools import lru_cache

import msgspec
from pydantic import BaseModel

from domain.events.base import Event
from domain.events.documents import BillIssued
from domain.pricing.price import Price

_PRICES_KEPT = 8192
# The keys before and after a bill's price. No string can hold them, since it escapes its quotes.
_PRICE, _AFTER_PRICE = ',"price":', ',"due_on":'
# By the object's id, since equal prices can spell their figures differently. Each is kept alive.
_price_texts: dict[int, tuple[Price, str]] = {}


def event_text(data: Event) -> str:
    """An event's stored text. What is worded from its figures is not stored."""
    if type(data) is not BillIssued:
        return _text(data)
    before, _, after = _text(data, exclude={"price"}).partition(_AFTER_PRICE)
    return f"{before}{_PRICE}{_price_text(data.price)}{_AFTER_PRICE}{after}"


def event_from(event_type: type[Event], text: str) -> Event:
    """The event that a text holds. Raises ValueError."""
    bill = _bill_from(text) if event_type is BillIssued else None
    return bill or event_type.__pydantic_validator__.validate_json(text)


def _bill_from(text: str) -> BillIssued | None:
    """None if the text is damaged, or has its keys in another order."""
    before, _, rest = text.partition(_PRICE)
    price, _, after = rest.rpartition(_AFTER_PRICE)
    try:
        fields = _fields(f"{before}{_AFTER_PRICE}{after}")
        fields["price"] = _price(price)
        bill: BillIssued = BillIssued.__pydantic_validator__.validate_python(fields)
    except (ValueError, msgspec.DecodeError):
        return None
    return bill


def _text(model: BaseModel, exclude: set[str] | None = None) -> str:
    write = model.__pydantic_serializer__.to_json
    return write(model, exclude=exclude, exclude_none=True, exclude_computed_fields=True).decode()


def _price_text(price: Price) -> str:
    known = _price_texts.get(id(price))
    if known is None:
        if len(_price_texts) >= _PRICES_KEPT:
            _price_texts.clear()
        _price_texts[id(price)] = known = (price, _text(price))
    return known[1]


_fields = msgspec.json.Decoder(dict[str, object]).decode
_price = lru_cache(maxsize=_PRICES_KEPT)(Price.__pydantic_validator__.validate_json)
