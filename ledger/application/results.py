"""The types of what the application returns, for the command and the web to name."""

from ledger.bank.requesting import DebitRun
from ledger.bank.requests import DebitRequest
from ledger.bank.results import DebitResult
from ledger.comparing.reconciling import Reconciliation
from ledger.comparing.tariffs import Case
from ledger.importing.intake import Imported
from ledger.runs.billing import BillingRun
from ledger.runs.settling import SettlementRun
from ledger.runs.takeover import TakeoverCheck, TakeoverRun
from ledger.store.database import StorageError
from projections.browsing.account_search import Found, Only
from projections.comparison.plans import Choice, Plan
from projections.comparison.reconciliation import Difference
from projections.read_models.posting_kinds import POSTING_KINDS
from projections.views.explanation import Explanation, SettlementExplanation, Working
from projections.views.statement import ContractSummary, Statement
from projections.views.timeline import LoggedEvent

__all__ = [
    "POSTING_KINDS",
    "BillingRun",
    "Case",
    "Choice",
    "ContractSummary",
    "DebitRequest",
    "DebitResult",
    "DebitRun",
    "Difference",
    "Explanation",
    "Found",
    "Imported",
    "LoggedEvent",
    "Only",
    "Plan",
    "Reconciliation",
    "SettlementExplanation",
    "SettlementRun",
    "Statement",
    "StorageError",
    "TakeoverCheck",
    "TakeoverRun",
    "Working",
]
