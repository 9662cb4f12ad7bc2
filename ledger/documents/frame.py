"""The parts that every document has: the letterhead, the amount, late charges and the balance."""

from collections.abc import Sequence

from ledger.documents import wording
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import BLUE, GREY, LEFT, PALE, RIGHT, SMALL, TOP, WHITE
from ledger.documents.wording import yen
from projections.invoices.invoice import Invoice
from projections.invoices.settlement import Amended

_ADDRESS_X, _ADDRESS_WIDTH, _ISSUER_X = 22.0, 92.0, 126.0
_AMOUNT_WIDTH = 76.0
BALANCE_WIDTH = 78.0

AMENDMENT_COLUMNS = (
    Column("税率", 15, "centre", 8),
    Column("訂正前（税込）\nうち消費税等", 24, "right", 8),
    Column("訂正後（税込）\nうち消費税等", 24, "right", 8),
    Column("差額（税込）\nうち消費税等", 24, "right", 8),
)


def letterhead(sheet: Sheet, invoice: Invoice, title: str, standing: str) -> None:
    """`standing` is what the document is in law, shown only if it is that."""
    sheet.new_page()
    sheet.continued = f"{title}（続き）　{invoice.document}"
    sheet.text(LEFT, TOP, title, 18, BLUE)
    if invoice.qualified:
        x = LEFT + sheet.width(title, 18) + 4
        sheet.box(x, TOP + 1.8, sheet.width(standing, 8) + 4, 5.4, BLUE, hollow=True)
        sheet.text(x + 2, TOP + 2.5, standing, 8, BLUE)
    for n, words in enumerate(
        (f"No. {invoice.document}", f"発行日 {wording.day(invoice.issued_on)}")
    ):
        sheet.text(RIGHT, TOP + 0.6 + 4.2 * n, words, align="right", within=62)
    sheet.box(LEFT, TOP + 10.5, RIGHT - LEFT, 0.6, BLUE)
    sheet.y = max(_addressee(sheet, invoice), _issuer(sheet, invoice), TOP + 35) + 3


def _addressee(sheet: Sheet, invoice: Invoice) -> float:
    holder, y = invoice.holder, TOP + 15
    if holder.address:
        size = 9.5 if len(holder.address) <= 100 else SMALL
        y = sheet.block(_ADDRESS_X, y, _ADDRESS_WIDTH, holder.address, size) + 1.5
    name = f"{holder.name}　様" if holder.name else "ご契約者　様"
    size = next((s for s in (14, 12) if sheet.width(name, s) <= _ADDRESS_WIDTH), 10.5)
    y = sheet.block(_ADDRESS_X, y, _ADDRESS_WIDTH, name, size if len(name) <= 100 else SMALL) + 1
    numbers = f"お客さま番号 {invoice.account}"
    if holder.supply_point:
        numbers += f"\n供給地点特定番号 {holder.supply_point}"
    return sheet.block(_ADDRESS_X, y, _ADDRESS_WIDTH, numbers, 8, GREY)


def _issuer(sheet: Sheet, invoice: Invoice) -> float:
    issuer, width = invoice.issuer, RIGHT - _ISSUER_X
    if issuer is None:
        return 0
    y = sheet.block(_ISSUER_X, TOP + 15, width, issuer.name, 11) + 1
    lines = [
        f"登録番号 {issuer.registration_number}",
        issuer.address,
        issuer.phone and f"お問い合わせ {issuer.phone}",
    ]
    return sheet.block(_ISSUER_X, y, width, "\n".join(filter(None, lines)))


def amount_box(sheet: Sheet, label: str, amount: int, beside: Sequence[tuple[str, str]]) -> None:
    y, height = sheet.y, 17
    sheet.box(LEFT, y, RIGHT - LEFT, height, PALE)
    sheet.box(LEFT, y, _AMOUNT_WIDTH, height, BLUE)
    sheet.text(LEFT + 4, y + 1.6, label, colour=WHITE)
    sheet.text(LEFT + _AMOUNT_WIDTH - 4, y + 5.4, yen(amount), 21, WHITE, "right", 66)
    width = (RIGHT - LEFT - _AMOUNT_WIDTH - 4) / max(1, len(beside))
    for n, (name, value) in enumerate(beside):
        x = LEFT + _AMOUNT_WIDTH + 5 + n * width
        sheet.text(x, y + 2.6, name, 8, GREY)
        sheet.text(x, y + 7.6, value, 11.5, within=width - 3)
    sheet.y = y + height


def amendment_cells(amended: Amended) -> list[str]:
    before, after = amended
    rates = dict.fromkeys(wording.per_cent(each.rate) for each in amended)
    return [
        "\n→".join(rates),
        f"{yen(before.total)}\n{yen(before.tax)}",
        f"{yen(after.total)}\n{yen(after.tax)}",
        f"{yen(after.total - before.total, True)}\n{yen(after.tax - before.tax, True)}",
    ]


def late_charges(sheet: Sheet, invoice: Invoice) -> None:
    """Kept apart from the document's own tax, which is rounded on its own supply alone."""
    prices, interest = [], []
    for late in invoice.late:
        bill, charge = late.paid_late, late.charge
        named = f"No. {bill.bill}\n{wording.span(bill.period_start, bill.period_end)}"
        if late.amended:
            why = "早収期限後のお支払い" if charge.amount > 0 else "遅収加算額の減額"
            prices.append([named, why, *amendment_cells(late.amended)])
        else:
            why = f"お支払期限（{wording.day(bill.due_on)}）後のお支払い"
            why = why if charge.amount > 0 else "ご請求済みの延滞利息の減額"
            interest.append([named, why, yen(charge.amount)])
    first = Column("対象の請求書・ご使用期間", 52, size=SMALL)
    if prices:
        sheet.heading("遅収加算額（以前のガス料金の訂正）")
        sheet.table([first, Column("理由", 39, size=SMALL), *AMENDMENT_COLUMNS], prices)
    if interest:
        sheet.heading("延滞利息（消費税の対象外）")
        sheet.table([first, Column("理由", 96, size=SMALL), Column("金額", 30, "right")], interest)


def balance_rows(invoice: Invoice, own: tuple[str, int] | None) -> list[tuple[str, str]]:
    rows = [own] if own else []
    for name, taxed in (("遅収加算額", True), ("延滞利息（消費税の対象外）", False)):
        if amounts := [e.charge.amount for e in invoice.late if bool(e.amended) == taxed]:
            rows.append((name, sum(amounts)))
    carried = "繰越額（お預かり分）" if invoice.carried < 0 else "繰越額（お支払い前の分）"
    rows += [(carried, invoice.carried), ("お支払い合計", max(0, invoice.balance))]
    if invoice.balance < 0:
        rows[-1] = ("差引残高（お預かり分）", invoice.balance)
    return [(name, yen(amount)) for name, amount in rows]


def balance(sheet: Sheet, rows: Sequence[tuple[str, str]]) -> None:
    sheet.heading("お支払い金額の内訳", keep=8 + 5.8 * len(rows))
    sheet.table([Column("", BALANCE_WIDTH - 30), Column("", 30, "right")], rows, total=True)


def balance_notes(invoice: Invoice) -> list[str]:
    notes = []
    if invoice.carried > 0:
        notes.append(
            "繰越額は発行時点でご入金を確認できていない金額で、お支払期限は元の請求書のとおりです。"
            "行き違いでお支払い済みの場合はご容赦ください。"
        )
    if invoice.balance < 0:
        notes.append(
            f"お預かり分 {yen(-invoice.balance)}は、今後のガス料金に充当するか、ご返金いたします。"
        )
    elif invoice.balance and invoice.by_debit:
        notes.append("ご指定の口座から振替いたします。")
    return notes
