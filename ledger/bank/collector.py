"""The retailer as its banks know it (委託者)."""

from collections.abc import Callable, Mapping

from domain.catalog.aggregate import Catalog
from domain.errors import LedgerError, NotFound, Problem, Refused
from domain.events.base import InputRetracted
from domain.events.catalog import CollectorRecorded
from domain.events.envelope import Origin
from domain.messages import Message, joined, message_of, phrase
from ledger.bank.characters import office_to_bank, to_bank
from ledger.bank.layout import HEADER
from ledger.files.text import code_parser, parse_name
from ledger.files.words import parse_account_type
from ledger.store.writer import Writer


def _account_type(text: str) -> str:
    if (found := parse_account_type(text)) == "tax_reserve":
        raise ValueError(
            Message(
                "collector_account_type",
                "Debits are paid into an ordinary, current or other account. Give one.",
            )
        )
    return found


def _name_parser(convert: Callable[[str], str], width: int) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if len(name := convert(parse_name(text))) > width:
            raise ValueError(
                Message(
                    "bank_name_too_long",
                    "A bank file has room for {width} half-width characters. Shorten it.",
                    width=width,
                )
            )
        return name

    return parse


def _parser(name: str) -> Callable[[str], str]:
    field = HEADER.fields[name]
    if name == "account_type":
        return _account_type
    if field.numeric:
        return code_parser(field.width)
    return _name_parser(to_bank if name == "name" else office_to_bank, field.width)


def checked_collector(
    given: Mapping[str, str | None], own_customers_only: bool
) -> CollectorRecorded:
    """A collector with its names as they will stand in the file. Raises Refused."""
    values, problems = dict[str, object](own_customers_only=own_customers_only), []
    for name, text in given.items():
        try:
            if text or CollectorRecorded.model_fields[name].is_required():
                values[name] = _parser(name)(text or "")
        except ValueError as error:
            message = Message(
                "bad_collector_detail",
                "{field} {text!r}: {cause}",
                field=HEADER.fields[name].label,
                text=(text or "")[:60],
                cause=message_of(error),
            )
            problems.append(Problem(message, field=name))
    if problems:
        raise Refused(problems)
    return CollectorRecorded.model_validate(values)


def record_collector(writer: Writer, collector: CollectorRecorded, origin: Origin) -> None:
    """Records a collector, unless it stands so already."""
    if writer.catalog.inputs.get(collector.key) != collector:
        catalog = writer.draft_catalog()
        catalog.record(collector, origin)
        writer.save_catalog(catalog)


def remove_collector(writer: Writer, bank: str | None, origin: Origin) -> CollectorRecorded:
    """Withdraws a bank's own collector, or with no bank the one for all others."""
    collector = collector_for(writer.catalog, bank)
    position = max(each.position for each in writer.catalog_entries() if each.data == collector)
    catalog = writer.draft_catalog()
    catalog.record(InputRetracted(retracts=position, key=collector.key), origin)
    writer.save_catalog(catalog)
    return collector


def bank_code_of(given: str | None) -> str | None:
    """A bank's code as it was typed, in its four digits."""
    try:
        return None if given is None else code_parser(4)(given)
    except ValueError as error:
        raise LedgerError(
            joined([HEADER.fields["bank_code"].label, message_of(error)], ": ")
        ) from None


def own_bank(collector: CollectorRecorded) -> str | None:
    """The one bank whose customers a collector debits. None stands for all that have no other."""
    return collector.bank_code if collector.own_customers_only else None


def reach_of(collector: CollectorRecorded) -> Message:
    """Whose bank accounts a collector debits, in words."""
    if collector.own_customers_only:
        return phrase("bank {bank} only", bank=collector.bank_code)
    return phrase("any bank without its own collector")


def collector_for(catalog: Catalog, bank: str | None) -> CollectorRecorded:
    """That bank's own collector. With no bank, the one for all others, or else the only one."""
    collectors = catalog.collectors
    if not collectors:
        raise LedgerError(
            Message(
                "no_collector",
                "Your own bank details are not recorded. Run `debit collector` first.",
            )
        )
    if bank in collectors:
        return collectors[bank]
    if bank:
        raise NotFound(
            Message(
                "no_collector_of_bank",
                "Bank {bank} has no collector of its own. `debit collectors` lists them.",
                bank=bank,
            )
        )
    if len(collectors) > 1:
        raise LedgerError(
            Message(
                "bank_needed",
                "Each of your banks takes only its own customers. Name one with --bank: {banks}.",
                banks=joined(sorted(filter(None, collectors))),
            )
        )
    return next(iter(collectors.values()))
