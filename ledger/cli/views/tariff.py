"""One version of a tariff."""

from domain.messages import phrase, term
from domain.tariff.prices import ALL_MONTHS, quantity_prices
from domain.tariff.schema import Tariff
from ledger.cli.screen import print_table, say, titled
from ledger.output.tariff_terms import further_terms, general_terms
from ledger.output.titles import TARIFF_STATUSES


def show_tariff(tariff: Tariff, status: str) -> None:
    """A tariff's prices, conditions, terms of payment and rulings."""
    say(
        phrase(
            "{id}  {name}  {retailer}  from {day} ({status})",
            id=tariff.id,
            name=tariff.name,
            retailer=tariff.retailer,
            day=tariff.effective_from,
            status=titled(status, TARIFF_STATUSES[status]),
        )
    )
    for line in general_terms(tariff):
        say(line)
    say()
    _show_prices(tariff)
    say()
    for line in further_terms(tariff):
        say(line)


def _show_prices(tariff: Tariff) -> None:
    with_quantities = any(table.quantities for table in tariff.tables)
    print_table(
        [
            term("heading", "class"),
            term("heading", "months"),
            term("heading", "band"),
            term("heading", "up to m³"),
            term("heading", "basic"),
            term("heading", "flow basic"),
            term("heading", "unit"),
            *[term("heading", "contracted quantities")] * with_quantities,
        ],
        [
            [
                table.tariff_class,
                term("months", "all")
                if table.months == ALL_MONTHS
                else ",".join(map(str, table.months)),
                *(row.name, row.up_to, None if table.blocks and place else row.basic),
                *(table.flow_basic, row.unit),
                *[quantity_prices(table)] * with_quantities,
            ]
            for table in tariff.tables
            for place, row in enumerate(table.rows())
        ],
    )
    if any(table.blocks for table in tariff.tables):
        say(phrase("Each block prices only the usage within it."))
