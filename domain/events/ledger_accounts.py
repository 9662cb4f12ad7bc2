"""The ledger accounts (勘定科目) of the journal, with the titles that they have unless set."""

from typing import Literal

from domain.messages import Message, term

LedgerAccount = Literal[
    "receivables",
    "gas_sales",
    "sales_allowances",
    "output_tax",
    "interest_income",
    "cash",
    "bad_debts",
    "other_sales",
    "bad_debts_recovered",
    "takeover_clearing",
    "unmatched_money",
    "subsidy_receivable",
    "subsidy_income",
]
USUAL_TITLES: dict[LedgerAccount, Message] = {
    "receivables": term("ledger account", "receivables"),
    "gas_sales": term("ledger account", "gas sales"),
    "sales_allowances": term("ledger account", "sales allowances"),
    "output_tax": term("ledger account", "output tax"),
    "interest_income": term("ledger account", "interest income"),
    "cash": term("ledger account", "cash"),
    "bad_debts": term("ledger account", "bad debts"),
    "other_sales": term("ledger account", "other sales"),
    "bad_debts_recovered": term("ledger account", "bad debts recovered"),
    "takeover_clearing": term("ledger account", "takeover clearing"),
    "unmatched_money": term("ledger account", "unmatched money"),
    "subsidy_receivable": term("ledger account", "subsidy receivable"),
    "subsidy_income": term("ledger account", "subsidy income"),
}
