"""What every event has."""

from typing import ClassVar

from domain.amounts import Frozen

Key = tuple[str, ...]


class Event(Frozen):
    """Something that is recorded for ever.

    TYPE is its stored name, and never changes. SCHEMA rises when its fields change. A new field
    has a default, so that the events of an older schema read as they are.
    """

    TYPE: ClassVar[str]
    SCHEMA: ClassVar[int] = 1


class Input(Event):
    """An event that says what happened. A correction is a later one of the same type and key."""

    KIND: ClassVar[str]
    KEY: ClassVar[tuple[str, ...]]

    @property
    def key(self) -> Key:
        """What tells it from the other inputs of its stream."""
        return (self.KIND, *[str(getattr(self, name) or "") for name in self.KEY])


class WithDetails(Event):
    """An event whose names, addresses or bank details lie beside it. It holds their digest."""

    PERSONAL: ClassVar[tuple[str, ...]]

    personal: str | None = None


# Personal details, by the digest that their event holds. Erased ones are absent.
Details = dict[str, dict[str, str]]


class InputRetracted(Event):
    """Withdraws the input with this key. `retracts` is the position that was named."""

    TYPE = "InputRetracted"

    retracts: int
    key: Key


class DetailsErased(Event):
    """The personal details beside all earlier events of this stream were deleted."""

    TYPE = "DetailsErased"
