"""The ids of debit requests, and what a bank can answer to one."""

from domain.messages import Message

DEBIT_PREFIX = "debit-"
DEBITED, WITHDRAWN, STOPPED_BY_COLLECTOR = "0", "withdrawn", "8"
FAILURES = {
    "1": Message("debit_short_of_funds", "short of funds (資金不足)"),
    "2": Message("debit_no_account", "no such bank account (取引なし)"),
    "3": Message("debit_stopped_by_payer", "stopped by the payer (預金者都合)"),
    "4": Message("debit_no_mandate", "the bank holds no mandate (依頼書なし)"),
    STOPPED_BY_COLLECTOR: Message("debit_stopped_by_you", "stopped by you (委託者都合)"),
    "9": Message("debit_other_reason", "another reason (その他)"),
}


def result_in_words(result: str) -> Message:
    """Why a debit was not made."""
    if result == WITHDRAWN:
        return Message("debit_withdrawn", "the request was withdrawn")
    return FAILURES.get(result) or Message(
        "debit_unknown_result", "result code {result}", result=result
    )
