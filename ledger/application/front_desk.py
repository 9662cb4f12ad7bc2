"""What a clerk looks at first: how an account stands, and how far the month has come."""

from datetime import date

from domain.dates import JAPAN
from ledger.application.base import OpenLedger, today
from ledger.store.store import Moment
from projections.browsing.routine import Routine, routine
from projections.views.profile import Profile, profile

__all__ = ["FrontDesk", "Profile", "Routine"]


class FrontDesk(OpenLedger):
    """An account's profile, and the state of the office's routine."""

    def profile(
        self, account: str, *, on: date | None = None, as_known_at: Moment | None = None
    ) -> Profile:
        """An account's contact, meter, tariff, discounts and way of paying, as they stand."""
        with self._store.view(as_known_at) as view:
            then = today() if as_known_at is None else view.recorded_at.astimezone(JAPAN).date()
            return profile(view, account, on or then)

    def routine(self) -> Routine:
        """What has been set up, and when each step of a month was last done."""
        with self._store.view() as view:
            return routine(view)
