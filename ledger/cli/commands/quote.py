"""The command quote."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Annotated

import typer

from domain.errors import Held, LedgerError, Problem, Refused
from domain.messages import Message, Name, joined, phrase, sentences
from ledger.cli import options
from ledger.cli.options import argument, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import print_json, say, warn

commands = Commands()


def _volume(text: str) -> str:
    from ledger.application.inputs import parse_decimal

    return f"{options.parsed(parse_decimal, text):f}"


Tariff = Annotated[str, argument("TARIFF", phrase("A tariff's id, or a TOML file."))]
Month = Annotated[str, options.month_option(phrase("The reading month."))]
Usage = Annotated[str, option("M3", phrase("Cubic metres."), parser=_volume)]
Class = Annotated[str | None, option("C", phrase("The contract's class."), "--class")]
Discount = Annotated[
    list[str] | None, option("D", phrase("A discount's id. Repeat it for one of each group."))
]
Facts = Annotated[
    list[str] | None, option("NAME=VALUE", phrase("Such as aircon_kw=56+71."), "--fact")
]
Indices = Annotated[
    list[str] | None,
    option(
        "SERIES=VALUE", phrase("The value for that month, in place of the ledger's."), "--index"
    ),
]
Days = Annotated[int | None, option("N", phrase("Prorate for N days."), min=1, max=3660)]


@commands.add("quote", phrase("Price one period, step by step."))
def quote(
    tariff: Tariff,
    month: Month,
    usage: Usage,
    tariff_class: Class = None,
    discount: Discount = None,
    facts: Facts = None,
    indices: Indices = None,
    days: Days = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints a quote, with the ledger's tariffs and indices if there is a ledger."""
    from ledger import application
    from ledger.cli.views.bills import show_price_lines, show_steps

    fact_values, index_values = _pairs(facts, "--fact"), _pairs(indices, "--index")
    options.learn_names_of_tariffs([tariff])
    with options.opened_if_there(db) or nullcontext() as ledger:
        try:
            found = (ledger or application).quote(
                tariff,
                month=month,
                usage=usage,
                tariff_class=tariff_class,
                discount=discount,
                facts=fact_values,
                indices=index_values,
                days=days,
            )
        except Held as held:
            hint = phrase("A quote also takes --index SERIES=VALUE and --fact NAME=VALUE.")
            lacking = None if ledger else phrase("There is no ledger to look in.")
            raise LedgerError(joined([*held.needs, sentences(lacking, hint)], "\n")) from None
        except Refused as refused:
            given = dict.fromkeys(fact_values, "--fact") | dict.fromkeys(index_values, "--index")
            raise Refused(_by_option(each, given) for each in refused.problems) from None
    warn(found.warnings)
    if as_json:
        print_json(found)
        return
    show_steps(found.steps)
    say()
    show_price_lines(found.lines)
    say()
    title = joined([Name("tariff", found.tariff), found.month])
    say(
        phrase(
            "{title}: {total:,} yen, of which tax {tax:,}",
            title=title,
            total=found.total,
            tax=found.tax,
        )
    )


def _pairs(given: list[str] | None, name_of_option: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in given or ():
        name, equals, value = text.replace("＝", "=").partition("=")
        if not (name and equals and value) or found.setdefault(name, value) != value:
            raise typer.BadParameter(
                Message(
                    "name_and_value_needed",
                    "{given!r}: give {option} NAME=VALUE, once for each name.",
                    given=text,
                    option=name_of_option,
                )
            )
    return found


def _by_option(problem: Problem, named: dict[str, str]) -> Problem:
    """The problem, placed at the option that gave the value, since a quote has no columns."""
    field = problem.field or problem.column
    if problem.file or not field:
        return problem
    place = (
        f"{named[field]} {field}"
        if field in named
        else f"--{'fact' if field == 'value' else field}"
    )
    return replace(
        problem, message=joined([place, problem.message], ": "), column=None, field=field
    )
