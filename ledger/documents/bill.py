"""The monthly bill."""

from collections.abc import Iterator

from domain.amounts import ZERO, cut, figure
from ledger.documents import frame, wording
from ledger.documents.chart import draw_chart
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import LEFT, RIGHT
from ledger.documents.wording import per_cent, sen, volume, yen
from projections.invoices.bill import BillBody
from projections.invoices.invoice import Invoice

_CHART_X, _CHART_HEIGHT = LEFT + frame.BALANCE_WIDTH + 8, 36


def draw_bill(sheet: Sheet, invoice: Invoice, body: BillBody) -> None:
    bill, price = body.bill, body.bill.price
    frame.letterhead(sheet, invoice, "ガス料金請求書", "適格請求書")
    deadlines = [("お支払期限", wording.deadline(bill.due_on))]
    if bill.early_until:
        deadlines.insert(0, ("早収期限", wording.deadline(bill.early_until)))
    if invoice.balance <= 0:
        deadlines = [("お支払期限", "今回のお支払いはありません")]
    label = f"{wording.month(bill.period_end)}　お支払い合計"
    frame.amount_box(sheet, label, max(0, invoice.balance), deadlines)
    _usage(sheet, body)
    sheet.heading(f"ガス料金の内訳　{wording.plan(body.tariff, price)}")
    _unit_price(sheet, body)
    sheet.y += 2
    columns = [Column("項目", 46), Column("計算", 102, size=8), Column("金額", 30, "right")]
    sheet.table(columns, [*_basic(body), *_charges(body)], total=True)
    sheet.y += 2
    sheet.table(
        _even("税率", "税抜金額", "消費税等", "税込金額"),
        [
            [
                f"{per_cent(price.tax_rate)}対象",
                *map(yen, (price.total - price.tax, price.tax, price.total)),
            ]
        ],
    )
    frame.late_charges(sheet, invoice)
    rows = frame.balance_rows(invoice, ("今回のガス料金（税込）", price.total))
    sheet.room_for(max(_CHART_HEIGHT, 12 + 5.8 * len(rows)))
    top = sheet.y
    frame.balance(sheet, rows)
    bottom, sheet.y = sheet.y, top
    draw_chart(sheet, body.year, _CHART_X)
    sheet.y = max(bottom, top + _CHART_HEIGHT)
    sheet.notes([*frame.balance_notes(invoice), *_notes(body)])


def _even(*titles: str) -> list[Column]:
    return [Column(title, (RIGHT - LEFT) / len(titles), "centre") for title in titles]


def _usage(sheet: Sheet, body: BillBody) -> None:
    bill, step = body.bill, body.tariff.usage_step
    usage, days = bill.price.usage, (bill.period_end - bill.period_start).days + 1
    sheet.heading("ガスのご使用量")
    sheet.table(
        [Column("ご使用期間", 76, "centre")]
        + [Column(title, 34, "centre") for title in ("検針日", "前年同月", "今回のご使用量")],
        [
            [
                f"{wording.span(bill.period_start, bill.period_end)}（{days}日間）",
                wording.day(bill.period_end),
                "―" if body.year_before is None else volume(body.year_before),
                volume(usage) + ("（推定）" if bill.estimated else ""),
            ]
        ],
    )
    if bill.estimated:
        return
    rows = []
    for number, run in enumerate(bill.runs, 1):
        name = run.meter or ("ガスメーター" if len(bill.runs) == 1 else f"メーター{number}")
        if bill.price.meters == 1 < len(bill.runs):
            name += "（取替後）" if number == len(bill.runs) else "（取替前）"
        if run.digits:
            name += f"（{run.digits}桁の指針が一巡）"
        rows.append([name, figure(run.start), figure(run.end), volume(run.usage(step))])
    if estimated := sum((run.usage(step) for run in bill.runs), ZERO) - usage:
        rows.append(["推定した期間の分", "", "", volume(-estimated)])
    sheet.y += 2
    titles = ("前回指針", "今回指針", "ご使用量")
    if len(bill.runs) > bill.price.meters:
        titles = ("前回・取付時の指針", "今回・取外し時の指針", "ご使用量")
    sheet.table(
        [Column("メーター", 76, "centre"), *(Column(t, 34, "centre") for t in titles)], rows
    )


def _unit_price(sheet: Sheet, body: BillBody) -> None:
    price = body.bill.price
    parts = {"基準単位料金": sen(price.base_unit_price)}
    if price.unit_discount:
        parts["割引単価"] = sen(-price.unit_discount)
    if price.adjustment is not None:
        parts["原料費調整単価"] = sen(price.adjustment, signed=True)
    if body.subsidy_off:
        parts["国の支援による値引き"] = sen(-body.subsidy_off)
    parts[f"単位料金（1m³あたり・{'税込' if price.tax_included else '税抜'}）"] = sen(
        price.unit_price
    )
    sheet.table(_even(*parts), [list(parts.values())])


def _basic(body: BillBody) -> Iterator[list[str]]:
    price, tariff, rate = body.bill.price, body.tariff, body.rate
    parts = [f"料金表{price.band}"] if price.band else []
    if tariff.basic_per_meter and price.meters > 1:
        parts.append(f"{sen(rate.band.basic)} × メーター{price.meters}個")
    if rate.table.flow_basic is not None:
        parts.append(
            f"定額 {sen(rate.band.basic)} ＋ "
            f"流量 {sen(rate.table.flow_basic)} × 契約使用可能量 {price.capacity}m³/時"
        )
    if price.prorated_days:
        whole = sen(body.monthly_basic)
        parts.append(
            f"日割計算 {whole} × {price.prorated_days}日 ÷ {tariff.proration.month_days}日"
        )
    yield ["基本料金", "　".join(parts), sen(price.basic)]


def _charges(body: BillBody) -> Iterator[list[str]]:
    price, discount = body.bill.price, body.rate.discount
    usage = price.usage
    for share in price.earlier or ():
        usage -= share.usage
        working = f"{sen(share.unit_price)} × {volume(share.usage)}（{share.days}日分）"
        yield ["従量料金（改定前）", working, yen(share.charge)]
    name, working = "従量料金", f"{sen(price.unit_price)} × {volume(usage)}"
    if price.earlier:
        name, working = f"{name}（改定後）", f"{working}（{wording.day(price.version)}改定）"
    amount = price.unit_price * usage
    yield [name, working, sen(cut(amount) if body.tariff.cut_usage_charge else amount)]
    note = "1円未満切り捨て"
    if price.discount_amount or not price.tax_included:
        yield ["小計" if price.tax_included else "小計（税抜）", note, yen(price.charge)]
        note = ""
    if discount and price.discount_amount:
        working = f"{yen(price.charge)} × {figure(discount.percent_in(price.band) or 0)}%"
        if discount.cap is not None:
            working += f"（上限 {yen(discount.cap)}）"
        yield [wording.discount(body.tariff, discount.id), working, yen(-price.discount_amount)]
    if not price.tax_included:
        yield [
            "消費税等",
            f"{yen(price.total - price.tax)} × {per_cent(price.tax_rate)}",
            yen(price.tax),
        ]
    yield [f"{'早収' if body.late_price else 'ガス'}料金（税込）", note, yen(price.total)]


def _notes(body: BillBody) -> Iterator[str]:
    bill, price, terms = body.bill, body.bill.price, body.terms
    if bill.estimated:
        yield "今回は検針ができなかったため、ご使用量を推定しました。次回の検針で精算いたします。"
    if body.late_price:
        total, tax = body.late_price
        yield (
            f"早収期限を過ぎてお支払いの場合は、遅収料金 {yen(total)}"
            f"（うち消費税等 {yen(tax)}）となり、"
            f"差額 {yen(total - price.total)}を後日ご請求いたします。"
        )
    if terms.daily_interest:
        grace = f"期限の翌日から{terms.grace_days}日以内のお支払いには、かかりません。"
        yield (
            f"お支払期限を過ぎると、税抜の料金に1日あたり{per_cent(terms.daily_interest)}の延滞利息が"
            f"かかります。{grace if terms.grace_days else ''}"
        )
    if price.unit_discount:
        name = wording.discount(body.tariff, price.discount)
        yield f"単位料金には、{name}（1m³あたり {sen(price.unit_discount)}）を適用しています。"
    if price.subsidy:
        yield (
            f"国の電気・ガス料金支援により、1m³あたり {figure(price.subsidy)}円（税込）を"
            "単位料金から値引きしています。"
        )
    if price.average_price is not None:
        yield (
            f"原料費調整は、平均原料価格 {yen(price.average_price)}/t"
            f"（原料価格変動額 {yen(price.price_change or 0, signed=True)}/t）によります。"
        )
