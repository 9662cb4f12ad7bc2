"""Lists all that a program can use of the installed gasledger, one line for each thing.

At a release, `python -m tests.release.surface > tests/release/VERSION.txt` pins it.
"""

import inspect
import json
import shutil
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from warnings import catch_warnings

import typer.main
from pydantic import BaseModel

import ledger
from ledger.cli import build
from tests.support.command import Command
from tests.support.console import Browser

STORED = Path(__file__).parents[1] / "formats" / "1" / "ledger.sqlite"
REPORTS = (
    "bills settlements waivers late-charges balances aging revenue tax discounts subsidy journal "
    "unbilled eligibility unit-prices"
)
ON = date(2024, 5, 1)
# These mappings are keyed by data, not by names of ours.
KEYED_BY_DATA = {"needs", "kinds", "revenue", "adjustments", "facts", "weights", "clauses"}
PRICES = {"lng": 35000, "lpg": 45000}
QUOTE = {"month": "2019-04", "usage": 77, "discount": "set", "indices": PRICES}
MISREAD = {"account": "002", "date": "2024-03-15", "reading": 1075}
NEXT_READINGS = [
    {"account": "001", "date": "2024-04-15", "reading": 9000},
    {"account": "003", "date": "2024-06-15", "reading": 1200},
]
COMMANDS = [
    "quote home-heating --month 2019-04 --usage 77 --index lng=35000 --index lpg=45000",
    "statement 001",
    "statement 002",
    "explain 001-20240215",
    "explain 002-20240215",
    "explain 001-S1",
    "history 001",
    "history --catalog",
    "verify",
    "report",
    "compare flat --account 001",
    "reconcile theirs.csv",
    "invoice 001-S1 -o out.pdf",
    "bill --through 2024-06-30 --on 2024-07-01 --dry-run",
    "settle --dry-run",
    "import readings.csv --dry-run",
    "retract 10 --reason x --dry-run",
    "debit collector",
    "debit request --on 2024-05-27 --dry-run",
    "debit list",
    "debit file debit-20240426-1 --output again.txt",
    "issuer show",
    "token list",
    "tariff list",
    "tariff show home-heating",
    "tariff publish home-heating --dry-run",
]
READS = [
    "accounts",
    "statements/001",
    "histories/001",
    "explanations/001-20240215",
    "events",
    "reports",
    "reports/bills",
    "statements/nobody",
]
WRITES = {
    "inputs/readings": {"rows": [MISREAD | {"reading": "x"}]},
    "inputs/payments": {
        "rows": [{"account": "001", "reference": "Z", "paid_on": "2024-05-01", "amount": 1}]
    },
    "retractions": {"position": 10, "reason": "x"},
    "billing-runs": {"through": "2024-06-30"},
    "settlement-runs": {},
}


def paths(value, path):
    """Every key or attribute within a result."""
    if value is None or isinstance(value, str | int | bytes | Decimal | date):
        return
    if isinstance(value, Mapping):
        if path.rpartition(".")[2] in KEYED_BY_DATA:
            return
        named = value
    elif isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        for each in value:
            yield from paths(each, f"{path}[]")
        return
    else:
        inherited = {*dir(BaseModel), "args", "count", "index"} - set(
            getattr(value, "__slots__", ())
        )
        names = [n for n in dir(value) if n[0].islower() and n not in inherited]
        named = {n: found for n in names if not callable(found := getattr(value, n))}
    for name, each in named.items():
        yield f"{path}.{name}"
        yield from paths(each, f"{path}.{name}")


def signatures():
    named = {name: getattr(ledger, name) for name in ledger.__all__}
    named |= {f"Ledger.{n}": getattr(ledger.Ledger, n) for n in dir(ledger.Ledger) if n[0] != "_"}
    for name, thing in named.items():
        yield f"python {name}"
        if inspect.isfunction(thing) or name in ("Ledger", "Problem", "Refused"):
            for place, each in enumerate(inspect.signature(thing).parameters.values()):
                yield f"python {name}({each.name})"
                if each.kind is each.POSITIONAL_OR_KEYWORD:
                    yield f"python {name}({each.name}) at {place}"
                if each.default is not each.empty:
                    yield f"python {name}({each.name}) is optional"


def flags(command, name="gasledger"):
    yield f"command {name}"
    for place, each in enumerate(p for p in command.params if p.param_type_name == "argument"):
        yield f"command {name} argument {place}"
        if not each.required:
            yield f"command {name} argument {place} is optional"
    for each in (p for p in command.params if p.param_type_name == "option"):
        yield from (f"command {name} {flag}" for flag in each.opts)
        if not each.required:
            yield f"command {name} {each.opts[0]} is optional"
    for word, below in getattr(command, "commands", {}).items():
        yield from flags(below, f"{name} {word}")


def results(book, folder):
    yield "quote", ledger.quote("home-heating", **QUOTE)
    yield "record", book.record("readings", [MISREAD], correct=True, reason="misread")
    yield "record", book.record("readings", NEXT_READINGS)
    yield "bill", book.bill(date(2024, 6, 30), on=date(2024, 7, 1), dry_run=True)
    yield "settle", book.settle(on=ON, dry_run=True)
    for account in ("001", "002", "003", "004"):
        yield "statement", book.statement(account)
        yield from ((f"history {each.type}", each) for each in book.history(account))
    yield from ((f"history {each.type}", each) for each in book.history(None))
    for document in ("001-20240215", "002-20240215", "001-S1"):
        yield "explain", book.explain(document)
    for name in ("tariffs", "overview", "find_accounts", "issuer", "collector", "debit_requests"):
        yield name, getattr(book, name)()
    yield "tokens", book.tokens()
    yield "verify", book.verify()
    yield "report_page", book.report_page("balances")
    yield "compare", book.compare("flat", accounts="001")
    yield "reconcile", book.reconcile(folder / "theirs.csv")
    yield "write_invoices", book.write_invoices(folder / "out.pdf", "001-S1")
    yield "request_debits", book.request_debits(date(2024, 5, 27), dry_run=True)


def http(command, token):
    with command.start("serve", "--port", "0") as server:
        try:
            said = next(line for line in server.stdout if "http://" in line)
            address = "/".join(next(w for w in said.split() if "http://" in w).split("/")[:3])
            with Browser(f"{address}/api/") as client:
                client.headers["Authorization"] = f"Bearer {token}"
                yield from routes(client.get("openapi.json").json())
                for route in READS:
                    yield from paths(client.get(route).json(), f"GET {route} ")
                for route, body in WRITES.items():
                    answer = client.post(route, json=body | {"dry_run": True})
                    yield from paths(answer.json(), f"POST {route} ")
                for report in client.get("reports").json()["items"]:
                    for column in report["columns"]:
                        yield f"report {report['name']} column {column}"
                    yield from (f"report {report['name']} filter {f}" for f in report["filters"])
        finally:
            server.kill()


def routes(document):
    for path, methods in document["paths"].items():
        for method, route in methods.items():
            name = f"route {method.upper()} {path}"
            yield name
            yield from (
                f"{name} {each['in']} {each['name']}" for each in route.get("parameters", ())
            )
            if body := route.get("requestBody"):
                schema = body["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
                fields = document["components"]["schemas"][schema]["properties"]
                yield from (f"{name} body {field}" for field in fields)


def surface(folder):
    db = Path(shutil.copy(STORED, folder / "ledger.db"))
    (folder / "theirs.csv").write_text("account,period_end,total\n001,2024-02-15,1\n")
    (folder / "readings.csv").write_text("account,date,reading,spare\n002,2024-04-15,1100,x\n")
    found, command = {*signatures(), *flags(typer.main.get_command(build()))}, Command(folder, db)
    with ledger.Ledger(db, actor="clerk") as book, catch_warnings(action="ignore"):
        token = book.create_token("program", role="operator")
        for name, result in results(book, folder):
            found.update(paths(result, f"result {name} "))
        for name in REPORTS.split():
            with (folder / "report.csv").open("wb") as file:
                book.write_report(name, file, format="csv")
            header = (folder / "report.csv").read_text("utf-8-sig").splitlines()[0]
            found.update(f"report {name} csv {n} {c}" for n, c in enumerate(header.split(",")))
    for words in COMMANDS:
        out, said = command.start(*words.split(), "--json").communicate()
        assert out, said
        found.update(paths(json.loads(out), f"json {words.split(' --')[0]} "))
    return found | set(http(command, token))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        print(*sorted(surface(Path(scratch))), sep="\n")
