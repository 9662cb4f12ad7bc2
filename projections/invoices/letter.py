"""Who sends a document and who gets it, as that stood when the document was issued."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.debits import changes_of_holder
from domain.catalog.aggregate import DEFAULT_SETTINGS, Catalog
from domain.dates import DAY
from domain.events.base import Details, DetailsErased
from domain.events.catalog import IssuerRecorded, OfficeSettingsRecorded
from domain.events.envelope import Entry
from domain.events.inputs import ContactRecorded, ContractSigned, ContractSucceeded
from projections.read_models.customers import Contact, Customer, contact_on, customer_on
from projections.read_models.source import Source

_WAYS_TO_PAY = ("transfer_to", "debit_day")
_WINDOW = ("address_left", "address_top")


class Office(NamedTuple):
    """The retailer, as one document shows it."""

    issuer: IssuerRecorded | None
    settings: OfficeSettingsRecorded


@dataclass(frozen=True, slots=True)
class Letter:
    """What heads a document. A `corrected` copy has today's parties in place of that day's."""

    document: str
    account: str
    issued_on: date
    office: Office
    holder: Customer
    contact: Contact
    corrected: bool

    @property
    def addressee(self) -> str | None:
        """The name on the envelope."""
        return self.contact.addressee or self.holder.name


class Offices:
    """The catalog and the retailer's records at each position of the log."""

    def __init__(self, source: Source) -> None:
        self._source, self._entries = source, source.catalog_entries()
        self._found: dict[int, Office] = {}

    def _version(self, position: int) -> int:
        return bisect_left(self._entries, position, key=attrgetter("position"))

    def catalog(self, position: int) -> Catalog:
        """The catalog as it stood just before a position."""
        return self._source.catalog_at(self._version(position))

    def corrected(self, position: int) -> Office:
        """The records of then, but with today's issuer and ways to pay."""
        today = self._source.catalog
        ways = {name: getattr(today.settings, name) for name in _WAYS_TO_PAY}
        return Office(today.issuer, self.at(position).settings.model_copy(update=ways))

    def at(self, position: int) -> Office:
        """The records of then. What had never been recorded is the first that was afterwards."""
        version = self._version(position)
        if version not in self._found:
            catalog = self._source.catalog_at(version)
            later = [entry.data for entry in self._entries[version:]]
            issuers = (each for each in later if isinstance(each, IssuerRecorded))
            issuer = catalog.issuer or next(issuers, None)
            self._found[version] = Office(issuer, self._settings(catalog))
        return self._found[version]

    def _settings(self, catalog: Catalog) -> OfficeSettingsRecorded:
        every = [x for x in self._entries if isinstance(x.data, OfficeSettingsRecorded)]
        settings = catalog.settings
        if settings is DEFAULT_SETTINGS and every:
            settings = settings.model_copy(update=vars(every[0].data))
        # The window belongs to the envelopes that are in use now.
        changes = {name: getattr(self._source.catalog.settings, name) for name in _WINDOW}
        for name in _WAYS_TO_PAY:
            first = next((each for each in every if getattr(each.data, name)), None)
            if first and first.originator_version > catalog.version:
                changes[name] = getattr(first.data, name)
        return settings.model_copy(update=changes)


def recipient(
    account: Account, details: Details, held_on: date, sent_on: date
) -> tuple[Customer, Contact]:
    """The holder of `held_on`, and where that same holder is written to on `sent_on`.

    Once supply has ended, a forwarding address counts even before its first day.
    """
    holder = customer_on(account, details, held_on)
    if not account.state.contacts:
        return holder, Contact()
    left = (x.day - DAY for x in changes_of_holder(account, details) if x.day > held_on)
    day = min([date.max if account.closed else sent_on, *left])
    return holder, contact_on(account, details, day)


def completed(letter: Letter, held_on: date, later: Sequence[Entry], details: Details) -> Letter:
    """Gives a letter that has no name, or no address, the first that was recorded afterwards."""
    for given in _given(later, held_on, letter.issued_on, details):
        holder, contact = letter.holder, letter.contact
        if not letter.addressee:
            holder = replace(holder, name=given.get("name"))
            contact = replace(contact, addressee=given.get("addressee"))
        if not (holder.address or contact.mailing_address):
            holder = replace(holder, address=given.get("address"))
            if address := given.get("mailing_address"):
                contact = replace(contact, mailing_address=address, postcode=given.get("postcode"))
        letter = replace(letter, holder=holder, contact=contact)
    return letter


def _given(
    entries: Sequence[Entry], held_on: date, issued_on: date, details: Details
) -> Iterator[dict[str, str]]:
    for entry in entries:
        data = entry.data
        if isinstance(data, DetailsErased):
            return  # whoever is named after an erasure is someone else
        if (
            isinstance(data, ContractSigned)
            or (isinstance(data, ContractSucceeded) and data.day <= held_on)
            or (isinstance(data, ContactRecorded) and data.day <= issued_on)
        ):
            yield details.get(data.personal or "", {})
