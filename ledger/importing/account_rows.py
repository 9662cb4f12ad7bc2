"""Recording one account's rows."""

from datetime import datetime
from itertools import groupby
from operator import attrgetter
from typing import Any

from domain.account.admission import objections
from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.dates import JAPAN
from domain.errors import BadValue, LedgerError, choose_from
from domain.events.base import Details, DetailsErased, InputRetracted, Key
from domain.events.inputs import (
    ACCOUNT_INPUTS,
    AccountInput,
    MeterRead,
    PaymentReceived,
    PersonalInput,
)
from domain.tariff.discounts import NO_DISCOUNT, Discount
from domain.tariff.names import check_class, resolve_discount, resolve_fact
from ledger.bank.characters import check_mandate
from ledger.files import Row
from ledger.importing.intake import Intake
from ledger.importing.retraction import replace_input
from ledger.store.chain import Sealed, seal
from ledger.store.view import View
from ledger.tariffs import BUNDLED, shipped

_ORDER = {kind: number for number, kind in enumerate(ACCOUNT_INPUTS)}


class AccountRows:
    """Turns rows into events for one batch of accounts. `sealed` gathers the personal details."""

    def __init__(self, view: View, catalog: Catalog, intake: Intake, details: Details) -> None:
        self.view, self.catalog, self.intake, self.details = view, catalog, intake, details
        self.sealed: list[Sealed] = []
        self.today = datetime.now(JAPAN).date()
        self.known_references: set[tuple[str, str]] = set()

    def take(self, account: Account, rows: list[Row]) -> bool:
        """Returns whether the account may be saved."""
        intake, faults = self.intake, len(self.intake.problems)
        if len(rows) > 1:
            rows.sort(key=lambda r: (_ORDER[r.kind], r.values[ACCOUNT_INPUTS[r.kind].DAY]))
        seen: dict[Key, Row] = {}
        taken: list[AccountInput] = []
        for kind, alike in groupby(rows, attrgetter("kind")):
            # Every replaced input goes first, since one row may move onto another's old key.
            ready = [(row, new) for row in alike if (new := self._prepare(account, row))]
            for row, new in ready:
                key = new.key
                if recorded := self._record(account, row, new, seen.get(key), rows):
                    taken.append(recorded)
                seen.setdefault(key, row)
            if kind == "contracts" and not account.state.agreement.contracts:
                return False  # all else would only repeat this fault
        for objection in objections(account, self.catalog, taken, self.details, self.today):
            problem = seen[objection.about.key].problem(objection.column, objection.message)
            (intake.refuse if objection.refuses else intake.warn)(problem)
        return len(intake.problems) == faults

    def _prepare(self, account: Account, row: Row) -> AccountInput | None:
        try:
            new = self._input(account, row)
            if position := row.values.get("replaces"):
                self._replace(account, position, new, row)
        except (BadValue, LedgerError) as bad:
            self.intake.refuse(row.problem(getattr(bad, "column", "replaces"), str(bad)))
            return None
        return new

    def _replace(self, account: Account, position: int, new: AccountInput, row: Row) -> None:
        old = replace_input(self.view, account, position, new, row, self.intake)
        if isinstance(old, PersonalInput):
            # An empty cell leaves a detail as it is, under the new key too.
            for name, value in self.details.get(old.personal or "", {}).items():
                row.values.setdefault(name, value)

    def _input(self, account: Account, row: Row) -> AccountInput:
        event_type, values = ACCOUNT_INPUTS[row.kind], dict(row.values)
        for name in ("account", "replaces", *getattr(event_type, "PERSONAL", ())):
            values.pop(name, None)
        if row.kind == "contracts":
            values["tariff"] = self._tariff(values)
        elif row.kind == "discounts":
            discount = self._discount(account, values)
            values["discount"] = discount.id if discount else NO_DISCOUNT
            if discount:
                values["group"] = discount.group
        elif row.kind == "facts":
            own = {each.tariff for each in account.state.agreement.contracts}
            tariffs = sorted(self.catalog.versions(), key=lambda each: each.id not in own)
            values["fact"], values["value"] = resolve_fact(tariffs, values["fact"], values["value"])
            values.setdefault("learned_on", values["since"])
        elif row.kind == "mandates":
            _check_mandate(account, values)
            check_mandate(row.values)
        return event_type.model_validate(values)

    def _tariff(self, values: dict[str, Any]) -> str:
        name: str = values["tariff"]
        if tariff := self.catalog.nearest(name, values["accepted_on"]):
            check_class(tariff, values.get("class"))
            return name
        # A general tariff may be published later: its periods are held until then.
        known = [*self.catalog.versions(), *shipped(BUNDLED).values()]
        ids = {each for tariff in known for each in (tariff.id, tariff.general_id)}
        if name not in ids:
            remedy = f"{choose_from(name, ids)} For a new tariff, run `tariff publish` first."
            raise BadValue("tariff", f"There is no such tariff. {remedy}")
        return name

    def _discount(self, account: Account, values: dict[str, Any]) -> Discount | None:
        contract = account.state.agreement.contract_on(values["accepted_on"])
        if contract is None:
            if values["discount"] == NO_DISCOUNT:
                return None
            message = "No contract was accepted by this day. Correct the date, or add the contract."
            raise BadValue("accepted_on", message)
        return resolve_discount(self.catalog.tariffs.get(contract.tariff, ()), values["discount"])

    def _record(
        self, account: Account, row: Row, new: AccountInput, earlier: Row | None, rows: list[Row]
    ) -> AccountInput | None:
        """Returns the input if it is to be judged: a change of name alone is not."""
        old = self._recorded(account, new) or self._other_meter(account, new, rows)
        if old is None and not isinstance(new, PersonalInput):
            account.record(new, self.intake.origin(row))
            self.intake.count(row, corrects=False)
            return new
        given = {n: row.values[n] for n in getattr(new, "PERSONAL", ()) if n in row.values}
        if given and _erased(account, new.key):
            given = {}  # an old file must not bring back what was erased
        values, known, same_terms = new.model_dump(exclude={"personal"}), {}, False
        if old is not None:
            was = old.model_dump(exclude={"personal"})
            same_terms = was == values
            if isinstance(old, PersonalInput) and old.personal:
                known = self.details.get(old.personal, {})
            if not self.intake.is_correction(row, values | given, was | known, earlier):
                return None
            if old.key != new.key:
                self._withdraw(account, old, row)
        # An empty cell leaves a detail as it is.
        if personal := known | given:
            self.sealed.append(sealed := seal(account.account_id, personal))
            self.details[sealed.digest] = personal
            new = new.model_copy(update={"personal": sealed.digest})
        account.record(new, self.intake.origin(row, corrects=bool(old and old.key == new.key)))
        self.intake.count(row, corrects=old is not None)
        return None if same_terms else new

    def _recorded(self, account: Account, new: AccountInput) -> AccountInput | None:
        """What stands under the input's key. The postings spare a new payment a replay."""
        if (
            isinstance(new, PaymentReceived)
            and not account.complete
            and (account.account_id, new.reference) not in self.known_references
        ):
            return account.since_resumed.inputs.get(new.key)
        return account.find(new.key)

    def _other_meter(
        self, account: Account, new: AccountInput, rows: list[Row]
    ) -> MeterRead | None:
        """The same reading under another meter's name, as when two meters were crossed."""
        if not isinstance(new, MeterRead):
            return None
        twins = [r for r in account.readings_on(new.date) if r.kind == new.kind]
        if len(twins) != 1:
            return None
        alike = [
            r
            for r in rows
            if (r.values.get("date"), r.values.get("kind", "regular")) == (new.date, new.kind)
        ]
        if len(alike) != 1:
            return None
        unnamed = None in (new.meter, twins[0].meter)
        if unnamed or not self.intake.correct:
            return twins[0] if unnamed else None
        saved = {id(e.data) for e in account.history.entries if e.position}
        if any(r.meter == new.meter and id(r) in saved for r in account.state.readings):
            return None
        if not any(e.meter == new.meter for e in account.state.readings):
            message = (
                f"It takes the place of meter {twins[0].meter}. "
                "To add a second meter instead, import without --correct."
            )
            self.intake.warn(alike[0].problem("meter", message))
        return twins[0]

    def _withdraw(self, account: Account, old: AccountInput, row: Row) -> None:
        position = next(e.position for e in reversed(account.history.entries) if e.data is old)
        account.record(InputRetracted(retracts=position, key=old.key), self.intake.origin(row))


def _erased(account: Account, key: Key) -> bool:
    """Were the details under this key erased? A returning customer's new key is free of that."""
    recorded = False
    for entry in account.history.entries:
        if recorded and isinstance(entry.data, DetailsErased):
            return True
        recorded = recorded or (isinstance(entry.data, PersonalInput) and entry.data.key == key)
    return False


def _check_mandate(account: Account, values: dict[str, Any]) -> None:
    number = account.account_id
    digits = number.isascii() and number.isdecimal() and len(number) <= 20
    if "customer_number" not in values and not digits:
        message = (
            "The bank needs a number of up to 20 digits, and the account id is none. Give one."
        )
        raise BadValue("customer_number", message)
    if values.get("ended_on", values["accepted_on"]) < values["accepted_on"]:
        raise BadValue("ended_on", "It ends before it was accepted. Correct one of the dates.")
