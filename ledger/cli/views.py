"""Statements, explanations and settlements as tables for people."""

from collections.abc import Iterable, Sequence

from domain.events.documents import SettlementLine
from domain.pricing.steps import Step
from ledger.cli.screen import counted, print_table, say
from projections.views.explanation import Explanation, SettlementExplanation, Working
from projections.views.statement import ContractSummary, Statement
from projections.views.timeline import LoggedEvent, summary_of

STEP_NAMES = {
    "start": "tariff",
    "fallback": "discount lost",
    "ratio": "capacity ratio",
    "unit_discount": "off the unit price",
    "split": "earlier version",
    "basic": "basic charge",
    "subsidy": "less subsidy",
    "early_until": "early price until",
}


def show_steps(steps: Sequence[Step]) -> None:
    rulings = list(dict.fromkeys(step.ruling for step in steps if step.ruling))
    marks = {ruling: f"[{n}]" for n, ruling in enumerate(rulings, 1)}
    print_table(
        ["step", "working", "rounding", "result", "clause"],
        [
            [
                STEP_NAMES.get(step.name, step.name.replace("_", " ")),
                step.working,
                step.rounding and f"{step.rounding.replace('_', ' ')} to {step.to}",
                step.result,
                " ".join(filter(None, [step.clause, marks.get(step.ruling or "")])),
            ]
            for step in steps
        ],
        right=["result"],
    )
    for ruling, mark in marks.items():
        say(f"{mark} Ruling: {ruling}")


def show_lines(lines: Sequence[SettlementLine]) -> None:
    """Causes stand under the table, since one cause often runs through many periods."""
    causes = list(dict.fromkeys(line.cause for line in lines))
    waived = ["waived"] if any(line.waived for line in lines) else []
    print_table(
        ["period", "billed", "right", "difference", *waived, "why"],
        [
            [
                f"{line.period_start} – {line.period_end}" if line.period_end else line.kind,
                line.billed,
                line.rerated,
                f"{line.amount:+,}",
                *([line.waived] if waived else []),
                f"[{causes.index(line.cause) + 1}]" + (" time-barred" if line.time_barred else ""),
            ]
            for line in lines
        ],
        right=["difference"],
    )
    for number, cause in enumerate(causes, 1):
        say(f"[{number}] {cause}")


def show_events(events: Iterable[LoggedEvent]) -> None:
    print_table(
        ["position", "recorded", "by", "event", "values", "from", "reason"],
        [
            [
                str(event.position),
                f"{event.recorded_at:%Y-%m-%d %H:%M}",
                event.actor,
                event.type + (" (correction)" if event.corrects else ""),
                summary_of(event),
                f"{event.file}:{event.line}" if event.line else event.file,
                event.reason,
            ]
            for event in events
        ],
        right=["position"],
    )


def _show_working(title: str, working: Working) -> None:
    say(f"\n{title}: {working.total:,} yen, of which tax {working.tax:,}")
    show_steps(working.steps)


def show_explanation(found: Explanation | SettlementExplanation) -> None:
    issued = found.issued
    when = f"{issued.recorded_at:%Y-%m-%d %H:%M}"
    by = f"recorded {when} by {issued.actor} at position {issued.position}"
    if isinstance(found, SettlementExplanation):
        say(f"Settlement {found.settlement}: {found.total:+,} yen, due {found.due_on}; {by}\n")
        show_lines(found.lines)
        return
    say(f"Bill {found.bill}, {by}")
    _show_working("As issued", found.as_issued)
    if found.needs:
        say(f"\nIt cannot be re-rated now. {' '.join(found.needs)}")
    elif found.now is None:
        say("\nAs it stands now: no period ends on this day any more.")
    elif found.now.price != found.as_issued.price:
        _show_working("As it stands now", found.now)
    else:
        say("\nIt stands as issued.")
    if found.changes:
        say("\nWhat made the difference")
        show_events(found.changes)
    for name, line in found.lines:
        say(f"{name or 'Waiver'}: {line.amount or line.waived:+,} yen: {line.cause}")
    for late in found.late_charges:
        say(f"{late.late_charge}: late charge {late.amount:+,} yen: {late.working}")
    if found.unsettled:
        say(f"Not yet settled: {found.unsettled:+,} yen. Run `settle`.")


def _term(contract: ContractSummary) -> str:
    if not (term := contract.term):
        return ""
    end = (
        f"to the reading of {term.ends}" if term.ends_with_reading else f"to the end of {term.ends}"
    )
    return end + (f", renewed {counted(term.renewals, 'time')}" if term.renewals else "")


def show_statement(found: Statement) -> None:
    who = [f"Account {found.account}", found.name, found.address, found.supply_point]
    say("  ".join(filter(None, who)) + ("  (closed)" if found.closed else "") + "\n")
    print_table(
        ["accepted", "tariff", "class", "starts", "term", "ended"],
        [
            [
                c.accepted_on,
                c.tariff,
                c.tariff_class,
                c.starts_on,
                _term(c),
                c.ended and f"{c.ended_on} {c.ended.replace('_', ' ')}",
            ]
            for c in found.contracts
        ],
    )
    for discount in found.discounts:
        say(f"Discount {discount.discount}, accepted {discount.accepted_on}")
    for fact in found.facts:
        say(f"Fact {fact.fact} is {fact.value} since {fact.since}, learned {fact.learned_on}")
    if found.bills:
        say()
        print_table(
            ["bill", "from", "m³", "tariff", "discount", "total", "settled", "due", "open"],
            [
                [
                    b.bill,
                    b.period_start,
                    f"{b.usage}{' est.' if b.estimated else ''}",
                    b.tariff,
                    b.discount,
                    b.total,
                    b.settled or None,
                    b.due_on,
                    b.open or None,
                ]
                for b in found.bills
            ],
            right=["m³"],
        )
    if any(each.kind != "bill" for each in found.movements):
        say()
        print_table(
            ["date", "kind", "document", "amount", "balance"],
            [
                [m.day, m.kind.replace("_", " "), m.document, m.amount, m.balance]
                for m in found.movements
            ],
        )
    credit = " (credit)" if found.credit else ""
    say(f"\nBalance: {found.balance:,} yen{credit}, as known at position {found.position}.")
    if found.unsettled or found.unsettled_periods:
        periods = counted(found.unsettled_periods, "period")
        say(f"Not yet settled: {found.unsettled or 0:+,} yen over {periods}. Run `settle`.")
    for need in found.needs:
        say(f"Held: {need}")
