"""Tokens, browser sessions and remembered API answers. Of a secret, only its digest is stored."""

import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from hashlib import sha256

from sqlalchemy import ColumnElement, Connection, delete, select

from domain.dates import JAPAN
from ledger.store.bulk import insert_rows
from ledger.store.database import Database
from ledger.store.recorder import stamp
from ledger.store.roles import User
from ledger.store.schema import api_requests, sessions, tokens

BY_TOKEN, BY_LINK = "token", "link"
# A person's sign-in link lies among the sessions until it is used, but is none itself.
INVITED = "invited"
ANSWERS_KEPT = timedelta(days=7)


@dataclass(frozen=True, slots=True)
class Token:
    """A token as it is listed: everything but its secret."""

    name: str
    role: str
    created_at: datetime
    revoked_at: datetime | None


@dataclass(frozen=True, slots=True)
class Session:
    """A signed-in browser.

    `token` is the digest of the token that opened it, or the name that a link was made for.
    """

    kind: str
    token: str
    expires_at: str


def digest(secret: str) -> str:
    """What is stored of a secret. Each is 256 random bits, so a slow hash would add nothing."""
    return sha256(secret.encode(errors="replace")).hexdigest()


def new_secret() -> str:
    """256 random bits, as text that is safe in a URL."""
    return secrets.token_urlsafe(32)


def from_now(span: timedelta = timedelta()) -> str:
    """The time after `span`, as the tables store it."""
    return stamp(datetime.now(JAPAN) + span)


def in_use(which: ColumnElement[bool]) -> ColumnElement[bool]:
    """Those of these tokens that are not revoked."""
    return which & tokens.c.revoked_at.is_(None)


class AccessStore:
    """The tables of tokens, sessions and remembered answers."""

    def __init__(self, database: Database) -> None:
        self._database = database

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        """A write transaction. PostgreSQL locks only the tokens, and so waits for no import."""
        if self._database.path:
            with self._database.writing() as connection:
                yield connection
            return
        with self._database.connect() as connection:
            connection.exec_driver_sql("LOCK TABLE tokens IN EXCLUSIVE MODE")
            yield connection
            connection.commit()

    def tokens(self) -> list[Token]:
        """Every token, revoked ones included, oldest first."""
        with self._database.reading() as connection:
            rows = connection.execute(select(tokens).order_by(tokens.c.created_at)).all()
        when = datetime.fromisoformat
        return [
            Token(r.name, r.role, when(r.created_at), when(r.revoked_at) if r.revoked_at else None)
            for r in rows
        ]

    def holder(self, token_digest: str) -> User | None:
        """The user of the token with this digest, unless it is unknown or revoked."""
        query = select(tokens.c.name, tokens.c.role).where(in_use(tokens.c.digest == token_digest))
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return User(*row) if row else None

    def session(self, session_digest: str) -> Session | None:
        """The session with this digest, even if it has expired."""
        query = select(sessions).where(
            sessions.c.digest == session_digest, sessions.c.kind != INVITED
        )
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return Session(row.kind, row.token, row.expires_at) if row else None

    def redeem(self, link_digest: str) -> str | None:
        """Uses up a person's sign-in link, and returns the digest of their token if that holds."""
        this = (sessions.c.digest == link_digest) & (sessions.c.kind == INVITED)
        query = select(sessions.c.token).where(this, sessions.c.expires_at > from_now())
        with self._database.reading() as connection:  # a wrong link never waits for the lock
            token = connection.execute(query).scalar()
        if token is None or not self.holder(token):
            return None
        with self._writing() as connection:
            return token if connection.execute(delete(sessions).where(this)).rowcount else None

    def save_sessions(self, changes: Mapping[str, Session | None]) -> None:
        """Stores sessions by their digests, and drops expired ones. None ends a session."""
        rows = [(key, s.kind, s.token, s.expires_at) for key, s in changes.items() if s]
        stale = sessions.c.digest.in_(changes) | (sessions.c.expires_at < from_now())
        with self._writing() as connection:
            connection.execute(delete(sessions).where(stale))
            insert_rows(connection, sessions, rows)

    def answer(self, actor: str, key: str) -> tuple[str, str] | None:
        """The fingerprint of the request that used this key, and what it was told."""
        kept = api_requests.c
        query = select(kept.fingerprint, kept.response).where(
            kept.actor == actor, kept.key == key, kept.created_at >= from_now(-ANSWERS_KEPT)
        )
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return (row.fingerprint, row.response) if row else None

    def save_answer(self, actor: str, key: str, fingerprint: str, response: str) -> None:
        """Remembers the answer to a request with an idempotency key, and drops old ones."""
        old = api_requests.c.created_at < from_now(-ANSWERS_KEPT)
        with self._writing() as connection:
            connection.execute(delete(api_requests).where(old))
            row = (actor, key, fingerprint, from_now(), response)
            insert_rows(connection, api_requests, [row], "replace")
