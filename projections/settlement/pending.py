"""What a settlement that is not yet issued would do, for those who are about to collect."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.late_charging import late_charges_due
from domain.catalog.aggregate import Catalog
from domain.messages import Message, sentences
from projections.settlement.differences import differences


class Pending(NamedTuple):
    """The amounts that `settle` would issue, or why it is `held` and they cannot be known."""

    held: Message | None = None
    amounts: Sequence[int] = ()


def pending(account: Account, catalog: Catalog, day: date) -> Pending:
    """What settling an account on a day would do. It records nothing."""
    if account.unsettled_from is None:
        return Pending()
    found = differences(account, catalog, day)
    if found.may_fall:
        return Pending(
            Message(
                "debit_awaits_takeover",
                "its past bills await `takeover confirm`, and its settlement is held until then",
            )
        )
    if holds := [*found.needs, *found.rollovers]:
        return Pending(
            Message(
                "debit_settlement_held", "its settlement is held: {cause}", cause=sentences(*holds)
            )
        )
    late = late_charges_due(
        account, catalog, day, pending=found.lines, whole=True, only_charged=True
    )
    return Pending(None, [*(x.amount for x in found.lines), *(x.amount for x in late)])
