"""An invented bank, which answers a request file as a real one would."""

from random import Random

from ledger.bank.layout import DATA, TRAILER

BANK_CODE, BRANCH_CODE = "9999", "999"
SHORT_OF_FUNDS = 0.03


def answer_request(request: bytes, chance: Random) -> bytes:
    """The result file for a request file. A few of its debits fail."""
    header, *debits, _, end = request.splitlines()
    at, paid, failed = DATA.fields["result"].start, list[int](), list[int]()
    for number, record in enumerate(debits):
        fails = chance.random() < SHORT_OF_FUNDS
        (failed if fails else paid).append(int(DATA.cut(record.decode("shift_jis"), "amount")))
        debits[number] = record[:at] + (b"1" if fails else b"0") + record[at + 1 :]
    figures = [figure(each) for each in (paid + failed, paid, failed) for figure in (len, sum)]
    trailer = TRAILER.pack(dict(zip(TRAILER.fields, figures, strict=True)))
    return b"".join(record + b"\r\n" for record in (header, *debits, trailer, end))
