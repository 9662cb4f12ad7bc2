"""The syntax of a PDF file (ISO 32000-1, 7.5): numbered objects, then a table of where they lie."""

import zlib
from array import array
from hashlib import sha256
from typing import BinaryIO

# The second line tells programs that the file is not text.
_HEADER = b"%PDF-1.6\n%\xe2\xe3\xcf\xd3\n"


def compressed(data: bytes) -> bytes:
    """Data as a stream holds it. The quickest level makes a page only a little larger."""
    # A page is about 10 KB. zlib's usual tables would take longer to clear than to use.
    packer = zlib.compressobj(1, wbits=13, memLevel=5)
    return packer.compress(data) + packer.flush()


def text_string(text: str) -> str:
    """Any text, as a PDF string that a viewer can show."""
    return f"<feff{text.encode('utf-16-be').hex()}>"


class ObjectWriter:
    """Writes each object at once, and keeps only its place. It never seeks, so a pipe will do."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._written, self._digest = file, 0, sha256()
        self._places = array("Q")
        self._write(_HEADER)

    def reserve(self) -> int:
        """The number for an object that others refer to before it is written."""
        self._places.append(0)
        return len(self._places)

    def add(self, body: str, reserved: int | None = None) -> int:
        """Writes an object, and returns its number."""
        return self._add(body.encode("ascii"), reserved or self.reserve())

    def add_stream(self, data: bytes, entries: str = "") -> int:
        """Compresses and writes a stream, with further entries for its dictionary."""
        return self.add_compressed(compressed(data), entries)

    def add_compressed(self, data: bytes, entries: str = "") -> int:
        """Writes a stream that `compressed` has made, and returns its number."""
        head = f"<</Length {len(data)}/Filter/FlateDecode{entries}>>stream\n".encode("ascii")
        return self._add(b"%b%b\nendstream" % (head, data), self.reserve())

    def finish(self, catalog: int, information: int) -> None:
        """Ends the file. Its id comes from its content, so the same pages give the same bytes."""
        start, size, digest = self._written, len(self._places) + 1, self._digest.hexdigest()[:32]
        self._write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._file.writelines(b"%010d 00000 n \n" % place for place in self._places)
        self._write(
            f"trailer\n<</Size {size}/Root {catalog} 0 R/Info {information} 0 R"
            f"/ID[<{digest}><{digest}>]>>\nstartxref\n{start}\n%%EOF\n".encode("ascii")
        )

    def _add(self, body: bytes, number: int) -> int:
        self._places[number - 1] = self._written
        self._write(b"%d 0 obj\n%b\nendobj\n" % (number, body))
        return number

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._digest.update(data)
        self._written += len(data)
