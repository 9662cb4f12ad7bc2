"""The lines of each debit request, summed by what became of them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from sqlalchemy import ColumnElement, Connection, case, exists, func, select

from domain.events.debit_results import DEBIT_PREFIX
from projections.read_models.rows import Row
from projections.read_models.tables import debit_failures, debit_requests, debit_totals, postings

# The outcomes besides a failure's result code.
PAID, UNANSWERED = "paid", "unanswered"
_LINE, _FAILURE = debit_requests.c, debit_failures.c
# These two are about a line of `debit_requests`.
ITS_POSTINGS = (postings.c.account == _LINE.account, postings.c.document == _LINE.request)
LAST_FAILURE = (
    select(_FAILURE.result)
    .where(_FAILURE.request == _LINE.request, _FAILURE.account == _LINE.account)
    .order_by(_FAILURE.position.desc())
    .limit(1)
    .scalar_subquery()
)
_OUTCOME = case(
    (exists().where(*ITS_POSTINGS, postings.c.kind == "payment"), PAID),
    else_=func.coalesce(LAST_FAILURE, UNANSWERED),
).label("outcome")
_ACCOUNT, _DOCUMENT = map(postings.c.keys().index, ("account", "document"))
_AMOUNT = _LINE.keys().index("amount")
_AT_ONCE = 2000


class DebitMoves:
    """What some new rows add to `debit_totals`. Make it before they are inserted."""

    def __init__(self, connection: Connection, rows: Mapping[str, Sequence[Row]]) -> None:
        self._connection, self._asked = connection, rows.get(debit_requests.name, ())
        self._answered: dict[str, set[str]] = defaultdict(set)
        for request, account, *_ in rows.get(debit_failures.name, ()):
            self._answered[request].add(account)
        for row in rows.get(postings.name, ()):
            if row[_DOCUMENT].startswith(DEBIT_PREFIX):
                self._answered[row[_DOCUMENT]].add(row[_ACCOUNT])
        self._before = list(self._answered_lines())

    def rows(self) -> list[Row]:
        """The rows to add, once the others are inserted."""
        moves = [
            (request, outcome, -count, -amount) for request, outcome, count, amount in self._before
        ]
        moves += self._answered_lines()
        moves += [
            (row[0], UNANSWERED, 1, row[_AMOUNT])
            for row in self._asked
            if row[1] not in self._answered.get(row[0], ())
        ]
        counts, amounts = Counter[Row](), Counter[Row]()
        for request, outcome, count, amount in moves:
            counts[request, outcome] += count
            amounts[request, outcome] += amount
        return [(*key, count, amounts[key]) for key, count in counts.items()]

    def _answered_lines(self) -> Iterator[Row]:
        for request, accounts in self._answered.items():
            listed = list(accounts)
            for at in range(0, len(listed), _AT_ONCE):
                some = _LINE.account.in_(listed[at : at + _AT_ONCE])
                yield from _summed(self._connection, _LINE.request == request, some)


def _summed(connection: Connection, *where: ColumnElement[bool]) -> Iterable[Row]:
    lines = select(_LINE.request, _OUTCOME, _LINE.amount).where(*where).subquery()
    keys = (lines.c.request, lines.c.outcome)
    sums = select(*keys, func.count(), func.sum(lines.c.amount)).group_by(*keys)
    return [(*row[:3], int(row[3])) for row in connection.execute(sums)]


def debit_totals_agree(connection: Connection, requests: Collection[str] | None) -> bool:
    """Are the totals of these requests, or with None of all, the sums of their lines?"""
    stored, lines = select(debit_totals), []
    if requests is not None:
        stored = stored.where(debit_totals.c.request.in_(requests))
        lines.append(_LINE.request.in_(requests))
    return set(map(tuple, connection.execute(stored))) == set(_summed(connection, *lines))
