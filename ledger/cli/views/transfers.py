"""Bank transfers: what a statement brought, and the money that waits."""

from collections.abc import Sequence

from domain.messages import Message, joined, phrase, term
from ledger.application.transfers import (
    GROUND_NAMES,
    TRANSFER_STATUS_NAMES,
    Suggestion,
    Transfer,
    TransferChange,
    TransferImport,
)
from ledger.cli.screen import LIST_LIMIT, command, print_table, say, warn


def show_transfer_import(done: TransferImport, db: str | None) -> None:
    """What a statement's new lines came to."""
    if done.details:
        _table(done.details[:LIST_LIMIT])
    figures = [
        (phrase("New transfers"), done.recorded, done.total),
        (phrase("Matched"), done.matched, done.matched_total),
        (phrase("Unmatched"), done.unmatched, done.unmatched_total),
        (phrase("Cancelled by the bank"), done.cancelled, done.cancelled_total),
    ]
    for place, (what, count, total) in enumerate(figures):
        if count or not place:
            say(phrase("{what}: {count:,} ({total:,} yen)", what=what, count=count, total=total))
    if done.skipped:
        say(phrase("Already recorded, and skipped: {count:,}.", count=done.skipped))
    if done.dry_run:
        say(phrase("Dry run: nothing was recorded."))
    elif done.unmatched:
        say(
            phrase(
                "To see whose the rest may be: {command}",
                command=command("transfers", "list", db=db),
            )
        )


def show_transfers(transfers: Sequence[Transfer], everything: bool) -> None:
    """Transfers as a table, with the sum that waits and any doubts."""
    if not transfers:
        say(phrase("No transfer is recorded.") if everything else phrase("No money is unmatched."))
        return
    _table(transfers)
    say(phrase("Unmatched among these: {total:,} yen.", total=sum(x.waiting for x in transfers)))
    warn([joined([each.transfer, each.doubt], ": ") for each in transfers if each.doubt])


def show_transfer_change(done: TransferChange) -> None:
    """A transfer as it now stands, or would."""
    _table([done.transfer])
    if done.dry_run:
        say(phrase("Dry run: nothing was recorded."))


def _table(transfers: Sequence[Transfer]) -> None:
    print_table(
        [
            term("heading", "transfer"),
            term("heading", "received on"),
            term("transfer", "yen"),
            term("heading", "payer"),
            term("heading", "status"),
            term("heading", "account"),
        ],
        [
            [
                x.transfer,
                x.received_on,
                x.amount,
                _payer(x),
                TRANSFER_STATUS_NAMES[x.status],
                _whose(x),
            ]
            for x in transfers
        ],
    )


def _payer(transfer: Transfer) -> str:
    payer, note = transfer.payer or "", transfer.note or ""
    words = [transfer.payer_code, None if payer in note else payer, note]
    return " ".join(filter(None, words))


def _whose(transfer: Transfer) -> Message:
    parts: list[str] = [
        x.account if x.amount == transfer.amount else f"{x.account}={x.amount}"
        for x in transfer.assigned
    ]
    if 0 < transfer.waiting < transfer.amount:
        parts.append(phrase("{amount:,} yen unmatched", amount=transfer.waiting))
    if transfer.matched_by:
        parts.append(phrase("by {ground}", ground=GROUND_NAMES[transfer.matched_by]))
    return joined([*parts, *map(_suggested, transfer.suggestions)], "; ")


def _suggested(each: Suggestion) -> Message:
    return phrase(
        "perhaps {who} ({grounds})",
        who=" ".join(filter(None, [each.account, each.name])),
        grounds=joined(GROUND_NAMES[ground] for ground in each.grounds),
    )
