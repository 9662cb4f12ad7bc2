"""From a row's values to an account's input: the ids that its words stand for."""

from collections.abc import Callable
from typing import Any

from domain.account.aggregate import Account
from domain.account.money_admission import payable
from domain.account.movements import document_of
from domain.catalog.aggregate import Catalog
from domain.errors import BadValue, Problem, choose_from
from domain.events.documents import bill_id
from domain.events.inputs import (
    ACCOUNT_INPUTS,
    AccountInput,
    OpeningBalanceRecorded,
    PastBillRecorded,
)
from domain.messages import Message, phrase, sentences
from domain.tariff.discounts import NO_DISCOUNT
from domain.tariff.names import called, check_class, resolve_discount, resolve_fact
from ledger.bank.characters import check_mandate
from ledger.files import Row
from ledger.files.bank_numbers import CUSTOMER_NUMBER_WIDTH
from ledger.files.records import LEFT_OUT
from ledger.importing.references import first_reference
from ledger.tariffs import BUNDLED, shipped

Values = dict[str, Any]
Warn = Callable[[Problem], None]

_NOT_IN_EVENT = {
    kind: {"account", "replaces", *getattr(each, "PERSONAL", ())}
    for kind, each in ACCOUNT_INPUTS.items()
}


def input_of(row: Row, account: Account, catalog: Catalog, warn: Warn) -> AccountInput:
    """The input that a row gives, without its personal details. Raises BadValue."""
    left_out = _NOT_IN_EVENT[row.kind]
    values = {name: value for name, value in row.values.items() if name not in left_out}
    if row.kind == "payments":
        values["reference"] = first_reference(row)
        if "pays" in values:
            _resolve_pays(row, values, account, warn)
    elif row.kind == "extensions":
        values["bill"] = _document(account, values["bill"]) or values["bill"]
    elif row.kind == "contracts":
        _check_tariff(values, catalog)
    elif row.kind == "discounts":
        _resolve_discount(row, values, account, catalog, warn)
    elif row.kind == "facts":
        own = {each.tariff for each in account.state.agreement.contracts}
        tariffs = sorted(catalog.versions(), key=lambda each: each.id not in own)
        values["fact"], values["value"] = resolve_fact(tariffs, values["fact"], values["value"])
        values.setdefault("learned_on", values["since"])
    elif row.kind == "mandates":
        _check_mandate(account.account_id, values)
        check_mandate(row.values)
    return ACCOUNT_INPUTS[row.kind].model_validate(values)


def tariff_id(catalog: Catalog, name: str) -> str:
    """A tariff's Japanese name stands for its id, if only one tariff bears it."""
    if name.isascii():
        return name
    known = [*catalog.versions(), *shipped(BUNDLED).values()]
    ids = {tariff.id for tariff in known if called(name, tariff.name)}
    return ids.pop() if len(ids) == 1 else name


def _check_tariff(values: Values, catalog: Catalog) -> None:
    name = values["tariff"]
    if tariff := catalog.nearest(name, values["accepted_on"]):
        check_class(tariff, values.get("class"))
        return
    # A general tariff may be published later: its periods are held until then.
    known = [*catalog.versions(), *shipped(BUNDLED).values()]
    ids = {each for tariff in known for each in (tariff.id, tariff.general_id)}
    if name not in ids:
        message = Message(
            "row_names_no_tariff",
            "There is no such tariff. {remedy} For a new tariff, run `tariff publish` first.",
            remedy=choose_from(name, ids, "tariff"),
        )
        raise BadValue("tariff", message)


def _document(account: Account, given: str) -> str | None:
    """The id of the document that is named by its id, or as the old system numbered it."""
    if payable(account, given):
        return given
    history, account_id = account.history, account.account_id
    numbered = [
        *((x.number, bill_id(account_id, x.day)) for x in history.standing(PastBillRecorded)),
        *(
            (x.reference, document_of(x, account_id))
            for x in history.standing(OpeningBalanceRecorded)
            if x.amount > 0
        ),
    ]
    found = [document for number, document in numbered if number == given] or [
        document for number, document in numbered if (number or "").lstrip("0") == given
    ]
    return found[0] if len(found) == 1 else None


def _resolve_pays(row: Row, values: Values, account: Account, warn: Warn) -> None:
    if document := _document(account, values["pays"]):
        values["pays"] = document
    elif row.is_lenient("pays"):
        del values["pays"]
        message = Message(
            "pays_unknown_document",
            "The account has no document with this number, so the payment goes to what is due "
            "first.",
        )
        warn(row.problem("pays", message))


def _resolve_discount(
    row: Row, values: Values, account: Account, catalog: Catalog, warn: Warn
) -> None:
    contract = account.state.agreement.contract_on(values["accepted_on"])
    if contract is None and values["discount"] != NO_DISCOUNT:
        message = Message(
            "discount_without_contract",
            "No contract was accepted by this day. Correct the date, or add the contract.",
        )
        raise BadValue("accepted_on", message)
    versions = catalog.tariffs.get(contract.tariff, ()) if contract else ()
    discount, given = resolve_discount(versions, values["discount"]), values.pop("group", None)
    groups = {x.group for tariff in versions for x in tariff.discounts if x.group}
    values["discount"] = discount.id if discount else NO_DISCOUNT
    values["group"] = discount.group if discount else given if given in groups else None
    if given and given != values["group"]:
        fault = _wrong_group(given, {discount.group or ""} - {""} if discount else groups)
        if not row.is_lenient("group"):
            raise BadValue("group", fault)
        warn(row.problem("group", sentences(fault, LEFT_OUT)))
    elif not discount and not given and (held := _groups_held(account, values)):
        message = Message(
            "none_without_group",
            "This ends only a discount that has no group, and the account holds none. Give the "
            "group of the one to end.",
        )
        warn(row.problem("discount", sentences(message, choose_from("", held))))


def _wrong_group(given: str, right: set[str]) -> Message:
    fault = Message(
        "wrong_discount_group",
        "The tariff has no such group for this discount.",
    )
    remedy = choose_from(given, right) if right else phrase("Leave the group empty.")
    return sentences(fault, remedy)


def _groups_held(account: Account, values: Values) -> set[str]:
    """The groups in which the account holds a discount, if it holds none without a group."""
    changes = (x for x in account.state.agreement.discounts if x.day < values["accepted_on"])
    last = {each.group: each.discount for each in changes}
    held = {group for group, discount in last.items() if discount != NO_DISCOUNT}
    return set() if None in held else set(filter(None, held))


def _check_mandate(account_id: str, values: Values) -> None:
    digits = account_id.isascii() and account_id.isdecimal()
    if "customer_number" not in values and not (
        digits and len(account_id) <= CUSTOMER_NUMBER_WIDTH
    ):
        message = Message(
            "customer_number_needed",
            "The bank needs a number of up to {width} digits, and the account id is none. Give "
            "one.",
            width=CUSTOMER_NUMBER_WIDTH,
        )
        raise BadValue("customer_number", message)
    if values.get("ended_on", values["accepted_on"]) < values["accepted_on"]:
        message = Message(
            "mandate_ends_first",
            "It ends before it was accepted. Correct one of the dates.",
        )
        raise BadValue("ended_on", message)
