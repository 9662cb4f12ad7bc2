"""Recording one account's rows."""

from collections.abc import Collection
from datetime import date
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from domain.account.admission import objections
from domain.account.aggregate import Account
from domain.account.objection import Objection
from domain.catalog.aggregate import Catalog
from domain.catalog.closed_months import booked_later
from domain.dates import month_of
from domain.errors import BadValue, LedgerError, NeedsHistory
from domain.events.base import Details, DetailsErased, InputRetracted, Key
from domain.events.inputs import (
    ACCOUNT_INPUTS,
    AccountInput,
    ChargeRecorded,
    ContractSigned,
    MeterRead,
    MoneyInput,
    PaymentReceived,
    PersonalInput,
)
from domain.messages import Message
from ledger.files import Row
from ledger.importing.intake import Intake, place_of
from ledger.importing.reading_checks import contradictions
from ledger.importing.references import References
from ledger.importing.retraction import replace_input
from ledger.importing.row_inputs import input_of
from ledger.store.chain import Sealed, seal
from ledger.store.view import View

_ORDER = {kind: (number, each.DAY) for number, (kind, each) in enumerate(ACCOUNT_INPUTS.items())}
# A file that lacks these columns, as all did before they were read, says nothing against them.
_KEPT_IF_ABSENT = {"payments": "pays", "mandates": "in_use"}


class Setting(NamedTuple):
    """What the accounts of one batch share. See `familiar_accounts` for `familiar`."""

    view: View
    catalog: Catalog
    details: Details
    familiar: Collection[str]
    today: date


class AccountRows:
    """Turns one account's rows into its events. It changes nothing else, so it can be run again."""

    def __init__(self, setting: Setting, account: Account, rows: list[Row], intake: Intake) -> None:
        self._setting, self._account, self._rows = setting, account, rows
        self._references = References(
            setting.view, account, intake, account.account_id in setting.familiar
        )
        self._seen: dict[Key, Row] = {}
        self._meters = len(account.state.meters)
        self.intake = intake
        self.sealed: list[Sealed] = []
        self.moves_supply: Row | None = None
        """A row that began or ended a supply or a meter's use, or that named a supply point."""

    @property
    def names_a_new_meter(self) -> bool:
        """Has a row named a meter that the account had not had?"""
        return len(self._account.state.meters) > self._meters

    def take(self) -> "AccountRows":
        """Records the rows. The account may be saved if the intake then has no problem."""
        account, rows = self._account, self._rows
        if len(rows) > 1:
            rows.sort(key=_order)
        taken: list[AccountInput] = []
        checked: list[tuple[Row, MeterRead]] = []
        for kind, alike in groupby(rows, attrgetter("kind")):
            # Every replaced input goes first, since one row may move onto another's old key.
            ready = [(row, new) for row in alike if (new := self._prepare(row))]
            for row, new in ready:
                if recorded := self._record(row, new):
                    taken.append(recorded)
                if row.checks and isinstance(new, MeterRead):
                    checked.append((row, new))
            if kind == "contracts" and not account.state.agreement.contracts:
                return self  # all else would only repeat this fault
        self._judge(taken, checked)
        return self

    def _judge(self, taken: list[AccountInput], checked: list[tuple[Row, MeterRead]]) -> None:
        account, (_, catalog, details, _, today) = self._account, self._setting
        found = objections(account, catalog, taken, details, today)
        for objection in found:
            self._tell(self._seen[objection.about.key], objection)
        for row, reading in checked:
            for objection in contradictions(account, reading, row.checks):
                # A row that is already recorded changes nothing, so it is never refused.
                found.append(objection._replace(refuses=objection.refuses and reading in taken))
                self._tell(row, found[-1])
        if self.intake.partial:
            self._hold_back_later_readings([each.about for each in found if each.refuses], taken)
        if catalog.closings:
            self._warn_of_closed_months(catalog.first_open_month())
        for new in taken:
            if isinstance(new, ContractSigned) or (
                isinstance(new, MeterRead)
                and (
                    new.kind != "regular"
                    or self.names_a_new_meter
                    or new is account.state.readings[0]
                )
            ):
                self.moves_supply = self._seen[new.key]

    def _tell(self, row: Row, objection: Objection) -> None:
        problem = row.problem(objection.column, objection.message)
        (self.intake.refuse if objection.refuses else self.intake.warn)(problem)

    def _hold_back_later_readings(self, bad: list[AccountInput], taken: list[AccountInput]) -> None:
        """Readings after a bad one would be judged against it, or billed across the gap."""
        if not (days := [each.day for each in bad if isinstance(each, MeterRead)]):
            return
        message = Message(
            "reading_held_back",
            "This is held back with the account's faulty reading of {day}. Import them together.",
            day=min(days),
        )
        for each in taken:
            if isinstance(each, MeterRead) and each.day >= min(days) and each not in bad:
                self.intake.refuse(self._seen[each.key].problem(None, message))

    def _warn_of_closed_months(self, open_month: str) -> None:
        """Only money is booked by its own day. A bill is booked when it is issued."""
        account, told = self._account, set()
        by_place = {(row.file, row.line): row for row in self._rows}
        for entry in account.since_resumed.entries:
            moved = () if entry.position else account.movements.get(entry.originator_version, ())
            month = min((month_of(x.day) for x in moved), default=open_month)
            place = (entry.origin.file, entry.origin.line)
            if month < open_month and place in by_place and place not in told:
                told.add(place)
                self.intake.warn(by_place[place].problem(None, booked_later(month, open_month)))

    def _prepare(self, row: Row) -> AccountInput | None:
        try:
            new = input_of(row, self._account, self._setting.catalog, self.intake.warn)
            if position := row.values.get("replaces"):
                self._replace(position, new, row)
        except BadValue as bad:
            self.intake.object_to(row, bad.column, bad.message)
        except LedgerError as bad:
            self.intake.refuse(row.problem("replaces", bad.message))
        else:
            return new
        return None

    def _replace(self, position: int, new: AccountInput, row: Row) -> None:
        if not self._account.complete:
            raise NeedsHistory
        old = replace_input(self._setting.view, self._account, position, new, row, self.intake)
        if isinstance(old, PersonalInput):
            # An empty cell leaves a detail as it is, under the new key too.
            for name, value in self._setting.details.get(old.personal or "", {}).items():
                row.values.setdefault(name, value)

    def _record(self, row: Row, new: AccountInput) -> AccountInput | None:
        """Returns the input if it is to be judged: a change of name alone is not."""
        account, old = self._account, None
        if not self._references.is_plainly_new(new):
            if isinstance(new, MoneyInput | ChargeRecorded):
                if not (meant := self._references.resolve(row, new)):
                    return None
                new = meant
            old = account.find(new.key) or self._other_meter(new)
        earlier = self._seen.setdefault(new.key, row)
        if old is None and not isinstance(new, PersonalInput):
            account.record(new, self.intake.origin(row))
            self.intake.count(row, corrects=False)
            return new
        return self._record_over(row, new, old, None if earlier is row else earlier)

    def _record_over(
        self, row: Row, new: AccountInput, old: AccountInput | None, earlier: Row | None
    ) -> AccountInput | None:
        """Records an input that has personal details, or whose key already holds one."""
        account, intake, details = self._account, self.intake, self._setting.details
        given = {n: row.values[n] for n in getattr(new, "PERSONAL", ()) if n in row.values}
        if given and _erased(account, new.key):
            given = {}  # an old file must not bring back what was erased
        known, same_terms = {}, False
        if old is not None:
            new = _with_what_the_row_omits(row, new, old)
            values, was = new.model_dump(exclude={"personal"}), old.model_dump(exclude={"personal"})
            same_terms = was == values
            if isinstance(old, PersonalInput) and old.personal:
                known = details.get(old.personal, {})
            advise = partial(self._references.remedy, old, new)
            if not intake.is_correction(row, values | given, was | known, earlier, advise):
                if same_terms and earlier and isinstance(new, MoneyInput | ChargeRecorded):
                    self._warn_of_repeat(row, earlier, new.reference)
                return None
            if old.key != new.key:
                self._withdraw(old, row)
        # An empty cell leaves a detail as it is.
        if personal := known | given:
            self.sealed.append(sealed := seal(account.account_id, personal))
            details[sealed.digest] = personal
            new = new.model_copy(update={"personal": sealed.digest})
        account.record(new, intake.origin(row, corrects=bool(old and old.key == new.key)))
        intake.count(row, corrects=old is not None)
        if same_terms and "supply_point" in given:
            self.moves_supply = row
        return None if same_terms else new

    def _warn_of_repeat(self, row: Row, earlier: Row, reference: str) -> None:
        if earlier.file == row.file and earlier.line != row.line:
            message = Message(
                "row_repeated",
                "{place} has the same reference {reference}, day and amount, so they count once. "
                "If they are two, give this one a reference of its own.",
                place=place_of(earlier),
                reference=reference,
            )
            self.intake.warn(row.problem("reference", message))

    def _other_meter(self, new: AccountInput) -> MeterRead | None:
        """The same reading under another meter's name, as when two meters were crossed."""
        if not isinstance(new, MeterRead):
            return None
        account = self._account
        twins = [r for r in account.readings_on(new.date) if r.kind == new.kind]
        if len(twins) != 1:
            return None
        alike = [
            r
            for r in self._rows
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
            message = Message(
                "reading_takes_other_meters_place",
                "It takes the place of meter {meter}. To add a second meter instead, import "
                "without --correct.",
                meter=twins[0].meter,
            )
            self.intake.warn(alike[0].problem("meter", message))
        return twins[0]

    def _withdraw(self, old: AccountInput, row: Row) -> None:
        account = self._account
        position = next(e.position for e in reversed(account.history.entries) if e.data is old)
        account.record(InputRetracted(retracts=position, key=old.key), self.intake.origin(row))


def _order(row: Row) -> tuple[int, date]:
    number, day = _ORDER[row.kind]
    return number, row.values[day]


def _with_what_the_row_omits(row: Row, new: AccountInput, old: AccountInput) -> AccountInput:
    name = _KEPT_IF_ABSENT.get(row.kind)
    if not name:
        return new
    is_absent = row.format.headers and name not in row.format.places
    if is_absent or (row.is_lenient(name) and isinstance(old, PaymentReceived) and not old.pays):
        return new.model_copy(update={name: getattr(old, name)})
    return new


def _erased(account: Account, key: Key) -> bool:
    """Were the details under this key erased? A returning customer's new key is free of that."""
    recorded = False
    for entry in account.history.entries:
        if recorded and isinstance(entry.data, DetailsErased):
            return True
        recorded = recorded or (isinstance(entry.data, PersonalInput) and entry.data.key == key)
    return False
