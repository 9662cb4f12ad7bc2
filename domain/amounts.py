"""Exact numbers, and the three roundings that tariffs name."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer

ZERO, ONE, SEN = Decimal(0), Decimal(1), Decimal("0.01")


class Frozen(BaseModel):
    """The base of everything that is recorded: immutable, and with no unknown keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_by_name=True,
        serialize_by_alias=True,
    )


def cut(value: Decimal, step: Decimal | int = ONE) -> Decimal:
    """切り捨て: drops the remainder, toward zero."""
    return (value / step).quantize(ONE, ROUND_DOWN) * step + 0  # + 0 turns -0 into 0


def half_up(value: Decimal, step: Decimal | int = ONE) -> Decimal:
    """四捨五入"""
    return (value / step).quantize(ONE, ROUND_HALF_UP) * step


def up(value: Decimal, step: Decimal | int = ONE) -> Decimal:
    """切り上げ: away from zero."""
    return (value / step).quantize(ONE, ROUND_UP) * step


def plain(value: Decimal) -> Decimal:
    """One spelling for equal numbers: no trailing zeros, and no exponent."""
    whole = int(value)
    return Decimal(whole) if whole == value else value.normalize()


def figure(value: Decimal | int) -> str:
    """A number as people read it."""
    return f"{plain(Decimal(value)):,f}"


# A figure in a tariff. The bounds keep every product of figures within Decimal's 28 digits.
Figure = Annotated[
    Decimal,
    Field(ge=0, le=100_000_000, decimal_places=8),
    PlainSerializer(lambda value: f"{value:f}", when_used="json"),
]
