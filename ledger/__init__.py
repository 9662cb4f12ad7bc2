"""gasledger: an event-sourced billing ledger for Japanese gas retailers.

The names in `__all__` are the whole public Python API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from domain.errors import Changed, Held, LedgerError, NotFound, Problem, Refused
from domain.messages import Message

if TYPE_CHECKING:
    from ledger.application import Ledger, quote
    from ledger.application.following import LedgerApplication
    from ledger.tariffs import read_tariff

__all__ = [
    "Changed",
    "Held",
    "Ledger",
    "LedgerApplication",
    "LedgerError",
    "Message",
    "NotFound",
    "Problem",
    "Refused",
    "quote",
    "read_tariff",
]

# Loaded on first use, so that `gasledger --help` does not wait for SQLAlchemy.
_HOMES = {
    "Ledger": "application",
    "LedgerApplication": "application.following",
    "quote": "application",
    "read_tariff": "tariffs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ledger' has no attribute {name!r}")
    return getattr(import_module(f"ledger.{_HOMES[name]}"), name)
