"""Idempotency keys: a request that is sent again gets its first answer, and does nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

from starlette.exceptions import HTTPException
from starlette.responses import Response

from domain.messages import Message
from ledger.application.access import AccessStore, digest
from ledger.web.api.answers import as_json
from ledger.web.forms import refusal

HEADER = "Idempotency-Key"


class Retries:
    """The requests with a key that are running, and the answers to those that are done."""

    def __init__(self, store: AccessStore) -> None:
        self._store, self._lock = store, Lock()
        self._running: set[tuple[str, str]] = set()

    def once(self, actor: str, key: str, request: str, work: Callable[[], object]) -> Response:
        """Does the work, or repeats its answer. A refusal recorded nothing, and is forgotten."""
        fingerprint = digest(request)
        with self._alone(actor, key):
            known = self._store.answer(actor, key)
            if known and known[0] != fingerprint:
                raise refusal(
                    HEADER,
                    Message(
                        "key_reused",
                        "This key was used for another request. Give each request its own.",
                    ),
                )
            text = known[1] if known else as_json(work())
            if not known:
                self._store.save_answer(actor, key, fingerprint, text)
        headers = {"Idempotent-Replayed": "true"} if known else None
        return Response(text, headers=headers, media_type="application/json")

    @contextmanager
    def _alone(self, actor: str, key: str) -> Iterator[None]:
        with self._lock:
            if (actor, key) in self._running:
                message = Message(
                    "key_running",
                    "The request with this key is still running. Send it again shortly.",
                )
                raise HTTPException(409, message, {"Retry-After": "2"})
            self._running.add((actor, key))
        try:
            yield
        finally:
            self._running.discard((actor, key))
