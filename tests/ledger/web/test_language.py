import pytest

from ledger.web.wording import preferred


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("ja,en-US;q=0.9", "ja"),
        ("en;q=0.5, ja-JP", "ja"),
        ("fr,en;q=0.8,ja;q=0.1", "en"),
        ("", "en"),
    ],
)
def test_the_browser_chooses_the_language(header, code):
    assert preferred(header).code == code
