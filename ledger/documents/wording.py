"""Figures, dates and causes as a Japanese bill words them."""

from datetime import date
from decimal import Decimal

from domain.amounts import figure, plain
from domain.catalog.aggregate import Catalog
from domain.events.settlement_line import Cause, SettlementLine
from domain.pricing.price import Price
from domain.tariff.schema import Tariff

CAUSES: dict[Cause, str] = {
    "period_removed": "検針の取消し",
    "period_restored": "検針の再登録",
    "period_changed": "ご使用期間の訂正",
    "usage_changed": "ご使用量の訂正",
    "estimate_trued_up": "推定したご使用量の精算",
    "contract_lost": "料金プランの適用条件外",
    "contract_changed": "ご契約内容の訂正",
    "discount_lost": "割引の適用条件外",
    "discount_changed": "割引のお申込み内容の反映",
    "capacity_changed": "契約使用可能量・メーター数の訂正",
    "index_changed": "平均原料価格の訂正",
    "subsidy_changed": "国の支援単価の訂正",
    "tariff_revised": "料金表の訂正",
    "uplift": "割引の適用条件外による割増",
}


def yen(amount: int, signed: bool = False) -> str:
    return f"{amount:{'+' if signed and amount else ''},}円".replace("-", "−")


def sen(amount: Decimal, signed: bool = False) -> str:
    """At least two places, and never rounded."""
    places = max(2, len(f"{plain(amount):f}".partition(".")[2]))
    return f"{amount:{'+' if signed and amount else ''},.{places}f}円".replace("-", "−")


def volume(usage: Decimal) -> str:
    return f"{figure(usage)}m³".replace("-", "−")


def per_cent(rate: Decimal) -> str:
    return f"{figure(rate * 100)}%"


def day(when: date) -> str:
    return f"{when.year}年{when.month}月{when.day}日"


def deadline(when: date) -> str:
    return f"{day(when)}（{'月火水木金土日'[when.weekday()]}）"


def month(when: date) -> str:
    return f"{when.year}年{when.month}月分"


def span(first: date, last: date) -> str:
    return f"{day(first)}～{day(last)}"


def plan(tariff: Tariff | None, price: Price) -> str:
    name, kind = tariff.name if tariff else price.tariff, price.tariff_class
    if kind is None:
        return name
    return f"{name} {f'第{kind}種' if kind.isdecimal() else kind}"


def discount(tariff: Tariff | None, discount_id: str | None) -> str:
    found = tariff.discount(discount_id) if tariff else None
    return (found and found.name) or discount_id or "割引なし"


def _state(cause: Cause, price: Price, catalog: Catalog) -> str:
    tariff = catalog.nearest(price.tariff, price.version)
    match cause:
        case "usage_changed" | "estimate_trued_up":
            return volume(price.usage)
        case "contract_lost" | "contract_changed":
            return plan(tariff, price)
        case "discount_lost" | "discount_changed":
            return discount(tariff, price.discount)
        case "index_changed":
            return f"{yen(price.average_price or 0)}/t"
        case "subsidy_changed":
            return f"{figure(price.subsidy or 0)}円/m³"
    return ""


def reasons(line: SettlementLine, catalog: Catalog) -> str:
    """One line for each cause, with what changed where a customer can check it."""
    found = []
    for cause in line.causes:
        was, now = (_state(cause, p, catalog) if p else "" for p in (line.before, line.after))
        found.append(CAUSES[cause] + (f"\n{was} → {now}" if was and now and was != now else ""))
    if basis := line.uplift:
        name = discount(catalog.nearest(basis.tariff, date.max), basis.discount)
        rests_on = f"訂正後の料金 {yen(basis.rerated)}が対象" if basis.bills else "割増の取消し"
        found.append(f"{name}：{rests_on}")
    return "\n".join(found)
