"""The retailer: who issues the invoices, and its settings."""

from domain.events.catalog import IssuerRecorded, OfficeSettingsRecorded
from ledger.application.base import OpenLedger
from ledger.documents.settings import SETTING_NAMES, changed_settings

__all__ = ["SETTING_NAMES", "Settings"]


class Settings(OpenLedger):
    """The issuer and the settings. Each change is an event, so a reprint knows those of its day."""

    def issuer(self) -> IssuerRecorded | None:
        """Who issues the invoices, if that is recorded."""
        with self._store.view() as view:
            return view.catalog.issuer

    def set_issuer(
        self,
        name: str,
        registration_number: str,
        *,
        address: str | None = None,
        phone: str | None = None,
        dry_run: bool = False,
    ) -> IssuerRecorded:
        """Records the issuer in place of the whole earlier record. The same again is no event."""
        from ledger.documents.issuer import checked_issuer

        issuer = checked_issuer(name, registration_number, address, phone)
        if not dry_run:
            with self._store.writer() as writer:
                if writer.catalog.issuer != issuer:
                    catalog = writer.draft_catalog()
                    catalog.record(issuer, self._origin())
                    writer.save_catalog(catalog)
        return issuer

    def settings(self) -> OfficeSettingsRecorded:
        """How bills are printed, when reminders go out, and the titles of ledger accounts."""
        with self._store.view() as view:
            return view.catalog.settings

    def set_settings(self, *, dry_run: bool = False, **changes: object) -> OfficeSettingsRecorded:
        """Changes the settings that are named, and returns them all. None restores a default.

        `titles` is a mapping, and changes only the ledger accounts in it. Raises Refused.
        """
        if dry_run:
            return changed_settings(self.settings(), changes)
        with self._store.writer() as writer:
            settings = changed_settings(writer.catalog.settings, changes)
            if settings != writer.catalog.settings:
                catalog = writer.draft_catalog()
                catalog.record(settings, self._origin())
                writer.save_catalog(catalog)
        return settings
