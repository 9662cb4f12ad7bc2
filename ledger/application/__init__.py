"""The application. The command line, the console and the HTTP API all call these methods."""

from ledger.application.access import Access
from ledger.application.browsing import Browsing
from ledger.application.collecting import Collecting
from ledger.application.comparing import Comparing
from ledger.application.invoicing import Invoicing
from ledger.application.issuing import Issuing
from ledger.application.keeping import Keeping
from ledger.application.reading import Reading, quote
from ledger.application.recording import Recording
from ledger.application.reporting import Reporting

__all__ = ["Ledger", "quote"]


class Ledger(
    Recording,
    Issuing,
    Reading,
    Reporting,
    Invoicing,
    Collecting,
    Comparing,
    Keeping,
    Browsing,
    Access,
):
    """One open ledger: a SQLite file's path, or a postgresql:// URL. Threads may share it."""
