"""What the checks of an input come to."""

from typing import NamedTuple

from domain.events.inputs import AccountInput
from domain.messages import Message


class Objection(NamedTuple):
    """A fault in a new input, or if it does not refuse it, a warning."""

    about: AccountInput
    column: str | None
    message: Message
    refuses: bool = True
