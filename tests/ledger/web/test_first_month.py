"""A Japanese clerk's first month, in Chromium, from an empty folder and with no command but serve.

The tariff is the city-gas example with a 10% discount for a bath dryer. Its first band is 880 yen
and 210 yen a m³. Import prices of 95,000 yen are 10,000 above its base, which adds
0.082 × 10,000 ÷ 100 × 1.1 = 9.02 yen a m³. So 10 m³ cost 880 + 2,190.2 = 3,070 yen, less 307 with
the discount, and 20 m³ cost 880 + 4,380.4 = 5,260 yen, less 526. The customers are invented.
"""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import (
    chromium,
    download,
    fill,
    follow,
    menu,
    overflow,
    press,
    search,
    shows,
    upload,
)
from tests.support.console import english_in
from tests.support.debits import answered

OLD_SYSTEM = {
    "契約.csv": """お客さま番号,承諾日,料金プラン,氏名,住所
001,2025/4/15,一般料金,見本 太郎,架空市1番地
002,2025/4/15,一般料金,見本 花子,架空市2番地
""",
    "割引.csv": "お客さま番号,承諾日,割引\n001,2025/4/15,浴室割\n",
    "口座.csv": """お客さま番号,承諾日,金融機関コード,支店コード,預金種目,口座番号,口座名義
002,2025/4/15,0001,123,普通,7654321,ﾐﾎﾝ ﾊﾅｺ
""",
    "検針.csv": """お客さま番号,検針日,指針
001,2025/4/15,100
001,2025/5/15,120
001,2025/6/15,130
002,2025/4/15,200
002,2025/5/15,210
002,2025/6/15,220
""",
    "請求.csv": """お客さま番号,期間終了日,請求額,未収額,請求番号
001,2025/5/15,4734,0,5001
001,2025/6/15,2763,0,6001
002,2025/5/15,3070,0,5002
002,2025/6/15,3070,3070,6002
""",
    "原料価格.csv": """系列,開始月,終了月,値
LNG,2024/12,2025/2,95000
LPG,2024/12,2025/2,95000
LNG,2025/1,2025/3,95000
LPG,2025/1,2025/3,95000
""",
}
MISREAD = {"7月検針.csv": "お客さま番号,検針日,指針\n001,2025/7/15,140\n002,2025/7/15,2400\n"}
STATEMENT = {"明細.csv": "勘定日,入金金額,振込依頼人名\n2025/7/25,2763,ﾐﾎﾝ ﾀﾛｳ\n"}


@pytest.fixture
def page(gasledger):
    del gasledger.env["GASLEDGER_DB"]
    assert not list(gasledger.folder.iterdir())
    with gasledger.start("serve", "--port", "0") as server:
        try:
            printed = "".join(server.stdout.readline() for _ in range(3))
            with chromium() as browser:
                opened = browser.new_page(locale="ja-JP", viewport={"width": 1366, "height": 768})
                opened.goto(re.search(r"http\S+link=\S+", printed)[0])
                yield opened
        finally:
            server.terminate()


def sees(page, text):
    """The page says this, wholly in Japanese, and fits the screen."""
    shows(page, text)
    assert (english_in(page.content()), overflow(page)) == (set(), 0)


def step(page, checklist, title):
    menu(page, checklist)
    follow(page, title)


def import_files(page, files):
    upload(page, files)
    press(page, "内容を確認する")
    sees(page, "読み取った内容")
    press(page, "この内容で登録する")
    sees(page, "取込完了")


def set_up(page):
    fill(page, name="見本 事務")
    press(page, "登録する")
    follow(page, "控えたので次へ進む")
    follow(page, "会社情報")
    fill(page, name="見本ガス（架空）", registration_number="T9999999999999")
    press(page, "保存")
    step(page, "はじめの設定", "料金プラン")
    page.get_by_text("都市ガス一般料金（見本）").click()
    fill(page, name="一般料金", retailer="見本ガス（架空）", effective_from="2025-01-01")
    fill(
        page,
        **{"discount.1.name": "浴室割", "discount.1.percent": 10, "discount.1.needs": "浴室乾燥機"},
    )
    page.check("[name='discount.1.retroactive']")
    page.locator("main button.primary").click()
    sees(page, "モデル料金")
    press(page, "この内容で登録する")
    step(page, "はじめの設定", "国の支援")
    follow(page, "同梱の単価表を使う")
    press(page, "登録する")
    step(page, "はじめの設定", "口座振替の委託者")
    fill(
        page,
        code="1234567890",
        name="ﾐﾎﾝｶﾞｽ",
        bank_code="0001",
        branch_code="100",
        account_number="1234567",
    )
    press(page, "入力内容を確認する")
    press(page, "委託者を登録する")
    menu(page, "ホーム")
    sees(page, "まだ済んでいない設定")


def take_over(page):
    follow(page, "お客さまの移行")
    follow(page, "取込")
    import_files(page, OLD_SYSTEM)
    menu(page, "移行")
    press(page, "移行を照合する")
    sees(page, "13,637")  # 4,734 + 2,763 + 3,070 + 3,070
    fill(page, reason="合計を確認済み")
    press(page, "確定する内容を確認する")
    press(page, "移行を確定する")
    menu(page, "はじめの設定")
    sees(page, "準備ができました")


def bill_july(page):
    step(page, "今月の作業", "検針")
    import_files(page, MISREAD)
    for _ in ("LNG", "LPG"):
        step(page, "今月の作業", "原料価格・国の支援")
        page.locator(".note.bad a").first.click()
        fill(page, value="95,000")
        press(page, "内容を確認する")
        press(page, "登録する")
    step(page, "今月の作業", "請求")
    follow(page, "検針を訂正する")
    follow(page, "訂正・取消")
    fill(page, reading=240, reason="読み違い")
    press(page, "内容を確認する")
    sees(page, "見本 花子")
    press(page, "登録する")
    step(page, "今月の作業", "請求")
    fill(page, through="2025-07-15", on="2025-07-16")
    press(page, "試算する")
    sees(page, "8,023円")  # 2,763 + 5,260
    press(page, "請求を確定する")
    step(page, "今月の作業", "印刷")
    press(page, "PDF を作成")
    assert download(page, "↓ PDF").startswith(b"%PDF")


def collect(page):
    step(page, "今月の作業", "口座振替の依頼")
    fill(page, on="2025-07-28")
    press(page, "依頼の内容を確認する")
    sees(page, "8,330円")  # 3,070 from before the change, and 5,260
    press(page, "依頼を記録してファイルを作る")
    short_of_funds = answered(download(page, "依頼ファイルを保存する"), "1")
    step(page, "今月の作業", "入金")
    upload(page, {"結果.txt": b"\r\n".join([*short_of_funds, b""])})
    press(page, "振替結果を確認する")
    sees(page, "資金不足")
    press(page, "振替結果を記録する")
    step(page, "今月の作業", "入金")
    upload(page, STATEMENT)
    press(page, "明細の内容を確認する")
    press(page, "明細を記録する")
    step(page, "今月の作業", "入金")
    follow(page, "消込")
    fill(page, account_1="001")
    press(page, "消込の内容を確認する")
    sees(page, "見本 太郎")
    press(page, "この内容で記録する")
    step(page, "今月の作業", "お支払いのお願い")
    press(page, "督促の内容を確認")
    sees(page, "見本 花子")
    press(page, "督促を発行する")


def settle_a_lost_discount(page):
    search(page, "架空市1")
    follow(page, "機器の撤去・設置")
    fill(page, fact="浴室乾燥機：なし", since="2025-05-20")
    press(page, "内容を確認する")
    press(page, "登録する")
    follow(page, "お客さまのページへ")
    follow(page, "精算内容を確認する")
    sees(page, "移行前の請求 6001")
    expect(page.locator("tbody b")).to_have_text(["+307円", "+307円"])
    press(page, "承認する")
    search(page, "見本太郎")
    expect(page.locator(".stats dd").first).to_contain_text("614円")


def close_july(page):
    step(page, "今月の作業", "月次締め")
    fill(page, month="2025-07")
    press(page, "未処理のものと合計を確認する")
    press(page, "2025年7月までを締める")
    shows(page, "締めました")
    assert download(page, "月次締めの記録").startswith(b"%PDF")
    step(page, "今月の作業", "バックアップ")
    press(page, "バックアップを作成")
    assert download(page, "コピーをダウンロード").startswith(b"SQLite")


def test_from_an_empty_folder_to_a_closed_month(page):
    for stage in (set_up, take_over, bill_july, collect, settle_a_lost_discount, close_july):
        stage(page)
    menu(page, "今月の作業")
    expect(page.locator("[data-state=done]")).to_have_count(9)
    expect(page.locator("[data-state=optional] b")).to_have_text(["異動", "入金"])
    menu(page, "監査")
    press(page, "検証する")
    shows(page, "改ざんはなく")
