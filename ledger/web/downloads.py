"""Files for the browser to save."""

import re
from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import BinaryIO
from urllib.parse import quote

from starlette.responses import Response, StreamingResponse

from ledger.application import Ledger
from ledger.application.reporting import Selection

_MEDIA = {
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def attachment(name: str) -> dict[str, str]:
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    both = f"filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return {"Content-Disposition": f"attachment; {both}"}


def invoice_pdf(ledger: Ledger, document: str) -> Response:
    pdf = ledger.invoice(document)
    return Response(pdf, media_type="application/pdf", headers=attachment(f"{document}.pdf"))


def report_file(
    ledger: Ledger, name: str, format: str, japanese: bool, selection: Selection
) -> Response:
    """Written whole before it is sent, so that a fault is an error and never half a file."""
    file = TemporaryFile()  # noqa: SIM115 (closed by _pieces)
    try:
        ledger.write_report(name, file, format=format, japanese=japanese, **selection)
    except BaseException:
        file.close()
        raise
    headers = attachment(f"{name}.{format}") | {"Content-Length": str(file.tell())}
    return StreamingResponse(_pieces(file), media_type=_MEDIA[format], headers=headers)


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(1 << 18):
            yield piece
