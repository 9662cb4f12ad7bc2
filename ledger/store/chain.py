"""The hash chain. docs/format.md describes it for those who check it without this code."""

import json
import secrets
from collections.abc import Mapping
from hashlib import sha256
from typing import NamedTuple

GENESIS = "0" * 64


def link(
    previous: str,
    position: int,
    stream: str,
    version: int,
    event_type: str,
    schema: int,
    recorded_at: str,
    origin: str,
    data: str,
) -> str:
    """An event's hash. The fields are joined with line feeds, which none of them can hold."""
    joined = (
        f"{previous}\n{position}\n{stream}\n{version}\n{event_type}\n{schema}\n"
        f"{recorded_at}\n{origin}\n{data}"
    )
    return sha256(joined.encode(errors="surrogatepass")).hexdigest()


class Sealed(NamedTuple):
    """A row of personal details. Without the salt, the digest in the event tells nothing."""

    digest: str
    account: str
    salt: str
    details: str


def details_digest(salt: str, details: str) -> str:
    """What an event holds in place of its personal details."""
    return sha256(f"{salt}\n{details}".encode(errors="surrogatepass")).hexdigest()


def seal(account: str, details: Mapping[str, str]) -> Sealed:
    """The row for these details, under a new salt."""
    salt, text = secrets.token_hex(16), json.dumps(details, ensure_ascii=False, sort_keys=True)
    return Sealed(details_digest(salt, text), account, salt, text)


def fingerprint(token_digest: str) -> str:
    """What the log holds of a token: enough to tell its row, and not enough to make one."""
    return sha256(token_digest.encode(errors="surrogatepass")).hexdigest()
