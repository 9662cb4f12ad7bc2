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
    """No field can hold a line feed, so joining them with one is unambiguous."""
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
    return sha256(f"{salt}\n{details}".encode(errors="surrogatepass")).hexdigest()


def seal(account: str, details: Mapping[str, str]) -> Sealed:
    salt, text = secrets.token_hex(16), json.dumps(details, ensure_ascii=False, sort_keys=True)
    return Sealed(details_digest(salt, text), account, salt, text)
