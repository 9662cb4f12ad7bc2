"""The settlement notice, and the notice of a late charge that no bill carries."""

from domain.events.settlement_line import SettlementLine
from ledger.documents import frame, wording
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import LEFT, RIGHT, SMALL
from ledger.documents.wording import per_cent, yen
from projections.invoices.invoice import Invoice
from projections.invoices.settlement import SettlementBody, by_rate

_AMENDS = "適格請求書の修正"


def _opening(sheet: Sheet, invoice: Invoice, title: str, words: str, returns: bool) -> None:
    frame.letterhead(sheet, invoice, title, _AMENDS + (" 兼 適格返還請求書" if returns else ""))
    sheet.y = sheet.block(LEFT, sheet.y, RIGHT - LEFT, words) + 2.5
    amount = invoice.balance - invoice.carried
    beside = [("お支払期限", wording.deadline(invoice.due_on))]
    if amount < 0:
        beside = [("返還日", wording.day(invoice.issued_on))]
    elif not amount or invoice.balance <= 0:
        beside = [("お支払期限", "今回のお支払いはありません")]
    label = "追加でご請求する金額"
    if amount < 0:
        label = "お返しする金額" if invoice.carried <= 0 else "ご請求から差し引く金額"
    frame.amount_box(sheet, label, abs(amount), beside)


def draw_settlement(sheet: Sheet, invoice: Invoice, body: SettlementBody) -> None:
    lines = body.settlement.lines
    _opening(
        sheet,
        invoice,
        "ガス料金精算書",
        "平素よりガスをご利用いただき、ありがとうございます。\n"
        "ご請求済みのガス料金を計算し直しましたので、次のとおり精算いたします。",
        returns=any(line.amount < 0 for line in lines),
    )
    frame.balance(sheet, frame.balance_rows(invoice, ("精算額（税込）", body.settlement.total)))
    sheet.notes(frame.balance_notes(invoice))
    sheet.heading("税率ごとの精算額")
    titles = (
        "訂正前（税込）",
        "うち消費税等",
        "訂正後（税込）",
        "うち消費税等",
        "差額（税込）",
        "うち消費税等",
    )
    sheet.table(
        [Column("税率", 22, "centre"), *(Column(title, 26, "right") for title in titles)],
        [
            [
                f"{per_cent(was.rate)}対象",
                *map(yen, (was.total, was.tax, now.total, now.tax)),
                yen(now.total - was.total, signed=True),
                yen(now.tax - was.tax, signed=True),
            ]
            for was, now in by_rate(amended for _, amended in body.lines)
        ],
    )
    sheet.notes(
        [
            "消費税等は、元の請求書ごとに計算し直した税額と、ご請求済みの税額との差額です。"
            "本書は元の請求書とあわせて保存してください。"
        ]
    )
    sheet.heading(f"訂正するガス料金（{len(lines)}件）")
    sheet.table(
        [
            Column("対象の請求書・ご使用期間", 47, size=SMALL),
            Column("理由", 44, size=SMALL),
            *frame.AMENDMENT_COLUMNS,
        ],
        [
            [_subject(line), _why(line, body), *frame.amendment_cells(amended)]
            for line, amended in body.lines
        ],
    )
    frame.late_charges(sheet, invoice)


def _subject(line: SettlementLine) -> str:
    if line.period_start and line.period_end:
        return f"No. {line.bill}\n{line.period_start:%Y/%m/%d}～{line.period_end:%Y/%m/%d}"
    bills = line.uplift.bills if line.uplift else ()
    if len(bills) > 1:
        return f"No. {bills[0]} から\nNo. {bills[-1]} までの{len(bills)}件"
    return f"No. {bills[0]}" if bills else "ご請求済みの割増"


def _why(line: SettlementLine, body: SettlementBody) -> str:
    why = wording.reasons(line, body.catalog)
    if forgone := line.rerated - line.billed - line.amount:
        why += f"\n差額のうち{yen(forgone)}はご請求しません"
    return why


def draw_late_notice(sheet: Sheet, invoice: Invoice) -> None:
    kinds = dict.fromkeys("遅収加算額" if each.amended else "延滞利息" for each in invoice.late)
    _opening(
        sheet,
        invoice,
        f"{'・'.join(kinds)}のお知らせ",
        "期限後にお支払いいただいたガス料金について、次のとおりお知らせいたします。",
        returns=any(each.amended and each.charge.amount < 0 for each in invoice.late),
    )
    frame.late_charges(sheet, invoice)
    frame.balance(sheet, frame.balance_rows(invoice, None))
    sheet.notes(frame.balance_notes(invoice))
