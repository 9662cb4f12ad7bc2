"""The reports that there are, and the month on which a long one opens."""

from domain.dates import Month
from ledger.application.reporting import Reporting
from projections.reports import REPORTS, Column, Filters, Report, report_named

__all__ = ["REPORTS", "Column", "Filters", "Report", "opening_month", "report_named"]


def opening_month(ledger: Reporting, report: Report) -> Month | None:
    """The latest month with rows, for a report that is read a month at a time. Otherwise None."""
    if report.name == "bills":
        # The summary names the same months, without reading every bill.
        rows = [row for row in ledger.report("revenue", by="use") if row["billed"]]
    elif report.name == "journal":
        rows = ledger.report("journal")
    else:
        return None
    return max((row["month"] for row in rows), default=None)
