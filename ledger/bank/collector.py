"""The retailer as its bank knows it (委託者)."""

from collections.abc import Callable, Mapping

from domain.errors import LedgerError, Problem, Refused
from domain.events.envelope import Origin
from domain.events.inputs import CollectorRecorded
from ledger.bank.characters import office_to_bank, to_bank
from ledger.bank.layout import HEADER
from ledger.files.text import code_parser, parse_name
from ledger.files.words import parse_account_type
from ledger.store.writer import Writer


def _account_type(text: str) -> str:
    if (found := parse_account_type(text)) == "tax_reserve":
        raise ValueError("Debits are paid into an ordinary, current or other account. Give one.")
    return found


def _name_parser(convert: Callable[[str], str], width: int) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if len(name := convert(parse_name(text))) > width:
            raise ValueError(f"A bank file has room for {width} half-width characters. Shorten it.")
        return name

    return parse


def _parser(name: str) -> Callable[[str], str]:
    field = HEADER.fields[name]
    if name == "account_type":
        return _account_type
    if field.numeric:
        return code_parser(field.width)
    return _name_parser(to_bank if name == "name" else office_to_bank, field.width)


def checked_collector(given: Mapping[str, str | None]) -> CollectorRecorded:
    """With its names as they will stand in the file."""
    values, problems = {}, []
    for name, text in given.items():
        try:
            if text or CollectorRecorded.model_fields[name].is_required():
                values[name] = _parser(name)(text or "")
        except ValueError as error:
            problems.append(Problem(f"{name.replace('_', ' ')} {(text or '')[:60]!r}: {error}"))
    if problems:
        raise Refused(problems)
    return CollectorRecorded.model_validate(values)


def record_collector(writer: Writer, collector: CollectorRecorded, origin: Origin) -> None:
    if writer.catalog.collector != collector:
        catalog = writer.draft_catalog()
        catalog.record(collector, origin)
        writer.save_catalog(catalog)


def required(collector: CollectorRecorded | None) -> CollectorRecorded:
    if collector is None:
        raise LedgerError("Your own bank details are not recorded. Run `debit collector` first.")
    return collector
