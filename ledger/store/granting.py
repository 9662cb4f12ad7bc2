"""Giving and taking away access. A token and its trace in the log are written together."""

from datetime import timedelta

from sqlalchemy import delete, insert, select, update

from domain.errors import LedgerError, NotFound
from domain.events.access import AccessGranted, AccessRevoked
from domain.events.envelope import Origin
from domain.messages import Message, joined
from ledger.store.access import BY_LINK, INVITED, digest, from_now, in_use, new_secret
from ledger.store.chain import fingerprint
from ledger.store.roles import ROLE_NAMES
from ledger.store.schema import sessions, tokens
from ledger.store.writer import Writer

INVITATION_LIFE = timedelta(days=3)


def grant(writer: Writer, name: str, role: str, origin: Origin) -> str:
    """Stores a token for a name that has none in use, and returns its secret."""
    if role not in ROLE_NAMES:
        raise LedgerError(
            Message("unknown_role", "A token's role is {roles}.", roles=joined(ROLE_NAMES, " or "))
        )
    if writer.connection.execute(select(tokens).where(in_use(tokens.c.name == name))).first():
        raise LedgerError(
            Message(
                "token_name_in_use",
                "{name} already has a token. Revoke it, or use another name.",
                name=name,
            )
        )
    secret = f"gl_{new_secret()}"
    row = {"digest": digest(secret), "name": name, "role": role, "created_at": from_now()}
    writer.connection.execute(insert(tokens), row)
    granted = AccessGranted(name=name, role=role, fingerprint=fingerprint(digest(secret)))
    writer.save_access([granted], origin)
    return secret


def revoke(writer: Writer, name: str, origin: Origin) -> None:
    """Ends a name's token, and the sessions that the server's own link opened under that name."""
    run, held = writer.connection.execute, in_use(tokens.c.name == name)
    digests = run(select(tokens.c.digest).where(held)).scalars().all()
    linked = run(delete(sessions).where(sessions.c.kind == BY_LINK, sessions.c.token == name))
    if not (digests or linked.rowcount):
        raise _no_such_token(name)
    run(update(tokens).where(held).values(revoked_at=from_now()))
    if revoked := [AccessRevoked(name=name, fingerprint=fingerprint(each)) for each in digests]:
        writer.save_access(revoked, origin)


def renew(writer: Writer, name: str, role: str | None, origin: Origin) -> str:
    """Replaces a name's token by a new one, in the same role unless another is given."""
    held = select(tokens.c.role).where(in_use(tokens.c.name == name))
    if not (was := writer.connection.execute(held).scalar()):
        raise _no_such_token(name)
    revoke(writer, name, origin)
    return grant(writer, name, role or was, origin)


def invite(writer: Writer, token: str) -> str:
    """Stores and returns the secret of a link that signs the holder of this token in once."""
    secret = new_secret()
    row = {"digest": digest(secret), "kind": INVITED, "token": digest(token)}
    writer.connection.execute(insert(sessions), row | {"expires_at": from_now(INVITATION_LIFE)})
    return secret


def _no_such_token(name: str) -> NotFound:
    return NotFound(
        Message(
            "no_such_token",
            "No token in use is named {name}. `token list` shows the names.",
            name=name,
        )
    )
