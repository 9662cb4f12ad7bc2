import json
import sys

import pytest

from ledger.cli import main
from ledger.cli.language import speak
from ledger.i18n import ENGLISH


@pytest.fixture
def quoted(monkeypatch, capsys, tmp_path):
    """`quote --json` on the text of a tariff file. It runs in this process, which is quicker."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GASLEDGER_DB", raising=False)

    def run(text, *words):
        (tmp_path / "tariff.toml").write_text(text, "utf-8")
        monkeypatch.setattr(sys, "argv", ["gasledger", "quote", "tariff.toml", "--json", *words])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == 0, err
        return json.loads(out)

    yield run
    speak(ENGLISH)
