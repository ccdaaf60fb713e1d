"""From a path to bytes, and from bytes to text, however they were saved."""

import codecs
import locale
import re
from pathlib import Path

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_FILE_BYTES

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ["cp932", "gb18030", "cp949", "cp950", "cp1251", "cp1250"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def resolve_path(text: str, relative_to: Path) -> Path:
    """A path as a file names it. `relative_to` is that file's folder."""
    if re.search(r"[\x00-\x1f]", text):
        raise InputError(f"the path {text!r} holds a control character: write it with forward slashes")
    path = Path(text.strip().replace("\\", "/"))
    return Path.home().joinpath(*path.parts[1:]) if path.parts[:1] == ("~",) else relative_to / path


def read_bytes(path: Path | str) -> bytes:
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, not a file")
        check_size(path.stat().st_size, str(path))
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)  # a pipe has no size to check beforehand
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: can't be read: {error.strerror}") from None
    check_size(len(content), str(path))
    return content


def check_size(size_bytes: int, name: str, limit_bytes: int = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise InputError(f"{name}: the file is larger than the limit of {limit_bytes // 2**20} MiB")


def decode(content: bytes, name: str) -> str:
    """The text, with every line ending as a line feed."""
    check_size(len(content), name)
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding := encoding or ("utf-8" if _is_mostly_utf8(content) else None):
            line = content[: error.start].decode(encoding).count("\n") + 1
            raise InputError(
                f"{name}, line {line}: the file is {encoding.upper()} text but is damaged here"
            ) from None
        _refuse_binary(content[:4096].decode("latin-1"), name)
        text = content.decode(_code_page(content), errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    _refuse_binary(text, name)
    for ending in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(ending, "\n")
    return text


def without_comments(content: bytes, mark: bytes) -> bytes:
    """Each line up to the mark. Instruments leave any byte in a comment, and none of them is read."""
    if (encoding := _unicode_encoding(content)) and encoding != "utf-8":
        content = content.decode(encoding, errors="replace").encode()
    return re.sub(re.escape(mark) + rb"[^\r\n]*", b"", content)


def encoding_note(content: bytes, name: str) -> str | None:
    """What to tell the user if `decode` has to guess."""
    if content.isascii() or _unicode_encoding(content):
        return None
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return (
            f"{name} does not say how it is encoded, and was read as {_code_page(content)}. "
            "If a name shows the wrong letters, save the file as UTF-8."
        )
    return None


def _refuse_binary(text: str, name: str) -> None:
    if match := _CONTROL.search(text):
        line = text.count("\n", 0, match.start()) + 1
        raise InputError(
            f"{name}: this is not a text file, or it is damaged (byte {ord(match[0]):#04x} in line {line})"
        )


def _unicode_encoding(content: bytes) -> str | None:
    """What a byte-order mark says, or else the zero bytes that digits and commas have in wide encodings."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be") if b"\0" in head else ():
        text = head.decode(encoding, errors="replace")
        if len(re.findall(r"[\t-~]", text)) > len(text) / 3 and not _CONTROL.search(text):
            return encoding
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    """If so, a code page would garble every accent for the sake of one stray byte."""
    text = content[: 2**20].decode("utf-8", errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - bad > 2 * bad


def _code_page(content: bytes) -> str:
    """Western European if the text looks it: statistics go wrong on a table with one ± or µ."""
    sample = b"\n".join(line for line in content[: 2**20].splitlines() if not line.isascii())[:20_000]
    western = sample.decode("cp1252", errors="replace")
    if not re.search("[\ufffd¡¢£¤¥¦¨¬¯¸ƒˆ†‡‰‹›˜]|[À-ÿ]{3}|[¡-ÿ]{4}", western):
        return "cp1252"
    # A few words are too little for statistics, and most files were saved on a PC like this one.
    own = locale.getencoding().lower().replace("cp936", "gb18030")
    if own in _CODE_PAGES and "\ufffd" not in sample.decode(own, errors="replace"):
        return own
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
