"""Workings, explanations and settlement lines."""

from collections.abc import Sequence

from domain.events.names import EVENT_NAMES
from domain.events.settlement_line import SettlementLine
from domain.messages import Message, as_written, joined, phrase, term
from domain.pricing.lines import PriceLine
from domain.pricing.steps import Step
from ledger.application.results import Explanation, SettlementExplanation, Working
from ledger.cli.screen import print_table, say, titled
from ledger.cli.views.events import show_events

# A terminal's English names a step by its id, except for these.
_STEP_WORDS = {
    "start": "tariff",
    "fallback": "discount lost",
    "ratio": "capacity ratio",
    "unit_discount": "off the unit price",
    "split": "earlier version",
    "basic": "basic charge",
    "subsidy": "less subsidy",
    "early_until": "early price until",
}
_RESULT, _DIFFERENCE = term("heading", "result"), term("heading", "difference")


def show_steps(steps: Sequence[Step]) -> None:
    """A working as a table, with its rulings below."""
    rulings = list(dict.fromkeys(step.ruling for step in steps if step.ruling))
    marks: dict[str, str] = {ruling: f"[{place}]" for place, ruling in enumerate(rulings, 1)}
    print_table(
        [
            term("heading", "step"),
            term("heading", "working"),
            term("heading", "rounding"),
            _RESULT,
            term("heading", "clause"),
        ],
        [
            [
                titled(_STEP_WORDS.get(step.name, step.name.replace("_", " ")), step.title),
                step.working,
                step.rounded,
                step.result,
                joined(
                    map(as_written, filter(None, [step.clause, marks.get(step.ruling or "")])), " "
                ),
            ]
            for step in steps
        ],
        right=[_RESULT],
    )
    for ruling, mark in marks.items():
        say(phrase("{mark} Ruling: {ruling}", mark=mark, ruling=as_written(ruling)))


def show_price_lines(lines: Sequence[PriceLine]) -> None:
    """The lines of a price, as the invoice has them."""
    print_table(
        [term("heading", "line"), term("heading", "amount")],
        [[joined(filter(None, [each.title, each.limits]), ": "), each.amount] for each in lines],
    )


def show_lines(lines: Sequence[SettlementLine]) -> None:
    """A settlement's lines. Causes stand below, since one often runs through many periods."""
    causes = list(dict.fromkeys(line.cause for line in lines))
    waived = [term("heading", "waived")] if any(line.waived for line in lines) else []
    barred = phrase("time-barred")
    print_table(
        [
            term("heading", "period"),
            term("heading", "billed"),
            term("heading", "right"),
            _DIFFERENCE,
            *waived,
            term("heading", "why"),
        ],
        [
            [
                f"{line.period_start} – {line.period_end}"
                if line.period_end
                else term("heading", "uplift"),
                line.billed,
                line.rerated,
                f"{line.amount:+,}",
                *([line.waived] if waived else []),
                joined([f"[{causes.index(line.cause) + 1}]", *[barred] * line.time_barred], " "),
            ]
            for line in lines
        ],
        right=[_DIFFERENCE],
    )
    for place, cause in enumerate(causes, 1):
        say(phrase("[{place}] {cause}", place=place, cause=cause))


def show_explanation(found: Explanation | SettlementExplanation) -> None:
    """A bill as issued and as it stands now, or a settlement's lines."""
    issued = found.issued
    when = f"{issued.recorded_at:%Y-%m-%d %H:%M}"
    origin = phrase(
        "recorded {when} by {actor} at position {position}",
        when=when,
        actor=issued.actor,
        position=issued.position,
    )
    if isinstance(found, SettlementExplanation):
        say(
            phrase(
                "Settlement {settlement}: {total:+,} yen, due {due_on}; {origin}",
                settlement=found.settlement,
                total=found.total,
                due_on=found.due_on,
                origin=origin,
            )
        )
        say()
        show_lines(found.lines)
        return
    say(phrase("Bill {bill}, {origin}", bill=found.bill, origin=origin))
    say()
    if past := found.taken_over:
        say(
            phrase(
                "The old system billed {total:,} yen. A difference of {accepted:+,} yen was "
                "accepted.",
                total=past.total,
                accepted=past.accepted,
            )
        )
    _show_working(
        phrase("Our price at the takeover") if past else phrase("As issued"), found.as_issued
    )
    say()
    if found.needs:
        say(phrase("It cannot be re-rated now. {needs}", needs=joined(found.needs, " ")))
    elif found.now is None:
        say(phrase("As it stands now: no period ends on this day any more."))
    elif not found.stands:
        _show_working(phrase("As it stands now"), found.now)
    else:
        say(phrase("It stands as issued."))
    _show_aftermath(found)


def _show_working(title: Message, working: Working) -> None:
    say(
        phrase(
            "{title}: {total:,} yen, of which tax {tax:,}",
            title=title,
            total=working.total,
            tax=working.tax,
        )
    )
    show_steps(working.steps)
    say()
    show_price_lines(working.price.lines)


def _show_aftermath(found: Explanation) -> None:
    if found.changes:
        say()
        say(phrase("What made the difference"))
        show_events(found.changes)
    for settlement, line in found.lines:
        say(
            phrase(
                "{document}: {amount:+,} yen: {cause}",
                document=settlement
                or (term("posting", "Waiver") if line.waived else EVENT_NAMES["PeriodsRerated"]),
                amount=line.amount or line.waived,
                cause=line.cause,
            )
        )
    for late in found.late_charges:
        say(
            phrase(
                "{document}: late charge {amount:+,} yen: {working}",
                document=late.late_charge,
                amount=late.amount,
                working=late.working,
            )
        )
    if found.unsettled:
        say(phrase("Not yet settled: {amount:+,} yen. Run `settle`.", amount=found.unsettled))
