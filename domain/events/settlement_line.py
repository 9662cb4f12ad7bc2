"""One line of a settlement, and its causes worded from its codes and figures."""

from datetime import date
from decimal import Decimal
from typing import Literal

from pydantic import Field, computed_field

from domain.amounts import ZERO, Frozen, figure
from domain.events.standing import Loss
from domain.messages import Message, Name, as_written, joined, phrase
from domain.pricing.lines import LINE_KINDS
from domain.pricing.price import Price
from domain.tariff.conditions import with_clause
from domain.tariff.discounts import NO_DISCOUNT, Uplift
from domain.tax import added_tax, contained_tax

Cause = Literal[
    "period_removed",
    "period_restored",
    "period_changed",
    "usage_changed",
    "estimate_trued_up",
    "contract_lost",
    "contract_changed",
    "discount_lost",
    "discount_changed",
    "capacity_changed",
    "index_changed",
    "subsidy_changed",
    "tariff_revised",
    "uplift",
    "charges_changed",
    "waiver_carried",
    "past_bill_differed",
]


class UpliftBasis(Frozen):
    """What an uplift rests on. `rerated` is the sum of the bills' right totals.

    `amount` is the whole uplift on it, by the `rule`, which format 1 did not keep.
    """

    tariff: str
    discount: str
    tax_rate: Decimal
    bills: tuple[str, ...] = ()
    rerated: int = 0
    amount: int = 0
    rule: Uplift | None = None

    @property
    def subject(self) -> str:
        """What tells this uplift from the account's others."""
        return f"uplift {self.tariff} {self.discount} {self.tax_rate}"

    def figures(self, rule: Uplift) -> tuple[int, int, int]:
        """The amount that is raised, that amount raised and cut, and the tax to add to it."""
        contained = contained_tax(self.rerated, self.tax_rate)
        base = self.rerated - contained if rule.base == "without_tax" else self.rerated
        net = int(base * (1 + rule.percent / 100))
        return base, net, added_tax(net, self.tax_rate)

    def in_words(self) -> Message:
        """The uplift and its arithmetic."""
        discount, rule = Name("discount", self.discount, self.tariff), self.rule
        if not self.bills:
            return Message(
                "uplift_gone",
                "no period bears the uplift of {discount} any more",
                discount=discount,
            )
        if rule is None:
            return Message(
                "uplift_on",
                "uplift on {rerated:,} yen for periods that had {discount}",
                rerated=self.rerated,
                discount=discount,
            )
        base, net, tax = self.figures(rule)
        what = Message(
            "uplift",
            "{percent}% uplift on {periods} periods that had {discount}",
            percent=rule.percent,
            periods=len(self.bills),
            discount=discount,
        )
        how = phrase(
            "{base:,} × {factor}, cut = {net:,}; plus tax {tax:,}; less {rerated:,}",
            base=base,
            factor=figure(1 + rule.percent / 100),
            net=net,
            tax=tax,
            rerated=self.rerated,
        )
        said = joined([with_clause(what, rule.clause), how], ": ")
        if not rule.ruling:
            return said
        return phrase(
            "{said}. Ruling: {ruling}", said=said, ruling=as_written(rule.ruling)
        ).with_code(said.code)


class SettlementLine(Frozen):
    """One difference. `amount` is charged (positive: the customer owes) and `waived` is not.

    `billed` is the bill with its earlier settlements, and `rerated` the right total.
    A price of None stands for a period that does not exist.
    """

    kind: Literal["difference", "uplift"]
    bill: str | None = None
    period_start: date | None = None
    period_end: date | None = None
    before: Price | None = None
    after: Price | None = None
    uplift: UpliftBasis | None = None
    billed: int
    rerated: int
    amount: int
    tax: int
    waived: int = 0
    waived_tax: int = 0
    causes: tuple[Cause, ...]
    time_barred: bool = False
    # The period's first day until now, if that has moved.
    start_before: date | None = None
    losses: tuple[Loss, ...] = ()
    # On a past bill: the number that the old system gave it, or else our id for it.
    past_bill: str | None = None
    # Format 1 stored the causes in English too.
    cause_as_issued: str | None = Field(None, validation_alias="cause", exclude=True)

    @property
    def tax_rate(self) -> Decimal:
        """The rate of the period as it now stands, or as it last stood."""
        basis = self.after or self.before or self.uplift
        return basis.tax_rate if basis else Decimal(0)

    @property
    def subject(self) -> str:
        """What the line adjusts: a bill, or the uplift of one discount at one tax rate."""
        return self.uplift.subject if self.uplift else self.bill or ""

    @property
    def moves_days(self) -> bool:
        """Does the period lose or gain days?"""
        return not {"period_removed", "period_restored", "period_changed"}.isdisjoint(self.causes)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def cause(self) -> Message:
        """All its causes in words."""
        said = joined((_in_words(self, each) for each in self.causes), "; ")
        return said.as_issued(self.cause_as_issued or said)


def _in_words(line: SettlementLine, cause: Cause) -> Message:
    was, now = line.before, line.after
    if line.uplift:
        return line.uplift.in_words()
    if now is None:
        return Message("period_removed", "no period ends on this day any more")
    if was is None:
        return Message("period_restored", "the period's reading was recorded again")
    match cause:
        case "period_changed":
            return Message(
                "period_changed",
                "the period starts on {now}, not {was}",
                now=line.period_start,
                was=line.start_before or "–",
            )
        case "usage_changed":
            return Message(
                "usage_changed",
                "usage {was} → {now} m³",
                was=figure(was.usage),
                now=figure(now.usage),
            )
        case "estimate_trued_up":
            return Message(
                "estimate_trued_up",
                "estimated usage {was} → {now} m³",
                was=figure(was.usage),
                now=figure(now.usage),
            )
        case "contract_lost" | "contract_changed" | "discount_lost" | "discount_changed":
            return _of_agreement(line, cause, was, now)
        case "capacity_changed" | "index_changed" | "subsidy_changed" | "tariff_revised":
            return _of_rates(cause, was, now)
        case "charges_changed":
            return Message(
                "charges_changed",
                "other charges: {changes}",
                changes=joined(changed_lines(was, now)),
            )
        case "waiver_carried":
            return Message(
                "waiver_carried", "the waiver on the bill that this one replaces goes with its days"
            )
        case "past_bill_differed":
            return Message("past_bill_differed", "the old system's bill differed from our price")
        case "uplift" | "period_removed" | "period_restored":
            raise ValueError(f"The line lacks what {cause} needs.")


def _of_rates(cause: Cause, was: Price, now: Price) -> Message:
    match cause:
        case "capacity_changed":
            return Message(
                "capacity_changed", "the contracted capacity or the number of meters changed"
            )
        case "index_changed" if now.average_price is None and now.adjustment is not None:
            return Message(
                "adjustment_changed",
                "fuel adjustment {was} → {now} yen/m³",
                was=was.adjustment or 0,
                now=now.adjustment,
            )
        case "index_changed":
            return Message(
                "index_changed",
                "average import price {was:,} → {now:,}",
                was=was.average_price or 0,
                now=now.average_price or 0,
            )
        case "subsidy_changed":
            return Message(
                "subsidy_changed",
                "subsidy {was} → {now} yen/m³",
                was=was.subsidy or 0,
                now=now.subsidy or 0,
            )
        case "tariff_revised":
            return Message(
                "tariff_revised",
                "tariff {tariff} of {version} was revised",
                tariff=Name("tariff", now.tariff),
                version=now.version,
            )
    raise ValueError(f"{cause} is no change of rates.")


def _of_agreement(line: SettlementLine, cause: Cause, was: Price, now: Price) -> Message:
    # Format 1 did not keep the losses.
    why = joined((each.in_words() for each in line.losses), "; ") or phrase(
        "a condition is no longer met"
    )
    if cause == "contract_lost":
        return Message(
            "contract_lost",
            "tariff {was} → {now}: {why}",
            was=plan_name(was),
            now=plan_name(now),
            why=why,
        )
    if cause == "contract_changed":
        return Message(
            "contract_changed",
            "tariff {was} → {now}: the contract on record changed",
            was=plan_name(was),
            now=plan_name(now),
        )
    gone, come = _only_in(was, now), _only_in(now, was)
    if cause == "discount_lost":
        return Message(
            "discount_lost", "discount {was} → {now}: {why}", was=gone, now=come, why=why
        )
    return Message(
        "discount_changed",
        "discount {was} → {now}: the application on record changed",
        was=gone,
        now=come,
    )


def plan_name(price: Price) -> str:
    """A price's tariff, with its class if it has one."""
    tariff = Name("tariff", price.tariff)
    if not price.tariff_class:
        return tariff
    return phrase("{tariff} class {name}", tariff=tariff, name=price.tariff_class)


def _only_in(one: Price, other: Price) -> Message:
    ids = [each for each in one.discounts() if each not in other.discounts()] or [NO_DISCOUNT]
    return joined(Name("discount", each, one.tariff) for each in ids)


def changed_lines(was: Price, now: Price) -> list[Message]:
    """Each line that is not gas, and whose amount or tax class differs between two prices."""
    old, new = ({x.id: x for x in each.lines if not LINE_KINDS[x.kind].gas} for each in (was, now))
    found = []
    for key, each in (old | new).items():
        before, after = (
            (x.amount, x.untaxed) if x else (ZERO, None) for x in (old.get(key), new.get(key))
        )
        if before != after:
            found.append(
                phrase(
                    "{name} {was} → {now} yen",
                    name=each.name,
                    was=figure(before[0]),
                    now=figure(after[0]),
                )
            )
    return found
