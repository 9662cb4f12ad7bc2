"""Files for the browser to save."""

import re
from collections.abc import Callable, Iterator
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import BinaryIO
from urllib.parse import quote

from starlette.responses import Response, StreamingResponse

_MEDIA = {
    ".csv": "text/csv",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".toml": "application/toml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def download(name: str, content: bytes) -> Response:
    """A small file."""
    return Response(content, media_type=_media_of(name), headers=_attachment(name))


def written_download(name: str, write: Callable[[BinaryIO], object]) -> Response:
    """A large file. It is written whole first, so that a fault is an error and not half a file."""
    file = TemporaryFile()  # noqa: SIM115 (closed by _pieces)
    try:
        write(file)
    except BaseException:
        file.close()
        raise
    return open_download(name, file)


def open_download(name: str, file: BinaryIO) -> Response:
    """An open file, which is closed once it is sent."""
    headers = _attachment(name) | {"Content-Length": str(file.seek(0, 2))}
    return StreamingResponse(_pieces(file), media_type=_media_of(name), headers=headers)


def _media_of(name: str) -> str:
    return _MEDIA.get(PurePath(name).suffix.lower(), "application/octet-stream")


def _attachment(name: str) -> dict[str, str]:
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    both = f"filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return {"Content-Disposition": f"attachment; {both}"}


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(1 << 18):
            yield piece
