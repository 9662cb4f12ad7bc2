"""The log as other programs follow it."""

from typing import TYPE_CHECKING, Any

from eventsourcing.application import NotificationLog
from eventsourcing.persistence import Mapper

from ledger.application.base import OpenLedger
from ledger.store.following import LedgerApplication, notification_log
from ledger.store.mapper import MAPPER

if TYPE_CHECKING:
    from eventsourcing.system import Follower

__all__ = ["Following", "LedgerApplication"]


class Following(OpenLedger):
    """The part of a ledger that the eventsourcing library's readers and followers work on."""

    @property
    def notification_log(self) -> NotificationLog:
        """Every event. A notification's id is its position, and its topic the event's type."""
        return notification_log(self._store)

    @property
    def mapper(self) -> Mapper[str]:
        """Turns a notification into an entry, whose `data` is the event with its fields."""
        return MAPPER

    def lead(self, follower: "Follower[Any]", name: str = LedgerApplication.name) -> None:
        """Gives a follower this log and its mapper, for `follower.pull_and_process(name)`."""
        follower.follow(name, self.notification_log)
        follower.mappers[name] = self.mapper
