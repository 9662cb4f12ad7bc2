"""Slowing down whoever keeps failing to sign in."""

import time
from collections.abc import Callable
from math import ceil
from threading import Lock

from ledger.support.log import log

FREE_TRIES, LONGEST_WAIT_SECONDS, FORGOTTEN_AFTER_SECONDS = 3, 60, 900
_MOST_CLIENTS = 10_000


class SignInBrake:
    """Counts each client's failed sign-ins. After a few, every further one doubles its wait."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, Lock()
        # By the client's address: its failures in a row, and the time of the last.
        self._failures: dict[str, tuple[int, float]] = {}

    def wait(self, client: str) -> int:
        """The seconds until this client may try again."""
        count, last = self._failures.get(client, (0, 0.0))
        if count <= FREE_TRIES:
            return 0
        pause = min(LONGEST_WAIT_SECONDS, 1 << min(count - FREE_TRIES - 1, 10))
        return max(0, ceil(last + pause - self._clock()))

    def failed(self, client: str) -> None:
        """Notes and logs a failure. What was typed is not logged: it may be a real token."""
        with self._lock:
            now = self._clock()
            count, last = self._failures.pop(client, (0, now))
            count = 1 if now - last > FORGOTTEN_AFTER_SECONDS else count + 1
            self._failures[client] = (count, now)
            if len(self._failures) > _MOST_CLIENTS:
                del self._failures[next(iter(self._failures))]
        log.warning("sign-in failed: client=%s failures=%d", client, count)
