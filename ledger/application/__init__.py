"""The application. The command line, the console and the HTTP API all call these methods."""

from ledger.application.access import Access
from ledger.application.auditing import Auditing
from ledger.application.billing import Billing
from ledger.application.browsing import Browsing
from ledger.application.collecting import Collecting
from ledger.application.comparing import Comparing
from ledger.application.invoicing import Invoicing
from ledger.application.recording import Recording
from ledger.application.reporting import Reporting
from ledger.application.viewing import Viewing, quote

__all__ = ["Ledger", "quote"]


class Ledger(
    Recording,
    Billing,
    Viewing,
    Reporting,
    Invoicing,
    Collecting,
    Comparing,
    Auditing,
    Browsing,
    Access,
):
    """One open ledger: a SQLite file's path, or a postgresql:// URL. Threads may share it."""
