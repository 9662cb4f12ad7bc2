"""Which documents go into a file, and in what order."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from domain.errors import LedgerError
from domain.events.documents import account_of
from ledger.store.bulk import chunks
from ledger.store.view import View
from ledger.support.progress import Progress
from projections.invoices.invoice import Invoice, invoices_of
from projections.views.explanation import find_document

# A PDF is built whole in memory.
ACCOUNTS_IN_A_FILE = 20_000


@dataclass(frozen=True, slots=True)
class Printed:
    documents: int
    pages: int
    warnings: tuple[str, ...]


def by_account(documents: Iterable[str], part: int | None) -> dict[str, set[str]]:
    wanted: dict[str, set[str]] = {}
    for document in documents:
        wanted.setdefault(account_of(document), set()).add(document)
    parts = -(-len(wanted) // ACCOUNTS_IN_A_FILE)
    if part is None and parts > 1:
        raise LedgerError(
            f"These documents go to {len(wanted):,} accounts, and one file holds "
            f"{ACCOUNTS_IN_A_FILE:,}. Write {parts} files, with --part 1 to --part {parts}."
        )
    if part is not None and not 1 <= part <= parts:
        raise LedgerError(f"There is no part {part}: the last is {parts}.")
    first = ((part or 1) - 1) * ACCOUNTS_IN_A_FILE
    return {number: wanted[number] for number in sorted(wanted)[first:][:ACCOUNTS_IN_A_FILE]}


def invoices(view: View, wanted: dict[str, set[str]], progress: Progress) -> Iterator[Invoice]:
    """By account and then in order of issue, so that one customer's papers lie together."""
    done = 0
    for numbers in chunks(wanted, 100):
        details, missing = view.details(numbers), set().union(*(wanted[n] for n in numbers))
        for account in view.replay_each(numbers):
            for ids, invoice in invoices_of(view, account, details, wanted[account.account_id]):
                missing -= ids
                yield invoice
        if missing:
            find_document(view, min(missing))  # raises, and says where the ids are listed
        done += len(numbers)
        progress("Printing", done, len(wanted))
