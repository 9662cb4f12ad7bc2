"""An account's statement."""

from domain.messages import Message, Name, joined, phrase, sentences, term
from ledger.application.results import POSTING_KINDS, ContractSummary, Statement
from ledger.cli.screen import print_table, say, titled
from ledger.output.counts import counted, yen
from ledger.output.titles import CONTRACT_ENDS

_TARIFF = term("heading", "tariff")
_STAGES = {
    "reminder": term("statement", "reminder"),
    "first_notice": term("statement", "first notice of a supply stop"),
    "second_notice": term("statement", "second notice of a supply stop"),
}


def show_statement(found: Statement) -> None:
    """An account's contracts, bills, movements of money and balance."""
    who = [
        phrase("Account {account}", account=found.account),
        found.name,
        found.address,
        found.supply_point,
        phrase("(closed)") if found.closed else None,
    ]
    say(joined(filter(None, who), "  "))
    say()
    _show_contracts(found)
    has_money = any(each.kind != "bill" for each in found.movements)
    for shown, show in (
        (found.past_bills, _show_past_bills),
        (found.bills, _show_bills),
        (found.charges, _show_charges),
        (has_money, _show_movements),
        (found.paid, _show_paid),
        (has_money and found.open_items, _show_open_items),
        (found.reminders, _show_reminders),
    ):
        if shown:
            say()
            show(found)
    say()
    say(
        phrase(
            "Balance: {balance}, as known at position {position}.",
            balance=sentences(yen(found.balance), phrase("(credit)") if found.credit else None),
            position=found.position,
        )
    )
    if found.written_off:
        say(phrase("Written off, and not in the balance: {amount}.", amount=yen(found.written_off)))
    if found.unsettled or found.unsettled_periods:
        say(
            phrase(
                "Not yet settled: {amount:+,} yen over {periods}. Run `settle`.",
                amount=found.unsettled or 0,
                periods=counted(found.unsettled_periods, "period"),
            )
        )
    for need in found.needs:
        say(phrase("Held: {need}", need=need))


def _show_contracts(found: Statement) -> None:
    print_table(
        [
            term("heading", "accepted"),
            _TARIFF,
            term("heading", "class"),
            term("heading", "starts"),
            term("heading", "term"),
            term("heading", "ended"),
        ],
        [
            [
                each.accepted_on,
                Name("tariff", each.tariff),
                each.tariff_class,
                each.starts_on,
                _term(each),
                _end(each),
            ]
            for each in found.contracts
        ],
    )
    for discount in found.discounts:
        say(
            phrase(
                "Discount {discount}, accepted {day}",
                discount=Name("discount", discount.discount),
                day=discount.accepted_on,
            )
        )
    for fact in found.facts:
        say(
            phrase(
                "Fact {fact} is {value} since {since}, learned {learned_on}",
                fact=Name("fact", fact.fact),
                value=Name("value", fact.value, fact.fact),
                since=fact.since,
                learned_on=fact.learned_on,
            )
        )


def _term(contract: ContractSummary) -> Message | None:
    if not (current := contract.term):
        return None
    if current.ends_with_reading:
        end = phrase("to the reading of {month}", month=current.ends)
    else:
        end = phrase("to the end of {month}", month=current.ends)
    renewed = phrase("renewed {times}", times=counted(current.renewals, "time"))
    return joined([end, renewed]) if current.renewals else end


def _end(contract: ContractSummary) -> Message | None:
    if not contract.ended:
        return None
    how = titled(contract.ended.replace("_", " "), CONTRACT_ENDS[contract.ended])
    return phrase("{day} {how}", day=str(contract.ended_on), how=how)


def _show_bills(found: Statement) -> None:
    print_table(
        [
            term("heading", "bill"),
            term("heading", "from"),
            "m³",
            _TARIFF,
            term("heading", "discount"),
            term("heading", "total"),
            term("heading", "settled"),
            term("heading", "due"),
            term("heading", "open"),
        ],
        [
            [
                bill.bill,
                bill.period_start,
                phrase("{usage} est.", usage=bill.usage) if bill.estimated else str(bill.usage),
                Name("tariff", bill.tariff),
                joined(Name("discount", each, bill.tariff) for each in bill.discounts),
                bill.total,
                bill.settled or None,
                max(bill.due_on, bill.extended_to or bill.due_on),
                bill.open or None,
            ]
            for bill in found.bills
        ],
        right=["m³"],
    )


def _show_movements(found: Statement) -> None:
    titles: dict[str, Message] = {name: kind.title for name, kind in POSTING_KINDS.items()}
    print_table(
        [
            term("heading", "date"),
            term("heading", "kind"),
            term("heading", "document"),
            term("heading", "amount"),
            term("heading", "balance"),
            "",
        ],
        [
            [
                each.day,
                titled(each.kind.replace("_", " "), titles[each.kind]),
                each.document,
                each.amount,
                each.balance,
                phrase("corrected") if each.correction else None,
            ]
            for each in found.movements
        ],
    )


def _show_past_bills(found: Statement) -> None:
    print_table(
        [
            term("statement", "past bill"),
            term("statement", "old number"),
            "m³",
            term("heading", "total"),
            term("heading", "settled"),
            term("heading", "due"),
            term("heading", "open"),
            term("statement", "confirmed"),
        ],
        [
            [
                x.bill,
                x.number,
                x.usage,
                x.total,
                x.settled or None,
                x.due_on,
                x.open or None,
                x.confirmed,
            ]
            for x in found.past_bills
        ],
    )


def _show_charges(found: Statement) -> None:
    print_table(
        [
            term("statement", "other charge"),
            term("statement", "item"),
            term("heading", "date"),
            term("statement", "monthly until"),
            term("heading", "amount"),
        ],
        [[x.reference, x.item, x.charged_on, x.until, x.amount] for x in found.charges],
    )


def _show_paid(found: Statement) -> None:
    print_table(
        [
            term("heading", "date"),
            term("statement", "money"),
            term("statement", "went to"),
            term("heading", "amount"),
            "",
        ],
        [
            [
                x.paid_on,
                x.reference,
                x.document,
                x.amount,
                phrase("written off before") if x.recovery else None,
            ]
            for x in found.paid
        ],
    )


def _show_open_items(found: Statement) -> None:
    print_table(
        [
            term("statement", "to pay"),
            term("statement", "deadline"),
            term("heading", "open"),
        ],
        [[each.document, each.deadline, each.open] for each in found.open_items],
    )


def _show_reminders(found: Statement) -> None:
    print_table(
        [
            term("heading", "date"),
            term("heading", "kind"),
            term("heading", "document"),
            term("heading", "amount"),
            term("heading", "due"),
        ],
        [[x.issued_on, _STAGES[x.stage], x.reminder, x.total, x.pay_by] for x in found.reminders],
    )
