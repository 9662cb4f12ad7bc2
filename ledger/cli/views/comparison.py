"""Comparisons of tariffs."""

from domain.messages import Message, Name, joined, phrase, term
from ledger.application.results import Case, Choice, Plan
from ledger.cli.screen import first_few, print_table, say
from ledger.output.counts import counted, yen

LARGEST_SHOWN = 5
_ACCOUNT, _PERIOD_END = term("heading", "account"), term("heading", "period_end")
_CHANGE = term("heading", "change")
_AMOUNTS = (term("heading", "before"), term("heading", "after"), _CHANGE)


def show_case(case: Case) -> None:
    """What one set of tariffs would do to revenue, and to whom."""
    for reading in case.readings:
        say(reading.description)
    if case.periods:
        say(
            phrase(
                "Compared {periods} of {accounts}, ending from {first} to {last}.",
                periods=counted(case.periods, "period"),
                accounts=counted(case.accounts, "account"),
                first=case.first_period_end,
                last=case.last_period_end,
            )
        )
        change = [f"{case.change:+,}"]
        change += [f"{case.change / case.before:+.2%}"] if case.before else []
        say(
            phrase(
                "Revenue: {before:,} → {after:,} yen: {change} ({net:+,} without tax).",
                before=case.before,
                after=case.after,
                change=joined(change),
                net=case.change_without_tax,
            )
        )
        print_table(
            [term("heading", "line"), *_AMOUNTS],
            [[each.title, each.before, each.after, each.change] for each in case.by_line],
        )
        say()
        _show_accounts(case)
    if case.unpriced_periods:
        say(
            phrase(
                "Left out, with no price: {periods}.",
                periods=counted(case.unpriced_periods, "period"),
            )
        )
    for lack in first_few(case.unpriced):
        side = phrase("In the ledger itself") if lack.in_ledger else phrase("Under this tariff")
        say(
            phrase(
                "{side}, {periods} (such as {account}, {day}): {need}",
                side=side,
                periods=counted(lack.periods, "period"),
                account=lack.account,
                day=lack.period_end,
                need=lack.need,
            ),
            2,
        )
    say()


def _show_accounts(case: Case) -> None:
    for side, changes in (
        (phrase("Paying less"), case.gainers),
        (phrase("Paying more"), case.losers),
    ):
        figures = [counted(len(changes), "account")]
        if changes:
            figures.append(yen(sum(each.change for each in changes), signed=True))
        say(phrase("{side}: {figures}.", side=side, figures=joined(figures)))
    unchanged = case.accounts - len(case.gainers) - len(case.losers)
    say(phrase("Unchanged: {accounts}.", accounts=counted(unchanged, "account")))
    largest = [*case.gainers[:LARGEST_SHOWN], *case.losers[:LARGEST_SHOWN]]
    if case.by_period:
        say()
        print_table(
            [
                _ACCOUNT,
                _PERIOD_END,
                term("heading", "usage"),
                term("heading", "tariff"),
                term("heading", "discount"),
                *_AMOUNTS,
            ],
            [
                [
                    *(each.account, each.period_end, each.usage, Name("tariff", each.tariff)),
                    _discounts(each.discounts, each.tariff),
                    *(each.before, each.after, each.change),
                ]
                for each in case.by_period
            ],
        )
    elif largest:
        say()
        print_table(
            [_ACCOUNT, term("heading", "periods"), *_AMOUNTS],
            [
                [each.account, each.periods, each.before, each.after, each.change]
                for each in largest
            ],
        )
        if len(largest) < len(case.gainers) + len(case.losers):
            say(phrase("These are the largest changes. --json lists them all."))


def show_choice(choice: Choice) -> None:
    """Every plan that one account could take, and the cheapest."""
    say(
        phrase(
            "Account {account} pays {total:,} yen over {periods}. On its latest facts:",
            account=choice.account,
            total=choice.present,
            periods=counted(choice.periods, "period"),
        )
    )
    print_table(
        [term("heading", "plan"), term("heading", "total"), _CHANGE, term("heading", "conditions")],
        [[_plan_name(plan), plan.total, plan.change, _remark(plan)] for plan in choice.plans],
    )
    if best := choice.cheapest:
        say(
            phrase(
                "Cheapest with every condition verified: {plan}, {change:+,} yen.",
                plan=_plan_name(best),
                change=best.change,
            )
        )
    else:
        say(phrase("No plan has every condition verified."))
    if doubtful := choice.cheaper_if_verified:
        say(
            phrase(
                "Cheapest of all: {plan}, {change:+,} yen, if these are verified:",
                plan=_plan_name(doubtful),
                change=doubtful.change,
            )
        )
        for condition in doubtful.unverified:
            say(condition, 2)
    say()


def _discounts(ids: list[str], tariff: str) -> Message:
    return joined(Name("discount", each, tariff) for each in ids)


def _plan_name(plan: Plan) -> Message:
    parts: list[str] = [Name("tariff", plan.tariff)]
    if plan.tariff_class:
        parts.append(phrase("class {name}", name=plan.tariff_class))
    if discounts := [each for each in (plan.discount, *plan.stacked) if each]:
        parts.append(phrase("with {discount}", discount=_discounts(discounts, plan.tariff)))
    return joined(parts, " ")


def _remark(plan: Plan) -> Message:
    if plan.rules_out:
        return phrase("not eligible: {causes}", causes=joined(plan.rules_out, "; "))
    if plan.needs:
        return phrase("no price: {need}", need=plan.needs[0])
    if plan.unverified:
        facts = (Name("fact", each) for each in plan.unverified_facts)
        return phrase("unverified: {facts}", facts=joined(facts))
    return phrase("eligible")
