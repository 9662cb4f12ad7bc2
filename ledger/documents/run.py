"""A print run: batches of accounts are drawn here or by workers, and written to files in order."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from domain.account.aggregate import Account
from domain.dates import first_day, month_of
from domain.events.documents import bill_id
from domain.events.envelope import Entry
from domain.events.inputs import PastBillRecorded
from domain.messages import phrase
from ledger.documents.pdf_file import DrawnDocument
from ledger.documents.printed import Printed, all_printed
from ledger.documents.printing import draw, write_pdf
from ledger.documents.selection import Selection, Wanted, no_document, past_bill
from ledger.runs.batches import Runner
from ledger.store.view import View
from ledger.support.safe_files import replacing
from projections.invoices.papers import Paper, Papers
from projections.read_models.source import HISTORY, Start

ACCOUNTS_A_BATCH = 500


@dataclass(frozen=True, slots=True)
class Drawing:
    """The job that draws the documents of a batch: for each account, in order of issue."""

    selection: Selection
    corrected: bool

    def __call__(self, view: View, account_ids: Sequence[str]) -> list[list[DrawnDocument]]:
        wanted = self.selection.wanted(view, account_ids)
        months = {month_of(end) for each in wanted.values() for end in each.values() if end}
        papers = Papers(view, account_ids, months, self.corrected)

        def read(account: Account, entries: list[Entry]) -> list[Paper]:
            found, missing = papers.issued(account, entries, wanted[account.account_id])
            if missing:
                past = account.history.standing(PastBillRecorded)
                is_past = min(missing) in (bill_id(account.account_id, x.day) for x in past)
                raise (past_bill if is_past else no_document)(min(missing))
            return found

        by_start: dict[Start, list[str]] = {}
        for account_id, documents in wanted.items():
            by_start.setdefault(_start_for(documents), []).append(account_id)
        found = {
            account.account_id: each
            for start, some in by_start.items()
            for account, each in view.work_through(some, read, start)
        }
        return [[draw(paper) for paper in found[account_id]] for account_id in account_ids]


def _start_for(documents: Wanted) -> Start:
    """The month's first day stands for all its days, so that a batch is loaded together."""
    ends = [end for end in documents.values() if end]
    return Start(before=first_day(month_of(min(ends)))) if ends else HISTORY


def write_files(
    runner: Runner, job: Drawing, files: Sequence[Sequence[str]], path: Path, position: int
) -> Printed:
    """Writes each file's accounts. Several files are numbered: run-1.pdf, run-2.pdf and so on."""
    account_ids = [account_id for each in files for account_id in each]
    if len(files) == 1 or (path.exists() and not path.is_file()):  # a pipe takes one file
        named = {path: len(account_ids)}
    else:
        digits = len(str(len(files)))
        named = {
            path.with_stem(f"{path.stem}-{place:0{digits}}"): len(each)
            for place, each in enumerate(files, 1)
        }

    def by_account() -> Generator[list[DrawnDocument], None, None]:
        stage = phrase("Printing")
        for _, drawn in runner.map(
            stage, job, only=account_ids, size=ACCOUNTS_A_BATCH, position=position
        ):
            yield from drawn

    def written() -> Iterator[tuple[str, Printed]]:
        with closing(by_account()) as accounts:
            for name, count in named.items():
                with replacing(name) as file:
                    printed = write_pdf(chain.from_iterable(islice(accounts, count)), file)
                yield str(name), printed
            next(accounts, None)  # lets the run report its end

    return all_printed(written())
