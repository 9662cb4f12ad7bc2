"""The reports. The command line, the console and the HTTP API all read these."""

from domain.errors import NotFound, choose_from
from domain.messages import Message
from projections.reports.accrual import ACCRUAL
from projections.reports.aging import AGING
from projections.reports.balances import BALANCES
from projections.reports.bills import BILLS
from projections.reports.corrections import CORRECTIONS
from projections.reports.definition import Column, Filters, Report
from projections.reports.eligibility import ELIGIBILITY
from projections.reports.journal import JOURNAL
from projections.reports.late_charges import LATE_CHARGES
from projections.reports.postings import POSTINGS
from projections.reports.receivables import RECEIVABLES
from projections.reports.reminders import REMINDERS
from projections.reports.revenue import DISCOUNTS, REVENUE, TAX
from projections.reports.settlements import SETTLEMENTS, WAIVERS
from projections.reports.subsidy import SUBSIDY
from projections.reports.unbilled import UNBILLED
from projections.reports.unit_prices import UNIT_PRICES
from projections.reports.unmatched import UNMATCHED

__all__ = ["REPORTS", "Column", "Filters", "Report", "report_named"]

REPORTS: dict[str, Report] = {
    report.name: report
    for report in (
        BILLS,
        SETTLEMENTS,
        WAIVERS,
        LATE_CHARGES,
        BALANCES,
        AGING,
        REVENUE,
        TAX,
        DISCOUNTS,
        SUBSIDY,
        JOURNAL,
        UNBILLED,
        ELIGIBILITY,
        UNIT_PRICES,
        RECEIVABLES,
        POSTINGS,
        ACCRUAL,
        UNMATCHED,
        REMINDERS,
        CORRECTIONS,
    )
}


def report_named(name: str) -> Report:
    """Raises NotFound for an unknown name."""
    if name not in REPORTS:
        raise NotFound(
            Message(
                "no_such_report",
                "There is no report {name}. {remedy}",
                name=name[:40],
                remedy=choose_from(name[:40], REPORTS),
            )
        )
    return REPORTS[name]
