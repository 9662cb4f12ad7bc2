"""Slowing down whoever keeps trying wrong secrets. A right one never waits."""

import asyncio
import time
from dataclasses import dataclass, field

from starlette.exceptions import HTTPException

from domain.messages import Message
from ledger.application.access import digest
from ledger.web.log import log

FREE_FAILURES = 3
STEP_SECONDS, LONGEST_GAP_SECONDS, LONGEST_WAIT_SECONDS = 0.25, 1.0, 5
FORGOTTEN_AFTER_SECONDS = 15 * 60
_MOST_REMEMBERED = 1000


@dataclass(slots=True)
class _Failures:
    count: int = 0
    next_answer: float = 0
    tokens: set[str] = field(default_factory=set)


class Throttle:
    """The recent failed sign-ins of each address. Only the event loop uses it."""

    def __init__(self) -> None:
        self._by_client: dict[str, _Failures] = {}

    async def failed(self, client: str, means: str, bearer: str | None = None) -> None:
        """Logs a failure and waits for its turn to be answered, or answers 429 if many wait.

        A program that repeats one dead `bearer` token guesses nothing, and counts only once.
        """
        now, failures = time.monotonic(), self._recent(client)
        repeated = bearer is not None and digest(bearer) in failures.tokens
        failures.count += not repeated
        log.warning("sign-in failed: means=%s client=%s failures=%d", means, client, failures.count)
        if repeated:
            return
        if bearer is not None and len(failures.tokens) < _MOST_REMEMBERED:
            failures.tokens.add(digest(bearer))
        if failures.next_answer - now > LONGEST_WAIT_SECONDS:
            said = Message(
                "too_many_sign_ins", "Too many sign-ins have failed. Wait a moment, and try again."
            )
            raise HTTPException(429, said, {"Retry-After": str(LONGEST_WAIT_SECONDS)})
        gap = min(max(failures.count - FREE_FAILURES, 0) * STEP_SECONDS, LONGEST_GAP_SECONDS)
        failures.next_answer = max(failures.next_answer, now) + gap
        await asyncio.sleep(failures.next_answer - now)

    def _recent(self, client: str) -> _Failures:
        now, known = time.monotonic(), self._by_client.pop(client, None)
        if known is None or now - known.next_answer > FORGOTTEN_AFTER_SECONDS:
            known = _Failures(next_answer=now)
        self._by_client[client] = known
        if len(self._by_client) > _MOST_REMEMBERED:
            del self._by_client[next(iter(self._by_client))]
        return known
