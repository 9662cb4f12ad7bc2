"""The application. The command line, the console and the HTTP API all call these methods."""

from ledger.application.access import Access
from ledger.application.auditing import Auditing
from ledger.application.billing import Billing
from ledger.application.browsing import Browsing
from ledger.application.closing import Closing
from ledger.application.collecting import Collecting
from ledger.application.comparing import Comparing
from ledger.application.following import Following
from ledger.application.front_desk import FrontDesk
from ledger.application.invoicing import Invoicing
from ledger.application.layouts import Layouts
from ledger.application.recording import Recording
from ledger.application.reminding import Reminding
from ledger.application.reporting import Reporting
from ledger.application.settings import Settings
from ledger.application.taking_over import TakingOver
from ledger.application.transfers import Transfers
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
    Closing,
    Following,
    FrontDesk,
    Reminding,
    Settings,
    TakingOver,
    Transfers,
    Access,
    Layouts,
):
    """One open ledger: a SQLite file's path, or a postgresql:// URL. Threads may share it."""
