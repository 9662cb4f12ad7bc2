"""The one rule for an account id whose leading zeros a spreadsheet has dropped."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, Connection, func, select

from ledger.store.bulk import chunks
from projections.read_models.tables import accounts

_IDS_AT_ONCE = 900


class PaddedIds:
    """The accounts whose ids begin with a zero. `where` narrows them."""

    def __init__(self, connection: Connection, *where: ColumnElement[bool]) -> None:
        self._connection, self._where = connection, where
        self._widths: list[int] | None = None

    def twins(self, ids: Iterable[str]) -> dict[str, str]:
        """For each of these ids, the account that has the same id with more zeros, if any."""
        found: dict[str, str] = {}
        for some in chunks(ids, _IDS_AT_ONCE):
            for width in self._widths_in_use():
                if short := {each.rjust(width, "0"): each for each in some if len(each) < width}:
                    query = select(accounts.c.account).where(accounts.c.account.in_(short))
                    for twin in self._connection.execute(query.where(*self._where)).scalars():
                        found.setdefault(short[twin], twin)
        return found

    def _widths_in_use(self) -> list[int]:
        if self._widths is None:
            padded = (accounts.c.account >= "0", accounts.c.account < "1", *self._where)
            widths = select(func.length(accounts.c.account)).where(*padded).distinct()
            self._widths = sorted(self._connection.execute(widths).scalars())
        return self._widths


def padded_twins(connection: Connection, ids: Iterable[str]) -> dict[str, str]:
    """As `PaddedIds.twins`, for one look among all accounts."""
    return PaddedIds(connection).twins(ids)
