"""What-if comparisons, and reconciliation with another system. Neither writes anything."""

import os
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from domain.dates import month_of
from domain.errors import LedgerError
from domain.messages import Message
from domain.tariff.schema import Tariff
from ledger.application.base import FilePath, OpenLedger, ids, today
from ledger.comparing.drafts import Request
from ledger.comparing.reconciling import Reconciliation, reconcile
from ledger.comparing.tariffs import Comparison, run_comparison
from ledger.importing.intake import Intake
from ledger.runs.batches import Runner
from ledger.support.progress import Progress, silent
from projections.comparison.changes import Span
from projections.comparison.model_bills import ModelBills, model_bills


class Comparing(OpenLedger):
    """Comparing tariffs, and reconciling bills."""

    def compare(
        self,
        tariffs: FilePath | Tariff | Sequence[FilePath | Tariff],
        *,
        accounts: str | Sequence[str] | None = None,
        replaces: str | Sequence[str] | None = None,
        first: date | None = None,
        last: date | None = None,
        throughout: bool = False,
        encoding: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> Comparison:
        """Re-rates the periods that end from `first` to `last` under drafts, or tariffs by id."""
        span = Span(first or date.min, last or date.max)
        if span.first > span.last:
            raise LedgerError(
                Message(
                    "compared_span_backwards",
                    "The span starts on {first}, after its end on {last}. Swap them.",
                    first=first,
                    last=last,
                )
            )
        named = [tariffs] if isinstance(tariffs, str | os.PathLike | Tariff) else tariffs
        ask = Request(named, ids(accounts), ids(replaces) or (), span, throughout, encoding)
        return run_comparison(Runner(self._store, progress, workers, scheduler), ask)

    def model_bills(self, draft: Tariff, before: Tariff | None = None) -> list[ModelBills]:
        """What typical customers would pay in each season, under a draft and another version."""
        with self._store.view() as view:
            return model_bills(view.catalog, draft, before, month_of(today()))

    def reconcile(
        self, file: FilePath, *, encoding: str | None = None, progress: Progress = silent
    ) -> Reconciliation:
        """Checks another system's bills against ours. Raises Refused, with every bad row."""
        intake = Intake(self.actor, None, False)
        return reconcile(self._store, Path(file), encoding, intake, progress)
