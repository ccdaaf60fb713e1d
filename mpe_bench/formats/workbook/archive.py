"""The zip of XML parts that an XLSX or ODS file is."""

import io
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from mpe_bench.errors import InputError
from mpe_bench.formats import limits

Attributes = dict[str, str]
_CHUNK_BYTES = 1 << 18
# XML without a tag in it is one text or one attribute. A cell holds 32,767 characters.
_MAX_CHUNKS_WITHOUT_TAG = 4


class WorkbookArchive:
    """A workbook's zip file, which counts what it unpacks against our limit."""

    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {part.filename.lower().replace("\\", "/"): part for part in self._zip.infolist()}
        self._expanded_bytes = 0

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._parts

    def parse(
        self,
        path: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Streams one part to the handlers. Names keep their prefix."""
        part = self._parts[path.lower()]
        # zipfile never yields more than a part declares.
        self._expanded_bytes += part.file_size
        if self._expanded_bytes > limits.MAX_WORKBOOK_BYTES:
            raise InputError(f"the workbook expands to more than {limits.MAX_WORKBOOK_BYTES // 2**20} MB")
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("no spreadsheet packs its parts this way")
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        without_tag = depth = 0
        with self._zip.open(part) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                without_tag = 0 if b"<" in chunk else without_tag + 1
                depth += chunk.count(b"<") - 2 * chunk.count(b"</") - chunk.count(b"/>")
                if without_tag > _MAX_CHUNKS_WITHOUT_TAG or depth > _CHUNK_BYTES:
                    raise InputError("the workbook holds a text too long, or nested too deep, to be a cell")
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def elements(self, path: str) -> list[tuple[str, Attributes]]:
        """A small part's elements in order, all names without their prefix."""
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if len(found) >= limits.MAX_ROWS:
                raise InputError(f"{path} has more than {limits.MAX_ROWS:,} entries")
            found.append((local(tag), {local(key): value for key, value in attributes.items()}))

        self.parse(path, start)
        return found


def local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise InputError("the workbook declares XML entities, which no spreadsheet writes")
