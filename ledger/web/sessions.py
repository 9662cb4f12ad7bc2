"""Signed-in browsers.

An import holds SQLite's one write lock for minutes. So signing in and out take effect here at
once, and reach the database when it is free.
"""

from contextlib import suppress
from datetime import timedelta
from threading import Lock, Thread

from ledger.application.access import (
    BY_LINK,
    BY_TOKEN,
    OPERATOR,
    AccessStore,
    Session,
    User,
    digest,
    from_now,
    new_secret,
)
from ledger.application.results import StorageError

SESSION_LIFE, LINK_LIFE = timedelta(hours=12), timedelta(hours=1)
_PATIENCE_SECONDS = 0.3


class Sessions:
    """Who is signed in, and the links that `serve` printed."""

    def __init__(self, store: AccessStore) -> None:
        self._store = store
        self._links: dict[str, tuple[str, str]] = {}
        self._unsaved: dict[str, Session | None] = {}
        self._changing, self._saving = Lock(), Lock()

    def new_link(self, name: str) -> str:
        """A secret that signs an operator in once. It ends with this process."""
        secret = new_secret()
        self._links[digest(secret)] = (name, from_now(LINK_LIFE))
        return secret

    def open_by_link(self, secret: str) -> str | None:
        """Uses up a link, and returns the secret of a new session."""
        if printed := self._links.pop(digest(secret), None):
            name, expires_at = printed
            return self._open(BY_LINK, name) if expires_at > from_now() else None
        token = self._store.redeem(digest(secret))
        return self._open(BY_TOKEN, token) if token else None

    def open_by_token(self, token: str) -> str | None:
        """The secret of a new session, if the token is in use."""
        return self._open(BY_TOKEN, digest(token)) if self.bearer(token) else None

    def bearer(self, token: str) -> User | None:
        """The holder of a token that is in use."""
        return self._store.holder(digest(token))

    def user(self, secret: str) -> User | None:
        """Who is signed in with this session."""
        key = digest(secret)
        try:
            session = self._unsaved[key]
        except KeyError:
            session = self._store.session(key)
        if session is None or session.expires_at < from_now():
            return None
        if session.kind == BY_LINK:
            return User(session.token, OPERATOR)
        return self._store.holder(session.token)

    def close(self, secret: str) -> None:
        """Ends a session."""
        self._change(digest(secret), None)

    def _open(self, kind: str, token: str) -> str:
        secret = new_secret()
        self._change(digest(secret), Session(kind, token, from_now(SESSION_LIFE)))
        return secret

    def _change(self, key: str, session: Session | None) -> None:
        with self._changing:
            self._unsaved[key] = session
        saver = Thread(target=self._save, daemon=True)
        saver.start()
        saver.join(_PATIENCE_SECONDS)

    def _save(self) -> None:
        # On a read-only ledger the sessions stay here, and last as long as the server.
        with self._saving, suppress(StorageError):
            if changes := dict(self._unsaved):
                self._store.save_sessions(changes)
            with self._changing:
                for key, saved in changes.items():
                    if self._unsaved[key] is saved:
                        del self._unsaved[key]
