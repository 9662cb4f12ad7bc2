"""Idempotency keys: a request that is sent again gets its first answer, and does nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

from starlette.exceptions import HTTPException
from starlette.responses import Response

from domain.errors import Problem, Refused
from ledger.store.access import AccessStore, digest
from ledger.web.api.answers import as_json

HEADER = "Idempotency-Key"


class Retries:
    def __init__(self, book: AccessStore) -> None:
        self._book, self._lock = book, Lock()
        self._running: set[tuple[str, str]] = set()

    def once(self, actor: str, key: str, request: str, work: Callable[[], object]) -> Response:
        """A refusal recorded nothing, and is not remembered."""
        fingerprint = digest(request)
        with self._alone(actor, key):
            known = self._book.answer(actor, key)
            if known and known[0] != fingerprint:
                message = "This key was used for another request. Give each request its own."
                raise Refused([Problem(message, column=HEADER)])
            text = known[1] if known else as_json(work())
            if not known:
                self._book.save_answer(actor, key, fingerprint, text)
        headers = {"Idempotent-Replayed": "true"} if known else None
        return Response(text, headers=headers, media_type="application/json")

    @contextmanager
    def _alone(self, actor: str, key: str) -> Iterator[None]:
        with self._lock:
            if (actor, key) in self._running:
                message = "The request with this key is still running. Send it again shortly."
                raise HTTPException(409, message, {"Retry-After": "2"})
            self._running.add((actor, key))
        try:
            yield
        finally:
            self._running.discard((actor, key))
