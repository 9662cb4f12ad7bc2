"""The reports that there are, for the command and the web to list and to check filters against."""

from ledger.application.reporting import YAYOI, check_format, filters_of
from ledger.files.numbers import parse_total
from projections.reports import REPORTS, Column, Filters, Report, report_named

__all__ = [
    "REPORTS",
    "YAYOI",
    "Column",
    "Filters",
    "Report",
    "check_format",
    "filters_of",
    "parse_total",
    "report_named",
]
