"""A price: its lines, and every input and intermediate result behind them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Self

from pydantic import Field, model_validator

from domain.amounts import Frozen, figure
from domain.pricing.lines import LINE_KINDS, PriceLine, line
from domain.pricing.rates import Demand
from domain.tax import ByTaxClass, Taxed, by_tax_class


class Share(Frozen):
    """The usage that an earlier version priced."""

    version: date
    days: int
    usage: Decimal
    unit_price: Decimal
    charge: int


class Price(Frozen):
    """What one period costs. `total` and `tax` are the whole bill's.

    `charge` is for basic and usage alone. With blocks, the unit prices are those of the last block
    that the usage reaches. `discount` is the one without a group, and `discount_amount` sums all.
    """

    tariff: str
    version: date
    tariff_class: str | None = Field(None, alias="class")
    discount: str | None = None
    usage: Decimal
    prorated_days: int | None = None
    meters: int
    units_kw: str | None = None
    capacity: int | None = None
    discounted_kw: str | None = None
    ratio: int | None = None
    band: str | None = None
    basic: Decimal
    base_unit_price: Decimal
    unit_discount: Decimal | None = None
    average_price: int | None = None
    price_change: int | None = None
    adjustment: Decimal | None = None
    subsidy: Decimal | None = None
    unit_price: Decimal
    earlier: tuple[Share, ...] | None = None
    charge: int
    discount_amount: int
    tax_rate: Decimal
    tax_included: bool
    tax: int
    total: int
    # The values of contracted quantities and of the account's own fees.
    facts: tuple[tuple[str, str], ...] | None = None
    # What other charges add to the total, and to its tax.
    other_charges: int | None = None
    other_charges_tax: int | None = None
    lines: tuple[PriceLine, ...] = ()

    @model_validator(mode="after")
    def _with_lines(self) -> Self:
        if not self.lines:
            self.__dict__["lines"] = tuple(self._lines_of_format_1())
        return self

    def _lines_of_format_1(self) -> Iterator[PriceLine]:
        """A price of format 1 stored no lines, but has every figure that they need."""
        usage, exact = self.usage, self.basic
        yield line("basic", self.basic)
        for share in self.earlier or ():
            usage, exact = usage - share.usage, exact + share.charge
            working = f"{share.unit_price} × {figure(share.usage)}"
            yield line(
                "usage", share.charge, working=working, rounding="cut", version=share.version
            )
        yield line("usage", self.unit_price * usage, working=f"{self.unit_price} × {figure(usage)}")
        if remainder := self.charge - exact - self.unit_price * usage:
            yield line("rounding", remainder, rounding="cut")
        if self.discount and self.unit_discount is None:
            yield line("discount", -self.discount_amount, self.discount, id=self.discount)
        if not self.tax_included:
            working = f"{self.total - self.tax:,} × {self.tax_rate}"
            yield line("tax", self.tax, working=working, rounding="cut")

    @property
    def gas_total(self) -> int:
        """The total without other charges: what a late charge or an uplift is taken on."""
        return self.total - (self.other_charges or 0)

    @property
    def gas_tax(self) -> int:
        """The tax within `gas_total`."""
        return self.tax - (self.other_charges_tax or 0)

    @property
    def discount_given(self) -> int:
        """Yen forgone through every kind of discount."""
        return self.discount_amount + int((self.unit_discount or 0) * self.usage)

    def stacked(self) -> list[PriceLine]:
        """The lines of the discounts that have a group."""
        return [x for x in self.lines if x.kind == "discount" and x.id != self.discount]

    def discounts(self) -> list[str]:
        """The ids of all its discounts."""
        return [each for each in (self.discount, *(x.id for x in self.stacked())) if each]

    def other_charges_by_class(self) -> ByTaxClass:
        """The lines that are not gas, summed for each tax class."""
        if self.other_charges is None:
            return ()
        others = (x for x in self.lines if not LINE_KINDS[x.kind].gas)
        amounts = [Taxed(x.untaxed or self.tax_rate, int(x.amount)) for x in others]
        return by_tax_class([*amounts, Taxed(self.tax_rate, 0, self.other_charges_tax or 0)])

    def by_class(self) -> ByTaxClass:
        """The total and its tax, for each tax class on the invoice."""
        if self.other_charges is None and self.total:
            return (Taxed(self.tax_rate, self.total, self.tax),)
        gas = Taxed(self.tax_rate, self.gas_total, self.gas_tax)
        return by_tax_class([gas, *self.other_charges_by_class()])

    def demand(self) -> Demand:
        """The demand that was priced."""
        return Demand(
            usage=self.usage,
            tariff_class=self.tariff_class,
            discount=self.discount,
            prorated_days=self.prorated_days,
            meters=self.meters,
            units_kw=self.units_kw,
            discounted_kw=self.discounted_kw,
            stacked=tuple(each.id or "" for each in self.stacked()),
            facts=self.facts or (),
        )

    def same_figures(self, other: "Price") -> bool:
        """Is all equal but the wording of the lines, which a price of format 1 never had?"""
        return self._figures() == other._figures()

    def _figures(self) -> dict[str, object]:
        # The lines without an id follow from the other fields.
        named = [(x.kind, x.id, x.amount, x.untaxed) for x in self.lines if x.id]
        return {**self.__dict__, "lines": named}
