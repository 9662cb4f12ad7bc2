"""The log as the eventsourcing library's readers, followers and subscriptions take it."""

from collections import deque
from collections.abc import Sequence
from threading import Event
from typing import Any
from uuid import UUID

from eventsourcing.application import Application, LocalNotificationLog
from eventsourcing.persistence import (
    ApplicationRecorder,
    Mapper,
    Notification,
    ProgrammingError,
    StoredEvent,
    Subscription,
)

from ledger.store.mapper import MAPPER
from ledger.store.recorder import Recorder
from ledger.store.store import Store

SECTION_SIZE = 10_000
POLL_SECONDS = 0.2
_EVENTS_A_POLL = 500


class LogRecorder(ApplicationRecorder):
    """A recorder that only reads. Each call is its own transaction, and so sees every commit."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def max_notification_id(self) -> int | None:
        """The last position, or None if the log is empty."""
        with self._store.database.reading() as connection:
            return Recorder(connection).max_notification_id()

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Notification]:
        """Events by position. A topic is an event's type."""
        with self._store.database.reading() as connection:
            return Recorder(connection).select_notifications(
                start, limit, stop, topics, inclusive_of_start=inclusive_of_start
            )

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        """The events of one stream, by version."""
        with self._store.database.reading() as connection:
            return Recorder(connection).select_events(
                originator_id, gt=gt, lte=lte, desc=desc, limit=limit
            )

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        """Refuses: an event that passed by the ledger would have no checks and no read models."""
        raise ProgrammingError("The log can only be read here. Record through `Ledger`.")

    def subscribe(
        self, gt: int | None = None, topics: Sequence[str] = ()
    ) -> Subscription[ApplicationRecorder]:
        """The events after position `gt`, and then each new one."""
        return PollingSubscription(self, gt, topics)


class PollingSubscription(Subscription[ApplicationRecorder]):
    """A subscription that asks for new events a few times a second: SQLite cannot announce them."""

    def __init__(
        self, recorder: ApplicationRecorder, gt: int | None, topics: Sequence[str]
    ) -> None:
        super().__init__(recorder, gt, topics)
        self._waiting: deque[Notification] = deque()
        self._stopped = Event()

    def stop(self) -> None:
        """Ends the iteration, also one that waits in another thread."""
        super().stop()
        self._stopped.set()

    def __next__(self) -> Notification:
        while not self._stopped.is_set():
            if self._waiting:
                return self._waiting.popleft()
            if not self._fetch():
                self._stopped.wait(POLL_SECONDS)
        raise StopIteration

    def _fetch(self) -> bool:
        last, seen = self._recorder.max_notification_id() or 0, self._last_notification_id or 0
        if last <= seen:
            return False
        found = self._recorder.select_notifications(seen + 1, _EVENTS_A_POLL, last, self._topics)
        self._waiting.extend(found)
        # Events of other topics are passed over once, and not again at each poll.
        self._last_notification_id = found[-1].id if len(found) == _EVENTS_A_POLL else last
        return True


def notification_log(store: Store) -> LocalNotificationLog:
    """The whole log, in the order of its positions."""
    return LocalNotificationLog(LogRecorder(store), SECTION_SIZE)


class LedgerApplication(Application[str]):
    """A ledger as an application that only reads, for subscriptions and projection runners.

    It opens the ledger that GASLEDGER_DB names, in its `env` or in the environment.
    """

    name = "gasledger"
    log_section_size = SECTION_SIZE

    def construct_env(self, name: str, env: Any = None) -> Any:
        """Keeps the library's own storage out of it, which is meant for the follower."""
        found = super().construct_env(name, env)
        found["GASLEDGER_PERSISTENCE_MODULE"] = "eventsourcing.popo"
        return found

    def construct_mapper(self) -> Mapper[str]:
        """The mapper that reads the ledger's events."""
        return MAPPER

    def construct_recorder(self) -> ApplicationRecorder:
        """Opens the ledger."""
        self._store = Store(self.env.get("GASLEDGER_DB") or "ledger.db", read_only=True)
        return LogRecorder(self._store)

    def close(self) -> None:
        """Closes the ledger."""
        super().close()
        self._store.close()
