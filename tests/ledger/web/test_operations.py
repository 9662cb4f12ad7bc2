"""Every operation of the application has a page, or is listed here with the reason why not."""

import ast
import inspect
import re
from pathlib import Path
from string import Formatter

import ledger.web
from ledger import Ledger
from ledger.web.remedies import IN_THE_CONSOLE
from scripts.catalogue import messages

WEB = Path(ledger.web.__file__).parent
NOT_FOR_A_PAGE = {
    "restore": "For the terminal: it fills an empty ledger, before anyone can sign in.",
    "record": "For programs: the forms call `record_together`.",
    "report": "For programs: a page calls `report_page` and `write_report`.",
    "closed_month": "For programs: a page downloads its `closing_record`.",
    "write_receipt": "For the terminal: a page downloads what `receipt` returns.",
    "lead": "For programs that follow the log.",
    "close": "It closes the connection, not a month.",
}


def operations_called(source):
    """The attributes that are taken of anything named ledger."""
    return {
        node.attr
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Attribute)
        and getattr(node.value, "id", getattr(node.value, "attr", "")).lstrip("_") == "ledger"
    }


def test_every_operation_has_a_page_or_is_listed():
    assert operations_called("ctx.ledger.bill(job.settle); ledger.remind") == {"bill", "remind"}
    operations = {name for name, _ in inspect.getmembers(Ledger, callable) if name[0] != "_"}
    pages = (path for path in WEB.rglob("*.py") if path.parent.name != "api")
    called = {name for path in pages for name in operations_called(path.read_text("utf-8"))}
    assert operations - called == NOT_FOR_A_PAGE.keys()


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_the_console_rewords_only_messages_that_exist_and_only_with_their_values():
    known = {each.context or each.id: each.id for each in messages() if isinstance(each.id, str)}
    for key, reworded in IN_THE_CONSOLE.items():
        assert placeholders(reworded) <= placeholders(known[key]), key
        assert not re.search("`|--", reworded), key
