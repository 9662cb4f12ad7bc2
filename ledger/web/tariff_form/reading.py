"""From the form's fields to a tariff."""

import re
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from itertools import count
from typing import Any
from unicodedata import normalize
from zlib import crc32

from pydantic import ValidationError

from domain.catalog.aggregate import DEFAULT_TERMS
from domain.errors import Refused
from domain.messages import Message
from domain.tariff.schema import Tariff
from ledger.application.inputs import parse_date
from ledger.web.tariff_form.entries import Entries
from ledger.web.tariff_form.faults import Place, note_faults
from ledger.web.tariff_form.fields import BORROWED, fields_of, weighted_series

Keys = dict[str, Any]
_MONTHS = re.compile(r"(1[0-2]|0?[1-9])(?:[-~〜](1[0-2]|0?[1-9]))?", re.ASCII)


def tariff_from(fields: Mapping[str, str], base: Tariff, others: Iterable[Tariff] = ()) -> Tariff:
    """The base version with what the form says. Raises Refused, with each field at fault.

    A fact that one of the `others` knows by the same name is the same fact.
    """
    draft = _Draft(Entries(fields), base, others)
    keys, form = draft.keys(), draft.form
    if not form.problems:
        try:
            return Tariff.model_validate(keys)
        except ValidationError as error:
            note_faults(form, error, draft.places)
    raise Refused(form.problems)


def _months(text: str) -> list[int]:
    """Months such as 1,2,3 or 12～4."""
    found = []
    for part in re.split(r"[\s,、・]+", normalize("NFKC", text).replace("月", "").strip()):
        if not (span := _MONTHS.fullmatch(part)):
            raise ValueError(Message("bad_months", "Write months as 1,2,3 or 12-4."))
        first, last = int(span[1]), int(span[2] or span[1])
        found += [(first - 1 + n) % 12 + 1 for n in range((last - first) % 12 + 1)]
    return found


def _given(keys: Keys) -> Keys:
    return {key: value for key, value in keys.items() if value is not None}


def _id(text: str) -> str:
    return normalize("NFKC", text).lower()


def _id_for(stem: str, name: str, taken: Collection[str]) -> str:
    """An id that follows from the name.

    Accounts' facts and applications go by the id, and a serial number would mean another thing in
    the next tariff or version.
    """
    ids = (f"{stem}-{crc32(name.encode(), attempt):08x}" for attempt in count())
    return next(each for each in ids if each not in taken)


class _Draft:
    """Builds the keys of a tariff file. `places` leads from each entry of a list to its fields."""

    def __init__(self, form: Entries, base: Tariff, others: Iterable[Tariff]) -> None:
        self.form, self.base = form, base
        self.facts: dict[str, Keys] = base.model_dump()["facts"]
        self.ids = {each.id for each in base.fees} | {each.id for each in base.discounts}
        self.ids |= {each.group for each in base.discounts if each.group}
        self.known_facts = {key: dict(fact) for each in others for key, fact in each.facts.items()}
        self.places: dict[Place, str] = {}

    def keys(self) -> Keys:
        """The base's keys, with those that the form shows replaced."""
        form = self.form
        borrowed = {key for key in ("fuel", "payment") if form.text(f"{key}.kind") == BORROWED}
        self._check_unused()
        tables = [at for at in form.listed("table", "shape") if self._rows_of(at)] or ["table.0"]
        fees = self._placed(("fee",), form.listed("fee", "id", "name", "yen", "own"))
        discounts = self._placed(
            ("discount",), form.listed("discount", "id", "name", "percent", "yen")
        )
        return self.base.model_dump() | {
            "id": form.parsed("id", _id, needed=True),
            "name": form.text("name", needed=True),
            "retailer": form.text("retailer", needed=True),
            "effective_from": form.parsed("effective_from", parse_date, needed=True),
            "general": form.text("general"),
            "from_general": [x for x in self.base.from_general if x in {"heat_value", *borrowed}],
            "usage_step": form.number("usage_step", needed=True),
            "subsidy": form.ticked("subsidy"),
            "split_by_days": form.ticked("split_by_days"),
            "tax": {"included": form.ticked("tax.included"), "rate": form.number("tax.rate")},
            "rounding": {
                key: form.text(f"rounding.{key}") or way for key, way in self.base.rounding
            },
            "table": [self._table(n, at) for n, at in enumerate(self._placed(("table",), tables))],
            "fuel": self._fuel(),
            "payment": None if "payment" in borrowed else self._payment(),
            "fee": [self._fee(at) for at in fees],
            "discount": [self._discount(at) for at in discounts],
            "facts": self.facts,
        }

    def _check_unused(self) -> None:
        """Figures typed under an option that is not chosen must not be lost in silence."""
        form, usual = self.form, fields_of(self.base)
        formula = (f"fuel.{key}" for key in ("base_price", "coefficient", "cap", "weights"))
        said = Message(
            "figures_not_used",
            "The figures below would not be used. Choose the option that takes them, or clear "
            "them.",
        )
        if form.text("fuel.kind") != "formula" and any(form.changed(x, usual) for x in formula):
            form.refuse("fuel.kind", said)
        if form.text("payment.kind") == BORROWED and form.changed("payment.", usual):
            form.refuse("payment.kind", said)

    def _placed(self, within: Place, entries: list[str]) -> list[str]:
        self.places |= {(*within, number): at for number, at in enumerate(entries)}
        return entries

    def _new_id(self, stem: str, name: str | None) -> str:
        self.ids.add(found := _id_for(stem, name or "", self.ids))
        return found

    def _fact(self, name: str, kind: str) -> str:
        """The id of the fact with this name, here or in another tariff. A new one is declared."""
        for key, fact in [*self.facts.items(), *self.known_facts.items()]:
            if name in (key, fact["name"]) and kind == fact["type"].replace("list", "number"):
                self.facts.setdefault(key, {"type": fact["type"], "name": fact["name"]})
                return key
        key = _id_for("fact", name, self.facts | self.known_facts)
        self.facts[key] = {"type": kind, "name": name}
        return key

    def _rows_of(self, table: str) -> list[str]:
        return self.form.listed(f"{table}.row", "up_to", "basic", "unit")

    def _table(self, number: int, at: str) -> Keys:
        form = self.form
        shape = "blocks" if form.text(f"{at}.shape") == "blocks" else "bands"
        named = self._placed(("table", number, shape), self._rows_of(at) or [f"{at}.row.0"])
        rows: list[Keys] = [
            {"up_to": form.number(f"{row}.up_to"), "unit": form.number(f"{row}.unit", needed=True)}
            for row in named
        ]
        table: Keys = {
            shape: rows,
            "class": form.text(f"{at}.class"),
            "months": form.parsed(f"{at}.months", _months),
            "flow_basic": form.number(f"{at}.flow_basic"),
            "quantities": self._quantities(number, at),
        }
        if shape == "blocks":
            return _given(table | {"basic": self._one_basic(number, named)})
        for row, name in zip(rows, named, strict=True):
            row |= {
                "name": form.text(f"{name}.name"),
                "basic": form.number(f"{name}.basic", needed=True),
            }
        return _given(table)

    def _one_basic(self, number: int, rows: list[str]) -> Decimal | None:
        first, *others = (f"{row}.basic" for row in rows)
        self.places["table", number, "basic"] = first
        basic = self.form.number(first, needed=True)
        for name in others:
            if self.form.number(name) not in (None, basic):
                self.form.refuse(
                    name,
                    Message(
                        "one_basic_for_blocks",
                        "Blocks share one basic charge. Give it in the first row alone.",
                    ),
                )
        return basic

    def _quantities(self, number: int, table: str) -> Keys:
        found = {}
        for at in self.form.listed(f"{table}.quantity", "name", "yen"):
            fact = self._fact(self.form.text(f"{at}.name", needed=True) or "", "number")
            if fact in found:
                self.form.refuse(
                    f"{at}.name",
                    Message("quantity_twice", "This quantity is listed twice. Keep it once."),
                )
            found[fact] = self.form.number(f"{at}.yen", needed=True)
            self.places["table", number, "quantities", fact] = f"{at}.yen"
        return found

    def _fuel(self) -> Keys | None:
        form, kind = self.form, self.form.text("fuel.kind")
        if kind == "announced":
            return {"announced": form.parsed("fuel.announced", _id, needed=True)}
        if kind != "formula":
            return None
        composite = self.base.fuel.model_dump(include={"terms", "series"}) if self.base.fuel else {}
        return composite | {
            "weights": _given(
                {x: form.number(f"fuel.weights.{x}") for x in weighted_series(self.base)}
            ),
            "base_price": form.number("fuel.base_price", needed=True),
            "coefficient": form.number("fuel.coefficient", needed=True),
            "cap": form.number("fuel.cap"),
        }

    def _payment(self) -> Keys | None:
        form = self.form
        percent = form.number("payment.daily_interest")
        terms: Keys = {
            "due_days": form.number("payment.due_days", needed=True),
            "count_reading_day": form.ticked("payment.count_reading_day"),
            "daily_interest": percent and percent / 100,
            "grace_days": form.number("payment.grace_days") or 0,
        }
        for key in ("early_days", "late_percent", "least_days_after_issue"):
            terms[key] = form.number(f"payment.{key}")
        return None if self.base.payment is None and terms == dict(DEFAULT_TERMS) else terms

    def _fee(self, at: str) -> Keys:
        form = self.form
        was = next((each for each in self.base.fees if each.id == form.text(f"{at}.id")), None)
        name, own = form.text(f"{at}.name", needed=was is None), form.ticked(f"{at}.own")
        fee = was.model_dump() if was else {"id": self._new_id("fee", name)}
        fact = (fee.get("fact") or self._fact(name or fee["id"], "number")) if own else None
        return fee | {"name": name, "yen": form.number(f"{at}.yen", needed=not own), "fact": fact}

    def _discount(self, at: str) -> Keys:
        form = self.form
        was = self.base.discount(form.text(f"{at}.id"))
        name = form.text(f"{at}.name", needed=was is None)
        discount: Keys = was.model_dump() if was else {"id": self._new_id("discount", name)}
        if not (was and (was.tiers or isinstance(was.percent, dict))):
            discount |= {key: form.number(f"{at}.{key}") for key in ("percent", "yen")}
            if discount["percent"] is None:
                discount["base"] = "charge"
        if appliance := form.text(f"{at}.needs"):
            loss = "retroactive" if form.ticked(f"{at}.retroactive") else "prospective"
            needs = {"fact": self._fact(appliance, "yes_no"), "is": "yes", "loss": loss}
            discount["conditions"] = [*discount.get("conditions", ()), needs]
        return discount | {
            "name": name,
            "rounding": form.text(f"{at}.rounding") or discount.get("rounding", "down"),
            "cap": form.number(f"{at}.cap"),
            "for_months": form.number(f"{at}.for_months"),
            "automatic": form.ticked(f"{at}.automatic"),
            "group": (discount.get("group") or self._new_id("group", discount["id"]))
            if form.ticked(f"{at}.stacks")
            else None,
        }
