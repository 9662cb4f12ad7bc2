"""The console's own wording of the messages whose remedy names a command or an option."""

from typing import Any

from domain.messages import JOINED, Message, joined, term

# By the message's code, or by its template if it has none. Each is filled with that one's values.
IN_THE_CONSOLE: dict[str, Message] = {
    "past_bill_after_ours": term(
        "console",
        "This ledger has issued the bill {bill}, and past bills come before its own. To compare "
        "the two systems' bills, use Reconcile.",
    ),
    "tariff_missing": term("console", "Publish the tariff {tariff}, under Tariffs."),
    "implausible_rollover": term(
        "console",
        "Implausible usage: {reason} If the dial did roll over, bill this account by itself.",
    ),
    "past_bills_unconfirmed": term(
        "console",
        "It has past bills that can be priced and are not confirmed. Check and confirm them "
        "under Takeover.",
    ),
    "no_document": term(
        "console", "There is no bill or settlement {document}{when}. The account's page lists them."
    ),
    "transfer_is_cancelled": term(
        "console",
        "{transfer} was cancelled, so there is no money to move. If that is wrong, undo it under "
        "Bank transfers first.",
    ),
    "transfer_not_waiting": term(
        "console",
        "Nothing of {transfer} is unmatched. To change what was done with it, undo that first.",
    ),
    "no_share": term("console", "Account {account} has no part of {transfer}."),
    "no_collector": term(
        "console", "Your own bank details are not recorded. Record them under Direct debits."
    ),
    "no_collector_of_bank": term("console", "Bank {bank} has no collector of its own."),
    "bank_needed": term(
        "console", "Each of your banks takes only its own customers. Choose one: {banks}."
    ),
    "debit_awaits_takeover": term(
        "console", "its past bills are not confirmed, and its settlement is held until then"
    ),
    "result_without_request": term(
        "console", "No request has the debit date {day} (MMDD). Check that this is the right file."
    ),
    "result_of_withdrawn": term(
        "console",
        "This answers {request}, which was withdrawn. If it reached the bank after all, choose "
        "that request, and refund whoever has paid twice.",
    ),
    "result_fits_several": term(
        "console",
        "This fits {requests} alike, and may be an old file. Check when the bank sent it, and "
        "choose its request.",
    ),
    "reference_of_a_receipt": term(
        "console",
        "This is money from a bank's statement. Give it to another account under Bank transfers.",
    ),
    "no_such_transfer": term("console", "There is no transfer {transfer}."),
    "bank_details_altered": term(
        "console",
        "The details of account {account} were altered outside the ledger. Verify it under "
        "Audit, and restore a backup.",
    ),
    "no_such_request": term("console", "There is no debit request {request}."),
    "not_a_statement_layout": term(
        "console", "The layout {name} is not for a bank's statement. Use it under Import."
    ),
    "printed_without_issuer": term(
        "console",
        "No issuer is recorded, so this is not a qualified invoice. Record one under Company.",
    ),
    "read_as_euc": term("console", "Read as EUC-JP. If that is wrong, choose the encoding."),
    "name_the_encoding": term("console", "Save it as UTF-8, or choose its encoding."),
    "ambiguous_encoding": term(
        "console",
        "The encoding is ambiguous: Shift_JIS gives “{shift_jis}” and EUC-JP gives “{euc}”. "
        "Choose the encoding.",
    ),
    "is_a_bank_statement": term(
        "console", "This is a bank's statement or transfer notice. Import it under Bank transfers."
    ),
    "is_a_debit_file": term(
        "console", "This is a bank's direct-debit file. Import it under Direct debits."
    ),
    "layout_not_used": term(
        "console",
        "The layout {name} was not used, as it does not name every column. To use it, choose it.",
    ),
    "header_fits_several_layouts": term(
        "console", "The header fits the layouts {names} alike. Choose one."
    ),
    "reading_takes_other_meters_place": term(
        "console",
        "It takes the place of meter {meter}. To add a second meter instead, do not make this a "
        "correction.",
    ),
    "not_a_payment": term("console", "Position {position} holds no payment."),
    "not_an_input": term(
        "console",
        "Position {position} holds a {event}, and only inputs can be withdrawn. Correct the "
        "input behind it, and then settle.",
    ),
    "replacing_needs_correct": term(
        "console",
        "Replacing an input is a correction. Tick “Correct recorded values” and give a reason.",
    ),
    "replaces_another_input": term(
        "console",
        "Position {position} holds another input. The account's timeline shows the right position.",
    ),
    "row_names_no_tariff": term(
        "console", "There is no such tariff. {remedy} Publish a new tariff first, under Tariffs."
    ),
    "no_reminder_to_print": term("console", "No reminder was issued on {day}."),
    "no_payment_for_receipt": term("console", "Account {account} has no payment {reference}."),
    "no_document_to_print": term(
        "console", "There is no bill or settlement {document}. The account's page lists them."
    ),
    "nothing_to_print": term("console", "Nothing was issued{month}{day}."),
    "reminder_awaits_settlement": term(
        "console", "a pending settlement would lower one of its bills, so settle it first"
    ),
    "token_without_trace": term(
        "console",
        "The token of {name} was added or altered outside the ledger. Rebuilding revokes it.",
    ),
    "Run `rebuild`.": term("console", "Rebuild the figures."),
    "no_such_token": term("console", "Nobody named {name} has access."),
    "correct_to_replace": term(
        "console", "To correct it, tick “Correct recorded values” and give a reason."
    ),
    "revise_or_correct": term(
        "console",
        "Give a revision a later start. To put a misprint right, tick “Correct recorded values” "
        "and give a reason.",
    ),
    "start_a_layout": term("console", "To say once how this file is read, make a layout for it."),
    "Start one with `layout draft FILE`.": term("console", "Make one under File layouts."),
    "The request is recorded: run `debit file {request}`.": term(
        "console", "The request {request} is recorded: download its file again."
    ),
}


def for_the_console(message: Message) -> Message:
    """The same message, with every part that names a command reworded."""
    values = {name: _within(each) for name, each in message.values.items()}
    other = IN_THE_CONSOLE.get(message.code or message.template)
    if other and message.template != JOINED:
        return Message.restored(other.format_map(values), other.code, other.template, values)
    if all(values[name] is each for name, each in message.values.items()):
        return message
    if message.template == JOINED:
        return joined(values["parts"], values["separator"])
    return Message.restored(
        message.template.format_map(values), message.code, message.template, values
    )


def _within(value: Any) -> Any:
    if isinstance(value, Message):
        return for_the_console(value)
    if type(value) is tuple:
        parts = tuple(map(_within, value))
        return value if all(a is b for a, b in zip(parts, value, strict=True)) else parts
    return value
