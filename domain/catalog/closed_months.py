"""What is said of money that is dated in a closed month."""

from domain.dates import Month
from domain.messages import Message


def booked_later(month: Month, open_month: Month) -> Message:
    """The notice that it is booked in the first open month."""
    return Message(
        "booked_in_later_month",
        "{month} is closed, so this is booked in {open_month}. Its own date still decides "
        "deadlines and late charges.",
        month=month,
        open_month=open_month,
    )
