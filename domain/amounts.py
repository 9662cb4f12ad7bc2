"""Exact numbers, and the three roundings that tariffs name."""

from decimal import (
    ROUND_DOWN,
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    ROUND_UP,
    Context,
    Decimal,
    DivisionByZero,
    InvalidOperation,
    Overflow,
)
from functools import lru_cache
from typing import Annotated, Any, Literal

from msgspec import Struct
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer
from pydantic_core import PydanticKnownError

ZERO, ONE, SEN = Decimal(0), Decimal(1), Decimal("0.01")
# Work runs in this context, so that a calling program's own precision cannot move a yen.
EXACT = Context(28, ROUND_HALF_EVEN, traps=[InvalidOperation, DivisionByZero, Overflow])


class Frozen(BaseModel):
    """The base of everything that is recorded: immutable, and with no unknown keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_by_name=True,
        serialize_by_alias=True,
    )


class Mutable(Struct, array_like=True, omit_defaults=True):
    """The base of working state, which a run builds and snapshots for every account.

    msgspec does both several times quicker than pydantic, and nothing here needs validating.
    """


class Value(Struct, frozen=True):
    """Used in place of a NamedTuple, for what a run makes for every period: it is made quicker."""


def cut(value: Decimal, step: Decimal | int = ONE) -> Decimal:
    """切り捨て: drops the remainder, toward zero."""
    return (value / step).quantize(ONE, ROUND_DOWN) * step + 0  # + 0 turns -0 into 0


def half_up(value: Decimal, step: Decimal | int = ONE) -> Decimal:
    """四捨五入"""
    return (value / step).quantize(ONE, ROUND_HALF_UP) * step


def up(value: Decimal, step: Decimal | int = ONE) -> Decimal:
    """切り上げ: away from zero."""
    return (value / step).quantize(ONE, ROUND_UP) * step


Rounding = Literal["cut", "half_up", "up"]
# From the words of a tariff file to those of a working.
ROUNDINGS: dict[str, Rounding] = {
    "down": "cut",
    "toward_zero": "cut",
    "half_up": "half_up",
    "up": "up",
}
_ROUND = {"cut": cut, "half_up": half_up, "up": up}


def rounded(value: Decimal, how: str, step: Decimal | int = ONE) -> Decimal:
    """Rounds as a tariff file says: down, toward_zero, half_up, up, or none."""
    return value if how == "none" else _ROUND[ROUNDINGS[how]](value, step) + 0


def plain(value: Decimal) -> Decimal:
    """One spelling for equal numbers: no trailing zeros, and no exponent."""
    whole = int(value)
    return Decimal(whole) if whole == value else value.normalize()


@lru_cache(maxsize=4096)
def figure(value: Decimal | int) -> str:
    """A number as people read it."""
    return f"{plain(Decimal(value)):,f}"


def _few_places(value: Decimal) -> Decimal:
    # Pydantic's own test rounds first, and so lets 1e-9999999 through.
    if int(value.as_tuple().exponent) < -FIGURE_PLACES:
        raise PydanticKnownError("decimal_max_places", {"decimal_places": FIGURE_PLACES})
    return value


def _whole(value: Any) -> Any:
    """Pydantic would read true as 1, and spell out every digit of 1e9999999."""
    if isinstance(value, bool) or (isinstance(value, Decimal) and abs(value.adjusted()) > 20):
        raise PydanticKnownError("int_type")
    return value


# The numbers in a tariff.
FIGURE_PLACES = 8
Figure = Annotated[
    Decimal,
    Field(ge=0, le=100_000_000),
    AfterValidator(_few_places),
    PlainSerializer(lambda value: f"{value:f}", when_used="json"),
]
Whole = Annotated[int, BeforeValidator(_whole)]
