"""A report's filters, from the query. The console and the API name them alike."""

from typing import Annotated

from fastapi import Depends

from ledger.application.inputs import iso_moment, parse_account, parse_date, parse_month
from ledger.application.report_list import parse_total
from ledger.application.reporting import Selection
from ledger.web.forms import parsed


def _selection(
    as_known_at: str = "",
    month_from: str = "",
    month_to: str = "",
    tariff: str = "",
    account: str = "",
    on: str = "",
    by: str = "",
    entry: str = "",
    date_from: str = "",
    date_to: str = "",
    amount_from: str = "",
    amount_to: str = "",
) -> Selection:
    return Selection(
        as_known_at=iso_moment(as_known_at) or None,
        month_from=parsed("month_from", parse_month, month_from) if month_from else None,
        month_to=parsed("month_to", parse_month, month_to) if month_to else None,
        tariff=tariff or None,
        account=parsed("account", parse_account, account) if account else None,
        on=parsed("on", parse_date, on) if on else None,
        by=by or None,
        entry=entry or None,
        date_from=parsed("date_from", parse_date, date_from) if date_from else None,
        date_to=parsed("date_to", parse_date, date_to) if date_to else None,
        amount_from=parsed("amount_from", parse_total, amount_from) if amount_from else None,
        amount_to=parsed("amount_to", parse_total, amount_to) if amount_to else None,
    )


Selected = Annotated[Selection, Depends(_selection)]
